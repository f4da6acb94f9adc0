"""The search for a worst market stays inside its scenario, and what it writes can be repeated."""

import json
from decimal import Decimal

import pytest

from tierbid.analysis import worst
from tierbid.solver import InputError, assumption_2_breaches, clear, read_offers

SELLERS = {"count": 6, "tiers": [2, 5], "capacity": [50, 500], "assumption_2": "breakpoints"}
SCENARIO = {"sellers": SELLERS, "buyer": {"demand": 400, "method": "bbr2", "compare": ["greedy"]}}


def test_the_search_beats_random_markets_within_the_ranges(tmp_path):
    found = worst(SCENARIO, tmp_path, evaluations=3000)
    assert found.ratio > found.random_ratio + 0.05 > 1.05
    offers = read_offers(tmp_path / "offers.csv")
    assert offers == found.offers and len(offers) == 6
    for offer in offers:
        first, best = offer.tiers[0].unit_price, offer.tiers[-1].unit_price
        assert 50 <= offer.capacity <= 500 and 2 <= len(offer.tiers) <= 5
        assert Decimal("7.1") <= best <= Decimal("8.5") and 1 - best / first < Decimal("0.330001")
        assert not assumption_2_breaches(offer, "breakpoints")
    written = json.loads((tmp_path / "worst.json").read_text())
    assert Decimal(written["cost"]) == clear(offers, written["demand"], "bbr2").cost
    assert Decimal(written["optimal_cost"]) == clear(offers, 400).cost


def test_it_is_seeded_and_takes_any_inexact_method_and_drawn_demands():
    options = {"evaluations": 200, "label": "greedy", "overrides": {"buyer.demand": [300, 500]}}
    one, same, other = (worst(SCENARIO, seed=seed, **options) for seed in (1, 1, 2))
    assert one.offers == same.offers != other.offers
    assert 300 <= one.demand <= 500 and one.explanation.award.method == "greedy"


def test_an_exact_method_and_someone_elses_files_are_refused(tmp_path):
    with pytest.raises(InputError, match="exact finds the optimum"):
        worst(SCENARIO, overrides={"buyer.method": "exact"})
    (tmp_path / "offers.csv").write_text("mine")
    with pytest.raises(InputError, match="not from an earlier search"):
        worst(SCENARIO, tmp_path)
