"""Each move of `bbr2plus`, from a random allocation, saves as much as trying all its changes does.

In a whole search one move would hide a fault in another, so they are called one by one.
"""

from itertools import combinations_with_replacement, permutations
from math import inf
from random import Random

import numpy as np
import pytest

from tests.solver.methods.small_markets import menu, mixed_markets
from tierbid.solver import clear
from tierbid.solver.book import open_book
from tierbid.solver.kernels import fields, single
from tierbid.solver.kernels.interpreting import interpret
from tierbid.solver.methods.bbr2plus import _list_movable
from tierbid.solver.methods.configuration import WINNER
from tierbid.solver.methods.local_search import MARGIN, SEARCH, refill, replace, resplit


def interpreted(function, *arrays):
    return interpret(function, [array.dtype for array in arrays], arrays, inf)


class Start:
    """An allocation. Sellers are numbered as in the book, and `menus` has their orders' costs."""

    def __init__(self, offers, rng):
        chosen = [rng.choice([0, rng.choice([*menu(offer, 30)] or [0])]) for offer in offers]
        self.demand = sum(chosen)
        self.book = book = open_book(offers, max(self.demand, 1))
        self.orders = [chosen[at] for at in book.sellers["offer"]]
        self.winners = [at for at, units in enumerate(self.orders) if units]
        self.menus = [
            {0: 0} | {q: int(c * 10**book.digits) for q, c in menu(offers[at], self.demand).items()}
            for at in book.sellers["offer"]
        ]

    def cost(self, orders):
        return sum(own.get(units, inf) for own, units in zip(self.menus, orders, strict=True))

    def cost_with(self, changes):
        return self.cost([changes.get(at, units) for at, units in enumerate(self.orders)])

    def cost_after(self, move, *more):
        """Call `move(sellers, tiers, orders, search, *more)`, and check what it says of itself."""
        orders = np.array(self.orders)
        state = single(SEARCH, demand=self.demand, cost=self.cost(self.orders), allowance=10**9)
        arrays = self.book.sellers, self.book.tiers, orders, state, *more
        interpreted(lambda *given: move(*given[:3], given[3][0], *given[4:]), *arrays)
        assert (orders.sum(), self.cost(orders)) == (self.demand, fields(state).cost)
        return fields(state).cost


@pytest.fixture(scope="module")
def starts():
    """With no more than `MARGIN` sellers, every move looks at all of them."""
    rng, markets = Random(1), mixed_markets(200, MARGIN, 20, "minimums", "lots")
    return [start for offers, _ in markets if (start := Start(offers, rng)).demand]


def test_resplit_finds_the_best_split_with_any_other_seller(starts):
    for start in starts:
        one = start.winners[-1]
        best = min(
            start.cost_with({other: theirs + start.orders[one] - mine, one: mine})
            for other, theirs in enumerate(start.orders)
            for mine in (start.menus[one] if other != one else [theirs])
        )
        assert start.cost_after(lambda *given, one=one: resplit(one, *given)) == best


def test_replace_finds_the_best_one_or_two_sellers_for_what_one_or_two_winners_sold(starts):
    """It may overlook a change that fills the dearer of two sellers, and tops up from the other."""
    for start in starts:
        costs, if_lucky = [start.cost(start.orders)], []
        for pair in combinations_with_replacement(start.winners, 2):
            dropped, units = dict.fromkeys(pair, 0), sum(start.orders[at] for at in set(pair))
            free = [at for at, order in enumerate(start.orders) if at in pair or not order]
            costs += [start.cost_with(dropped | {at: units}) for at in free]
            for filled, other in permutations(free, 2):
                full = max(start.menus[filled])
                cost = start.cost_with(dropped | {filled: full, other: units - full})
                (costs if filled < other else if_lucky).append(cost)
        found = start.cost_after(lambda *given, start=start: replace(start.winners, *given))
        assert min(costs + if_lucky) <= found <= min(costs)


def test_refill_finds_the_best_fill_with_one_winner_less_and_one_of_three_tiers_more(starts):
    def cheapest(start, ranges):
        least = {0: 0}
        for at, orders in ranges.items():
            sums = [(t + q, c + start.menus[at][q]) for t, c in least.items() for q in orders]
            least = dict(sorted(sums, reverse=True))
        return least.get(start.demand, inf)

    def move(sellers, tiers, orders, search, winners, candidates):
        refill(sellers, tiers, orders, winners, candidates, search)

    for start in starts:
        ranges = [range(low, high + 1) for low, high in start.book.tiers[["low", "high"]].tolist()]
        ladders = [
            ranges[first:end] for first, end in start.book.sellers[["first", "end"]].tolist()
        ]
        held = {at: r for at in start.winners for r in ladders[at] if start.orders[at] in r}
        costs = []
        for dropped in (None, *held):
            kept = {at: orders for at, orders in held.items() if at != dropped}
            room = start.demand - sum(orders[0] for orders in kept.values())
            costs.append(cheapest(start, kept))
            for at in set(range(len(ladders))) - set(kept):
                reached = [orders for orders in ladders[at] if orders[0] <= room]
                costs += [cheapest(start, kept | {at: orders}) for orders in reached[-3:]]
        room = np.empty(MARGIN + 1, WINNER), np.empty(MARGIN + 1, np.int64)
        assert start.cost_after(move, *room) == min(costs)


def test_the_movable_winners_are_the_dearest_few_that_are_full_and_that_are_not():
    sellers = np.zeros(30, [("capacity", np.int64)])
    sellers["capacity"], orders, movable = 2, np.arange(30) % 3, np.zeros(30, np.int64)
    count = interpreted(_list_movable, sellers, orders, movable)
    assert sorted(movable[:count]) == [at for at in range(30 - 3 * MARGIN, 30) if at % 3]


def test_bbr2plus_is_never_dearer_than_greedy():
    for offers, demand in mixed_markets(300, 12, 40, "minimums", "lots"):
        if greedy := clear(offers, demand, "greedy").cost:
            assert clear(offers, demand, "bbr2plus").cost <= greedy
