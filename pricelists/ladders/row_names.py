"""Drops the totals, notes and headings of a price list, and fills in blank sellers and items."""

import re
from enum import Enum, auto
from operator import not_

from tierbid.pricelists.cell_text import clean_name, quoted
from tierbid.pricelists.ladders.layout import Layout
from tierbid.pricelists.sheets.grid import positions
from tierbid.pricelists.tables.input_table import Column, InputTable
from tierbid.pricelists.tables.notes import check_totals
from tierbid.pricelists.values.cell_kinds import is_numeric, is_total, is_zero
from tierbid.pricelists.values.numbers import Memo
from tierbid.pricelists.values.phrases import tiers_in
from tierbid.pricelists.values.units import SaleUnit, unit_of
from tierbid.pricelists.vocabulary.cell_words import DITTO, NO_BID, NOTHING, SOLD_OUT, TAX, TOTAL

NAMES = ("seller", "item", "offer", "sku", "packaging")

_LOST_NAME = re.compile(r"#(?:REF!|N/A|NAME\?|VALUE!|NULL!)")
_LAST_ROWS = 20


class _Aside(Enum):
    """A row that is not a tier."""

    EMPTY = auto()
    TOTAL = auto()
    CHARGE = auto()
    """Tax or shipping, as a cart lists them under its subtotal."""
    UNITS = auto()
    NOTE = auto()
    HEADING = auto()
    """It names the seller or the item of the rows below it."""


def keep_tiers(table: InputTable, layout: Layout) -> None:
    """Afterwards every row is a tier, with a seller and an item if the table has such columns."""
    columns = layout.columns
    if table.shifted:  # even the item of such a row is in doubt
        raise table.shift_error(min(table.shifted))
    names = Memo(lambda cell: "" if (name := clean_name(cell)).lower() in DITTO else name)
    for column in filter(None, map(columns.get, NAMES)):
        column.set_cells(list(map(names.__getitem__, column.cells)))
    asides = _AsideFinder(table, layout).asides()
    if "total" in columns and (totals := [r for r, kind in asides.items() if kind is _Aside.TOTAL]):
        check_totals(columns["total"], totals, [set(asides)])
    for row, kind in asides.items():
        _set_aside(table, row, kind)
    _fill_items(table, layout, asides)
    _fill_sellers(table, columns, asides)
    _fill_offers(columns)
    table.drop(asides)
    for seller in set(columns["seller"].cells) if "seller" in columns else ():
        if _LOST_NAME.fullmatch(seller):  # the rows of several sellers may have come to this
            line = columns["seller"].line_of(seller)
            raise table.error(f"the seller {quoted(seller)} is a spreadsheet's error", line)


class _AsideFinder:
    """Looks closely only at the few rows that may not be tiers, since there can be millions."""

    def __init__(self, table: InputTable, layout: Layout) -> None:
        def cells_of(*roles: str) -> list[list[str]]:
            groups = [layout.columns, *(part.columns for part in layout.parts)]
            return [own[role].cells for own in groups for role in roles if role in own]

        self.table = table
        self.sellers, self.names = cells_of("seller"), cells_of("seller", "item")
        self.prices, self.breaks = cells_of("unit_price", "ladder"), cells_of("min_qty")

    def asides(self) -> dict[int, _Aside]:
        found: dict[int, _Aside] = {}
        for row in sorted(self._suspects()):
            is_under_total = found.get(row - 1) in (_Aside.TOTAL, _Aside.CHARGE)
            if kind := self._kind(row, is_under_total):
                found[row] = kind
        return found

    def _suspects(self) -> set[int]:
        """The first row, the last few, those without a price or a break, and those with a total."""
        rows = range(len(self.table.lines))
        suspects = {*rows[:1], *rows[-_LAST_ROWS:]}
        for columns in filter(None, (self.prices, self.breaks)):
            filled = columns[0] if len(columns) == 1 else map(any, zip(*columns, strict=True))
            suspects.update(positions(map(not_, filled)))
        for cells in (self.table.columns[0].cells, *self.names, *self.breaks):
            short = (cell for cell in set(cells) if len(cell) < 20 and TOTAL.may_hold(cell))
            if totals := {cell for cell in short if cell in TOTAL}:
                suspects.update(positions(map(totals.__contains__, cells)))
        return suspects

    def _kind(self, row: int, is_under_total: bool) -> _Aside | None:
        def holds(columns: list[list[str]]) -> bool:
            return any(cells[row] for cells in columns)

        filled = [cell for cell in self.table.row(row) if cell.lower() not in NOTHING]
        if not filled:
            return _Aside.EMPTY
        label, is_named = filled[0], holds(self.names)
        has_break = holds(self.breaks) or not self.breaks
        is_a_sellers_tier = holds(self.sellers) and holds(self.prices) and has_break
        is_under_price = not is_named and any(is_total(cells[row]) for cells in self.prices)
        if is_under_price or (is_total(label) and not is_a_sellers_tier):  # Total is a company too
            return _Aside.TOTAL
        is_in_price_column = any(cells[row] == label for cells in self.prices)
        is_label = not is_numeric(label) and label not in NO_BID and not holds(self.breaks)
        is_a_sum = is_numeric(filled[-1]) and (is_in_price_column or not holds(self.prices))
        if is_label and is_a_sum and label.split()[-1] in TOTAL:  # Alder total
            return _Aside.TOTAL
        is_in_footer = is_under_total or (is_in_price_column and is_a_sum and not tiers_in(label))
        if is_label and not is_named and is_in_footer and len(filled) > 1:
            return _Aside.CHARGE
        values = filled[1:] if is_named else filled
        if any(is_numeric(cell) or cell in NO_BID or cell in SOLD_OUT for cell in values):
            return None
        if row == 0 and not is_named and not re.search(r"\d[.,]\d", " ".join(filled)):
            return _Aside.UNITS
        if holds(self.prices):
            return None
        is_above_blank = any(
            cells[row] and cells[row + 1 : row + 2] == [""] for cells in self.names
        )
        return _Aside.HEADING if is_above_blank else _Aside.NOTE


def _set_aside(table: InputTable, row: int, kind: _Aside) -> None:
    """Say what becomes of a row, and empty it unless it names the rows below."""
    cells, line = table.row(row), table.lines[row]
    text = " ".join(cell for cell in cells if cell.lower() not in NOTHING)
    if kind is _Aside.UNITS:
        _refuse_counts(table, cells, line)
    if kind in (_Aside.NOTE, _Aside.HEADING):
        table.notes.append((line, text))
    if kind is _Aside.CHARGE and not TAX.found_in(text) and not is_zero(text):
        doubt = f"{quoted(text)} is not applied. Put a charge for a whole order in a file of terms"
        table.doubt_note(doubt, text, line)
    if kind not in (_Aside.EMPTY, _Aside.HEADING):
        table.skip(
            line, table.text_of(row), "is a total" if kind is _Aside.TOTAL else "has no price"
        )
    if kind is not _Aside.HEADING:
        for column in table.columns:
            column.cells[row] = ""


def _refuse_counts(table: InputTable, cells: list[str], line: int) -> None:
    """A row of units under the header says nothing new, unless it counts in more than one."""
    for cell in cells:
        if (unit := unit_of(cell)).is_known and unit._replace(measure="") != SaleUnit():
            raise table.error(
                f"{quoted(cell)} under the header is not applied; put it in the header", line
            )


def _fill_items(table: InputTable, layout: Layout, asides: dict[int, _Aside]) -> None:
    """A blank item is that of the row above, unless the row describes something else."""
    if not (named := layout.columns.get("item")) or "" not in (items := named.cells):
        return
    others = [
        column.cells
        for column in layout.several["description"] + layout.several["alias"]
        if column not in (named, layout.columns.get("sku"))
    ]
    item, described = "", [""] * len(others)
    for row, own in enumerate(items):
        said = [clean_name(cells[row]) for cells in others]
        strange = [new for new, old in zip(said, described, strict=True) if new and new != old]
        if not own and strange:
            table.notices.append(
                f"{table.where(table.lines[row])}: with no name, {quoted(strange[0])} is an "
                "item of its own."
            )
        if own or strange:
            item, described = own or strange[0], said
        elif not item and row not in asides:
            raise table.error("the item is missing", table.lines[row])
        items[row] = item


def _fill_sellers(table: InputTable, columns: dict[str, Column], asides: dict[int, _Aside]) -> None:
    """A blank seller is that of the row above, unless sellers are listed under a new item."""
    if "seller" not in columns or "" not in (sellers := columns["seller"].cells):
        return
    is_under_items = "item" in columns and columns["item"].position < columns["seller"].position
    items = columns["item"].cells if is_under_items else [""] * len(sellers)
    seller = ""
    for row, own in enumerate(sellers):
        seller = own or (seller if items[row] == items[row - 1] else "")
        if not seller and row not in asides:
            raise table.error("the seller is missing", table.lines[row])
        sellers[row] = seller


def _fill_offers(columns: dict[str, Column]) -> None:
    """A blank order code or packaging is that of the row above, for the same seller and item."""
    owners = [columns[role].cells for role in NAMES[:2] if role in columns]
    for cells in (columns[role].cells for role in NAMES[2:] if role in columns):
        for row in positions(map(not_, cells)):
            if row and all(names[row] == names[row - 1] for names in owners):
                cells[row] = cells[row - 1]
