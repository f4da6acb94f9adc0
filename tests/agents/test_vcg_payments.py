"""VCG makes the truth the best report, and pay-as-bid does not."""

import random
from decimal import Decimal
from itertools import product

import pytest

from tests.agents.markets import play
from tierbid.agents.playing.bids import Bids, ItemBids
from tierbid.agents.playing.payments import PAYMENTS
from tierbid.solver import OUTSIDE, InputError, Offer

FLAT = [Offer("A", [(0, 5)], 10), Offer("B", [(0, 7)], 10), Offer("C", [(0, 8)], 10)]


def any_ladder(rng, name, capacity):
    breaks = [0, *rng.sample(range(2, 7), rng.randint(0, 2))]
    return Offer(name, [(at, rng.randint(1, 12)) for at in breaks], capacity)


def random_market(rng):
    demand = rng.randint(1, 10)
    offers = {name: any_ladder(rng, name, rng.randint(1, 6)) for name in "ABC"}
    return offers | {OUTSIDE: Offer(OUTSIDE, [(0, 15)], demand)}, demand


def brute_force(offers, demand):
    return min(
        sum(offer.cost(units) for offer, units in zip(offers, split, strict=True))
        for split in product(*(range(offer.capacity + 1) for offer in offers))
        if sum(split) == demand
    )


def settled(rule, offers, demand):
    bids = Bids([ItemBids("item", demand, list(offers.values()))])
    return bids.optimum().award, PAYMENTS[rule](bids, bids.optimum())


def profit_of_a(rule, offers, report, demand):
    reported = offers | {"A": report}
    award, paid = settled(rule, reported, demand)
    return paid.get("A", 0) - offers["A"].cost(award.quantities.get("A", 0))


def best_gain_from_lying(rule):
    rng, gains = random.Random(3), []
    for _ in range(60):
        offers, demand = random_market(rng)
        honest = profit_of_a(rule, offers, offers["A"], demand)
        assert honest >= 0
        for _ in range(8):
            lie = any_ladder(rng, "A", rng.randint(1, offers["A"].capacity))
            gains.append(profit_of_a(rule, offers, lie, demand) - honest)
    return max(gains)


def test_no_seller_gains_by_misreporting_under_vcg():
    assert best_gain_from_lying("vcg") == 0


def test_a_seller_can_gain_by_misreporting_under_pay_as_bid():
    assert best_gain_from_lying("pay_as_bid") > 0


def test_vcg_payments_equal_brute_force():
    rng = random.Random(4)
    for _ in range(40):
        offers, demand = random_market(rng)
        award, payments = settled("vcg", offers, demand)
        for name, paid in payments.items():
            expected = offers[name].cost(award.quantities[name])
            if name != OUTSIDE:
                others = [offer for offer in offers.values() if offer.seller != name]
                expected += brute_force(others, demand) - brute_force(offers.values(), demand)
            assert paid == expected


def test_vcg_round_worked_by_hand():
    """Without A the buyer pays 110 and without B 90, against 85."""
    market = play(listed=FLAT, demand=15, payment="vcg", compare=["greedy"])
    assert [row["payment"] for row in market.seller_rows()] == [75, 40, 0]
    exact, greedy = market.rows()
    assert (exact["cost"], exact["payment"], exact["profit"]) == (85, 115, 30)
    assert (greedy["cost"], greedy["payment"], greedy["profit"]) == (85, None, None)
    assert market.buyer.paid_beyond_bids == 115
    assert play(listed=FLAT, demand=15).buyer.paid_beyond_bids is None


@pytest.mark.parametrize("listed", [FLAT, [Offer("A", [(0, 5)], 25)]])
def test_an_indispensable_seller_needs_a_reserve_price(listed):
    with pytest.raises(InputError, match=r"without 'A'.*reserve_price"):
        play(listed=listed, demand=25, payment="vcg")
    market = play(listed=listed, demand=25, payment="vcg", reserve_price=10)
    assert market.sellers[0].outcome.payment == (90 if listed is FLAT else 250)


def test_outside_purchases_are_paid_for_and_win_nothing():
    [row] = play(listed=FLAT, demand=25, reserve_price="7.5").rows()
    assert (row["payment"], row["profit"]) == (Decimal("157.5"), 0)
    assert (row["outside_quantity"], row["winners"], row["hhi"]) == (5, 2, 0.5)


def test_vcg_in_an_infeasible_round_pays_nothing():
    [row] = play(listed=FLAT, demand=31, payment="vcg").rows()
    assert (row["status"], row["payment"]) == ("infeasible", None)


def test_vcg_refuses_a_search_that_was_cut_short():
    with pytest.raises(InputError, match="proven optima, and bbr stopped at its node_limit"):
        play({"count": 20}, demand=333, payment="vcg", method="bbr", node_limit=1)
