"""Generated offers keep the assumptions, after rounding too, and have the shape asked for."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tierbid.agents import SellerGroup, draw_offers
from tierbid.agents.drawing.ladders import LadderMaker, names_in
from tierbid.agents.drawing.profile import measure
from tierbid.agents.drawing.tally import drawing_notices
from tierbid.solver import InputError, Offer, assumption_1_breaches, assumption_2_breaches


def draw(seed=0, **keys):
    group = SellerGroup(**keys)
    return LadderMaker(group, names_in(group)).draw([np.random.default_rng(seed)])[0]


def ranges(*ends):
    return st.lists(st.sampled_from(ends), min_size=2, max_size=2).map(sorted)


GROUPS = st.fixed_dictionaries(
    {
        "count": st.integers(1, 6),
        "capacity": ranges(1, 2, 9, 400, 40_000, 10**8, 10**12),
        "tiers": ranges(1, 2, 5, 40),
        "best_price": ranges(0.001, 1, 8.5, 10**6),
        "discount": ranges(0, 0.01, 0.3, 0.99),
        "curve": ranges(0.01, 1, 100),
        "min_order": ranges(1, 1, 7, 500),
        "order_multiple": ranges(1, 1, 3, 100),
        "spacing": st.sampled_from(["even", "random", "geometric"]),
        "last_break_at_capacity": st.booleans(),
        "correlation": st.sampled_from([-1, 0, 0.5]),
        "assumption_2": st.sampled_from(["strict", "breakpoints", "off"]),
        "price_digits": st.sampled_from([0, 2, 6, 8]),
    }
)


@settings(max_examples=400, derandomize=True, deadline=None)
@given(GROUPS, st.integers(0, 99))
def test_offers_keep_both_assumptions_and_are_measured_truly(keys, seed):
    ladders = draw(seed, **keys)
    assert len(ladders.offers) == keys["count"]
    for offer in ladders.offers:
        assert not assumption_1_breaches(offer)
        assert not assumption_2_breaches(offer, keys["assumption_2"])
        smallest = -(-offer.min_order // offer.order_multiple) * offer.order_multiple
        assert offer.accepts(smallest)
        assert all(offer.accepts(tier.min_qty) for tier in offer.tiers[1:])
    assert ladders.profile == pytest.approx(measure(ladders.offers))


def test_strict_payments_never_fall_from_one_unit_to_the_next():
    """Checked on the payments themselves, without the solver's own test of Assumption 2."""
    for offer in draw(count=30, capacity=[5, 80], tiers=[2, 12], discount=0.6).offers:
        payments = [offer.cost(units) for units in range(offer.capacity + 1)]
        assert payments == sorted(payments)


@pytest.mark.parametrize(
    ("keys", "breaks", "prices"),
    [
        ({}, [0, 250, 500, 750], [10, 9, 8, 7]),
        ({"tiers": 3, "last_break_at_capacity": True}, [0, 500, 1000], [10, 8.5, 7]),
        ({"spacing": "geometric", "tiers": 3}, [0, 10, 100], [10, 8.5, 7]),
        ({"tiers": 3, "curve": 2}, [0, 333, 667], [10, 9.25, 7]),
        ({"order_multiple": 50}, [0, 250, 500, 750], [10, 9, 8, 7]),
        ({"tiers": 1}, [0], [7]),
        ({"tiers": 2, "assumption_2": "strict"}, [0, 500], [7.014028, 7]),
    ],
)
def test_ladders_worked_by_hand(keys, breaks, prices):
    base = {"count": 1, "capacity": 1000, "tiers": 4, "best_price": 7, "discount": 0.3}
    ladders = draw(**base | {"spacing": "even", "assumption_2": "off"} | keys)
    tiers, pack = zip(breaks, prices, strict=True), keys.get("order_multiple", 1)
    assert ladders.offers == [Offer("S01", tiers, 1000, order_multiple=pack)]


def test_random_breaks_are_uniform_and_end_where_asked():
    keys = {"count": 300, "capacity": 10_000, "tiers": 11, "assumption_2": "off"}
    breaks = np.array([[t.min_qty for t in offer.tiers] for offer in draw(**keys).offers])
    assert breaks.mean(axis=0) == pytest.approx(np.arange(11) * 10_000 / 11, abs=300)
    assert breaks.max() < 10_000
    assert {o.tiers[-1].min_qty for o in draw(**keys, last_break_at_capacity=True).offers} == {
        10_000
    }


def notices(**keys):
    return drawing_notices(draw(**keys).tally)


def test_a_discount_that_strict_does_not_allow_is_reported_as_drawn():
    [notice] = notices(discount=0.25)
    drawn = draw(discount=0.25).profile[3].mean()
    assert "50 of 50 ladders" in notice and f"{drawn:.1%} on average, not 25.0%" in notice
    assert notices(assumption_2="off") == []
    assert "no room for more breaks" in notices(capacity=5, assumption_2="off")[0]


def test_draws_that_were_cut_off_are_counted():
    wide = {"distribution": "normal", "mean": 0.1, "sd": 0.1}
    [notice] = notices(count=10_000, tiers=2, discount=wide, assumption_2="off")
    count = int(notice.split()[1].replace(",", ""))
    assert "sellers.discount" in notice and 1450 < count < 1720  # Φ(−1) is 15.9%
    assert notices(tiers=2, discount=wide | {"low": 0, "high": 0.9}, assumption_2="off") == []


def test_rounds_drawn_together_are_the_rounds_drawn_alone():
    group = SellerGroup(count=4, tiers=[1, 9], spacing="random", carries=0.7, fixed_cost=[1, 9])
    maker = LadderMaker(group, names_in(group))
    together = maker.draw([np.random.default_rng(seed) for seed in range(20)])
    for seed, ladders in enumerate(together):
        assert ladders.offers == maker.draw([np.random.default_rng(seed)])[0].offers


def test_new_terms_leave_the_rest_of_the_offer_as_it_was():
    plain = draw(assumption_2="off").offers
    changed = draw(assumption_2="off", fixed_cost=[100, 200], pricing=0.5).offers
    assert [o.replace(fixed_cost=0, pricing="all_units") for o in changed] == plain
    assert all(100 <= offer.fixed_cost <= 200 for offer in changed)
    assert 15 < sum(offer.pricing == "incremental" for offer in changed) < 35


def test_breaks_from_a_menu_and_prices_on_a_grid():
    keys = {"spacing": [10, 100, 1000, 10**6], "tiers": 3, "price_step": 0.1}
    offers = draw(**keys, assumption_2="off").offers
    assert {tier.min_qty for offer in offers for tier in offer.tiers} == {0, 10, 100, 1000}
    assert all(tier.unit_price * 10 % 1 == 0 for offer in offers for tier in offer.tiers)


@pytest.mark.parametrize("correlation", [-0.9, 0, 0.9])
def test_correlation_ties_price_to_capacity(correlation):
    profile = draw(count=10_000, tiers=1, correlation=correlation).profile
    assert np.corrcoef(profile[0], profile[1])[0, 1] == pytest.approx(correlation, abs=0.05)


def test_markets_larger_than_a_block_name_each_seller_once():
    offers = draw_offers(SellerGroup(count=2500, tiers=[1, 4]), np.random.default_rng(0))
    assert [offer.seller for offer in offers] == [f"S{n:04}" for n in range(1, 2501)]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"best_price": 10**9, "discount": 0.99, "price_digits": 8}, "too high for price_digits"),
        ({"count": 100_001, "tiers": 1000}, "too large.* 100,000,000 tiers"),
        ({"file": "offers.csv"}, "are not drawn"),
    ],
)
def test_what_cannot_be_drawn_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        draw(**keys)


@pytest.mark.parametrize(("capacity", "told"), [([100, 400], False), ([1000, 4000], True)])
def test_less_discount_is_told_once_it_moves_the_mean_by_a_point(capacity, told):
    """The first are the quickstart's sellers, of whom one in eleven loses six points."""
    group = SellerGroup(count=500, capacity=capacity)
    [drawn] = LadderMaker(group, names_in(group)).draw([np.random.default_rng(1)])
    assert drawn.tally["less_discount|strict|hit"] > 0
    assert any("less discount" in notice for notice in drawing_notices(drawn.tally)) is told
