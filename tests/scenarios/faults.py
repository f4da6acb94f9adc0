"""Kills runs at random moments and damages their files: python -m tests.scenarios.faults N SEED.

After each fault, loading the folder and running it again may only give the rows of an unbroken
run or a clear refusal. POSIX only, because each run to be killed is forked.
"""

import logging
import os
import random
import shutil
import signal
import sys
import time
from collections import Counter
from contextlib import chdir
from itertools import cycle
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.scenarios.support import small, timeless, write_scenario
from tierbid.scenarios import load_run, run_scenario
from tierbid.scenarios.execution import dispatch
from tierbid.solver import InputError

PLUG_IN = """
from pathlib import Path
DATA_FILES = ["sizes.txt"]
SIZES = [int(size) for size in Path(__file__).with_name("sizes.txt").read_text().split()]

def sizes(rng, size):
    return rng.choice(SIZES, size)
"""
TABLES = ("rounds", "sellers")
FILES = ["rounds.csv", "sellers.csv", "run.json", "unfinished.sqlite", "sample.json"]
FILES += ["inputs/offers.csv", "plugins/faulty_sizes.py", "plugins/sizes.txt", "unfinished.sqlite"]


def cut(data, rng):
    return data[: rng.randrange(len(data))]


def cut_at_a_line(data, rng):
    return b"".join((lines := data.splitlines(keepends=True))[: rng.randrange(len(lines))])


def flip(data, rng):
    data = bytearray(data)
    used = [at for at, byte in enumerate(data) if byte] or [0]
    for at in rng.choices(used, k=rng.choice([1, 1, 5])):
        data[at] ^= 1 << rng.randrange(8)
    return bytes(data)


def blank(data, rng):
    start, size = rng.randrange(len(data)), rng.choice([16, 512, 4096])
    return (data[:start] + bytes(size) + data[start + size :])[: len(data)]


def delete(data, rng):
    return None


class Trial:
    def __init__(self, home, seed):
        self.home, self.rng, self.out = home, random.Random(seed), home / "out"
        (home / "faulty_sizes.py").write_text(PLUG_IN)
        (home / "sizes.txt").write_text("20 35 60")
        (home / "offers.csv").write_text("seller,min_qty,unit_price,capacity\nAlder,1,8,30\n")
        drawn = {"count": 3, "tiers": [2, 4], "capacity": {"distribution": "faulty_sizes:sizes"}}
        sample = {"points": 2, "factors": {"buyer.theta": [0.1, 1]}}
        sellers = [drawn, {"file": "offers.csv"}]
        document = small(sellers=sellers, sample=sample, rounds=4, record_sellers=True)
        self.scenario = write_scenario(home, document)
        run_scenario(self.scenario, home / "smaller", overrides={"replications": 1}, jobs=1)
        started = time.monotonic()
        run_scenario(self.scenario, home / "whole", jobs=1)
        self.seconds = time.monotonic() - started

    def kill_a_run(self):
        if (child := os.fork()) == 0:
            try:
                run_scenario(self.scenario, self.out, jobs=1)
            finally:
                os._exit(0)
        time.sleep(self.rng.random() * self.seconds * 1.2)
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)

    def start_from(self, name):
        shutil.rmtree(self.out, ignore_errors=True)
        if name:
            shutil.copytree(self.home / name, self.out)

    def damage(self, name):
        """Returns the kind of damage, once the folder has such a file."""
        for _ in range(50):
            self.start_from("whole" if name.endswith("s.csv") or self.rng.random() < 0.3 else None)
            self.kill_a_run()
            if (path := self.out / name).exists() and path.stat().st_size:
                harm = self.rng.choice([cut, cut_at_a_line, flip, flip, blank, delete])
                data = harm(path.read_bytes(), self.rng)
                path.unlink() if data is None else path.write_bytes(data)
                return harm.__name__
        raise AssertionError(f"no run left {name}")

    def outcome(self):
        try:
            self.assert_loads_whole_or_not_at_all()
            own = (self.out / "run.json").exists() and self.rng.random() < 0.3
            with chdir(self.home):  # where the plug-in is
                source = self.out if own else self.scenario
                run_scenario(source, self.out, overrides={"replications": 2}, jobs=1)
        except InputError as error:
            assert str(self.out) in str(error), error
            return "refused"
        for table in TABLES:
            assert timeless(self.out, f"{table}.csv") == timeless(
                self.home / "whole", f"{table}.csv"
            )
        return "whole"

    def assert_loads_whole_or_not_at_all(self):
        for table in TABLES:
            try:
                rows = load_run(self.out, table).drop(columns="seconds", errors="ignore")
            except InputError:
                continue
            known = [load_run(self.home / name, table) for name in ("whole", "smaller")]
            assert any(rows.equals(each.drop(columns="seconds", errors="ignore")) for each in known)


def main(count, seed):
    logging.disable()
    dispatch.BATCH_ROUNDS = 2
    outcomes = Counter()
    with TemporaryDirectory() as home:
        trial = Trial(Path(home), seed)
        for _, target in zip(range(count), cycle(["a fresh run", "a growing run", *FILES])):
            if target in FILES:
                trial.damage(target)
            else:
                trial.start_from("smaller" if "growing" in target else None)
                for _ in range(trial.rng.randint(1, 3)):
                    trial.kill_a_run()
            outcome = trial.outcome()
            assert outcome == "whole" or target in FILES, target
            outcomes[target, outcome] += 1
    for (target, outcome), times in sorted(outcomes.items()):
        print(f"{target}: {times} {outcome}")
    print(f"{outcomes.total()} faults, none passed off")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
