"""Finds the tables in a file: the sheet or separator, the header, and the rows below it."""

import re
from collections.abc import Callable
from itertools import zip_longest
from typing import NamedTuple

from tierbid.encodings import FilePath, read_bytes
from tierbid.errors import InputError
from tierbid.pricelists.names import flag, some
from tierbid.pricelists.reading import Reading
from tierbid.pricelists.sheets.delimited import text_sheets
from tierbid.pricelists.sheets.grid import Sheet, positions
from tierbid.pricelists.tables.headings import (
    IGNORED,
    PRICES,
    Heading,
    heading_of,
    headings_of,
    same_header,
)
from tierbid.pricelists.tables.input_table import InputTable
from tierbid.pricelists.values.numbers import break_parts
from tierbid.pricelists.vocabulary.word_lists import Names

MAX_COLUMNS = 16_384
NO_HEADER, POSSIBLE, CERTAIN = range(3)

_RULE = re.compile(r"[-=:]{3,}|```\w*")
_NUMBER = re.compile(r"\W{0,3}\d[\d\W]*")


class TableKind(NamedTuple):
    """A kind of table: a price list, a bill or sellers' terms."""

    names: Names
    fit: Callable[[list[Heading]], int]
    """How sure it is that a row is the header of such a table."""
    lacking: Callable[[list[Heading]], str]
    """The role that a row lacks to be one."""
    sheet_flag: str
    repeats_merged_numbers: bool = True


def open_tables(path: FilePath, name: str, kind: TableKind, reading: Reading) -> list[InputTable]:
    """Return a table for each sheet that has any cell, those most like `kind` first.

    Their rows are not read yet, and the first is known to have a header.
    """
    sheets = _sheets(read_bytes(path), name, kind, reading)
    passed = [typed for typed in reading.ignored for s in sheets if same_header(s.title, typed)]
    sheets = [s for s in sheets if s.head and not any(same_header(s.title, t) for t in passed)]
    if not sheets:
        raise InputError(f"{name} is empty")
    tables = [_under_best_header(name, sheet, kind, reading) for sheet in sheets]
    tables.sort(
        key=lambda table: _merit(table, kind)[: 1 if table.sheet.title else 2], reverse=True
    )
    if kind.fit(tables[0].headings) == NO_HEADER:
        raise no_header_error(max(tables, key=lambda table: _merit(table, kind)), kind)
    for table in tables:
        table.matched.update(passed)
    return tables if tables[0].sheet.title else tables[:1]


def open_table(path: FilePath, kind: TableKind, reading: Reading) -> InputTable:
    """Return the one table of `kind` in a file, with its rows."""
    best, *others = open_tables(path, str(path), kind, reading)
    if rivals := [each for each in others if kind.fit(each.headings) == kind.fit(best.headings)]:
        raise sheets_error([best, *rivals], kind)
    return with_rows(best)


def sheets_error(tables: list[InputTable], kind: TableKind) -> InputError:
    titles = some([table.sheet.title for table in tables])
    return InputError(f"{tables[0].name} has tables on the sheets {titles}; use {kind.sheet_flag}")


def no_header_error(table: InputTable, kind: TableKind) -> InputError:
    role = kind.lacking(table.headings)
    usual = ", ".join(name.strip() for name in re.split("[,|]", kind.names.roles[role])[1:4])
    found = some([heading.text for heading in table.headings if heading.text], 12)
    return table.error(
        f"no column is called {role} (or {usual} and the like). The row has {found}. "
        f"Name the column with {flag('--column', f'{role}=HEADER')}."
    )


def with_rows(table: InputTable) -> InputTable:
    """Read the rows below the header, but for empty ones, rules, and repeats of the header."""
    header = [heading.text for heading in table.headings]
    typed = dict(table.sheet.head)[table.header_line]
    table.grid = grid = table.sheet.below(table.header_line, header)
    table.headings += _unnamed(len(header), len(grid.columns), table.reading)
    at = next(at for at, cell in enumerate(typed) if cell)
    odd = {cell for cell in set(grid.columns[at]) if not cell or _RULE.match(cell)} | {typed[at]}
    rows = positions(map(odd.__contains__, grid.columns[at]))
    grid.drop(index for index in rows if _says_nothing(grid.row(index), typed))
    wanted = [header for _, header in table.reading.columns] + list(table.reading.ignored)
    for at, heading in enumerate(table.headings):
        if heading.rank == -2 or heading.role == IGNORED:
            table.matched.update(text for text in wanted if same_header(table.header(at), text))
    return table


def _says_nothing(cells: list[str], header: list[str]) -> bool:
    filled = list(filter(None, cells))
    return not filled or all(map(_RULE.fullmatch, filled)) or cells[: len(header)] == header


def _unnamed(start: int, stop: int, reading: Reading) -> list[Heading]:
    """Headings for the cells to the right of the header."""
    ignored = [
        any(same_header(f"column {at + 1}", t) for t in reading.ignored)
        for at in range(start, stop)
    ]
    return [Heading("", role=IGNORED * is_ignored) for is_ignored in ignored]


def _sheets(data: bytes, name: str, kind: TableKind, reading: Reading) -> list[Sheet]:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from tierbid.pricelists.sheets.workbook import workbook_sheets

        return workbook_sheets(data, name, reading.sheet, kind.repeats_merged_numbers)
    if data.startswith(b"%PDF"):
        raise InputError(f"{name} is a PDF. Save it as xlsx or CSV.")
    if reading.sheet is not None:
        raise InputError(f"{name} is not a workbook, so it has no sheet {reading.sheet!r}")
    return text_sheets(data, name, reading.encoding)


def _merit(table: InputTable, kind: TableKind) -> tuple[int, int]:
    return kind.fit(table.headings), len({heading.role for heading in table.headings} - {""})


def _under_best_header(name: str, sheet: Sheet, kind: TableKind, reading: Reading) -> InputTable:
    """Take the row most like a header, up to the first row of numbers below one that surely is."""
    best, merit = None, (-1, 0)
    above: list[str] = []
    for line, cells in sheet.head:
        header = _with_names_above(cells, above, kind.names) if above else cells
        if merit[0] == CERTAIN and header == cells and any(map(_NUMBER.fullmatch, cells)):
            break
        headings = headings_of(header[:MAX_COLUMNS], kind.names, reading)
        table = InputTable(name, sheet, reading, line, headings)
        found = _merit(table, kind)
        if found > merit or (header != cells and found[0] == CERTAIN):
            best, merit = table, found
            uppers = {line - 1: set(header)} if header != cells else {}
        above = cells
    assert best is not None
    for line, cells in sheet.head:
        if line < best.header_line:
            used = uppers.get(line, set())
            best.notes.append((line, " ".join(cell for cell in cells if cell and cell not in used)))
    return best


def _with_names_above(cells: list[str], above: list[str], names: Names) -> list[str]:
    """Join the two rows of a header: breaks under "Price", or "Price" under each seller."""
    pairs = list(zip_longest(cells, above, fillvalue=""))
    own = [cell for cell, name in pairs if cell and cell != name]
    if len(own) < 2 or not any(above):
        return cells
    if all(break_parts(cell) and re.search("[-+–≥>]", cell) for cell in own):
        return [cell or name for cell, name in pairs]
    if any(map(_NUMBER.fullmatch, own)):
        return cells
    prices = [cell for cell in own if heading_of(cell, names).role in PRICES]
    repeated = {cell for cell in own if own.count(cell) > 1}
    if not repeated & set(prices):
        return cells
    joined, group = [], ""
    for cell, name in pairs:
        group = name or group
        joined.append(f"{group} {cell}".strip() if cell in repeated else cell or name)
    return joined
