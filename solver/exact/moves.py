"""The moves of one seller: the ways to leave its base order for an excess below the gap."""

from tierbid.solver.exact.pieces import below, value
from tierbid.solver.kernels import INFINITY, Record, Records, compiled, record

# Shifts from `low` to `high` in the seller's step, never 0, with their excess as a line.
MOVE = record("low", "high", "intercept", "slope")
# A core seller. Its moves are moves[first:end]. They shift by at most `up` and `down`, for an
# excess of at least `least`, and of at least `up_rate` or `down_rate` for each unit shifted.
# `depth` is how many packs from each end of a move need trying: see `packs`.
MEMBER = record(
    "seller", "first", "end", "step", "depth", "up", "down", "least", "up_rate", "down_rate"
)
SURPLUS = -1
"""Stands as the seller of the member that takes up what is bought beyond the demand."""


@compiled
def enrol(member: Record, seller: int, step: int, first: int) -> None:
    member.seller, member.step, member.depth = seller, step, 1
    member.first = member.end = first
    member.up = member.down = 0
    member.least = member.up_rate = member.down_rate = INFINITY


@compiled
def add_move(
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
def least_excess(seller: Record, base: Record, slope: int) -> int:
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
def add_moves(
    member: Record,
    moves: Records,
    seller: Record,
    tiers: Records,
    base: Record,
    unit: int,
    price: int,
    gap: int,
) -> None:
    add_move(member, moves, -base.quantity, -base.quantity, base.gain, 0, gap)
    first, end = _tiers_in_reach(seller, tiers, seller.best_price * unit - price, gap - base.gain)
    for at in range(first, end):
        tier = tiers[at]
        slope, at_0 = tier.price * unit - price, base.gain + tier.intercept * unit
        if at_0 + min(slope * tier.low, slope * tier.high) < gap:
            low, high = tier.low - base.quantity, tier.high - base.quantity
            add_move(member, moves, low, high, at_0 + slope * base.quantity, slope, gap)
