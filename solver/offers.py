"""A seller's offer: a capacity, a ladder of prices, and the terms of an order."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import repeat
from operator import lt
from struct import error as struct_error
from typing import Any, NamedTuple, Self

from tierbid.errors import InputError
from tierbid.solver.money import (
    MAX_PRICE_DIGITS,
    MAX_QUANTITY,
    TO_FINEST,
    Money,
    as_given,
    from_scaled,
    on_one_scale,
    to_scaled,
    whole,
)
from tierbid.solver.packing import (
    CAPACITY,
    DIGITS,
    FIXED_COST,
    HEADER,
    INCREMENTAL,
    MIN_ORDER,
    MULTIPLE,
    NO_LIMIT,
    TIER_COUNT,
    PackedRows,
    Row,
    pack,
)

PRICINGS = ("all_units", "incremental")
_DEFAULT_TERMS = {"min_order": 1, "order_multiple": 1, "fixed_cost": 0, "pricing": "all_units"}


class Tier(NamedTuple):
    """One unit price of an offer, with the quantity from which it holds.

    Attributes:
        min_qty: The break, which is the smallest order that reaches this tier.
        unit_price: The price of every unit of such an order. With incremental prices, it is the
            price of the units from `min_qty` on.
    """

    min_qty: int
    unit_price: Decimal


class Piece(NamedTuple):
    """The orders low, low + step, ..., high cost intercept + slope × quantity, in 10**-12."""

    low: int
    high: int
    step: int
    slope: int
    intercept: int
    min_qty: int
    """The break of the tier that these orders are in."""


class ScaledPrices(NamedTuple):
    """An offer's ladder in integers. `prices` and `fixed_cost` are in units of 10**-digits."""

    breaks: Sequence[int]
    prices: Sequence[int]
    digits: int
    fixed_cost: int


class Offer:
    """One seller's price list for one item. It cannot be changed: see `replace`.

    Args:
        seller: The seller's name.
        tiers: (minimum quantity, unit price) pairs, in any order. A price is a string, a number or
            a Decimal. A first break above 1 is a minimum order. A break above the capacity is
            dropped, and equal neighbouring prices become one tier.
        capacity: The largest order, or None for no limit.
        min_order: The smallest order.
        order_multiple: Every order must be a multiple of this.
        fixed_cost: Paid once if anything is ordered. Beside it, a unit price may be 0.
        pricing: With "all_units", every unit pays the price of the highest tier that the order
            reaches. With "incremental", the k-th unit pays that of the highest tier that k
            reaches, or else of the first.

    Raises:
        InputError: A term is not valid. The message names the seller and the term.

    Examples:
        >>> offer = Offer("Alder", [(0, "9.50"), (1000, "9.10")], capacity=5000)
        >>> offer.cost(999), offer.cost(1000)
        (Decimal('9490.5'), Decimal('9100'))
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
        fixed_cost: Money = 0,
        pricing: str = "all_units",
    ) -> None:
        try:
            self._seller, incremental = _checked(seller), _is_incremental(pricing)
            self._numbers = _row_of(
                tiers, capacity, min_order, order_multiple, fixed_cost, incremental
            )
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
        fixed_cost: int = 0,
        pricing: str = "all_units",
    ) -> Self:
        """Build an offer quickly from rising breaks, and money in units of 10**-digits."""
        offer = cls.__new__(cls)
        try:
            if len(breaks) != len(prices) or not all(map(lt, breaks, breaks[1:])):
                raise InputError("breaks must rise, and each must have one price")
            digits = whole(digits, "digits", 0, MAX_PRICE_DIGITS)
            offer._seller, incremental = _checked(seller), _is_incremental(pricing)
            offer._numbers = pack(
                breaks, prices, digits, capacity, min_order, order_multiple, fixed_cost, incremental
            )
        except (InputError, TypeError, struct_error) as error:
            raise InputError(f"offer of {seller!r}: {error}") from None
        return offer

    @classmethod
    def from_arrays(
        cls,
        sellers: Sequence[str],
        breaks: Any,
        prices: Any,
        digits: int,
        capacity: Any,
        *,
        min_order: Any = 1,
        order_multiple: Any = 1,
        fixed_cost: Any = 0,
        incremental: Any = False,
    ) -> list[Self]:
        """`from_scaled` for each row of two integer arrays, which are trusted to be valid.

        A short ladder repeats its last tier. Each term is one number, or one for each seller.
        """
        terms = (capacity, min_order, order_multiple, fixed_cost, incremental)
        rows = PackedRows(breaks, prices, digits, *terms).cut(0, len(breaks))
        return offers_of(sellers, rows, cls)

    @property
    def seller(self) -> str:
        """The seller's name."""
        return self._seller

    @property
    def capacity(self) -> int | None:
        """The largest order, or None if there is no limit."""
        capacity = self._numbers[CAPACITY]
        return None if capacity == NO_LIMIT else capacity

    @property
    def min_order(self) -> int:
        """The stated minimum order or the first break, whichever is larger; at least 1."""
        return self._numbers[MIN_ORDER]

    @property
    def order_multiple(self) -> int:
        """Every order must be a multiple of this."""
        return self._numbers[MULTIPLE]

    @property
    def fixed_cost(self) -> Decimal:
        """What is paid once if anything is ordered."""
        return from_scaled(self._numbers[FIXED_COST], self._numbers[DIGITS])

    @property
    def pricing(self) -> str:
        """Either "all_units" or "incremental"."""
        return PRICINGS[self._numbers[INCREMENTAL]]

    @property
    def tiers(self) -> tuple[Tier, ...]:
        """The ladder, by rising quantity. Empty if every break was above the capacity."""
        count, digits = self._numbers[TIER_COUNT], self._numbers[DIGITS]
        return tuple(
            Tier(self._numbers[at], from_scaled(self._numbers[at + count], digits))
            for at in range(HEADER, HEADER + count)
        )

    def scaled(self) -> ScaledPrices:
        """The ladder and the fixed cost as `from_scaled` takes them. Much quicker than `tiers`."""
        row = self._numbers
        prices_at = HEADER + row[TIER_COUNT]
        prices = row[prices_at : prices_at + row[TIER_COUNT]]
        return ScaledPrices(row[HEADER:prices_at], prices, row[DIGITS], row[FIXED_COST])

    def accepts(self, quantity: int) -> bool:
        """Whether the seller takes an order of exactly `quantity` units, 1 or more."""
        numbers = self._numbers
        return (
            numbers[MIN_ORDER] <= quantity <= numbers[CAPACITY]
            and quantity % numbers[MULTIPLE] == 0
        )

    def tier_at(self, quantity: int) -> Tier:
        """The highest tier that an order of `quantity` reaches."""
        numbers, at = self._numbers, self._place(quantity)
        return Tier(numbers[at], from_scaled(numbers[at + numbers[TIER_COUNT]], numbers[DIGITS]))

    def cost(self, quantity: int) -> Decimal:
        """The payment for an order of `quantity`, which may be 0."""
        return from_scaled(self._payment(quantity), self._numbers[DIGITS])

    def scaled_cost(self, quantity: int) -> int:
        """`cost` in units of 10**-12."""
        return self._payment(quantity) * TO_FINEST[self._numbers[DIGITS]]

    def pieces(self, most: int = MAX_QUANTITY) -> list[Piece]:
        """Every order of at most `most` units that the seller takes, with its cost."""
        numbers, pieces = self._numbers, []
        step, end = numbers[MULTIPLE], HEADER + numbers[TIER_COUNT]
        for at in range(HEADER, end):
            low = max(numbers[at], numbers[MIN_ORDER])
            high = min(most, numbers[at + 1] - 1 if at + 1 < end else numbers[CAPACITY])
            low, high = low + -low % step, high - high % step
            if low <= high:
                pieces.append(Piece(low, high, step, *self._line(at), numbers[at]))
        return pieces

    def replace(self, **changes: Any) -> Self:
        """A copy in which the given arguments of `Offer` are changed."""
        row = self._numbers
        terms: dict[str, Any] = {
            "seller": self._seller,
            "capacity": self.capacity,
            "min_order": row[MIN_ORDER],
            "order_multiple": row[MULTIPLE],
            "fixed_cost": as_given(row[FIXED_COST], row[DIGITS]),
            "pricing": PRICINGS[row[INCREMENTAL]],
        } | changes
        if "tiers" not in changes and row[TIER_COUNT]:
            breaks, prices, digits, _ = self.scaled()
            terms["tiers"] = zip(breaks, map(as_given, prices, repeat(digits)), strict=True)
        elif "tiers" not in changes:  # its prices were all above its capacity
            terms |= {"tiers": [(self.min_order, 1)], "capacity": self.capacity}
        return type(self)(**terms)

    def _payment(self, quantity: int) -> int:
        """`cost` in the offer's own units. Refuses an order that the seller does not take."""
        if not quantity:
            return 0
        row = self._numbers
        if not row[MIN_ORDER] <= quantity <= row[CAPACITY] or quantity % row[MULTIPLE]:
            raise InputError(f"{self._seller!r} does not take an order of {quantity:,}")
        count, quantity = row[TIER_COUNT], int(quantity)
        price_at = bisect_right(row, quantity, HEADER, HEADER + count) - 1 + count
        intercept = row[price_at + count] if price_at + count < len(row) else 0
        return intercept + row[price_at] * quantity

    def _place(self, quantity: int) -> int:
        """Where the row has the highest break that an order of `quantity` reaches."""
        if not self.accepts(quantity):
            raise InputError(f"{self._seller!r} does not take an order of {quantity:,}")
        return bisect_right(self._numbers, quantity, HEADER, HEADER + self._numbers[TIER_COUNT]) - 1

    def _line(self, at: int) -> tuple[int, int]:
        """The slope and the intercept of the tier whose break is at `at`, in units of 10**-12."""
        numbers = self._numbers
        count, scale = numbers[TIER_COUNT], TO_FINEST[numbers[DIGITS]]
        intercept = numbers[at + 2 * count] if at + 2 * count < len(numbers) else 0
        return numbers[at + count] * scale, intercept * scale

    def _key(self) -> list[int]:
        """The offer's numbers on the finest scale, on which equal offers agree."""
        row = self._numbers
        prices_at, scale = HEADER + row[TIER_COUNT], TO_FINEST[row[DIGITS]]
        key = row[:prices_at].tolist()
        key[DIGITS], key[FIXED_COST] = MAX_PRICE_DIGITS, row[FIXED_COST] * scale
        return key + [amount * scale for amount in row[prices_at:]]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Offer):
            return NotImplemented
        if self._numbers[DIGITS] == other._numbers[DIGITS]:
            return self._seller == other._seller and self._numbers == other._numbers
        return self._seller == other._seller and self._key() == other._key()

    def __hash__(self) -> int:
        row = self._numbers
        scale, last_price = TO_FINEST[row[DIGITS]], row[HEADER + 2 * row[TIER_COUNT] - 1]
        money = (row[FIXED_COST] * scale, last_price * scale)
        return hash((self._seller, row[CAPACITY], row[MIN_ORDER], money))

    def __repr__(self) -> str:
        tiers = [(tier.min_qty, f"{tier.unit_price:f}") for tier in self.tiers]
        terms = "".join(
            f", {name}={f'{term:f}' if isinstance(term, Decimal) else term!r}"
            for name, default in _DEFAULT_TERMS.items()
            if (term := getattr(self, name)) != default
        )
        return f"Offer({self.seller!r}, tiers={tiers}, capacity={self.capacity}{terms})"


def repriced(offer: Offer, prices: Sequence[int], digits: int, fixed_cost: int) -> Offer:
    """`offer` with another price for each of its breaks. Money is in units of 10**-digits."""
    row, new = offer._numbers, object.__new__(Offer)
    breaks = row[HEADER : HEADER + row[TIER_COUNT]]
    terms = offer.capacity, row[MIN_ORDER], row[MULTIPLE], fixed_cost, bool(row[INCREMENTAL])
    try:
        new._seller, new._numbers = offer._seller, pack(breaks, prices, digits, *terms)
    except InputError as error:
        raise InputError(f"offer of {offer._seller!r}: {error}") from None
    return new


def by_seller(offers: Sequence[Offer], orders: Sequence[int]) -> dict[str, int]:
    """Each seller's quantity, given an order for each offer. Those with none are left out."""
    quantities = {}
    for at, quantity in enumerate(orders):
        if quantity:
            quantities[offers[at]._seller] = quantity
    return quantities


def count_sellers(offers: Iterable[Offer]) -> int:
    """How many different sellers made the offers. Raises AttributeError for what is no Offer."""
    return len({offer._seller for offer in offers})


def joined_rows(offers: Iterable[Offer]) -> bytes:
    """The offers' rows end to end, as the compiled searches read them: see `packing`."""
    return b"".join([offer._numbers for offer in offers])


def offers_of(sellers: Sequence[str], rows: Sequence[Row], kind: Any = Offer) -> list[Any]:
    """An offer for each of the `sellers` from its row. Both are trusted to be valid."""
    offers = list(map(object.__new__, [kind] * len(sellers)))
    for offer, seller, row in zip(offers, sellers, rows, strict=True):
        offer._seller, offer._numbers = seller, row
    return offers


def _checked(seller: str) -> str:
    if not isinstance(seller, str) or not seller:
        raise InputError("the seller's name must be text, and not empty")
    return seller


def _is_incremental(pricing: str) -> bool:
    if pricing not in PRICINGS:
        raise InputError(f"pricing must be {' or '.join(PRICINGS)}, not {pricing!r}")
    return pricing == "incremental"


def _read_tiers(tiers: Iterable[tuple[int, Money]]) -> tuple[list[int], list[Money], bool]:
    """The breaks as ints, the prices as they were given, and whether the breaks rise."""
    breaks, prices, before, rising = [], [], -1, True
    try:
        for min_qty, price in tiers:
            if type(min_qty) is not int:
                min_qty = whole(min_qty, "a break")
            if min_qty <= before:
                rising = False
            breaks.append(before := min_qty)
            prices.append(price)
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError("tiers must be (minimum quantity, unit price) pairs") from None
    return breaks, prices, rising


def _row_of(
    tiers: Iterable[tuple[int, Money]],
    capacity: int | None,
    min_order: int,
    order_multiple: int,
    fixed_cost: Money,
    incremental: bool,
) -> Row:
    """A ladder is checked as a whole, for speed. Only a faulty one is read number by number."""
    breaks, prices, rising = _read_tiers(tiers)
    try:
        units, digits = on_one_scale([*prices, fixed_cost])
        fixed = units.pop()
        starts, units = (breaks, units) if rising else _in_order(breaks, units)
        return pack(starts, units, digits, capacity, min_order, order_multiple, fixed, incremental)
    except InputError:
        for min_qty, price in zip(breaks, prices, strict=True):
            to_scaled(price, "a unit price", zero=True)
            whole(min_qty, "a break")
        to_scaled(fixed_cost, "fixed_cost", zero=True)
        raise


def _in_order(breaks: Sequence[int], prices: Sequence[int]) -> tuple[list[int], list[int]]:
    """Sort a ladder by its breaks, and drop a tier that is given twice."""
    ladder: dict[int, int] = {}
    for min_qty, price in zip(breaks, prices, strict=True):
        if ladder.setdefault(min_qty, price) != price:
            raise InputError(f"the break at {min_qty:,} has two prices")
    rising = sorted(ladder)
    return rising, [ladder[min_qty] for min_qty in rising]
