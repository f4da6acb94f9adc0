"""A whole simulated round: new offers, bbr2, the optimum and the recording.

With --beside PYTHON, the same rounds are also played by the tierbid of that interpreter. The two
take turns, and each counts its own processor time, so that other work on the machine hits both.
"""

import argparse
import json
import subprocess
import sys
from statistics import median
from typing import Any

from benchmarks.timing import ms, print_machine, print_table

PLAYER = """
import json, sys, time
from tierbid.agents import BuyerSettings, Market, SellerGroup
for line in sys.stdin:
    sellers, demand, seed, rounds = json.loads(line)
    started = time.process_time()
    buyer = BuyerSettings(demand=demand, method="bbr2")
    market = Market([SellerGroup(**sellers)], buyer, seed=seed)
    for _ in range(rounds):
        market.step()
    rows = market.rows()
    seconds = (time.process_time() - started) / rounds
    costs = [str((row["cost"], row["optimal_cost"])) for row in rows]
    print(json.dumps([seconds, costs]), flush=True)
"""
SMALL = {"count": 8, "tiers": [2, 5], "capacity": [50, 500]}
MARKETS = {
    "50 sellers, strict": ({}, 100_000),
    "50 sellers, breakpoints": ({"assumption_2": "breakpoints"}, 100_000),
    "8 sellers, strict": ({"count": 8}, 50_000),
    "8 sellers of 2 to 5 tiers, breakpoints": (SMALL | {"assumption_2": "breakpoints"}, 600),
}
ROUNDS, TURNS = 500, 7


def start_player(python: str) -> subprocess.Popen[str]:
    command = [python, "-I", "-c", PLAYER]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def play(player: Any, market: tuple[object, ...], seed: int) -> tuple[float, list[str]]:
    """The seconds that a round takes, and the costs of each round."""
    print(json.dumps([*market, seed, ROUNDS]), file=player.stdin, flush=True)
    return json.loads(player.stdout.readline())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--beside", metavar="PYTHON", default=sys.executable)
    other, rows = parser.parse_args().beside, []
    print_machine("mesa")
    with start_player(sys.executable) as we, start_player(other) as they:
        for name, market in MARKETS.items():
            turns = [
                (play(we, market, seed), play(they, market, seed)) for seed in range(TURNS + 1)
            ]
            del turns[0]  # it loads the kernels
            ours, theirs = (median(turn[side][0] for turn in turns) for side in (0, 1))
            speed_up = median(two[0] / one[0] for one, two in turns)
            same = all(one[1] == two[1] for one, two in turns)
            rows.append([name, ms(ours), ms(theirs), f"{speed_up:.2f}×", "yes" if same else "NO"])
    print_table("Medians", ["Market", "Round", "The other's", "Speed-up", "Same costs"], rows)


if __name__ == "__main__":
    main()
