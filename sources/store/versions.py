"""Which software made a result."""

import functools
import hashlib
from pathlib import Path

from ... import monitor

FORMAT_VERSION = 1


@functools.cache
def package_version() -> str:
    """The release that is installed."""
    from importlib import metadata

    return metadata.version("impactbench")


@functools.cache
def engine_digest() -> str:
    """A digest of the source that decides a scan's results. It changes with any edit, released or not."""
    return source_digest(Path(monitor.__file__).parent)


def source_digest(engine: Path) -> str:
    """A digest of the Python files under a folder, whatever their line endings."""
    digest = hashlib.sha256()
    for name in sorted(path.relative_to(engine).as_posix() for path in engine.rglob("*.py")):
        if not name.startswith("population"):  # makes inputs, and takes no part in a scan
            digest.update(f"{name}\0{(engine / name).read_text(encoding='utf-8')}\0".encode())
    return digest.hexdigest()[:16]
