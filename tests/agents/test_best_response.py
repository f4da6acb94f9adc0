"""What `best_response` learns where the buyer reveals the offers."""

from decimal import Decimal

import numpy as np
import pytest

from tests.agents.markets import play
from tierbid.agents import Outcome, Tender
from tierbid.agents.strategies import BestResponse
from tierbid.solver import Offer, clear

LEARNERS = {"strategy": "best_response"}
ONE_UNIT = LEARNERS | {"capacity": 1, "tiers": 1, "best_price": [1, 2], "fresh_costs": True}


def test_three_sellers_find_the_bids_of_the_first_price_auction():
    """With n sellers and costs uniform up to 2, theory bids a cost c at c + (2 - c) / n.

    A run of thousands of rounds comes within 5% of the markup, and this short one within 10%.
    """
    market = play(ONE_UNIT | {"count": 3}, rounds=600, demand=1, reveals="offers")
    late = market.seller_rows()[3 * 400 :]
    bids = np.array([float(row["tiers"].partition("@")[2]) for row in late])
    costs = bids / [1 + row["margin"] for row in late]
    markups = (2 - costs) / 3
    assert np.abs(bids - costs - markups).mean() < 0.1 * markups.mean()


@pytest.mark.parametrize("tick", [None, 0.25])
@pytest.mark.parametrize("method", ["exact", "bbr2", "greedy"])
def test_one_round_teaches_the_margin_that_earns_most_against_fixed_rivals(method, tick):
    """The oracle clears every margin. Prices of 4 decimals do not tie, but those on a tick do."""
    rivals = {"count": 5, "strategy": {"name": "markup", "margin": 0.3}}
    for seed in range(4):
        market = play(
            [LEARNERS | {"count": 1}, rivals],
            rounds=2,
            seed=seed,
            method=method,
            tick=tick,
            reveals="offers",
        )
        seller, tender, profits = market.sellers[0], market.buyer.tender, {}
        for margin in seller.strategy.margins:
            offer = tender.marked_up(seller.costs, margin)
            dearer = [(at, price + Decimal("1e-9")) for at, price in offer.tiers]
            offers = [Offer(seller.name, dearer, offer.capacity), *market.offers[1:]]
            units = clear(offers, 70, method).quantities.get(seller.name, 0)
            profits[margin] = offer.cost(units) - seller.costs.cost(units)
        assert profits[seller.margin] == max(profits.values())


@pytest.mark.parametrize(("tick", "price"), [(None, "11.9"), (0.5, "11.5")])
@pytest.mark.parametrize("place", [0, 1])
def test_it_does_not_count_on_winning_a_tie(place, tick, price):
    flat = {"count": 1, "capacity": 10, "tiers": 1}
    groups = [flat | {"best_price": 12}]
    groups.insert(place, flat | LEARNERS | {"best_price": 10})
    market = play(groups, rounds=2, demand=10, tick=tick, reveals="offers")
    assert market.sellers[place].outcome.payment == 10 * Decimal(price)


def test_with_changing_costs_it_stays_just_below_a_price_that_never_changes():
    """The best markup has a kink at a cost of 1.5, which no parabola follows."""
    group = ONE_UNIT | {"count": 1}
    market = play(group, rounds=400, demand=1, reserve_price=1.5, reveals="offers")
    late = market.seller_rows()[200:]
    costs = [float(row["tiers"].partition("@")[2]) / (1 + row["margin"]) for row in late]
    most = sum(max(1.5 - cost, 0) for cost in costs)
    assert sum(row["profit"] for row in late) > 0.8 * most


def test_each_item_learns_from_its_own_offers():
    groups = [LEARNERS | {"count": 1}, {"count": 2, "strategy": {"name": "markup", "margin": 0.4}}]
    flat = {"capacity": 10, "tiers": 1, "best_price": [9, 11]}
    market = play(
        [flat | group for group in groups], rounds=2, demand=10, items=3, reveals="offers"
    )
    for item in market.buyer.bids.items:
        own, *rivals = (offer.cost(10) for offer in item.offers)
        assert min(rivals) * Decimal("0.99") < own < min(rivals)


@pytest.mark.parametrize(("payment", "clearings"), [("pay_as_bid", 4), ("vcg", 0)])
def test_one_change_of_order_takes_four_clearings_and_vcg_none(payment, clearings):
    cleared = []

    class Counting(Tender):
        def clear(self, offers):
            cleared.append(offers)
            return super().clear(offers)

    seller, costs = BestResponse(), Offer("A", [(0, 10)], 1)
    tender = Counting(0, 1, payment, None)
    offer = tender.marked_up(costs, seller.choose_margin(costs, tender, np.random.default_rng(1)))
    offers = offer, Offer("B", [(0, "13.33")], 1)
    seller.learn(Outcome(0, Decimal(0), Decimal(0)).telling(offers=offers))
    assert len(cleared) == clearings


def test_it_follows_a_price_level_that_its_rival_shares():
    flat = {"count": 1, "capacity": 10, "tiers": 1, "best_price": 10}
    groups = [flat | LEARNERS, flat | {"strategy": {"name": "markup", "margin": 0.3}}]
    market = play(groups, rounds=60, demand=10, price_level=[0.5, 3], reveals="offers")
    late = market.seller_rows()[2 * 40 :: 2]
    assert all(0.15 < row["margin"] < 0.3 for row in late)
