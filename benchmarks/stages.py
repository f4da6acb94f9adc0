"""Auctions in stages under exact: where they end, beside theory, and how long they take.

The markets are those of the preset descending. The core comes from a list of all sets of winners.
"""

import argparse
from itertools import combinations
from statistics import mean
from time import thread_time
from typing import Any

from scipy.optimize import linprog

from benchmarks.timing import print_machine, print_table
from tierbid.agents import Market
from tierbid.scenarios import Plan
from tierbid.solver import Offer, clear

CLEARS = 20
SELLERS: dict[str, dict[str, Any]] = {
    "descending": {},
    "descending, cut = 0.01, step = 0.0002, haste = 1": {
        "sellers.strategy": {"name": "descending", "cut": 0.01, "step": 0.0002, "haste": 1},
        "buyer.stages": 10_000,
    },
    "best_offer": {"sellers.strategy": "best_offer", "buyer.reveals": "offers"},
}


def theory(market: Market, costs: list[Offer]) -> tuple[bool, float, float]:
    """Whether the profits are in the core; the core's highest payment, and VCG's, in percent."""
    demand = market.buyer.tender.demand
    profit = {s.name: s.outcome.profit for s in market.sellers if s.outcome.quantity}
    least = clear(costs, demand).cost or 0
    sets = [some for size in range(len(profit)) for some in combinations(profit, size + 1)]
    most = [
        (clear([each for each in costs if each.seller not in some], demand).cost or 0) - least
        for some in sets
    ]
    in_core = all(sum(map(profit.get, some)) <= top for some, top in zip(sets, most, strict=True))
    limits = [100 * float(top / least) for top in most]
    members = [[name in some for name in profit] for some in sets]
    highest = -linprog([-1] * len(profit), members, limits).fun
    return in_core, 100 + highest, 100 + sum(limits[: len(profit)])


def measure(overrides: dict[str, Any], seed: int, markets: int) -> list[str]:
    quiet = {"record_sellers": False, "record_regret": False}
    market = Plan.load("descending", seed=seed, overrides=overrides | quiet).market(0, 0)
    market.step()  # it loads the kernels
    market.forget()
    auction_seconds = clear_seconds = 0.0
    theories = []
    for _ in range(markets):
        started = thread_time()
        market.step()
        auction_seconds += thread_time() - started
        costs = [seller.costs for seller in market.sellers if seller.costs] + market.offers[-1:]
        demand, started = market.buyer.tender.demand, thread_time()
        for _ in range(CLEARS):
            clear(costs, demand)
        clear_seconds += (thread_time() - started) / CLEARS
        theories.append(theory(market, costs))
    rows: list[Any] = market.rows()
    in_core, highest, vcg = zip(*theories, strict=True)
    paid = [float(100 * row["payment"] / row["optimal_production_cost"]) for row in rows]
    return [
        str(sum(row["efficiency"] == 1 for row in rows)),
        str(sum(in_core)),
        *(f"{mean(payments):.2f}" for payments in (paid, highest, vcg)),
        f"{mean(row['stages'] for row in rows):.0f}",
        f"{auction_seconds / clear_seconds:,.0f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--markets", type=int, default=120)
    options = parser.parse_args()
    print_machine("mesa")
    header = ["Sellers", "Cheapest production", "In the core", "Paid", "The core's highest", "VCG"]
    rows = [[name, *measure(keys, options.seed, options.markets)] for name, keys in SELLERS.items()]
    print_table(f"{options.markets} markets", [*header, "Stages", "Time, in clears"], rows)


if __name__ == "__main__":
    main()
