"""A small scenario, and ways to compare and disturb its runs."""

import csv
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

from tierbid.scenarios.execution.running import run_to_folder
from tierbid.scenarios.plan import Plan
from tierbid.scenarios.toml import scenario_toml

COMMAND = [sys.executable, "-c", "from tierbid.cli.main import main; main()"]

# A clearing method that a test steers through files in the folder of its module.
GATE = """
import os, time
from pathlib import Path
from tierbid.solver import clear

HERE = Path({here!r})

def method(offers, demand):
    (HERE / f"pid-{{os.getpid()}}").touch()
    with (HERE / "calls").open("a") as calls:
        calls.write(f"{{demand}} ")
    if (HERE / f"fail-{{demand}}").exists():
        raise ZeroDivisionError("on request")
    if (HERE / f"die-{{demand}}").exists():
        os._exit(9)
    while (HERE / f"hold-{{demand}}").exists():
        (HERE / f"holding-{{os.getpid()}}").touch()
        time.sleep(0.02)
    return clear(offers, demand, "greedy").quantities
"""


def small(**changes):
    return {
        "name": "small",
        "seed": 3,
        "rounds": 3,
        "replications": 2,
        "sellers": {"count": 5, "tiers": [2, 4], "capacity": [20, 60], "assumption_2": "off"},
        "buyer": {"method": "bbr2", "demand": 50, "compare": ["greedy"]},
        "sweep": {"buyer.demand": [40, 70]},
    } | changes


def write_scenario(folder, document):
    path = folder / "scenario.toml"
    path.write_text(scenario_toml(document), encoding="utf-8")
    return path


class Gated:
    """A scenario file of four points, demands 41 to 44, whose method is GATE."""

    def __init__(self, folder):
        self.folder, self.out = folder, folder / "out"
        module = f"gate_{folder.name}"
        (folder / f"{module}.py").write_text(GATE.format(here=str(folder)))
        document = small(
            rounds=5, buyer={"method": f"{module}:method"}, sweep={"buyer.demand": [41, 42, 43, 44]}
        )
        self.path = write_scenario(folder, document)

    def set(self, name):
        (self.folder / name).touch()

    def release(self, name):
        (self.folder / name).unlink()

    def pids(self, kind):
        return [int(path.name.split("-")[1]) for path in self.folder.glob(f"{kind}-*")]

    def take_calls(self):
        calls = (self.folder / "calls").read_text().split()
        self.release("calls")
        return [int(demand) for demand in calls]

    def start(self, *options):
        return subprocess.Popen(
            [*COMMAND, "run", self.path, "--out", self.out, *options],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )


def interrupt(scenario, folder, instead=None):
    """Stop a run once it has stored some rounds, by Ctrl-C or by whatever `instead` leads to."""

    def progress(done, total):
        if done and instead:
            instead()
        elif done:
            raise KeyboardInterrupt

    with suppress(KeyboardInterrupt):
        run_to_folder(Plan.load(scenario), folder, progress=progress)
        raise AssertionError("the run was not stopped")


def timeless(folder, name="rounds.csv"):
    """The rows of a run as they are written, without the time columns."""
    with Path(folder, name).open(encoding="utf-8", newline="") as file:
        return [
            {key: cell for key, cell in row.items() if not key.endswith("seconds")}
            for row in csv.DictReader(file)
        ]


def snapshot(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return result
