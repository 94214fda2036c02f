"""The layouts that a table is saved in: delimited text, a workbook, a web page's table, JSON records."""

import csv
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ...common.errors import InputError
from .decoding import MAX_BYTES, Document, quoted, too_large
from .grid import Grid
from .headers import columns_named, simplified
from .wrappers import Page

Rows = Iterable[tuple[int, Sequence[str]]]

DELIMITERS = ",;\t| "
MAX_TITLE_LINES = 200  # above the header; ECSV has one for each column
MAX_COLUMNS = 1000
MAX_WORKBOOK_ROWS = 2**20  # a spreadsheet's own limit
_NO_ROW = re.compile(r"#(?!N/A|[A-Z/0]+[!?])|A{8}")  # a comment, unlike #REF!, or ESA's template line
_BATCH = 128  # rows turned into columns at once, so that a long file is never held as rows


class Header(NamedTuple):
    """A line split as a header, and how many of its cells are known."""

    delimiter: str
    cells: list[str]
    known: int


def from_delimited(document: Document) -> Grid | None:
    """CSV in any dialect, ECSV, or ESA's lists with bars. None if no line near the top is a known header."""
    stream = io.StringIO(document.text)
    top = list(itertools.islice(stream, MAX_TITLE_LINES))
    headings = ((_header(line), number) for number, line in enumerate(top, start=1) if line.strip(' \t\n,;"'))
    for (header, number), (below, _) in itertools.pairwise(itertools.chain(headings, [(None, 0)])):
        # A title can pass for a header, as ESA's upper heading does. Then the true one is right under it.
        if header and not (below and below.known > header.known):
            rows = _delimited_rows(document, itertools.chain(top[number:], stream), header.delimiter, number)
            # Editors trim trailing tabs, but a row that is short of any other delimiter has lost a cell.
            trimmed = header.delimiter == "\t" and document.text.endswith("\n")
            return _grid(
                document, header.cells, rows, preamble="".join(top[: number - 1]), short_rows=trimmed
            )
    return None


def from_page(document: Document, page: Page) -> Grid | None:
    """The first table of a web page that has a known header. It ends where the rows change their width."""
    rows = iter(page.rows)
    for _, headers in rows:
        if len(headers) <= MAX_COLUMNS and columns_named(headers):
            if "</table" not in document.text.lower():
                raise document.error("the page is cut before the end of its table; save it again")
            body = [(line, cells) for line, cells in rows if len(cells) == len(headers) or _is_data(cells)]
            return _grid(document, headers, body, preamble=page.text)
    return None


def from_workbook(document: Document) -> Grid:
    """The sheet of an xlsx file that has a known header."""
    grids = []
    for sheet in _sheets(document):
        rows = iter(sheet)
        for _, headers in itertools.islice(rows, MAX_TITLE_LINES):
            if columns_named(headers):
                grids.append(_grid(document, headers, rows, unit="row", short_rows=True))
                break
    if len(grids) != 1:
        raise document.error(f"{len(grids)} sheets have the header of a list; save the one to read as CSV")
    return grids[0]


def from_records(document: Document, records: Any, fields: Any = None) -> Grid | None:
    """JSON rows: objects, or arrays under `fields`. None if they are no list's."""
    if records is None and isinstance(document.json, dict) and str(document.json.get("count")) == "0":
        records = []
    if not isinstance(records, list):
        return None
    if isinstance(fields, list):
        if not all(isinstance(row, list) and len(row) == len(fields) for row in records):
            raise document.error("a row of `data` does not match `fields`; download it again")
        headers = [str(field) for field in fields]
        records = [dict(zip(headers, row, strict=True)) for row in records]
    elif all(isinstance(row, dict) for row in records):
        keys = dict.fromkeys(itertools.chain.from_iterable(records))
        headers = list(keys or ("des", "date", "ip"))  # an empty reply of Sentry has no keys to go by
    else:
        return None
    if len(headers) > MAX_COLUMNS or not (known := _known(headers)):
        return None
    headers = [headers[index] for index in known]
    cells = [_texts([row.get(key) for row in records]) for key in headers]
    return Grid(document, headers, cells, range(1, len(records) + 1), unit="record")


def _header(line: str) -> Header | None:
    """The delimiter that makes the best header of a line."""
    if len(line) > 20 * MAX_COLUMNS or line.startswith("# "):
        return None
    best, most = None, 0
    for delimiter in DELIMITERS:
        headers = next(csv.reader([line.strip("\n ")], delimiter=delimiter, skipinitialspace=True), [])
        known = _known(headers)
        # A title in prose can hold the words "object" and "date", so blanks need a stronger case.
        if len(known) > most and (delimiter != " " or (len(known) > 2 and 2 * len(known) > len(headers))):
            best, most = Header(delimiter, headers, len(known)), len(known)
    return best


def _delimited_rows(document: Document, stream: Iterable[str], delimiter: str, skipped: int) -> Rows:
    reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=True)
    if document.text.rpartition("\n")[2].count('"') % 2:
        raise document.error("the file is cut inside quotes; save it again", document.text.count("\n") + 1)
    line = skipped
    try:
        for cells in reader:
            if not (cells and _NO_ROW.match(cells[0])):
                yield line + 1, cells
            line = skipped + reader.line_num
    except csv.Error:
        raise document.error("a quote is never closed, or a cell is huge; correct it", line + 1) from None


def _grid(
    document: Document,
    headers: Sequence[str],
    rows: Rows,
    *,
    unit: str = "line",
    preamble: str = "",
    short_rows: bool = False,
) -> Grid:
    """Keep the known columns of the rows under a header, leaving out empty rows and repeats of the header."""
    known = _known(headers)
    names = [simplified(header) for header in headers]
    if twice := next((headers[index] for index in known if names.count(names[index]) > 1), None):
        raise document.error(f"two columns are headed {quoted(twice)}; delete or rename one")
    width = max(index for index, header in enumerate(headers) if header.strip()) + 1

    def checked() -> Iterator[tuple[int, Sequence[str]]]:
        for place, cells in rows:
            if not any(map(str.strip, cells)) or cells == headers:
                continue
            if len(cells) == len(headers):
                yield place, cells
                continue
            if (len(cells) < width and not short_rows) or "".join(cells[len(headers) :]).strip():
                raise InputError(
                    f"{document.path}, {unit} {place}: {len(cells)} cells under {len(headers)} headers; "
                    "the row is cut, is a note, or has an unquoted comma; correct or delete it"
                )
            yield place, cells if len(cells) >= width else [*cells, *[""] * width]

    places: list[int] = []
    columns: list[list[str]] = [[] for _ in known]
    stream = checked()
    while batch := list(itertools.islice(stream, _BATCH)):
        numbers, cells = zip(*batch, strict=True)
        places.extend(numbers)
        turned = list(zip(*cells, strict=False))
        for column, index in zip(columns, known, strict=True):
            column.extend(map(str.strip, turned[index]))
    return Grid(document, [headers[index] for index in known], columns, places, unit, preamble)


def _is_data(cells: Sequence[str]) -> bool:
    """Whether a page's row of another width is a damaged row of the list, and not a menu or a footer."""
    return len(cells) > 1 and bool(re.fullmatch(r"\s*\d{4} ?[A-Z]{2}\d*\s*", cells[0]))


def _known(headers: Sequence[str]) -> list[int]:
    """The places of the columns that are read."""
    return sorted({index for places in columns_named(headers).values() for index in places})


def _texts(values: Iterable[object]) -> list[str]:
    return ["" if value is None else str(value).strip() for value in values]


def _sheets(document: Document) -> list[list[tuple[int, list[str]]]]:
    import openpyxl  # slow to import, and seldom needed

    try:
        if (
            sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(document.content)).infolist())
            > MAX_BYTES
        ):
            raise too_large(document.path)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(document.content), read_only=True, data_only=True)
            return [_sheet_rows(document, sheet) for sheet in book.worksheets]
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML parsers raise
        raise document.error(
            "it is a zip archive or a damaged workbook; unzip it, or save it as CSV"
        ) from None


def _sheet_rows(document: Document, sheet: Any) -> list[tuple[int, list[str]]]:
    sheet.reset_dimensions()  # a sheet may claim any size
    rows = []
    for number, values in enumerate(sheet.values, start=1):
        if number > MAX_WORKBOOK_ROWS or len(values) > MAX_COLUMNS:
            raise document.error(
                f"a sheet is past the limit of {MAX_WORKBOOK_ROWS} rows or {MAX_COLUMNS} columns"
            )
        if values:
            rows.append((number, _texts(values)))
    return rows
