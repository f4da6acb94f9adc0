"""Turns the rows of one ladder into an offer."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import pairwise
from math import ceil, gcd, lcm
from operator import lt
from typing import NamedTuple, TypeVar

from tierbid.errors import InputError
from tierbid.pricelists.cell_text import quoted
from tierbid.pricelists.ladders.price_rows import Ladder
from tierbid.pricelists.ladders.unit_prices import Basis, RowReader
from tierbid.pricelists.sheets.grid import take
from tierbid.pricelists.tables.headings import IGNORED
from tierbid.pricelists.tables.notes import may_matter, pack_count
from tierbid.pricelists.values.dates import DATES
from tierbid.pricelists.values.numbers import PRICE_SCALE, CellError, Price, TierRange
from tierbid.pricelists.values.phrases import STATES, is_in_force, stock
from tierbid.pricelists.vocabulary.cell_words import (
    ALL_UNITS,
    INCREMENTAL,
    NO_BID,
    NOTHING,
    UNLIMITED,
)
from tierbid.pricelists.vocabulary.unit_words import PACKS
from tierbid.solver import MAX_PRICE_DIGITS, Offer
from tierbid.wording import argument

T = TypeVar("T")
ROUNDED = f"Unit prices are rounded to {MAX_PRICE_DIGITS} decimal places"
NO_CAPACITY = "No capacity is given, so it is taken as no limit"


class LadderStep(NamedTuple):
    start: int
    end: int | None
    price: int
    row: int


@dataclass
class Heard:
    """What the ladders of one item say beside their prices, each with a ladder that says it."""

    currencies: dict[str, tuple[Ladder, int]] = field(default_factory=dict)
    measures: dict[str, tuple[Ladder, int]] = field(default_factory=dict)
    remarks: dict[str, list[str]] = field(default_factory=dict)
    """The sellers to whom each remark applies."""
    in_thousands: list[tuple[int, Ladder, int]] = field(default_factory=list)
    highest_other: int = 0


class LadderReader(RowReader):
    """Reads one ladder, and adds to `heard` what must agree with the item's other ladders."""

    def __init__(self, ladder: Ladder, heard: Heard) -> None:
        super().__init__(ladder)
        self.heard, self.sold_as = heard, Basis()
        self.at: Sequence[int] = ladder.at

    def offer(self, label: str) -> Offer | None:
        """None if there is nothing to be had."""
        if not self.rows.plain:
            self.at = [row for row in self.at if self._holds(row)]
            if not self.at:
                self._remark("Not valid on the day, or withdrawn, so left out")
                return None
        capacity = self._term("capacity", self._stock)
        if capacity == 0:
            self._remark("No stock, so left out")
            return None
        self._check_notes()
        if not (ladder := self._plain_ladder() or self._full_ladder()):
            self._remark("No bid, so left out")
            return None
        breaks, prices, end = ladder
        min_order, multiple = self._order_terms(breaks)
        capacity = capacity and capacity * self.sold_as.counted
        if end is not None and (capacity is None or end < capacity):
            self._remark("No price is given past the last range, so its end is the limit")
            capacity = end
        elif capacity is None and self.rows.has_capacities and not any(self._cells("capacity")):
            self._remark(NO_CAPACITY)
        fixed, pricing = 0, "all_units"
        if not self.rows.plain:
            fixed, pricing = self._fixed_cost(), self._term("pricing", _pricing) or pricing
        if not fixed and 0 in prices:
            row = next(step.row for step in self.steps() if not step.price)
            cell = quoted(self.rows.cell("unit_price", row))
            raise self.error(
                f"the price {cell} of {quoted(self.ladder.seller)} is not above 0", row
            )
        common = str(gcd(PRICE_SCALE, fixed, *prices))
        divisor = 10 ** (zeros := len(common) - len(common.rstrip("0")))
        try:
            return Offer.from_scaled(
                label,
                breaks,
                [price // divisor for price in prices],
                MAX_PRICE_DIGITS - zeros,
                capacity,
                min_order=min_order,
                order_multiple=multiple,
                fixed_cost=fixed // divisor,
                pricing=pricing,
            )
        except InputError as error:
            raise self.error(str(error), self.at[0]) from None

    def lines(self) -> dict[int | None, int]:
        """The line of each break, and under None the first."""
        self.at = [row for row in self.at if self._holds(row)]
        return {None: self.ladder.line} | {s.start: self.rows.line(s.row) for s in self.steps()}

    def steps(self) -> list[LadderStep]:
        """The tiers by rising quantity, each once."""
        found = [step for row in self.at if (step := self._step(row))]
        ends = sorted({0, *(step.end for step in found if step.end is not None)})
        after = {end: before + 1 for before, end in pairwise(ends)}  # "up to 99", "up to 499"
        steps: list[LadderStep] = []
        for step in sorted(
            (s._replace(start=after.get(s.end or 0, 0)) if s.start < 0 else s for s in found),
            key=lambda s: (s.start, s.row),
        ):
            if not steps or steps[-1].start != step.start:
                steps.append(step)
            elif (steps[-1].price, steps[-1].end) != (step.price, step.end):
                what = "prices" if steps[-1].price != step.price else "ranges"
                message = (
                    f"{quoted(self.ladder.seller)} has two {what} at the break {step.start:,}. If "
                    "they are two offers, name them in a column `offer`"
                )
                if "min_qty" not in self.rows.cells:
                    message += f"; or name the breaks with {argument('column', 'min_qty=HEADER')}"
                raise self.error(message, steps[-1].row, step.row)
        return steps

    def _plain_ladder(self) -> tuple[list[int], list[int], None] | None:
        """Most ladders of a large list: rising breaks, and falling prices read in bulk."""
        if not self.rows.plain:
            return None
        prices, breaks = take(self.rows.bulk[0], self.at), take(self.rows.starts, self.at)
        if breaks[0] < 0 or not all(prices):
            return None
        currencies = set(take(self.rows.bulk[1], self.at))
        stated = self.rows.facts.get("header_currency", "")
        if (
            not all(map(lt, breaks, breaks[1:]))
            or any(map(lt, prices, prices[1:]))
            or (stated and any(currencies))
        ):
            return None
        for currency in filter(None, (stated, *currencies)):
            self.heard.currencies.setdefault(currency, (self.ladder, self.at[0]))
        self.heard.highest_other = max(self.heard.highest_other, prices[0])
        self.heard.measures.setdefault("", (self.ladder, self.at[0]))
        return breaks, prices, None

    def _full_ladder(self) -> tuple[list[int], list[int], int | None] | None:
        if not (steps := self.steps()):
            if (
                any(
                    cell in NO_BID or cell.lower() in NOTHING
                    for cell in self._cells("unit_price")
                    if cell
                )
                or len(self.rows.layout.parts) > 1
            ):
                return None
            raise self.error(f"the price of {quoted(self.ladder.seller)} is missing", self.at[0])
        self._check_ranges(steps)
        self._check_not_totals(steps)
        return [step.start for step in steps], [step.price for step in steps], steps[-1].end

    def _holds(self, row: int) -> bool:
        rows = self.rows
        for role in DATES:
            if (cell := rows.cell(role, row)) and not self.read(
                row, "date", cell, partial(rows.calendar.holds, role)
            ):
                return False
        for role in STATES:
            for column, cell in rows.others(role, row):
                try:
                    if not is_in_force(role, cell):
                        return False
                except CellError as error:
                    doubt = error.about("status", cell, self.ladder.seller)
                    raise self.ask(doubt, [(column, IGNORED)], row) from None
        return True

    def _check_notes(self) -> None:
        for row in self.at if self.rows.layout.several["note"] else ():
            for column, note in self.rows.others("note", row):
                if note and may_matter(note):
                    doubt = f"the note {quoted(note)} may change the order"
                    raise self.ask(doubt, [(column, IGNORED)], row)

    def _step(self, row: int) -> LadderStep | None:
        """A start of -1 stands for a tier that only says where it ends."""
        rows, heard = self.rows, self.heard
        cell, typed, upper = (rows.cell(role, row) for role in ("unit_price", "min_qty", "max_qty"))
        if scaled := rows.bulk[0][row]:
            price = Price(scaled, rows.bulk[1][row])
        elif cell in NO_BID or (cell.lower() in NOTHING and (cell or not typed)):
            return None
        else:
            price = self.read(row, "price", cell, self.numbers.price)
        optional = (
            "min_qty" not in rows.cells
            or len(rows.layout.parts) > 1
            or upper
            or "ladder" in rows.layout.columns
        )
        span = (
            TierRange(None if upper else 1, None)
            if optional and not typed
            else self.read(row, "quantity", typed, self.numbers.spans.__getitem__)
        )
        end = (
            self.read(row, "largest quantity", upper, self._upper_end)
            if upper and span.end is None
            else span.end
        )
        basis = self.basis(row, price)
        if row != self.at[0] and self.sold_as != Basis() and basis[1:] != self.sold_as[1:]:
            raise self.error(
                f"{quoted(self.ladder.seller)} sells in two units. Name each offer in "
                "a column `offer`",
                self.at[0],
                row,
            )
        self.sold_as, counted = basis, basis.counted
        start = -1 if span.start is None else span.start * counted
        amount, currency = self.per_unit(row, price, basis, start)
        if price.in_thousands:
            heard.in_thousands.append((price.scaled, self.ladder, row))
        heard.highest_other = max(heard.highest_other, 0 if price.in_thousands else price.scaled)
        if price.rounded or amount.denominator > 1:
            self._remark(ROUNDED)
        if counted > 1:
            self._remark("Prices and quantities are taken to be in packs, and the demand in units")
        if basis.measure and basis.measure in PACKS:
            self._count_in_packs(row, basis.measure)
        if currency:
            heard.currencies.setdefault(currency, (self.ladder, row))
        heard.measures.setdefault(basis.measure, (self.ladder, row))
        # Rounded up, so that three at 10 / 3 reach a threshold of 10.
        return LadderStep(start, end if end is None else end * counted, ceil(amount), row)

    def _count_in_packs(self, row: int, pack: str) -> None:
        """The demand counts packs of no stated size, unless a description may state it."""
        for column, text in self.rows.others("description", row):
            if size := pack_count(text):
                doubt = (
                    f"the price is per {pack} of {size}, by {quoted(text)}. The demand counts "
                    "units if that is the pack's size, and packs if it is passed over"
                )
                raise self.ask(doubt, [(column, "pack_size"), (column, IGNORED)], row)
        self._remark(f"The price is per {pack} of no stated size, so the demand counts those")

    def _check_ranges(self, steps: list[LadderStep]) -> None:
        """Ranges must meet. They may share an end (1-100, 100-500), or all end at one limit."""
        multiple = lcm(self._term("order_multiple", self._multiple) or 1, self.sold_as.pack)
        for step in steps:
            if step.end is not None and step.end < step.start:
                raise self.error("the range ends before it starts", step.row)
        for step, following in pairwise(steps):
            if step.end is None or step.end == steps[-1].end:
                continue
            unpriced = (step.end // multiple + 1) * multiple
            if unpriced < following.start and (pack := self._pack_between(step, following)):
                self.sold_as = self.sold_as._replace(pack=lcm(self.sold_as.pack, pack))
                continue
            if step.end > following.start:
                fault = f"two prices for {following.start:,}: the ranges overlap"
            elif unpriced < following.start:
                fault = f"no price from {unpriced:,} to {following.start - 1:,}"
            else:
                continue
            raise self.error(f"{quoted(self.ladder.seller)} has {fault}", step.row, following.row)

    def _pack_between(self, step: LadderStep, following: LadderStep) -> int:
        """The 10 of the ranges 10-40 and 50-90, if a pack's price confirms it. Otherwise 0."""
        gap = following.start - (step.end or 0)
        pack_price = self.other_price(step.row, "pack_price")
        is_confirmed = step.price and round(pack_price / step.price) == gap
        return gap if is_confirmed and not following.start % gap else 0

    def _check_not_totals(self, steps: list[LadderStep]) -> None:
        """Prices that rise with the root of the quantity, or faster, are most likely totals."""
        heading, pairs = self.rows.layout.price, list(pairwise(steps))
        if (
            not pairs
            or heading.role == "total"
            or not all(
                b.price > 1.2 * a.price > 0
                and (b.price / a.price) ** 2 >= b.start / max(a.start, 1)
                for a, b in pairs
            )
        ):
            return
        if heading.is_stated:
            self._remark("Prices rise as totals would, but are taken as unit prices")
            return
        doubt = f"the prices of {quoted(self.ladder.seller)} rise as totals would"
        answers = self.price_as("total", "unit_price") if heading.role else []
        raise self.ask(doubt, answers, steps[0].row, steps[1].row)

    def _order_terms(self, breaks: list[int]) -> tuple[int, int]:
        if self.rows.plain and self.rows.cells.keys().isdisjoint(("min_order", "order_multiple")):
            return 1, 1
        both = self._term("min_multiple", self._min_and_multiple) or (1, 1)
        min_order = max(self._term("min_order", self._optional) or 1, both[0])
        multiple = lcm(self._term("order_multiple", self._multiple) or 1, both[1])
        for role, value in ("min_order", min_order), ("order_multiple", multiple):
            cells = self._cells(role) if value > 1 else []
            if cells and not cells[0] and any(cells) and len(breaks) > 1 and value >= breaks[1]:
                row = self.at[next(at for at, cell in enumerate(cells) if cell)]
                raise self.error(
                    f"the {role} of {quoted(self.ladder.seller)} is on a later row, and would void "
                    "its first tier. If the rows are two offers, name them in a column `offer`",
                    row,
                )
        counted = self.sold_as.counted
        least = min_order * counted if min_order > 1 else 1
        return least, lcm(multiple * counted, self.sold_as.pack)

    def _fixed_cost(self) -> int:
        if not (cost := self._term("fixed_cost", self.numbers.money)) or not cost.scaled:
            return 0
        header = self.rows.columns(self.at[0])["fixed_cost"].currency
        amount, currency = self.converted(
            self.at[0], Fraction(cost.scaled), cost.currency or header
        )
        if currency:
            self.heard.currencies.setdefault(currency, (self.ladder, self.at[0]))
        return round(amount)

    def _cells(self, role: str) -> list[str]:
        return take(self.rows.cells[role], self.at) if role in self.rows.cells else []

    def _term(self, role: str, parse: Callable[[str], T]) -> T | None:
        """What holds for the whole offer needs to be on one of its rows only."""
        if role not in self.rows.cells:
            return None
        cells, values = self._cells(role), dict[T, tuple[str, int]]()
        for cell in filter(None, dict.fromkeys(cells)):
            row = self.at[cells.index(cell)]
            values.setdefault(self.read(row, role, cell, parse), (cell, row))
        if len(values) > 1:
            (first, first_row), (second, second_row), *_ = values.values()
            what = "capacities" if role == "capacity" else f"values of {role}"
            raise self.error(
                f"{quoted(self.ladder.seller)} has two {what}, {quoted(first)} and "
                f"{quoted(second)}",
                first_row,
                second_row,
            )
        return next(iter(values), None)

    def _stock(self, cell: str) -> int | None:
        units, remark = stock(cell, self.numbers)
        if remark:
            self._remark(remark)
        return units

    def _upper_end(self, cell: str) -> int | None:
        """Systems write 0 for a range without an end."""
        return (
            None
            if cell.lower() in NOTHING or cell in UNLIMITED
            else self.numbers.quantity(cell) or None
        )

    def _optional(self, cell: str) -> int:
        return 1 if cell.lower() in NOTHING else self.numbers.quantity(cell)

    def _multiple(self, cell: str) -> int:
        multiple = self._optional(cell)
        if multiple or not self.rows.columns(self.at[0])["order_multiple"].is_stated:
            return multiple or 1
        raise CellError("must be at least 1, or empty")

    def _min_and_multiple(self, cell: str) -> tuple[int, int]:
        first, *rest = (
            self._optional(part.strip()) or 1 for part in re.split(r"[/\\]", cell, maxsplit=1)
        )
        return first, rest[0] if rest else first

    def _remark(self, remark: str) -> None:
        sellers = self.heard.remarks.setdefault(remark, [])
        if self.ladder.seller not in sellers[-1:]:
            sellers.append(self.ladder.seller)


def _pricing(cell: str) -> str:
    if cell in INCREMENTAL:
        return "incremental"
    if cell in ALL_UNITS or cell.lower() in NOTHING:
        return "all_units"
    raise CellError("is neither all_units nor incremental")
