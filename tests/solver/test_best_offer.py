"""`best_offer` against every offer in tiny markets, and on markets worked by hand."""

from decimal import Decimal
from random import Random

import pytest

from tests.solver.methods.small_markets import optimum
from tests.solver.tiny_offers import (
    earned,
    every_decoy,
    every_ladder,
    every_lot,
    most_earned,
    tiny_market,
    with_any_terms,
)
from tierbid.solver import (
    InputError,
    Offer,
    assumption_2_breaches,
    best_offer,
    clear,
    configure,
)

VARIANTS = [
    ("exact", {}),
    ("bbr", {}),
    ("greedy", {}),
    ("bbr2", {}),
    ("bbr2", {"pick": "best"}),
    ("bbr2", {"theta": "1.5"}),
    ("bbr2", {"order": "given"}),
    ("bbr2plus", {}),
]
ALDER = Offer("Alder", [(0, 8)], 100)
BIRCH = Offer("Birch", [(0, 7)], 90)


def lot(seller, size, price):
    return Offer(seller, [(size, price)], size)


def assert_is_honest(best, procedure, costs, rivals, demand, tick=1, requires="off"):
    assert best.is_proven == (best.bound - best.profit <= Decimal(tick))
    if (offer := best.offer) is None:
        assert best.profit == best.quantity == 0
        return
    assert 0 < best.profit <= best.bound
    assert best.profit == offer.cost(best.quantity) - costs.cost(best.quantity)
    for place in range(len(rivals) + 1):
        assert earned(procedure, offer, costs, rivals, demand, place)[0] == best.profit
    assert all(costs.accepts(size) for size in range(1, demand + 9) if offer.accepts(size))
    amounts = [offer.fixed_cost, *(tier.unit_price for tier in offer.tiers)]
    assert not any(amount % Decimal(tick) for amount in amounts)
    assert not assumption_2_breaches(offer, requires)


@pytest.mark.parametrize(("method", "options"), VARIANTS)
def test_no_lot_earns_more_whatever_the_terms_of_the_costs(method, options):
    procedure, rng = configure(method, **options), Random(f"{method} {options}")
    for _ in range(8):
        costs, rivals, demand = tiny_market(rng, capacity=5)
        costs, rivals = with_any_terms(rng, costs, rivals)
        requires = rng.choice(["off", "breakpoints", "strict"])
        best = best_offer(costs, rivals, demand, method, 1, requires, **options)
        assert_is_honest(best, procedure, costs, rivals, demand, 1, requires)
        lucky, safe, _ = most_earned(procedure, every_lot(costs, demand), costs, rivals, demand)
        assert safe <= best.profit
        assert lucky <= best.bound


@pytest.mark.parametrize(("method", "options"), VARIANTS)
def test_no_ladder_earns_more_than_the_bound(method, options):
    procedure, rng = configure(method, **options), Random(f"ladders {method} {options}")
    for _ in range(3):
        costs, _, _ = market = tiny_market(rng, capacity=3)
        lucky, _, _ = most_earned(procedure, every_ladder(costs, (0, 2, 5)), *market)
        assert lucky <= best_offer(*market, method, 1, **options).bound


def test_under_exact_the_bound_is_the_contribution_and_is_earned_but_for_a_tick():
    rng, winners = Random(1), 0
    for _ in range(40):
        costs, rivals, demand = tiny_market(rng, capacity=8)
        costs, rivals = with_any_terms(rng, costs, rivals)
        best = best_offer(costs, rivals, demand, tick="0.05")
        assert best.bound == optimum(rivals, demand) - optimum([costs, *rivals], demand)
        assert best.is_proven
        assert_is_honest(best, configure(), costs, rivals, demand, "0.05")
        winners += best.offer is not None
    assert winners > 15


def test_bbr2_pays_ten_times_the_contribution_for_a_lot_just_below_alpha():
    assert best_offer(ALDER, [BIRCH], 100, reserve_price=12).profit == Decimal("39.99")
    best = best_offer(ALDER, [BIRCH], 100, "bbr2", reserve_price=12)
    assert (best.offer, best.profit, best.bound) == (lot("Alder", 100, "11.99"), 399, 400)


def test_a_decoy_wins_a_place_in_the_queue_unless_assumption_2_forbids_it():
    costs, rivals = ALDER.replace(capacity=61), [lot("Birch", 60, 9), lot("Cedar", 40, 12)]
    best = best_offer(costs, rivals, 100, "bbr2")
    assert (best.quantity, best.profit, best.is_proven) == (60, 240, True)
    assert [tier.min_qty for tier in best.offer.tiers] == [60, 61]
    strict = best_offer(costs, rivals, 100, "bbr2", requires="strict")
    assert (strict.quantity, strict.profit) == (40, Decimal("159.99"))


def test_a_decoy_shifts_the_steps_of_theta():
    """α steps from 7 past 10 to 13. A decoy above the demand makes it stop at 10.49."""
    rivals = [lot("Birch", 60, 7), lot("Cedar", 40, "10.5")]
    best = best_offer(ALDER.replace(capacity=200), rivals, 100, "bbr2", theta=3, pick="best")
    assert (best.quantity, best.profit, len(best.offer.tiers)) == (100, 249, 2)


@pytest.mark.parametrize(
    ("costs", "rivals", "requires"),
    [
        (
            Offer("Alder", [(2, 3), (7, 1)], 8, fixed_cost=3),
            [
                Offer("Birch", [(4, 5)], 5, fixed_cost="0.5"),
                Offer("Cedar", [(0, 3)], 2, fixed_cost=1),
            ],
            "strict",
        ),
        (
            Offer("Alder", [(1, 2), (3, 1)], 3, fixed_cost=1),
            [Offer("Birch", [(3, 4)], 4, fixed_cost=1)],
            "breakpoints",
        ),
    ],
)
def test_the_best_decoy_that_assumption_2_allows_is_found(costs, rivals, requires):
    procedure, market = configure("bbr2", theta=2), (costs, [*rivals, Offer("Out", [(0, 7)], 5)], 5)
    best = best_offer(*market, "bbr2", 1, requires, theta=2)
    assert_is_honest(best, procedure, *market, 1, requires)
    offers = [*every_lot(costs, 5), *every_decoy(costs, 5, requires)]
    assert best.profit == most_earned(procedure, offers, *market)[1]


def test_no_decoy_offers_an_order_that_breaks_the_packs():
    costs = ALDER.replace(capacity=62, order_multiple=2)
    market = costs, [lot("Birch", 60, 9), lot("Cedar", 40, 12)], 100
    assert_is_honest(best_offer(*market, "bbr2", 1), configure("bbr2"), *market)


def test_the_best_pick_has_a_bound_below_alpha():
    """α = 7 would pay 28 for 4 units that cost 8. But from 25 on, α rises to admit Cedar."""
    costs, rivals = lot("Alder", 4, 2), [lot("Birch", 2, 3), Offer("Cedar", [(0, 7)], 4)]
    best = best_offer(costs, rivals, 4, "bbr2", 1, pick="best")
    assert (best.profit, best.bound, best.is_proven) == (16, 17, True)


def test_under_greedy_the_best_lot_undercuts_the_first_order():
    """Cedar asks 13 for 3 units, so 2 units that cost 5 can be sold for 8."""
    costs = Offer("Alder", [(1, 2), (2, 1)], 2, fixed_cost=3)
    rivals = [Offer("Birch", [(0, 4)], 3, fixed_cost=3), lot("Cedar", 3, 4).replace(fixed_cost=1)]
    market = costs, [*rivals, Offer("Outside", [(0, 7)], 3)], 3
    _, most, _ = most_earned(configure("greedy"), every_lot(costs, 3), *market)
    assert best_offer(*market, "greedy", 1).profit == most == 3


def test_a_seller_that_only_ties_the_optimum_makes_no_offer():
    rival = ALDER.replace(seller="Birch")
    for rivals in ([rival], [lot("Birch", 50, 8), lot("Cedar", 50, 8)]):
        for overbuy in (False, True):
            best = best_offer(ALDER, rivals, 100, overbuy=overbuy)
            assert (best.offer, best.profit, best.bound) == (None, 0, 0)


def test_a_winner_that_alpha_does_not_need_can_lose_by_rising():
    rivals = [lot("Birch", 60, 6), Offer("Cedar", [(0, 10)], 100)]
    for pick in ("first", "best"):
        award = clear([lot("Alder", 60, 5), *rivals], 100, "bbr2", pick=pick)
        assert (award.alpha, award.quantities["Alder"]) == (10, 60)
        best = best_offer(lot("Alder", 60, 5), rivals, 100, "bbr2", pick=pick)
        assert best.profit == Decimal("59.99")


@pytest.mark.parametrize("method", ["exact", "bbr2", "bbr2plus", "greedy"])
def test_a_seller_that_the_buyer_cannot_do_without_has_no_best_price(method):
    with pytest.raises(InputError, match=r"'Alder' has no best price.*reserve_price"):
        best_offer(ALDER, [BIRCH], 100, method)
    nothing = best_offer(ALDER, [BIRCH], 500, method)
    assert (nothing.offer, nothing.profit, nothing.bound) == (None, 0, 0)


def test_nor_has_one_that_only_greedy_cannot_do_without():
    rivals = [BIRCH, lot("Cedar", 100, 9)]
    assert best_offer(ALDER, rivals, 100).bound == 190
    with pytest.raises(InputError, match=r"greedy gets stuck.*reserve_price"):
        best_offer(ALDER, rivals, 100, "greedy")
    assert best_offer(lot("Alder", 100, 5), rivals, 100, "greedy").profit == Decimal("199.99")


def test_a_plug_in_gets_its_options_and_no_bound():
    def mine(offers, demand, inner):
        return clear(offers, demand, inner)

    best = best_offer(ALDER, [BIRCH], 100, mine, reserve_price=12, inner="bbr2")
    assert (best.profit, best.bound, best.is_proven) == (399, None, False)


def test_a_plug_in_that_favours_a_place_in_the_list_is_beaten_from_every_place():
    def loyal(offers, demand):
        """Leaves the first seller only for one who is 100 cheaper."""
        able = [offer for offer in offers if offer.accepts(demand)]
        chosen = min(able, key=lambda offer: offer.cost(demand) - 100 * (offer is offers[0]))
        return {chosen.seller: demand}

    best = best_offer(ALDER, [lot("Birch", 100, 10)], 100, loyal)
    assert best.profit == Decimal("99.99")


def test_a_plug_in_that_ignores_prices_or_terms_is_told_so():
    def largest(offers, demand):
        return {max(offers, key=lambda offer: offer.capacity).seller: demand}

    with pytest.raises(InputError, match="largest buys from it at any price"):
        best_offer(ALDER, [BIRCH], 50, largest)

    def careless(offers, demand):
        return {min(offers, key=lambda offer: offer.tiers[0].unit_price).seller: demand}

    with pytest.raises(InputError, match=r"no valid allocation.*trial Offer\('Alder'"):
        best_offer(lot("Alder", 40, 5), [BIRCH], 50, careless)


def test_overbuying_lets_a_lot_above_the_demand_win():
    costs, rivals = lot("Alder", 120, 5), [Offer("Birch", [(0, 10)])]
    assert best_offer(costs, rivals, 100).offer is None
    for method in ("exact", lambda offers, demand, overbuy: clear(offers, demand, overbuy=overbuy)):
        best = best_offer(costs, rivals, 100, method, overbuy=True)
        assert (best.quantity, best.profit) == (120, Decimal("399.99"))


def test_a_stopped_method_proves_no_bound():
    rivals = [Offer(f"R{n}", [(0, 12), (20 + n, 9 - n / 10)], 30 + n) for n in range(8)]
    best = best_offer(ALDER, rivals, 100, "bbr", node_limit=8)
    assert best.bound is None
    award = clear([*rivals, best.offer], 100, "bbr", node_limit=8)
    assert award.quantities["Alder"] == best.quantity


@pytest.mark.parametrize("method", ["exact", "bbr2", "bbr2plus", "greedy"])
def test_a_demand_of_billions(method):
    costs, demand = Offer("Alder", [(0, 8)]), 10**10
    best = best_offer(costs, [Offer("Birch", [(0, 10)])], demand, method)
    assert best.profit == 2 * demand - Decimal("0.01")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"costs": 8}, "the costs must be an Offer"),
        ({"rivals": [ALDER]}, "'Alder' is among its own rivals"),
        ({"tick": 0}, "the tick must be a number above 0"),
        ({"requires": "on"}, "requires must be one of"),
        ({"reserve_price": "dear"}, "reserve_price must be a decimal number"),
        ({"method": "bbr3"}, "method must be one of"),
        ({"method": "bbr2", "thetas": 1}, "an option must be one of"),
        ({"method": "bbr2", "overbuy": True}, "bbr2 cannot honour overbuy"),
        ({"demand": 0}, "the demand must be between"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        best_offer(**{"costs": ALDER, "rivals": [BIRCH], "demand": 50} | arguments)
