"""Whether the tiers priced at most α hold an allocation.

Under Assumption 1 those tiers give each seller one range of orders, from a break up to its
capacity. Whether some of the ranges add up to the demand is a subset-sum problem, which the
paper's eq. 28 does not decide. Most cases are settled by listing the totals within reach, and
the rest by `exact`.
"""

import numpy as np

from tierbid.solver.book import SELLER, TIER, Book
from tierbid.solver.exact.pieces import PIECE, append_parallel, first_reaching, merge
from tierbid.solver.exact.search import cheapest
from tierbid.solver.kernels import INTEGER, Records, kernel
from tierbid.solver.request import Budget

_NO, _YES, _UNDECIDED = range(3)
_MOST_RANGES = 512


def within(book: Book, alpha: int) -> Book:
    """The paper's sets Ω^α: the same book with only the tiers priced at most `alpha`."""
    sellers = np.empty(len(book.sellers), SELLER)
    count = _narrow(book.sellers, book.tiers, alpha, sellers)
    return book._replace(sellers=sellers[:count])


def holds_allocation(book: Book, budget: Budget) -> bool:
    """False also if the budget ran out before one was found."""
    totals = np.empty(8 * _MOST_RANGES, PIECE)
    answer = _reaches(book.sellers, book.tiers, book.demand, totals)
    if answer == _UNDECIDED:
        return cheapest(_at_one_price(book), budget).orders is not None
    return answer == _YES


def _at_one_price(book: Book) -> Book:
    """Each seller's range as a single tier at a price of 1, so that any allocation is optimal."""
    sellers, tiers = book.sellers.copy(), np.ones(len(book.sellers), TIER)
    tiers["low"], tiers["high"] = book.tiers["low"][sellers["first"]], sellers["capacity"]
    sellers["first"] = np.arange(len(sellers))
    sellers["end"], sellers["best_price"] = sellers["first"] + 1, 1
    return book._replace(sellers=sellers, tiers=tiers, highest_price=1)


@kernel(SELLER, TIER, INTEGER, SELLER)
def _narrow(sellers: Records, tiers: Records, alpha: int, narrowed: Records) -> int:
    count = 0
    while count < len(sellers) and sellers[count].best_price <= alpha:
        narrowed[count] = sellers[count]
        seller = narrowed[count]
        first = seller.end - 1
        while first > seller.first and tiers[first - 1].price <= alpha:
            first -= 1
        seller.first = first
        count += 1
    return count


@kernel(SELLER, TIER, INTEGER, PIECE)
def _reaches(sellers: Records, tiers: Records, demand: int, totals: Records) -> int:
    """Grow the ranges of totals that the sellers can make, until one holds the demand."""
    to_come = 0
    for index in range(len(sellers)):
        to_come += sellers[index].capacity
    nothing = totals[0]
    nothing.low = nothing.high = nothing.intercept = nothing.slope = 0
    end = 1
    for index in range(len(sellers)):
        least, most = tiers[sellers[index].first].low, sellers[index].capacity
        top = end
        for at in range(first_reaching(totals, 0, end, demand - to_come), end):
            low, high = totals[at].low + least, totals[at].high + most
            if low > demand:
                break
            if high >= demand:
                return _YES
            top = append_parallel(totals, end, top, low, high, 0, 0)
        if top > end:
            end = merge(totals, 0, end, top)
        if end > _MOST_RANGES:
            return _UNDECIDED
        to_come -= most
    return _NO
