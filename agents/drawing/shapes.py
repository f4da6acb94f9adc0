"""Turns what was drawn for each seller into the breaks and prices of its ladder.

Each array has a row for each seller and a column for each tier. A short ladder repeats its last
tier to fill its row. Quantities are counted in packs of `order_multiple`, and prices in steps.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tierbid.agents.distributions.families import Floats
from tierbid.agents.distributions.parsing import Streams

Ints = NDArray[np.int64]


class Span(NamedTuple):
    """The quantities among which each seller's breaks lie."""

    smallest: Ints
    """The first break."""
    largest: Ints
    ends_at_largest: bool
    """Whether the last break is `largest` itself, or below it."""


def spaced_breaks(span: Span, tiers: Ints, spacing: str, streams: Streams) -> tuple[Ints, Ints]:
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
        wanted = low - 1 + shares * (high - low + 1)
    # Breaks rise by at least 1 exactly when break − tier never falls.
    slack = np.minimum(np.rint(wanted).astype(np.int64) - tier, top - last)
    return tier, np.maximum.accumulate(np.maximum(slack, low), axis=1) + tier


def chosen_breaks(span: Span, tiers: Ints, menu: Ints, streams: Streams) -> tuple[Ints, Ints]:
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
    still_to_give = 1 - (given if (curve == 1).all() else given ** curve[:, None])
    cut = (first - best)[:, None] * (last > 0)
    return best.astype(np.int64)[:, None] + np.rint(cut * still_to_give).astype(np.int64)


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
    levels = np.zeros((len(streams), len(tier) // len(streams), tier.shape[1]))
    widths = tier[:, -1].reshape(levels.shape[:2]).max(axis=1) + 1
    for rows, width, rng in zip(levels, widths.tolist(), streams, strict=True):
        rows[:, :width] = rng.random((len(rows), width))
    sums = np.zeros((len(tier), tier.shape[1] + 1))
    np.cumsum(-np.log1p(-levels.reshape(tier.shape)), axis=1, out=sums[:, 1:])
    starts = np.arange(0, sums.size, sums.shape[1])[:, None]
    return sums.take(starts + tier) / sums.take(starts + end)
