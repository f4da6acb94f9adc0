"""Cuts that make the relaxation pay the true price of a remainder.

If some offers can supply all but r units of an item, the others must supply r, and each of their
choices counts for no more than r. Without this the relaxation buys a small remainder as a fraction
of a large order, at that order's price and with a fraction of its freight. Floating point only
picks the cuts. Their coefficients are integers, and every solution meets them.
"""

from itertools import combinations

import numpy as np

from tierbid.solver.baskets.joint.integer_program import (
    NO_ITEM,
    Entries,
    Exact,
    Floats,
    IntegerProgram,
)

_IN_USE = 1e-9
_LEAST_VIOLATION = 1e-4
_MOST_OFFERS = 6
"""Every subset of this many offers is tried."""


def cover_cuts(
    program: IntegerProgram, taken: Floats, steps: Floats
) -> tuple[Entries, Exact] | None:
    """For each item, the cut that a solution of the relaxation breaks most, if it breaks any."""
    choices = program.choices
    is_split = (taken > _IN_USE) & (taken < 1 - _IN_USE) & (choices.item != NO_ITEM)
    cuts, remainders = list[Entries](), []
    for item in np.unique(choices.item[is_split]).tolist():
        own, demand = np.flatnonzero(choices.item == item), int(program.demands[item])
        offer, low, step = choices.offer[own], choices.low[own], choices.step[own]
        high, share = low + step * choices.room[own], taken[own]
        supplied = low * share + step * steps[own]
        is_used = share > _IN_USE
        stock = np.zeros(offer.max() + 1, dtype=np.int64)
        np.maximum.at(stock, offer, high)
        orders = zip(*(part[is_used].tolist() for part in (offer, share, supplied)), strict=True)
        if not (worst := _worst_remainder(demand, stock.tolist(), list(orders))):
            continue
        spent, rest = worst
        stock[list(spent)] = 0
        # A choice counts either as the whole remainder or by its units, whichever is less now.
        as_whole = (low >= rest) | np.where(is_used, supplied > rest * share, high >= rest)
        base, each = np.where(as_whole, rest, low), np.where(as_whole, 0, step)
        others = stock[offer] > 0
        row = np.full(others.sum(), len(cuts))
        cuts.append(Entries(row, own[others], *(x[others].astype(object) for x in (base, each))))
        remainders.append(rest)
    if not cuts:
        return None
    entries = Entries(*map(np.concatenate, zip(*cuts, strict=True)))
    return entries, np.array(remainders, dtype=object)


def _worst_remainder(
    demand: int, stock: list[int], orders: list[tuple[int, float, float]]
) -> tuple[tuple[int, ...], int] | None:
    """The offers to count as sold out, and the remainder that `orders` then fail to cover."""
    small = sorted({offer for offer, *_ in orders if stock[offer] < demand}, key=stock.__getitem__)
    small = small[-_MOST_OFFERS:]
    worst, least = None, 1 - _LEAST_VIOLATION
    for size in range(len(small) + 1):
        for spent in combinations(small, size):
            if (rest := demand - sum(stock[offer] for offer in spent)) > 0:
                parts = (min(q / rest, share) for offer, share, q in orders if offer not in spent)
                if (covered := sum(parts)) < least:
                    worst, least = (spent, rest), covered
    return worst
