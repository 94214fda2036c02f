"""Sorting a file's lines by format, since observers join files and write around them."""

import itertools
import re
from dataclasses import dataclass, field

from ..text.decoding import MAX_ROWS
from ..text.prose import is_prose
from .ades_table import Table, table_under
from .ades_xml import without_xml
from .collection import Collection
from .directives import directive_in
from .mpc import is_report_header, records_in
from .rwo import is_heading, is_rwo_row

Lines = list[tuple[int, str]]

FEWEST_DIGITS = 16  # of a damaged row above the first good one; a title with a date and a time has 14

_NO_RECORD = "it is not an 80-column record, as when it is cut, wrapped or has lost blanks"
_COMMENT = re.compile(r'[\s"]*(?:[#!;%]|//|COM\s)(?!N/A)')
_SETTING = re.compile(r"\s*(?:\w+\s*=|END_OF_HEADER)")  # of an .rwo file


@dataclass
class Sections:
    """The numbered lines of each format. An XML document is one entry, at its first line."""

    rwo: Lines = field(default_factory=list)
    xml: Lines = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    mpc: Lines = field(default_factory=list)


def sections_of(collection: Collection) -> Sections:
    """Sort the lines. The collection is told of directives, and of what is neither a row nor prose."""
    text, xml = without_xml(collection.document)
    lines = _numbered(collection, text)
    for number, line in lines:
        if directive := directive_in(line):
            collection.direct(number, directive)

    sections = Sections(xml=xml)
    table: Table | None = None
    has_records = False
    for (number, line), (_, below) in itertools.pairwise([*lines, (0, "")]):
        if is_heading(line):
            sections.rwo.append((number, line))
        elif table and table.is_open:
            table.continue_row(line)
        elif opened := table_under(collection.document, number, line, below):
            sections.tables.append(table := opened)
        elif is_report_header(line):
            sections.mpc.append((number, line))
        elif _COMMENT.match(line) and not (table and line.lstrip().startswith(table.delimiter)):
            continue
        elif records_in(line):
            sections.mpc.append((number, line))
            has_records = True
        elif sections.rwo and is_rwo_row(line):
            sections.rwo.append((number, line))
        elif table and table.takes(line, below):
            table.rows.append((number, line))
        elif _is_remains(line, below_title=bool(has_records or table or sections.rwo)):
            collection.skip(number, _damage(sections))
    return sections


def _numbered(collection: Collection, text: str) -> Lines:
    """The lines that are not empty."""
    lines, number, offset = [], 1, 0
    for match in itertools.islice(re.finditer(r".+", text), MAX_ROWS + 1):
        number, offset = number + text.count("\n", offset, match.start()), match.start()
        lines.append((number, match[0]))
    if len(lines) > MAX_ROWS:
        raise collection.document.past_limit(MAX_ROWS, "lines")
    return lines


def _is_remains(line: str, *, below_title: bool) -> bool:
    """Whether a line that is no row may have been one."""
    if is_prose(line) or _SETTING.match(line):
        return False
    return below_title or len(re.findall(r"\d", line[:1000])) >= FEWEST_DIGITS


def _damage(sections: Sections) -> str:
    """What is wrong with a line that is no row, in the terms of the format above it."""
    faults = [(0, f"{_NO_RECORD}, and is under no header of ADES or of an .rwo file")]
    faults += [(number, _NO_RECORD) for number, _ in sections.mpc[-1:]]
    faults += [(number, "the row is cut or its columns are shifted") for number, _ in sections.rwo[-1:]]
    for table in sections.tables[-1:]:
        faults.append((table.rows[-1][0] if table.rows else table.line, table.MISCOUNT))
    return max(faults)[1]
