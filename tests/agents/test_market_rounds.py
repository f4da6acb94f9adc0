"""What a round records, and what its luck may depend on."""

import gc
import weakref
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest

from tests.agents.markets import play, untimed
from tests.agents.plug_ins import HERE
from tierbid.agents.playing.bids import Allocation
from tierbid.agents.recording.columns import ROUND_COLUMNS, SELLER_COLUMNS
from tierbid.solver import InputError, Offer, clear

ALDER_BIRCH = [
    Offer("Alder", [(0, "9.50"), (1000, "9.10")], 5000),
    Offer("Birch", [(0, "9.30")], 2000),
]


def pick(row, *keys):
    return tuple(row[key] for key in keys)


def test_a_round_worked_by_hand():
    market = play(listed=ALDER_BIRCH, demand=6000, method="bbr2", theta="0.2")
    [row] = market.rows()
    assert tuple(row) == tuple(ROUND_COLUMNS)
    assert pick(row, "cost", "optimal_cost", "ratio", "winners") == (54_800, 54_800, 1, 2)
    assert pick(row, "alpha", "lambda") == (Decimal("9.3"), pytest.approx(9.3 / 9.1))
    assert pick(row, "payment", "profit", "efficiency", "hhi") == (54_800, 0, 1, 26 / 36)
    assert pick(row, "supply", "offer_count", "offer_tiers") == (7000, 2, 1.5)
    assert pick(row, "offer_price_mean", "offer_price_cv") == pytest.approx((9.2, 0.1 / 9.2))
    assert pick(row, "offer_capacity_cv", "offer_correlation") == pytest.approx((3 / 7, -1))
    assert row["offer_discount"] == pytest.approx(0.2 / 9.5)
    assert pick(row, "shortfall", "predicted_gap", "outside_quantity") == (0, 0, 0)
    alder, birch = market.seller_rows()
    assert tuple(alder) == tuple(SELLER_COLUMNS)
    assert pick(alder, "tiers", "quantity", "payment") == ("0@9.5 1000@9.1", 5000, 45_500)
    assert pick(birch, "unit_price", "cost") == (Decimal("9.3"), 9300)
    assert [seller.outcome.quantity for seller in market.sellers] == [5000, 1000]


def test_every_row_has_the_shortfall_where_its_law_applies():
    """A leaves 10 units to B, whose best price starts at 50. BBR-2 pays 1,250, not 1,060."""
    offers = [Offer("A", [(0, 10)], 90), Offer("B", [(0, 16), (50, 15)], 100)]
    for row in play(listed=offers, demand=100, method="bbr2", compare=["greedy"]).rows():
        assert pick(row, "shortfall", "predicted_gap") == (40, pytest.approx(100 * 190 / 1060))
    for other in play({"order_multiple": 2}), play(items=2), play(demand=10**6):
        assert pick(other.result, "shortfall", "predicted_gap") == (None, None)


def test_each_method_gets_one_row_and_its_own_settings():
    market = play(method="bbr2", theta=0.5, compare=["bbr", "bbr2", "greedy"], without=["lemma_2"])
    bbr2, bbr, greedy = market.rows()
    assert [row["decides"] for row in (bbr2, bbr, greedy)] == [1, 0, 0]
    assert bbr2["alpha"] == clear(market.offers, 70, "bbr2", theta=0.5).alpha
    assert bbr["nodes"] == clear(market.offers, 70, "bbr", without=["lemma_2"]).nodes
    assert not bbr["pruned_lemma_2"] and bbr["pruned_cost_bound"] > 0
    assert greedy["cost"] == clear(market.offers, 70, "greedy").cost


def test_variants_of_a_method_clear_the_same_offers_under_their_labels():
    coarse = {"label": "coarse", "method": "bbr2", "theta": 2}
    market = play(method="bbr2", pick="best", compare=[coarse, "greedy"])
    rows = market.rows()
    assert [pick(row, "label", "method") for row in rows] == [
        ("bbr2", "bbr2"),
        ("coarse", "bbr2"),
        ("greedy", "greedy"),
    ]
    expected = clear(market.offers, 70, "bbr2", theta=2, pick="best")
    assert pick(rows[1], "cost", "alpha") == (expected.cost, expected.alpha)
    assert rows[0]["alpha"] < rows[1]["alpha"]


def test_a_demand_that_cannot_be_met_is_an_outcome():
    rows = play(rounds=2, demand=10**6, method="bbr2", compare=["exact"]).rows()
    assert {pick(row, "status", "cost", "ratio", "payment", "winners") for row in rows} == {
        ("infeasible", None, None, None, 0)
    }


def test_a_limit_on_the_methods_leaves_the_optimum_proven():
    sellers = {"count": 20, "last_break_at_capacity": True}
    limited = play(sellers, demand=333, method="bbr", compare=["exact"], node_limit=1)
    assert limited.rows()[0]["stopped_by"] == "node_limit"
    assert {row["optimal_cost"] for row in limited.rows()} == {clear(limited.offers, 333).cost}


def test_no_ratio_against_an_unproven_optimum(monkeypatch):
    def stopped(bids):
        award = replace(clear(bids.offers, bids.demand), status="feasible", stopped_by="time_limit")
        return Allocation(award, [award.quantities], award)

    monkeypatch.setattr("tierbid.agents.playing.bids.Bids.optimum", stopped)
    [row] = play(method="greedy").rows()
    assert row["cost"] > 0
    assert pick(row, "optimal_cost", "ratio", "efficiency") == (None, None, None)


def test_overbuy_applies_to_the_method_and_the_optimum():
    packs = [Offer("A", [(0, 2)], 100, order_multiple=25)]
    assert play(listed=packs, demand=30).rows()[0]["status"] == "infeasible"
    [row] = play(listed=packs, demand=30, overbuy=True, method=f"{HERE}:wrapped").rows()
    assert pick(row, "cost", "optimal_cost") == (100, 100)


def test_demand_is_drawn_or_follows_supply():
    assert {row["demand"] for row in play(rounds=30, demand=[50, 52]).rows()} == {50, 51, 52}
    for row in play(rounds=5, demand_share=0.5).rows():
        assert abs(row["demand"] - row["supply"] / 2) <= 0.5


def test_offers_without_a_capacity_or_a_tier_are_recorded():
    odd = [Offer("Open", [(0, 2)]), Offer("Empty", [(10, 1)], 0)]
    [row] = play({"strategy": "roth_erev"}, listed=odd).rows()
    assert pick(row, "supply", "offer_capacity_cv", "production_cost") == (None, None, 140)
    with pytest.raises(InputError, match="needs a capacity for every seller"):
        play(listed=odd, demand_share=0.5)


def test_a_round_in_which_everyone_is_sold_out_is_recorded():
    [row] = play(listed=[Offer(name, [(0, 2)], 0) for name in "AB"]).rows()
    assert pick(row, "status", "supply", "offer_count") == ("infeasible", 0, 2)


def test_offers_depend_on_seed_replication_and_round_but_not_on_the_buyer():
    offers = play(rounds=3).offers
    assert play(rounds=3, demand=[10, 90], method="greedy", compare=["bbr"]).offers == offers
    assert play([{}, {"count": 2}], rounds=3).offers[:6] == offers
    for other in play(rounds=2), play(rounds=3, seed=2), play(rounds=3, replication=1):
        assert not set(other.offers) & set(offers)


@pytest.mark.parametrize("strategy", ["random", "roth_erev"])
def test_a_compared_method_changes_no_other_row(strategy):
    alone = play({"strategy": strategy}, rounds=8, method="bbr2").rows()
    beside = play({"strategy": strategy}, rounds=8, method="bbr2", compare=["exact"]).rows()
    assert untimed(beside[::2]) == untimed(alone)


@pytest.mark.parametrize("strategy", ["random", "adaptive", "roth_erev"])
def test_advancing_to_a_round_gives_the_round_that_was_played(strategy):
    played = play({"strategy": strategy}, rounds=6, demand=[40, 90])
    market = play({"strategy": strategy}, rounds=0, demand=[40, 90])
    market.advance_to(5)
    assert market.collect_offers() == played.offers
    market.step()
    assert market.offers == played.offers
    assert untimed(market.rows())[-1] == untimed(played.rows())[-1]


def test_groups_have_their_own_names_and_draws():
    market = play([{"count": 1}, {"count": 1}, {"count": 1, "name": "far"}])
    assert [offer.seller for offer in market.offers] == ["S01", "S2-01", "far-01"]
    assert len({offer.tiers for offer in market.offers}) == 3
    with pytest.raises(InputError, match="2 sellers are called 'far-01'"):
        play([{"name": "far"}, {"name": "far"}])


def test_a_plug_in_method_is_priced_by_the_market():
    market = play(listed=ALDER_BIRCH[::-1], demand=6000, method=f"{HERE}:first_come")
    assert pick(market.rows()[0], "status", "cost", "ratio") == ("feasible", 55_000, 550 / 548)
    assert play(demand=10**6, method=f"{HERE}:first_come").rows()[0]["status"] == "unknown"


@pytest.mark.parametrize(
    ("buyer", "message"),
    [
        ({"method": f"{HERE}:too_few"}, "too_few returned no valid allocation: .*add up to 1"),
        ({"method": f"{HERE}:a_list"}, "must return {seller: units}"),
        ({"method": f"{HERE}:absent"}, "cannot load the method"),
        ({"method": f"{HERE}:first_come", "overbuy": True}, "must accept .*overbuy=True"),
    ],
)
def test_a_faulty_plug_in_method_is_named(buyer, message):
    with pytest.raises(InputError, match=message):
        play(**buyer)


def test_a_finished_market_is_freed():
    """Mesa 3.3 would keep every model, and a long sweep would grow without end."""
    market = weakref.ref(play())
    gc.collect()
    assert market() is None


def test_rows_hold_plain_values():
    """NumPy scalars would be written to CSV and JSON differently."""
    market = play({"strategy": "adaptive"}, rounds=2, method="bbr2", compare=["bbr"])
    kinds = {type(v) for row in market.rows() + market.seller_rows() for v in row.values()}
    assert kinds == {str, int, float, Decimal, type(None)}
    assert not any(isinstance(v, float) and np.isnan(v) for v in market.rows()[0].values())


def test_forgetting_rows_leaves_later_rounds_as_they_were():
    market = play({"strategy": "adaptive"}, rounds=2)
    market.forget()
    market.step()
    assert untimed(market.rows()) == untimed(play({"strategy": "adaptive"}, rounds=3).rows()[2:])
    assert {row["round"] for row in market.seller_rows()} == {2}
