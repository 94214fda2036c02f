"""`run.json`: plain JSON, laid out with a line to an object so that it can be streamed.

A risk list leaves a million searches unresolved, and nobody should need them in memory at once.
"""

import contextlib
import gzip
import json
import zlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import IO, Any, BinaryIO

from ...common.errors import InputError
from ...monitor.settings import Settings
from .record import Entry, require_known_version, stored_settings
from .versions import FORMAT_VERSION, engine_digest, package_version

FORMAT = "impactbench-scan"
OBJECTS_BEGIN, OBJECTS_END = '"objects": [\n', "]}\n"


@contextlib.contextmanager
def writing_run(
    file: BinaryIO, settings: Settings, pending: Sequence[str]
) -> Iterator[Callable[[Entry, str], None]]:
    """Write the head, then give a function that adds an entry with its unresolved searches as JSON text."""
    head = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "version": package_version(),
        "engine": engine_digest(),
        "ephemeris": "DE440 + SB441-N16" if settings.asteroids else "DE440",
        "settings": stored_settings(settings),
        "pending": pending,
    }
    lines = (f'"{key}": {json.dumps(value)},\n' for key, value in head.items())
    file.write(("{" + "".join(lines) + OBJECTS_BEGIN).encode())
    separator = ""

    def add(entry: Entry, unresolved_json: str) -> None:
        nonlocal separator
        file.write(f'{separator}{json.dumps(entry)[:-1]}, "unresolved": {unresolved_json}}}'.encode())
        separator = ",\n"

    yield add
    file.write((separator.lstrip(",") + OBJECTS_END).encode())


def read_run(path: str | Path) -> dict[str, Any]:
    """The `run.json` of a scan, given as the file (gzipped or not) or as its folder.

    The objects come without their lists of unresolved searches, which `read_scan` gives.
    """
    path = Path(path)
    if path.is_dir():
        path /= "run.json" if (path / "run.json").exists() else "run.json.gz"
    try:
        try:
            with _open_text(path) as file:
                run = _read_by_line(file)
        except ValueError:  # another tool has laid it out anew
            with _open_text(path) as file:
                run = json.load(file, object_hook=_without_searches)
    except FileNotFoundError:
        raise InputError(f"{path.parent} has no run.json; give the folder that a scan wrote") from None
    except (ValueError, EOFError, RecursionError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"{path} is cut or damaged ({error}); run its scan again to rebuild it") from None
    if not isinstance(run, dict) or run.get("format") != FORMAT:
        raise InputError(f"{path} was not written by impactbench scan; give the folder that a scan wrote")
    require_known_version(run.get("format_version"), path)
    objects = run.get("objects")
    if not isinstance(objects, list) or not all(map(_is_entry, objects)):
        raise InputError(f"{path} has a damaged list of objects; run its scan again to rebuild it")
    return run


def _open_text(path: Path) -> IO[str]:
    with path.open("rb") as file:
        gzipped = file.read(2) == b"\x1f\x8b"
    return gzip.open(path, "rt", encoding="utf-8-sig") if gzipped else path.open(encoding="utf-8-sig")


def _read_by_line(file: IO[str]) -> Any:
    head = []
    for line in file:
        head.append(line)
        if line == OBJECTS_BEGIN:
            break
    run = json.loads("".join(head) + OBJECTS_END)
    for line in file:
        if line == OBJECTS_END and not file.read().strip():
            return run
        run["objects"].append(json.loads(line.removesuffix(",\n"), object_hook=_without_searches))
    raise ValueError("the list of objects has no end")


def _without_searches(mapping: dict[str, Any]) -> dict[str, Any]:
    mapping.pop("unresolved", None)
    return mapping


def _is_entry(entry: object) -> bool:
    return isinstance(entry, dict) and isinstance(entry.get("designation"), str) and "status" in entry
