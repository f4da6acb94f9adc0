"""Greedy, the paper's "BFS": buy all one can from the seller that is cheapest at that quantity.

A reconstruction from the paper's short account of Dang and Jennings (2002).
"""

import numpy as np

from tierbid.solver.book import SELLER, TIER, Book
from tierbid.solver.kernels import (
    INFINITY,
    INTEGER,
    INTEGERS,
    Integers,
    Record,
    Records,
    compiled,
    kernel,
    record,
)
from tierbid.solver.request import Finding, Request

_SEARCH = record("left", "first_unused", "cost", "stuck")
_QUOTES_PER_SLICE = 500_000


def solve(book: Book, request: Request) -> Finding:
    quantities = np.zeros(len(book.sellers), np.int64)
    state = np.array([(book.demand, 0, 0, False)], _SEARCH)
    left, cost, stuck = book.demand, 0, False
    while left and not stuck and (nodes := request.budget.grant(_QUOTES_PER_SLICE)):
        request.budget.nodes += _resume(book.sellers, book.tiers, quantities, state, nodes)
        left, _, cost, stuck = state.item()
    return Finding(None if left else book.orders(quantities), cost, book.linear_bound())


@compiled
def _quote(seller: Record, tiers: Records, left: int) -> tuple[int, int]:
    """The largest order within `left` that the seller takes, and its unit price."""
    for index in range(seller.end - 1, seller.first - 1, -1):
        tier = tiers[index]
        if tier.low <= left:
            return min(tier.high, left - left % seller.step), tier.price
    return 0, INFINITY


@kernel(SELLER, TIER, INTEGERS, _SEARCH, INTEGER)
def _resume(
    sellers: Records, tiers: Records, quantities: Integers, state: Records, allowance: int
) -> int:
    """Place orders until `allowance` quotes have been asked for, and return how many were."""
    search, nodes = state[0], 0
    while search.left > 0 and nodes < allowance:
        winner, order, lowest = -1, 0, INFINITY
        for index in range(search.first_unused, len(sellers)):
            if sellers[index].best_price >= lowest:
                break
            nodes += 1
            if quantities[index] == 0:
                quantity, price = _quote(sellers[index], tiers, search.left)
                if price < lowest:
                    winner, order, lowest = index, quantity, price
        if winner < 0:
            search.stuck = True
            break
        quantities[winner] = order
        search.left -= order
        search.cost += order * lowest
        while search.first_unused < len(sellers) and quantities[search.first_unused] > 0:
            search.first_unused += 1
    return nodes
