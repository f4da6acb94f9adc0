"""Turns the cells that a file holds for one seller into an offer."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from math import gcd
from typing import NamedTuple, TypeVar

from tierbid.solver.errors import InputError
from tierbid.solver.money import MAX_PRICE_DIGITS
from tierbid.solver.offers import Offer
from tierbid.solver.pricelists.cells import quoted
from tierbid.solver.pricelists.currencies import currency_of, narrow
from tierbid.solver.pricelists.numbers import PRICE_SCALE, CellError, Numbers
from tierbid.solver.pricelists.table import Table

T = TypeVar("T")

TERMS = ("capacity", "min_order", "order_multiple")
NOTHING = frozenset(("", "-", "--", "–", "—", "n/a", "na", "none"))

_UNLIMITED = ("unlimited", "no limit", "inf", "infinite", "infinity", "∞", "unbegrenzt")
_SOLD_OUT = ("sold out", "out of stock", "no stock")


class TierCells(NamedTuple):
    line: int
    min_qty: str
    price: str
    max_qty: str
    currency: str
    """From the row's currency cell, or else from the name of the price column."""


@dataclass(slots=True)
class LadderCells:
    """What the rows of one seller say, as typed."""

    seller: str
    line: int
    tiers: list[TierCells] = field(default_factory=list)
    terms: dict[tuple[str, str], int] = field(default_factory=dict)
    """The first line of each different (term, cell)."""


class Step(NamedTuple):
    start: int
    end: int | None
    price: int
    line: int


@dataclass
class LadderReader:
    """Reads the ladders of one item, and keeps what its user should be told about them."""

    table: Table
    numbers: Numbers
    currencies: dict[str, int] = field(default_factory=dict)
    """The first line of each currency."""
    remarks: dict[str, list[str]] = field(default_factory=dict)
    """The sellers to whom each remark applies."""
    _in_thousands: list[tuple[int, TierCells]] = field(default_factory=list)
    _highest_other: int = 0

    def outliers(self) -> list[TierCells]:
        """Prices read as thousands that dwarf all others, as 1,250 does beside 1.30."""
        limit = 100 * self._highest_other
        return [cells for price, cells in self._in_thousands if 0 < limit < price]

    def offer(self, ladder: LadderCells) -> Offer | None:
        """Return the seller's offer, or None if it has no stock."""
        capacity = self._term(ladder, "capacity", self._capacity)
        if capacity == 0:
            self._remark(ladder, "No stock, so left out")
            return None
        if not ladder.tiers:
            raise self.table.error(f"the price of {quoted(ladder.seller)} is missing", ladder.line)
        min_order = self._term(ladder, "min_order", self._optional) or 1
        multiple = self._term(ladder, "order_multiple", self._multiple) or 1
        steps = self.steps(ladder)
        self._check_ranges(ladder, steps, multiple)
        end = steps[-1].end
        if end is not None and (capacity is None or end < capacity):
            self._remark(ladder, "No price is given past the last range, so its end is the limit")
            capacity = end
        elif capacity is None and not any(term == "capacity" for term, _ in ladder.terms):
            self._remark(ladder, "No capacity is given, so it is taken as no limit")
        if len(steps) > 1 and all(2 * a.price <= b.price for a, b in pairwise(steps)):
            self._remark(ladder, "Prices rise as totals would, but are taken as unit prices")
        prices, digits = _fewest_digits([step.price for step in steps])
        breaks = [step.start for step in steps]
        try:
            return Offer.from_scaled(
                *(ladder.seller, breaks, prices, digits, capacity),
                min_order=min_order,
                order_multiple=multiple,
            )
        except InputError as error:
            raise self.table.error(str(error), ladder.line) from None

    def steps(self, ladder: LadderCells) -> list[Step]:
        """Return the tiers by rising quantity, each once."""
        steps: list[Step] = []
        for step in sorted(self._unsorted_steps(ladder), key=lambda step: (step.start, step.line)):
            if not steps or steps[-1].start != step.start:
                steps.append(step)
            elif (steps[-1].price, steps[-1].end) != (step.price, step.end):
                what = "prices" if steps[-1].price != step.price else "ranges"
                raise self.table.error(
                    f"{quoted(ladder.seller)} has two {what} at the break {step.start:,}",
                    *(steps[-1].line, step.line),
                )
        return steps

    def _unsorted_steps(self, ladder: LadderCells) -> Iterator[Step]:
        open_below = []
        ends = [0]
        for cells in ladder.tiers:
            line = cells.line
            price = self._price(ladder, cells)
            start, end = self._read(ladder, line, "quantity", cells.min_qty, self.numbers.span)
            if cells.max_qty and end is None:
                end = self._read(ladder, line, "largest quantity", cells.max_qty, self._upper_end)
            if end is not None:
                ends.append(end)
            if start is None:
                open_below.append(Step(0, end, price, line))
            else:
                yield Step(start, end, price, line)
        after = {end: before + 1 for before, end in pairwise(sorted(set(ends)))}
        for step in open_below:  # "up to 499" starts where "up to 99" ends
            yield step._replace(start=after[step.end or 0])

    def _price(self, ladder: LadderCells, cells: TierCells) -> int:
        scaled, currency, rounded, in_thousands = self._read(
            ladder, cells.line, "price", cells.price, self.numbers.price
        )
        if in_thousands:
            self._in_thousands.append((scaled, cells))
        elif scaled > self._highest_other:
            self._highest_other = scaled
        if rounded:
            self._remark(ladder, f"Prices are rounded to {MAX_PRICE_DIGITS} decimal places")
        if cells.currency:
            stated = currency_of(cells.currency) or cells.currency.upper()
            currency = narrow(stated, currency or stated)
            if not currency:
                raise self.table.error(
                    f"two currencies: the price {quoted(cells.price)} is said to be in "
                    f"{quoted(cells.currency)}",
                    cells.line,
                )
        if currency:
            self.currencies.setdefault(currency, cells.line)
        return scaled

    def _check_ranges(self, ladder: LadderCells, steps: list[Step], multiple: int) -> None:
        """Ranges must meet. They may share an end (1-100, 100-500), or all end at one limit."""
        for step in steps:
            if step.end is not None and step.end < step.start:
                raise self.table.error("the range ends before it starts", step.line)
        for step, following in pairwise(steps):
            if step.end is None or step.end == steps[-1].end:
                continue
            unpriced = (step.end // multiple + 1) * multiple
            if step.end > following.start:
                fault = f"two prices for {following.start:,}: the ranges overlap"
            elif unpriced < following.start:
                fault = f"no price from {unpriced:,} to {following.start - 1:,}"
            else:
                continue
            message = f"{quoted(ladder.seller)} has {fault}"
            raise self.table.error(message, step.line, following.line)

    def _term(
        self, ladder: LadderCells, term: str, read: Callable[[str], int | None]
    ) -> int | None:
        values: dict[int | None, tuple[str, int]] = {}
        for (name, cell), line in ladder.terms.items():
            if name == term:
                values.setdefault(self._read(ladder, line, term, cell, read), (cell, line))
        if len(values) > 1:
            (first, first_line), (second, second_line), *_ = values.values()
            what = "capacities" if term == "capacity" else f"values of {term}"
            raise self.table.error(
                f"{quoted(ladder.seller)} has two {what}, {quoted(first)} and {quoted(second)}",
                *(first_line, second_line),
            )
        return next(iter(values), None)

    def _capacity(self, cell: str) -> int | None:
        word = cell.lower()
        if word in _UNLIMITED:
            return None
        return 0 if word in _SOLD_OUT else self.numbers.quantity(cell)

    def _upper_end(self, cell: str) -> int | None:
        return None if cell.lower() in (*NOTHING, *_UNLIMITED, "+") else self.numbers.quantity(cell)

    def _optional(self, cell: str) -> int:
        return 1 if cell.lower() in NOTHING else self.numbers.quantity(cell)

    def _multiple(self, cell: str) -> int:
        if multiple := self._optional(cell):
            return multiple
        raise CellError("must be at least 1, or empty")

    def _read(
        self, ladder: LadderCells, line: int, what: str, cell: str, read: Callable[[str], T]
    ) -> T:
        try:
            return read(cell)
        except CellError as error:
            raise self.table.error(error.about(what, cell, ladder.seller), line) from None

    def _remark(self, ladder: LadderCells, remark: str) -> None:
        sellers = self.remarks.setdefault(remark, [])
        if ladder.seller not in sellers[-1:]:
            sellers.append(ladder.seller)


def _fewest_digits(prices: list[int]) -> tuple[list[int], int]:
    """Rescale prices from PRICE_SCALE to the fewest decimal places that hold them all."""
    common = str(gcd(PRICE_SCALE, *prices))
    zeros = len(common) - len(common.rstrip("0"))
    divisor = 10**zeros
    return [price // divisor for price in prices], MAX_PRICE_DIGITS - zeros
