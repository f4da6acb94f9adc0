"""Rounds of many items: in the model, in a run folder, and replayed from it."""

import json
import shlex
from decimal import Decimal

import pytest

from tests.agents.markets import play
from tests.agents.plug_ins import HERE
from tests.cli.buyer import tierbid
from tests.solver.baskets.small_baskets import total_of
from tierbid.agents import BasketMarket, BuyerSettings, Market, Seller, SellerGroup
from tierbid.scenarios import load_run
from tierbid.solver import InputError, Offer
from tierbid.solver.baskets import Terms

SELLERS = {"count": 4, "tiers": 3, "capacity": [50, 90], "best_price": [1, 2], "price_digits": 2}
SCENARIO = """
rounds = 2
record_sellers = true
[sellers]
count = 4
carries = 0.7
tiers = 3
capacity = [50, 90]
best_price = [1, 2]
freight = [5, 30]
free_freight_from = [50, 300]
discount_from = [50, 200]
discount_percent = [2, 9]
[buyer]
demand = [10, 50]
price_level = [0.5, 2]
method = "bbr2"
compare = ["exact", { method = "exact", alone = true }, "greedy"]
[sweep]
"buyer.items" = [1, 5]
"""


def test_the_first_item_is_that_of_a_market_of_one():
    one, many = (
        Market([SellerGroup(**SELLERS)], BuyerSettings(demand=[10, 50], items=items), seed=3)
        for items in (1, 4)
    )
    assert type(one) is type(many) is BasketMarket
    assert [seller.costs for seller in many.sellers] == [seller.costs for seller in one.sellers]
    first, second, *_ = many.collect_basket().items
    assert (list(first.offers), first.demand) == (one.collect_offers(), one.buyer.tender.demand)
    assert first.offers != second.offers


def test_sellers_are_paid_their_goods_and_terms():
    group = SellerGroup(
        **SELLERS, carries=0.5, freight=[5, 9], discount_percent=10, discount_from=60
    )
    market = Market([group], BuyerSettings(demand=20, items=6), seed=1, record_sellers=True)
    market.step()
    basket, won = market.buyer.basket, market.buyer.award.quantities
    assert len(market.offers) < 24
    for seller in market.sellers:
        offers = [(i.name, o) for i in basket.items for o in i.offers if o.seller == seller.name]
        goods = sum(offer.cost(won[item].get(seller.name, 0)) for item, offer in offers)
        assert seller.outcome.payment == (goods and total_of(basket.terms[seller.name], goods))
    variables = market.datacollector.get_model_vars_dataframe()
    paid = market.datacollector.get_agent_vars_dataframe()["payment"].sum()
    assert variables[["demand", "cost", "ratio"]].iloc[0].tolist() == [120, pytest.approx(paid), 1]


@pytest.mark.parametrize("buyer", [{"method": "bbr"}, {"alone": True}])
def test_vcg_refuses_a_method_that_misses_the_joint_optimum(buyer):
    with pytest.raises(InputError, match="VCG needs the joint optimum"):
        Market([SellerGroup(**SELLERS)], BuyerSettings(demand=5, items=2, payment="vcg", **buyer))


def test_vcg_and_a_reserve_price_worked_by_hand():
    """Without A, the bolts cost 30 from B, and the nuts 50 outside. A asked 10 and 20."""
    stock = {
        "bolt": [Offer("A", [(0, 1)]), Offer("B", [(0, 3)])],
        "nut": [Offer("A", [(0, 2)])],
    }
    market = play(listed=stock, items=2, demand=10, payment="vcg", reserve_price=5)
    assert [seller.outcome for seller in market.sellers] == [(20, 80, 50), (0, 0, 0)]
    assert (market.result["cost"], market.result["payment"]) == (30, 80)


class Recorder:
    def __init__(self, margin):
        self.margin, self.heard = margin, []

    def choose_margin(self, costs, tender, rng):
        self.heard.append(tender.item)
        return self.margin

    def learn(self, outcome):
        self.heard.append(outcome)


def test_each_item_has_a_strategy_that_hears_its_own_share():
    stock = {"bolt": [Offer("A", [(0, 1)])], "nut": [Offer("A", [(0, 3)])]}
    strategy = {"name": Recorder, "margin": 0.5}
    market = play({"strategy": strategy}, listed=stock, items=2, demand=10, rounds=0)
    [seller] = market.sellers
    seller.terms = Terms(freight=8, min_spend=50)  # the goods cost 40, and are offered at 60
    market.step()
    assert seller.outcome == (20, 68, 20)
    assert seller.strategies["bolt"].heard == ["bolt", (10, 17, 5)]
    assert seller.strategies["nut"].heard == ["nut", (10, 51, 15)]
    [row] = market.seller_rows()
    assert (row["margin"], row["cost"], row["production_cost"]) == (0.5, 68, 48)


def test_learners_keep_their_costs_and_terms_and_take_a_price_level():
    sellers = {"strategy": "adaptive", "freight": [5, 9], "carries": 0.8}
    first, later = (play(sellers, items=3, rounds=rounds) for rounds in (1, 4))
    assert [(s.costs, s.terms) for s in first.sellers] == [
        (s.costs, s.terms) for s in later.sellers
    ]
    assert first.offers != later.offers
    levelled = play(sellers, items=3, price_level=[0.5, 2]).result
    assert levelled["winning_margin"] == pytest.approx(0.2, abs=0.02)


def test_price_lists_give_the_items_their_names_and_the_sellers_their_terms(tmp_path):
    path = tmp_path / "offers.csv"
    path.write_text(
        "item,seller,min_qty,unit_price,freight\n"
        "bolt,Alder,1,1,15\nbolt,Birch,1,2,0\nnut,Birch,1,3,0\n"
    )
    market = Market([SellerGroup(file=path)], BuyerSettings(demand=10, items=2))
    market.step()
    assert market.buyer.award.quantities == {"bolt": {"Birch": 10}, "nut": {"Birch": 10}}
    with pytest.raises(InputError, match="are for 2 items, and the buyer has items = 3"):
        Market([SellerGroup(file=path)], BuyerSettings(demand=10, items=3))


@pytest.mark.parametrize(
    ("listed", "message"),
    [({0: [Offer("A", [(0, 1)])]}, "listed takes"), ({1: {"a": [], "b": []}}, "no such group")],
)
def test_listed_offers_are_never_ignored(listed, message):
    with pytest.raises(InputError, match=message):
        Market([SellerGroup()], BuyerSettings(demand=5, items=2), listed=listed)


def test_a_plug_in_method_clears_each_item_and_is_charged_the_terms():
    stock = {item: [Offer("A", [(0, 2)], 99), Offer("B", [(0, 1)], 99)] for item in ("bolt", "nut")}
    market = play(listed=stock, items=2, demand=10, method=f"{HERE}:first_come", rounds=0)
    market.sellers[0].terms = Terms(freight=7)
    market.step()
    row = market.result
    assert (row["cost"], row["optimal_cost"], row["lower_bound"]) == (47, 20, None)


class Returning(Seller):
    def make_offer(self, tender):
        return Offer(self.name, [(1, 1)])


@pytest.mark.parametrize("items", [1, 2])
def test_an_offer_is_never_dropped_in_silence(items):
    market = Market([SellerGroup(**SELLERS)], BuyerSettings(demand=5, items=items))
    Returning(market, "Late")
    with pytest.raises(InputError, match=r"must set self\.offer"):
        market.step()


def test_a_run_grows_verifies_replays_and_explains(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TIERBID_COMMAND", "tierbid")
    (tmp_path / "s.toml").write_text(SCENARIO)
    assert tierbid("run", "s.toml", "--out", "r", "--jobs", 1, "--set", "rounds=1").status == 0
    assert tierbid("run", "s.toml", "--out", "r", "--jobs", 1).status == 0
    assert "none differed" in tierbid("verify", "r", "--jobs", 1).out
    rows = load_run("r").query("point == 1 and round == 1").set_index("label")
    assert rows.loc["exact alone", "ratio"] > rows.loc["exact", "ratio"] == 1

    where = ["r", "--point", 1, "--round", 1]
    hints = tierbid("replay", *where, "--out", "again").err.splitlines()[1:]
    assert len(hints) == len(rows)
    for label, command in (hint.strip().split(": ") for hint in hints):
        cost = json.loads(tierbid(*shlex.split(command)[1:], "--json").out)["cost"]
        assert float(Decimal(cost)) == float(rows.loc[label, "cost"])

    explained = tierbid("explain", *where, "--label", "exact alone")
    assert "in freight" in explained.out
    assert "Bought otherwise" in explained.out
    assert (tmp_path / "r" / "figures" / "round-1-0-1.png").stat().st_size
