"""Reads a bill of materials: the items to buy, and how many of each."""

import logging
import re
from collections.abc import Sequence
from os import PathLike
from typing import NamedTuple

from tierbid.encodings import FilePath
from tierbid.errors import InputError
from tierbid.pricelists.ladders.layout import are_line_numbers
from tierbid.pricelists.names import clean_name, flag, quoted
from tierbid.pricelists.price_list import PriceList
from tierbid.pricelists.tables import questions
from tierbid.pricelists.tables.header_search import (
    CERTAIN,
    NO_HEADER,
    POSSIBLE,
    TableKind,
    open_table,
)
from tierbid.pricelists.tables.headings import IGNORED, Heading
from tierbid.pricelists.tables.input_table import InputTable
from tierbid.pricelists.values.numbers import CellError, Numbers
from tierbid.pricelists.values.units import unit_of
from tierbid.pricelists.vocabulary import cell_words as words
from tierbid.pricelists.vocabulary import header_words
from tierbid.solver import whole

log = logging.getLogger(__name__)

_NOT_CONNECTED = re.compile(r"(?:^|\d\w{0,2}[/_(]|^\w{0,8}\()N\.?C\.?\)?$")
_COUNTING = ("demand", "per_board", "references")


class Need(NamedTuple):
    """An item and its demand, or the `error` that kept the demand from being read."""

    item: str
    demand: int | None
    error: str | None = None


def _fit(headings: list[Heading]) -> int:
    roles = {heading.role for heading in headings}
    if not roles & set(_COUNTING) or sum(bool(heading.text) for heading in headings) < 2:
        return NO_HEADER
    return CERTAIN if len(roles - {""}) > 1 else POSSIBLE


_BILL = TableKind(
    header_words.BILL, _fit, lambda _: "demand", "--demands-sheet", repeats_merged_numbers=False
)


def read_demands(
    path: FilePath | Sequence[FilePath],
    price_list: PriceList,
    *,
    sheet: str | None = None,
    times: int = 1,
) -> list[Need]:
    """Return one need for each item of one or more bills."""
    needs: dict[str, Need] = {}
    for each in [path] if isinstance(path, str | PathLike) else path:
        for need in _read_bill(each, price_list, sheet, times):
            known = needs.get(need.item, Need(need.item, 0))
            error = known.error or need.error
            total = (known.demand or 0) + (need.demand or 0)
            needs[need.item] = Need(need.item, None if error else total, error)
    return list(needs.values())


def _read_bill(path: FilePath, price_list: PriceList, sheet: str | None, times: int) -> list[Need]:
    """Return one need for each item. Rows of the same item are added up: they share its stock."""
    if not price_list.has_items:
        raise InputError(f"{price_list.name} has no column of items, which --demands needs")
    table = open_table(path, _BILL, price_list.reading._replace(sheet=sheet))
    price_list.tables.append(table)
    item_at, (role, count_at) = (
        _item_column(table, price_list),
        _count_column(table, whole(times, "--times", 1)),
    )
    _refuse_doubts(table)
    numbers, rows = table.numbers([], [count_at]), dict[str, list[int]]()
    for row, line in enumerate(table.grid.lines):
        cells = table.grid.row(row)
        item, known = clean_name(cells[item_at]), price_list.known_as(cells[item_at])
        if not known and next(filter(None, cells)) in words.TOTAL:
            table.skip(line, cells, "is a total")
        elif not item and not re.search(r"\d", cells[count_at]):
            table.skip(line, cells, "has no item and no demand")
        elif not _is_fitted(table, row, item_at if known else None):
            table.skip(line, [item], "is not fitted")
        else:
            rows.setdefault(known or item, []).append(row)
    needs = [_need(table, numbers, item, found, role, count_at) for item, found in rows.items()]
    needs = [n._replace(demand=n.demand and n.demand * times) for n in needs if n.demand != 0]
    if not needs:
        raise table.error("there are no demands below the header")
    for notice in table.all_notices():
        log.warning("%s", notice)
    return needs


def _item_column(table: InputTable, price_list: PriceList) -> int:
    """The column whose cells the price list knows best. Its header only breaks a tie."""
    named, on_offer = table.having("item"), set(price_list.items)
    if named and table.headings[named[0]].rank == -2:
        return table.use(named[0], "item")

    def merit(at: int) -> tuple[int, int, bool]:
        cells = table.filled(at)[: questions.SAMPLE]
        if are_line_numbers(table.grid.columns[at]) and (at not in named or len(named) > 1):
            return -1, 0, False
        known = sum(price_list.known_as(cell) is not None for cell in cells)
        return known, len(on_offer.intersection(cells)), at in named

    open_ = [at for at, heading in enumerate(table.headings) if not heading.role]
    best = max([*named, *open_], key=merit, default=None)
    if best is None or (merit(best)[0] <= 0 and best not in named):
        raise table.error(
            f"no column holds the items of {price_list.name}. Name it with "
            f"{flag('--column', 'item=HEADER')}."
        )
    return table.use(best, "item")


def _count_column(table: InputTable, times: int) -> tuple[str, int]:
    """With --times, a bill that has both counts by the board, and not by its own build."""
    for role in ("per_board", "demand", "references") if times > 1 else _COUNTING:
        if (
            any(any(table.grid.columns[at]) for at in table.having(role)) or role == "references"
        ) and (at := table.choose(role)) is not None:
            return role, at
    raise table.error("there are no demands below the header")


def _refuse_doubts(table: InputTable) -> None:
    for at in table.unread():
        heading, cells = table.headings[at], table.filled(at)
        if heading.role in ("fitted", "not_fitted", "unit"):
            table.use(at, heading.role)
        elif (
            heading.role == "level"
            and len({cell.count(".") if "." in cell.strip(".") else cell for cell in cells} - {"0"})
            > 1
        ):
            raise table.error(
                f"the bill has several levels, so a quantity may be for each parent. Flatten it, "
                f"or if all are totals, use {flag('--ignore', heading.text)}."
            )
        elif (
            header_words.ADJUSTS_DEMAND.found_in(heading.text)
            and heading.role != IGNORED
            and (
                cell := questions.first(
                    cells,
                    lambda c: (
                        c in words.YES or (questions.is_numeric(c) and not questions.is_zero(c))
                    ),
                )
            )
        ):
            raise questions.refusal(table, at, cell)


def _is_fitted(table: InputTable, row: int, known_at: int | None) -> bool:
    for at, (heading, cell) in enumerate(zip(table.headings, table.grid.row(row), strict=True)):
        if heading.role == IGNORED or at == known_at or cell.lower() in words.NOTHING:
            continue
        if words.NOT_FITTED.found_in(cell) or (
            cell in words.NOT_FITTED_ALONE and heading.role != "unit"
        ):
            return False
        if _NOT_CONNECTED.search(cell) and heading.role not in ("fitted", "not_fitted"):
            raise table.error(
                f"{quoted(cell)} may mean not fitted or normally closed. Write DNP for the first, "
                f"or use {flag('--ignore', table.header(at))}.",
                table.grid.lines[row],
            )
        if heading.role in ("fitted", "not_fitted"):
            if cell not in words.YES and cell not in words.NO and cell not in words.FITTED:
                raise questions.refusal(
                    table, at, cell, "not_fitted" if heading.role == "fitted" else "fitted"
                )
            if cell not in words.FITTED and (cell in words.YES) != (heading.role == "fitted"):
                return False
    return True


def _need(
    table: InputTable, numbers: Numbers, item: str, rows: list[int], role: str, at: int
) -> Need:
    lines = [table.grid.lines[row] for row in rows]
    if not item:
        return Need(item, None, f"{table.where(*lines[:5])}: the item is missing")
    demand = 0
    for row, line in zip(rows, lines, strict=True):
        if line in table.grid.shifted:
            return Need(item, None, str(table.shift_error(line)))
        cell = table.grid.columns[at][row]
        try:
            count = _references(cell) if role == "references" else numbers.quantity(cell)
            demand += count * _units_in_each(table, row)
        except CellError as error:
            return Need(item, None, f"{table.where(line)}: {error.about('demand', cell, item)}")
    if not demand:
        table.skip(lines[0], [item], "has a demand of 0")
    elif len(rows) > 1:
        table.notices.append(
            f"{table.where(*lines[:5])}: the demands for {quoted(item)} are added up to {demand}."
        )
    return Need(item, demand)


def _units_in_each(table: InputTable, row: int) -> int:
    for at in table.having("unit")[:1]:
        if (unit := unit_of(cell := table.grid.columns[at][row])).holds is None:
            raise CellError(
                f"counts {quoted(cell)}, of no stated size. If the prices do too, use "
                f"{flag('--ignore', table.header(at))}"
            )
        return unit.holds
    return 1


def _references(cell: str) -> int:
    """The parts that "R1, R2, R5-R8" names."""
    count = 0
    for name in filter(None, re.split(r"[\s,;]+", re.sub(r"\s*(-|–|\.\.+)\s*", "-", cell))):
        span = re.fullmatch(r"([^\W\d]+)(\d+)(?:[A-Z]?|-\1?(\d+))", name)
        if not span or int(span[3] or span[2]) < int(span[2]):
            raise CellError("is no list of references, and the bill has no column of quantities")
        count += int(span[3] or span[2]) - int(span[2]) + 1
    return count
