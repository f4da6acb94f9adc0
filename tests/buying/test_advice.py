"""Every figure of the advice agrees with a table of all that the sellers can deliver."""

import random

from tests.oracles import orders_of, random_market
from tierbid.buying.advice import advise
from tierbid.solver import Offer, clear


def cheapest_by_quantity(offers):
    best = {0: 0}
    for offer in offers:
        before, best = best, {}
        for total, cost in before.items():
            for units, payment in orders_of(offer, offer.capacity).items():
                best[total + units] = min(cost + payment, best.get(total + units, cost + payment))
    del best[0]
    return best


def test_advice_agrees_with_enumeration():
    rng, seen = random.Random(6), set()
    for _ in range(400):
        offers, demand = random_market(rng, 3, 16, rising=True, minimums=True, packs=True)
        costs = cheapest_by_quantity(offers)
        advice = advise(offers, demand, clear(offers, demand))
        larger = min((cost for units, cost in costs.items() if units > demand), default=None)
        if demand in costs:
            more = advice.more_for_less
            assert (more and more.cost) == (larger if larger and larger < costs[demand] else None)
            seen.add("more for less" if more else "plain")
            continue
        below = max((item for item in costs.items() if item[0] < demand), default=None)
        above = min((item for item in costs.items() if item[0] > demand), default=None)
        assert advice.shortage == (max(costs, default=0), min(costs, default=None), below, above)
        assert (advice.overbuy and advice.overbuy.cost) == larger
        seen.add("between" if below and above else "outside")
    assert len(seen) == 4


def test_the_best_single_seller_agrees_with_enumeration():
    rng = random.Random(7)
    for _ in range(300):
        offers, demand = random_market(rng, 3, 16, rising=True, minimums=True, packs=True)
        overbuy = rng.random() < 0.5
        costs = [
            cost
            for offer in offers
            for units, cost in orders_of(offer, offer.capacity).items()
            if units == demand or (overbuy and units > demand)
        ]
        award = clear(offers, demand, overbuy=overbuy)
        single = advise(offers, demand, award, overbuy=overbuy).single_seller
        assert (single and single.cost) == min(costs, default=None)


def test_nearest_quantities_without_a_limit_on_capacity():
    offers = [Offer("Reel", [(1, 1)], order_multiple=3000)]
    shortage = advise(offers, 10**9, clear(offers, 10**9)).shortage
    assert shortage.supply is None
    assert (shortage.below.quantity, shortage.above.quantity) == (999_999_000, 1_000_002_000)
