"""A user's own subclass of Seller: added by hand, filling a group, and in a scenario."""

import pickle
import sys

import pytest

from tests.agents.markets import SMALL, play, untimed
from tierbid.agents import BuyerSettings, Market, Seller, SellerGroup, rounds_are_independent
from tierbid.scenarios import run_scenario
from tierbid.solver import InputError, Offer
from tierbid.solver.baskets import Terms

MODULE = """
from tierbid.agents import Seller

class Shrinking(Seller):
    def __init__(self, model, name, cut=1):
        super().__init__(model, name)
        self.cut, self.lost = cut, 0

    def step(self):
        self.lost += self.cut

    def make_offer(self, tender):
        self.offer = self.costs.replace(capacity=self.costs.capacity - self.lost)
"""
SCENARIO = """
rounds = 3
[sellers]
count = 2
capacity = 50
tiers = 1
agent = { name = "shrinking_sellers:Shrinking", cut = 5 }
[buyer]
items = 2
demand = 20
"""


class Diary(Seller):
    """Sells the first item alone, and notes each call."""

    def __init__(self, model, name, price=1):
        super().__init__(model, name)
        self.price, self.calls = price, []

    def step(self):
        self.calls.append("step")

    def make_offer(self, tender):
        self.calls.append(tender.item)
        if tender.item == "item 01":
            self.offer = Offer(self.name, [(0, self.price)])

    def settle(self, outcome):
        super().settle(outcome)
        self.calls.append(outcome.quantity)


def test_a_seller_steps_once_and_is_asked_for_each_item():
    market = play(items=2, rounds=0)
    diary = Diary(market, "Diary")
    market.collect_offers()
    market.step()
    market.step()
    assert diary.calls == ["step", "item 01", "item 02", 70] * 2


def test_a_market_of_sellers_added_by_hand():
    market = Market([], BuyerSettings(demand=10))
    market.step()
    assert market.result["status"] == "infeasible"
    cheap, dear = Diary(market, "Cheap", 1), Diary(market, "Dear", 2)
    market.step()
    assert cheap.outcome == (10, 10, 0)
    cheap.terms, dear.costs = Terms(freight=11), Offer("Dear", [(0, "0.5")])
    market.step()
    assert dear.outcome == (10, 20, 15)
    Diary(market, "Dear")
    with pytest.raises(InputError, match="2 sellers are called 'Dear'"):
        market.step()


def test_a_class_fills_a_group():
    market = play({"agent": {"name": Diary, "price": 3}, "name": "own"}, demand=5)
    assert {(type(seller), seller.group) for seller in market.sellers} == {(Diary, "own")}
    assert market.result["cost"] == 15


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"agent": "textwrap:indent"}, "must be a subclass of Seller"),
        ({"agent": {"name": Diary, "prize": 1}}, "must accept .*prize=1"),
        ({"agent": "Outlet"}, 'your own as "module:attribute"'),
        ({"agent": Diary, "strategy": "markup"}, "not both"),
    ],
)
def test_a_faulty_agent_is_refused(keys, message):
    with pytest.raises(ValueError, match=message):
        play(keys)


def test_an_agent_is_kept_with_its_run_which_then_grows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "shrinking_sellers.py").write_text(MODULE)
    (tmp_path / "s.toml").write_text(SCENARIO)
    run_scenario("s.toml", "run", jobs=1, overrides={"rounds": 2})
    assert list(run_scenario("s.toml", "run", jobs=1)["supply"]) == [180, 160, 140]
    assert (tmp_path / "run" / "plugins" / "shrinking_sellers.py").read_text() == MODULE


@pytest.mark.parametrize("items", [1, 2])
def test_a_pickled_market_plays_on_as_the_original_does(items):
    groups = [
        {"strategy": "roth_erev"},
        {"capacity": {"distribution": "normal", "mean": 40, "sd": 5}},
    ]
    market = play(groups, rounds=2, items=items, demand=[40, 90], method="bbr2")
    Diary(market, "Diary", 8)
    copy = pickle.loads(pickle.dumps(market))
    for each in market, copy:
        each.step()
        each.step()
    assert untimed(copy.rows()) == untimed(market.rows())
    assert copy.seller_rows() == market.seller_rows()
    assert copy.steps == 4


@pytest.mark.parametrize(
    ("keys", "independent"),
    [
        ({}, True),
        ({"strategy": "markup", "fresh_costs": True}, True),
        ({"strategy": "markup"}, False),
        ({"strategy": "adaptive", "fresh_costs": True}, False),
        ({"agent": Diary}, False),
    ],
)
def test_which_rounds_are_independent(keys, independent):
    groups, buyer = [SellerGroup(**SMALL, **keys)], BuyerSettings(demand=5)
    market = Market(groups, buyer)
    assert rounds_are_independent(groups, buyer) is market.rounds_are_independent is independent
    Diary(market, "Late").remove()
    assert not market.rounds_are_independent
