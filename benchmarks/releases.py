"""Everyday work beside another release: building offers, clearing them, and simulated rounds.

The two take many short turns, and each counts its own processor time, so that other work on the
machine hits both. Exits with 1 if their costs differ.
"""

import argparse
import json
import subprocess
import sys
from statistics import median
from typing import Any

from benchmarks import everyday
from benchmarks.timing import print_machine, print_table


def start(python: str) -> subprocess.Popen[str]:
    command = [python, "-I", everyday.__file__]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def take_turn(player: Any, job: str) -> everyday.Timing:
    print(job, file=player.stdin, flush=True)
    return json.loads(player.stdout.readline())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="the Python of an install of the other release")
    parser.add_argument("--turns", type=int, default=30, help="how often each side does each job")
    parser.add_argument("--only", default="", metavar="TEXT", help="the jobs whose name has this")
    options, rows = parser.parse_args(), []
    print_machine("mesa")
    with start(sys.executable) as we, start(options.python) as they:
        for job in [job for job in everyday.JOBS if options.only in job]:
            turns = [(take_turn(we, job), take_turn(they, job)) for _ in range(options.turns + 1)]
            del turns[0]  # it loads the kernels
            ours, theirs = (min(turn[side][0] for turn in turns) for side in (0, 1))
            usual = median(other[0] / own[0] for own, other in turns)
            same = all(own[1] == other[1] for own, other in turns)
            times = f"{ours * 1e6:,.0f} µs", f"{theirs * 1e6:,.0f} µs"
            speed_ups = f"{theirs / ours:.2f}×", f"{usual:.2f}×"
            rows.append([job, *times, *speed_ups, "yes" if same else "NO"])
    header = ["Work", "Time", "The other's", "Speed-up", "Median over the turns", "Same costs"]
    print_table("The best turn of each", header, rows)
    sys.exit(any(row[-1] == "NO" for row in rows))


if __name__ == "__main__":
    main()
