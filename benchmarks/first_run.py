"""How long `tierbid run quickstart` takes with nothing compiled, and with the cache filled.

With --beside PYTHON, the tierbid of that interpreter runs it too, in turns. The command uses two
cores, so its elapsed time means something only on an idle machine.
"""

import argparse
import os
import subprocess
import sys
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import NamedTuple

from benchmarks.timing import print_machine, print_table

QUICKSTART = ["-I", "-c", "from tierbid.cli.main import main; main()", "run", "quickstart"]
STARTS = ("Nothing compiled", "Cache filled")


class Seconds(NamedTuple):
    elapsed: float
    cpu: float


def run(python: str, cache: str) -> Seconds:
    """Run the quickstart in an empty folder, with `cache` as the folder for compiled code."""
    with TemporaryDirectory() as folder:
        before, started = os.times(), perf_counter()
        variables = os.environ | {"NUMBA_CACHE_DIR": cache}
        command = [python, *QUICKSTART]
        subprocess.run(command, cwd=folder, env=variables, capture_output=True, check=True)
        elapsed, after = perf_counter() - started, os.times()
    user = after.children_user - before.children_user
    return Seconds(elapsed, user + after.children_system - before.children_system)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--beside", metavar="PYTHON")
    parser.add_argument("--turns", type=int, default=2, help="how often each start is timed")
    options = parser.parse_args()
    pythons = [sys.executable, *filter(None, [options.beside])]
    times: dict[tuple[str, str], list[Seconds]] = {(s, p): [] for s in STARTS for p in pythons}
    print_machine()
    for python in pythons * options.turns:
        with TemporaryDirectory() as cache:
            for start in STARTS:
                times[start, python].append(run(python, cache))
    medians = {key: Seconds(*map(median, zip(*runs, strict=True))) for key, runs in times.items()}
    rows = []
    for (start, python), (elapsed, cpu) in medians.items():
        share = elapsed / medians[start, pythons[-1]].elapsed
        rows.append([start, python, f"{elapsed:.1f} s", f"{cpu:.1f} s", f"{share:.2f}"])
    print_table("Medians", ["Start", "Python", "Elapsed", "CPU", "Share of the last's"], rows)


if __name__ == "__main__":
    main()
