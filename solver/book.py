"""The offers as the kernels see them: integer tiers on one scale, cut at the demand."""

from typing import Any, NamedTuple

import numpy as np

from tierbid.errors import TooLargeError
from tierbid.solver.kernels import (
    BYTES,
    INFINITY,
    INTEGER,
    INTEGERS,
    Integers,
    Record,
    Records,
    compiled,
    kernel,
    record,
    reused,
)
from tierbid.solver.kernels.sorting import RANK, sort_ranks
from tierbid.solver.money import MAX_SCALED_COST, from_scaled
from tierbid.solver.offers import Offer, joined_rows
from tierbid.solver.packing import (
    CAPACITY,
    DIGITS,
    FIXED_COST,
    HEADER,
    INCREMENTAL,
    MIN_ORDER,
    MULTIPLE,
    TIER_COUNT,
)

# The orders low, low + step, ..., high cost intercept + price × quantity. These are the paper's
# intervals [l, h], except that low is at least 1: a seller who sells nothing has no tier.
TIER = record("low", "high", "price", "intercept")
# A seller's tiers are tiers[first:end], by rising quantity. `capacity` is its largest order, and
# `best_price` its least cost per unit, rounded down.
SELLER = record("offer", "first", "end", "step", "capacity", "best_price")
_SURVEY = record(
    *("offers", "sellers", "tiers", "digits", "lowest_price", "highest_price", "intercepts"),
    *("rising", "packed", "fixed", "incremental", "cover_cost", "cover_offer", "cover_quantity"),
    *("bound", "marginal_price"),
)


class Book(NamedTuple):
    """The offers for one demand. Money is in units of 10**-digits."""

    sellers: Records
    """Those who can take some order within the demand, by rising best price."""
    tiers: Records
    rows: Integers
    """The offers as they were given, end to end: see `packing`."""
    offers: int
    """How many were read."""
    demand: int
    digits: int
    lowest_price: int
    """The lowest price on offer within any capacity, whatever the demand."""
    dearest: int
    """No allocation of exactly the demand costs more."""
    rising: int
    """The index of an offer that breaks Assumption 1, or -1."""
    packed: int
    """The index of an offer with an order multiple, or -1."""
    fixed: int
    """The index of an offer with a fixed cost, or -1."""
    incremental: int
    """The index of an offer with several tiers that are priced incrementally, or -1."""
    cover: tuple[int, int, int]
    """The cheapest single order of at least the demand: its cost, offer and quantity."""
    is_plain: bool
    """Whether every order's cost per unit is the price of its tier."""
    bound: int | None
    """The cost if every unit came at its seller's best price. None if supply is short."""
    marginal_price: int
    """The highest of the best prices that `bound` pays."""

    def check_cost(self, cost: int) -> None:
        """Refuse a cost that is too large for the kernels' 64-bit integers."""
        if cost > MAX_SCALED_COST:
            raise TooLargeError(
                f"the order is too large to price exactly: with {self.digits} decimal places in "
                f"the prices, quantity × highest price{'' if self.is_plain else ' + fixed costs'} "
                f"may be at most {from_scaled(MAX_SCALED_COST, self.digits):,}. "
                "Round the prices, or use larger units"
            )

    def orders(self, quantities: Integers) -> Integers:
        """Turn a quantity for each of `sellers` into one for each offer."""
        by_offer = np.zeros(self.offers, INTEGERS)
        by_offer[self.sellers["offer"]] = quantities
        return by_offer


def open_book(offers: list[Offer], demand: int, digits: int = 0) -> Book:
    """Read `offers`, with at least `digits` decimal places. Refuses an order that is too large."""
    numbers, count = np.frombuffer(joined_rows(offers), INTEGERS), len(offers)
    sellers, tiers = np.empty(count, SELLER), np.empty(len(numbers) // 2, TIER)
    unsorted, ranks, survey = _room(count)
    able, reached, facts = _read(numbers, demand, digits, sellers, tiers, unsorted, ranks, survey)
    book = Book._make((sellers[:able], tiers[:reached], numbers, *facts))
    book.check_cost(book.dearest)
    return book


@reused
def _room(offers: int) -> tuple[Records, Records, Records]:
    return np.empty(offers, SELLER), np.empty(2 * offers, RANK), np.empty(1, _SURVEY)


@compiled
def _has_intercepts(offer: Integers) -> bool:
    return offer[FIXED_COST] > 0 or offer[INCREMENTAL] > 0


@compiled
def _length(offer: Integers) -> int:
    return HEADER + (2 + _has_intercepts(offer)) * offer[TIER_COUNT]


@compiled
def _capped_cost(quantity: int, price: int, intercept: int) -> int:
    """A cost that is too large counts as just above the largest, so that it cannot overflow."""
    if float(price) * quantity < 2.0 * MAX_SCALED_COST:
        return min(intercept + quantity * price, MAX_SCALED_COST + 1)
    return MAX_SCALED_COST + 1


@compiled
def _note_cover(offer: int, quantity: int, price: int, intercept: int, survey: Record) -> None:
    cost = _capped_cost(quantity, price, intercept)
    if cost < survey.cover_cost:
        survey.cover_cost, survey.cover_offer, survey.cover_quantity = cost, offer, quantity


@compiled
def _read_ladder(
    offer: Integers, demand: int, seller: Record, tiers: Records, survey: Record
) -> None:
    """Append the tiers of `offer` that an order within the demand can reach."""
    count, step, smallest = offer[TIER_COUNT], offer[MULTIPLE], offer[MIN_ORDER]
    breaks, prices, intercepts = (
        offer[HEADER:],
        offer[HEADER + count :],
        offer[HEADER + 2 * count :],
    )
    scale, too_dear, has_intercepts = 1, MAX_SCALED_COST + 1, _has_intercepts(offer)
    for _ in range(survey.digits - offer[DIGITS]):
        scale, too_dear = scale * 10, too_dear // 10 + 1
    largest = demand if step == 1 else demand - demand % step
    end, lowest, best, highest, previous = seller.first, INFINITY, INFINITY, 0, INFINITY
    rises, most_added, capacity, incremental = False, 0, offer[CAPACITY], offer[INCREMENTAL]
    for at in range(count):
        low = max(breaks[at], smallest)
        high = breaks[at + 1] - 1 if at + 1 < count else capacity
        if incremental and at > 0 and breaks[at] > 1:  # a tier counts if no order ends in it
            rises |= prices[at] > prices[at - 1]
        if step > 1:
            low, high = low + -low % step, high - high % step
        if low > high:
            continue
        price = min(prices[at], too_dear) * scale
        intercept = max(-too_dear, min(intercepts[at], too_dear)) * scale if has_intercepts else 0
        rises, previous, lowest = rises | (price > previous), price, min(lowest, price)
        if high >= demand:
            covering = max(low, largest if largest == demand else largest + step)
            _note_cover(seller.offer, covering, price, intercept, survey)
        if low <= demand:
            tier, high = tiers[end], min(high, largest)
            tier.low, tier.high, tier.price, tier.intercept = low, high, price, intercept
            end, highest, most_added = end + 1, max(highest, price), max(most_added, intercept)
            if intercept:
                price += intercept // (high if intercept > 0 else low)
            best = min(best, price)
    seller.end, seller.step, seller.best_price = end, step, best
    survey.lowest_price = min(survey.lowest_price, lowest)
    survey.highest_price = max(survey.highest_price, highest)
    survey.intercepts = min(survey.intercepts + most_added, MAX_SCALED_COST + 1)
    if lowest < INFINITY:
        _note_terms(offer, seller.offer, rises, survey)


@compiled
def _note_terms(offer: Integers, index: int, rises: bool, survey: Record) -> None:
    if rises and survey.rising < 0:
        survey.rising = index
    if offer[MULTIPLE] > 1 and survey.packed < 0:
        survey.packed = index
    if offer[FIXED_COST] and survey.fixed < 0:
        survey.fixed = index
    if offer[INCREMENTAL] and offer[TIER_COUNT] > 1 and survey.incremental < 0:
        survey.incremental = index


@compiled
def _start(survey: Record, digits: int) -> None:
    survey.offers = survey.sellers = survey.tiers = survey.highest_price = survey.intercepts = 0
    survey.rising = survey.packed = survey.fixed = survey.incremental = survey.cover_offer = -1
    survey.lowest_price = survey.cover_cost = survey.bound = survey.marginal_price = INFINITY
    survey.digits, survey.cover_quantity = digits, 0


@compiled
def _fill_at_best_prices(by_price: Records, demand: int, survey: Record) -> None:
    cost = 0
    for index in range(survey.sellers):
        seller = by_price[index]
        cost += min(demand, seller.capacity) * seller.best_price
        demand -= seller.capacity
        if demand <= 0:
            survey.bound, survey.marginal_price = cost, seller.best_price
            return


@compiled
def _facts(survey: Record, demand: int) -> tuple[Any, ...]:
    """The fields of a `Book` that follow its arrays."""
    return (
        survey.offers,
        demand,
        survey.digits,
        survey.lowest_price,
        _capped_cost(demand, survey.highest_price, survey.intercepts),
        survey.rising,
        survey.packed,
        survey.fixed,
        survey.incremental,
        (survey.cover_cost, survey.cover_offer, survey.cover_quantity),
        survey.fixed < 0 and survey.incremental < 0,
        None if survey.bound == INFINITY else survey.bound,
        survey.marginal_price,
    )


@kernel(BYTES, INTEGER, INTEGER, SELLER, TIER, SELLER, RANK, _SURVEY)
def _read(
    numbers: Integers,
    demand: int,
    digits: int,
    sellers: Records,
    tiers: Records,
    unsorted: Records,
    ranks: Records,
    out: Records,
) -> tuple[int, int, tuple[Any, ...]]:
    """Fill a book's `sellers` and `tiers`. Returns how many each holds, and its other fields."""
    survey, at = out[0], 0
    while at < len(numbers):
        digits = max(digits, numbers[at + DIGITS])
        at += _length(numbers[at:])
    _start(survey, digits)
    at = 0
    while at < len(numbers):
        seller = unsorted[survey.sellers]
        seller.offer, seller.first = survey.offers, survey.tiers
        _read_ladder(numbers[at:], demand, seller, tiers, survey)
        at += _length(numbers[at:])
        survey.offers += 1
        if seller.end > seller.first:
            seller.capacity, rank = tiers[seller.end - 1].high, ranks[survey.sellers]
            rank.key, rank.tie, rank.index = seller.best_price, 0, survey.sellers
            survey.sellers, survey.tiers = survey.sellers + 1, seller.end
    by_price = ranks[sort_ranks(ranks, survey.sellers) :]
    for place in range(survey.sellers):
        sellers[place] = unsorted[by_price[place].index]
    _fill_at_best_prices(sellers, demand, survey)
    return survey.sellers, survey.tiers, _facts(survey, demand)
