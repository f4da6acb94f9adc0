"""Buys as little more as it takes for a seller's goods to reach a threshold.

This is a subset sum. The amounts that can be added are the bits of an integer, and the offers are
taken in one by one until the missing amount itself is among them. Most of a large amount is first
bought in bulk, so that the integer stays small.
"""

import numpy as np

from tierbid.solver.baskets.basket_plan import BasketPlan
from tierbid.solver.offers import Piece

_BITS = 2**20
"""A larger amount is counted in coarser units, rounded so that the threshold is still reached."""
_KEPT_BITS = 2**28

Place = tuple[int, int]
"""An item, and the number of one of its offers."""


def pad(plan: BasketPlan, seller: int, threshold: int) -> None:
    """If the seller does not have enough, `plan` stays short of the threshold."""
    catalogue = plan.catalogue
    places = sorted(catalogue.offers_of[seller], key=lambda place: not _ordered(plan, place))
    grain = catalogue.grain(seller)
    for place in places:
        if (missing := threshold - plan.goods[seller]) > _BITS * grain:
            _buy_in_bulk(plan, place, missing, _BITS * grain // 2)
    if (missing := threshold - plan.goods[seller]) > 0:
        unit = grain * max(missing // (_BITS * grain), 1)
        _buy_the_rest(plan, places, -(-missing // unit), unit)


def _buy_in_bulk(plan: BasketPlan, place: Place, missing: int, left: int) -> None:
    """Leave at least `left` of what is missing, and stock enough to buy that much later."""
    for way in reversed(_raises(plan, place)):
        if each := way.slope * way.step:
            stock = (way.high - way.low) // way.step - left // each
            if (steps := min((missing - left - way.intercept) // each, stock)) >= 0:
                _order(plan, place, way.low + way.step * steps)
                return


def _buy_the_rest(plan: BasketPlan, places: list[Place], target: int, unit: int) -> None:
    raises, sums, best = [], [1], None
    for count, place in enumerate(places, 1):
        raises.append(ways := _raises(plan, place))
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
    for place, ways, before in reversed(list(zip(places, raises, sums[:count], strict=False))):
        if not (rest < target and before >> rest & 1):
            amount, quantity = _last_order(ways, unit, rest, before, target)
            rest -= amount
            _order(plan, place, quantity)


def _ordered(plan: BasketPlan, place: Place) -> int:
    item, offer = place
    return plan.fills[item].units.get(offer, 0)


def _order(plan: BasketPlan, place: Place, quantity: int) -> None:
    item, offer = place
    plan.change({item: plan.catalogue.fill(item, plan.fills[item].units | {offer: quantity})})


def _raises(plan: BasketPlan, place: Place) -> list[Piece]:
    """The larger orders that cost more. Each `intercept` is what its `low` adds to the goods."""
    item, at = place
    offer, quantity = plan.catalogue.offers[item][at], _ordered(plan, place)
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


def _last_order(
    ways: list[Piece], unit: int, total: int, sums: int, target: int
) -> tuple[int, int]:
    """The amount and the quantity of an order that makes `total` with one of `sums`."""
    as_bytes = np.frombuffer(sums.to_bytes(target // 8 + 1, "little"), np.uint8)
    is_a_sum = np.unpackbits(as_bytes, bitorder="little")
    for way in ways:
        first, each, steps = _steps(way, unit, target)
        if first > total:
            continue
        stride = each or 1
        most = min(steps, (total - first) // stride)
        # What the other orders must add, if this one goes the most steps, or one fewer, and so on.
        least = total - first - each * most
        if len(fewer := np.flatnonzero(is_a_sum[least : total - first + 1 : stride])):
            steps = most - int(fewer[-1])
            return first + each * steps, way.low + way.step * steps
    raise AssertionError("every sum was made by some order")
