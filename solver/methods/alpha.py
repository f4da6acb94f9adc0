"""The orders that α admits, and the lowest α at which they hold an allocation.

α admits an order whose cost per unit is at most α. Under Assumption 1 that gives each seller one
range of orders, up to its capacity. Whether some of the ranges add up to the demand is a
subset-sum problem, which the paper's eq. 28 does not decide. Most cases are settled by listing
the totals within reach, and the rest by `exact`.

A higher α only adds orders, so the first α that works is found by bisection and not step by step.
"""

import numpy as np

from tierbid.solver.book import SELLER, TIER, Book
from tierbid.solver.exact.search import cheapest
from tierbid.solver.kernels import (
    INFINITY,
    INTEGER,
    Record,
    Records,
    compiled,
    kernel,
    record,
    reused,
)
from tierbid.solver.methods.ladder import unit_price
from tierbid.solver.request import Budget

_NO, _YES, _UNDECIDED = range(3)
_RANGE = record("low", "high")
_MOST_RANGES = 512
# α is start + step × stride. The first step that works lies from `low` to `high`, and `step` is
# being tried. It admits the same orders as any α from `highest` to just below `following`.
_SEARCH = record("origin", "low", "high", "step", "highest", "following")


def lowest_alpha(book: Book, start: int, stride: int, budget: Budget) -> tuple[int, Book] | None:
    """The first of start, start + stride, ... that admits an allocation, and what it admits.

    None if there is no such α, or if the budget ran out before one was found. The thread's next
    call overwrites the book.
    """
    sellers, totals, state = _room(len(book.sellers))
    # Only a tier with an intercept is ever cut short.
    tiers = book.tiers if book.is_plain else np.empty(len(book.tiers), TIER)
    arrays = book.sellers, book.tiers, sellers, tiers, totals, state
    terms, verdict = (book.demand, book.is_plain, book.marginal_price, start, stride), _UNDECIDED
    while True:
        answer, alpha, count = _resume(*arrays, *terms, verdict)
        if answer == _NO:
            return None
        within = Book._make((sellers[:count], tiers, *book[2:]))
        if answer == _YES:
            return alpha, within
        verdict = _YES if _has_subset_sum(within, budget) else _NO


def orders_within(book: Book, alpha: int) -> Book:
    """The paper's sets Ω^α: the same book with only the orders that `alpha` admits."""
    sellers, tiers = np.empty(len(book.sellers), SELLER), book.tiers.copy()
    arrays = book.sellers, book.tiers, sellers, tiers
    count = _count_within(*arrays, book.is_plain, min(alpha, INFINITY - 1))
    return book._replace(sellers=sellers[:count], tiers=tiers)


@reused
def _room(sellers: int) -> tuple[Records, Records, Records]:
    return np.empty(sellers, SELLER), np.empty(4 * _MOST_RANGES, _RANGE), np.empty(1, _SEARCH)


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


@compiled
def _admit(
    sellers: Records, tiers: Records, within: Records, cut: Records, is_plain: int, alpha: int
) -> tuple[int, int, int, int]:
    """Write the sellers that α admits into `within`, and their tiers into `cut`.

    Returns their number and supply, their highest price, and the lowest price that is left out.
    """
    count, supply, highest, following = 0, 0, 0, INFINITY
    for index in range(len(sellers)):
        if sellers[index].best_price > alpha:
            following = min(following, sellers[index].best_price)
            break
        within[count] = sellers[index]
        seller = within[count]
        if not is_plain:
            for at in range(seller.first, seller.end):
                cut[at] = tiers[at]
        following = min(following, _narrow(seller, cut, alpha))
        if seller.first < seller.end:
            highest = max(highest, unit_price(cut[seller.first], cut[seller.first].low))
            count, supply = count + 1, supply + seller.capacity
    return count, supply, highest, following


@kernel(SELLER, TIER, SELLER, TIER, INTEGER, INTEGER)
def _count_within(
    sellers: Records, tiers: Records, within: Records, cut: Records, is_plain: int, alpha: int
) -> int:
    return _admit(sellers, tiers, within, cut, is_plain, alpha)[0]


@compiled
def _step_admitting(price: int, start: int, stride: int) -> int:
    return max(0, -((start - price) // stride))


@kernel(SELLER, TIER, SELLER, TIER, _RANGE, _SEARCH, *[INTEGER] * 6)
def _resume(
    sellers: Records,
    tiers: Records,
    within: Records,
    cut: Records,
    totals: Records,
    state: Records,
    demand: int,
    is_plain: int,
    marginal_price: int,
    start: int,
    stride: int,
    verdict: int,
) -> tuple[int, int, int]:
    """Usually the first α with enough capacity works. If not, gallop up from it, then bisect.

    Returns the answer, the α that it is about, and how many sellers that admits. After an
    undecided α, the search goes on with the caller's `verdict`. Without one, it starts.
    """
    search = state[0]
    if verdict == _UNDECIDED:
        search.origin = search.low = search.step = _step_admitting(marginal_price, start, stride)
        search.high = INFINITY
    while search.low < search.high:
        if verdict == _UNDECIDED:
            alpha = min(start + search.step * stride, INFINITY - 1)
            admitted = _admit(sellers, tiers, within, cut, is_plain, alpha)
            count, supply, search.highest, search.following = admitted
            verdict = _reaches(within[:count], cut, supply, demand, totals)
            if verdict == _UNDECIDED:
                return _UNDECIDED, alpha, count
        if verdict == _YES:
            search.high = _step_admitting(search.highest, start, stride)
        elif search.following == INFINITY:
            return _NO, 0, 0
        else:
            search.low = _step_admitting(search.following, start, stride)
        if search.high == INFINITY:
            search.step += search.low - search.origin
        else:
            search.step = (search.low + search.high) // 2
        verdict = _UNDECIDED
    alpha = start + search.high * stride
    return _YES, alpha, _admit(sellers, tiers, within, cut, is_plain, alpha)[0]
