"""BBR-2 plus: BBR-2's allocation, then a local search whose work is linear in the tiers.

BBR-2 loses money in two ways. Its α shuts out a small dear order that would complete cheap large
ones, and within α it takes the first allocation that it meets. The search mends both, and only
ever moves to a cheaper allocation, so Theorem 2's λ still holds.
"""

import numpy as np

from tierbid.solver.book import SELLER, TIER, Book
from tierbid.solver.kernels import INTEGER, INTEGERS, Integers, Record, Records, compiled, kernel
from tierbid.solver.methods import bbr2
from tierbid.solver.methods.configuration import WINNER
from tierbid.solver.methods.greedy import best_quote
from tierbid.solver.methods.local_search import MARGIN, SEARCH, refill, replace, resplit
from tierbid.solver.request import Finding, Request

_LEAST_STEPS = 20_000
_STEPS_PER_TIER = 2


def solve(book: Book, request: Request) -> Finding:
    found, budget = bbr2.solve(book, request), request.budget
    effort = _LEAST_STEPS + _STEPS_PER_TIER * len(book.tiers)
    if found.orders is None or found.cost == found.lower_bound:
        return found
    if not (steps := budget.grant(effort)):
        return found
    orders = found.orders[book.sellers["offer"]]
    room = np.empty(len(orders) + 2 * MARGIN, INTEGERS)
    cost, taken = _improve(
        book.sellers,
        book.tiers,
        orders,
        room,
        np.empty(len(orders) + 1, WINNER),
        np.empty(1, SEARCH),
        found.cost,
        book.demand,
        steps,
    )
    budget.nodes += taken
    if taken >= steps and steps < effort:
        budget.stopped_by = "node_limit"
    if cost < found.cost:
        found.orders, found.cost = book.orders(orders), cost
    return found


@compiled
def _list_movable(sellers: Records, orders: Integers, movable: Integers) -> int:
    """The dearest few winners at their capacity, and as many below it. Returns how many."""
    full = partial = 0
    for index in range(len(sellers) - 1, -1, -1):
        is_full = orders[index] == sellers[index].capacity
        if orders[index] > 0 and (full if is_full else partial) < MARGIN:
            movable[full + partial] = index
            full, partial = full + is_full, partial + (not is_full)
    return full + partial


@compiled
def _descend(
    sellers: Records,
    tiers: Records,
    orders: Integers,
    room: Integers,
    winners: Records,
    search: Record,
) -> None:
    """Make moves until none saves anything, or the allowance is spent."""
    before = search.cost + 1
    while search.cost < before and search.steps < search.allowance:
        before = search.cost
        refill(sellers, tiers, orders, winners, room, search)
        replace(room[: _list_movable(sellers, orders, room)], sellers, tiers, orders, search)
        for at in range(_list_movable(sellers, orders, room)):
            if search.steps < search.allowance:
                resplit(room[at], sellers, tiers, orders, search)


@compiled
def _buy_greedily(
    sellers: Records, tiers: Records, orders: Integers, left: int, search: Record
) -> bool:
    """Fill `orders` as `greedy` would, and return whether they meet the demand."""
    for index in range(len(orders)):
        orders[index] = 0
    search.cost = first = 0
    while left > 0 and search.steps < search.allowance:
        winner, order, cost, asked = best_quote(sellers, tiers, orders, first, left)
        if winner < 0:
            break
        orders[winner], left = order, left - order
        search.cost, search.steps = search.cost + cost, search.steps + asked
        while first < len(sellers) and orders[first] > 0:
            first += 1
    return left == 0


@kernel(SELLER, TIER, INTEGERS, INTEGERS, WINNER, SEARCH, INTEGER, INTEGER, INTEGER)
def _improve(
    sellers: Records,
    tiers: Records,
    orders: Integers,
    room: Integers,
    winners: Records,
    state: Records,
    cost: int,
    demand: int,
    allowance: int,
) -> tuple[int, int]:
    """Descend from the cheaper of `orders` and greedy's. Returns the cost and the steps taken."""
    search, trial, movable = state[0], room[: len(orders)], room[len(orders) :]
    search.demand, search.steps, search.allowance = demand, 0, allowance
    if _buy_greedily(sellers, tiers, trial, demand, search) and search.cost < cost:
        cost = search.cost
        for index in range(len(orders)):
            orders[index] = trial[index]
    search.cost = cost
    _descend(sellers, tiers, orders, movable, winners, search)
    return search.cost, search.steps
