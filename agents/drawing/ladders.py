"""Draws a group's price ladders, many sellers at a time.

Each array has a row for each seller and a column for each tier. A short ladder repeats its last
tier to fill its row. Quantities are counted in packs of `order_multiple` until the end.
"""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tierbid.agents.drawing.distributions import Floats, correlated
from tierbid.agents.settings import SellerGroup
from tierbid.solver import InputError, Offer
from tierbid.solver.money import MAX_SCALED_COST

Ints = NDArray[np.int64]

MAX_TIERS_A_ROUND = 100_000_000
_BLOCK = 1024  # sellers at a time, so that the arrays stay in the processor's cache

FEWER_TIERS = (
    "Some sellers have fewer tiers than asked for, as their capacity has no room for more breaks. "
    "The column offer_tiers has what was achieved."
)
LESS_DISCOUNT = (
    'assumption_2 = "{}" allows less discount than was asked for. '
    "The column offer_discount has what was achieved."
)


class Terms(NamedTuple):
    """What is drawn for each seller. The order of the fields fixes the use of the stream."""

    capacity: Ints
    best_price: Floats
    tiers: Ints
    discount: Floats
    curve: Floats
    min_order: Ints
    order_multiple: Ints


@dataclass
class Ladders:
    """A group's offers, with a row of `profile` for each."""

    offers: list[Offer]
    profile: Floats
    """Columns: capacity, best price, number of tiers, discount."""
    notices: set[str] = field(default_factory=set)


def draw_offers(group: SellerGroup, rng: np.random.Generator) -> list[Offer]:
    """Draw one offer for each seller of `group`."""
    return draw_ladders(group, rng, seller_names(group)).offers


def seller_names(group: SellerGroup, index: int = 0) -> list[str]:
    """S01, S02, ... in the first group, S2-01, ... in the second, NAME-01, ... in a named one."""
    prefix = f"{group.name}-" if group.name else f"S{index + 1}-" if index else "S"
    width = max(len(str(group.count)), 2)
    return [f"{prefix}{number:0{width}}" for number in range(1, group.count + 1)]


def draw_ladders(group: SellerGroup, rng: np.random.Generator, names: list[str]) -> Ladders:
    terms = _draw_terms(group, rng)
    parts = (slice(at, at + _BLOCK) for at in range(0, group.count, _BLOCK))
    blocks = [
        _build(group, Terms._make(column[part] for column in terms), rng, names[part])
        for part in parts
    ]
    return Ladders(
        [offer for block in blocks for offer in block.offers],
        np.concatenate([block.profile for block in blocks]),
        {notice for block in blocks for notice in block.notices},
    )


def listed_ladders(offers: list[Offer]) -> Ladders:
    """Measure offers that came from a file. What an offer does not have is NaN."""
    profile = np.full((len(offers), 4), np.nan)
    for row, offer in zip(profile, offers, strict=True):
        prices = [float(tier.unit_price) for tier in offer.tiers]
        row[0] = np.nan if offer.capacity is None else offer.capacity
        if prices:
            row[1:] = min(prices), len(prices), 1 - min(prices) / prices[0]
    return Ladders(offers, profile)


def _draw_terms(group: SellerGroup, rng: np.random.Generator) -> Terms:
    if group.file is not None:
        raise InputError(f"these sellers come from {group.file}, and are not drawn")
    levels = dict(zip(Terms._fields, rng.random((group.count, len(Terms._fields))).T, strict=True))
    levels["best_price"] = correlated(levels["best_price"], levels["capacity"], group.correlation)
    terms = Terms(*(group.distribution(key).draw(levels[key], rng) for key in Terms._fields))
    if terms.tiers.sum() > MAX_TIERS_A_ROUND:
        raise InputError(
            f"count × tiers gives {terms.tiers.sum():,} tiers, and the limit is "
            f"{MAX_TIERS_A_ROUND:,}"
        )
    return terms


def _build(group: SellerGroup, terms: Terms, rng: np.random.Generator, names: list[str]) -> Ladders:
    pack = terms.order_multiple
    smallest = -(-terms.min_order // pack)
    capacity = np.maximum(terms.capacity, smallest * pack)
    top = np.maximum(capacity // pack - (not group.last_break_at_capacity), smallest)
    count = np.minimum(terms.tiers, top - smallest + 1)
    tier = np.minimum(np.arange(count.max()), count[:, None] - 1)

    shares = _break_shares(group, tier, rng)
    breaks = _place_breaks(group, shares, tier, smallest, capacity // pack, top)
    wanted = _wanted_prices(terms, tier, group.price_digits)
    prices = _keep_assumption_2(wanted, breaks, group.assumption_2)
    breaks *= pack[:, None]
    breaks[:, 0] = 0

    # The first of each run of equal prices is a tier. Offer would merge them too, more slowly.
    kept = np.ones(prices.shape, dtype=bool)
    kept[:, 1:] = prices[:, 1:] < prices[:, :-1]
    tiers = kept.sum(axis=1)
    offers = _offers(
        names,
        breaks[kept].tolist(),
        prices[kept].tolist(),
        group.price_digits,
        np.column_stack([tiers.cumsum(), capacity, terms.min_order, pack]),
    )
    first, best = prices[:, 0], prices[:, -1]
    profile = np.column_stack([capacity, best / 10**group.price_digits, tiers, 1 - best / first])
    notices = set()
    if (count < terms.tiers).any():
        notices.add(FEWER_TIERS)
    if (first < wanted[:, 0]).any():
        notices.add(LESS_DISCOUNT.format(group.assumption_2))
    return Ladders(offers, profile, notices)


def _break_shares(group: SellerGroup, tier: Ints, rng: np.random.Generator) -> Floats:
    """How far along its seller's range each break lies, from 0 to 1."""
    last = tier[:, -1:]
    end = last if group.last_break_at_capacity else last + 1
    if group.spacing != "random":
        return tier / np.maximum(end, 1)
    # Sums of exponential gaps, over their total, are sorted uniform draws.
    sums = np.zeros((len(tier), tier.shape[1] + 1))
    np.cumsum(-np.log1p(-rng.random(tier.shape)), axis=1, out=sums[:, 1:])
    rows = np.arange(len(tier))[:, None]
    return sums[rows, tier] / sums[rows, np.maximum(end, 1)]


def _place_breaks(
    group: SellerGroup, shares: Floats, tier: Ints, smallest: Ints, largest: Ints, top: Ints
) -> Ints:
    """Turn shares into rising whole numbers, the first at `smallest` and none above `top`."""
    low, high = smallest[:, None], largest[:, None]
    if group.spacing == "geometric":
        wanted = low * (high / low) ** shares
    else:
        wanted = low - 1 + shares * (high - low + 1)
    # Breaks rise by at least 1 exactly when break − tier never falls.
    slack = np.minimum(np.rint(wanted).astype(np.int64) - tier, top[:, None] - tier[:, -1:])
    return np.maximum.accumulate(np.maximum(slack, low), axis=1) + tier


def _wanted_prices(terms: Terms, tier: Ints, digits: int) -> Ints:
    """Scaled prices that fall along the discount curve to the best price."""
    best = np.maximum(np.rint(terms.best_price * 10**digits), 1)[:, None]
    first = best / (1 - terms.discount[:, None])
    if first.max() > MAX_SCALED_COST:
        raise InputError(f"best_price is too high for price_digits = {digits}; lower either")
    last = tier[:, -1:]
    still_to_give = (1 - (tier / np.maximum(last, 1)) ** terms.curve[:, None]) * (last > 0)
    return best.astype(np.int64) + np.rint((first - best) * still_to_give).astype(np.int64)


def _keep_assumption_2(wanted: Ints, breaks: Ints, reading: str) -> Ints:
    """Lower each price, from the best tier back, until no break makes an order cheaper.

    In whole numbers, so that no rounding follows: p_(j−1) ≤ a_j·p_j // the order it is held
    against, which is a_j − 1 (`strict`) or a_(j−1) (`breakpoints`).
    """
    if reading == "off":
        return wanted
    against = np.maximum(breaks[:, 1:] - 1, 1) if reading == "strict" else breaks[:, :-1]
    fits = int(wanted.max()) * int(breaks.max()) < 2**63
    prices: NDArray[Any] = wanted.T.astype(np.int64 if fits else object, order="C")
    steps = zip(prices[:-1], prices[1:], breaks.T[1:], against.T, strict=True)
    for price, next_price, next_break, order in reversed(list(steps)):
        np.minimum(price, next_price * next_break // order, out=price)
    return prices.T.astype(np.int64)


def _offers(
    names: list[str], breaks: list[int], prices: list[int], digits: int, terms: Ints
) -> list[Offer]:
    """Cut the sellers' ladders out of `breaks` and `prices`, which hold them end to end."""
    offers, start = [], 0
    for name, (end, capacity, min_order, pack) in zip(names, terms.tolist(), strict=True):
        offers.append(
            Offer.from_scaled(
                name,
                breaks[start:end],
                prices[start:end],
                digits,
                capacity,
                min_order=min_order,
                order_multiple=pack,
            )
        )
        start = end
    return offers
