"""Which software made a result."""

import functools
from pathlib import Path

from ... import monitor
from ...common.source_digest import source_digest

FORMAT_VERSION = 1


@functools.cache
def package_version() -> str:
    """The release that is installed."""
    from importlib import metadata

    return metadata.version("impactbench")


@functools.cache
def engine_digest() -> str:
    """A digest of the source that decides a scan's results. It changes with any edit, released or not."""
    engine = Path(monitor.__file__).parent
    return source_digest(engine / "scanning.py", engine / "fit" / "__init__.py")
