"""A price list in one shape, whatever its layout was: a row for each price, held by role."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import islice
from operator import ne
from typing import Any, NamedTuple

from tierbid.pricelists.cell_text import quoted, seller_key
from tierbid.pricelists.ladders.layout import Layout, account_for, lay_out
from tierbid.pricelists.ladders.row_names import NAMES, keep_tiers
from tierbid.pricelists.sheets.grid import MAX_ROWS, positions, take
from tierbid.pricelists.tables.headings import IGNORED, QUANTITIES
from tierbid.pricelists.tables.input_table import Column, InputTable
from tierbid.pricelists.tables.notes import apply_notes
from tierbid.pricelists.values.dates import DATES, Calendar
from tierbid.pricelists.values.numbers import CellError, Memo, Numbers, plain_prices
from tierbid.pricelists.values.phrases import tiers_in
from tierbid.pricelists.vocabulary.cell_words import NOTHING, TOTAL

_SIMPLE = {*NAMES, *QUANTITIES, "unit_price", "header_currency"} - {"max_qty"}


@dataclass(eq=False)
class PriceRows:
    table: InputTable
    layout: Layout
    sources: Sequence[int]
    """The table's row that each of these came from."""
    cells: dict[str, list[str]]
    facts: dict[str, str]
    """What a header or a note says of every row."""
    day: date

    def cell(self, role: str, row: int) -> str:
        return (self.cells[role][row] if role in self.cells else "") or self.facts.get(role, "")

    def line(self, row: int) -> int:
        return self.table.lines[self.sources[row]]

    def columns(self, row: int) -> dict[str, Column]:
        """The columns of a row's cells. Where sellers are columns, each has some of its own."""
        seller = self.cell("seller", row)
        own = (part.columns for part in self.layout.parts if part.facts.get("seller") == seller)
        return self.layout.columns | next(own, {})

    def others(self, role: str, row: int) -> Iterator[tuple[Column, str]]:
        """The cells of a role that several columns can have, with their columns."""
        return ((column, column.cells[self.sources[row]]) for column in self.layout.several[role])

    @property
    def is_dated(self) -> bool:
        return any(role in self.facts or any(self.cells.get(role, ())) for role in DATES)

    @cached_property
    def has_capacities(self) -> bool:
        """Whether any row gives a stock."""
        return any(self.cells.get("capacity", ()))

    @cached_property
    def numbers(self) -> Numbers:
        def quantities() -> set[str]:
            return {cell for role in QUANTITIES for cell in set(self.cells.get(role, ()))}

        table = self.table
        return Numbers(
            table.reading.decimal,
            table.sheet.separator,
            lambda: self.cells["unit_price"],
            quantities,
        )

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar(self.day, [self.cells[role] for role in DATES if role in self.cells])

    @cached_property
    def bulk(self) -> tuple[list[int], list[str]]:
        """Each row's price and currency. The price is 0 where its cell needs a closer look."""
        return plain_prices(self.cells["unit_price"], self.numbers)

    @cached_property
    def starts(self) -> list[int]:
        """Each row's break, or -1 where its cell says more than where a tier starts."""

        def start(cell: str) -> int:
            with suppress(CellError):
                first, last = self.numbers.spans[cell]
                return first if first is not None and last is None else -1
            return -1

        return list(map(Memo(start).__getitem__, self.cells["min_qty"]))

    @cached_property
    def bases(self) -> dict[tuple[str, ...], Any]:
        """What was made of the cells that say what a price is for, since they repeat."""
        return {}

    @cached_property
    def plain(self) -> bool:
        """Whether no cell beside a price and its break can bear on a tier."""
        roles = {role for role, cells in self.cells.items() if role in _SIMPLE or any(cells)}
        watched = any(
            found
            for role, found in self.layout.several.items()
            if role not in ("alias", "description")
        )
        if roles - _SIMPLE or self.facts.keys() - _SIMPLE or watched or self.table.reading.rates:
            return False
        is_per_unit = self.layout.price.role not in ("total", "pack_price")
        return is_per_unit and "min_qty" in roles and "header_currency" not in roles


class Ladder(NamedTuple):
    """The rows of one offer."""

    rows: PriceRows
    at: Sequence[int]
    seller: str
    offer: str
    """What tells it from the seller's other offers for the item."""

    @property
    def line(self) -> int:
        return self.rows.line(self.at[0])


def rows_of(table: InputTable, seller: str, day: date) -> PriceRows:
    """`seller` is whose the list is, unless it says otherwise."""
    layout = lay_out(table)
    keep_tiers(table, layout)
    account_for(table, layout)
    facts = {"seller": seller} | apply_notes(table)
    if len(layout.parts) == 1 and "ladder" not in layout.columns:
        [part] = layout.parts
        cells = {role: column.cells for role, column in (layout.columns | part.columns).items()}
        facts |= part.facts | _of_header(part.columns["unit_price"])
        return PriceRows(table, layout, range(len(table.lines)), cells, facts, day)
    prices = list(islice(_prices(table, layout), MAX_ROWS + 1))
    if len(prices) > MAX_ROWS:
        raise table.error(f"the file has more than the limit of {MAX_ROWS:,} prices")
    sources = [row for row, _ in prices]
    cells = {role: take(column.cells, sources) for role, column in layout.columns.items()}
    cells.pop("ladder", None)
    for role in {"unit_price", *(role for _, own in prices for role in own)}:
        shared = cells.get(role, [""] * len(prices))
        cells[role] = [own.get(role, cell) for (_, own), cell in zip(prices, shared, strict=True)]
    return PriceRows(table, layout, sources, cells, facts, day)


def _of_header(price: Column) -> dict[str, str]:
    said = {"header_currency": price.currency, "header_per": "" if price.is_given else price.unit}
    return {role: text for role, text in said.items() if text}


def _prices(table: InputTable, layout: Layout) -> Iterator[tuple[int, dict[str, str]]]:
    """Each price that a row holds, with the cells that are its own."""
    ladder = layout.columns.get("ladder")
    parts = [
        (part.columns, part.facts | _of_header(part.columns["unit_price"])) for part in layout.parts
    ]
    for row, line in enumerate(table.lines):
        found = []
        for columns, facts in parts:
            own = {role: column.cells[row] for role, column in columns.items()}
            unused = (*NOTHING, "0", "0.00") if columns.keys() & {"min_qty", "max_qty"} else NOTHING
            if any(own.get(role, "").lower() not in unused for role in ("unit_price", "min_qty")):
                found.append(facts | own)
        if ladder and (cell := ladder.cells[row]).lower() not in NOTHING:
            if not (tiers := tiers_in(cell)):
                doubt = f"{quoted(cell)} is no ladder such as 10:4.50;50:4"
                raise table.ask(doubt, [(ladder, IGNORED)] if layout.parts else [], line)
            found += [
                _of_header(ladder) | {"min_qty": at, "unit_price": price} for at, price in tiers
            ]
        named = "seller" in layout.columns or not any("seller" in facts for _, facts in parts)
        if named and not found:
            found = [{}]  # so that the missing price is reported
        yield from ((row, own) for own in found)


def ladders_of(rows: PriceRows) -> dict[str, list[Ladder]]:
    """Each item's ladders, in the order of the file. Without a column of items, the item is ""."""
    roles = [role for role in NAMES if role in rows.cells]
    count, starts = len(rows.sources), {0}
    for cells in map(rows.cells.__getitem__, roles):
        starts.update(at + 1 for at in positions(map(ne, cells, islice(cells, 1, None))))
    edges = [*sorted(starts), count] if count else []
    firsts = {role: [rows.cells[role][at] for at in edges[:-1]] for role in roles}
    blank = [""] * len(edges)
    offers = zip(*(firsts.get(role, blank) for role in NAMES[2:]), strict=False)
    items: dict[str, dict[tuple[str, str], Ladder]] = {}
    for start, end, seller, item, (offer, sku, packaging) in zip(
        edges,
        edges[1:],
        firsts.get("seller", blank),
        firsts.get("item", blank),
        offers,
        strict=False,
    ):
        seller, ladders = seller or rows.facts["seller"], items.setdefault(item, {})
        offer = offer or " ".join(filter(None, [sku if sku != item else "", packaging]))
        if known := ladders.get(key := (seller_key(seller), offer.casefold())):
            if known.seller != seller:
                where = rows.table.where(rows.line(start))
                rows.table.notices.append(
                    f"{where}: {quoted(seller)} is taken to be {quoted(known.seller)}."
                )
            at = known.at if isinstance(known.at, list) else list(known.at)
            at.extend(range(start, end))
            ladders[key] = known._replace(at=at)
        else:
            ladders[key] = Ladder(rows, range(start, end), seller, offer)
    for ladders in items.values():
        _refuse_a_last_total(list(ladders.values()))
    return {item: list(ladders.values()) for item, ladders in items.items()}


def _refuse_a_last_total(ladders: list[Ladder]) -> None:
    last = ladders[-1]
    if (
        len(ladders) > 1
        and len(last.at) == 1
        and last.seller in TOTAL
        and last.at[0] == max(each.at[-1] for each in ladders)
    ):
        raise last.rows.table.error(
            f"{quoted(last.seller)} could be a seller or a row of totals. Delete the row, or give "
            "the seller's full name.",
            last.line,
        )
