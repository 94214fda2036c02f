"""Paragraphs and tables as plain text. Figures are left out, and no cell is ever cut or wrapped."""

import textwrap
from collections.abc import Iterable, Iterator

from ..common.wording import BLANK
from .document import Block, Paragraph, Section, Table

LINE_WIDTH = 110  # as of the help
NARROWEST_HEADING = 14  # characters; at this, by trial, most headings take two lines


def as_text(blocks: Iterable[Block]) -> str:
    return "\n\n".join(_parts(blocks))


def _parts(blocks: Iterable[Block]) -> Iterator[str]:
    for block in blocks:
        match block:
            case Section():
                yield block.title
                yield from _parts(block.blocks)
            case Paragraph():
                yield "\n".join(line for text in str(block).split("\n") for line in _wrapped(text))
            case Table() if len(block.rows):
                if block.title:
                    yield "\n".join(_wrapped(f"{block.title}. {block.caption}"))
                yield "\n".join(_upright(block) if block.upright else _aligned(block))


def _wrapped(text: str, width: int = LINE_WIDTH) -> list[str]:
    return textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)


def _aligned(table: Table) -> Iterator[str]:
    """Columns side by side, under headings that wrap to the width of their cells."""
    cells, columns = table.cells(), []
    for column, own in zip(table.columns, zip(*cells, strict=True), strict=True):
        heading = _wrapped(column.heading, max(*map(len, own), NARROWEST_HEADING))
        width = max(map(len, (*heading, *own)))
        pad = str.rjust if column.kind == "number" else str.ljust
        columns.append([pad(text, width) for text in (*heading, "-" * width, *own)])
    for line in range(-max(map(len, columns)), 0):
        yield "  ".join(own[line] if -line <= len(own) else " " * len(own[0]) for own in columns).rstrip()
    if len(cells) < len(table.rows):
        yield f"The first {len(cells):,} of {len(table.rows):,} rows."


def _upright(table: Table) -> Iterator[str]:
    """A line to each column but the list's name. Here there is room to say, once, why a value is lacking."""
    width = max(len(column.heading) for column in table.columns) + 1
    for row in table.rows:
        said = {None}
        for column in table.columns[1:]:
            cell, reason = column.cell(row), getattr(column.value(row), "reason", None)
            if cell != BLANK or reason not in said:
                yield f"  {column.heading + ':':<{width}} {f'no estimate: {reason}' if reason else cell}"
            said.add(reason)
