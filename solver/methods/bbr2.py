"""BBR-2: raise α until the tiers priced at most α hold an allocation, then search only those."""

from fractions import Fraction
from math import ceil

from tierbid.solver.book import SELLER, TIER, Book
from tierbid.solver.exact.search import cheapest
from tierbid.solver.kernels import INFINITY, Records, kernel
from tierbid.solver.methods import bbr
from tierbid.solver.methods.alpha import lowest_alpha, orders_within
from tierbid.solver.methods.ladder import is_cheaper, order_cost
from tierbid.solver.money import MAX_SCALED_COST
from tierbid.solver.request import Budget, Finding, Request

FIRST_PICK_NODES = 1_000_000

Price = Fraction | int


def solve(book: Book, request: Request) -> Finding:
    budget, bound = request.budget, book.bound
    if bound is None:
        return Finding(None, INFINITY, None)
    lowest = lowest_price(book)
    first = _first_alpha(book, ceil(lowest), request.options["theta"], budget)
    if first is None:
        return Finding(None, INFINITY, bound if budget.stopped_by else None)
    alpha, within = first
    found = _pick(within, request)
    found.lower_bound = bound
    if found.orders is not None:
        found.alpha, found.lambda_ = alpha, theorem_2_lambda(alpha, lowest)
    return found


def theorem_2_lambda(alpha: Price, lowest_price: Price) -> Fraction:
    """Theorem 2, eq. 27: the cost is at most this many times the optimum."""
    return Fraction(alpha, lowest_price)


def lowest_price(book: Book) -> Price:
    """The lowest price on offer. With intercepts, the least cost per unit within the demand."""
    if book.is_plain:
        return book.lowest_price
    return Fraction(*_cheapest_order(book.sellers, book.tiers))


@kernel(SELLER, TIER)
def _cheapest_order(sellers: Records, tiers: Records) -> tuple[int, int]:
    """Best prices are rounded down, so the largest orders of all who have the lowest compete."""
    cost, units = INFINITY, 1
    for index in range(len(sellers)):
        if sellers[index].best_price > sellers[0].best_price:
            break
        tier = tiers[sellers[index].end - 1]
        if is_cheaper(order_cost(tier, tier.high), tier.high, cost, units):
            cost, units = order_cost(tier, tier.high), tier.high
    return cost, units


def _first_alpha(
    book: Book, start: int, theta: Fraction | None, budget: Budget
) -> tuple[Price, Book] | None:
    """The first of start, start + θ, start + 2θ, ... that admits an allocation, and its orders.

    Without a θ, α takes every price that the book's digits can write. If they cannot write θ, the
    lowest such price that works is rounded up to a step.
    """
    step = 1 if theta is None else theta * 10**book.digits
    if step.denominator == 1 and step <= MAX_SCALED_COST:
        return lowest_alpha(book, start, step.numerator, budget)
    if (lowest := lowest_alpha(book, start, 1, budget)) is None:
        return None
    alpha = start - (start - lowest[0]) // step * step
    return alpha, orders_within(book, int(alpha))


def _pick(book: Book, request: Request) -> Finding:
    """Choose among the allocations within α, of which there is at least one."""
    if request.options["pick"] == "first":
        nodes = FIRST_PICK_NODES + len(book.tiers)
        found = bbr.first_allocation(book, request.options["order"], request.budget, nodes)
        if found.orders is not None:
            return found
    return cheapest(book, request.budget)
