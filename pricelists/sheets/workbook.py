"""Rows of a workbook. calamine gives the values, and each format's own module the rest."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, time
from functools import partial
from itertools import islice
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from tierbid.errors import InputError
from tierbid.pricelists.names import some
from tierbid.pricelists.sheets.cell_formats import Markup, number_text
from tierbid.pricelists.sheets.grid import HEAD_ROWS, Grid, Sheet
from tierbid.pricelists.sheets.ods import Ods
from tierbid.pricelists.sheets.xlsx import Xlsx

MAX_UNZIPPED_BYTES = 512 * 2**20
# Real sheets shrink 5 to 30 times. A large one that shrinks far more is not a price list.
MAX_COMPRESSION = 100

_ALWAYS_SAFE_BYTES = 16 * 2**20
_LONG_WORD = re.compile(r"[^\W\d_]{5}")


def workbook_sheets(
    data: bytes, name: str, wanted: str | None, repeat_numbers: bool
) -> list[Sheet]:
    """Offer the sheet called `wanted`, or else every visible sheet.

    A merged cell counts in each of its rows; one with a number only if `repeat_numbers`.
    """
    with _library_errors(name):
        markup_of = _markup_reader(data, name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        if wanted is None:
            titles = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
        else:
            titles = [each.name for each in sheets if each.name.casefold() == wanted.casefold()]
            if not titles:
                listed = some([each.name for each in sheets], 20)
                raise InputError(f"{name} has no sheet {wanted!r}, only {listed}")
        return [_sheet(book, title, markup_of(title), repeat_numbers) for title in titles]


def _markup_reader(data: bytes, name: str) -> Callable[[str], Markup]:
    if not data.startswith(b"PK"):
        from tierbid.pricelists.sheets.xls import Xls

        return Xls(data).markup
    archive = zipfile.ZipFile(io.BytesIO(data))
    size = sum(part.file_size for part in archive.infolist())
    if size > min(MAX_UNZIPPED_BYTES, max(_ALWAYS_SAFE_BYTES, MAX_COMPRESSION * len(data))):
        raise InputError(
            f"{name} unzips to {size // 2**20:,} MB. The limit is {MAX_UNZIPPED_BYTES // 2**20} "
            f"MB, and {MAX_COMPRESSION} times the size of the file"
        )
    return (Ods if "content.xml" in archive.namelist() else Xlsx)(archive, name).markup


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


def _sheet(book: Any, title: str, markup: Markup, repeat_numbers: bool) -> Sheet:
    values = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
    height = max([len(values), *(row + 1 for row, _ in markup.faults)])
    columns = [
        [number_text(v) if type(v) is float else _text(v) for v in column]
        for column in zip(*values, strict=True)
    ]
    for (row, column), look in markup.looks.items():
        if row < len(values) and column < len(columns):
            columns[column][row] = look.shown(values[row][column], columns[column][row])
    columns += [[] for _ in range(len(columns), max((c + 1 for _, c in markup.faults), default=0))]
    for cells in columns:
        cells += [""] * (height - len(cells))
    for (row, column), fault in markup.faults.items():
        columns[column][row] = fault
    _fill_merged(columns, markup, repeat_numbers)
    rows = enumerate(map(list, zip(*columns, strict=True)), 1)
    head = list(islice((row for row in rows if any(row[1])), HEAD_ROWS))
    below = partial(_below, columns)
    return Sheet(head, below, f"workbook, sheet {title!r}", title=title, comments=markup.comments)


def _text(value: object) -> str:
    if isinstance(value, datetime) and value.time() == time():
        value = value.date()
    return str(value).strip()


def _fill_merged(columns: list[list[str]], markup: Markup, repeat_numbers: bool) -> None:
    """Text across columns is a title, and stays in the first. A price holds for all of them."""
    for (top, left), (bottom, right) in markup.merged:
        if left >= len(columns) or top >= len(columns[left]):
            continue
        text = columns[left][top]
        is_number = bool(re.search(r"\d", text)) and not _LONG_WORD.search(text)
        if repeat_numbers or not text[:1].isdigit():
            for cells in columns[left : right + 1 if is_number and left else left + 1]:
                cells[top : bottom + 1] = [text] * len(cells[top : bottom + 1])


def _below(columns: list[list[str]], header_line: int, _: list[str]) -> Grid:
    lines = list(range(header_line + 1, len(columns[0]) + 1))
    return Grid(lines, [column[header_line:] for column in columns])
