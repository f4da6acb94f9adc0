"""Many items at once, against a search of every allocation."""

import itertools
import random
from decimal import Decimal
from fractions import Fraction

import pytest

from tests.solver.baskets.small_baskets import brute_force, random_basket, random_offer
from tierbid.buying import Basket, Item, Limits, Terms, clear_basket, price_basket
from tierbid.solver import InputError, Offer, clear
from tierbid.solver.baskets.basket_plan import BasketPlan, Catalogue
from tierbid.solver.baskets.joint.padding import pad


def flat(seller, price, capacity=None):
    return Offer(seller, [(1, price)], capacity)


NUTS = Item("nut", 10, [flat("A", 1), flat("B", "1.2")])
BOLTS = Item("bolt", 10, [flat("A", "2.1"), flat("B", 2, 12)])


@pytest.mark.parametrize("seed", range(3))
def test_the_joint_optimum_is_that_of_brute_force(seed):
    rng, feasible = random.Random(seed), 0
    for _ in range(100):
        basket = random_basket(rng)
        award, optimum = clear_basket(basket, gap=0), brute_force(basket)
        assert award.cost == award.lower_bound == optimum, basket
        assert award.status == ("optimal" if optimum else "infeasible")
        assert bool(award.reason) == (optimum is None)
        feasible += optimum is not None
    assert feasible > 40


def test_a_wide_gap_still_brackets_the_optimum():
    rng, stopped = random.Random(5), 0
    for _ in range(100):
        if optimum := brute_force(basket := random_basket(rng)):
            award = clear_basket(basket, gap=0.3)
            assert award.cost / Decimal("1.301") <= award.lower_bound <= optimum <= award.cost
            assert (award.status == "optimal") == (award.lower_bound == award.cost)
            stopped += award.stopped_by == "gap"
    assert stopped > 5


def test_bbr2_for_many_items_keeps_its_guarantee_and_never_loses_to_bbr2_alone():
    rng, won = random.Random(7), 0
    for _ in range(400):
        basket = random_basket(rng, plain=True)
        award, alone = clear_basket(basket, "bbr2"), clear_basket(basket, "bbr2", alone=True)
        optimum = brute_force(basket)
        if award.cost is None:
            assert alone.cost is None
            assert optimum is None or award.status == "unknown"
            continue
        assert award.lower_bound <= optimum <= award.cost <= (alone.cost or award.cost)
        assert Fraction(award.cost) <= award.lambda_ * Fraction(optimum)
        won += award.cost != alone.cost
    assert won > 30


def test_padding_adds_the_least_that_reaches_a_threshold():
    rng = random.Random(3)
    for _ in range(300):
        offers = [random_offer(rng, "A", plain=rng.random() < 0.5) for _ in range(3)]
        orders = [[0, *filter(offer.accepts, range(1, 7))] for offer in offers]
        start = [rng.choice(own[:2]) for own in orders]
        catalogue = Catalogue(Basket([Item(str(n), 1, [o]) for n, o in enumerate(offers)]))
        plan = BasketPlan(
            catalogue, [catalogue.fill(n, {0: q} if q else {}) for n, q in enumerate(start)]
        )
        before = plan.goods[0]
        threshold = before + rng.randint(1, 1500) * 10**10
        costs = [
            [o.scaled_cost(q) for q in own if q >= old and o.cost(q) >= o.cost(old)]
            for o, own, old in zip(offers, orders, start, strict=True)
        ]
        enough = [total for total in map(sum, itertools.product(*costs)) if total >= threshold]
        pad(plan, 0, threshold)
        assert plan.goods[0] == min(enough, default=before)


def test_one_order_saves_a_freight():
    basket = Basket([NUTS, BOLTS], {"A": Terms(freight=5), "B": Terms(freight=5)})
    award = clear_basket(basket)
    assert clear_basket(basket, alone=True).cost == award.cost_alone == 40
    assert (award.cost, award.quantities) == (36, {"nut": {"A": 10}, "bolt": {"A": 10}})


def test_more_is_bought_to_reach_a_threshold_only_with_overbuying():
    terms = {"A": Terms(5, free_freight_from=33), "B": Terms(freight=9)}
    assert clear_basket(Basket([NUTS, BOLTS], terms)).cost == 36
    award = clear_basket(Basket([NUTS, BOLTS], terms, overbuy=True))
    assert (award.cost, award.quantities["nut"]) == (33, {"A": 12})


def test_without_terms_each_item_gets_what_clear_gives():
    award = clear_basket(Basket([NUTS, BOLTS]))
    assert award.quantities == {i.name: clear(i.offers, 10).quantities for i in (NUTS, BOLTS)}
    assert award.status == "optimal"


@pytest.mark.parametrize(
    ("limits", "terms", "reason"),
    [
        (
            Limits(max_sellers=1, max_share="60%", require={"A": 1}),
            {},
            "max_share=0.6 and max_sellers=1 cannot be met together",
        ),
        (Limits(min_sellers=3), {}, "min_sellers=3 cannot be met"),
        (Limits(require={"B": 21}), {}, 'require={"B": 21} cannot be met'),
        (
            Limits(exclude="A"),
            {"B": Terms(min_spend=99)},
            'exclude="A" and the minimum spend of 99 at B cannot be met together',
        ),
    ],
)
def test_what_cannot_be_met_is_named(limits, terms, reason):
    award = clear_basket(Basket([NUTS, BOLTS], terms, limits))
    assert (award.status, award.reason) == ("infeasible", reason)


def test_the_conflict_is_there_for_programs_too():
    basket = Basket([NUTS, BOLTS], {"B": Terms(min_spend=99)}, Limits(2, exclude="A"))
    assert clear_basket(basket).conflict == (("exclude", "A"), ("min_spend", "B"))


def test_a_time_limit_leaves_an_allocation_and_a_true_bound():
    basket = Basket([NUTS, BOLTS], {"A": Terms(freight=5), "B": Terms(freight=5)})
    award = clear_basket(basket, time_limit=1e-9)
    assert (award.status, award.stopped_by) == ("feasible", "time_limit")
    assert award.lower_bound <= 36 <= award.cost


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: clear_basket(Basket([NUTS]), gap=1), "gap must be"),
        (lambda: clear_basket(Basket([NUTS], limits=Limits(1)), "bbr2"), "only the method exact"),
        (lambda: Basket([NUTS, NUTS]), "more than once"),
        (lambda: Basket([NUTS], {"a": Terms(5)}), "spell them alike"),
        (lambda: Terms(discounts=[(5, 100)]), "below 100"),
        (lambda: Limits(max_share=60), "at most 1 or 100%"),
        (lambda: price_basket(Basket([NUTS]), {"nut": {"A": 9}}), "add up to 9"),
    ],
)
def test_bad_requests_are_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
