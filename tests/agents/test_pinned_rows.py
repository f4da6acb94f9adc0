"""A stored seed must give the same offers in every release, under every version of Mesa.

A failure here means that old run folders would no longer verify. Fix the code, not the values.
"""

import hashlib

import pytest

from tests.agents.markets import play
from tierbid.agents import BuyerSettings, Market, SellerGroup


def digest(offers):
    ladders = [(o.capacity, o.min_order, [(at, str(p)) for at, p in o.tiers]) for o in offers]
    return hashlib.sha256(repr(ladders).encode()).hexdigest()[:12]


def test_default_market():
    market = Market([SellerGroup()], BuyerSettings(demand=[40_000, 60_000]), seed=1, replication=2)
    market.advance_to(3)
    market.step()
    [row] = market.rows()
    pinned = [str(row[key]) for key in ("demand", "cost", "offer_tiers", "offer_discount")]
    assert pinned == ["41454", "295098.517226", "31.44", "0.015968525"]


def test_small_ladders():
    assert [row["tiers"] for row in play({"count": 2}).seller_rows()] == [
        "0@10.148484 8@9.691665 24@9.234845 46@8.778026 53@8.321206",
        "0@12.095583 3@11.166858 12@10.238133 15@8.939396 16@8.380684",
    ]


@pytest.mark.parametrize(
    ("sellers", "expected"),
    [
        ({"spacing": "geometric", "curve": [0.5, 2], "correlation": -0.7}, "4cb9d83f891a"),
        (
            {"spacing": "even", "last_break_at_capacity": True, "assumption_2": "strict"},
            "9b31aa6dcdd4",
        ),
        ({"min_order": [1, 9], "order_multiple": [1, 4]}, "2e404dee044e"),
        ({"best_price": {"distribution": "normal", "mean": 8, "sd": 1}}, "17132b501058"),
        ({"capacity": {"distribution": "lognormal", "mean": 50, "cv": 0.5}}, "7bc20ce01823"),
        ({"capacity": {"distribution": "pareto", "low": 20, "shape": 2}}, "e299bc3fdd65"),
        ({"strategy": "roth_erev"}, "375f7c5d7290"),
    ],
)
def test_each_way_to_draw(sellers, expected):
    assert digest(play(sellers, rounds=3).offers) == expected
