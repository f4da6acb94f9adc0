"""BBR-2: raise α until the tiers priced at most α hold an allocation, then search only those.

A higher α only adds tiers, so the first α that works is found by bisection and not step by step.
"""

from fractions import Fraction
from math import ceil
from typing import NamedTuple

from tierbid.solver.book import Book
from tierbid.solver.exact.search import cheapest
from tierbid.solver.kernels import INFINITY
from tierbid.solver.methods import bbr
from tierbid.solver.methods.alpha import admit
from tierbid.solver.request import Budget, Finding, Request

FIRST_PICK_NODES = 1_000_000

Price = Fraction | int


class Steps(NamedTuple):
    """The values that α takes: start, start + θ, start + 2θ, ... in the book's units."""

    start: int
    theta: Price

    def alpha(self, step: int) -> Price:
        return self.start + step * self.theta

    def admitting(self, price: int) -> int:
        """The first step whose α is at least `price`."""
        return max(0, -((self.start - price) // self.theta))


def solve(book: Book, request: Request) -> Finding:
    budget, bound = request.budget, book.bound
    if bound is None:
        return Finding(None, INFINITY, None)
    lowest = lowest_price(book)
    first = _first_alpha(book, steps_of(book, lowest, request.options["theta"]), budget)
    if first is None:
        return Finding(None, INFINITY, bound if budget.stopped_by else None)
    alpha, within = first
    found = _pick(within, request)
    if not found.orders:
        return Finding(None, INFINITY, bound)
    lambda_ = theorem_2_lambda(alpha, lowest)
    return Finding(found.orders, found.cost, bound, alpha, lambda_)


def theorem_2_lambda(alpha: Price, lowest_price: Price) -> Fraction:
    """Theorem 2, eq. 27: the cost is at most this many times the optimum."""
    return Fraction(alpha, lowest_price)


def lowest_price(book: Book) -> Price:
    """The lowest price on offer. With intercepts, the least cost per unit within the demand."""
    if book.is_plain:
        return book.lowest_price
    prices = book.sellers["best_price"]
    largest = book.tiers[book.sellers["end"][prices == prices[0]] - 1]
    terms = set(largest[["price", "intercept", "high"]].tolist())
    return min(price + Fraction(intercept, units) for price, intercept, units in terms)


def steps_of(book: Book, lowest: Price, theta: Fraction | None) -> Steps:
    """Without a θ, α takes every price that the book's digits can write."""
    step = 1 if theta is None else theta * 10**book.digits
    return Steps(ceil(lowest), step.numerator if step.denominator == 1 else step)


def _first_alpha(book: Book, steps: Steps, budget: Budget) -> tuple[Price, Book] | None:
    """Usually the first α with enough capacity works. If not, gallop up from it, then bisect."""
    origin = low = step = steps.admitting(book.marginal_price)
    high, within = None, book
    while high is None or low < high:
        admitted = admit(book, int(steps.alpha(step)), budget)
        if admitted.book:
            high, within = steps.admitting(admitted.highest_price), admitted.book
        elif admitted.next_price == INFINITY:
            return None
        else:
            low = steps.admitting(admitted.next_price)
        step = low + (step - origin) if high is None else (low + high) // 2
    return steps.alpha(high), within


def _pick(book: Book, request: Request) -> Finding:
    """Choose among the allocations within α, of which there is at least one."""
    if request.options["pick"] == "first":
        nodes = FIRST_PICK_NODES + len(book.tiers)
        found = bbr.first_allocation(book, request.options["order"], request.budget, nodes)
        if found.orders:
            return found
    return cheapest(book, request.budget)
