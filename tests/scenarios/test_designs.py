"""Grids and samples give the points that the scenario asks for."""

import math
from collections import Counter
from itertools import product

import pytest

from tests.scenarios.support import small
from tierbid.scenarios.plan import Plan
from tierbid.solver import InputError


def points(document):
    plan = Plan.load(document)
    return [plan.scenario.at(plan.values(point)) for point in range(plan.points)]


def sampled(factors, count=32, design="sobol", **changes):
    sample = {"design": design, "points": count, "factors": factors}
    return small(**{"sweep": {}, "sample": sample} | changes)


def test_a_grid_is_the_product_of_its_lists():
    without, capacity = [[], ["cost_bound"]], [[100, 400], 7, [1, 2]]
    found = points(small(sweep={"buyer": {"without": without}, "sellers.capacity": capacity}))
    pairs = [(point.buyer.without, point.sellers[0].capacity) for point in found]
    assert pairs == list(product(without, capacity))


def test_keys_reach_into_groups_ranges_and_tables():
    normal = {"distribution": "normal", "mean": 8, "sd": 1}
    groups = [{"name": "big", "best_price": normal}, {"name": "few", "strategy": "markup"}]
    sweep = {
        "sellers.big.best_price.sd": [2],
        "sellers.1.capacity.high": [50_000],
        "sellers.few.strategy.margin": [0.5],
        "sellers.count": [3],
    }
    ((big, few),) = (point.sellers for point in points(small(sellers=groups, sweep=sweep)))
    assert (big.best_price, big.capacity) == (normal | {"sd": 2}, [10_000, 40_000])
    assert (few.capacity, few.strategy) == ([10_000, 50_000], {"name": "markup", "margin": 0.5})
    assert big.count == few.count == 3


def test_a_table_for_a_section_moves_keys_together_and_leaks_into_no_other_point():
    sweep = {"buyer": [{"method": "exact", "payment": "vcg"}, {"theta": 0.5}]}
    buyers = [point.buyer for point in points(small(sweep=sweep))]
    assert [(buyer.method, buyer.payment, buyer.theta, buyer.demand) for buyer in buyers] == [
        ("exact", "vcg", "auto", 50),
        ("bbr2", "pay_as_bid", 0.5, 50),
    ]


def test_a_sweep_can_replace_all_groups():
    found = points(small(sweep={"sellers": [[{"count": 1}], [{"count": 2}, {"count": 3}]]}))
    assert [[group.count for group in point.sellers] for point in found] == [[1], [2, 3]]


def test_swept_rounds_and_replications_are_counted():
    plan = Plan.load(small(sweep={"rounds": [1, 10], "replications": [2, 3]}))
    assert (plan.points, plan.runs, plan.rounds) == (4, 10, 55)


@pytest.mark.parametrize("design", ["sobol", "lhs"])
def test_a_sample_fills_every_kind_of_factor_evenly(design):
    factors = {
        "sellers.correlation": [-1, 1],
        "sellers.count": [1, 4],  # takes no fractions, so it is sampled in whole numbers
        "sellers.curve": {"low": 1, "high": 2, "integer": True},
        "buyer.theta": {"low": 0.001, "high": 10, "log": True},
        "buyer.pick": {"choices": ["first", "best"]},
    }
    found = points(sampled(factors, design=design))
    groups, buyers = [point.sellers[0] for point in found], [point.buyer for point in found]
    assert sorted(int((group.correlation + 1) * 16) for group in groups) == list(range(32))
    assert Counter(group.count for group in groups) == {1: 8, 2: 8, 3: 8, 4: 8}
    assert Counter(group.curve for group in groups) == {1: 16, 2: 16}
    decades = Counter(math.floor(math.log10(buyer.theta)) for buyer in buyers)
    assert decades == {-3: 8, -2: 8, -1: 8, 0: 8}
    assert Counter(buyer.pick for buyer in buyers) == {"first": 16, "best": 16}


def test_each_cell_of_a_grid_gets_the_same_sample():
    found = points(sampled({"buyer.theta": [0.1, 1]}, 3, sweep={"buyer.demand": [1, 2]}))
    assert [point.buyer.demand for point in found] == [1, 1, 1, 2, 2, 2]
    thetas = [point.buyer.theta for point in found]
    assert thetas[:3] == thetas[3:] and len(set(thetas)) == 3


def test_more_sobol_points_extend_the_sample_and_the_seed_changes_it():
    factors = {"buyer.theta": [0.1, 1], "sellers.count": [2, 90]}
    assert points(sampled(factors, 20))[:5] == points(sampled(factors, 5))
    assert Plan.load(sampled(factors), seed=4).sample != Plan.load(sampled(factors)).sample


@pytest.mark.parametrize(
    ("document", "size"),
    [
        (
            small(sweep={key: range(1, 1001) for key in ("seed", "buyer.demand", "sellers.count")}),
            "1,000,000,000 points",
        ),
        (sampled({"buyer.theta": [0.1, 1]}, 10**12), "1,000,000,000,000 points"),
        (small(rounds=10**9), "4,000,000,000 rounds"),
    ],
)
def test_a_huge_sweep_is_refused_with_its_size(document, size):
    with pytest.raises(InputError, match=size):
        Plan.load(document)


@pytest.mark.parametrize(
    ("changes", "idle"),
    [
        ({"sweep": {"buyer.theta": [1, 2]}}, ["buyer.theta"]),
        ({"sweep": {"buyer.theta": [1, 2], "buyer.method": ["exact", "bbr2"]}}, []),
        ({"sample": {"points": 4, "factors": {"buyer.theta": [1, 2]}}}, ["buyer.theta"]),
        ({"sellers": {"tiers": 1}, "sweep": {"sellers.curve": [1, 2]}}, ["sellers.curve"]),
        ({"sweep": {"sellers.tiers": [1, 3], "sellers.discount": [0.1, 0.2]}}, []),
    ],
)
def test_a_swept_key_without_effect_is_named(changes, idle):
    notices = Plan.load({"buyer": {"demand": 5}} | changes).idle_keys()
    assert [notice.split()[3] for notice in notices] == idle
    assert all("because" in notice for notice in notices)
