"""BBR-2: raise α until the tiers priced at most α hold an allocation, then search only those.

A higher α only adds tiers, so the first α that works is found by bisection and not step by step.
"""

from bisect import bisect_left
from collections.abc import Callable
from fractions import Fraction
from functools import cache

import numpy as np

from tierbid.solver.book import Book
from tierbid.solver.exact.search import cheapest
from tierbid.solver.kernels import INFINITY
from tierbid.solver.methods import bbr
from tierbid.solver.methods.alpha import holds_allocation, within
from tierbid.solver.request import Budget, Finding, Request

_FIRST_PICK_NODES = 1_000_000


def solve(book: Book, request: Request) -> Finding:
    budget, bound = request.budget, book.linear_bound()
    if bound is None:
        return Finding(None, INFINITY, None)
    theta = request.options["theta"] and request.options["theta"] * 10**book.digits
    alpha = _first_alpha(book, lambda price: _next_step(price, book.lowest_price, theta), budget)
    if alpha is None:
        return Finding(None, INFINITY, bound if budget.stopped_by else None)
    found = _pick(
        within(book, min(int(alpha), book.highest_price)), request.options["pick"], budget
    )
    if not found.orders:
        return Finding(None, INFINITY, bound)
    return Finding(
        found.orders,
        found.cost,
        bound,
        alpha=Fraction(alpha, 10**book.digits),
        lambda_=theorem_2_lambda(alpha, book.lowest_price),
    )


def theorem_2_lambda(alpha: Fraction | int, lowest_price: int) -> Fraction:
    """Theorem 2, eq. 27: the cost is at most this many times the optimum."""
    return Fraction(alpha, lowest_price)


def _next_step(price: int, lowest_price: int, theta: Fraction | None) -> Fraction | int:
    """The first of α = lowest price, + θ, + 2θ, ... that admits `price`."""
    return price if theta is None else lowest_price - (lowest_price - price) // theta * theta


def _first_alpha(
    book: Book, step_for: Callable[[int], Fraction | int], budget: Budget
) -> Fraction | int | None:
    @cache
    def works(alpha: Fraction | int) -> bool:
        return holds_allocation(within(book, min(int(alpha), book.highest_price)), budget)

    # No α works until there is enough capacity within it, and usually that one does.
    marginal = book.sellers["capacity"].cumsum().searchsorted(book.demand)
    enough = int(book.sellers["best_price"][marginal])
    if works(alpha := step_for(enough)):
        return alpha
    prices = book.tiers["price"]
    prices = np.sort(prices[prices > enough])
    first = bisect_left(prices, True, key=lambda price: works(step_for(int(price))))
    return step_for(int(prices[first])) if first < len(prices) else None


def _pick(book: Book, pick: str, budget: Budget) -> Finding:
    """Choose among the allocations within α, of which there is at least one."""
    if pick == "first":
        found = bbr.search(book, budget, first_within=_FIRST_PICK_NODES + len(book.tiers))
        if found.orders:
            return found
    return cheapest(book, budget)
