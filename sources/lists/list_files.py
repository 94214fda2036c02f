"""Reading a list of virtual impactors, or a table of objects, from a file or a folder of any format."""

from pathlib import Path

from ...common.errors import InputError
from ..text.decoding import Document
from ..text.formats import Format, Recognised, recognise
from .file_parts import parts_in
from .folders import Folder, own_parts
from .impactor_list import ImpactorList, ObjectTable
from .merging import merged_list, merged_objects
from .parts import Part
from .scans import scan_parts, stored

GET_IMPACTORS = "get them with `impactbench fetch sentry --out DIR` (or esa, or neodys)"
SCAN = "find them with `impactbench scan FILE --out DIR`"
GET_OBJECTS = "give a risk list, an SBDB query, a catalogue, or the folder that `impactbench fetch` makes"
MOST_NAMED = 5  # files in a warning


def read_impactors(path: str | Path) -> ImpactorList:
    """The virtual impactors in a scan, a download, or any published list, as a file or a folder.

    Raises `InputError`, with the line and the cure, rather than guess or leave out a row.
    """
    path = Path(path)
    if path.is_dir():
        parts, warnings = _folder(path)
        if all(part.impactors is None for part in parts):
            raise InputError(
                "; ".join([f"{path} holds no list of virtual impactors", *warnings, GET_IMPACTORS])
            )
        return merged_list(parts, warnings)
    found, parts = _file(path)
    if all(part.impactors is None for part in parts):
        raise found.refusal("virtual impactors", SCAN if found.format.kind == "orbit" else GET_IMPACTORS)
    return merged_list(parts)


def read_objects(path: str | Path) -> ObjectTable:
    """What a table of objects, a list or orbits tell of their objects, as a file or a folder."""
    path = Path(path)
    if path.is_dir():
        parts, warnings = _folder(path)
        if not parts:
            raise InputError("; ".join([f"{path} holds no table of objects", *warnings, GET_OBJECTS]))
        return merged_objects(parts, warnings)
    found, parts = _file(path)
    if not parts:
        raise found.refusal("table of objects", GET_OBJECTS)
    return merged_objects(parts)


def _file(path: Path) -> tuple[Recognised, list[Part]]:
    found = recognise(Document.read(path))
    if found.format in (Format.RUN, Format.MANIFEST):
        return found, own_parts(path.parent)
    if path.name in ("impactors.csv", "impactors.csv.gz") and (run := stored(path.parent, "run.json")):
        return found, scan_parts(path, run)
    return found, parts_in(found)


def _folder(path: Path) -> tuple[list[Part], list[str]]:
    folder = Folder()
    folder.add(path)
    named = [f"{file} is left out ({reason})" for file, reason in folder.left_out.items()]
    more = len(named) - MOST_NAMED
    return folder.parts, named if more < 2 else [
        *named[:MOST_NAMED],
        f"{more} more files in {path} are left out",
    ]
