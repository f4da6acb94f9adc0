"""Buying at least the demand, turned into buying exactly.

Either one seller covers the whole demand, or every order is below it and so is the surplus. For
the second case the demand is doubled, and a seller with a price of 0 supplies what is not bought.
"""

import numpy as np

from tierbid.solver.book import SELLER, Book
from tierbid.solver.exact.search import cheapest
from tierbid.solver.kernels import INFINITY, grown
from tierbid.solver.request import Budget, Finding

_NO_OFFER = -1


def cheapest_with_surplus(book: Book, budget: Budget) -> Finding:
    cost, offer, quantity = book.cover
    split = Finding(None, INFINITY, None)
    if (bound := book.linear_bound()) is not None and bound < cost:
        split = cheapest(_with_free_seller(book), budget, below=cost)
    if split.orders:
        split.orders.pop(_NO_OFFER, None)
    elif cost < INFINITY:
        lower_bound = cost if split.lower_bound is None else split.lower_bound
        split = Finding({offer: quantity}, cost, lower_bound)
    if split.orders:
        book.check_cost(split.cost)
    return split


def _with_free_seller(book: Book) -> Book:
    last = len(book.tiers)
    tiers = grown(book.tiers, last + 1, last)
    tiers[last] = (1, book.demand, 0, 0)
    sellers = np.empty(len(book.sellers) + 1, SELLER)
    sellers[0] = (_NO_OFFER, last, last + 1, 1, book.demand, 0)
    sellers[1:].view(np.int64)[:] = book.sellers.view(np.int64)
    return book._replace(sellers=sellers, tiers=tiers, demand=2 * book.demand)
