"""Strategies on known cases, and what they may see."""

from decimal import Decimal

import numpy as np
import pytest

from tests.agents.markets import play
from tests.agents.plug_ins import HERE
from tierbid.agents import Outcome, Tender
from tierbid.agents.strategies import BestResponse, RothErev
from tierbid.solver import InputError, Offer, assumption_1_breaches, assumption_2_breaches, clear

IDENTICAL = {"count": 8, "capacity": 100, "tiers": 1, "best_price": 8}
TWO = [Offer("A", [(0, 10)], 10), Offer("B", [(0, 12)], 10)]


def test_markup_keeps_its_costs_and_zero_is_truthful():
    truthful = play({"strategy": {"name": "markup", "margin": 0}}, rounds=4)
    assert truthful.offers == play().offers
    marked_up = play({"strategy": {"name": "markup", "margin": 0.25}}, rounds=4)
    for offer, costs in zip(marked_up.offers, truthful.offers, strict=True):
        assert offer.tiers == tuple((at, price * Decimal("1.25")) for at, price in costs.tiers)
    row = marked_up.rows()[-1]
    assert row["payment"] == row["production_cost"] * Decimal("1.25")
    assert (row["mean_margin"], row["efficiency"]) == (0.25, 1)
    assert row["winning_margin"] == pytest.approx(0.25)


@pytest.mark.parametrize("strategy", [{"name": "adaptive", "step": 0.0137}, "roth_erev"])
@pytest.mark.parametrize("reading", ["strict", "breakpoints"])
def test_learning_sellers_keep_the_assumptions_and_never_bid_below_cost(strategy, reading):
    sellers = {"strategy": strategy, "assumption_2": reading, "discount": 0.7, "price_digits": 2}
    market = play(sellers, rounds=0)
    for _ in range(30):
        market.step()
        for seller in market.sellers:
            assert not assumption_1_breaches(seller.offer)
            assert not assumption_2_breaches(seller.offer, reading)
            pairs = zip(seller.offer.tiers, seller.costs.tiers, strict=True)
            assert all(bid.unit_price >= cost.unit_price for bid, cost in pairs)


def test_efficiency_is_measured_at_true_costs():
    market = play({"strategy": "roth_erev"}, rounds=20)
    costs = {seller.name: seller.costs for seller in market.sellers}
    made = sum(costs[name].cost(units) for name, units in market.buyer.award.quantities.items())
    least = clear(costs.values(), 70).cost
    assert market.rows()[-1]["efficiency"] == pytest.approx(float(least / made))
    assert min(row["efficiency"] for row in market.rows()) < 1
    assert {row["ratio"] for row in market.rows()} == {1}


@pytest.mark.parametrize("method", ["exact", "bbr2"])
def test_identical_adaptive_sellers_with_ample_supply_bid_down_to_cost(method):
    rows = play(IDENTICAL | {"strategy": "adaptive"}, rounds=80, demand=150, method=method).rows()
    assert rows[0]["winning_margin"] == pytest.approx(0.2)
    assert max(row["winning_margin"] for row in rows[-20:]) <= 0.01


def test_a_seller_who_cannot_be_done_without_does_not_bid_down():
    adaptive = IDENTICAL | {"strategy": "adaptive"}
    groups = [adaptive | {"count": 1, "capacity": 1000}, adaptive | {"count": 2}]
    assert play(groups, rounds=100, demand=500).sellers[0].margin == 1
    held = play(groups, rounds=100, demand=500, reserve_price=12).sellers[0]
    assert held.margin == pytest.approx(0.5, abs=0.011)


def test_roth_erev_update_worked_by_hand():
    learner = RothErev([0, 0.1, 0.2], recency=0.5, experimentation=0.2, strength=1)
    tender = Tender(0, 5, "pay_as_bid", None)
    played = learner.margins.index(learner.choose_margin(TWO[0], tender, np.random.default_rng(1)))
    learner.learn(Outcome(5, Decimal(100), Decimal(50)))
    assert learner.propensities == pytest.approx([1.3 if at == played else 0.6 for at in range(3)])


def test_roth_erev_finds_the_most_profitable_margin():
    """Against a reserve price of 13, 25% pays best and 40% never wins."""
    strategy = {"name": "roth_erev", "margins": [0.02, 0.25, 0.4], "experimentation": 0.05}
    market = play({"strategy": strategy}, listed=TWO[:1], rounds=300, demand=10, reserve_price=13)
    margins = [row["margin"] for row in market.seller_rows()[-100:]]
    assert margins.count(0.25) > 85


def test_roth_erev_survives_never_winning():
    strategy = {"name": "roth_erev", "recency": 1}
    market = play({"strategy": strategy}, listed=TWO, rounds=40, demand=10, reserve_price=1)
    assert len({row["margin"] for row in market.seller_rows()[-40:]}) > 5


def test_a_strategy_sees_its_own_costs_and_outcome_and_the_tender():
    market = play({"strategy": {"name": f"{HERE}:Witness", "margin": 0.1}}, listed=TWO, demand=6)
    tender = Tender(round=0, demand=6, payment="pay_as_bid", reserve_price=None)
    assert [seller.strategy.seen for seller in market.sellers] == [
        [(TWO[0], tender), Outcome(6, Decimal(66), Decimal(6))],
        [(TWO[1], tender), Outcome(0, Decimal(0), Decimal(0))],
    ]


@pytest.mark.parametrize("margin", [-1, 101, float("nan"), "high"])
def test_a_plug_in_margin_that_makes_no_price_is_refused(margin):
    with pytest.raises(InputError, match=r"Witness\.choose_margin must return a number"):
        play({"strategy": {"name": f"{HERE}:Witness", "margin": margin}})


@pytest.mark.parametrize(("payment", "best"), [("pay_as_bid", [10, 11]), ("vcg", [8, 10])])
def test_best_response_finds_the_best_bid_for_each_of_its_costs(payment, best):
    """Against a rival's bid uniform on [8, 12], the best bid at cost c is (c + 12) / 2."""
    seller, rng = BestResponse(), np.random.default_rng(1)
    costs, bids = {cost: Offer("A", [(0, cost)], 1) for cost in (8, 10)}, {8: [], 10: []}
    for round_ in range(3000):
        cost = 8 + 2 * (round_ % 2)
        bid = cost * (1 + seller.choose_margin(costs[cost], Tender(round_, 1, payment, None), rng))
        won = int(bid < rng.uniform(8, 12))
        seller.learn(Outcome(won, won * Decimal(bid), won * Decimal(bid - cost)))
        bids[cost].append(bid)
    assert [np.mean(made[750:]) for made in bids.values()] == pytest.approx(best, abs=0.3)
