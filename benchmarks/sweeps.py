"""How `tierbid run` scales with workers and with rounds: python -m benchmarks.sweeps

Each figure is for the whole command, from the start of Python to the summary and the figure.
Needs os.wait4, so Linux or macOS. This module imports no part of tierbid, because a child's
peak memory starts from its parent's.
"""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

COMMAND = [sys.executable, "-c", "from tierbid.cli.main import main; main()", "run"]
PAPER_MARKET = """
buyer = { demand = 50000, method = "bbr2", theta = 0.2, compare = ["greedy"] }
"""
SMALL_MARKET = """
sellers = { count = 5, tiers = [2, 4], capacity = [20, 60], assumption_2 = "off" }
buyer = { demand = 50, method = "bbr2" }
"""
ROUNDS_A_RUN = 100


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    """The peak resident memory of the largest process."""


def measure(market: str, rounds: int, jobs: int | None, one_run: bool = False) -> Cost:
    length = rounds if one_run else ROUNDS_A_RUN
    with TemporaryDirectory() as folder:
        path = Path(folder, "sweep.toml")
        path.write_text(f"rounds = {length}\nreplications = {max(rounds // length, 1)}{market}")
        with Path(folder, "log").open("w+") as log:
            start = time.perf_counter()
            command = [*COMMAND, str(path), *(["--jobs", str(jobs)] if jobs else [])]
            process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            process.returncode = os.waitstatus_to_exitcode(status)
            if process.returncode:
                log.seek(0)
                sys.exit(log.read())
    return Cost(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def workers(seconds: float, pairs: int) -> None:
    """One and two workers take turns, because a machine's speed drifts from minute to minute."""
    start_up, trial = (measure(PAPER_MARKET, rounds, 1).seconds for rounds in (100, 3100))
    rounds = int(round(seconds * 3000 / (trial - start_up), -2))
    total_one = total_two = 0.0
    for _ in range(pairs):
        one, two = (measure(PAPER_MARKET, rounds, jobs).seconds for jobs in (1, 2))
        print(f"{rounds:,} rounds of 50 sellers: {one:.1f} s with one worker, {two:.1f} s with two")
        total_one, total_two = total_one + one, total_two + two
    print(f"  two workers are {total_one / total_two:.2f} times as fast (target: at least 1.7)")


def growth(rounds: int, one_run: bool) -> None:
    """Without --jobs, so that the workers are the command's children and their memory counts."""
    few, many = (measure(SMALL_MARKET, size, None, one_run) for size in (rounds, 10 * rounds))
    for size, cost in ((rounds, few), (10 * rounds, many)):
        print(f"{size:,} rounds of 5 sellers: {cost.seconds:.1f} s, {cost.megabytes:.0f} MB")
    print(f"  time grows {many.seconds / few.seconds:.2f} times (target: at most 11)")
    print(f"  memory grows {many.megabytes / few.megabytes:.2f} times (target: at most 1.5)")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["workers", "growth"])
    parser.add_argument("--seconds", type=float, default=80, help="workers: the time with one")
    parser.add_argument("--pairs", type=int, default=4, help="workers: how often each is timed")
    parser.add_argument("--rounds", type=int, default=100_000, help="growth: the smaller size")
    parser.add_argument("--one-run", action="store_true", help="growth: one long replication")
    options = parser.parse_args()
    measure(PAPER_MARKET, 100, 1)  # compiles, if that is still to do
    if options.only != "growth":
        workers(options.seconds, options.pairs)
    if options.only != "workers":
        growth(options.rounds, options.one_run)


if __name__ == "__main__":
    main()
