"""Offers keep money exact, tidy their ladder, and refuse what cannot be a price list."""

import decimal
import pickle
from decimal import Decimal
from random import Random

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tierbid.solver import (
    InputError,
    Offer,
    assumption_1_breaches,
    assumption_2_breaches,
    clear,
    price_allocation,
)
from tierbid.solver.money import from_scaled, to_scaled


def test_a_ladder_is_sorted_merged_and_cut_at_the_capacity():
    offer = Offer("A", [(50, "1.5"), (5, 2), (20, "2.00"), (500, 1)], 100)
    assert offer.tiers == ((5, 2), (50, Decimal("1.5")))
    assert offer.min_order == 5
    assert [offer.accepts(quantity) for quantity in (4, 5, 100, 101)] == [False, True, True, False]
    assert (offer.cost(0), offer.cost(49), offer.cost(50)) == (0, 98, 75)


def test_every_way_to_write_an_offer_gives_the_same_one():
    offer = Offer("A", [(0, "9.50"), (10, "0.1")], 20, order_multiple=2)
    assert offer == Offer("A", [(np.int64(0), 9.5), (10, np.float64(0.1))], 20, order_multiple=2)
    assert offer == Offer.from_scaled("A", [0, 10], [9500, 100], 3, 20, order_multiple=2)
    assert offer == eval(repr(offer)) == pickle.loads(pickle.dumps(offer))


def test_a_fixed_cost_is_paid_once_and_incremental_prices_unit_by_unit():
    offer = Offer("A", [(3, 10), (5, 8), (7, 0)], 9, fixed_cost="0.5", pricing="incremental")
    assert [2 * offer.cost(units) for units in (0, 3, 4, 5, 6, 7, 9)] == [
        0,
        61,
        81,
        97,
        113,
        113,
        113,
    ]
    assert offer.replace(pricing="all_units").cost(6) == Decimal("48.5")
    assert offer == eval(repr(offer)) == offer.replace() != offer.replace(fixed_cost=1)


def test_the_pieces_hold_every_order_once_at_its_cost():
    offer = Offer("A", [(0, 9), (7, 5), (8, 6), (13, 2)], 40, min_order=4, order_multiple=3)
    for kind in (offer, offer.replace(fixed_cost="1.5", pricing="incremental")):
        priced = [
            (units, Decimal(piece.intercept + piece.slope * units) / 10**12)
            for piece in kind.pieces(most=31)
            for units in range(piece.low, piece.high + 1, piece.step)
        ]
        assert priced == [(units, kind.cost(units)) for units in range(6, 31, 3)]


def test_offers_from_arrays_equal_those_built_one_by_one():
    breaks, prices = np.array([[0, 4, 9], [2, 5, 5]]), np.array([[30, 20, 10], [70, 60, 60]])
    terms = {"fixed_cost": np.array([0, 5]), "incremental": np.array([False, True])}
    offers = Offer.from_arrays("AB", breaks, prices, 1, np.array([8, 20]), **terms)
    assert offers == [
        Offer("A", [(0, 3), (4, 2)], 8),
        Offer("B", [(2, 7), (5, 6)], 20, fixed_cost="0.5", pricing="incremental"),
    ]
    assert offers[1].cost(6) == Decimal("40.5")


@pytest.mark.parametrize(
    ("tiers", "terms", "cause"),
    [
        ([], {}, "at least one tier"),
        ([5], {}, "pairs"),
        ([(0, 0)], {}, "above 0"),
        ([(0, "nan")], {}, "above 0"),
        ([(0, "1,5")], {}, "decimal number"),
        ([(0, 0.1 + 0.2)], {}, "more than 12 decimal places"),
        ([(0, "1e999999999")], {}, "at most"),
        ([(0, "1e-999999999")], {}, "more than 12 decimal places"),
        ([(0, "1e10"), (5, "1e-12")], {}, "at most 1,000,000"),
        ([(1.5, 1)], {}, "whole number"),
        ([(-1, 1)], {}, "between 0"),
        ([(1, 1), (1, 2)], {}, "two prices"),
        ([(0, 1)], {"capacity": 10**13}, "capacity must be between"),
        ([(0, 1)], {"fixed_cost": -1}, "fixed_cost must be a number above 0, or 0"),
        ([(0, "1e-12")], {"fixed_cost": 10**7}, "at most 1,000,000"),
        ([(0, 1)], {"pricing": "marginal"}, "all_units or incremental"),
        ([(0, 10**9), (10**12, 1)], {"pricing": "incremental"}, "may cost at most"),
        ([(0, 1)], {"order_multiple": 0}, "order_multiple must be between 1"),
    ],
)
def test_a_bad_offer_names_its_seller_and_the_cause(tiers, terms, cause):
    with pytest.raises(InputError, match=f"'Alder'.*{cause}"):
        Offer("Alder", tiers, **terms)


def test_a_ladder_is_scaled_as_its_prices_would_be_one_by_one():
    rng = Random(1)
    forms = ["1.50", "20", 3, 0.1, 1e-5, "1E+3", " 7.25 ", Decimal("1.2300"), "1." + "0" * 200]
    for _ in range(300):
        fixed_cost, *prices = amounts = rng.sample(forms, rng.randint(2, 4))
        scaled = Offer("A", enumerate(prices), fixed_cost=fixed_cost).scaled()
        assert scaled.digits == max(to_scaled(amount, "it")[1] for amount in amounts)
        expected = [Decimal(str(amount)) * 10**scaled.digits for amount in amounts]
        assert [scaled.fixed_cost, *scaled.prices] == expected


SHORT_FLOATS = st.builds(
    lambda units, digits: float(f"{units}e-{digits}"),
    st.integers(1, 18).flatmap(lambda length: st.integers(1, 10**length)),
    st.integers(0, 13),
)


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(st.lists(SHORT_FLOATS | SHORT_FLOATS | st.floats() | st.integers(), min_size=1, max_size=3))
@example([0.1, 1e-12, 999.999999999999])
@example([8800.000000000002, 2.0**60])
@example([9007199254.740993])
@example([2.5, True])
@example([Decimal("9007199254.740993"), 0.5])
@example([np.float32(0.1), np.float64(0.1)])
def test_a_float_means_the_digits_that_python_prints(prices):
    def read(prices):
        try:
            return Offer("A", enumerate(prices)).scaled()
        except InputError:
            return None

    scaled = read(prices)
    assert scaled == read(map(str, prices))
    if scaled:
        assert Offer.from_scaled("A", *scaled[:3]).replace().scaled() == scaled
        meant = {Decimal(str(price)) for price in prices}
        assert {Decimal(f"{units}e-{scaled.digits}") for units in scaled.prices} == meant


@pytest.mark.parametrize(
    ("units", "digits", "text"),
    [(0, 6, "0"), (1200, 0, "1200"), (1200, 1, "120"), (-1200, 3, "-1.2"), (15, 4, "0.0015")],
)
def test_an_amount_has_no_trailing_zeros_after_the_point(units, digits, text):
    assert str(from_scaled(units, digits)) == text


def test_offers_are_equal_and_hash_alike_on_any_scale_unless_a_term_differs():
    offer = Offer("A", [(0, 3), (5, 2)], 20, fixed_cost=4, pricing="incremental")
    finer = Offer.from_scaled("A", [0, 5], [300, 200], 2, 20, fixed_cost=400, pricing="incremental")
    assert offer == finer and hash(offer) == hash(finer)
    changes = {"seller": "B", "tiers": [(0, 3), (6, 2)], "capacity": None, "min_order": 2}
    changes |= {"order_multiple": 2, "fixed_cost": 5, "pricing": "all_units"}
    for name, value in changes.items():
        assert offer != finer.replace(**{name: value}) != finer


@pytest.mark.parametrize(
    "price",
    ["nan", "inf", "-1", "1e-13", "1e-999999999", "1e999999999", None, 10**5000],
    ids=range(8),
)
def test_one_bad_price_in_a_ladder_is_named(price):
    with pytest.raises(InputError, match="offer of 'A': a unit price"):
        Offer("A", [(9, "1.5"), (0, 2), (9, "1.50"), (5, price)])


def test_the_callers_decimal_precision_rounds_nothing():
    with decimal.localcontext(prec=3):
        award = clear([Offer("A", [(0, "1.234567891")])], 987_654)
    assert award.cost == Decimal("1219325.915817714")


def test_the_two_readings_of_assumption_2_differ():
    offer = Offer("A", [(0, 10), (10, 9), (20, 8), (21, 1), (30, 2)], 40)
    assert assumption_1_breaches(offer) == [30]
    assert assumption_2_breaches(offer, "strict") == [20, 21]
    assert assumption_2_breaches(offer, "breakpoints") == [21]
    assert assumption_2_breaches(offer, "off") == []


def test_a_tier_that_no_order_reaches_breaks_no_assumption():
    offer = Offer("A", [(0, 1), (10, 2)], 40, min_order=10)
    assert assumption_1_breaches(offer) == []
    assert clear([offer], 10, "bbr2").lambda_ == 1


@pytest.mark.parametrize(
    ("quantities", "cause"),
    [({"A": 4}, "add up to 4"), ({"A": 5, "B": 1}, "does not take"), ({"C": 6}, "made no offer")],
)
def test_the_audit_rejects_what_is_no_allocation(quantities, cause):
    offers = [Offer("A", [(0, 2)], 10), Offer("B", [(3, 1)], 10)]
    assert price_allocation(offers, {"A": 3, "B": 3}, 6) == 9
    with pytest.raises(InputError, match=cause):
        price_allocation(offers, quantities, 6)
