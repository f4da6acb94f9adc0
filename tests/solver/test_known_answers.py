"""Markets whose answers were worked out elsewhere, and the traps in the paper's text."""

from decimal import Decimal

import pytest

from benchmarks.cases import known_cases
from benchmarks.solvers import bbr_can_prove
from tests.outside import DISTRIBUTORS, needs_cases
from tierbid.solver import Offer, UnsupportedOfferError, assumption_1_breaches, clear

TWINS = [Offer(name, [(0, 11), (6, 10)], 8) for name in "AB"]
TRAPS = {
    "a configuration that meets the demand can still be improved": (
        [Offer("A", [(0, 10)], 100), Offer("B", [(0, 5)], 10)],
        {"A": 40, "B": 10},
        450,
    ),
    "a seller who sells nothing is no low value": (
        [Offer("A", [(0, 12), (3, 9)], 4), Offer("B", [(0, 7), (2, 6)], 4)],
        {"B": 1},
        7,
    ),
    "two winners can both be below capacity": (
        [Offer("A", [(0, 15), (2, 12)], 7), Offer("B", [(0, 10)], 2)],
        {"A": 2, "B": 1},
        34,
    ),
}


def mismatches(cases, method):
    awards = [clear(case.offers, case.demand, method, overbuy=case.overbuy) for case in cases]
    return [
        (case.name, case.demand, case.cost, award)
        for case, award in zip(cases, awards, strict=True)
        if award.cost != case.cost or award.status not in ("optimal", "infeasible")
    ]


@pytest.mark.parametrize("method", ["bbr", "astar", "exact"])
@pytest.mark.parametrize("trap", TRAPS)
def test_the_printed_algorithms_traps_are_avoided(trap, method):
    offers, quantities, cost = TRAPS[trap]
    award = clear(offers, sum(quantities.values()), method)
    assert (award.quantities, award.cost) == (quantities, cost)


@pytest.mark.parametrize(("demand", "alpha", "cost"), [(7, 10, 70), (10, 11, 102)])
def test_bbr2_decides_alpha_by_subset_sum_and_not_by_eq_28(demand, alpha, cost):
    award = clear(TWINS, demand, "bbr2", theta=1, pick="best")
    assert (award.alpha, award.cost) == (alpha, cost)


def test_exact_proves_all_generated_optima():
    cases = known_cases()
    assert len(cases) == 96
    assert mismatches(cases, "exact") == []


def test_bbr_proves_the_spread_cases():
    cases = list(filter(bbr_can_prove, known_cases()))
    assert len(cases) == 16
    assert mismatches(cases, "bbr") == []


def test_bbr2_keeps_theorem_2_on_the_generated_cases():
    for case in known_cases():
        award = clear(case.offers, case.demand, "bbr2", theta="0.2")
        assert award.lower_bound <= case.cost <= award.cost
        assert award.cost * award.lambda_.denominator <= case.cost * award.lambda_.numerator
        assert award.cost <= award.alpha * Decimal(case.demand)


@needs_cases
@pytest.mark.parametrize(("suffix", "answers"), [("", 1056), ("_packs", 88)])
def test_exact_matches_real_price_lists_with_and_without_overbuy(suffix, answers):
    cases = known_cases(DISTRIBUTORS, suffix)
    assert len(cases) == 2 * answers
    assert mismatches(cases, "exact") == []


@needs_cases
def test_bbr_matches_real_price_lists_or_refuses_a_rising_one():
    falling = []
    for case in known_cases(DISTRIBUTORS):
        if case.overbuy:
            continue
        if any(map(assumption_1_breaches, case.offers)):
            with pytest.raises(UnsupportedOfferError):
                clear(case.offers, case.demand, "bbr")
        else:
            falling.append(case)
    assert len(falling) > 1000
    assert mismatches(falling, "bbr") == []
