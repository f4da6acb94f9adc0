"""The core: the sellers that can leave their base order for an excess below the gap."""

from typing import NamedTuple

import numpy as np

from tierbid.solver.book import SELLER, TIER, Book
from tierbid.solver.exact.moves import (
    MEMBER,
    MOVE,
    SURPLUS,
    add_move,
    add_moves,
    enrol,
    least_excess,
)
from tierbid.solver.exact.relaxation import BASE, Relaxation
from tierbid.solver.exact.twins import fingerprint, without_spare_twins
from tierbid.solver.kernels import INTEGER, Records, kernel
from tierbid.solver.kernels.sorting import RANK, sort_ranks


class Core(NamedTuple):
    """Find the members' shifts that add up to `residual` for the least excess below `gap`."""

    members: Records
    """By rising excess per unit shifted, so that the sellers nearest the margin come first."""
    moves: Records
    residual: int
    gap: int
    reach: int
    """No allocation shifts more than this upwards, or downwards."""


class CoreFinder:
    """Each core that it finds takes the place of the one before."""

    def __init__(self, book: Book, relaxation: Relaxation, surplus: int) -> None:
        """`surplus` is the most that may be bought beyond the demand."""
        count = len(book.sellers) + 1
        self._members, self._moves = (
            np.empty(2 * count, MEMBER),
            np.empty(len(book.tiers) + count, MOVE),
        )
        unit, bases, price, self._residual, _, _ = relaxation
        arrays = (
            book.sellers,
            book.tiers,
            bases,
            self._members,
            self._moves,
            np.empty(2 * count, RANK),
        )
        self._market = *arrays, book.rising < 0, unit, price, self._residual, surplus
        self._reach = book.demand + surplus

    def within(self, gap: int) -> Core:
        start, end = _gather(*self._market, gap)
        return Core(self._members[start:end], self._moves, self._residual, gap, self._reach)


@kernel(SELLER, TIER, BASE, MEMBER, MOVE, RANK, *[INTEGER] * 6)
def _gather(
    sellers: Records,
    tiers: Records,
    bases: Records,
    members: Records,
    moves: Records,
    ranks: Records,
    all_fall: int,
    unit: int,
    price: int,
    residual: int,
    surplus: int,
    gap: int,
) -> tuple[int, int]:
    """Returns the stretch of `members` that holds the core."""
    count = end = 0
    for index in range(len(sellers)):
        seller, base, member = sellers[index], bases[index], members[count]
        if least_excess(seller, base, seller.best_price * unit - price) < gap:
            enrol(member, index, seller.step, end)
            add_moves(member, moves, seller, tiers, base, unit, price, gap)
            if member.end > end:
                rank = ranks[count]
                rank.key, rank.index = min(member.up_rate, member.down_rate), count
                rank.tie = fingerprint(seller, tiers[seller.first])
                count, end = count + 1, member.end
    by_rate, core = ranks[sort_ranks(ranks, count) :], members[count + 1 : 2 * count + 1]
    for place in range(count):
        core[place] = members[by_rate[place].index]
    kept = without_spare_twins(
        core, sellers, tiers, bases, all_fall > 0, unit, price, residual, surplus, gap
    )
    # The surplus comes first: then a total that is smaller and no cheaper never becomes a state.
    start = 2 * count - kept
    enrol(members[start], SURPLUS, 1, end)
    add_move(members[start], moves, -surplus, -1, 0, -price, gap)
    return start + (members[start].end == end), 2 * count + 1
