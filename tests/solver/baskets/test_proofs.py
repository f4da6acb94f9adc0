"""What the joint search says is true, also where floating point cannot tell and HiGHS errs."""

import csv
import json
import random
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest

from tests.cli.buyer import tierbid
from tests.solver.baskets.hard_baskets import exact_optimum, faults_of, hard_basket
from tests.solver.baskets.small_baskets import brute_force, random_basket
from tierbid.solver import Offer
from tierbid.solver.baskets import Basket, Item, Terms, clear_basket
from tierbid.solver.baskets.joint import branch_and_bound, guides

HARD_BILLS = Path(__file__).parents[2] / "data" / "hard_bills"
PROVEN = ("optimal", "infeasible")


def test_the_exact_brute_force_agrees_with_trying_every_allocation():
    rng = random.Random(11)
    for _ in range(60):
        basket = random_basket(rng)
        assert exact_optimum(basket) == brute_force(basket)


@pytest.mark.parametrize("gap", [0, 1e-4])
def test_hard_baskets_are_proven_and_no_proof_is_false(gap):
    statuses = []
    for seed in range(60) if gap else range(60, 120):
        basket = hard_basket(random.Random(seed))
        award = clear_basket(basket, gap=gap)
        assert not faults_of(basket, award), seed
        statuses.append(award.status)
    assert set(statuses) == set(PROVEN)


@pytest.mark.parametrize("lie", ["infeasible", "random"])
def test_nothing_rests_on_what_highs_says(lie, monkeypatch):
    noise = np.random.default_rng(0)

    def solve(guide):
        program = guide.program
        prices = noise.integers(-99, 99, len(program.least)).astype(object) * guides.ONE
        if lie == "infeasible":
            return guides.Guidance.of_prices(program, prices * 2**300)
        taken, share = noise.random((2, len(program.choices.room)))
        return guides.Guidance(prices, taken, share * program.choices.room)

    monkeypatch.setattr(guides.HighsGuide, "_solve", solve)
    monkeypatch.setattr(guides, "_ROUNDS_OF_CUTS", 1)
    rng = random.Random(2)
    for _ in range(6):
        basket = random_basket(rng)
        award = clear_basket(basket, gap=0)
        assert award.cost == award.lower_bound == brute_force(basket)


def hard_bills():
    with (HARD_BILLS / "expected.csv").open(encoding="utf-8") as file:
        return [pytest.param(row, id=row["file"]) for row in csv.DictReader(file)]


@pytest.mark.parametrize("row", hard_bills())
def test_hard_bills_from_the_command_line(row, monkeypatch):
    monkeypatch.chdir(HARD_BILLS)
    demand = ["--demand", row["demand"]] if row["demand"] else []
    answer = json.loads(tierbid("clear", row["file"], *demand, *row["flags"].split(), "--json").out)
    assert (answer["status"], Decimal(answer["cost"])) == ("optimal", Decimal(row["cost"]))


def test_cheap_lines_are_resolved_beside_a_very_dear_one():
    dear = Item("press", 4_000_000, [Offer("A", [(1, 25_000)])])
    cheap = Item("washer", 1000, [Offer("A", [(1, "0.00041")]), Offer("B", [(1, "0.0004")])])
    for freight, seller in ("0.009", "B"), ("0.011", "A"):
        award = clear_basket(Basket([dear, cheap], {"B": Terms(freight)}))
        assert (award.status, award.quantities["washer"]) == ("optimal", {seller: 1000})


def sites(count):
    """Facility location of the kind whose relaxation is weak, so that a proof takes long."""
    rng, names = random.Random(1), [str(number) for number in range(count)]
    offers = ([Offer(name, [(1, rng.randint(20, 200))]) for name in names] for _ in names)
    items = [Item(name, 1, own) for name, own in zip(names, offers, strict=True)]
    return Basket(items, {name: Terms(rng.randint(200, 300)) for name in names})


def stop_at(monkeypatch, nodes, stop):
    """Call `stop` with the search when it has got so far."""
    look_up = branch_and_bound.JointSearch.look_up

    def watched(search):
        if search.nodes >= nodes:
            stop(search)
        look_up(search)

    monkeypatch.setattr(branch_and_bound.JointSearch, "look_up", watched)


def press_ctrl_c(_):
    raise KeyboardInterrupt


@pytest.mark.parametrize("nodes", [0, 1, 5])
def test_ctrl_c_keeps_the_best_order_and_a_true_bound(nodes, monkeypatch):
    basket = sites(25)
    optimum = clear_basket(basket, gap=0).cost
    stop_at(monkeypatch, nodes, press_ctrl_c)
    award = clear_basket(basket, gap=0)
    assert (award.status, award.stopped_by) == ("feasible", "interrupt")
    assert award.lower_bound <= optimum <= award.cost
    assert nodes == 0 or award.cost <= optimum * Decimal("1.02")


def test_a_stopped_search_is_no_dearer_than_bbr2(monkeypatch):
    def run_out_of_time(search):
        search._time_for_bbr2 = 0
        monkeypatch.undo()
        search.look_up()
        search._deadline = 0

    basket = sites(12)
    stop_at(monkeypatch, 0, run_out_of_time)
    award = clear_basket(basket)
    assert award.stopped_by == "time_limit"
    assert award.cost == clear_basket(basket, "bbr2").cost < award.cost_alone


def test_a_search_stops_before_it_runs_out_of_memory(monkeypatch):
    monkeypatch.setattr(branch_and_bound, "MEMORY_LIMIT", 1000)
    monkeypatch.setattr(branch_and_bound, "_NODES_BETWEEN_WEIGHINGS", 1)
    award = clear_basket(sites(25), gap=0)
    assert (award.status, award.stopped_by) == ("feasible", "memory_limit")
