"""Each of the paper's methods keeps its guarantee on every kind of ladder that it takes."""

from decimal import Decimal
from fractions import Fraction

import pytest

from benchmarks.cases import known_cases
from tests.solver.methods.small_markets import menu, mixed_markets, optimum
from tierbid.solver import RULES, Offer, UnsupportedOfferError, clear
from tierbid.solver.book import open_book
from tierbid.solver.methods.greedy import purchases
from tierbid.solver.methods.registry import METHOD_TABLE

ORDERS = ("cheapest", "given")


@pytest.fixture(scope="module")
def solved():
    markets = mixed_markets(500, 6, 12, "minimums", "lots", "twins")
    return [(offers, demand, optimum(offers, demand)) for offers, demand in markets]


@pytest.mark.parametrize("order", ORDERS)
def test_bbr_finds_the_optimum_with_all_its_rules_and_with_each_alone(solved, order):
    for offers, demand, best in solved:
        for without in [(), ("cost_bound",), *(set(RULES) - {r, "lemma_2"} for r in RULES)]:
            award = clear(offers, demand, "bbr", order=order, without=without)
            assert award.cost == award.lower_bound == best


def test_astar_finds_the_optimum():
    for offers, demand in mixed_markets(300, 6, 12, "minimums", "rising"):
        award = clear(offers, demand, "astar")
        assert award.cost == award.lower_bound == optimum(offers, demand)


@pytest.mark.parametrize("order", ORDERS)
def test_step_6a_loses_optima_and_never_claims_otherwise(solved, order):
    lost = 0
    for offers, demand, best in solved:
        award = clear(offers, demand, "bbr", step_6a=True, order=order)
        unbounded = clear(offers, demand, "bbr", step_6a=True, order=order, without="cost_bound")
        assert award.cost == unbounded.cost
        assert award.pruned["lemma_3"] == award.pruned["lemma_4"] == 0
        assert (award.status == "infeasible") == (best is None)
        if best:
            assert award.lower_bound <= best <= award.cost
            assert award.status == "feasible" or award.cost == best
            lost += award.cost > best
    assert lost > 0


def test_step_6a_stops_at_the_first_seller_who_can_meet_the_demand():
    offers = [Offer("A", [(0, 10)], 100), Offer("B", [(0, 5)], 10)]
    award = clear(offers, 50, "bbr", step_6a=True, order="given")
    assert (award.status, award.cost, award.lower_bound) == ("feasible", 500, 450)


def test_bbr2_in_the_given_order_takes_the_first_seller_within_alpha():
    offers = [Offer("A", [(0, 11)], 9), Offer("B", [(0, 10)], 9), Offer("C", [(0, 13)], 9)]
    assert clear(offers, 5, "bbr2", theta=2, order="given").quantities == {"B": 5}
    assert clear(offers, 12, "bbr2", order="given").quantities == {"A": 3, "B": 9}
    offers.append(Offer("D", [(0, 9)], 1))
    assert clear(offers, 5, "bbr2", theta=2, order="given").quantities == {"A": 5}
    assert clear(offers, 5, "bbr2", theta=2).quantities == {"B": 4, "D": 1}


@pytest.mark.parametrize(
    "options", [{}, {"order": "given", "theta": "0.07"}, {"theta": "0.005"}], ids=str
)
def test_bbr2_and_bbr2plus_keep_theorem_2(solved, options):
    for offers, demand, best in solved:
        award, plus = (clear(offers, demand, m, **options) for m in ("bbr2", "bbr2plus"))
        if best is None:
            assert award.status == plus.status == "infeasible"
            continue
        assert plus.lower_bound <= best <= plus.cost <= award.cost <= award.lambda_ * Fraction(best)
        assert (plus.alpha, plus.lambda_) == (award.alpha, award.lambda_)
        orders = [(o, award.quantities[o.seller]) for o in offers if o.seller in award.quantities]
        assert all(offer.cost(units) <= award.alpha * units for offer, units in orders)


def test_alpha_is_the_lowest_cost_per_unit_that_works(solved):
    cent = Offer("sets the digits", [(99, "9.99")], 99)
    for offers, demand, best in solved:
        if best:
            award = clear([*offers, cent], demand, "bbr2", pick="best")
            assert award.cost == optimum(offers, demand, award.alpha)
            assert not optimum(offers, demand, award.alpha - Decimal("0.01"))


def test_greedy_compares_costs_per_unit_exactly():
    for offers, demand in mixed_markets(300, 6, 20, "rising", "minimums", "packs"):
        left, unused, orders = demand, list(offers), {}
        while quotes := sorted(
            (Fraction(o.cost(q)) / q, q, o.seller)
            for o in unused
            if (q := max([0, *menu(o, left)]))
        ):
            if len(quotes) > 1 and quotes[0][0] == quotes[1][0]:
                break  # a tie, which the rule leaves open
            _, units, seller = quotes[0]
            orders[seller], left = units, left - units
            unused = [offer for offer in unused if offer.seller != seller]
        else:
            assert clear(offers, demand, "greedy").quantities == ({} if left else orders)


def test_greedy_tells_its_purchases_one_by_one():
    offers = [Offer(name, [(0, price)], 4) for name, price in zip("ABC", (5, 7, 9), strict=True)]
    assert list(purchases(open_book(offers, 10))) == [(4, 20), (4, 28), (2, 18)]


def test_bbr2plus_closes_most_of_bbr2s_gap_on_the_generated_cases():
    gaps = {
        method: sum(clear(c.offers, c.demand, method).cost / c.cost - 1 for c in known_cases())
        for method in ("bbr2", "bbr2plus")
    }
    assert 0 < gaps["bbr2plus"] < gaps["bbr2"] / 5


@pytest.mark.parametrize("term", [{"fixed_cost": 1}, {"pricing": "incremental"}], ids=str)
def test_a_method_whose_row_lacks_a_ladder_kind_refuses_it_by_name(term, monkeypatch):
    monkeypatch.setitem(METHOD_TABLE, "greedy", METHOD_TABLE["greedy"]._replace(accepts=()))
    with pytest.raises(UnsupportedOfferError, match=f"greedy.*{next(iter(term))} of 'A'"):
        clear([Offer("A", [(0, 3), (2, 2)], **term)], 5, "greedy")
