"""Identical sellers: only a few of them need to leave their base order.

Take an optimum with the fewest winners, among twins that keep Assumption 1. If the other twins
had room for the smallest twin's order they would take it at no higher price, so their spare room
adds up to less than one capacity. Hence as few twins win as can hold their total, and few of
those are below capacity.
"""

from tierbid.solver.kernels import INFINITY, Record, Records, compiled


@compiled
def fingerprint(seller: Record, first_tier: Record) -> int:
    """Sorts identical sellers together, and others of the same rate in no particular order."""
    mixed = seller.capacity ^ seller.best_price ^ first_tier.price ^ (first_tier.high << 7)
    return ((mixed ^ first_tier.intercept << 3) & 0xFFFFFFFF) * 40503 & 0xFFFFFF


@compiled
def _are_twins(one: Record, other: Record, tiers: Records, all_fall: bool) -> bool:
    """Whether two sellers have the same tiers, and their prices fall.

    An intercept can hide a rise in a tier that no order ends in, unless no offer has a rise.
    """
    same_terms = one.capacity == other.capacity and one.step == other.step
    if not same_terms or one.end - one.first != other.end - other.first:
        return False
    previous = INFINITY
    for offset in range(one.end - one.first):
        ours, theirs = tiers[one.first + offset], tiers[other.first + offset]
        same = ours.low == theirs.low and ours.high == theirs.high and ours.price == theirs.price
        falls = ours.price < previous and (all_fall or ours.intercept == 0)
        if not (same and falls and ours.intercept == theirs.intercept):
            return False
        previous = ours.price
    return True


@compiled
def _most_below_capacity(seller: Record, tiers: Records) -> int:
    """Apart from the smallest twin and one other, each has at least the room above a break."""
    last = seller.end - 1
    if tiers[last].low == seller.capacity and last > seller.first:
        last -= 1
    room = seller.capacity - tiers[last].low
    return 2 + seller.capacity // room if room > 0 else 0


@compiled
def without_spare_twins(
    members: Records,
    sellers: Records,
    tiers: Records,
    bases: Records,
    all_fall: bool,
    unit: int,
    price: int,
    residual: int,
    surplus: int,
    gap: int,
) -> int:
    """Move the members that are needed to the end of the array, and return their number.

    Groups far from the margin go first: thinning them narrows what the marginal ones must absorb.
    """
    up, down = 0, min(surplus, gap // price) if price else surplus
    for index in range(len(members)):
        up, down = up + members[index].up, down + members[index].down
    end = kept = len(members)
    while end > 0:
        start, seller = end, sellers[members[end - 1].seller]
        while start == end or (
            start > 0 and _are_twins(seller, sellers[members[start - 1].seller], tiers, all_fall)
        ):
            start -= 1
            up, down = up - members[start].up, down - members[start].down
        if start == end - 1:
            joining = leaving = 1
        else:  # how many twins can go from nothing to full, and the other way
            last = tiers[seller.end - 1]
            flip_excess = abs((last.price * unit - price) * last.high + last.intercept * unit)
            flips = gap // flip_excess if flip_excess else len(members)
            joining = min(flips, (residual + down) // seller.capacity) + 1
            leaving = min(flips, max(0, up - residual) // seller.capacity) + 1
            leaving += _most_below_capacity(seller, tiers)
        for index in range(end - 1, start - 1, -1):
            if bases[members[index].seller].quantity == 0:
                joining, needed = joining - 1, joining > 0
            else:
                leaving, needed = leaving - 1, leaving > 0
            if needed:
                kept -= 1
                members[kept] = members[index]
                up, down = up + members[kept].up, down + members[kept].down
        end = start
    return len(members) - kept
