"""A run folder can be handed on: it loads, replays and verifies without anything else."""

import json
import shutil
from pathlib import Path

import pytest

from tests.outside import DISTRIBUTORS, needs_cases
from tests.scenarios.support import Gated, small, snapshot, timeless, write_scenario
from tierbid.scenarios import load_run, run_scenario
from tierbid.scenarios.execution.replaying import replay
from tierbid.scenarios.execution.verifying import verify
from tierbid.scenarios.store.folder import read_info
from tierbid.solver import InputError, clear

ROOT = Path(__file__).parents[3]
FORMAT_1 = ROOT / "tests" / "data" / "format_1"
OFFERS = """item,seller,min_qty,unit_price,capacity
0402,=Alder,0,2,100
0402,=Alder,50,1.5,100
0402,Birch,0,1.75,30
NA,Birch,0,3,100
=1+1,Birch,0,4,100
"""


@pytest.fixture
def listed(tmp_path):
    """A scenario file whose sellers come from the offers file beside it."""
    (tmp_path / "offers.csv").write_text(OFFERS)
    sweep = {"sellers.item": ["0402", "NA", "=1+1"]}
    changes = {"rounds": 1, "replications": 1, "record_sellers": True, "buyer": {"demand": 40}}
    return write_scenario(tmp_path, small(sellers={"file": "offers.csv"}, sweep=sweep, **changes))


def edit_lines(path, change):
    path.write_text("".join(change(path.read_text().splitlines(keepends=True))))


def test_sellers_come_from_a_file_and_their_text_stays_text(listed, tmp_path):
    frame = run_scenario(listed, tmp_path / "out")
    assert frame["sellers.item"].tolist() == ["0402", "NA", "=1+1"]
    assert frame["cost"].tolist() == [30 * 1.75 + 10 * 2, 120, 160]
    assert load_run(tmp_path / "out", "sellers")["seller"][0] == "=Alder"
    rows = timeless(tmp_path / "out") + timeless(tmp_path / "out", "sellers.csv")
    assert not any(cell.startswith("=") for row in rows for cell in row.values())


def test_a_file_of_several_items_needs_one_chosen(listed):
    with pytest.raises(InputError, match=r'3 items; choose one .* item = "0402"'):
        run_scenario(listed, overrides={"sweep": {}})


def test_the_offers_file_is_kept_with_the_run(listed, tmp_path):
    run_scenario(listed, tmp_path / "out")
    (tmp_path / "offers.csv").write_text(OFFERS.replace("1.75", "1.70"))
    with pytest.raises(InputError, match=r"offers\.csv has changed"):
        run_scenario(listed, tmp_path / "out")
    moved = (tmp_path / "out").rename(tmp_path / "moved")
    assert (verify(moved).rows, verify(moved).differing) == (3 + 4, 0)
    shutil.copy(tmp_path / "offers.csv", moved / "inputs")
    with pytest.raises(InputError, match="not the file that the run used"):
        verify(moved)


def test_run_json_says_what_was_run_and_with_what(tmp_path):
    run_scenario(small(), tmp_path, seed=9, overrides={"buyer.theta": 0.5})
    info = json.loads((tmp_path / "run.json").read_text())
    assert (info["format"], info["points"], info["rounds"]) == (2, 2, 12)
    assert (info["scenario"]["seed"], info["scenario"]["buyer"]["theta"]) == (9, 0.5)
    assert info["scenario"]["sellers"]["best_price"] == [7.1, 8.5]  # a default, written out
    assert {"tierbid", "mesa", "numpy", "python"} <= info["versions"].keys()
    assert info["machine"]["cores"] >= 1


@pytest.mark.parametrize("strategy", ["random", "adaptive"])
def test_replayed_offers_have_the_recorded_optimum(tmp_path, strategy):
    overrides = {"sellers.strategy": strategy, "sweep": {"sellers.count": [4, 6]}}
    for row in run_scenario(small(), tmp_path, overrides=overrides).itertuples():
        played = replay(tmp_path, row.point, row.replication, row.round)
        offers, demand = played.offers, played.demand
        assert float(clear(offers, demand).cost) == pytest.approx(row.optimal_cost, rel=1e-14)
    with pytest.raises(InputError, match="round must be between 0 and 2"):
        replay(tmp_path, 0, 0, 3)


def test_a_round_that_failed_can_be_replayed(tmp_path):
    gated = Gated(tmp_path)
    gated.set("fail-42")
    run_scenario(gated.path, gated.out, jobs=1)
    played = replay(gated.out, 1, 0, 0)
    assert (played.offers, played.demand) == (replay(gated.out, 0, 0, 0).offers, 42)


@pytest.mark.parametrize(
    ("change", "report"),
    [
        (lambda lines: [*lines[:3], lines[3].replace(",40,", ",41,"), *lines[4:]], "was 41"),
        (lambda lines: lines[:-1], "point 1, replication 1, round 2, greedy: the row is missing"),
        (lambda lines: [*lines, lines[-1]], "the rerun has no such row"),
    ],
)
def test_verify_finds_a_changed_a_missing_and_a_repeated_row(tmp_path, change, report):
    run_scenario(small(), tmp_path)
    before = snapshot(tmp_path)
    assert (verify(tmp_path).rows, verify(tmp_path).differing) == (24, 0)
    assert snapshot(tmp_path) == before
    edit_lines(tmp_path / "rounds.csv", change)
    verdict = verify(tmp_path)
    assert verdict.differing == 1 and report in verdict.differences[0]


@pytest.mark.parametrize(("strategy", "most"), [("random", 8), ("adaptive", 24)])
def test_verify_checks_a_sample(tmp_path, strategy, most):
    run_scenario(small(), tmp_path, overrides={"sellers.strategy": strategy})
    verdict = verify(tmp_path, 4)
    assert 8 <= verdict.rows <= most and not verdict.differing
    edit_lines(tmp_path / "rounds.csv", lambda lines: [x.replace("greedy", "?") for x in lines])
    verdict = verify(tmp_path, 4)
    assert verdict.differing == verdict.rows / 2


def test_verify_sets_aside_a_row_that_hit_a_time_limit(tmp_path):
    frame = run_scenario(small(), tmp_path)
    assert frame["stopped_by"].isna().all()
    column = list(frame).index("stopped_by")

    def stop_first(lines):
        cells = lines[1].split(",")
        cells[column] = "time_limit"
        return [lines[0], ",".join(cells), *lines[2:]]

    edit_lines(tmp_path / "rounds.csv", stop_first)
    assert (verify(tmp_path).timed_out, verify(tmp_path).differing) == (1, 0)


def test_a_folder_of_a_later_format_is_refused(tmp_path):
    (tmp_path / "run.json").write_text('{"format": 99}')
    with pytest.raises(InputError, match="install a later release"):
        load_run(tmp_path)


class TestFormat1:
    """The files were written by the first release. Never write them again: make the code fit."""

    folder = FORMAT_1 / "run"

    def test_the_folder_loads(self):
        frame = load_run(self.folder)
        assert len(frame) == 32 and len(load_run(self.folder, "sellers")) == 80
        assert set(frame["sellers.drawn.capacity"]) == {"[20, 60]", "45"}
        assert read_info(self.folder).sampled_keys == ["buyer.demand", "buyer.theta"]

    def test_its_scenario_file_means_the_same_run(self, tmp_path):
        copy = shutil.copytree(self.folder, tmp_path / "run")
        assert run_scenario(FORMAT_1 / "scenario.toml", copy).equals(load_run(self.folder))

    def test_it_gives_the_same_markets_and_costs_today(self, tmp_path):
        run_scenario(self.folder, tmp_path)
        for name, columns in [
            ("rounds.csv", ("method", "demand", "cost", "optimal_cost", "alpha")),
            ("sellers.csv", ("seller", "capacity", "tiers", "quantity")),
        ]:
            then, now = (
                [[row[column] for column in columns] for row in timeless(folder, name)]
                for folder in (self.folder, tmp_path)
            )
            assert now == then


@needs_cases
def test_a_real_part_is_cleared_at_its_known_optima():
    known = timeless(DISTRIBUTORS, "optima.csv")
    known = [row for row in known if row["item"] == known[0]["item"] and row["cost"]]
    document = {
        "sellers": {"file": DISTRIBUTORS / "offers.csv", "item": known[0]["item"]},
        "buyer": {"method": "bbr2", "compare": ["bbr"]},
        "sweep": {"buyer.demand": [int(row["demand"]) for row in known]},
    }
    costs = run_scenario(document).query("method == 'bbr'")["cost"]
    assert costs.tolist() == pytest.approx([float(row["cost"]) for row in known], rel=1e-14)
