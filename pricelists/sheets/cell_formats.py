"""What a workbook shows beside a cell's value, and how that becomes part of the cell's text."""

import re
from bisect import bisect_left
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

from tierbid.errors import InputError
from tierbid.pricelists.cell_text import POINT
from tierbid.pricelists.currencies import currency_of
from tierbid.pricelists.vocabulary.unit_words import COUNTS, PACKS, PER, SIZED_PACKS

MAX_ROWS = 2**20  # of the formats
MAX_CELLS = 30_000_000
STRUCK = " (struck out)"

Cell = tuple[int, int]
"""A row and a column, both from 0."""

_TOKEN = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]|[_*].|General|E[+-]|.', re.IGNORECASE)
_UPPER_END = re.compile(r"bis|up to|to|under|below|over|above|[<>≤]=?", re.IGNORECASE)


class CellFormat(NamedTuple):
    """The part of a cell's format that changes what it means."""

    before: str = ""
    after: str = ""
    digits: str = ""
    """A pattern such as 00000, which gives an identifier its leading zeros."""
    struck: bool = False

    def shown(self, value: object, text: str) -> str:
        if isinstance(value, float | int) and not isinstance(value, bool):
            if self.after == "%":
                text = number_text(value * 100)
            elif self.digits and text.isdecimal():
                text = _padded(text, self.digits)
            text = f"{self.before}{text}{self.after}"
        return text + STRUCK if self.struck and text else text


@dataclass
class SheetCells:
    """The cells of a workbook's sheet, as its format's reader gives them.

    A stray cell in the last row must not cost a million rows, so `values` may leave out empty
    rows and columns. `rows` and `columns` say which it holds.
    """

    values: list[list[Any]] = field(default_factory=list)
    rows: Sequence[int] = ()
    columns: Sequence[int] = ()
    looks: dict[Cell, CellFormat] = field(default_factory=dict)
    faults: dict[Cell, str] = field(default_factory=dict)
    """Errors, and formulas with no saved result. They must not pass for empty cells."""
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)
    comments: list[tuple[int, str]] = field(default_factory=list)

    def keep_only(self, cells: Collection[Cell], name: str) -> dict[Cell, Cell]:
        """Keep the rows and columns that have any of `cells`, and return where each is then."""
        self.rows = sorted({row for row, _ in cells})
        self.columns = sorted({column for _, column in cells})
        check_extent(name, len(self.rows), len(self.columns))
        return {cell: self.place(cell) for cell in cells}

    def fill(self, values: dict[Cell, object], name: str) -> None:
        places = self.keep_only(values, name)
        self.values = [[""] * len(self.columns) for _ in self.rows]
        for cell, (row, column) in places.items():
            self.values[row][column] = values[cell]

    def place(self, cell: Cell) -> Cell:
        """Where a cell is in `values`, or else the next one that is there."""
        return bisect_left(self.rows, cell[0]), bisect_left(self.columns, cell[1])


def check_extent(name: str, rows: int, columns: int = 1) -> None:
    if rows > MAX_ROWS or rows * columns > MAX_CELLS:
        raise InputError(f"{name} is past the limit of {MAX_ROWS:,} rows, {MAX_CELLS:,} cells")


def number_text(value: float) -> str:
    """The 15 digits that a spreadsheet keeps."""
    return f"{value:.15g}".replace(".", POINT)


@lru_cache(maxsize=256)
def look_of(number_format: str, struck: bool = False) -> CellFormat | None:
    """Read a format such as `[$€-407] 0.00" / 100"`. None if it changes nothing."""
    before = after = pattern = ""
    percent = False
    for token in _TOKEN.findall(number_format):
        if token == ";":
            break
        if (
            token in "0#?"
            or token.lower() in ("general", "e+", "e-")
            or (token in ".," and pattern)
        ):
            if after.strip() and token in "0#?" and not re.fullmatch(r"[-./ ]+", after):
                after += token  # the zeros of an unquoted "/100"
            else:
                pattern, after = pattern + after + token, ""
        elif token == "%":
            percent = True
        elif pattern:
            after += _literal(token)
        else:
            before += _literal(token)
    before, after = before.strip(), after.strip()
    digits = pattern if re.fullmatch(r"0[-./ 0]*0", pattern) and ".0" not in pattern else ""
    look = CellFormat(
        f"{before} "
        if currency_of(before) or _UPPER_END.fullmatch(before) or _tells(before)
        else "",
        "%" if percent else f" {after}" if _tells(after) else "",
        digits,
        struck,
    )
    return look if any(look) else None


def _literal(token: str) -> str:
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    if token[0] in "[_*" or token == "@":
        return ""
    return token[1:-1] if token[0] == '"' else token[-1]


def _tells(literal: str) -> bool:
    """Whether text in a format is a currency or says what the number is for."""
    if not literal:
        return False
    if re.search(r"[\d/%]", literal) or any(map(currency_of, literal.split())):
        return True
    sizes = (*COUNTS.values(), *SIZED_PACKS.values())
    return any(words.found_in(literal) for words in (PER, PACKS, *sizes))


def _padded(text: str, pattern: str) -> str:
    places = pattern.count("0")
    text = text.zfill(places)
    digits = iter(text[-places:])
    return text[:-places] + "".join(next(digits) if char == "0" else char for char in pattern)
