"""`exact`: a bounded dynamic program over piecewise-linear costs. See docs/exact.md."""

from tierbid.solver.book import Book, open_book
from tierbid.solver.exact.overbuy import cheapest_with_surplus
from tierbid.solver.exact.search import cheapest
from tierbid.solver.kernels import INFINITY
from tierbid.solver.money import MAX_PRICE_DIGITS
from tierbid.solver.offers import Offer
from tierbid.solver.request import Budget, Finding, Request


def solve(book: Book, request: Request) -> Finding:
    return (cheapest_with_surplus if request.overbuy else cheapest)(book, request.budget)


def optimum(
    offers: list[Offer], demand: int, overbuy: bool = False, seconds: float = 60
) -> tuple[int, dict[int, int]] | None:
    """The least cost in units of 10**-12, and each winner's quantity by the index of its offer.

    For searches that solve many markets and audit only their final answer. Returns None if no
    allocation exists, and raises TimeoutError if nothing is proven in time.
    """
    book, budget = open_book(offers, demand), Budget(seconds, INFINITY)
    found = (cheapest_with_surplus if overbuy else cheapest)(book, budget)
    if found.lower_bound is None:
        return None
    if not found.orders or found.cost > found.lower_bound:
        raise TimeoutError(f"the search reached its {budget.stopped_by}")
    return found.cost * 10 ** (MAX_PRICE_DIGITS - book.digits), found.orders
