"""Finds the tables in a file: the sheet or separator, the header, and the rows below it."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import zip_longest
from pathlib import PurePath
from typing import NamedTuple

from tierbid.encodings import FilePath, read_bytes
from tierbid.errors import InputError
from tierbid.pricelists.cell_text import clean_name, same_name, some
from tierbid.pricelists.currencies import currency_of
from tierbid.pricelists.reading import Reading
from tierbid.pricelists.sheets.delimited import text_sheets
from tierbid.pricelists.sheets.grid import Sheet, positions
from tierbid.pricelists.tables.headings import (
    PRICES,
    Heading,
    heading_of,
    is_a_quantity,
    may_be_a_seller,
)
from tierbid.pricelists.tables.input_table import Column, InputTable
from tierbid.pricelists.values.numbers import break_parts
from tierbid.pricelists.vocabulary.cell_words import NO_BID, NOTHING
from tierbid.pricelists.vocabulary.word_lists import Names
from tierbid.wording import argument

MAX_COLUMNS = 16_384
NO_HEADER, POSSIBLE, CERTAIN = range(3)

_RULE = re.compile(r"[-=:]{3,}|```\w*")
_NUMBER = re.compile(r"\W{0,3}\d[\d\W]*")


class TableKind(NamedTuple):
    """A kind of table: a price list, a bill or sellers' terms."""

    names: Names
    fit: Callable[[list[Column]], int]
    """How sure it is that a row is the header of such a table."""
    lacking: Callable[[list[Column]], str]
    """The role that a row lacks to be one."""
    sheet_argument: str
    repeats_merged_numbers: bool = True


def open_tables(
    path: FilePath, kind: TableKind, reading: Reading, called: FilePath | None = None
) -> list[InputTable]:
    """Return a table for each sheet that has any cell, those most like `kind` first.

    Their rows are not read yet, and the first is known to have a header. `called` is the name
    that the user knows the file by, if it has been moved.
    """
    name, file = str(path), PurePath(called or path).name
    sheets = _sheets(read_bytes(path), name, kind, reading)
    passed = [typed for typed in reading.ignored for s in sheets if same_name(s.title, typed)]
    sheets = [s for s in sheets if s.head and not any(same_name(s.title, t) for t in passed)]
    if not sheets:
        raise InputError(f"{name} is empty")
    tables = [_under_best_header(name, file, sheet, kind, reading) for sheet in sheets]
    is_workbook = bool(sheets[0].title)
    if is_workbook:
        tables.sort(key=lambda table: kind.fit(table.columns), reverse=True)
    else:
        tables = [max(tables, key=lambda table: _merit(table, kind))]
    if kind.fit(tables[0].columns) == NO_HEADER:
        raise no_header_error(max(tables, key=lambda table: _merit(table, kind)), kind)
    for table in tables:
        table.matched.update(passed)
    return tables


def open_table(path: FilePath, kind: TableKind, reading: Reading) -> InputTable:
    """Return the one table of `kind` in a file, with its rows."""
    best, *others = open_tables(path, kind, reading)
    if rivals := [each for each in others if kind.fit(each.columns) == kind.fit(best.columns)]:
        raise sheets_error([best, *rivals], kind)
    return with_rows(best)


def sheets_error(tables: list[InputTable], kind: TableKind) -> InputError:
    titles = [table.sheet.title for table in tables]
    return InputError(
        f"{tables[0].name} has tables on the sheets {some(titles)}. Choose one, as with "
        f"{argument(kind.sheet_argument, titles[0])}."
    )


def no_header_error(table: InputTable, kind: TableKind) -> InputError:
    role = kind.lacking(table.columns)
    usual = ", ".join(name.strip() for name in re.split("[,|]", kind.names.roles[role])[1:4])
    found = some([column.text for column in table.columns if column.text], 12)
    return table.error(
        f"no column is called {role} (or {usual} and the like). The row has {found}. "
        f"Name the column with {argument('column', f'{role}=HEADER')}."
    )


def with_rows(table: InputTable) -> InputTable:
    """Read the rows below the header, but for empty ones, rules, and repeats of the header."""
    typed = dict(table.sheet.head)[table.header_line]
    grid = table.sheet.below(table.header_line, [column.text for column in table.columns])
    table.lines, table.shifted = grid.lines, grid.shifted
    table.add_columns([Heading("")] * (len(grid.columns) - len(table.columns)))
    for column, cells in zip(table.columns, grid.columns, strict=True):
        column.set_cells(cells)
    name, cells = next(pair for pair in zip(typed, grid.columns, strict=False) if pair[0])
    odd = {cell for cell in set(cells) if not cell or _RULE.match(cell)} | {name}
    rows = positions(map(odd.__contains__, cells))
    table.drop(row for row in rows if _says_nothing(table.row(row), typed))
    return table


def _says_nothing(cells: list[str], header: list[str]) -> bool:
    filled = list(filter(None, cells))
    return not filled or all(map(_RULE.fullmatch, filled)) or cells[: len(header)] == header


def _sheets(data: bytes, name: str, kind: TableKind, reading: Reading) -> list[Sheet]:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from tierbid.pricelists.sheets.workbook import workbook_sheets

        return workbook_sheets(data, name, reading.sheet, kind.repeats_merged_numbers)
    if data.startswith(b"%PDF"):
        raise InputError(f"{name} is a PDF. Save it as xlsx or CSV.")
    if reading.sheet is not None:
        raise InputError(f"{name} is not a workbook, so it has no sheet {reading.sheet!r}")
    return text_sheets(data, name, reading.encoding)


def _merit(table: InputTable, kind: TableKind) -> tuple[int, int, int]:
    """A column's letter gives its role to a title too, so last count the given ones with names."""
    roles = {column.role for column in table.columns} - {""}
    named = sum(column.is_given and bool(column.text) for column in table.columns)
    return kind.fit(table.columns), len(roles), named


def _under_best_header(
    name: str, file: str, sheet: Sheet, kind: TableKind, reading: Reading
) -> InputTable:
    """Take the row most like a header, up to the first row of numbers below one that surely is."""
    best, merit, upper_line = None, (-1, 0, 0), None
    above: tuple[int, list[str]] = 0, []
    for line, whole_row in sheet.head:
        cells = whole_row[:MAX_COLUMNS]
        joined = _two_rows(above[1], cells, kind.names)
        if merit[0] == CERTAIN and not joined and any(map(_NUMBER.fullmatch, cells)):
            break
        headings = joined or [heading_of(cell, kind.names) for cell in cells]
        table = InputTable(name, file, sheet, reading, kind.names, line)
        table.add_columns(headings)
        found = _merit(table, kind)
        if found > merit or (joined and found[0] == CERTAIN):
            best, merit, upper_line = table, found, above[0] if joined else None
        else:
            table.columns.clear()  # they point back at it, and the collector is paused
        above = line, cells
    assert best is not None
    headers = " ".join(column.text for column in best.columns)
    for line, cells in sheet.head:
        if line < best.header_line:
            said = [cell for cell in cells if cell and not (line == upper_line and cell in headers)]
            best.notes.append((line, " ".join(said)))
    return best


def _two_rows(above: list[str], below: list[str], names: Names) -> list[Heading]:
    """Join the two rows of a header. Return nothing if they are not one.

    "Price" may stand over breaks or over sellers, or each seller over its own "Price".
    """
    pairs = list(zip_longest(above, below, fillvalue=""))
    own = [lower for upper, lower in pairs if lower and lower != upper]
    if len(own) < 2 or not any(above):
        return []
    if all(break_parts(cell) and re.search("[-+–≥>]", cell) for cell in own):
        return [heading_of(lower or upper, names) for upper, lower in pairs]
    if any(map(_NUMBER.fullmatch, own)):
        return []
    spread: list[str] = []  # a merged cell is saved in its first column only
    for upper, _ in pairs:
        spread.append(upper or "".join(spread[-1:]))
    lowers = [lower for _, lower in pairs]
    repeated = {cell for cell, times in Counter(own).items() if times > 1}
    prices = {cell for cell in repeated if heading_of(cell, names).role in PRICES}
    if len({upper for upper, lower in zip(spread, lowers, strict=True) if lower in prices}) > 1:
        fields = lowers
        groups = [up if low in repeated else "" for up, low in zip(spread, lowers, strict=True)]
    elif sellers := _sellers_under_a_price(spread, lowers, names):
        fields, groups = spread, [lower if lower in sellers else "" for lower in lowers]
        pairs = [
            (upper, "" if upper and names.role_of(low) == "seller" else low) for upper, low in pairs
        ]
    else:
        return []
    stocked = {
        group
        for group, field in zip(groups, fields, strict=True)
        if heading_of(field, names).role == "capacity"
    }
    headings = []
    for (upper, lower), group, field in zip(pairs, groups, fields, strict=True):
        text = clean_name(f"{group} {field}") if group else lower or upper
        if group and (group in stocked or _is_a_seller(group)):
            headings.append(replace(heading_of(field, names), text=text, seller=clean_name(group)))
        else:
            headings.append(heading_of(text, names))
    return headings


def _sellers_under_a_price(above: list[str], below: list[str], names: Names) -> set[str]:
    """The names under the columns called "Price", if there are several and the first is not one."""
    times = Counter(above)
    is_price = [times[cell] > 1 and heading_of(cell, names).role in PRICES for cell in above]
    under = {cell for cell, priced in zip(below, is_price, strict=True) if priced and cell}
    are_names = not any(
        cell in NO_BID
        or cell.lower() in NOTHING
        or is_a_quantity(cell)
        or heading_of(cell, names).role
        for cell in under
    )
    is_header = are_names and len(under) > 1 and not is_price[0] and any(map(_is_a_seller, under))
    return under if is_header else set()


def _is_a_seller(name: str) -> bool:
    is_currency = currency_of(name) and len(name) != 2  # but RS is no rupee here
    return may_be_a_seller(name) and not is_currency
