"""Auctions in stages among sellers whose costs are real price lists."""

from collections import defaultdict
from decimal import Decimal
from pathlib import Path
from typing import Any

import pandas as pd

from tierbid.agents import BuyerSettings, Market, SellerGroup
from tierbid.analysis.studies.distributions.real_ladders import is_usable, read_purchases
from tierbid.solver import clear

RESERVE = Decimal("1.6")
"""The outside price over the optimum's mean unit cost. It is about that in the drawn markets."""
BIDDING: dict[str, tuple[str, dict[str, Any]]] = {
    "at cost": ("random", {}),
    "lump sum": ("descending", {"stages": 1000}),
    "best offers": ("best_offer", {"stages": 12, "reveals": "offers"}),
}
METHODS = {"exact": "exact", "BBR-2": "bbr2"}
_NUMBERS = ["payment", "production_cost", "optimal_production_cost", "settled", "cycle"]


def play_real_costs(folder: Path, seed: int) -> pd.DataFrame:
    """One market for each item, so that they are independent. The items take turns in demands."""
    by_item = defaultdict(list)
    for purchase in filter(is_usable, read_purchases(folder)):
        by_item[purchase.item].append(purchase)
    rows = []
    for index, purchases in enumerate(by_item.values()):
        _, offers, demand = purchases[(index + seed) % len(purchases)]
        reserve_price = f"{RESERVE * (clear(offers, demand).cost or 0) / demand:.6f}"
        for bidding, (strategy, rules) in BIDDING.items():
            for rule, method in METHODS.items():
                buyer = BuyerSettings(
                    demand=demand,
                    method=method,
                    reserve_price=reserve_price,
                    ties="random",
                    **rules,
                )
                group = SellerGroup(file=str(folder), strategy=strategy)
                market = Market([group], buyer, rng=seed, replication=index, listed={0: offers})
                market.step()
                rows.append(
                    market.result | {"replication": index, "bidding": bidding, "rule": rule}
                )
    return pd.DataFrame(rows).astype(dict.fromkeys(_NUMBERS, float))
