"""A move of `bbr2plus`: change the configuration a little, and fill it again by Theorem 1."""

from tierbid.solver.kernels import Integers, Record, Records, compiled
from tierbid.solver.methods.configuration import (
    add_winner,
    keep_allocation,
    remove_winner,
    theorem_1_fill,
)
from tierbid.solver.methods.ladder import tier_reached
from tierbid.solver.methods.lemmas import lemma_2
from tierbid.solver.methods.moves import MARGIN


@compiled
def _fill(winners: Records, orders: Integers, search: Record) -> None:
    cost = theorem_1_fill(winners, search.demand)
    search.steps += len(winners)
    if cost < search.cost:
        search.cost = cost
        keep_allocation(winners, orders)


@compiled
def _try_adding(
    winners: Records,
    candidates: Integers,
    sellers: Records,
    tiers: Records,
    orders: Integers,
    search: Record,
) -> None:
    """Fill winners[:-1] as they are, and with a cheap tier of each candidate in turn."""
    count, sum_low, sum_high = len(winners) - 1, 0, 0
    for at in range(count):
        sum_low, sum_high = sum_low + winners[at].low, sum_high + winners[at].high
    _fill(winners[:count], orders, search)
    for at in range(len(candidates)):
        seller = sellers[candidates[at]]
        top = tier_reached(seller, tiers, search.demand - sum_low)
        for index in range(top, max(seller.first, top - 2) - 1, -1):
            tier = tiers[index]
            if lemma_2(sum_low + tier.low, sum_high + tier.high, search.demand):
                place = add_winner(winners, count, candidates[at], tier)
                _fill(winners, orders, search)
                remove_winner(winners, count + 1, place)


@compiled
def refill(
    sellers: Records,
    tiers: Records,
    orders: Integers,
    winners: Records,
    candidates: Integers,
    search: Record,
) -> None:
    """Drop at most one of the dearest winners, and add it or a cheap loser at a cheap tier."""
    count = losers = 0
    for index in range(len(sellers)):
        if orders[index] > 0:
            tier = tiers[tier_reached(sellers[index], tiers, orders[index])]
            search.steps += 1 + count - add_winner(winners, count, index, tier)
            count += 1
        elif losers < MARGIN:
            candidates[losers], losers = index, losers + 1
    _try_adding(winners[: count + 1], candidates[:losers], sellers, tiers, orders, search)
    for place in range(count - 1, max(0, count - MARGIN) - 1, -1):
        if search.steps < search.allowance:
            dropped = candidates[losers] = winners[place].seller
            tier = tiers[tier_reached(sellers[dropped], tiers, winners[place].low)]
            remove_winner(winners, count, place)
            _try_adding(winners[:count], candidates[: losers + 1], sellers, tiers, orders, search)
            add_winner(winners, count - 1, dropped, tier)
