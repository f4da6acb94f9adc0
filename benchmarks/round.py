"""A whole simulated round: new offers, bbr2, the optimum and the recording.

With --beside PYTHON, the same rounds are also played by the tierbid of that interpreter, in turns.
"""

import argparse
import json
import subprocess
import sys
from statistics import median

from benchmarks.timing import ms, print_machine, print_table

PLAY = """
import json, sys, time
from tierbid.agents import BuyerSettings, Market, SellerGroup
sellers, demand, rounds = json.loads(sys.argv[1])
for seed, count in (0, 20), (1, rounds):
    started = time.perf_counter()
    buyer = BuyerSettings(demand=demand, method="bbr2")
    market = Market([SellerGroup(**sellers)], buyer, seed=seed)
    for _ in range(count):
        market.step()
    costs = [str((row["cost"], row["optimal_cost"])) for row in market.rows()]
print(json.dumps([(time.perf_counter() - started) / rounds, costs]))
"""
MARKETS = {
    "50 sellers, strict": ({}, 100_000),
    "50 sellers, breakpoints": ({"assumption_2": "breakpoints"}, 100_000),
    "5 sellers": ({"count": 5}, 50_000),
    "5 sellers of 2 to 5 tiers": ({"count": 5, "tiers": [2, 5], "capacity": [50, 500]}, 400),
}
ROUNDS, TURNS = 1000, 3


def play(python: str, market: tuple[object, ...]) -> tuple[float, list[str]]:
    command = [python, "-I", "-c", PLAY, json.dumps([*market, ROUNDS])]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--beside", metavar="PYTHON", default=sys.executable)
    other, rows = parser.parse_args().beside, []
    print_machine("mesa")
    for name, market in MARKETS.items():
        turns = [(play(sys.executable, market), play(other, market)) for _ in range(TURNS)]
        ours, theirs = (median(turn[side][0] for turn in turns) for side in (0, 1))
        same = all(one[1] == two[1] for one, two in turns)
        rows.append([name, ms(ours), ms(theirs), f"{theirs / ours:.1f}×", "yes" if same else "NO"])
    print_table("Medians", ["Market", "Round", "The other's", "Speed-up", "Same costs"], rows)


if __name__ == "__main__":
    main()
