"""Buys as little more as it takes for a seller's goods to reach a threshold.

This is a subset sum. The amounts that can be added are the bits of an integer, and the offers are
taken in one by one until the missing amount itself is among them.
"""

from collections.abc import Iterator
from math import gcd

from tierbid.solver import Offer
from tierbid.solver.baskets.plan import Plan
from tierbid.solver.offers import Piece

_BITS = 2**22
"""A larger amount is counted in coarser units, rounded so that the threshold is still reached."""
_KEPT_BITS = 2**30


def pad(plan: Plan, seller: int, threshold: int) -> None:
    """Leaves `plan` as it is if the seller does not have enough."""
    if (missing := threshold - plan.goods[seller]) <= 0:
        return
    catalogue = plan.catalogue
    places = [
        (item, at)
        for item, sellers in enumerate(catalogue.seller_of)
        for at, owner in enumerate(sellers)
        if owner == seller
    ]
    places.sort(key=lambda place: place[1] not in plan.fills[place[0]].units)  # few new lines
    raises = [_raises(catalogue.offers[i][at], plan.fills[i].units.get(at, 0)) for i, at in places]
    amounts = [each for ways in raises for p in ways for each in (p.intercept, p.slope * p.step)]
    unit = max(gcd(*amounts), missing // _BITS, 1)
    target = -(-missing // unit)

    sums, best = [1], None
    for count, ways in enumerate(raises, 1):
        reached = sums[-1]
        for way in ways:
            reached |= _spread(sums[-1], way, unit, target)
            # Whatever else is added, this order alone may be the least that is enough.
            if (alone := _enough(way, unit, target)) and (best is None or alone < best[0]):
                best = alone, count
        if over := reached >> target:
            found = target + (over & -over).bit_length() - 1, count
            best = min(best or found, found)
        sums.append(reached & (1 << target) - 1)
        if (best and best[0] == target) or count * target > _KEPT_BITS:
            break
    if best is None:
        return
    rest, count = best
    for (item, at), ways, before in reversed(list(zip(places, raises, sums[:count], strict=False))):
        bits = before.to_bytes(target // 8 + 1, "little")
        for amount, quantity in _orders(ways, unit, rest, target):
            if rest - amount < target and bits[(rest - amount) // 8] >> (rest - amount) % 8 & 1:
                rest -= amount
                if quantity:
                    units = plan.fills[item].units | {at: quantity}
                    plan.change({item: catalogue.fill(item, units)})
                break


def _raises(offer: Offer, quantity: int) -> list[Piece]:
    """The larger orders that cost more. Each `intercept` is what its `low` adds to the goods."""
    paid, ways = offer.scaled_cost(quantity), []
    for piece in offer.pieces():
        even = (paid - piece.intercept) // piece.slope if piece.slope else 0
        low = max(piece.low, quantity + 1, even + 1)
        low += -low % piece.step
        if low <= piece.high and (added := piece.intercept + piece.slope * low - paid) > 0:
            ways.append(piece._replace(low=low, intercept=added))
    return ways


def _steps(way: Piece, unit: int, target: int) -> tuple[int, int, int]:
    """What the smallest order adds, what each step adds, and how many steps can be of use."""
    first, each = way.intercept // unit, way.slope * way.step // unit
    needed = max(-((first - target) // each), 0) if each else 0
    return first, each, min((way.high - way.low) // way.step, needed)


def _enough(way: Piece, unit: int, target: int) -> int | None:
    first, each, steps = _steps(way, unit, target)
    return first + each * steps if first + each * steps >= target else None


def _spread(sums: int, way: Piece, unit: int, target: int) -> int:
    """`sums` with each order of `way` added, up to twice the target."""
    first, each, steps = _steps(way, unit, target)
    if first >= target:
        return 0
    steps -= first + each * steps >= target
    sums, done = sums << first, 0
    while done < steps:
        stride = min(done + 1, steps - done)
        sums |= sums << stride * each
        done += stride
    return sums


def _orders(ways: list[Piece], unit: int, most: int, target: int) -> Iterator[tuple[int, int]]:
    """What each order adds, up to `most`, with its quantity. The first is no change."""
    yield 0, 0
    for way in ways:
        first, each, steps = _steps(way, unit, target)
        for step in range(steps + 1):
            if first + each * step > most:
                break
            yield first + each * step, way.low + way.step * step
