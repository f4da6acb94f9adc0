"""Every figure of the advice agrees with a table of all that the sellers can deliver."""

import random
from dataclasses import replace

from tests.oracles import orders_of, random_market
from tests.solver.baskets.small_baskets import brute_force, random_basket
from tierbid.buying.advice import advise
from tierbid.solver import Offer, clear
from tierbid.solver.baskets import Basket, Item, Limits, clear_basket


def advice_on(offers, demand, overbuy=False):
    basket = Basket([Item("", demand, offers)], overbuy=overbuy)
    return advise(basket, clear(offers, demand, overbuy=overbuy))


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
        advice = advice_on(offers, demand)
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
        single = advice_on(offers, demand, overbuy).single_seller
        assert (single and single.cost) == min(costs, default=None)


def test_nearest_quantities_without_a_limit_on_capacity():
    offers = [Offer("Reel", [(1, 1)], order_multiple=3000)]
    shortage = advice_on(offers, 10**9).shortage
    assert shortage.supply is None
    assert (shortage.below.quantity, shortage.above.quantity) == (999_999_000, 1_000_002_000)


def test_advice_under_terms_agrees_with_enumeration():
    rng, seen = random.Random(8), set()
    for _ in range(40):
        basket = replace(random_basket(rng), overbuy=False)
        award = clear_basket(basket, gap=0)
        advice, larger = advise(basket, award), brute_force(replace(basket, overbuy=True))
        if award.cost is None:
            assert (advice.overbuy and advice.overbuy.cost) == larger
            seen.add("only with more" if larger else "none")
            continue
        more, single = advice.more_for_less, advice.single_seller
        assert more is None or larger <= more.cost < award.cost
        from_one = replace(basket, limits=Limits(max_sellers=1, exclude=basket.limits.exclude))
        assert (single and single.cost) == brute_force(from_one)
        seen |= {"more for less" if more else "plain", "single" if single else "split"}
    assert len(seen) == 6
