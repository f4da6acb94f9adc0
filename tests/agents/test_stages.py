"""Auctions in stages, and regret, against what theory says of them."""

from decimal import Decimal
from itertools import combinations

import pytest

from tests.agents.markets import untimed
from tierbid.agents import BuyerSettings, Market, Outcome, Seller, SellerGroup, Tender
from tierbid.agents.strategies import Descending
from tierbid.agents.tender import LOST
from tierbid.scenarios import Plan
from tierbid.solver import InputError, Offer, clear
from tierbid.solver.baskets import Terms

COSTS = {"count": 5, "tiers": [2, 4], "capacity": [10, 40], "best_price": [7, 9], "price_digits": 2}
COSTS |= {"discount": [0.1, 0.3], "assumption_2": "off", "fresh_costs": True}
RULES = {"demand": [20, 60], "reserve_price": 13, "tick": 0.01, "ties": "random", "stages": 2000}
OPEN = {"reveals": "offers"}
TWO = [Offer("Cheap", [(0, 8)], 100), Offer("Dear", [(0, 10)], 100)]


def market_of(strategy, listed=None, regret=False, **buyer):
    group = SellerGroup(strategy=strategy, **({"file": "listed"} if listed else COSTS))
    return Market(
        [group],
        BuyerSettings(**RULES | buyer),
        rng=7,
        listed=listed and {0: listed},
        record_sellers=True,
        record_regret=regret,
    )


def played(*arguments, rounds=1, **keys):
    market = market_of(*arguments, **keys)
    for _ in range(rounds):
        market.step()
    return market


def least_cost(costs, demand, without=()):
    kept = [offer for offer in costs if offer.seller not in without]
    return clear([*kept, Offer("outside", [(0, 13)])], demand).cost


@pytest.mark.parametrize(
    ("strategy", "step"),
    [
        ({"name": "descending", "cut": 0, "haste": 1, "step": 0.005}, 4),
        ({"name": "descending", "cut": 0, "haste": 1, "step": 0.005, "asks": "unit_margin"}, 4),
        ({"name": "descending", "haste": 1}, Decimal("22.23")),  # a tenth of 222.3, or less
        ("best_offer", Decimal("0.01")),
    ],
)
def test_the_cheaper_of_two_wins_at_the_others_cost_within_a_step(strategy, step):
    market = played(strategy, TWO, demand=100, **OPEN if strategy == "best_offer" else {})
    quantity, payment, _ = market.sellers[0].outcome
    assert (quantity, market.result["settled"]) == (100, 1)
    assert 1000 - step <= payment <= 1000


@pytest.mark.parametrize(("strategy", "buyer"), [("descending", {}), ("best_offer", OPEN)])
def test_the_optimum_ends_at_the_cheapest_production_and_in_the_core(strategy, buyer):
    market, below_vcg = market_of(strategy, **buyer), 0
    for _ in range(12):
        market.step()
        costs, demand = [seller.costs for seller in market.sellers], market.result["demand"]
        least = least_cost(costs, demand)
        profits = {s.name: s.outcome.profit for s in market.sellers if s.outcome.quantity}
        assert (market.result["settled"], market.result["production_cost"]) == (1, least)
        assert min(profits.values()) >= 0
        for size in range(1, len(profits) + 1):
            for some in combinations(profits, size):
                assert sum(map(profits.get, some)) <= least_cost(costs, demand, some) - least
        vcg = sum(least_cost(costs, demand, [name]) - least for name in profits)
        below_vcg += (vcg - sum(profits.values())) / least
    assert 0 <= below_vcg / 12 < 0.02


def test_a_round_in_stages_can_be_played_by_itself():
    for strategy, buyer in (("descending", {}), ("best_offer", OPEN)):
        whole, late = played(strategy, rounds=3, **buyer), market_of(strategy, **buyer)
        late.advance_to(2)
        late.step()
        assert untimed(late.rows()) == untimed(whole.rows())[2:]
        assert late.rounds_are_independent
        scenario = {"sellers": COSTS | {"strategy": strategy}, "buyer": RULES | buyer}
        assert Plan.load(scenario).scenario.divisible


def test_one_stage_is_the_sealed_auction_and_a_margin_stands_through_more():
    one, many = (played("roth_erev", rounds=3, stages=stages) for stages in (1, 9))
    assert one.seller_rows() == many.seller_rows()
    assert [(m.result["stages"], m.result["settled"]) for m in (one, many)] == [(1, None), (2, 1)]


class Restless(Seller):
    def make_offer(self, tender):
        self.offer = Offer(self.name, [(0, 5 + tender.stage % 3)])


@pytest.mark.parametrize(
    ("stages", "row", "notice"),
    [(50, (4, 0, 3), "ran in a cycle"), (3, (3, 0, None), "still changing")],
)
def test_a_round_that_does_not_settle_says_why(stages, row, notice):
    market = Market([], BuyerSettings(demand=10, stages=stages))
    Restless(market, "Restless")
    market.step()
    assert tuple(market.result[key] for key in ("stages", "settled", "cycle")) == row
    assert [notice in each for each in market.notices] == [True]


class Watcher(Seller):
    """Asks one less in each stage, down to 7, and notes the offers that it sees."""

    def make_offer(self, tender):
        if tender.stage == 1:
            self.seen = tender.provisional
        self.offer = Offer(self.name, [(0, max(9 - tender.stage, 7))], 10)


@pytest.mark.parametrize(("reveals", "second_sees"), [("offers", 80), ("prices", 90)])
def test_sellers_move_in_turn_only_where_they_see_each_others_offers(reveals, second_sees):
    market = Market([], BuyerSettings(demand=10, stages=9, reveals=reveals))
    first, second = Watcher(market, "First"), Watcher(market, "Second")
    market.step()
    assert (first.seen.total_paid, second.seen.total_paid) == (90, second_sees)
    assert (market.result["stages"], market.result["payment"]) == (4, 70)


def test_a_seller_can_revise_its_terms_alone():
    class Haulier(Seller):
        def make_offer(self, tender):
            self.offer = Offer(self.name, [(0, 5)])
            self.terms = Terms(freight=3 if tender.stage else 20)

    market = Market([], BuyerSettings(demand=10, stages=9))
    Haulier(market, "Haulier")
    market.step()
    assert (market.result["stages"], market.result["payment"]) == (3, 53)


def test_descending_opens_with_its_margin_as_a_lump_sum_in_whole_cents():
    """60% of 7 × 8.01 is 33.642."""
    market = played("descending", [Offer("A", [(0, "8.01")], 7)], demand=9, tick=None)
    assert market.sellers[0].offer.fixed_cost == Decimal("33.64")


def test_best_offer_keeps_its_lot_where_the_whole_ladder_would_lose():
    """Greedy would ask the ladder for all 100 units, which are dearer than the outside source."""
    costs = [Offer("A", [(0, 5), (51, 20)], 100)]
    market = played("best_offer", costs, demand=100, method="greedy", **OPEN)
    assert market.sellers[0].outcome == (50, Decimal("649.99"), Decimal("399.99"))


def test_stages_work_with_many_items():
    strategy = {"name": "descending", "cut": 0.3, "step": 0.02}
    opening, end = (played(strategy, items=2, stages=stages) for stages in (2, 200))
    assert (end.result["settled"], end.result["efficiency"]) == (1, 1)
    assert end.result["payment"] < opening.result["payment"]


def test_regret_worked_by_hand():
    """Cheap asks 8.80, where anything below Dear's 11 would have won. Dear could win nothing."""
    market = played({"name": "markup", "margin": 0.1}, TWO, regret=True, demand=100, stages=1)
    assert [row["regret"] for row in market.seller_rows()] == [Decimal("219.99"), 0]
    assert market.result["largest_regret"] == pytest.approx(100 * 219.99 / 880)


def test_only_vcg_leaves_a_truthful_seller_no_regret():
    def largest(margin, payment):
        strategy = {"name": "markup", "margin": margin}
        market = played(strategy, rounds=15, regret=True, stages=1, payment=payment)
        return max(row["regret"] for row in market.seller_rows())

    assert largest(0, "vcg") == 0
    assert largest(0, "pay_as_bid") > 0
    assert largest(0.2, "vcg") > 0


def test_a_seller_that_stays_out_has_a_regret_too():
    class Shy:
        def choose_offer(self, costs, tender, rng):
            return None

    market = played(Shy, TWO, regret=True, demand=100, stages=1)
    regrets = [(row["tiers"], row["true_tiers"], row["regret"]) for row in market.seller_rows()]
    assert regrets == [(None, "0@8", Decimal("499.99")), (None, "0@10", Decimal("299.99"))]


@pytest.mark.parametrize(
    ("strategy", "keys", "message"),
    [
        ("best_offer", {}, 'set buyer.reveals = "offers"'),
        ("descending", {"stages": 1}, "stages above 1"),
        ("best_offer", OPEN | {"stages": 1}, "stages above 1"),
        ("best_offer", OPEN | {"items": 2}, "best_offer needs a market of one item"),
        ("markup", {"regret": True, "items": 2}, "record_regret needs a market of one item"),
        ("markup", {"regret": True, "reserve_price": None, "demand": 110}, "reserve_price"),
        ({"name": "descending", "asks": "all"}, {}, "asks must be one of"),
    ],
)
def test_what_cannot_be_played_is_refused(strategy, keys, message):
    with pytest.raises(ValueError, match=message):
        played(strategy, TWO if "demand" in keys else None, **keys)


def test_the_strategy_best_offer_refuses_terms_that_a_seller_brings():
    market = market_of("best_offer", **OPEN)
    market.sellers[0].terms = Terms(freight=5)
    with pytest.raises(InputError, match="needs a market of one item"):
        market.step()


def test_each_cut_in_a_row_is_larger_and_a_win_ends_the_row():
    strategy, costs = Descending(margin=0.5, cut=0, step=0.02, haste=2), TWO[0]
    tender, won = Tender(0, 100, "pay_as_bid", None), Outcome(1, Decimal(9), Decimal(1))
    heard = [None, LOST, LOST, LOST, won, LOST, LOST, LOST, LOST, LOST, LOST]
    offers = [
        strategy.choose_offer(costs, tender.telling(provisional=each), None) for each in heard
    ]
    assert [offer.fixed_cost / 8 for offer in offers] == [50, 48, 44, 36, 36, 34, 30, 22, 6, 0, 0]


def test_the_award_of_one_item_answers_what_a_baskets_does():
    award = played("markup", TWO, demand=100, stages=1).buyer.award
    assert (award.alone, award.reason, award.conflict, award.cost_alone) == (False, None, (), 960)
    assert [(order.seller, order.total) for order in award.orders] == [("Cheap", 960)]


def test_stages_work_with_terms():
    group = SellerGroup(**COSTS, freight=[1, 9], strategy={"name": "descending", "cut": 0.4})
    market = Market([group], BuyerSettings(**RULES), rng=1)
    market.step()
    assert market.result["settled"] == 1 < market.result["stages"]
