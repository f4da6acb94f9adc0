"""Every method agrees with brute force or the dynamic program on seeded random markets."""

from decimal import Decimal
from fractions import Fraction
from itertools import combinations, count
from random import Random

import pytest

from tests.oracles import brute_force, dynamic_program, orders_of, random_market
from tierbid.solver import RULES, Offer, UnsupportedOfferError, clear
from tierbid.solver.exact import program, search

RULE_SUBSETS = [subset for size in range(len(RULES) + 1) for subset in combinations(RULES, size)]


PATHS = {
    "pieces": {"_QUICK_NODES": 10**9, "_FEW_TIERS": 0, "_MANY_TIES": 1},
    "table": {"_QUICK_NODES": 0, "_TABLE_SHARE": 10**30},
    "winners first": {"_QUICK_NODES": 0, "_NODES_A_TIER": -1, "_TABLE_SHARE": 1},
}


def markets(number, sellers, size, *traits):
    """Each trait is present in about half of the markets."""
    rng = Random(f"{sellers} {size} {traits}")
    for _ in range(number):
        yield random_market(rng, sellers, size, **{trait: rng.random() < 0.5 for trait in traits})


def assert_optimal(award, optimum):
    assert award.cost == award.lower_bound == optimum
    assert award.status == ("infeasible" if optimum is None else "optimal")


def test_the_two_oracles_agree():
    for offers, demand in markets(
        150, 3, 12, "fixed", "incremental", "rising", "minimums", "packs"
    ):
        for overbuy in (False, True):
            assert dynamic_program(offers, demand, overbuy) == brute_force(offers, demand, overbuy)


def test_bbr_equals_brute_force_with_every_subset_of_its_rules():
    for offers, demand in markets(300, 4, 9, "minimums", "lots", "twins"):
        optimum = brute_force(offers, demand)
        for without in RULE_SUBSETS:
            assert_optimal(clear(offers, demand, "bbr", without=without), optimum)


KINDS = ("fixed", "incremental", "rising", "minimums")


@pytest.mark.parametrize("method", ["astar", "exact"])
def test_exact_methods_equal_brute_force_on_any_ladder(method):
    for offers, demand in markets(500, 4, 9, *KINDS, "lots", "twins"):
        assert_optimal(clear(offers, demand, method), brute_force(offers, demand))


@pytest.mark.parametrize("overbuy", [False, True])
def test_exact_equals_brute_force_with_packs(overbuy):
    for offers, demand in markets(400, 3, 20, *KINDS, "packs"):
        assert_optimal(clear(offers, demand, overbuy=overbuy), brute_force(offers, demand, overbuy))


@pytest.mark.parametrize("method", ["bbr", "astar"])
def test_the_papers_searches_equal_the_dynamic_program(method):
    for offers, demand in markets(300, 8, 200, "minimums", "lots"):
        assert_optimal(clear(offers, demand, method), dynamic_program(offers, demand))


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize(
    ("sellers", "size", "traits"),
    [
        (25, 600, ("lots", *KINDS)),
        (60, 40, ("twins", "lots", *KINDS)),
        (60, 60, ("twins", "packs", "minimums", "fixed")),
        (8, 1500, ("packs", *KINDS)),
        (40, 200, ("flat", "minimums", "twins")),
    ],
)
def test_exact_equals_the_dynamic_program_on_each_fast_path(
    sellers, size, traits, path, monkeypatch
):
    for name, value in PATHS[path].items():
        monkeypatch.setattr(search, name, value)
    for index, (offers, demand) in enumerate(markets(80, sellers, size, *traits)):
        overbuy = index % 3 == 0
        optimum = dynamic_program(offers, demand, overbuy)
        assert_optimal(clear(offers, demand, overbuy=overbuy), optimum)


def test_exact_needs_no_search_where_the_marginal_seller_reaches_its_best_price():
    offers = [Offer("A", [(0, 10)], 90), Offer("B", [(0, 16), (50, 15)], 100)]
    reached, short = clear(offers, 150), clear(offers, 100)
    assert (reached.cost, reached.nodes) == (1800, 0)
    assert short.cost == 1060 and short.nodes > 0


def test_exact_finds_the_way_back_through_stages_that_it_forgot(monkeypatch):
    forget, times = program._forget, []
    monkeypatch.setattr(program, "_forget", lambda *arrays: times.append(1) or forget(*arrays))
    monkeypatch.setattr(program, "MEMORY_LIMIT", 1000)
    monkeypatch.setattr(search, "_QUICK_NODES", 10**9)
    for index, (offers, demand) in enumerate(markets(60, 40, 3000, "flat", "lots", "fixed")):
        overbuy = index % 2 == 0
        assert_optimal(
            clear(offers, demand, overbuy=overbuy), dynamic_program(offers, demand, overbuy)
        )
    assert len(times) > 5


def test_an_incremental_rise_counts_also_in_a_tier_that_no_order_ends_in():
    ladder = [(0, "1.06"), (6, "1.58"), (10, "1")]
    offers = [Offer(name, ladder, 10, order_multiple=5, pricing="incremental") for name in "ABC"]
    assert_optimal(clear(offers, 15), Decimal("15.9"))
    hidden = Offer("A", [(0, 1), (3, 5)], 9, min_order=4, pricing="incremental")
    with pytest.raises(UnsupportedOfferError, match="rises at 3 units"):
        clear([hidden], 5, "bbr")


def lowest_price(offers):
    return min(
        cost / quantity
        for offer in offers
        for quantity, cost in orders_of(offer, offer.capacity).items()
        if quantity
    )


@pytest.mark.parametrize("theta", ["auto", "0.07", "0.005"])
@pytest.mark.parametrize("pick", ["first", "best"])
def test_bbr2_stops_at_the_first_alpha_that_works_and_keeps_theorem_2(theta, pick):
    for offers, demand in markets(200, 7, 40, "minimums", "lots", "twins"):
        award = clear(offers, demand, "bbr2", theta=theta, pick=pick)
        optimum = dynamic_program(offers, demand)
        if optimum is None:
            assert award.status == "infeasible"
            continue
        lowest, step = lowest_price(offers), Decimal("0.01" if theta == "auto" else theta)
        assert (award.alpha - lowest) % step == 0
        assert dynamic_program(offers, demand, alpha=award.alpha - step) is None
        winners = [(offer, award.quantities.get(offer.seller)) for offer in offers]
        assert max(offer.tier_at(q).unit_price for offer, q in winners if q) <= award.alpha
        assert award.lambda_ == Fraction(award.alpha) / Fraction(lowest)
        assert award.lower_bound <= optimum <= award.cost <= award.lambda_ * Fraction(optimum)
        if pick == "best":
            assert award.cost == dynamic_program(offers, demand, alpha=award.alpha)


def test_bbr2_finds_alpha_where_it_is_a_hard_subset_sum():
    for offers, demand in markets(25, 22, 4000, "minimums"):
        whole_lots = [type(o)(o.seller, [(o.capacity, o.tiers[-1][1])], o.capacity) for o in offers]
        award = clear(whole_lots, demand, "bbr2")
        below = None if award.alpha is None else award.alpha - Decimal("0.01")
        assert dynamic_program(whole_lots, demand, alpha=below) is None
        assert award.status != "unknown"


def test_greedy_follows_its_rule():
    for offers, demand in markets(300, 6, 30, "rising", "minimums", "packs"):
        award = clear(offers, demand, "greedy")
        left, unused, cost = demand, list(offers), 0
        for _ in count():
            menus = [(max(orders_of(offer, left).items()), offer) for offer in unused]
            quotes = [(paid / units, units, offer) for (units, paid), offer in menus if units]
            if not quotes:
                break
            prices = sorted(quote[0] for quote in quotes)
            if prices[1:2] == prices[:1]:
                cost = None  # a tie, which the rule leaves open
                break
            price, units, winner = min(quotes, key=lambda quote: quote[0])
            left, cost = left - units, cost + units * price
            unused.remove(winner)
        if cost is not None:
            assert award.cost == (None if left else cost)
        optimum = dynamic_program(offers, demand)
        assert optimum is None or award.lower_bound <= optimum
