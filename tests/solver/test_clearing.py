"""`clear` refuses clearly, stops honestly, and never returns an allocation that fails the audit."""

import dataclasses
import os
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from random import Random

import numba
import numpy as np
import pytest

from benchmarks.cases import known_cases
from tests.oracles import random_market
from tierbid.solver import (
    METHODS,
    RULES,
    Award,
    InputError,
    Offer,
    UnsupportedOfferError,
    clear,
    clearing,
    request,
    warm_up,
)

OFFERS = [Offer("Alder", [(0, "9.50"), (1000, "9.10")], 5000), Offer("Birch", [(0, "9.30")], 2000)]


@pytest.fixture(scope="module")
def hard():
    return next(c for c in known_cases() if (c.name, c.demand) == ("big_cheap_lots_2", 500_000))


@pytest.mark.parametrize("method", METHODS)
def test_each_method_clears_a_plain_market_and_sees_a_short_one(method):
    award = clear(OFFERS, 6000, method)
    assert (award.quantities, award.cost) == ({"Alder": 5000, "Birch": 1000}, 54_800)
    for offers in (OFFERS, [], [Offer("Sold out", [(0, 1)], 0)]):
        award = clear(offers, 7001, method)
        assert (award.status, award.cost, award.quantities) == ("infeasible", None, {})


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"demand": 0}, "demand must be between 1"),
        ({"demand": 2.5}, "whole number"),
        ({"method": "simplex"}, "exact, bbr, bbr2, astar, greedy"),
        ({"theta": 0}, "theta.*above 0"),
        ({"pick": "last"}, "first, best"),
        ({"without": ["lemma_9"]}, "lemma_2"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"node_limit": 0}, "node limit"),
        ({"offers": OFFERS * 2}, "more than one offer"),
        ({"offers": ["Alder"]}, "must be an Offer"),
        ({"offers": [Offer("A", [(0, "1000.000000001")])], "demand": 10**6}, "too large"),
        ({"offers": [Offer("A", [(10**12, 10**7)])], "overbuy": True}, "too large"),
    ],
)
def test_a_bad_request_says_what_is_allowed(options, cause):
    with pytest.raises(InputError, match=cause):
        clear(**{"offers": OFFERS, "demand": 10, **options})


@pytest.mark.parametrize("method", ["bbr", "bbr2", "astar"])
def test_a_term_that_a_method_cannot_honour_is_refused_by_name(method):
    with pytest.raises(InputError, match="overbuy"):
        clear(OFFERS, 10, method, overbuy=True)
    with pytest.raises(UnsupportedOfferError, match=r"order_multiple.*Cedar"):
        clear([*OFFERS, Offer("Cedar", [(0, 1)], order_multiple=50)], 10, method)


@pytest.mark.parametrize("method", ["bbr", "bbr2"])
def test_a_rising_price_is_refused_even_beyond_the_demand(method):
    with pytest.raises(UnsupportedOfferError, match="Assumption 1") as refusal:
        clear([*OFFERS, Offer("Cedar", [(0, 1), (70, 2)])], 10, method)
    assert (refusal.value.seller, refusal.value.min_qty) == ("Cedar", 70)


def test_a_tiny_theta_gives_the_alpha_of_auto():
    assert clear(OFFERS, 6000, "bbr2", theta="1e-30").alpha == Decimal("9.3")


def test_each_rule_counts_its_cuts_and_none_when_off():
    rng = Random(1)
    markets = [random_market(rng, 9, 12) for _ in range(100)]
    for rule in RULES:
        others = set(RULES) - {rule}
        counts = [clear(*market, "bbr", without=others).pruned for market in markets]
        assert sum(count[rule] for count in counts) > 0
        assert not any(count[other] for count in counts for other in others)


@pytest.mark.parametrize("method", ["exact", "bbr", "astar", "bbr2"])
@pytest.mark.parametrize("limit", [{"node_limit": 5}, {"node_limit": 9000}, {"time_limit": 1e-9}])
def test_a_stopped_search_is_honest(hard, method, limit):
    award = clear(hard.offers, hard.demand, method, pick="best", **limit)
    assert award.stopped_by == next(iter(limit))
    assert award.status == ("unknown" if award.cost is None else "feasible")
    assert 7 * hard.demand < award.lower_bound <= hard.cost <= (award.cost or hard.cost)


def test_a_limit_is_reported_also_where_the_bound_proves_the_optimum():
    """Or a search that was cut short would count as one that finished."""
    offers = [Offer(str(price), [(0, price + 1), (5, price)], 10) for price in range(5, 15)]
    award = clear(offers, 30, "bbr", without=RULES, node_limit=50)
    assert (award.status, award.cost, award.stopped_by) == ("optimal", 180, "node_limit")


@pytest.mark.parametrize("method", METHODS)
def test_bounds_hold_wherever_a_search_is_stopped(method):
    rng = Random(2)
    for _ in range(300):
        offers, demand = random_market(rng, 10, 300, minimums=True, lots=True)
        optimum = clear(offers, demand).cost
        award = clear(offers, demand, method, node_limit=rng.randint(1, 200))
        if optimum is None:
            assert award.status in ("infeasible", "unknown")
        else:
            assert award.lower_bound <= optimum <= (award.cost or optimum)
            assert award.status != "optimal" or award.cost == optimum


def test_a_stopped_exact_is_never_dearer_than_bbr2_with_the_same_limit(monkeypatch):
    monkeypatch.setattr("tierbid.solver.exact.search._Search._dive", lambda *_: None)
    rng, rescued = Random(5), 0
    for _ in range(200):
        market, limit = random_market(rng, 10, 300, minimums=True, lots=True), rng.randint(1, 60)
        exact, bbr2 = (clear(*market, method, node_limit=limit) for method in ("exact", "bbr2"))
        if bbr2.cost is not None:
            assert exact.cost <= bbr2.cost
            rescued += exact.status == "feasible" and exact.cost == bbr2.cost
    assert rescued > 10


def test_a_stopped_exact_has_a_good_order_where_very_many_lots_must_be_added():
    """The lots are so large that their costs per unit cannot be told apart in 64 bits."""
    rng = Random(6)
    sizes = [10**10 // 2 ** rng.randint(1, 5) + rng.randint(1, 200) for _ in range(400)]
    offers = [
        Offer(str(at), [(size, 0)], size, fixed_cost=size + rng.randint(-200, 200))
        for at, size in enumerate(sizes)
    ]
    award = clear(offers, sum(sizes) - 10**10, overbuy=True, node_limit=1000)
    assert award.stopped_by == "node_limit"
    assert award.cost < award.lower_bound * Decimal("1.001")


@pytest.mark.parametrize("overbuy", [False, True])
def test_a_stopped_exact_is_honest_on_every_kind_of_ladder(overbuy):
    rng = Random(7)
    for _ in range(300):
        traits = ("minimums", "lots", "packs", "fixed", "incremental", "rising", "twins")
        market = random_market(rng, 12, 200, **{trait: rng.random() < 0.5 for trait in traits})
        optimum = clear(*market, overbuy=overbuy).cost
        award = clear(*market, overbuy=overbuy, node_limit=rng.randint(1, 30))
        if optimum is None:
            assert award.cost is None
        else:
            assert award.lower_bound <= optimum <= (award.cost or optimum)


@pytest.mark.parametrize("method", ["exact", "astar"])
def test_a_search_stops_at_the_memory_limit(hard, method, monkeypatch):
    monkeypatch.setattr(request, "MEMORY_LIMIT", 3_000_000)
    award = clear(hard.offers, hard.demand, method)
    assert award.stopped_by == "memory_limit"
    assert award.lower_bound <= hard.cost


def test_ctrl_c_reaches_a_compiled_search(hard):
    warm_up("bbr")
    threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        clear(hard.offers, hard.demand, "bbr", without=RULES, time_limit=3600)


@pytest.mark.parametrize("overbuy", [False, True])
def test_costs_at_the_limit_do_not_overflow(overbuy):
    """Scaling every price must scale the optimum, right up to the stated limit."""
    rng = Random(3)
    for _ in range(300):
        offers, demand = random_market(rng, 8, 200, minimums=True, rising=True, packs=overbuy)
        factor = 10**18 // (300 * (demand + 400 * overbuy))
        dear = [
            Offer(
                offer.seller,
                [(min_qty, int(price * 100) * factor) for min_qty, price in offer.tiers],
                offer.capacity,
                min_order=offer.min_order,
                order_multiple=offer.order_multiple,
            )
            for offer in offers
        ]
        cost = clear(offers, demand, overbuy=overbuy).cost
        for method in ["exact"] if overbuy else ["exact", "astar"]:
            assert clear(dear, demand, method, overbuy=overbuy).cost == (
                cost and cost * 100 * factor
            )


@pytest.mark.parametrize(
    ("orders", "cost", "fault"),
    [
        ([12, 0], 108, "add up to 12"),
        ([12, 4], 124, "add up to 16"),
        ([12, 2], 115, "costs 116 units"),
        ([12, 2], 117, "costs 116 units"),
        ([3, 11], 30, "offer number 1"),  # below the minimum order
        ([13, 1], 120, "offer number 1"),  # no whole packs
        ([6, 8], 74, "offer number 2"),  # above the capacity
        ([15, -1], 135, "offer number 2"),
        ([12, 0, 2], 116, "offer number 3"),
    ],
)
def test_a_wrong_answer_never_leaves_clear(orders, cost, fault, monkeypatch):
    alder = Offer("Alder", [(6, 10), (12, 9)], order_multiple=3)
    birch = Offer("Birch", [(0, 2), (2, 1)], 7, fixed_cost=5, pricing="incremental")
    claims = [request.Finding(np.array(q), c, c) for q, c in [([12, 2], 116), (orders, cost)]]
    monkeypatch.setattr(clearing, "_load", lambda _: lambda *_: claims.pop(0))
    assert clear([alder, birch], 14).cost == 116
    with pytest.raises(RuntimeError, match=f"a fault in exact: .*{fault}"):
        clear([alder, birch], 14)


def test_the_audit_is_not_fooled_by_a_cost_that_wraps_around(monkeypatch):
    claim = request.Finding(np.array([2**32 + 1]), 2**32, 2**32)
    monkeypatch.setattr(clearing, "_load", lambda _: lambda *_: claim)
    with pytest.raises(RuntimeError, match="a fault in exact"):
        clear([Offer("A", [(0, 2**32)])], 1, overbuy=True)


@pytest.mark.parametrize("method", METHODS)
def test_an_award_is_the_frozen_dataclass_that_its_fields_would_make(method):
    award = clear(OFFERS, 6000, method)
    made = Award(**dataclasses.asdict(award))
    assert list(vars(award).items()) == list(vars(made).items())
    assert award == made == dataclasses.replace(award) == pickle.loads(pickle.dumps(award))
    with pytest.raises(dataclasses.FrozenInstanceError):
        award.cost = 0


def test_threads_that_take_turns_in_mid_search_do_not_share_its_memory():
    rng, interval = Random(8), sys.getswitchinterval()
    markets = [random_market(rng, 9, 300, minimums=True, fixed=True) for _ in range(300)]
    jobs = [(*market, method) for market in markets for method in ("exact", "bbr2")]
    expected = [clear(*job) for job in jobs]
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(lambda job: clear(*job), jobs)) == expected
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.skipif(numba.version_info.short < (0, 62), reason="its cache cannot be switched off")
def test_searches_run_and_say_that_they_compile_where_no_cache_can_be_written(tmp_path):
    (tmp_path / "a file").touch()
    environment = {
        "NUMBA_CACHE_DIR": str(tmp_path / "a file" / "cache"),
        "NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator",
    }
    script = "from tierbid.solver import *; print(clear([Offer('A', [(0, 2)])], 3, 'greedy').cost)"
    process = subprocess.run(
        [sys.executable, "-c", script], env=os.environ | environment, capture_output=True, text=True
    )
    assert process.stdout == "6\n"
    assert process.stderr.count("Compiling") == 1
