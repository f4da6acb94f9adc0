"""The three moves of `bbr2plus`: `resplit`, `replace` and `refill`.

They work on `orders`, a quantity for each seller. Each makes its best change, if that saves
anything, and notes the new cost and its steps in `search`.
"""

from tierbid.solver.kernels import Integers, Record, Records, compiled, record
from tierbid.solver.methods.configuration import (
    add_winner,
    remove_winner,
    theorem_1_fill,
)
from tierbid.solver.methods.ladder import may_undercut, order_cost, payment, tier_reached
from tierbid.solver.methods.lemmas import lemma_2

SEARCH = record("demand", "cost", "steps", "allowance")
MARGIN = 5
"""How many sellers on either side of the margin a move looks at."""


@compiled
def _least_cost(one: Record, other: Record, total: int) -> int:
    """No split of `total` between two sellers costs less."""
    if one.best_price > other.best_price:
        one, other = other, one
    units = min(total, one.capacity)
    return units * one.best_price + (total - units) * other.best_price


@compiled
def _best_split(one: Record, other: Record, tiers: Records, total: int) -> tuple[int, int]:
    """The cheapest way to buy `total` from two sellers: its cost, and the first one's part."""
    cost, part = payment(one, tiers, total), total
    alone = payment(other, tiers, total)
    if alone < cost:
        cost, part = alone, 0
    up, down = tier_reached(one, tiers, total - other.capacity), tier_reached(other, tiers, total)
    up += up < one.first
    while up < one.end and down >= other.first:
        mine, theirs = tiers[up], tiers[down]
        least, most = max(mine.low, total - theirs.high), min(mine.high, total - theirs.low)
        if least <= most:
            units = most if mine.price <= theirs.price else least
            split = order_cost(mine, units) + order_cost(theirs, total - units)
            if split < cost:
                cost, part = split, units
        if mine.high < total - theirs.low:
            up += 1
        else:
            down -= 1
    return cost, part


@compiled
def resplit(
    winner: int, sellers: Records, tiers: Records, orders: Integers, search: Record
) -> None:
    """Pool a winner's order with one other seller's, and split the sum as cheaply as can be."""
    one = sellers[winner]
    paid, is_full = payment(one, tiers, orders[winner]), orders[winner] == one.capacity
    saving, partner, kept = 0, winner, orders[winner]
    for index in range(len(sellers)):
        other, total = sellers[index], orders[winner] + orders[index]
        if index == winner or (is_full and orders[index] == other.capacity):
            continue
        both = paid + payment(other, tiers, orders[index])
        if _least_cost(one, other, total) < both - saving:
            cost, part = _best_split(one, other, tiers, total)
            search.steps += one.end - one.first + other.end - other.first
            if cost < both - saving:
                saving, partner, kept = both - cost, index, part
    orders[partner] += orders[winner] - kept
    orders[winner] = kept
    search.cost, search.steps = search.cost - saving, search.steps + len(sellers)


@compiled
def _top_up(
    sellers: Records, tiers: Records, orders: Integers, first: int, rest: int, below: int
) -> tuple[int, int, int]:
    """The unused seller who is cheapest for exactly `rest`, its cost, and how many were asked.

    If none asks less than `below`, that is the cost returned.
    """
    topping, index = -1, first
    while index < len(sellers) and may_undercut(sellers[index], rest, below):
        if orders[index] == 0:
            cost = payment(sellers[index], tiers, rest)
            if cost < below:
                topping, below = index, cost
        index += 1
    return topping, below, index - first


@compiled
def _complete(
    sellers: Records,
    tiers: Records,
    orders: Integers,
    first: int,
    units: int,
    funds: int,
    search: Record,
) -> tuple[int, int, int, int]:
    """Place `units` for less than `funds`: one seller may be filled, and another takes the rest.

    Returns the cost, the two sellers and the rest.
    """
    topping, cost, asked = _top_up(sellers, tiers, orders, first, units, funds)
    filled, rest, tried, index = -1, units, 0, first
    while index < len(sellers) and tried < 2 * MARGIN:
        seller = sellers[index]
        if orders[index] == 0 and seller.capacity < units:
            lot = order_cost(tiers[seller.end - 1], seller.capacity)
            orders[index], left = seller.capacity, units - seller.capacity
            other, extra, more = _top_up(sellers, tiers, orders, first, left, cost - lot)
            if other >= 0:
                cost, filled, topping, rest = lot + extra, index, other, left
            orders[index], tried, asked = 0, tried + 1, asked + more
        if not may_undercut(seller, units, cost):
            break
        index += 1
    search.steps += asked + index - first
    return cost, filled, topping, rest


@compiled
def replace(
    movable: Integers, sellers: Records, tiers: Records, orders: Integers, search: Record
) -> None:
    """Drop one or two winners, and place their units anew with `_complete`."""
    unused = 0
    while unused < len(sellers) and orders[unused] > 0:
        unused += 1
    saving, dropped, placed = 0, (0, 0), (0, 0, 0)
    for at in range(len(movable)):
        for also in range(at, len(movable)):
            one, other = movable[at], movable[also]
            if search.steps >= search.allowance:
                break
            kept = orders[one], orders[other]
            funds = units = 0
            for winner in (one, other):
                funds += payment(sellers[winner], tiers, orders[winner])
                units += orders[winner]
                orders[winner] = 0
            first = min(unused, min(one, other))
            cost, filled, topping, rest = _complete(
                sellers, tiers, orders, first, units, funds - saving, search
            )
            if topping >= 0:
                saving, dropped, placed = funds - cost, (one, other), (filled, topping, rest)
            orders[one], orders[other] = kept
    if saving > 0:
        filled, topping, rest = placed
        orders[dropped[0]] = orders[dropped[1]] = 0
        orders[topping] = rest
        if filled >= 0:
            orders[filled] = sellers[filled].capacity
        search.cost -= saving


@compiled
def _fill(winners: Records, orders: Integers, search: Record) -> None:
    cost = theorem_1_fill(winners, search.demand)
    search.steps += len(winners)
    if cost < search.cost:
        search.cost = cost
        for seller in range(len(orders)):
            orders[seller] = 0
        for at in range(len(winners)):
            orders[winners[at].seller] = winners[at].quantity


@compiled
def _try_adding(
    winners: Records,
    candidates: Integers,
    sellers: Records,
    tiers: Records,
    orders: Integers,
    search: Record,
) -> None:
    """Fill winners[:-1] as they are, and with a cheap tier of each candidate in turn."""
    count, sum_low, sum_high = len(winners) - 1, 0, 0
    for at in range(count):
        sum_low, sum_high = sum_low + winners[at].low, sum_high + winners[at].high
    _fill(winners[:count], orders, search)
    for at in range(len(candidates)):
        seller = sellers[candidates[at]]
        top = tier_reached(seller, tiers, search.demand - sum_low)
        for index in range(top, max(seller.first, top - 2) - 1, -1):
            tier = tiers[index]
            if lemma_2(sum_low + tier.low, sum_high + tier.high, search.demand):
                place = add_winner(winners, count, candidates[at], tier)
                _fill(winners, orders, search)
                remove_winner(winners, count + 1, place)


@compiled
def refill(
    sellers: Records,
    tiers: Records,
    orders: Integers,
    winners: Records,
    candidates: Integers,
    search: Record,
) -> None:
    """Change the configuration a little, and fill it again by Theorem 1.

    At most one of the dearest winners is dropped, and it or a cheap loser joins at a cheap tier.
    """
    count = losers = 0
    for index in range(len(sellers)):
        if orders[index] > 0:
            tier = tiers[tier_reached(sellers[index], tiers, orders[index])]
            search.steps += 1 + count - add_winner(winners, count, index, tier)
            count += 1
        elif losers < MARGIN:
            candidates[losers], losers = index, losers + 1
    _try_adding(winners[: count + 1], candidates[:losers], sellers, tiers, orders, search)
    for place in range(count - 1, max(0, count - MARGIN) - 1, -1):
        if search.steps < search.allowance:
            dropped = candidates[losers] = winners[place].seller
            tier = tiers[tier_reached(sellers[dropped], tiers, winners[place].low)]
            remove_winner(winners, count, place)
            _try_adding(winners[:count], candidates[: losers + 1], sellers, tiers, orders, search)
            add_winner(winners, count - 1, dropped, tier)
