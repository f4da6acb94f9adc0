"""The core: the sellers that can leave their base order for an excess below the gap."""

from typing import NamedTuple

import numpy as np

from tierbid.solver.book import SELLER, TIER, Book
from tierbid.solver.exact.pieces import below, value
from tierbid.solver.exact.relaxation import BASE, Relaxation
from tierbid.solver.kernels import INFINITY, INTEGER, Record, Records, compiled, kernel, record

# Shifts from `low` to `high` in the seller's step, never 0, with their excess as a line.
MOVE = record("low", "high", "intercept", "slope")
# A core seller. Its moves are moves[first:end]. They shift by at most `up` and `down`, for an
# excess of at least `least`, and of at least `up_rate` or `down_rate` for each unit shifted.
# `depth` is how many packs from each end of a move need trying: see `packs`.
MEMBER = record(
    *("seller", "first", "end", "step", "depth", "up", "down", "least", "up_rate", "down_rate"),
    *("rate", "fingerprint"),
)


class Core(NamedTuple):
    members: Records
    """By rising rate, so that the sellers nearest the margin come first."""
    moves: Records


def find_core(book: Book, relaxation: Relaxation, gap: int) -> Core:
    members = np.empty(len(book.sellers), MEMBER)
    moves = np.empty(len(book.tiers) + len(book.sellers), MOVE)
    count = _gather(
        book.sellers, book.tiers, relaxation.bases, relaxation.price, gap, members, moves
    )
    members = members[:count]
    return Core(members.take(np.lexsort((members["fingerprint"], members["rate"]))), moves)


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
def _least_excess(seller: Record, base: Record, price: int) -> int:
    """A bound on any move, from the best price alone. It spares reading most sellers' tiers."""
    slope = seller.best_price - price
    if slope >= 0:
        return base.gain + slope * seller.step
    largest = seller.capacity - (seller.step if base.quantity == seller.capacity else 0)
    return base.gain + slope * largest


@compiled
def _tiers_in_reach(seller: Record, tiers: Records, price: int, limit: int) -> tuple[int, int]:
    """The tiers in which (best price − π) × quantity, at least, can be below `limit`."""
    slope = seller.best_price - price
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
def _fingerprint(seller: Record, first_tier: Record) -> int:
    """Sorts identical sellers together, and others of the same rate in no particular order."""
    mixed = seller.capacity ^ seller.best_price ^ first_tier.price ^ (first_tier.high << 7)
    return (mixed & 0xFFFFFFFF) * 40503 & 0xFFFFFF


@kernel(SELLER, TIER, BASE, INTEGER, INTEGER, MEMBER, MOVE)
def _gather(
    sellers: Records,
    tiers: Records,
    bases: Records,
    price: int,
    gap: int,
    members: Records,
    moves: Records,
) -> int:
    count = end = 0
    for index in range(len(sellers)):
        seller, base, member = sellers[index], bases[index], members[count]
        if _least_excess(seller, base, price) >= gap:
            continue
        member.seller, member.step, member.depth = index, seller.step, 1
        member.first = member.end = end
        member.up = member.down = 0
        member.least = member.up_rate = member.down_rate = INFINITY
        _add_move(member, moves, -base.quantity, -base.quantity, base.gain, 0, gap)
        first, last = _tiers_in_reach(seller, tiers, price, gap - base.gain)
        for at in range(first, last):
            tier = tiers[at]
            slope = tier.price - price
            if base.gain + min(slope * tier.low, slope * tier.high) < gap:
                low, high = tier.low - base.quantity, tier.high - base.quantity
                _add_move(member, moves, low, high, base.gain + slope * base.quantity, slope, gap)
        if member.end > end:
            member.fingerprint = _fingerprint(seller, tiers[seller.first])
            member.rate = min(member.up_rate, member.down_rate)
            count, end = count + 1, member.end
    return count
