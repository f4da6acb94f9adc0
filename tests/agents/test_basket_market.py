"""Rounds of many items: in the model, in a run folder, and replayed from it."""

import json
import shlex
from decimal import Decimal

import pytest

from tests.cli.buyer import tierbid
from tests.solver.baskets.small_baskets import total_of
from tierbid.agents import BasketMarket, BuyerSettings, Market, Seller, SellerGroup
from tierbid.scenarios import load_run
from tierbid.solver import InputError, Offer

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
    assert (type(one), type(many)) == (Market, BasketMarket)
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


@pytest.mark.parametrize("buyer", [{"payment": "vcg"}, {"reserve_price": 9}])
def test_what_only_one_item_allows_is_refused(buyer):
    with pytest.raises(InputError, match=f"'{next(iter(buyer))}'.* cannot be used with several"):
        Market([SellerGroup(**SELLERS)], BuyerSettings(demand=5, items=2, **buyer))


class Returning(Seller):
    def make_offer(self, tender):
        return Offer(self.name, [(1, 1)])


@pytest.mark.parametrize(("items", "message"), [(1, "must set self.offer"), (2, "cannot join")])
def test_an_offer_is_never_dropped_in_silence(items, message):
    market = Market([SellerGroup(**SELLERS)], BuyerSettings(demand=5, items=items))
    Returning(market, "Late")
    with pytest.raises(InputError, match=message):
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
