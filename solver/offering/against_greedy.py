"""Greedy treats the rivals as if the seller were not there, until it buys from the seller.

So the seller can only undercut one of the orders that greedy places without it.
"""

from tierbid.solver.book import open_book
from tierbid.solver.clearing import Procedure
from tierbid.solver.methods.greedy import purchases
from tierbid.solver.money import MAX_PRICE_DIGITS
from tierbid.solver.offering.search import search
from tierbid.solver.offering.trials import Trials, places_of

_SPREAD = 200


def play(trials: Trials, _: Procedure) -> int:
    """Try the lots that undercut each order, the most profitable first. Return the bound."""
    costs, bound, lots = trials.costs, 0, set()
    for left, units, cost in _turns(trials):
        for piece in costs.pieces(left):
            for size in (piece.low, piece.high):
                spent, undercut = costs.scaled_cost(size), (cost * size - 1) // units
                bound = max(bound, cost * size // units - spent)
                lots.add((trials.on_tick(undercut) - spent, size, trials.on_tick(undercut)))
    for profit, size, total in sorted(lots, reverse=True):
        if profit > trials.profit:
            trials.attempt(trials.lot(size, total))
    search(trials, bound, spread=_SPREAD)  # needed only if greedy got stuck after the best lot
    return bound


def _turns(trials: Trials) -> list[tuple[int, int, int]]:
    """For each order without the seller: the demand that was left, the units and their cost.

    The offer's decimal places can change which of two tied rivals comes first, so all count.
    """
    rivals, turns = trials.rivals, []
    for digits in range(rivals.book.digits, max(rivals.book.digits, places_of(trials.tick)) + 1):
        left = trials.demand
        for units, cost in purchases(open_book(rivals.offers, left, digits)):
            turns.append((left, units, cost * 10 ** (MAX_PRICE_DIGITS - digits)))
            left -= units
        if trials.costs.accepts(left):
            raise trials.no_best_price("greedy gets stuck without it")
    return turns
