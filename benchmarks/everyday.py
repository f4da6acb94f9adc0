"""Everyday work, as a user of any release writes it. `releases` runs this file in each.

It reads the name of a job from each line of standard input, and answers with the processor
seconds that the job takes once, and with the costs that it found.
"""

import json
import sys
from collections.abc import Callable
from functools import cache, partial
from time import thread_time
from typing import Any

import numpy as np

from tierbid.agents import BuyerSettings, Market, SellerGroup, draw_offers
from tierbid.solver import Offer, clear

Timing = tuple[float, list[Any]]
SMALL = {"tiers": [2, 5], "capacity": [50, 500], "assumption_2": "breakpoints"}
GROUPS = {
    "50": ({}, 100_000),
    "8": ({"count": 8}, 50_000),
    "7": ({"count": 7}, 50_000),
    "7 small": ({"count": 7, **SMALL}, 600),
    "7 fixed": ({"count": 7, **SMALL, "fixed_cost": [10, 100]}, 600),
}
ROUNDS = 200


@cache
def markets(group: str, number: int) -> list[list[Offer]]:
    sellers = SellerGroup(**GROUPS[group][0])
    return [draw_offers(sellers, np.random.default_rng(seed)) for seed in range(number)]


@cache
def plain_markets(kind: type) -> list[list[Any]]:
    return [
        [(o.seller, [(at, kind(price)) for at, price in o.tiers], o.capacity) for o in offers]
        for offers in markets("50", 10)
    ]


def build_and_clear(kind: type) -> Timing:
    given, started = plain_markets(kind), thread_time()
    costs = [clear([Offer(*terms) for terms in market], GROUPS["50"][1]).cost for market in given]
    return (thread_time() - started) / len(given), costs


def clear_only(group: str, method: str) -> Timing:
    given, demand, started = markets(group, 200), GROUPS[group][1], thread_time()
    costs = [clear(offers, demand, method).cost for offers in given]
    return (thread_time() - started) / len(given), costs


def play(group: str, strategy: str) -> Timing:
    """A round has new offers, bbr2, the optimum and its row. Setting up the market counts too."""
    (sellers, demand), started = GROUPS[group], thread_time()
    buyer = BuyerSettings(demand=demand, method="bbr2")
    market = Market([SellerGroup(**sellers, strategy=strategy)], buyer, seed=0)
    for _ in range(ROUNDS):
        market.step()
    rows = market.rows()
    return (thread_time() - started) / ROUNDS, [(row["cost"], row["optimal_cost"]) for row in rows]


JOBS: dict[str, Callable[[], Timing]] = {
    "Build 50 offers from floats, and clear them": partial(build_and_clear, float),
    "Build 50 offers from strings, and clear them": partial(build_and_clear, str),
    "Clear 7 offers by exact": partial(clear_only, "7", "exact"),
    "Clear 7 offers by bbr2": partial(clear_only, "7", "bbr2"),
    "Clear 7 short offers by exact": partial(clear_only, "7 small", "exact"),
    "Clear 7 short offers by bbr2": partial(clear_only, "7 small", "bbr2"),
    "Clear 7 short offers with fixed costs by exact": partial(clear_only, "7 fixed", "exact"),
    "Clear 7 short offers with fixed costs by bbr2": partial(clear_only, "7 fixed", "bbr2"),
    "A round of 8 random sellers": partial(play, "8", "random"),
    "A round of 8 markup sellers": partial(play, "8", "markup"),
    "A round of 50 random sellers": partial(play, "50", "random"),
}

if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(JOBS[line.strip()](), default=str), flush=True)
