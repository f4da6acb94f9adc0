"""Peak memory and CPU time of `report` and `plot` on a million rows: python -m benchmarks.reports

A few replications are played, and their rows are repeated under new replication numbers.
Needs os.wait4, so Linux or macOS. Only child processes import tierbid, because a child's peak
memory starts from its parent's.
"""

import argparse
import multiprocessing
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

COMMAND = [sys.executable, "-m", "tierbid"]
SCENARIO = """
rounds = 100
replications = 2
sellers = { count = 5, tiers = [2, 4], capacity = [20, 60], assumption_2 = "breakpoints" }
buyer = { method = "bbr2", compare = ["greedy", "bbr", "exact"] }

[sweep]
"buyer.demand" = [20, 35, 50, 65, 80]
"sellers.last_break_share" = [0.3, 0.8]
"""
PLAYED = 2 * 100 * 10 * 4  # rows: replications, rounds, cases and methods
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


def repeat_rows(folder: Path, times: int) -> None:
    """Make a finished run `times` as long, as if it had that many more replications."""
    from tierbid.scenarios.store.csv_tables import record_of
    from tierbid.scenarios.store.folder import ROUNDS, read_info, write_info

    info, path = read_info(folder), folder / ROUNDS
    played = info.document["replications"]
    header, *lines = path.read_text("utf-8").splitlines(keepends=True)
    rows = [line.split(",", 2) for line in lines]
    with path.open("w", encoding="utf-8") as file:
        file.write(header)
        for start in range(0, times * played, played):
            file.writelines(f"{point},{start + int(at)},{rest}" for point, at, rest in rows)
    info.document["replications"] *= times
    info.rounds *= times
    info.tables[ROUNDS] = record_of(path)
    write_info(folder, info)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    times = max(parser.parse_args().rows // PLAYED, 1)
    with TemporaryDirectory() as scratch:
        scenario, folder = Path(scratch, "large.toml"), Path(scratch, "run")
        scenario.write_text(SCENARIO)
        cost_of("run", scenario, "--out", folder, "--jobs", 1)
        with multiprocessing.Pool(1) as child:
            child.apply(repeat_rows, (folder, times))
        print(f"{times * PLAYED:,} rows; the target is {TARGET} GB for a million\n")
        print("| Command | Peak memory | CPU time |\n| --- | --: | --: |")
        for command, out in (("report", "report.html"), ("plot", "figures")):
            memory, seconds = cost_of(command, folder, "--out", Path(scratch, out))
            print(f"| {command} | {memory:.2f} GB | {seconds:.0f} s |", flush=True)


if __name__ == "__main__":
    main()
