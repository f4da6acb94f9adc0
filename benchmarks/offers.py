"""How long it takes to build 50 offers of 20 to 40 tiers from Python values.

With --beside PYTHON, the tierbid of that interpreter builds them too, in turns.
"""

import argparse
import json
import subprocess
import sys

from benchmarks.timing import ms, print_machine, print_table

BUILD = """
import json, time, timeit
from decimal import Decimal
from tierbid.agents import SellerGroup, draw_offers
from tierbid.solver import Offer
import numpy as np
offers, seconds = draw_offers(SellerGroup(), np.random.default_rng(0)), {}
for kind in (str, float, Decimal):
    terms = [(o.seller, [(q, kind(price)) for q, price in o.tiers], o.capacity) for o in offers]
    timer = timeit.Timer(lambda: [Offer(*each) for each in terms], timer=time.thread_time)
    seconds[kind.__name__] = min(timer.repeat(50, 1))
print(json.dumps(seconds))
"""
TURNS = 3


def build(python: str) -> dict[str, float]:
    """The least CPU seconds for each type in which prices may be given."""
    done = subprocess.run([python, "-I", "-c", BUILD], capture_output=True, check=True)
    return json.loads(done.stdout)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--beside", metavar="PYTHON", default=sys.executable)
    other, rows = parser.parse_args().beside, []
    print_machine()
    turns = [(build(sys.executable), build(other)) for _ in range(TURNS)]
    for kind in turns[0][0]:
        ours, theirs = (min(turn[side][kind] for turn in turns) for side in (0, 1))
        rows.append([kind, ms(ours), ms(theirs), f"{theirs / ours:.1f}×"])
    print_table("The least of many tries", ["Prices as", "Time", "The other's", "Speed-up"], rows)


if __name__ == "__main__":
    main()
