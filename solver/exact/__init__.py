"""`exact`: a bounded dynamic program over piecewise-linear costs. See docs/exact.md."""

from tierbid.solver.book import Book
from tierbid.solver.exact.search import cheapest, cheapest_with_surplus
from tierbid.solver.request import Finding, Request


def solve(book: Book, request: Request) -> Finding:
    """The cheapest allocation, or the best that was found before a limit was reached."""
    return (cheapest_with_surplus if request.overbuy else cheapest)(book, request.budget)
