"""Peak memory and CPU time of `report` and `plot` on a million rows: python -m benchmarks.reports

Playing the rounds takes a few minutes. With --folder they are kept, and played only once.
Needs os.wait4, so Linux or macOS. This module imports no part of tierbid, because a child's
peak memory starts from its parent's.
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

COMMAND = [sys.executable, "-m", "tierbid"]
SCENARIO = """
rounds = 100
sellers = { count = 5, tiers = [2, 4], capacity = [20, 60], assumption_2 = "breakpoints" }
buyer = { method = "bbr2", compare = ["greedy", "bbr", "exact"] }

[sweep]
"buyer.demand" = [20, 35, 50, 65, 80]
"sellers.last_break_share" = [0.3, 0.8]
"""
ROWS_A_REPLICATION = 100 * 10 * 4  # rounds, cases and methods
BYTES = 1 if sys.platform == "darwin" else 1024  # in a unit of ru_maxrss
TARGET = 0.8  # GB


def cost_of(*words: object) -> tuple[float, float]:
    """The peak resident memory of one command in GB, and its CPU seconds."""
    process = subprocess.Popen([*COMMAND, *map(str, words)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"tierbid {words[0]} failed")
    return usage.ru_maxrss * BYTES / 1e9, usage.ru_utime + usage.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--folder", type=Path, help="where to keep the run")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    options = parser.parse_args()
    replications = max(options.rows // ROWS_A_REPLICATION, 1)
    with TemporaryDirectory() as scratch:
        scenario, folder = Path(scratch, "large.toml"), options.folder or Path(scratch, "run")
        scenario.write_text(f"replications = {replications}{SCENARIO}")
        cost_of("run", scenario, "--out", folder, "--jobs", options.jobs)
        print(f"{replications * ROWS_A_REPLICATION:,} rows; the target is {TARGET} GB a million\n")
        print("| Command | Peak memory | CPU time |\n| --- | --: | --: |")
        for command, out in (("report", "report.html"), ("plot", "figures")):
            memory, seconds = cost_of(command, folder, "--out", Path(scratch, out))
            print(f"| {command} | {memory:.2f} GB | {seconds:.0f} s |", flush=True)


if __name__ == "__main__":
    main()
