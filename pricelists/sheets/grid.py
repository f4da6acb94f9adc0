"""A sheet's cells, held by column: a million rows are then read without a loop over them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import compress
from string import ascii_uppercase
from typing import TypeVar

T = TypeVar("T")

MAX_ROWS = 5_000_000
MAX_CELLS = 100_000_000
HEAD_ROWS = 100

# The line of the file (the row, in a workbook) and its cells, trimmed.
Row = tuple[int, list[str]]


@dataclass
class Grid:
    """The rows below a header."""

    lines: list[int]
    columns: list[list[str]]
    shifted: set[int] = field(default_factory=set)
    """The lines in which a stray separator has moved the cells along."""


@dataclass
class Sheet:
    """One way to see a file as rows: a sheet of a workbook, or text cut at one separator."""

    head: list[Row]
    """The first rows that are not empty."""
    below: Callable[[int, list[str]], Grid]
    """Reads the rows below a line, with at least as many columns as that header has."""
    description: str
    separator: str = ""
    title: str = ""
    comments: list[tuple[int, str]] = field(default_factory=list)
    """The notes on cells, with their rows."""
    columns: Sequence[int] = ()
    """Where each column is in the sheet, counted from 0, if empty ones are left out."""

    def position(self, at: int) -> int:
        return self.columns[at] if self.columns else at


def positions(flags: Iterable[object]) -> list[int]:
    """The indices of the flags that are true."""
    return list(compress(range(MAX_CELLS), flags))


def take(column: list[T], rows: Sequence[int]) -> list[T]:
    if isinstance(rows, range):
        return column[rows.start : rows.stop]
    return [column[row] for row in rows]


def column_letter(position: int) -> str:
    """A column's name in a spreadsheet: A for 0, Z for 25, then AA."""
    before, last = divmod(position, len(ascii_uppercase))
    return (column_letter(before - 1) if before else "") + ascii_uppercase[last]
