"""The impactor tables of ESA and NEODyS (.risk). Rows are found by their words, since mail wraps lines."""

import dataclasses
import itertools
import re

from ...common.errors import InputError
from ..text.dates import date_or_none, mjd_or_none
from ..text.decoding import Document, quoted
from ..text.designation import Designation
from ..text.grid import Grid
from .impactor_list import SourceFile, System
from .impactors import impactor_part
from .parts import Columns, Part

_TITLE = re.compile(r"^[ \t]*Object:[ \t]*(\S.*)", re.I | re.M)
_DATE = r"\d{4}[-/]\d\d[-/]\d\d[.,]\d+"
_ROW = re.compile(
    rf"(?<!\S)({_DATE})"
    + r"\s+(\S+)" * 4
    + r"\s+(?:\+/-|\xb1)"
    + r"\s+(\S+)" * 4
    + r"\s+(\S*[.,]\S+|n/a)(?:\s+(\d\d?|n/a|-))?(?!\S)"
)
_REMAINS_OF_ROW = re.compile(rf"^[ \t]*{_DATE}|\d\s{{1,20}}(?:\+/-|\xb1)\s{{1,20}}\d", re.M)
_FOOTER = re.compile(r"Based\s+on\s+(?:(\d{1,9})\s+optical)?", re.I)
_ARC = re.compile(rf"from\s+({_DATE})\s+to\s+({_DATE})")
_COMPUTED = re.compile(r"Date\s+of\s+computation\s*=\s*(\d{4})(\d\d)(\d\d)", re.I)


def risk_table_parts(document: Document, file: SourceFile) -> list[Part]:
    """A part for each table in the file, which has several if they were pasted together."""
    titles = list(_TITLE.finditer(document.text))
    if not titles:
        raise document.error("the impactor table does not name its object; put `Object: NAME` above it")
    if stray := _ROW.search(document.text, 0, titles[0].start()):
        raise _damaged(document, stray.start())
    ends = [*(title.start() for title in titles[1:]), len(document.text)]
    return [_table(document, file, title, end) for title, end in zip(titles, ends, strict=True)]


def _table(document: Document, file: SourceFile, title: re.Match[str], end: int) -> Part:
    text = document.text
    footer = _FOOTER.search(text, title.end(), end)
    rows = _rows(document, title.end(), footer.start() if footer else end)
    if not (rows or footer):
        raise document.error("the impactor table has no rows and no footer, so it is cut; download it again")
    heading = text[title.end() : rows[0].start() if rows else end]
    notes = text[footer.start() : end] if footer else ""

    energy = "Imp. en." if re.search(r"\bimp\w*\.?\s*en", heading, re.I) else "exp. en."
    headers = ("date", "MJD", "sigma", "sigimp", "dist", "width", "stretch", "p_RE", energy, "PS", "TS")
    cells = [[row[index] or "" for row in rows] for index in range(1, len(headers) + 1)]
    grid = Grid(document, headers, cells, document.lines_at([row.start() for row in rows]))
    part = impactor_part(grid, file, Designation.parse(title[1]))

    cut = f"{file.path}: the table of {quoted(title[1].strip())} has no footer, so rows may have been cut off"
    computed = _COMPUTED.search(notes)
    return dataclasses.replace(
        part,
        system=_system(notes, cells[0]),
        date=date_or_none("-".join(computed.groups())) if computed else None,
        objects={**part.objects, **_arc(notes), "observations": [footer and footer[1] and float(footer[1])]},
        warnings=part.warnings + (() if footer else (cut,)),
    )


def _rows(document: Document, start: int, end: int) -> list[re.Match[str]]:
    """The rows, having made sure that nothing around or between them is what is left of another."""
    text = document.text
    rows = list(_ROW.finditer(text, start, end))
    for before, after in itertools.pairwise(rows):
        if gap := text[before.end() : after.start()].lstrip():
            raise _damaged(document, after.start() - len(gap))
    for span in ((start, rows[0].start()), (rows[-1].end(), end)) if rows else ((start, end),):
        if remains := _REMAINS_OF_ROW.search(text, *span):
            raise _damaged(document, remains.start())
    return rows


def _damaged(document: Document, offset: int) -> InputError:
    message = "this row of the impactor table is cut, damaged or under no `Object:` line; download it again"
    return document.error(message, document.lines_at([offset])[0])


def _system(notes: str, dates: list[str]) -> System:
    if re.search(r"AstOD|Aegis", notes, re.I):
        return "ESA"
    return "NEODyS" if "orbfit" in notes.lower() or any("/" in date for date in dates) else "ESA"


def _arc(notes: str) -> Columns:
    arc = _ARC.search(notes)
    first, last = map(mjd_or_none, arc.groups()) if arc else (None, None)
    return {"first_obs_mjd_utc": [first], "last_obs_mjd_utc": [last]}
