"""Whose each row is: its seller and item, where cells are blank. And the rows that are nobody's."""

import re
from collections.abc import Iterator
from operator import not_

from tierbid.pricelists.ladders.layout import Layout
from tierbid.pricelists.names import clean_name, quoted
from tierbid.pricelists.sheets.grid import positions
from tierbid.pricelists.tables.input_table import InputTable
from tierbid.pricelists.tables.questions import is_numeric
from tierbid.pricelists.values.numbers import Memo
from tierbid.pricelists.values.units import Unit, unit_of
from tierbid.pricelists.vocabulary.cell_words import DITTO, NO_BID, NOTHING, SOLD_OUT, TOTAL

NAMES = ("seller", "item", "offer", "sku", "packaging")
_LOST_NAME = re.compile(r"#(?:REF!|N/A|NAME\?|VALUE!|NULL!)")


def settle_owners(table: InputTable, layout: Layout) -> None:
    """Afterwards every row has a seller and an item, if the table has such columns."""
    grid, columns = table.grid, layout.columns
    if grid.shifted:  # even the item of such a row is in doubt
        raise table.shift_error(min(grid.shifted))
    names = Memo(lambda cell: "" if (name := clean_name(cell)).lower() in DITTO else name)
    for role in filter(columns.__contains__, NAMES):
        grid.columns[columns[role]] = list(map(names.__getitem__, grid.columns[columns[role]]))
    priced = [grid.columns[part.columns["unit_price"]] for part in layout.parts]
    priced += [grid.columns[columns["ladder"]]] if "ladder" in columns else []
    asides = dict(_asides(table, layout, priced))
    for row in [row for row, is_heading in asides.items() if not is_heading]:
        for cells in grid.columns:
            cells[row] = ""
    _fill_down(table, layout, asides)
    grid.drop(asides)
    for seller in set(grid.columns[columns["seller"]]) if "seller" in columns else ():
        if _LOST_NAME.fullmatch(seller):  # the rows of several sellers may have come to this
            line = table.line_of(columns["seller"], seller)
            raise table.error(f"the seller {quoted(seller)} is a spreadsheet's error", line)


def _asides(
    table: InputTable, layout: Layout, priced: list[list[str]]
) -> Iterator[tuple[int, bool]]:
    """Yield each row that is no tier, and whether it heads the rows below with a name."""
    grid, columns = table.grid, layout.columns
    leading = [
        grid.columns[at] for at in sorted({0, *(columns[r] for r in NAMES[:2] if r in columns)})
    ]
    suspects = {0} if grid.lines else set()
    suspects.update(
        positions(map(not_, priced[0] if len(priced) == 1 else map(any, zip(*priced, strict=True))))
    )
    for cells in leading:
        if totals := {
            cell for cell in set(cells) if len(cell) < 20 and TOTAL.may_hold(cell) and cell in TOTAL
        }:
            suspects.update(positions(map(totals.__contains__, cells)))
    breaks = [
        each["min_qty"]
        for each in (columns, *(part.columns for part in layout.parts))
        if "min_qty" in each
    ]
    for row in sorted(suspects):
        cells, line = grid.row(row), grid.lines[row]
        seller, item = (cells[columns[role]] if role in columns else "" for role in NAMES[:2])
        filled = [cell for cell in cells if cell.lower() not in NOTHING]
        is_tier = seller and (any(cells[at] for at in breaks) or not breaks)  # Total is a name too
        if not filled:
            yield row, False
        elif filled[0] in TOTAL and not is_tier:
            table.skip(line, cells, "is a total")
            yield row, False
        elif any(
            is_numeric(cell) or cell in NO_BID or cell in SOLD_OUT
            for cell in filled[bool(seller or item) :]
        ):
            continue
        elif (
            row == 0
            and not seller
            and not item
            and not any(re.search(r"\d[.,]\d", c) for c in filled)
        ):
            _check_units(table, cells, line)
            yield row, False
        elif not any(prices[row] for prices in priced):
            table.notes.append((line, " ".join(filled)))
            is_heading = bool(seller or item) and _heads_rows(table, layout, row)
            if not is_heading:
                table.skip(line, cells, "has no price")
            yield row, is_heading


def _heads_rows(table: InputTable, layout: Layout, row: int) -> bool:
    named = [
        table.grid.columns[layout.columns[role]] for role in NAMES[:2] if role in layout.columns
    ]
    return any(cells[row] and cells[row + 1 : row + 2] == [""] for cells in named)


def _check_units(table: InputTable, cells: list[str], line: int) -> None:
    """A row of units under the header says nothing new, unless it counts in more than one."""
    for cell in cells:
        if (unit := unit_of(cell)).is_known and unit._replace(measure="") != Unit():
            raise table.error(
                f"{quoted(cell)} under the header is not applied; put it in the header", line
            )
    table.skip(line, cells, "has no seller and no number")


def _fill_down(table: InputTable, layout: Layout, asides: dict[int, bool]) -> None:
    """A blank name is that of the row above, unless the row describes something else."""
    grid, columns = table.grid, layout.columns
    seller_at, item_at = columns.get("seller"), columns.get("item")
    if item_at is not None and "" in (items := grid.columns[item_at]):
        others = [
            grid.columns[at]
            for at in layout.several["description"] + layout.several["alias"]
            if at not in (item_at, columns.get("sku"))
        ]
        item, described = "", [""] * len(others)
        for row, own in enumerate(items):
            said = [clean_name(cells[row]) for cells in others]
            strange = [new for new, old in zip(said, described, strict=True) if new and new != old]
            if not own and strange:
                table.notices.append(
                    f"{table.where(grid.lines[row])}: with no name, {quoted(strange[0])} is an "
                    "item of its own."
                )
            if own or strange:
                item, described = own or strange[0], said
            elif not item and row not in asides:
                raise table.error("the item is missing", grid.lines[row])
            items[row] = item
    items = grid.columns[item_at] if item_at is not None else [""] * len(grid.lines)
    if seller_at is not None and "" in (sellers := grid.columns[seller_at]):
        under_items, seller = item_at is not None and item_at < seller_at, ""
        for row, own in enumerate(sellers):
            seller = own or ("" if under_items and items[row] != items[row - 1] else seller)
            if not seller and row not in asides:
                raise table.error("the seller is missing", grid.lines[row])
            sellers[row] = seller
    sellers = grid.columns[seller_at] if seller_at is not None else items
    for cells in (grid.columns[columns[role]] for role in NAMES[2:] if role in columns):
        for row in positions(map(not_, cells)):
            if row and (sellers[row], items[row]) == (sellers[row - 1], items[row - 1]):
                cells[row] = cells[row - 1]
