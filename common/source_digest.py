"""Cache keys that follow the code: a digest of a module and of all of ours that it imports."""

import functools
import hashlib
import re
from collections.abc import Iterator
from pathlib import Path

# The source imports itself only relatively. Parsing it in full would add a tenth of a second to each start.
_RELATIVE_IMPORT = re.compile(r"^\s*from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def source_digest(*modules: Path) -> str:
    """A digest of these files and of all that they import, whatever their place and line endings."""
    found, waiting = set(modules), list(modules)
    while waiting:
        new = set(_imported(waiting.pop())) - found
        found |= new
        waiting += new
    return hashlib.sha256("\0".join(sorted(map(_text, found))).encode()).hexdigest()[:16]


@functools.cache
def _text(module: Path) -> str:
    return module.read_text(encoding="utf-8")


def _imported(module: Path) -> Iterator[Path]:
    for dots, name, members in _RELATIVE_IMPORT.findall(_text(module)):
        home = module.parents[len(dots) - 1].joinpath(*name.split("."))
        if (file := home.with_suffix(".py")).is_file():
            yield file
        else:  # a package, whose members may be modules
            files = [home / f"{member}.py" for member in ("__init__", *re.findall(r"\w+", members))]
            yield from filter(Path.is_file, files)
