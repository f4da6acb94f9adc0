"""The offers as the kernels see them: integer tiers on one scale, cut at the demand."""

from typing import NamedTuple

import numpy as np

from tierbid.solver.errors import InputError
from tierbid.solver.kernels import (
    BYTES,
    INFINITY,
    INTEGER,
    Integers,
    Record,
    Records,
    compiled,
    fields,
    kernel,
    record,
    single,
)
from tierbid.solver.money import MAX_SCALED_COST, from_scaled
from tierbid.solver.offers import Offer, rows_of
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
# A seller's tiers are tiers[first:end], by rising quantity. `capacity` is its largest order.
SELLER = record("offer", "first", "end", "step", "capacity", "best_price")
_SURVEY = record(
    *("offers", "sellers", "tiers", "digits", "lowest_price", "highest_price", "rising", "packed"),
    *("fixed", "incremental", "cover_cost", "cover_offer", "cover_quantity"),
)
_BATCH = 500  # offers read at once: a copy of these stays in the processor's cache


class Book(NamedTuple):
    sellers: Records
    """Those who can take some order within the demand, by rising best price."""
    tiers: Records
    demand: int
    digits: int
    """Prices are in units of 10**-digits."""
    lowest_price: int
    """The lowest price on offer within any capacity, whatever the demand."""
    highest_price: int
    """The highest price in `tiers`."""
    rising: int = -1
    """The index of an offer that breaks Assumption 1, or -1."""
    packed: int = -1
    """The index of an offer with an order multiple, or -1."""
    fixed: int = -1
    """The index of an offer with a fixed cost, or -1."""
    incremental: int = -1
    """The index of an offer with several tiers that are priced incrementally, or -1."""
    cover: tuple[int, ...] = (INFINITY, -1, 0)
    """The cheapest single order of at least the demand: its cost, offer and quantity."""

    def check_cost(self, cost: int) -> None:
        """Refuse a cost that is too large for the kernels' 64-bit integers."""
        if cost > MAX_SCALED_COST:
            raise InputError(
                f"the order is too large to price exactly: with {self.digits} decimal places in "
                f"the prices, quantity × highest price may be at most "
                f"{from_scaled(MAX_SCALED_COST, self.digits):,}. "
                "Round the prices, or use larger units"
            )

    def linear_bound(self) -> int | None:
        """The cost if every unit came at its seller's best price. None if supply is short."""
        bound = _linear_bound(self.sellers, self.demand)
        return None if bound == INFINITY else bound

    def orders(self, quantities: Integers) -> dict[int, int]:
        """Turn a quantity for each of `sellers` into one for the index of each winning offer."""
        winners = quantities.nonzero()[0]
        offers = self.sellers["offer"][winners]
        return dict(zip(offers.tolist(), quantities[winners].tolist(), strict=True))


def open_book(offers: list[Offer], demand: int) -> Book:
    ladders = rows_of(offers)
    sellers = np.empty(len(offers), SELLER)
    tiers = np.empty((sum(map(len, ladders)) - HEADER * len(offers)) // 2, TIER)
    digits = max([ladder[DIGITS] for ladder in ladders], default=0)
    survey = single(
        _SURVEY,
        digits=digits,
        lowest_price=INFINITY,
        cover_cost=INFINITY,
        rising=-1,
        packed=-1,
        fixed=-1,
        incremental=-1,
    )
    for first in range(0, len(offers), _BATCH):
        numbers = np.frombuffer(b"".join(ladders[first : first + _BATCH]), np.int64)
        _read(numbers, demand, sellers, tiers, survey)
    seen = fields(survey)
    count, tier_count, highest = seen.sellers, seen.tiers, seen.highest_price
    cover = seen.cover_cost, seen.cover_offer, seen.cover_quantity
    by_price = sellers["best_price"][:count].argsort(kind="stable")
    sellers, tiers = sellers.take(by_price), tiers[:tier_count]
    book = Book(
        sellers,
        tiers,
        demand,
        digits,
        seen.lowest_price,
        highest,
        seen.rising,
        seen.packed,
        seen.fixed,
        seen.incremental,
        cover,
    )
    book.check_cost(demand * highest)
    return book


@compiled
def _has_intercepts(offer: Integers) -> bool:
    return offer[FIXED_COST] > 0 or offer[INCREMENTAL] > 0


@compiled
def _note_cover(offer: int, quantity: int, price: int, survey: Record) -> None:
    cost = quantity * price if price <= MAX_SCALED_COST // quantity else MAX_SCALED_COST + 1
    if cost < survey.cover_cost:
        survey.cover_cost, survey.cover_offer, survey.cover_quantity = cost, offer, quantity


@compiled
def _read_ladder(
    offer: Integers, demand: int, seller: Record, tiers: Records, survey: Record
) -> None:
    """Append the tiers of `offer` that an order within the demand can reach."""
    count, step = offer[TIER_COUNT], offer[MULTIPLE]
    scale = 1
    for _ in range(survey.digits - offer[DIGITS]):
        scale *= 10
    too_dear = MAX_SCALED_COST // scale + 1
    largest = demand if step == 1 else demand - demand % step
    end, lowest, best, highest, previous = seller.first, INFINITY, INFINITY, 0, INFINITY
    for at in range(HEADER, HEADER + count):
        low = max(offer[at], offer[MIN_ORDER])
        high = offer[at + 1] - 1 if at + 1 < HEADER + count else offer[CAPACITY]
        if step > 1:
            low, high = low + -low % step, high - high % step
        if low > high:
            continue
        price = min(offer[at + count], too_dear) * scale
        if price > previous and survey.rising < 0:
            survey.rising = seller.offer
        previous, lowest = price, min(lowest, price)
        if high >= demand:
            _note_cover(seller.offer, max(low, demand + -demand % step), price, survey)
        if low <= demand:
            tier = tiers[end]
            tier.low, tier.high, tier.price = low, min(high, largest), price
            tier.intercept = offer[at + 2 * count] * scale if _has_intercepts(offer) else 0
            spread = min(tier.intercept // low, tier.intercept // tier.high)
            end, best, highest = end + 1, min(best, price + spread), max(highest, price)
    seller.end, seller.step, seller.best_price = end, step, best
    survey.lowest_price = min(survey.lowest_price, lowest)
    survey.highest_price = max(survey.highest_price, highest)
    if step > 1 and lowest < INFINITY and survey.packed < 0:
        survey.packed = seller.offer
    if offer[FIXED_COST] and lowest < INFINITY and survey.fixed < 0:
        survey.fixed = seller.offer
    if offer[INCREMENTAL] and count > 1 and lowest < INFINITY and survey.incremental < 0:
        survey.incremental = seller.offer


@kernel(BYTES, INTEGER, SELLER, TIER, _SURVEY)
def _read(numbers: Integers, demand: int, sellers: Records, tiers: Records, out: Records) -> None:
    """Append a batch of offers to `sellers` and `tiers`."""
    survey, at = out[0], 0
    while at < len(numbers):
        seller = sellers[survey.sellers]
        seller.offer, seller.first = survey.offers, survey.tiers
        _read_ladder(numbers[at:], demand, seller, tiers, survey)
        at += HEADER + (2 + _has_intercepts(numbers[at:])) * numbers[at + TIER_COUNT]
        survey.offers += 1
        if seller.end > seller.first:
            seller.capacity = tiers[seller.end - 1].high
            survey.sellers, survey.tiers = survey.sellers + 1, seller.end


@kernel(SELLER, INTEGER)
def _linear_bound(sellers: Records, demand: int) -> int:
    cost = 0
    for index in range(len(sellers)):
        taken = min(demand, sellers[index].capacity)
        cost += taken * sellers[index].best_price
        demand -= taken
    return cost if demand == 0 else INFINITY
