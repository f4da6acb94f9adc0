"""Greedy, the paper's "BFS": buy all one can from the seller that is cheapest at that quantity.

A reconstruction from the paper's short account of Dang and Jennings (2002).
"""

from collections.abc import Iterator

import numpy as np

from tierbid.solver.book import SELLER, TIER, Book
from tierbid.solver.kernels import (
    INFINITY,
    INTEGER,
    INTEGERS,
    Integers,
    Records,
    compiled,
    fields,
    kernel,
    record,
    single,
)
from tierbid.solver.methods.ladder import is_cheaper, may_undercut, order_cost, tier_reached
from tierbid.solver.request import Finding, Request

_SEARCH = record("left", "first_unused", "cost", "stuck")
_QUOTES_PER_SLICE = 500_000


def solve(book: Book, request: Request) -> Finding:
    quantities = np.zeros(len(book.sellers), np.int64)
    state = single(_SEARCH, left=book.demand)
    while not (search := fields(state)).stuck and search.left:
        if not (nodes := request.budget.grant(_QUOTES_PER_SLICE)):
            break
        request.budget.nodes += _resume(book.sellers, book.tiers, quantities, state, nodes)
    orders = None if search.left else book.orders(quantities)
    return Finding(orders, search.cost, book.bound)


def purchases(book: Book) -> Iterator[tuple[int, int]]:
    """The units and the cost of each order, in the turn in which `solve` places them."""
    quantities, left = np.zeros(len(book.sellers), np.int64), book.demand
    while left:
        state = single(_SEARCH, left=left)
        _resume(book.sellers, book.tiers, quantities, state, 1)
        if (search := fields(state)).stuck:
            return
        yield left - search.left, search.cost
        left = search.left


@compiled
def best_quote(
    sellers: Records, tiers: Records, quantities: Integers, first: int, left: int
) -> tuple[int, int, int, int]:
    """Ask the unused sellers from `first` on for their largest order within `left`.

    Returns the cheapest per unit (-1 if none), its order, the cost, and how many were asked.
    """
    winner, order, cost, index = -1, 1, INFINITY, first
    while index < len(sellers) and may_undercut(sellers[index], order, cost):
        seller = sellers[index]
        if quantities[index] == 0 and tiers[seller.first].low <= left:
            tier = tiers[tier_reached(seller, tiers, left)]
            units = min(tier.high, left - left % seller.step)
            if is_cheaper(order_cost(tier, units), units, cost, order):
                winner, order, cost = index, units, order_cost(tier, units)
        index += 1
    return winner, order, cost, index - first


@kernel(SELLER, TIER, INTEGERS, _SEARCH, INTEGER)
def _resume(
    sellers: Records, tiers: Records, quantities: Integers, state: Records, allowance: int
) -> int:
    """Place orders until `allowance` quotes have been asked for, and return how many were."""
    search, nodes = state[0], 0
    while search.left > 0 and nodes < allowance:
        first = search.first_unused
        winner, order, cost, asked = best_quote(sellers, tiers, quantities, first, search.left)
        nodes += asked
        if winner < 0:
            search.stuck = True
            break
        quantities[winner] = order
        search.left -= order
        search.cost += cost
        while search.first_unused < len(sellers) and quantities[search.first_unused] > 0:
            search.first_unused += 1
    return nodes
