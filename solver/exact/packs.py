"""Sellers with an order multiple, whose tiers are rows of points.

Two winners that can each move by a common multiple of their packs, both ways and within their
tiers, can trade that amount at no loss. So some optimum has at most one *deep* winner, and all
others within a few packs of an end of their tier. The search takes the last member of the core
at any depth, so each member that could be deep takes a turn as the last.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tierbid.solver.exact.core import Core
from tierbid.solver.kernels import Integers

_MOST_SIZES_TO_PAIR = 500


def turns(core: Core) -> Iterator[Core]:
    """Yield the orders of the core that between them cover every allocation that matters."""
    members, moves = core.members, core.moves
    steps = members["step"]
    deep = []
    if len(members) and steps.max() > 1:
        members["depth"] = _depths(steps)
        for index in (steps > 1).nonzero()[0].tolist():
            first, end, step, depth = members[["first", "end", "step", "depth"]][index].item()
            if (moves["high"][first:end] - moves["low"][first:end]).max() >= 2 * depth * step:
                deep.append(index)
    for index in deep:
        others = np.arange(len(members))
        others[index:] += 1
        others[-1] = index
        yield replace(core, members=members.take(others))
    if not deep:
        yield core


def _depths(steps: Integers) -> Integers:
    """For each pack size, how many packs make its largest common multiple with another."""
    sizes, size_of = np.unique(steps, return_inverse=True)
    if len(sizes) > _MOST_SIZES_TO_PAIR:
        return np.full_like(steps, sizes[-1])
    return (sizes // np.gcd.outer(sizes, sizes)).max(axis=1)[size_of]
