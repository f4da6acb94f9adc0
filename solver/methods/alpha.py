"""The orders that α admits, and whether they hold an allocation.

α admits an order whose cost per unit is at most α. Under Assumption 1 that gives each seller one
range of orders, up to its capacity. Whether some of the ranges add up to the demand is a
subset-sum problem, which the paper's eq. 28 does not decide. Most cases are settled by listing
the totals within reach, and the rest by `exact`.
"""

from typing import NamedTuple

import numpy as np

from tierbid.solver.book import SELLER, TIER, Book
from tierbid.solver.exact.search import cheapest
from tierbid.solver.kernels import INFINITY, INTEGER, Record, Records, compiled, kernel, record
from tierbid.solver.methods.ladder import unit_price
from tierbid.solver.request import Budget

_NO, _YES, _UNDECIDED = range(3)
_RANGE = record("low", "high")
_MOST_RANGES = 512


class Admitted(NamedTuple):
    """What one α admits."""

    book: Book | None
    """The paper's sets Ω^α: the same book with only the orders that α admits.

    None if they hold no allocation, or if the budget ran out before one was found.
    """
    highest_price: int
    """Any α from here up to just below `next_price` admits the same orders."""
    next_price: int
    """INFINITY if every order is admitted."""


def admit(book: Book, alpha: int, budget: Budget) -> Admitted:
    """Cut the book down to the orders that `alpha` admits."""
    answer, within, highest, following = _cut(book, alpha)
    works = answer == _YES or (answer == _UNDECIDED and _has_subset_sum(within, budget))
    return Admitted(within if works else None, highest, following)


def orders_within(book: Book, alpha: int) -> Book:
    """The orders that `alpha` admits, whether or not they hold an allocation."""
    return _cut(book, alpha)[1]


def _cut(book: Book, alpha: int) -> tuple[int, Book, int, int]:
    sellers, totals = np.empty(len(book.sellers), SELLER), np.empty(4 * _MOST_RANGES, _RANGE)
    tiers = book.tiers if book.is_plain else book.tiers.copy()
    answer, count, highest, following = _admit(
        book.sellers, tiers, min(alpha, INFINITY - 1), book.demand, sellers, totals
    )
    return answer, Book(sellers[:count], tiers, *book[2:]), highest, following


def _has_subset_sum(book: Book, budget: Budget) -> bool:
    """Make each seller's range one tier at a price of 1, so that any allocation is optimal."""
    sellers, tiers = book.sellers.copy(), np.zeros(len(book.sellers), TIER)
    tiers["low"], tiers["high"] = book.tiers["low"][sellers["first"]], sellers["capacity"]
    sellers["first"] = np.arange(len(sellers))
    sellers["end"], sellers["best_price"], tiers["price"] = sellers["first"] + 1, 1, 1
    flat = book._replace(sellers=sellers, tiers=tiers, fixed=-1, incremental=-1, is_plain=True)
    flat = flat._replace(marginal_price=1, bound=book.demand, dearest=book.demand)
    return cheapest(flat, budget).orders is not None


@compiled
def _narrow(seller: Record, tiers: Records, alpha: int) -> int:
    """Drop the orders above α from a seller, and return the lowest price among them."""
    start, end = seller.first, seller.end
    while start < end:
        middle = (start + end) >> 1
        if unit_price(tiers[middle], tiers[middle].high) > alpha:
            start = middle + 1
        else:
            end = middle
    dropped = INFINITY
    if start > seller.first:
        dropped = unit_price(tiers[start - 1], tiers[start - 1].high)
    seller.first = start
    if start < seller.end and unit_price(tiers[start], tiers[start].low) > alpha:
        tier = tiers[start]  # its small orders cannot carry the intercept
        tier.low = -(-tier.intercept // (alpha - tier.price))
        dropped = unit_price(tier, tier.low - 1)
    return dropped


@compiled
def _with_seller(totals: Records, least: int, most: int, demand: int, merged: Records) -> int:
    """Merge the ranges of totals without a seller and with it. Return how many there are."""
    count = old = new = 0
    while new < len(totals):
        if old < len(totals) and totals[old].low <= totals[new].low + least:
            low, high = totals[old].low, totals[old].high
            old += 1
        else:
            low, high = totals[new].low + least, totals[new].high + most
            new += 1
        if low > demand:
            break
        if count > 0 and low <= merged[count - 1].high + 1:
            merged[count - 1].high = max(merged[count - 1].high, high)
        else:
            merged[count].low, merged[count].high = low, high
            count += 1
    return count


@compiled
def _reaches(sellers: Records, tiers: Records, supply: int, demand: int, room: Records) -> int:
    """Grow the ranges of totals that the sellers can make, until one holds the demand."""
    totals, spare = room[: 2 * _MOST_RANGES], room[2 * _MOST_RANGES :]
    totals[0].low = totals[0].high = 0
    end = 1
    for index in range(len(sellers)):
        start = 0
        while start < end and totals[start].high + supply < demand:
            start += 1
        if start == end:
            return _NO
        if end - start > _MOST_RANGES:
            return _UNDECIDED
        least, most = tiers[sellers[index].first].low, sellers[index].capacity
        end = _with_seller(totals[start:end], least, most, demand, spare)
        totals, spare = spare, totals
        if totals[end - 1].high >= demand:
            return _YES
        supply -= most
    return _NO


@kernel(SELLER, TIER, INTEGER, INTEGER, SELLER, _RANGE)
def _admit(
    sellers: Records, tiers: Records, alpha: int, demand: int, within: Records, room: Records
) -> tuple[int, int, int, int]:
    count, supply, highest, following = 0, 0, 0, INFINITY
    for index in range(len(sellers)):
        if sellers[index].best_price > alpha:
            following = min(following, sellers[index].best_price)
            break
        within[count] = sellers[index]
        seller = within[count]
        following = min(following, _narrow(seller, tiers, alpha))
        if seller.first < seller.end:
            highest = max(highest, unit_price(tiers[seller.first], tiers[seller.first].low))
            count, supply = count + 1, supply + seller.capacity
    return _reaches(within[:count], tiers, supply, demand, room), count, highest, following
