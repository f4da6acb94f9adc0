"""Strategies that choose a whole offer, the buyer's rules for offers, and what it reveals."""

import pickle
import sys
from decimal import Decimal
from itertools import product

import pytest

from tests.agents.markets import SMALL, play, untimed
from tierbid.agents import BuyerSettings, Market, Outcome, Seller, SellerGroup, Strategy, Tender
from tierbid.agents.tender import largest_order
from tierbid.scenarios import load_run, run_scenario
from tierbid.solver import InputError, Offer, assumption_2_breaches

FLAT = [Offer("A", [(0, 5)], 10), Offer("B", [(0, 7)], 10), Offer("C", [(0, 8)], 10)]
STEEP = {"assumption_2": "off", "discount": [0.2, 0.5], "fixed_cost": [0, 9], "order_multiple": 2}
MOODY = """
class Moody:
    def choose_offer(self, costs, tender, rng):
        lot = min(costs.capacity, tender.demand)
        if tender.round != 1:
            return tender.marked_up(costs.replace(min_order=lot, capacity=lot), rng.random())
"""


class Scripted:
    """Offers what `make` makes of its costs, and keeps all that it hears."""

    def __init__(self, make=lambda costs: costs):
        self.make, self.tenders, self.heard = make, [], []

    def choose_offer(self, costs, tender, rng):
        self.tenders.append(tender)
        return self.make(costs)

    def learn(self, outcome):
        self.heard.append(outcome)


def scripted(make=None, listed=FLAT, **buyer):
    strategy = {"name": Scripted} | ({"make": make} if make else {})
    return play({"strategy": strategy}, listed=listed, **{"demand": 15} | buyer)


def test_an_offer_may_move_a_break_hold_back_capacity_and_add_a_charge():
    def make(costs):
        cost = costs.tiers[0].unit_price
        return Offer(costs.seller, [(0, 2 * cost), (4, cost)], 8, fixed_cost=4)

    a, b, _ = scripted(make).seller_rows()
    assert (a["quantity"], a["profit"], b["quantity"], b["payment"]) == (8, 4, 7, 53)
    assert (a["tiers"], a["capacity"], a["fixed_cost"], a["margin"]) == ("0@10 4@5", 8, 4, 0.1)
    assert (a["true_tiers"], a["true_capacity"], a["true_fixed_cost"]) == ("0@5", 10, 0)
    shape = "tier_count", "best_price", "discount", "last_break"
    assert [a[f"offered_{name}"] for name in shape] == [2, 5, 0.5, 4]
    assert [a[f"true_{name}"] for name in shape] == [1, 5, 0, 0]


def test_a_seller_that_stays_out_still_hears_the_outcome():
    market = scripted(lambda costs: None if costs.seller == "A" else costs)
    assert (market.result["offer_count"], market.result["cost"]) == (2, 110)
    assert market.sellers[0].strategy.heard == [(0, 0, 0)]
    assert market.result["optimal_production_cost"] == 85  # staying out is not efficient


def test_a_lot_has_no_discount_that_nobody_can_use():
    ladder = [Offer("A", [(0, 9), (5, 8), (10, 6)], 20)]
    [row] = scripted(lambda costs: costs.replace(min_order=7, capacity=7), ladder).seller_rows()
    assert (row["offered_tier_count"], row["offered_discount"], row["true_tier_count"]) == (1, 0, 3)


def test_a_lump_sum_may_be_any_float():
    tender = Tender(0, 10, "pay_as_bid", None)
    assert tender.marked_up(FLAT[0], lump_sum=100 / 3).fixed_cost == Decimal("33.333333")


def test_a_margin_is_the_special_case_of_an_offer():
    class ByMargin(Strategy):
        def choose_margin(self, costs, tender, rng):
            return 0.25

    class ByOffer:
        def choose_offer(self, costs, tender, rng):
            return tender.marked_up(costs, 0.25)

    markets = [play(STEEP | {"strategy": kind}, rounds=2) for kind in (ByMargin, ByOffer)]
    assert untimed(markets[0].rows()) == untimed(markets[1].rows())
    assert markets[0].seller_rows() == markets[1].seller_rows()


@pytest.mark.parametrize(
    ("make", "buyer", "message"),
    [
        (lambda c: 0.1, {}, "Scripted.choose_offer must return None or an Offer"),
        (lambda c: c.replace(seller="Z"), {}, "under the seller's name, 'A'"),
        (lambda c: c.replace(capacity=15), {}, "'A' won 15 units.*its costs cannot supply"),
        (lambda c: c.replace(fixed_cost="0.3"), {"tick": 0.25}, "'A' .* tick = 0.25: 0.3 is not"),
        (lambda c: c, {"tick": 2}, "'A' .* tick = 2: 5 is not"),
        (
            lambda c: c.replace(tiers=[(0, 9), (5, 7)]),
            {"requires": "strict"},
            "'A' .* requires = \"strict\": an order of 5 units",
        ),
    ],
)
def test_a_faulty_offer_names_the_seller_and_the_cause(make, buyer, message):
    with pytest.raises(InputError, match=message):
        scripted(make, **buyer)


def test_a_class_that_chooses_nothing_is_refused():
    with pytest.raises(InputError, match="needs a method choose_offer or choose_margin"):
        play({"strategy": type("Idle", (), {})})


@pytest.mark.parametrize("requires", ["strict", "breakpoints", "off"])
@pytest.mark.parametrize(
    "strategy", ["random", "markup", "adaptive", "roth_erev", "best_response", "descending"]
)
def test_built_in_strategies_keep_the_rules_and_never_sell_at_a_loss(strategy, requires):
    group = STEEP | {"strategy": strategy, "pricing": 0.3}
    market = play(group, rounds=2, tick=0.05, requires=requires, stages=3)
    for seller in market.sellers:
        offer = seller.offer
        assert not assumption_2_breaches(offer, requires)
        assert not any(x % Decimal("0.05") for x in (offer.fixed_cost, *dict(offer.tiers).values()))
        assert all(offer.cost(q) >= seller.costs.cost(q) for q in range(2, offer.capacity + 1, 2))


def test_a_rule_raises_a_price_no_further_than_it_must():
    costs = [Offer("A", [(0, 10), (5, 4), (10, 3)], 20)]
    prices = {}
    for requires in ("strict", "breakpoints"):
        [offer] = play(listed=costs, demand=20, tick=0.5, requires=requires).offers
        prices[requires] = [price for _, price in offer.tiers]
    assert prices == {"strict": [10, 8, 7.5], "breakpoints": [10, 4, 3]}


def test_a_tick_lifts_the_limit_that_margins_set_on_the_demand():
    group = {"count": 4, "capacity": 2 * 10**7, "strategy": {"name": "markup", "margin": 0.1234}}
    with pytest.raises(InputError, match=r"too large to price.*buyer\.tick"):
        play(group, demand=5 * 10**7)
    assert play(group, demand=5 * 10**7, tick=0.01).result["status"] == "optimal"


def test_the_tender_announces_the_rules_and_unpacks_as_ever():
    market = scripted(method="bbr2", tick=0.5, requires="breakpoints")
    [tender] = market.sellers[0].strategy.tenders
    for each in (tender, pickle.loads(pickle.dumps(tender)), tender._replace(round=0)):
        assert (each.method, each.tick, each.requires) == ("bbr2", Decimal("0.5"), "breakpoints")
        assert each == Tender(0, 15, "pay_as_bid", None, "item 01")
    assert tender.clear(FLAT).alpha == 7
    with pytest.raises(AttributeError):
        tender.stage = 1


@pytest.mark.parametrize(
    ("buyer", "news"),
    [
        ({}, (None, None, None, None)),
        ({"reveals": "prices"}, (85, 7, None, None)),
        ({"reveals": "prices", "payment": "vcg"}, (115, 8, None, None)),
        ({"reveals": "offers"}, (85, 7, tuple(FLAT), {"A": 10, "B": 5})),
    ],
)
def test_what_the_buyer_reveals_reaches_winners_and_losers(buyer, news):
    for seller in scripted(**buyer).sellers:
        for heard in (seller.outcome, *seller.strategy.heard):
            assert (heard.total_paid, heard.highest_price, heard.offers, heard.quantities) == news
            assert len(heard) == len(Outcome._fields) == 3


def test_each_item_has_its_own_news():
    market = play({"strategy": Scripted}, items=2, reveals="offers", reserve_price=8)
    seller, basket = market.sellers[0], market.buyer.basket
    heard = [strategy.heard[0] for strategy in seller.strategies.values()]
    assert [each.offers for each in heard] == [item.offers for item in basket.items]
    assert [each.quantities for each in heard] == list(market.buyer.award.quantities.values())
    assert sum(each.total_paid for each in heard) == market.result["payment"]
    assert seller.outcome.total_paid == market.result["payment"]


def test_random_ties_are_fair_to_equal_groups_and_first_ties_are_told():
    group = {"count": 2, "tiers": 1, "best_price": 8, "capacity": 100, "strategy": "markup"}

    def share_of_first_group(market):
        return sum(r["quantity"] for r in market.seller_rows() if r["group"] == "0") / 200 / 150

    first = play([group, group], demand=200, rounds=150)
    assert share_of_first_group(first) == 1
    assert any(notice.startswith("In 150 rounds, a tie between") for notice in first.notices)
    drawn, again = (play([group, group], demand=200, rounds=150, ties="random") for _ in "12")
    assert 0.42 < share_of_first_group(drawn) < 0.58
    assert drawn.seller_rows() == again.seller_rows()
    for quiet in drawn, play([group, group], demand=400), play([group, group | {"best_price": 9}]):
        assert not any("tie" in notice.split() for notice in quiet.notices)


def test_a_tie_is_told_however_many_decimal_places_the_offers_have():
    listed = {0: [Offer("A", [(0, 8)], 10)], 1: [Offer("B", [(0, "9.25"), (5, 8)], 10)]}
    market = Market([SellerGroup(file="listed")] * 2, BuyerSettings(demand=10), listed=listed)
    market.step()
    assert any(notice.startswith("In 1 round, a tie between") for notice in market.notices)


def test_a_margin_is_measured_on_the_largest_order_within_the_demand_or_else_the_smallest():
    for least, capacity, pack, demand in product((1, 5), (0, 4, 7, None), (1, 3), (2, 6, 8)):
        offer = Offer("A", [(least, 2)], capacity, order_multiple=pack)
        orders = [units for units in range(1, 20) if offer.accepts(units)]
        within = [units for units in orders if units <= demand]
        assert largest_order(offer, demand) == max(within, default=min(orders, default=0))


class Remembering(Seller):
    def __init__(self, model, name, memory):
        super().__init__(model, name)
        self.memory = memory


class RememberingStrategy(Scripted):
    def __init__(self, memory):
        super().__init__()
        self.memory = memory


def test_no_two_sellers_share_a_list_or_table_among_their_options():
    memory = {"seen": [[]]}
    agents = play({"agent": {"name": Remembering, "memory": memory}}).sellers
    sellers = play({"strategy": {"name": RememberingStrategy, "memory": memory}}, items=2).sellers
    holders = [*agents, *(each for seller in sellers for each in seller.strategies.values())]
    for holder in holders:
        holder.memory["seen"][0].append(1)
    assert all(holder.memory == {"seen": [[1]]} for holder in holders)
    assert memory == {"seen": [[]]}


@pytest.mark.parametrize(
    ("keys", "markets"), [({}, 3), ({"fresh_costs": True}, 3), ({"fresh_costs": False}, 1)]
)
def test_an_agent_keeps_its_costs_only_if_told(keys, markets):
    group = SMALL | keys | {"agent": "tierbid.agents:Seller"}
    market = Market([SellerGroup(**group)], BuyerSettings(demand=70), rng=0, rounds=3)
    market.run_model()
    costs = [float(row["cost"]) for row in market.rows()]
    assert len(set(costs)) == markets
    scenario = {"rounds": 3, "sellers": group, "buyer": {"demand": 70}}
    assert list(run_scenario(scenario, jobs=1)["cost"]) == costs


def test_a_strategy_of_lots_runs_from_a_file_and_resumes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "moody_lots.py").write_text(MOODY)
    (tmp_path / "s.toml").write_text(
        "rounds = 3\nreplications = 2\nrecord_sellers = true\n[buyer]\ndemand = 100\n"
        '[sellers]\ncount = 3\ncapacity = 50\ntiers = 1\nstrategy = "moody_lots:Moody"\n'
    )
    run_scenario("s.toml", "grown", jobs=1, overrides={"replications": 1})
    for folder in ("grown", "whole"):
        assert list(run_scenario("s.toml", folder, jobs=1)["offer_count"]) == [3, 0, 3] * 2
    sellers = load_run("grown", "sellers")
    assert sellers.equals(load_run("whole", "sellers"))
    assert set(sellers["quantity"]) == {0, 50}
