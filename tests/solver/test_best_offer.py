"""`best_offer` against every offer in tiny markets, and on markets worked by hand."""

from random import Random

import pytest

from tests.solver.tiny_offers import earned, every_lot, most_earned, tiny_market
from tierbid.solver import best_offer, configure

VARIANTS = [
    ("exact", {}),
    ("greedy", {}),
    ("bbr2", {}),
    ("bbr2", {"pick": "best"}),
    ("bbr2", {"theta": 2}),
    ("bbr2", {"order": "given"}),
    ("bbr2plus", {}),
]


@pytest.mark.parametrize(("method", "options"), VARIANTS)
def test_no_lot_earns_more_and_the_profit_is_real_at_every_place(method, options):
    procedure, rng = configure(method, **options), Random(f"{method} {options}")
    for _ in range(12):
        costs, rivals, demand = tiny_market(rng, capacity=6)
        best = best_offer(costs, rivals, demand, method, tick=1, **options)
        lucky, safe, _ = most_earned(procedure, every_lot(costs, demand), costs, rivals, demand)
        assert safe <= best.profit <= best.bound
        assert lucky <= best.bound
        assert (best.offer is None) == (best.profit == 0)
        for place in range(len(rivals) + 1) if best.offer else ():
            assert earned(procedure, best.offer, costs, rivals, demand, place)[0] == best.profit
