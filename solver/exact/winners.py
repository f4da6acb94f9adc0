"""A better lower bound, from the fact that the number of winners is whole.

The fill behind the plain bound has, say, 7.4 winners. An allocation has at most 7 or at least 8,
and each case is bounded by a charge or a rebate on every winner. Where a lot costs its size plus
a constant, the lower of the two bounds is usually the optimum itself.
"""

from math import floor
from typing import NamedTuple

import numpy as np

from tierbid.solver.book import Book
from tierbid.solver.exact.relaxation import BASE, Relaxation, balance
from tierbid.solver.money import MAX_SCALED_COST

_MOST_TRIES = 24


class _Try(NamedTuple):
    rebate: int
    bound: int
    slope: float
    """Of the bound, as the rebate rises."""


def bound_by_winners(book: Book, relaxation: Relaxation, enough: int) -> int:
    """In the relaxation's money. Nothing is done to raise it above `enough`."""
    bases, most = np.empty(len(book.sellers), BASE), MAX_SCALED_COST // len(book.sellers)
    market = book.sellers, book.tiers, bases, book.demand, relaxation.unit, book.rising < 0

    def attempt(rebate: int, winners: int) -> _Try:
        _, bound, found = balance(*market, rebate)
        return _Try(rebate, bound + rebate * winners, winners - found)

    _, _, fractional = balance(*market, 0)
    for winners, sign in (floor(fractional) + 1, 1), (floor(fractional), -1):
        near = _Try(0, relaxation.bound, winners - fractional)
        far, best, step = None, near.bound, max(enough - near.bound, 1)
        for _ in range(_MOST_TRIES):
            rebate = sign * min(step, most) if far is None else _crossing(near, far)
            if best >= enough or not near.slope or rebate in (near.rebate, far and far.rebate):
                break
            trial = attempt(rebate, winners)
            near, far = (trial, far) if trial.slope * sign > 0 else (near, trial)
            best, step = max(best, trial.bound), 8 * step
        enough = min(enough, best)
    return enough


def _crossing(near: _Try, far: _Try) -> int:
    """Where the tangents at two tries meet, which lies between them."""
    span = far.rebate - near.rebate
    share = (far.bound - near.bound - far.slope * span) / ((near.slope - far.slope) * span)
    return near.rebate + int(span * min(max(share, 0), 1) * 2**20) // 2**20
