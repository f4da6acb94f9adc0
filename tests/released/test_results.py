"""A seed gives a release's offers and costs, and the folders that a release wrote open whole."""

import csv
import gzip
import json
import shutil
import sys
from functools import cache
from pathlib import Path

import pytest
from typer.testing import CliRunner

from tests.released import surface
from tests.released.test_interface import each_release, each_release_with, recorded
from tierbid.cli.main import app
from tierbid.scenarios import load_run, run_scenario

SCENARIO = Path(__file__).parent / "scenario"
# Counts of work, bounds and the choice among equally cheap allocations are free to change.
PROMISED = {"point", "replication", "round", "method", "demand", "cost", "optimal_cost", "ratio"}
PROMISED |= {"alpha", "lambda", "supply", "seller", "capacity", "tiers", "margin"}
# Today's answer is the same for every release that it is compared with.
seeded, seeded_basket = cache(surface.seeded), cache(surface.seeded_basket)
seeded_contest = cache(surface.seeded_contest)


def read(path):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def assert_same_offers_and_costs(then, now):
    then, now = read(then), read(now)
    assert set(then[0]) <= set(now[0])
    keys = [key for key in then[0] if key in PROMISED or key.startswith("offer_") or "." in key]
    assert [[row[key] for key in keys] for row in now] == [
        [row[key] for key in keys] for row in then
    ]


def assert_succeeds(*words):
    done = CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
    assert done.exit_code == 0, done.output


@pytest.fixture
def plug_in(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(SCENARIO))
    monkeypatch.syspath_prepend(SCENARIO)
    yield
    sys.modules.pop("released_plugin", None)


@pytest.fixture(scope="module")
def rounds_of(tmp_path_factory):
    @cache
    def run_once(scenario):
        folder = tmp_path_factory.mktemp("run")
        run_scenario(SCENARIO / scenario, folder, jobs=1)
        return folder / "rounds.csv"

    return run_once


@each_release
def test_seeds(release):
    for index, then in enumerate(recorded(release, "seeds")):
        assert seeded(index) == then, surface.GROUPS[index]


@each_release_with("basket_seeds.json")
def test_seeds_of_many_items(release):
    for index, then in enumerate(recorded(release, "basket_seeds")):
        assert seeded_basket(index) == then, surface.BASKETS[index]


@each_release_with("contests.json")
def test_seeds_under_every_strategy(release):
    for contest, then in recorded(release, "contests").items():
        assert seeded_contest(*contest.split(", ")) == then, contest


@each_release_with("items")
def test_a_folder_of_many_items_verifies_explains_and_grows(release, rounds_of, tmp_path):
    folder = shutil.copytree(release / "items", tmp_path / "run")
    for command in (["verify"], ["explain", "--point", 1, "--round", 1]):
        assert_succeeds(command[0], folder, *command[1:])
    grown = run_scenario(folder, folder, jobs=1, overrides={"replications": 3})
    assert len(grown) == len(read(release / "items" / "rounds.csv")) * 3 // 2
    assert_same_offers_and_costs(release / "items" / "rounds.csv", rounds_of("items.toml"))


@each_release
def test_quickstart(release, rounds_of):
    assert_same_offers_and_costs(release / "quickstart.csv.gz", rounds_of("quickstart.toml"))


@each_release
@pytest.mark.parametrize("table", ["rounds", "sellers"])
def test_a_finished_folder_loads_whole(release, table):
    written = read(release / "finished" / f"{table}.csv")
    loaded = load_run(release / "finished", table)
    assert set(written[0]) <= set(loaded)
    assert list(loaded["cost"]) == pytest.approx([float(row["cost"]) for row in written])


@each_release
def test_a_finished_folder_verifies_replays_and_reports(release, plug_in, tmp_path):
    folder = shutil.copytree(release / "finished", tmp_path / "run")
    for command in (["verify"], ["replay", "--point", 1, "--round", 2], ["report"], ["run"]):
        assert_succeeds(command[0], folder, *command[1:])
    assert_same_offers_and_costs(release / "finished" / "rounds.csv", folder / "rounds.csv")


@each_release
@pytest.mark.parametrize("state", ["killed", "failed"])
def test_an_unfinished_folder_ends_as_an_unbroken_run(release, state, plug_in, tmp_path):
    folder = shutil.copytree(release / state, tmp_path / "run")
    rows = run_scenario(folder, folder, jobs=1)
    assert not rows.attrs["failures"]
    assert json.loads((folder / "run.json").read_text(encoding="utf-8"))["finished"]
    for table in ("rounds.csv", "sellers.csv"):
        assert_same_offers_and_costs(release / "finished" / table, folder / table)
