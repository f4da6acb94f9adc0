"""Reads a bill of materials: the items to buy, and how many of each."""

import logging
from contextlib import suppress
from typing import NamedTuple

from tierbid.solver.errors import InputError
from tierbid.solver.pricelists.cells import clean_name, quoted
from tierbid.solver.pricelists.columns import demand_columns
from tierbid.solver.pricelists.numbers import CellError, Numbers
from tierbid.solver.pricelists.reader import PriceList
from tierbid.solver.pricelists.table import TOTAL, Table, only_words, open_table
from tierbid.solver.text import FilePath

log = logging.getLogger(__name__)


class Need(NamedTuple):
    """An item and its demand, or the `error` that kept the demand from being read."""

    item: str
    demand: int | None
    error: str | None = None


def read_demands(
    path: FilePath,
    price_list: PriceList,
    *,
    sheet: str | None = None,
    times: int = 1,
) -> list[Need]:
    """Return one need for each item. Rows of the same item are added up: they share its stock."""
    if "item" not in price_list.table.columns.roles:
        raise InputError(f"{price_list.table.name} has no column of items, which --demands needs")
    decimal, encoding, *_ = price_list.reading
    table = open_table(path, demand_columns, encoding, sheet, sheet_flag="--demands-sheet")
    rows = _rows_by_item(table, price_list)
    cells = [cell for found in rows.values() for _, cell in found]
    numbers = Numbers(decimal, table.sheet.separator, prices=list, quantities=lambda: cells)
    needs = [_need(table, numbers, item, found) for item, found in rows.items()]
    needs = [
        need._replace(demand=need.demand and need.demand * times)
        for need in needs
        if need.demand != 0
    ]
    if not needs:
        raise table.error("there are no demands below the header", table.header_line)
    for notice in table.all_notices():
        log.warning("%s", notice)
    return needs


def _rows_by_item(table: Table, price_list: PriceList) -> dict[str, list[tuple[int, str]]]:
    roles = table.columns.roles
    on_offer = set(price_list.items)
    rows: dict[str, list[tuple[int, str]]] = {}
    for line, cells in table.rows():
        item, demand = clean_name(cells[roles["item"]]), cells[roles["demand"]]
        if item not in on_offer and TOTAL.fullmatch(next(filter(None, cells))):
            table.skip(line, cells, "is a total")
        elif not item and only_words([demand]):
            table.skip(line, cells, "has no item and no demand")
        else:
            with suppress(InputError):  # said when the item is cleared
                item = item and price_list.find(item)
            rows.setdefault(item, []).append((line, demand))
    return rows


def _need(table: Table, numbers: Numbers, item: str, rows: list[tuple[int, str]]) -> Need:
    lines = [line for line, _ in rows[:5]]
    if not item:
        return Need(item, None, f"{table.where(*lines)}: the item is missing")
    demand = 0
    for line, cell in rows:
        if line in table.shifted:
            return Need(item, None, str(table.shift_error(line)))
        try:
            demand += numbers.quantity(cell)
        except CellError as error:
            return Need(item, None, f"{table.where(line)}: {error.about('demand', cell, item)}")
    if not demand:
        table.skip(lines[0], [item], "has a demand of 0")
    elif len(rows) > 1:
        table.notices.append(
            f"{table.where(*lines)}: the demands for {quoted(item)} are added up to {demand}."
        )
    return Need(item, demand)
