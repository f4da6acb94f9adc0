"""Rows of a workbook. Each format has a module of its own, which gives the cells."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time
from functools import partial
from itertools import islice
from typing import Protocol

from tierbid.errors import InputError
from tierbid.pricelists.cell_text import same_name, some
from tierbid.pricelists.sheets.cell_formats import SheetCells, number_text
from tierbid.pricelists.sheets.grid import HEAD_ROWS, Grid, Sheet
from tierbid.pricelists.sheets.ods import Ods
from tierbid.pricelists.sheets.xlsx import Xlsx

MAX_UNZIPPED_BYTES = 512 * 2**20
# Real sheets shrink 5 to 30 times. A large one that shrinks far more is not a price list.
MAX_COMPRESSION = 100

_ALWAYS_SAFE_BYTES = 16 * 2**20
_LONG_WORD = re.compile(r"[^\W\d_]{5}")


class _Workbook(Protocol):
    is_visible: dict[str, bool]
    """By the title of each sheet."""

    def sheets(self, titles: list[str]) -> Iterator[SheetCells]: ...


def workbook_sheets(
    data: bytes, name: str, wanted: str | None, repeat_numbers: bool
) -> list[Sheet]:
    """Offer the sheet called `wanted`, or else every visible sheet.

    A merged cell counts in each of its rows; one with a number only if `repeat_numbers`.
    """
    with _library_errors(name):
        book = _opened(data, name)
        if wanted is None:
            titles = [title for title, is_visible in book.is_visible.items() if is_visible]
        elif not (titles := [each for each in book.is_visible if same_name(each, wanted)]):
            listed = some(list(book.is_visible), 20)
            raise InputError(f"{name} has no sheet {wanted!r}, only {listed}")
        sheets = zip(titles, book.sheets(titles), strict=True)
        return [_sheet(title, cells, repeat_numbers) for title, cells in sheets]


def _opened(data: bytes, name: str) -> _Workbook:
    if not data.startswith(b"PK"):
        from tierbid.pricelists.sheets.xls import Xls  # xlrd is slow to import, and seldom needed

        return Xls(data, name)
    archive = zipfile.ZipFile(io.BytesIO(data))
    size = sum(part.file_size for part in archive.infolist())
    if size > min(MAX_UNZIPPED_BYTES, max(_ALWAYS_SAFE_BYTES, MAX_COMPRESSION * len(data))):
        raise InputError(
            f"{name} unzips to {size // 2**20:,} MB. The limit is {MAX_UNZIPPED_BYTES // 2**20} "
            f"MB, and {MAX_COMPRESSION} times the size of the file"
        )
    return Ods(archive, name) if "content.xml" in archive.namelist() else Xlsx(data, archive, name)


@contextmanager
def _library_errors(name: str) -> Iterator[None]:
    """The libraries fail in many ways on damage. A panic in calamine is no Exception."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise InputError(
            f"{name} is damaged, has a password, or is not an xlsx, xls or ods workbook "
            f"({error}). Save it as xlsx or CSV."
        ) from None


def _sheet(title: str, found: SheetCells, repeat_numbers: bool) -> Sheet:
    values = found.values
    columns = [
        [number_text(v) if type(v) is float else _text(v) for v in column]
        for column in zip(*values, strict=True)
    ]
    for cell, look in found.looks.items():
        row, column = found.place(cell)
        if row < len(values) and column < len(columns):
            columns[column][row] = look.shown(values[row][column], columns[column][row])
    columns += [[] for _ in range(len(columns), len(found.columns))]
    for cells in columns:
        cells += [""] * (len(found.rows) - len(cells))
    for cell, fault in found.faults.items():
        row, column = found.place(cell)
        columns[column][row] = fault
    _fill_merged(columns, found, repeat_numbers)
    lines = [row + 1 for row in found.rows]
    rows = zip(lines, map(list, zip(*columns, strict=True)), strict=False)
    head = list(islice((row for row in rows if any(row[1])), HEAD_ROWS))
    below, description = partial(_below, lines, columns), f"workbook, sheet {title!r}"
    return Sheet(head, below, description, "", title, found.comments, found.columns)


def _text(value: object) -> str:
    if isinstance(value, datetime) and value.time() == time():
        value = value.date()
    return str(value).strip()


def _fill_merged(columns: list[list[str]], found: SheetCells, repeat_numbers: bool) -> None:
    """Text across columns is a title, and stays in the first. A price holds for all of them."""
    for first, (last_row, last_column) in found.merged:
        (top, left), (bottom, right) = (
            found.place(first),
            found.place((last_row + 1, last_column + 1)),
        )
        if top == bottom or left == right or (found.rows[top], found.columns[left]) != first:
            continue
        text = columns[left][top]
        is_number = bool(re.search(r"\d", text)) and not _LONG_WORD.search(text)
        if repeat_numbers or not text[:1].isdecimal():
            for cells in columns[left : right if is_number and left else left + 1]:
                cells[top:bottom] = [text] * (bottom - top)


def _below(lines: list[int], columns: list[list[str]], header_line: int, _: list[str]) -> Grid:
    start = lines.index(header_line) + 1
    return Grid(lines[start:], [column[start:] for column in columns])
