"""How long a new process takes to have all methods ready, without and with the disk cache."""

import os
import subprocess
import sys
from tempfile import TemporaryDirectory
from time import perf_counter

from benchmarks.timing import print_machine, print_table

LOAD_ALL = "from tierbid.solver import METHODS, warm_up\nfor method in METHODS: warm_up(method)"


def start(cache: str) -> list[object]:
    started = perf_counter()
    process = subprocess.run(
        [sys.executable, "-c", LOAD_ALL],
        env={**os.environ, "NUMBA_CACHE_DIR": cache},
        capture_output=True,
        text=True,
        check=True,
    )
    return [f"{perf_counter() - started:.1f} s", "yes" if "Compiling" in process.stderr else "no"]


def main() -> None:
    print_machine()
    with TemporaryDirectory() as cache:
        rows = [[label, *start(cache)] for label in ("first", "second")]
    print_table("All methods", ["Start", "Time", "Compiling announced"], rows)


if __name__ == "__main__":
    main()
