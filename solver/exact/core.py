"""The core: the sellers that can leave their base order for an excess below the gap.

The core's sellers are its *members*, and their ways to leave the base order are their *moves*.
"""

from dataclasses import dataclass, replace

import numpy as np

from tierbid.solver.book import SELLER, TIER, Book
from tierbid.solver.exact.pieces import below, value
from tierbid.solver.exact.relaxation import BASE, Relaxation
from tierbid.solver.exact.twins import fingerprint, without_spare_twins
from tierbid.solver.kernels import (
    INFINITY,
    INTEGER,
    Record,
    Records,
    compiled,
    kernel,
    record,
    reused,
)
from tierbid.solver.kernels.sorting import RANK, sort_ranks

# Shifts from `low` to `high` in the seller's step, never 0, with their excess as a line.
MOVE = record("low", "high", "intercept", "slope")
# A core seller. Its moves are moves[first:end]. They shift by at most `up` and `down`, for an
# excess of at least `least`, and of at least `up_rate` or `down_rate` for each unit shifted.
# `depth` is how many packs from each end of a move need trying: see `packs`.
MEMBER = record(
    *("seller", "offer", "first", "end", "step", "depth"),
    *("up", "down", "least", "up_rate", "down_rate"),
)
SURPLUS = -1
"""Stands as the offer of the member that takes up what is bought beyond the demand."""


@dataclass(slots=True)
class Core:
    """Find the members' shifts that add up to `residual` for the least excess below `gap`."""

    members: Records
    """By rising excess per unit shifted, so that the sellers nearest the margin come first."""
    moves: Records
    residual: int
    gap: int
    reach: int
    """No allocation shifts more than this upwards, or downwards."""


class CoreFinder:
    """Each core that is found takes the place of the one that its thread found before."""

    def __init__(self, book: Book, relaxation: Relaxation, surplus: int) -> None:
        """`surplus` is the most that may be bought beyond the demand."""
        count = len(book.sellers) + 1  # with the surplus
        (members, ranks), moves = _room_for_members(count), _room_for_moves(len(book.tiers) + count)
        self._members, self._moves = members, moves
        self._residual, self._reach = relaxation.residual, book.demand + surplus
        arrays = book.sellers, book.tiers, relaxation.bases, members, moves, ranks
        terms = book.rising < 0, relaxation.unit, relaxation.price, relaxation.residual, surplus
        self._market = arrays + terms

    def within(self, gap: int) -> Core:
        """The core that holds every allocation with less excess than `gap`."""
        start, end = _gather(*self._market, gap)
        return Core(self._members[start:end], self._moves, self._residual, gap, self._reach)


@reused
def _room_for_members(count: int) -> tuple[Records, Records]:
    return np.empty(2 * count, MEMBER), np.empty(2 * count, RANK)


@reused
def _room_for_moves(count: int) -> Records:
    return np.empty(count, MOVE)


def fill_cheapest(core: Core, units: int) -> tuple[Records, Core]:
    """Make the largest moves of the members with the lowest rates, and stop short of `units`.

    Returns those members, and the core that is left.
    """
    members = core.members
    by_rate = members["up_rate"].argsort(kind="stable")
    fitting = by_rate[: members["up"][by_rate].cumsum().searchsorted(units)]
    fitting = fitting[members["up"][fitting] > 0]
    residual = core.residual - int(members["up"][fitting].sum())
    return members[fitting], replace(core, members=np.delete(members, fitting), residual=residual)


@compiled
def _enrol(member: Record, seller: int, offer: int, step: int, first: int) -> None:
    member.seller, member.offer, member.step, member.depth = seller, offer, step, 1
    member.first = member.end = first
    member.up = member.down = 0
    member.least = member.up_rate = member.down_rate = INFINITY


@compiled
def _add_move(
    member: Record, moves: Records, low: int, high: int, intercept: int, slope: int, gap: int
) -> None:
    """Record the shifts from `low` to `high` whose excess is below the gap."""
    low += member.step if low == 0 else 0
    high -= member.step if high == 0 else 0
    low, high = below(low, high, intercept, slope, gap)
    if member.step > 1:
        low, high = low + -low % member.step, high - high % member.step
    if low > high:
        return
    move = moves[member.end]
    move.low, move.high, move.intercept, move.slope = low, high, intercept, slope
    member.end += 1
    at_low, at_high = value(move, low), value(move, high)
    member.least = min(member.least, min(at_low, at_high))
    rate = min(at_low // abs(low), at_high // abs(high))
    if low > 0:
        member.up, member.up_rate = max(member.up, high), min(member.up_rate, rate)
    else:
        member.down, member.down_rate = max(member.down, -low), min(member.down_rate, rate)


@compiled
def _least_excess(seller: Record, base: Record, slope: int) -> int:
    """A bound on any move, from `slope`: the best price less π. It spares reading most tiers."""
    if slope >= 0:
        return base.gain + slope * seller.step
    largest = seller.capacity - (seller.step if base.quantity == seller.capacity else 0)
    return base.gain + slope * largest


@compiled
def _tiers_in_reach(seller: Record, tiers: Records, slope: int, limit: int) -> tuple[int, int]:
    """The tiers in which `slope` × quantity, at least, can be below `limit`."""
    if slope >= 0:
        end = seller.first
        while end < seller.end and slope * tiers[end].low < limit:
            end += 1
        return seller.first, end
    first = seller.end
    while first > seller.first and slope * tiers[first - 1].high < limit:
        first -= 1
    return first, seller.end


@compiled
def _add_moves(
    member: Record,
    moves: Records,
    seller: Record,
    tiers: Records,
    base: Record,
    unit: int,
    price: int,
    gap: int,
) -> None:
    _add_move(member, moves, -base.quantity, -base.quantity, base.gain, 0, gap)
    first, end = _tiers_in_reach(seller, tiers, seller.best_price * unit - price, gap - base.gain)
    for at in range(first, end):
        tier = tiers[at]
        slope, at_0 = tier.price * unit - price, base.gain + tier.intercept * unit
        if at_0 + min(slope * tier.low, slope * tier.high) < gap:
            low, high = tier.low - base.quantity, tier.high - base.quantity
            _add_move(member, moves, low, high, at_0 + slope * base.quantity, slope, gap)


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
        if _least_excess(seller, base, seller.best_price * unit - price) < gap:
            _enrol(member, index, seller.offer, seller.step, end)
            _add_moves(member, moves, seller, tiers, base, unit, price, gap)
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
    _enrol(members[start], SURPLUS, SURPLUS, 1, end)
    _add_move(members[start], moves, -surplus, -1, 0, -price, gap)
    return start + (members[start].end == end), 2 * count + 1
