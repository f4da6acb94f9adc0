"""Every theorem and example of docs/why-bbr2-loses.md, against a plain dynamic program."""

from decimal import Decimal
from fractions import Fraction
from random import Random

import pytest

from tests.oracles import dynamic_program, random_market
from tierbid.solver import (
    Auction,
    Offer,
    assumption_2_breaches,
    clear,
    find_shortfall,
    shortfall_of,
)

TWO_SELLERS = [Offer("A", [(0, 10)], 90), Offer("B", [(0, 16), (50, 15)], 100)]


@pytest.fixture(scope="module")
def markets():
    """Offers, a demand that they can meet, its optimum and its shortfall."""
    rng, solved = Random(21), []
    for _ in range(1500):
        traits = {trait: rng.random() < 0.3 for trait in ("minimums", "lots", "twins")}
        offers, demand = random_market(rng, 6, 30, **traits)
        if optimum := dynamic_program(offers, demand):
            solved.append((offers, demand, optimum, find_shortfall(offers, demand)))
    return solved


def test_the_example_of_two_sellers():
    found = find_shortfall(TWO_SELLERS, 100)
    assert found == (40, pytest.approx(100 * 190 / 1060), "B", 10, 50, 89, 200, 10)
    assert clear(TWO_SELLERS, 100, "bbr2").quantities == {"A": 50, "B": 50}
    assert clear(TWO_SELLERS, 100).quantities == {"A": 90, "B": 10}


def test_no_shortfall_no_gap(markets):
    safe = [market for market in markets if market[-1].units == 0]
    assert len(safe) > 200
    for offers, demand, optimum, found in safe:
        assert clear(offers, demand, "bbr2").cost == optimum
        assert clear(offers, demand, "bbr2", theta="0.5").cost == optimum
        assert (
            clear(offers, demand, "bbr2", pick="best", theta="0.5", order="given").cost == optimum
        )
        assert found.predicted_gap == 0


def test_with_room_bbr2_pays_the_top_up_and_the_prediction_is_a_floor(markets):
    short = [market for market in markets if 0 < market[-1].units <= market[-1].room]
    assert len(short) > 100
    for offers, demand, optimum, found in short:
        award = clear(offers, demand, "bbr2")
        assert award.cost == award.lower_bound + found.top_up_cost
        assert found.predicted_gap <= 100 * float(award.cost / optimum - 1) + 1e-9
    assert sum(market[-1].predicted_gap > 0 for market in short) > 10


def test_without_room_a_top_up_is_a_real_purchase_and_usually_bbr2s(markets):
    tight = [market for market in markets if market[-1].units > market[-1].room]
    fitting = [market for market in tight if market[-1].top_up_cost is not None]
    assert 30 < len(fitting) < len(tight)
    matches = 0
    for offers, demand, optimum, found in fitting:
        award = clear(offers, demand, "bbr2")
        topped_up = award.lower_bound + found.top_up_cost
        assert optimum <= clear(offers, demand, "bbr2", pick="best").cost <= topped_up
        matches += award.cost == topped_up
    assert matches > 0.8 * len(fitting)


@pytest.mark.parametrize(
    ("tiers", "capacity", "top_up_cost"),
    [
        ([(0, 12), (80, 10)], 100, 50 * 12 + 50 * 15 - 1050),  # A falls to a dearer tier
        ([(0, 17), (80, 10)], 100, 100 * 15 - 1050),  # A is dropped
        ([(0, 17), (80, 10)], 60, None),  # B cannot take all of A's units
    ],
)
def test_the_three_ways_of_a_top_up_without_room(tiers, capacity, top_up_cost):
    offers = [Offer("A", tiers, 90), TWO_SELLERS[1].replace(capacity=capacity)]
    found, award = find_shortfall(offers, 100), clear(offers, 100, "bbr2")
    assert (found.units, found.room, found.top_up_cost) == (40, 10, top_up_cost)
    if top_up_cost is None:
        assert (found.predicted_gap, award.alpha) == (None, 16)
    else:
        assert found.predicted_gap == pytest.approx(100 * float(award.cost / 1060 - 1))


def test_without_room_a_tie_at_the_marginal_price_can_make_the_prediction_too_high():
    offers = [
        Offer("A", [(0, 5), (3, 1)], 3),
        Offer("B", [(0, 8), (4, 3)], 4),
        Offer("C", [(0, 3)], 1),
    ]
    assert find_shortfall(offers, 4).predicted_gap == 100
    assert clear(offers, 4, "bbr2").cost == clear(offers, 4).cost == 6


def test_the_sharper_theorem_2(markets):
    for offers, demand, optimum, _ in markets:
        award = clear(offers, demand, "bbr2", order="given")
        limit = award.lambda_ * demand / (demand - 1 + award.lambda_)
        assert Fraction(award.cost) <= limit * Fraction(optimum)


def test_the_sharper_theorem_2_is_all_but_attained():
    offers = [Offer("A", [(0, 1)], 999), Offer("B", [(0, "100.000001"), (1000, 100)], 1000)]
    ratio = clear(offers, 1000, "bbr2").cost / clear(offers, 1000).cost
    assert float(ratio) == pytest.approx(100 * 1000 / (999 + 100))


def _strict_offer(rng, name):
    """Each break cuts the price by as much as the strict reading allows, or by less."""
    capacity, cents = rng.randint(1, 8), rng.randint(50, 400)
    tiers = [(1, cents)]
    for at in range(2, capacity + 1):
        least = -(-(at - 1) * cents // at)
        cents = rng.choice([least, least, cents])
        tiers.append((at, cents))
    return Offer(name, [(at, Decimal(price) / 100) for at, price in tiers], capacity)


def test_on_strict_ladders_no_order_of_greedy_costs_more_than_the_optimum():
    rng, losses = Random(21), 0
    for _ in range(400):
        offers = [_strict_offer(rng, f"S{at}") for at in range(rng.randint(2, 5))]
        assert not any(map(assumption_2_breaches, offers))
        demand = rng.randint(1, sum(offer.capacity for offer in offers))
        award, optimum = clear(offers, demand, "greedy"), dynamic_program(offers, demand)
        assert max(offer.cost(award.quantities.get(offer.seller, 0)) for offer in offers) <= optimum
        assert award.cost <= len(award.quantities) * optimum
        losses += award.cost > optimum
    assert losses > 20


def test_bbr2plus_can_pay_more_than_alpha():
    award = clear(TWO_SELLERS, 100, "bbr2plus")
    assert TWO_SELLERS[1].tier_at(award.quantities["B"]).unit_price == 16 > award.alpha == 15


@pytest.mark.parametrize(
    "change",
    [
        {"tiers": [(0, 15), (50, 16)]},
        {"order_multiple": 10},
        {"fixed_cost": 1},
        {"pricing": "incremental"},
        {"capacity": 9},
    ],
    ids=str,
)
def test_there_is_no_shortfall_where_the_law_does_not_apply(change):
    assert find_shortfall([TWO_SELLERS[0], TWO_SELLERS[1].replace(**change)], 100) is None


def test_the_law_does_not_apply_to_overbuying():
    assert shortfall_of(Auction(TWO_SELLERS, 100, overbuy=True)) is None
