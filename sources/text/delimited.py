"""Delimited text in any dialect. The lists and ADES differ only in the headers that they know."""

import csv
import io
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from .decoding import Document

DELIMITERS = ",;\t| "
MAX_COLUMNS = 1000
MAX_LINE_CHARACTERS = 2**20
_LONGEST_HEADER = 100 * MAX_COLUMNS  # characters; under the csv module's limit for one cell


class Header(NamedTuple):
    """A line split as a header, and how many of its cells are known."""

    delimiter: str
    cells: list[str]
    known: int


def header_of(line: str, known_in: Callable[[Sequence[str]], Sequence[int]]) -> Header | None:
    """The delimiter that makes the best header of a line. `known_in` gives the places of known headers."""
    best, most = None, 0
    for delimiter in DELIMITERS if len(line) <= _LONGEST_HEADER else "":
        if delimiter not in line:
            continue
        cells = cells_of(line.strip("\n "), delimiter)
        known = len(known_in(cells))
        # A title in prose can hold the words "object" and "date", so blanks need a stronger case.
        if known > most and (delimiter != " " or (known > 2 and 2 * known > len(cells))):
            best, most = Header(delimiter, cells, known), known
    return best


def cells_of(line: str, delimiter: str) -> list[str]:
    """The cells of one row, less their quotes."""
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])


def require_few_columns(document: Document, headers: Sequence[object], line: int | None = None) -> None:
    """Refuse a table past `MAX_COLUMNS`."""
    if len(headers) > MAX_COLUMNS:
        raise document.error(
            f"the table has more columns than the limit of {MAX_COLUMNS:,}; delete some", line
        )


def lines_of(document: Document) -> Iterator[str]:
    """The lines with their ends, a megabyte at a time, since StringIO takes four bytes to a character."""
    text, start = document.text, 0
    while start < len(text):
        end = start + MAX_LINE_CHARACTERS + 1
        if end <= len(text) and not (end := text.rfind("\n", start, end) + 1):
            message = f"the line is longer than the limit of {MAX_LINE_CHARACTERS:,} characters; correct it"
            raise document.error(message, text.count("\n", 0, start) + 1)
        yield from io.StringIO(text[start:end])
        start = end
