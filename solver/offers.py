"""A seller's offer: a capacity, a ladder of all-units prices, and the terms of an order."""

from array import array
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from decimal import Decimal
from operator import eq, lt
from typing import NamedTuple, Self

from tierbid.solver.errors import InputError
from tierbid.solver.money import (
    MAX_PRICE_DIGITS,
    MAX_QUANTITY,
    MAX_SCALED_COST,
    Money,
    from_scaled,
    to_scaled,
    whole,
)

# An offer is stored as 64-bit integers: these fields, then its breaks, then its scaled prices.
TIER_COUNT, DIGITS, CAPACITY, MIN_ORDER, MULTIPLE, HEADER = range(6)
NO_LIMIT = 2**62


class Tier(NamedTuple):
    """An order of at least `min_qty` pays `unit_price` on every unit."""

    min_qty: int
    unit_price: Decimal


class Offer:
    """One seller's price list. Immutable.

    `tiers` are (minimum quantity, unit price) pairs in any order. A break above the capacity is
    dropped, and equal neighbouring prices become one tier. A first break above 1 is a minimum
    order. A capacity of None means no limit. An order must be a multiple of `order_multiple`.
    """

    __slots__ = ("_numbers", "_seller")

    def __init__(
        self,
        seller: str,
        tiers: Iterable[tuple[int, Money]],
        capacity: int | None = None,
        *,
        min_order: int = 1,
        order_multiple: int = 1,
    ) -> None:
        try:
            ladder = _read_ladder(tiers)
            digits = max((places for _, places in ladder.values()), default=0)
            breaks = sorted(ladder)
            prices = [ladder[at][0] * 10 ** (digits - ladder[at][1]) for at in breaks]
            self._store(seller, breaks, prices, digits, capacity, min_order, order_multiple)
        except InputError as error:
            raise InputError(f"offer of {seller!r}: {error}") from None

    @classmethod
    def from_scaled(
        cls,
        seller: str,
        breaks: Sequence[int],
        prices: Sequence[int],
        digits: int,
        capacity: int | None = None,
        *,
        min_order: int = 1,
        order_multiple: int = 1,
    ) -> Self:
        """Build an offer quickly from rising breaks and prices in units of 10**-digits."""
        offer = cls.__new__(cls)
        try:
            if len(breaks) != len(prices) or not all(map(lt, breaks, breaks[1:])):
                raise InputError("breaks must rise, and each must have one price")
            digits = whole(digits, "digits", 0, MAX_PRICE_DIGITS)
            offer._store(seller, breaks, prices, digits, capacity, min_order, order_multiple)
        except (InputError, TypeError) as error:
            raise InputError(f"offer of {seller!r}: {error}") from None
        return offer

    def _store(
        self,
        seller: str,
        breaks: Sequence[int],
        prices: Sequence[int],
        digits: int,
        capacity: int | None,
        min_order: int,
        order_multiple: int,
    ) -> None:
        if not isinstance(seller, str) or not seller:
            raise InputError("the seller's name must be text, and not empty")
        if not len(breaks):
            raise InputError("at least one tier is needed")
        if breaks[0] < 0 or breaks[-1] > MAX_QUANTITY:
            raise InputError(f"breaks must be between 0 and {MAX_QUANTITY:,}")
        if min(prices) <= 0 or max(prices) > MAX_SCALED_COST:
            raise InputError(
                f"with {digits} decimal places, prices must be above 0 and at most "
                f"{MAX_SCALED_COST // 10**digits:,}"
            )
        limit = NO_LIMIT if capacity is None else whole(capacity, "capacity")
        smallest = max(whole(min_order, "min_order"), breaks[0], 1)
        multiple = whole(order_multiple, "order_multiple", 1)
        if breaks[-1] > limit or any(map(eq, prices, prices[1:])):
            kept = [
                index
                for index in range(bisect_right(breaks, limit))
                if index == 0 or prices[index] != prices[index - 1]
            ]
            breaks, prices = [breaks[i] for i in kept], [prices[i] for i in kept]
        self._seller = seller
        self._numbers = array(
            "q", [len(breaks), digits, limit, smallest, multiple, *breaks, *prices]
        )

    @property
    def seller(self) -> str:
        return self._seller

    @property
    def capacity(self) -> int | None:
        capacity = self._numbers[CAPACITY]
        return None if capacity == NO_LIMIT else capacity

    @property
    def min_order(self) -> int:
        """The stated minimum order or the first break, whichever is larger; at least 1."""
        return self._numbers[MIN_ORDER]

    @property
    def order_multiple(self) -> int:
        return self._numbers[MULTIPLE]

    @property
    def tiers(self) -> tuple[Tier, ...]:
        """The ladder, by rising quantity. Empty if every break was above the capacity."""
        count, digits = self._numbers[TIER_COUNT], self._numbers[DIGITS]
        return tuple(
            Tier(self._numbers[at], from_scaled(self._numbers[at + count], digits))
            for at in range(HEADER, HEADER + count)
        )

    def accepts(self, quantity: int) -> bool:
        """Whether the seller takes an order of exactly `quantity` units, 1 or more."""
        numbers = self._numbers
        return (
            numbers[MIN_ORDER] <= quantity <= numbers[CAPACITY]
            and quantity % numbers[MULTIPLE] == 0
        )

    def tier_at(self, quantity: int) -> Tier:
        """The tier that prices an order of `quantity`."""
        min_qty, units, digits = self._quote(quantity)
        return Tier(min_qty, from_scaled(units, digits))

    def cost(self, quantity: int) -> Decimal:
        """The payment for an order of `quantity`, which may be 0."""
        if quantity == 0:
            return Decimal(0)
        _, units, digits = self._quote(quantity)
        return from_scaled(int(quantity) * units, digits)

    def _quote(self, quantity: int) -> tuple[int, int, int]:
        """Return the break, the scaled price and its digits for an order of `quantity`."""
        if not self.accepts(quantity):
            raise InputError(f"{self._seller!r} does not take an order of {quantity:,}")
        numbers = self._numbers
        count = numbers[TIER_COUNT]
        at = bisect_right(numbers, quantity, HEADER, HEADER + count) - 1
        return numbers[at], numbers[at + count], numbers[DIGITS]

    def _key(self) -> tuple[object, ...]:
        return self.seller, self.tiers, self.capacity, self.min_order, self.order_multiple

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Offer) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        tiers = [(tier.min_qty, f"{tier.unit_price:f}") for tier in self.tiers]
        terms = "".join(
            f", {term}={getattr(self, term)}"
            for term in ("min_order", "order_multiple")
            if getattr(self, term) > 1
        )
        return f"Offer({self.seller!r}, tiers={tiers}, capacity={self.capacity}{terms})"


def _read_ladder(tiers: Iterable[tuple[int, Money]]) -> dict[int, tuple[int, int]]:
    """Map each break to its price as (units, digits)."""
    try:
        pairs = [(min_qty, price) for min_qty, price in tiers]
    except (TypeError, ValueError):
        raise InputError("tiers must be (minimum quantity, unit price) pairs") from None
    ladder: dict[int, tuple[int, int]] = {}
    for min_qty, price in pairs:
        scaled = to_scaled(price, "a unit price")
        if ladder.setdefault(whole(min_qty, "a break"), scaled) != scaled:
            raise InputError(f"the break at {min_qty:,} has two prices")
    return ladder
