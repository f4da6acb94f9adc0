"""An explained round shows the sellers' costs, its stages, and the offer that was missed."""

import pickle
from decimal import Decimal

import pytest

from tierbid.analysis import explain
from tierbid.analysis.rounds.conduct import Conduct, Stages, conduct_text, offer_words
from tierbid.analysis.rounds.explaining import explain_award
from tierbid.analysis.rounds.explanation_figure import draw_explanation, draw_stages
from tierbid.analysis.rounds.story import explanation_text
from tierbid.scenarios import load_run, run_scenario
from tierbid.solver import Offer, clear

MARKET = {
    "seed": 2,
    "rounds": 1,
    "record_sellers": True,
    "sellers": {"count": 4, "tiers": 2, "capacity": [60, 90], "price_digits": 2},
    "buyer": {"demand": 100, "tick": 0.01},
}
MARKUP = {"sellers.strategy": "markup"}


def explained(folder, overrides):
    run_scenario(MARKET, folder, overrides={"sellers.assumption_2": "off"} | overrides, jobs=1)
    return explain(folder)


@pytest.mark.parametrize("rules", [{"buyer.method": "bbr2"}, {"buyer.payment": "vcg"}])
def test_the_regrets_are_those_that_the_run_recorded(tmp_path, rules):
    found = explained(tmp_path, MARKUP | rules | {"record_regret": True})
    recorded = load_run(tmp_path, "sellers").set_index("seller")
    regrets = {each.costs.seller: float(each.amount) for each in found.conduct.regrets}
    assert regrets == recorded["regret"].to_dict()
    assert found.conduct.largest_regret.costs.seller == recorded["regret"].idxmax()


def test_the_missed_offer_earns_what_is_said_and_is_drawn_beside_the_costs(tmp_path):
    found = explained(tmp_path, MARKUP)
    regret = found.conduct.largest_regret
    seller, best = regret.costs.seller, regret.best.offer
    rivals = [offer for offer in found.offers if offer.seller != seller]
    units = clear([*rivals, best], 100).quantities[seller]
    assert best.cost(units) - regret.costs.cost(units) == regret.profit + regret.amount
    assert f"it should have offered {offer_words(best)}" in explanation_text(found)

    allocation, _, missed = draw_explanation(found).axes
    assert [[units, float(best.cost(units)) / units]] in [
        line.get_xydata().tolist() for line in missed.lines
    ]
    start = [1, float(regret.costs.cost(1))]
    for axes in (allocation, missed):
        paths = [path for each in axes.collections for path in each.get_paths()]
        assert pytest.approx(start) in [path.vertices[0].tolist() for path in paths]
    assert len(found) == 10  # as released
    assert pickle.loads(pickle.dumps(found)).conduct == found.conduct


@pytest.mark.parametrize(
    ("overrides", "omission"),
    [
        ({}, ""),
        (MARKUP | {"buyer.items": 2}, ""),
        (MARKUP | {"sellers.count": 21}, "record_regret = true"),
        (MARKUP | {"sellers.count": 2}, "cannot do without it"),
    ],
)
def test_a_round_may_go_without_best_offers(tmp_path, overrides, omission):
    conduct = explained(tmp_path, overrides).conduct
    assert not conduct.regrets
    assert omission in conduct.omission and bool(omission) == bool(conduct.omission)


def test_the_stages_end_at_the_recorded_price(tmp_path):
    found = explained(tmp_path, {"sellers.strategy": "descending", "buyer.stages": 5})
    (row,) = load_run(tmp_path).itertuples()
    prices, least = draw_explanation(found).axes[2].lines
    assert prices.get_xydata()[-1].tolist() == [row.stages, row.cost]
    assert least.get_ydata()[0] == row.optimal_production_cost
    assert "ran out of stages" in explanation_text(found)


@pytest.mark.parametrize(
    ("period", "said"), [(1, "settled after 4"), (2, "a cycle of 2"), (0, "ran out of stages")]
)
def test_only_a_settled_round_is_told_as_one(period, said):
    stages = Stages([Decimal(9), Decimal(8), None, Decimal(8)], period, None)
    (text,) = conduct_text(Conduct({}, stages, "exact"))
    assert said in text and ("no equilibrium" in text) == (period != 1)
    shaded = [(patch.get_x(), patch.get_width()) for patch in draw_stages(stages).axes[0].patches]
    assert shaded == ([(2, 2)] if period == 2 else [])


@pytest.mark.parametrize(
    ("offer", "words"),
    [
        (Offer("A", [(5, 2)], 5, fixed_cost=3), "one lot of 5 units at 2 with a fixed charge of 3"),
        (
            Offer("A", [(0, 2), (9, 1)], order_multiple=4),
            "4 or more units in packs of 4 (4+ at 2, 12+ at 1)",
        ),
        (
            Offer("A", [(0, 2), (5, 1)], 9, pricing="incremental"),
            "1 to 9 units (incremental: 0+ at 2, 5+ at 1)",
        ),
    ],
)
def test_an_offer_in_words(offer, words):
    assert offer_words(offer) == words


def test_a_vcg_round_says_what_was_really_paid(tmp_path):
    found = explained(tmp_path, {"buyer.payment": "vcg"})
    [paid] = load_run(tmp_path)["payment"]
    assert paid > found.award.cost
    assert f"Under VCG the buyer paid {paid:.2f}" in explanation_text(found).replace(",", "")


def test_alpha_admits_a_fixed_charge_at_the_order_that_spreads_it():
    offers = [Offer("A", [(0, 8)], 50, fixed_cost=100), Offer("B", [(0, 12)], 50)]
    first, _ = explain_award(offers, 60, clear(offers, 60, "bbr2"), {}).steps
    assert first.admitted == [("A", 50, 10)]
