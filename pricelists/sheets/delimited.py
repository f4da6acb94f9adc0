"""Rows of a CSV or TSV file."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import accumulate, chain, islice
from typing import Any

from tierbid.encodings import decode
from tierbid.errors import InputError
from tierbid.pricelists.sheets.grid import HEAD_ROWS, MAX_CELLS, MAX_ROWS, Grid, Row, Sheet
from tierbid.wording import argument

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
MAX_LINE_LENGTH = 1_000_000

_BATCH = 2000
_BLOCK = 2**16


def text_sheets(data: bytes, name: str, encoding: str | None) -> list[Sheet]:
    """Offer the text cut at each usual separator. The right one is that which shows a header."""
    remedy = f"Name the code page with {argument('encoding', 'NAME')}, or save the file as UTF-8"
    text, encoding = decode(data, name, encoding, remedy)
    if text.count("\n") > MAX_ROWS:
        raise InputError(f"{name} has more than the limit of {MAX_ROWS:,} rows")
    if _has_long_line(text):
        raise InputError(f"{name} has a line past the limit of {MAX_LINE_LENGTH:,} characters")
    if re.match(r"\s*<(?:\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise InputError(f"{name} is a web page or XML. Open it, and save it as xlsx or CSV.")
    text = text.replace("\0", "")  # the padding of fixed-width exports
    return [
        Sheet(
            _head(text, separator),
            partial(_below, text, separator, name),
            f"{encoding} text, separated by {SEPARATORS[separator]}",
            separator,
        )
        for separator in [each for each in SEPARATORS if each in text] or [","]
    ]


def _has_long_line(text: str) -> bool:
    start = 0
    while len(text) - start > MAX_LINE_LENGTH:
        start = text.rfind("\n", start, start + MAX_LINE_LENGTH + 1) + 1
        if not start:
            return True
    return False


def _blocks(text: str, separator: str) -> Iterator[io.StringIO]:
    start = 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK) + 1 or len(text)
        block = text[start:end]
        if '" ' in block:
            # Spaces after a closing quote are padding. Anything else there is a stray quote,
            # which a lenient reader would let swallow the rows that follow.
            block = re.sub(rf'(?m)(?<=[^"{separator} \n]") +(?=[{separator}]|$)', "", block)
        yield io.StringIO(block)
        start = end


def _reader(text: str, separator: str, strict: bool = True) -> Any:
    lines = chain.from_iterable(_blocks(text, separator))
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _head(text: str, separator: str) -> list[Row]:
    """Read leniently: a stray quotation mark is reported once the separator is known."""
    reader, line = _reader(text, separator, strict=False), 1
    head: list[Row] = []
    with suppress(csv.Error):
        for cells in reader:
            if any(cells := [cell.strip() for cell in cells]):
                head.append((line, cells))
            if len(head) == HEAD_ROWS:
                break
            line = reader.line_num + 1
    return head


def _below(text: str, separator: str, name: str, header_line: int, header: list[str]) -> Grid:
    width = len(header)
    named = max(at for at, cell in enumerate(header) if cell) + 1
    grid = Grid([], [[] for _ in header])
    if width * text.count("\n") > MAX_CELLS:
        raise InputError(f"{name} has more than the limit of {MAX_CELLS:,} cells")
    reader = _reader(text, separator)
    shifts = _Shifts(width, named, separator == ",")
    beyond: dict[int, str] = {}
    try:
        while reader.line_num < header_line:
            next(reader)
        first = reader.line_num + 1
        while rows := list(islice(reader, _BATCH)):
            lines = list(range(first, first + len(rows)))
            if lines[-1] != reader.line_num:  # some cell holds a line break
                heights = (1 + "".join(row).count("\n") for row in rows[:-1])
                lines = list(accumulate(heights, initial=first))
            if named < width or set(map(len, rows)) != {width}:
                for line, row in zip(lines, rows, strict=True):
                    shifts.note(line, row)
                    if extra := " ".join(row[width:]).strip():
                        beyond[line] = extra
                    row[width:] = [""] * (width - len(row))
            else:
                shifts.some_fit = True
            grid.lines += lines
            for column, cells in zip(grid.columns, zip(*rows, strict=True), strict=True):
                column += map(str.strip, cells)
            first = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{name}, line {_faulty_line(text, separator)}: a quotation mark is out of place, or a "
            f"cell is too long ({error})"
        ) from None
    if beyond:
        grid.columns.append([beyond.get(line, "") for line in grid.lines])
    grid.shifted = shifts.lines()
    return grid


def _faulty_line(text: str, separator: str) -> int:
    reader, line = _reader(text, separator), 1
    with suppress(csv.Error):
        for _ in reader:
            line = reader.line_num + 1
    return line


class _Shifts:
    """A separator inside a cell, as in an unquoted 1,500, moves every later cell along."""

    def __init__(self, width: int, named: int, commas: bool) -> None:
        self._width, self._named, self._commas = width, named, commas
        self._certain: set[int] = set()
        self._spill_nothing: set[int] = set()  # an empty cell too many: harmless if all have it
        self.some_fit = False

    def note(self, line: int, row: list[str]) -> None:
        width, named = self._width, self._named
        self.some_fit = self.some_fit or (len(row) == width and any(row))
        if len(row) <= named:
            return
        cells = [cell.strip() for cell in row]
        if any(cell[:1].isdecimal() for cell in cells):
            if any(cells[width:]) or (self._commas and cells[named].isdecimal()):
                self._certain.add(line)
            elif self._commas and len(cells) > width and cells[named - 1].isdecimal():
                self._spill_nothing.add(line)

    def lines(self) -> set[int]:
        return self._certain | self._spill_nothing if self.some_fit else self._certain
