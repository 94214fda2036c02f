"""What an INPUT argument is, and what a file among the inputs holds."""

import contextlib
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from ...common.errors import InputError
from ...sources.astrometry.observation_files import observations_in
from ...sources.orbits.orbit_files import orbits_in
from ...sources.store.folder import CORRIDORS, LISTS, RECORDS
from ...sources.store.snapshot import belongs, is_snapshot
from ...sources.text.astrometry_signs import is_astrometry
from ...sources.text.decoding import Document
from ...sources.text.designation import Designation
from ...sources.text.formats import Format, recognise
from .subjects import Content

# Content decides what a file is. But in a folder, only its name tells a ruined orbit from a README.
INPUT_NAME = re.compile(r"\.(json|eq\d|ke\d|oef|fel|rwo|obs|psv|xml)(\.gz)?$", re.I)


class ForeignFileError(InputError):
    """A file that was never meant to be scanned. `known` is true of a list, a manifest and the like."""

    def __init__(self, error: InputError, known: bool) -> None:
        super().__init__(str(error))
        self.known = known


def rejoined(arguments: Iterable[str | Path]) -> list[str | Path]:
    """The arguments, with an unquoted `2024 YR4` made one again: 2024 alone is another asteroid."""
    joined: list[str | Path] = []
    for argument in arguments:
        pair = f"{joined[-1]} {argument}" if joined else ""
        if re.fullmatch(r"\d{4} [A-Z]{2}\d*", pair, re.I) and not any(map(os.path.lexists, pair.split())):
            joined[-1] = pair
        else:
            joined.append(argument)
    return joined


def files_under(folder: Path) -> Iterator[Path]:
    """The files of a folder and its subfolders by name, less hidden ones and the output of scans.

    A download's folder is given in place of its replies, since only its manifest says which count.
    """
    if download := is_snapshot(folder):
        yield folder
    yield from (path for path in _walk(folder) if not (download and belongs(path.relative_to(folder))))


def _walk(folder: Path) -> Iterator[Path]:
    paths = sorted(folder.iterdir())
    outputs = (*LISTS, RECORDS, CORRIDORS) if _is_output(folder) else ()
    for path in paths:
        if path.name.startswith(".") or path.name in outputs:
            continue
        if not path.is_dir():
            yield path
        elif not (path.is_symlink() and any(path.samefile(above) for above in path.absolute().parents)):
            yield from files_under(path)


def contents_of(document: Document) -> list[Content]:
    """A file's orbits, or its astrometry."""
    known = False
    try:
        found = recognise(document)
        known = found.format.kind != "unknown" and found.format is not Format.JPL_ERROR
        return list(orbits_in(found))
    except InputError as error:
        if known and found.format.kind == "orbit":
            raise
        refusal = error
    if is_astrometry(document.path):
        return [observations_in(document)]
    raise ForeignFileError(refusal, known)


def designations_in(document: Document) -> list[Designation]:
    """The designations of a file that has one to a line, with # before comments. Empty for other files."""
    with contextlib.suppress(InputError):
        lines = [text for line in document.text.splitlines() if (text := line.partition("#")[0].strip())]
        if lines and Designation.parse(lines[0]).official:
            designations = [Designation.parse(line) for line in lines]
            if 2 * sum(designation.official for designation in designations) > len(lines):
                return designations
    return []


def _is_output(folder: Path) -> bool:
    records = folder / RECORDS
    return records.is_dir() and ((folder / "run.json").exists() or any(records.glob("*.zip")))
