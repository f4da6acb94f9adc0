"""Close the gap between the lower bound and the best allocation.

One short pass settles most markets. Otherwise the search starts again from a narrow gap and
widens it, because the work grows steeply with the gap and a narrow one finds good allocations.
"""

import numpy as np

from tierbid.solver.book import Book
from tierbid.solver.exact import program
from tierbid.solver.exact.core import find_core
from tierbid.solver.exact.packs import turns
from tierbid.solver.exact.relaxation import relax
from tierbid.solver.exact.twins import without_spare_twins
from tierbid.solver.kernels import INFINITY
from tierbid.solver.request import Budget, Finding

# These three change the speed and never the cost.
_FIRST_TRY_NODES = 8000
_NARROWING = 1024
_WIDENING = 4


def cheapest(book: Book, budget: Budget, below: int = INFINITY) -> Finding:
    """The cheapest allocation of exactly the demand, among those that cost less than `below`."""
    if book.linear_bound() is None or _packs_miss_the_demand(book):
        return Finding(None, INFINITY, None)
    relaxation = relax(book)
    bound = relaxation.bound
    excess, best = min(below, book.demand * book.highest_price + 1) - bound, None
    if relaxation.residual == 0 and excess > 0:
        excess, best = 0, relaxation.bases["quantity"]
    proven, gap, patience = 0, excess, budget.nodes + _FIRST_TRY_NODES
    if len(book.tiers) > _FIRST_TRY_NODES:
        gap, patience = _narrow_gap(book, relaxation.price, excess), INFINITY
    while proven < excess and not budget.stopped_by:
        core = without_spare_twins(find_core(book, relaxation, gap), book, relaxation, gap)
        for turn in turns(core):
            finished, excess, better = program.run(
                turn, book, relaxation, min(gap, excess), excess, budget, patience
            )
            best = best if better is None else better
            if not finished or excess <= proven:
                break
        if finished:
            proven, gap = gap, min(excess, gap * _WIDENING)
        else:
            gap, patience = _narrow_gap(book, relaxation.price, excess), INFINITY
    if best is None:
        return Finding(None, INFINITY, None if proven >= excess else bound + proven)
    return Finding(book.orders(best), bound + excess, bound + min(proven, excess))


def _narrow_gap(book: Book, price: int, excess: int) -> int:
    """A gap below the likely excess of the optimum, which falls as the market grows."""
    largest_order = price * int(book.sellers["capacity"].max())
    return min(excess, largest_order // len(book.sellers)) // _NARROWING + 1


def _packs_miss_the_demand(book: Book) -> bool:
    return book.packed >= 0 and book.demand % int(np.gcd.reduce(book.sellers["step"])) != 0
