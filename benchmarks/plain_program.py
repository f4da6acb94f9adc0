"""The textbook dynamic program, compiled: the least cost of every total, a tier at a time."""

from decimal import Decimal
from time import process_time

import numba
import numpy as np
from numpy.typing import NDArray

from benchmarks.cases import Case
from benchmarks.peers import Answer, segments

NONE = 2**61
Ints = NDArray[np.int64]


def plain_program(case: Case, digits: int = 6) -> Answer:
    """Only the program is timed, and it finds the cost alone, not the allocation."""
    parts, index = segments(case), {offer.seller: at for at, offer in enumerate(case.offers)}
    money = [[int(sum_ * 10**digits) for sum_ in (p.pack_price, p.intercept)] for p in parts]
    table = [[index[p.seller], *p[1:4], *own] for p, own in zip(parts, money, strict=True)]
    largest = max((part.most * part.pack for part in parts), default=1)
    rows = np.array(table, np.int64).reshape(-1, 6)
    _least_costs(rows[:0], 1)  # compiles
    started = process_time()
    cost = _least_costs(rows, case.demand + (largest - 1) * case.overbuy)[case.demand :].min()
    seconds = process_time() - started
    return Answer(seconds, True, None if cost > NONE // 2 else Decimal(int(cost)) / 10**digits)


@numba.njit(cache=True)
def _least_costs(tiers: Ints, most: int) -> Ints:
    before, after = np.full(most + 1, NONE), np.full(most + 1, NONE)
    after[0], queue, previous = 0, np.empty(most + 1, np.int64), -1
    for seller, fewest, widest, pack, price, intercept in tiers:
        if seller != previous:
            before[:], previous = after, seller
        if fewest == widest:  # a whole lot needs no window
            later, cost = after[fewest * pack :], intercept + fewest * price
            for total in range(len(later)):
                later[total] = min(later[total], before[total] + cost)
            continue
        for residue in range(min(pack, most + 1)):
            old, new, head, tail = before[residue::pack], after[residue::pack], 0, 0
            for packs in range(fewest, len(old)):
                entering = packs - fewest
                while tail > head and (
                    old[queue[tail - 1]] + (entering - queue[tail - 1]) * price >= old[entering]
                ):
                    tail -= 1
                queue[tail], tail = entering, tail + 1
                head += queue[head] < packs - widest
                cost = old[queue[head]] + (packs - queue[head]) * price + intercept
                new[packs] = min(new[packs], cost)
    return after
