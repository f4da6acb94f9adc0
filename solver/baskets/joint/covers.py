"""Cuts that make the relaxation pay the true price of a remainder.

If some offers can supply all but r units of an item, the others must supply r, and each of their
choices counts for no more than r. Without this the relaxation buys a small remainder as a fraction
of a large order, at that order's price and with a fraction of its freight.
"""

from collections import defaultdict
from itertools import combinations

import numpy as np
from scipy.sparse import coo_array

from tierbid.solver.baskets.joint.program import Floats, Integers, Program

_LEAST_VIOLATION = 1e-4
_MOST_OFFERS = 6
"""Every subset of this many offers is tried."""


def cover_cuts(program: Program, values: Floats) -> coo_array:
    """Rows that must be at least 1 and that `values` break: the worst one for each item."""
    taken, steps = values[program.taken], values[program.steps]
    item_of, offer_of, first, each, most = program.covers
    supplied = first * taken + each * steps
    in_use: dict[int, list[int]] = defaultdict(list)
    for at in np.flatnonzero(taken > 1e-9).tolist():
        in_use[item_of[at]].append(at)
    rows, columns, entries = list[Integers](), [], []
    for item, used in in_use.items():
        if len(used) == 1 or taken[used].min() > 1 - 1e-9:
            continue
        own = np.arange(*np.searchsorted(item_of, [item, item + 1]))
        demand = program.catalogue.demands[item]
        stock = {o: most[own[offer_of[own] == o]].max() for o in set(offer_of[used].tolist())}
        small = sorted((o for o in stock if stock[o] < demand), key=stock.__getitem__)
        small = small[-_MOST_OFFERS:]
        facts = list(zip(*(a[used].tolist() for a in (offer_of, taken, supplied)), strict=True))
        worst, _, spent, rest = min(
            (sum(min(q / rest, z) for o, z, q in facts if o not in spent), size, spent, rest)
            for size in range(len(small) + 1)
            for spent in combinations(small, size)
            if (rest := demand - sum(stock[o] for o in spent)) > 0
        )
        if worst > 1 - _LEAST_VIOLATION:
            continue
        own = own[~np.isin(offer_of[own], spent)]
        # A choice counts either as the whole remainder or by its units, whichever is less now.
        unused = (most[own] >= rest) & (taken[own] <= 1e-9)
        whole = unused | (first[own] >= rest) | (supplied[own] > rest * taken[own] + 1e-9)
        rows.append(np.full(2 * len(own), len(rows)))
        columns += [program.taken.start + own, program.steps.start + own]
        entries += [np.where(whole, 1, first[own] / rest), np.where(whole, 0, each[own] / rest)]
    if not rows:
        return coo_array((0, len(values)))
    places = np.concatenate(rows), np.concatenate(columns)
    return coo_array((np.concatenate(entries), places), shape=(len(rows), len(values)))
