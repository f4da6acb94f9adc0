"""A scenario that only adds to a folder extends it, and --overwrite starts it afresh."""

import shutil
from pathlib import Path

import pytest

from tests.scenarios.support import Gated, interrupt, small, snapshot, timeless
from tierbid.scenarios import load_run, run_scenario
from tierbid.solver import InputError

SAMPLE = {"points": 2, "factors": {"buyer.theta": [0.1, 1]}}
FORMAT_1 = Path(__file__).parents[2] / "data" / "format_1" / "run"


@pytest.mark.parametrize("strategy", ["random", "roth_erev"])
@pytest.mark.parametrize(
    "more",
    [
        {"replications": 3},
        {"rounds": 5},
        {"sweep.buyer.demand": [10, 70, 40]},
        {"sample.points": 4},
    ],
)
def test_a_grown_folder_is_the_larger_run_and_keeps_its_rows(tmp_path, more, strategy):
    document, base = small(sample=SAMPLE, record_sellers=True), {"sellers.strategy": strategy}
    old = run_scenario(document, tmp_path / "out", overrides=base)
    grown = run_scenario(document, tmp_path / "out", overrides=base | more)
    run_scenario(document, tmp_path / "fresh", overrides=base | more)
    for table in ("rounds.csv", "sellers.csv"):
        assert timeless(tmp_path / "out", table) == timeless(tmp_path / "fresh", table)
    assert len(grown) > len(old) and set(old["seconds"]) < set(grown["seconds"])


def test_only_what_is_new_is_played(tmp_path):
    gated = Gated(tmp_path)
    run_scenario(gated.path, gated.out, jobs=1)
    gated.take_calls()
    run_scenario(gated.path, gated.out, overrides={"replications": 3}, jobs=1)
    assert len(gated.take_calls()) == 4 * 5


def test_an_unfinished_folder_grows_too(tmp_path):
    more = {"sweep.buyer.demand": [10, 40, 70]}
    interrupt(small(), tmp_path / "out")
    for folder in ("out", "fresh"):
        run_scenario(small(), tmp_path / folder, overrides=more)
    assert timeless(tmp_path / "out") == timeless(tmp_path / "fresh")


def test_a_folder_of_format_1_grows(tmp_path):
    out = shutil.copytree(FORMAT_1, tmp_path / "out")
    old = load_run(out)
    grown = run_scenario(out, out, overrides={"replications": old["replication"].max() + 2})
    kept = grown[grown["replication"] <= old["replication"].max()].reset_index(drop=True)
    assert len(grown) > len(old) and kept[old.columns].equals(old)


@pytest.mark.parametrize(
    ("sample", "change", "cause"),
    [
        (SAMPLE, {"replications": 1}, "has those rows, and more: replications is 2 there"),
        (SAMPLE, {"sweep.buyer.demand": [40, 80]}, "has the value 70 there and not here"),
        (SAMPLE | {"design": "lhs"}, {"sample.points": 4}, "Latin hypercube of another size"),
    ],
)
def test_what_would_change_old_rows_is_refused(tmp_path, sample, change, cause):
    run_scenario(small(sample=sample), tmp_path)
    before = snapshot(tmp_path)
    with pytest.raises(InputError, match=cause):
        run_scenario(small(sample=sample), tmp_path, overrides=change)
    assert snapshot(tmp_path) == before


def test_overwrite_removes_only_what_tierbid_wrote_and_only_for_a_valid_scenario(tmp_path):
    gated = Gated(tmp_path)
    run_scenario(gated.path, gated.out, overrides={"record_sellers": True}, jobs=1)
    (gated.out / "notes.txt").write_text("mine")
    (gated.out / "plugins" / "draft.py").write_text("mine")
    before = snapshot(gated.out)
    for wrong in {"rounds": 0}, {"buyer.method": "absent:method"}:
        with pytest.raises(InputError):
            run_scenario(small(), gated.out, overrides=wrong, overwrite=True)
    assert snapshot(gated.out) == before
    assert set(run_scenario(small(), gated.out, overwrite=True)["demand"]) == {40, 70}
    left = {path.relative_to(gated.out).as_posix() for path in snapshot(gated.out)}
    assert left == {"notes.txt", "plugins/draft.py", "rounds.csv", "run.json"}


@pytest.mark.parametrize("name", ["rounds.csv", "run.json"])
def test_overwrite_leaves_a_folder_that_is_no_run(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=name):
        run_scenario(small(), tmp_path, overwrite=True)
    assert (tmp_path / name).read_text() == "mine"


def test_an_agents_folder_of_0_3_0_goes_on_drawing_fresh_costs(tmp_path):
    """That release stored fresh_costs = false for every group, and ignored it beside an agent."""
    folder = shutil.copytree(FORMAT_1.parents[1] / "agent_0.3.0", tmp_path / "run")
    sellers = {"count": 3, "tiers": 1, "agent": "tierbid.agents:Seller"}
    scenario = {"rounds": 3, "sellers": sellers, "buyer": {"demand": 100}}
    with pytest.raises(InputError, match="ignored fresh_costs = false beside an agent"):
        run_scenario(scenario, folder, jobs=1, overrides={"sellers.fresh_costs": False})
    assert run_scenario(scenario, folder, jobs=1)["cost"].nunique() == 3
    assert run_scenario(folder, folder, jobs=1, overrides={"rounds": 4})["cost"].nunique() == 4
