"""Turns what was drawn for each seller into the breaks and prices of its ladder.

Each array has a row for each seller and a column for each tier. A short ladder repeats its last
tier to fill its row. Quantities are counted in packs of `order_multiple`, and prices in steps.
The arrays are changed in place where they can be, since new ones take longer than the arithmetic.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tierbid.agents.distributions.families import Floats
from tierbid.agents.distributions.parsing import Streams

Ints = NDArray[np.int64]


class BreakRange(NamedTuple):
    """The quantities among which each seller's breaks lie."""

    smallest: Ints
    """The first break."""
    largest: Ints
    ends_at_largest: bool
    """Whether the last break is `largest` itself, or below it."""


def spaced_breaks(
    span: BreakRange, tiers: Ints, spacing: str, streams: Streams
) -> tuple[Ints, Ints]:
    """Return each column's tier and its break, for as many of `tiers` as there is room for."""
    top = np.maximum(span.largest - (not span.ends_at_largest), span.smallest)[:, None]
    low, high = span.smallest[:, None], span.largest[:, None]
    tier = _columns(np.minimum(tiers, top[:, 0] - span.smallest + 1))
    last = tier[:, -1:]
    end = np.maximum(last, 1) if span.ends_at_largest else last + 1
    shares = _random_shares(tier, end, streams) if spacing == "random" else tier / end
    if spacing == "geometric":
        wanted = low * (high / low) ** shares
    else:
        wanted = shares * (high - low + 1)
        wanted += low - 1
    # Breaks rise by at least 1 exactly when break − tier never falls.
    slack = np.rint(wanted, out=wanted).astype(np.int64)
    slack -= tier
    np.minimum(slack, top - last, out=slack)
    np.maximum(slack, low, out=slack)
    np.maximum.accumulate(slack, axis=1, out=slack)
    return tier, np.add(slack, tier, out=slack)


def chosen_breaks(span: BreakRange, tiers: Ints, menu: Ints, streams: Streams) -> tuple[Ints, Ints]:
    """The same, with breaks that each seller picks at random from its rising row of `menu`."""
    low = span.smallest[:, None]
    fits = (low < menu) & (menu <= span.largest[:, None])
    fits[:, 1:] &= menu[:, 1:] > menu[:, :-1]
    size = len(menu) // len(streams), menu.shape[1]
    luck = np.where(fits, np.concatenate([rng.random(size) for rng in streams]), 2)
    chosen = fits & (luck.argsort(axis=1).argsort(axis=1) < tiers[:, None] - 1)
    tier = _columns(chosen.sum(axis=1) + 1)
    breaks = np.hstack([low, np.sort(np.where(chosen, menu, menu.max() + 1), axis=1)])
    return tier, np.take_along_axis(breaks, tier, axis=1)


def falling_prices(first: Floats, best: Floats, curve: Floats, tier: Ints) -> Ints:
    """Prices that fall along the discount curve to `best`, which is a whole number."""
    last = tier[:, -1:]
    given = tier / np.maximum(last, 1)
    if (curve != 1).any():
        given **= curve[:, None]
    above_best = np.subtract(1, given, out=given)
    above_best *= (first - best)[:, None] * (last > 0)
    prices = np.rint(above_best, out=above_best).astype(np.int64)
    prices += best.astype(np.int64)[:, None]
    return prices


def keep_assumption_2(wanted: Ints, breaks: Ints, reading: str) -> Ints:
    """Lower each price, from the best tier back, until no break makes an order cheaper.

    In whole numbers, so that no rounding follows: p_(j−1) ≤ a_j·p_j // the order it is held
    against, which is a_j − 1 (`strict`) or a_(j−1) (`breakpoints`).
    """
    if reading == "off":
        return wanted
    fits = int(wanted[:, 0].max()) * int(breaks[:, -1].max()) < 2**63
    prices: NDArray[Any] = wanted.T.astype(np.int64 if fits else object, order="C")
    at = np.ascontiguousarray(breaks.T)
    against = np.maximum(at[1:] - 1, 1) if reading == "strict" else at[:-1]
    steps = zip(prices[:-1], prices[1:], at[1:], against, strict=True)
    for price, next_price, next_break, order in reversed(list(steps)):
        np.minimum(price, next_price * next_break // order, out=price)
    return prices.T.astype(np.int64, order="C")


def _columns(counts: Ints) -> Ints:
    return np.minimum(np.arange(counts.max()), counts[:, None] - 1)


def _random_shares(tier: Ints, end: Ints, streams: Streams) -> Floats:
    """Sums of exponential gaps, over their total, are sorted uniform draws."""
    count, width = tier.shape
    gaps = np.zeros((len(streams), count // len(streams), width))
    widths = tier[:, -1].reshape(gaps.shape[:2]).max(axis=1) + 1
    for rows, own_width, rng in zip(gaps, widths.tolist(), streams, strict=True):
        np.negative(rng.random((len(rows), own_width)), out=rows[:, :own_width])
    sums = np.zeros((count, width + 1))
    # Each logarithm is minus a gap, and the signs cancel below. They are slow, so none is wasted.
    np.log1p(gaps.reshape(count, width), out=sums[:, 1:], where=tier == np.arange(width))
    np.cumsum(sums, axis=1, out=sums)
    shares = np.maximum(sums[:, :-1], np.take_along_axis(sums, tier[:, -1:], axis=1))
    shares /= np.take_along_axis(sums, end, axis=1)
    return shares
