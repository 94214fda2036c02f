"""The parts of a report. The page and the Markdown file are two renderings of the same parts."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from .wording import BLANK, printable

SHORT_TABLE_ROWS = 20  # on paper and in Markdown, where a table cannot scroll


@dataclass(frozen=True)
class Paragraph:
    """Plain text, after an optional few words in bold."""

    text: str
    lead: str = ""

    def __str__(self) -> str:
        return f"{self.lead} {self.text}".strip()


@dataclass(frozen=True)
class Picture:
    """A drawn figure. `name` is its files' name, and never comes from an input."""

    name: str
    title: str
    caption: str
    svg: bytes
    png: bytes


@dataclass(frozen=True)
class Gallery:
    """Pictures side by side: two across, or three if they are small, and one on a phone."""

    pictures: Sequence[Picture]
    small: bool = False


@dataclass(frozen=True)
class Column:
    """A column of a table. `kind` is `number`, `text`, or `prose` for text that may wrap."""

    key: str
    heading: str
    write: Callable[[Any], str] = printable
    kind: str = "number"

    def cell(self, value: Any) -> str:
        return BLANK if pd.isna(value) or value == "" else self.write(value)


@dataclass(frozen=True, eq=False)
class Table:
    """A table. One with a `name` is also written whole as CSV, so that the page need not hold it all."""

    title: str
    caption: str
    frame: pd.DataFrame
    columns: Sequence[Column]
    name: str = ""
    most_rows: int = 500

    @classmethod
    def of(
        cls, title: str, caption: str, columns: Sequence[Column], rows: Iterable[Sequence[Any]]
    ) -> "Table":
        """A short table, from rows in the order of its columns."""
        return cls(
            title, caption, pd.DataFrame(list(rows), columns=[column.key for column in columns]), columns
        )

    def rows(self, most: int) -> list[list[str]]:
        """The first rows, written out."""
        head = self.frame[[column.key for column in self.columns]].head(most)
        return [list(map(Column.cell, self.columns, row)) for row in head.itertuples(index=False)]


@dataclass(frozen=True)
class Section:
    """A heading and what stands under it, which may be further sections."""

    title: str
    blocks: Sequence["Block"]

    @classmethod
    def of(cls, title: str, blocks: Iterable["Block"]) -> "Section":
        """A section without the tables that turned out to have no row."""
        return cls(title, [block for block in blocks if not (isinstance(block, Table) and block.frame.empty)])


Block = Paragraph | Gallery | Table | Section


@dataclass(frozen=True)
class Card:
    """One list, as the head of the report introduces it."""

    name: str
    colour: str
    size: str
    origin: str


@dataclass(frozen=True)
class Document:
    """A whole report."""

    title: str
    cards: Sequence[Card]
    notice: str
    findings: Sequence[Paragraph]
    topics: Sequence[Section]
    credit: str

    @property
    def sections(self) -> list[Section]:
        return [Section("Findings", self.findings), *self.topics]

    @property
    def pictures(self) -> list[Picture]:
        galleries = (block for block in _leaves(self.sections) if isinstance(block, Gallery))
        return [picture for gallery in galleries for picture in gallery.pictures]

    @property
    def figure_numbers(self) -> dict[str, int]:
        return {picture.name: number for number, picture in enumerate(self.pictures, start=1)}

    @property
    def named_tables(self) -> list[Table]:
        return [block for block in _leaves(self.sections) if isinstance(block, Table) and block.name]


def text_column(key: str, heading: str, write: Callable[[Any], str] = printable) -> Column:
    return Column(key, heading, write, "text")


def prose_column(key: str, heading: str) -> Column:
    return Column(key, heading, printable, "prose")


def _leaves(blocks: Sequence[Block]) -> Iterator[Block]:
    for block in blocks:
        yield from _leaves(block.blocks) if isinstance(block, Section) else [block]
