"""Rows of an xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import islice
from typing import Any

from tierbid.solver.errors import InputError
from tierbid.solver.pricelists.cells import Number, Row, Sheet, some
from tierbid.solver.pricelists.currencies import split_currency

MAX_UNZIPPED_BYTES = 512 * 2**20
# Real sheets shrink 5 to 30 times. A large one that shrinks far more is not a price list.
MAX_COMPRESSION = 100
MAX_ROWS = 2**20  # of the format
MAX_CELLS = 30_000_000

_ALWAYS_SAFE_BYTES = 16 * 2**20
_BATCH = 500


def workbook_sheets(data: bytes, name: str, wanted: str | None) -> list[Sheet]:
    """Offer the sheet called `wanted`, or else every visible sheet."""
    with _library_errors(name):
        _check_size(data, name)
        sheets = _open(data, saved_results=False).worksheets
    if wanted is None:
        chosen = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    else:
        chosen = [sheet for sheet in sheets if sheet.title.casefold() == wanted.casefold()]
        if not chosen:
            titles = some([sheet.title for sheet in sheets], 20)
            raise InputError(f"{name} has no sheet {wanted!r}, only {titles}")
    return [
        Sheet(_rows(data, sheet, name), f"workbook, sheet {sheet.title!r}", title=sheet.title)
        for sheet in chosen
    ]


def _check_size(data: bytes, name: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(part.file_size for part in archive.infolist())
    if size > min(MAX_UNZIPPED_BYTES, max(_ALWAYS_SAFE_BYTES, MAX_COMPRESSION * len(data))):
        raise InputError(
            f"{name} unzips to {size // 2**20:,} MB. The limit is {MAX_UNZIPPED_BYTES // 2**20} "
            f"MB, and {MAX_COMPRESSION} times the size of the file"
        )


@contextmanager
def _library_errors(name: str) -> Iterator[None]:
    """openpyxl warns of features that do not matter here, and fails in many ways on damage."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"{name} is damaged, or is not an xlsx workbook ({error}). Save it as xlsx or CSV."
        ) from None


def _open(data: bytes, saved_results: bool) -> Any:
    from openpyxl import load_workbook

    return load_workbook(
        io.BytesIO(data), read_only=True, data_only=saved_results, keep_links=False
    )


def _numbered(sheet: Any) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # some programs state a wrong size, which would cut rows off
    return enumerate(sheet.iter_rows(), 1)


def _rows(data: bytes, sheet: Any, name: str) -> Iterator[Row]:
    """Read in batches, so that the guard is never left in force while the caller runs."""
    rows = _unguarded_rows(data, sheet, name)
    while True:
        with _library_errors(name):
            batch = list(islice(rows, _BATCH))
        if not batch:
            return
        yield from batch


def _unguarded_rows(data: bytes, sheet: Any, name: str) -> Iterator[Row]:
    results = None  # a second reader, for the saved results of formulas
    cell_count = 0
    for line, cells in _numbered(sheet):
        cell_count += len(cells)
        if line > MAX_ROWS or cell_count > MAX_CELLS:
            raise InputError(f"{name} is past the limit of {MAX_ROWS:,} rows, {MAX_CELLS:,} cells")
        if not cells:
            continue
        if any(cell.data_type == "f" for cell in cells):
            results = results or _numbered(_open(data, saved_results=True)[sheet.title])
            saved = next(row for number, row in results if number == line)
            # A formula that was never calculated must not pass for an empty cell.
            cells = [
                cell if result.value is None and result.data_type == "n" else result
                for cell, result in zip(cells, saved, strict=True)
            ]
        texts = [_text(cell) for cell in cells]
        if any(texts):
            yield line, texts


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if type(value) not in (int, float):
        return str(value).strip()
    digits = str(value) if type(value) is int else f"{value:.15g}"  # what a spreadsheet shows
    return Number(digits + _sign_in_format(cell.number_format))


@lru_cache(maxsize=256)
def _sign_in_format(number_format: str) -> str:
    """A currency is often in a cell's format alone: `[$€-407]`, `"kr"` or a bare `$`."""
    positive = number_format.split(";")[0]
    shown = re.sub(r"\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].", r"\1", positive)
    literal = re.sub(r'[\\"#0?,.\s]', "", shown)
    if "%" in literal:
        return "%"
    return f" {literal}" if split_currency(f"1 {literal}")[1] else ""
