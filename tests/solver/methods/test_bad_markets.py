"""The markets that docs/methods.md gives for how bad each heuristic can be."""

from decimal import Decimal

import pytest

from tierbid.solver import Offer, clear

PAIRS = [Offer(name, [(0, 100), (2, 1)], 2) for name in "AB"]


@pytest.mark.parametrize(
    ("method", "offers", "cost", "optimum"),
    [
        (
            "bbr2",
            [Offer("A", [(0, 1)], 999), Offer("B", [(0, "100.1"), (1000, 100)], 1000)],
            100_000,
            Decimal("1099.1"),
        ),
        (
            "greedy",
            [Offer("A", [(0, "0.99")], 500), Offer("B", [(0, 1000), (1000, 1)], 1000)],
            500_495,
            1000,
        ),
        ("bbr2plus", [*PAIRS, Offer("C", [(0, 100), (999, 1)], 999)], 99_604, 1099),
    ],
)
def test_how_bad_a_heuristic_can_be(method, offers, cost, optimum):
    award = clear(offers, 1000, method)
    assert (award.cost, clear(offers, 1000).cost) == (cost, optimum)
    assert award.lambda_ == (None if method == "greedy" else 100)
