"""The seeds' promise: rows depend on the scenario alone, and growing it changes none."""

import pytest
from pandas.testing import assert_frame_equal

from tests.scenarios.support import small, timeless
from tierbid.scenarios import load_run, run_scenario
from tierbid.scenarios.execution import dispatch, work, workers

LEARNERS = {"count": 4, "tiers": 2, "capacity": 30, "strategy": "adaptive"}
MIXED = small(rounds=6, record_sellers=True, sweep={"sellers": [{"count": 3}, LEARNERS]})


def results(frame):
    return frame.drop(columns=["point", "seconds"]).set_index(
        ["buyer.demand", "replication", "round", "method"]
    )


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    folder = tmp_path_factory.mktemp("serial")
    run_scenario(MIXED, folder, jobs=1)
    return folder


def assert_same_run(folder, other):
    for name in ("rounds.csv", "sellers.csv"):
        assert timeless(folder, name) == timeless(other, name)


@pytest.mark.parametrize(
    ("module", "limit", "value"), [(work, "BATCH_SECONDS", -1), (dispatch, "BATCH_ROUNDS", 2)]
)
def test_rows_do_not_depend_on_how_runs_are_cut(
    serial, tmp_path, monkeypatch, module, limit, value
):
    monkeypatch.setattr(module, limit, value)
    assert len(run_scenario(MIXED, tmp_path, jobs=1)) == 2 * 2 * 6 * 2
    assert_same_run(tmp_path, serial)


def test_a_long_sweep_moves_to_all_cores_and_gives_the_same_rows(serial, tmp_path, monkeypatch):
    started, start = [], workers.LocalWorkers._start_worker
    monkeypatch.setattr(
        workers.LocalWorkers, "_start_worker", lambda self: started.append(1) or start(self)
    )
    monkeypatch.setattr(workers, "usable_cores", lambda: 2)
    monkeypatch.setattr(dispatch, "BATCH_ROUNDS", 2)
    monkeypatch.setattr(workers, "WORTH_WORKERS_SECONDS", 10**6)
    run_scenario(MIXED)
    assert not started
    monkeypatch.setattr(workers, "WORTH_WORKERS_SECONDS", 0)
    run_scenario(MIXED, tmp_path)
    assert len(started) == 2
    assert_same_run(tmp_path, serial)


@pytest.mark.parametrize("strategy", ["random", "roth_erev"])
@pytest.mark.parametrize(
    "growth",
    [
        {"replications": 3},
        {"rounds": 5},
        {"sweep.buyer.demand": [10, 40, 55, 70]},
        {"buyer.compare": ["bbr", "greedy", "exact"]},
    ],
)
def test_growing_a_scenario_leaves_its_results_as_they_were(strategy, growth):
    before = results(run_scenario(small(), overrides={"sellers.strategy": strategy}))
    after = results(run_scenario(small(), overrides={"sellers.strategy": strategy} | growth))
    assert len(after) > len(before)
    assert_frame_equal(after.loc[before.index], before, check_dtype=False, check_exact=True)


def test_buyer_settings_share_their_offers_and_replications_do_not(tmp_path):
    sweep = {"buyer.demand": [40, 70], "buyer.method": ["bbr2", "exact"]}
    run_scenario(small(record_sellers=True, sweep=sweep), tmp_path)
    sellers = load_run(tmp_path, "sellers")
    assert set(sellers.groupby(["replication", "round", "seller"])["tiers"].nunique()) == {1}
    assert sellers["tiers"].nunique() == 2 * 3 * 5


def test_another_seed_gives_other_markets():
    assert set(run_scenario(small())["cost"]).isdisjoint(run_scenario(small(), seed=4)["cost"])
