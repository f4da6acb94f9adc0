"""Marking an offer up, against the same sums in fractions."""

from decimal import Decimal
from fractions import Fraction
from itertools import product
from math import ceil

import pytest

from tierbid.solver import ONE, Offer, Quoting

COSTS = [
    Offer("Whole", [(0, 30), (5, 7)], 9),
    Offer("Tens", [(0, 30), (5, 20)], 9, fixed_cost=10),
    Offer("Odd", [(0, "9.99"), (5, "7.015")], 9, fixed_cost="0.3"),
    Offer.from_scaled("Padded", [0, 5], [9500, 7100], 3, 9),
]
FACTORS = [ONE, ONE // 2, ONE + 1, 12_345, 2 * ONE]
LUMP_SUMS = [(0, 0), (3, 0), (1, 1), (777, 5)]


def amounts(offer):
    return [Fraction(offer.fixed_cost), *(Fraction(tier.unit_price) for tier in offer.tiers)]


@pytest.mark.parametrize("tick", [None, "0.001", "0.05", "1", "2"])
def test_each_amount_is_exact_or_rounded_up_to_the_tick(tick):
    def quoted(amount):
        return ceil(amount / Fraction(tick)) * Fraction(tick) if tick else amount

    quoting = Quoting(tick and Decimal(tick))
    for costs, factor, (units, digits) in product(COSTS, FACTORS, LUMP_SUMS):
        expected = [quoted(amount * factor / ONE) for amount in amounts(costs)]
        expected[0] += quoted(Fraction(units, 10**digits))
        assert amounts(quoting.marked_up(costs, factor, (units, digits))) == expected
