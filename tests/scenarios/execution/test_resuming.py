"""Whatever stops a run, the same command ends with the rows of an undisturbed one."""

import errno
import os
import signal
import sqlite3

import pytest

from tests.scenarios.support import Gated, interrupt, small, snapshot, timeless, wait_until
from tierbid.scenarios import RunStoppedError, load_run, run_scenario
from tierbid.scenarios.execution import running
from tierbid.scenarios.plan import Plan
from tierbid.scenarios.store.folder import JOURNAL, read_info
from tierbid.solver import InputError

posix_only = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


def assert_resumes(gated):
    """Finish the run, check it against a fresh one, and return the demands that were played."""
    gated.take_calls()
    run_scenario(gated.path, gated.out, jobs=1)
    played = gated.take_calls()
    run_scenario(gated.path, gated.folder / "fresh", jobs=1)
    assert timeless(gated.out) == timeless(gated.folder / "fresh")
    assert {path.name for path in gated.out.iterdir()} == {"plugins", "rounds.csv", "run.json"}
    return played


@posix_only
@pytest.mark.parametrize("how", ["kill -9", "Ctrl-C"])
def test_a_stopped_run_leaves_no_worker_and_resumes(tmp_path, how):
    psutil = pytest.importorskip("psutil")
    gated = Gated(tmp_path)
    gated.set("hold-43")
    with gated.start("--jobs", "2") as command:
        try:
            wait_until(lambda: gated.pids("holding"))
            children = psutil.Process(command.pid).children(recursive=True)
            with pytest.raises(InputError, match="another run is writing"):
                run_scenario(gated.path, gated.out)
            if how == "Ctrl-C":
                os.killpg(command.pid, signal.SIGINT)  # as a terminal does
            else:
                command.kill()
            _, errors = command.communicate(timeout=60)  # ends when no process holds the pipe
        finally:
            command.kill()
            gated.release("hold-43")
    assert set(gated.pids("pid")) <= {child.pid for child in children}
    if how == "Ctrl-C":
        assert command.returncode == 130
        assert "the same command resumes" in errors and "Traceback" not in errors
    with pytest.raises(InputError, match="not finished"):
        load_run(gated.out)
    assert 0 < len(assert_resumes(gated)) < 40


def test_a_full_disk_stops_the_run_and_loses_nothing(tmp_path, monkeypatch):
    connect = sqlite3.connect

    def cramped(*arguments, **options):
        database = connect(*arguments, **options)
        database.execute("PRAGMA max_page_count = 10")  # SQLite's own "disk is full"
        return database

    document = small(rounds=60)
    with monkeypatch.context() as patch:
        patch.setattr(sqlite3, "connect", cramped)
        patch.setattr("tierbid.scenarios.execution.dispatch.BATCH_ROUNDS", 20)
        with pytest.raises(RunStoppedError, match="disk is full"):
            run_scenario(document, tmp_path / "out", jobs=1)
    seen = []
    running.run_to_folder(
        Plan.load(document), tmp_path / "out", jobs=1, progress=lambda done, _: seen.append(done)
    )
    run_scenario(document, tmp_path / "fresh", jobs=1)
    assert 0 < seen[0] < seen[-1] == 240
    assert timeless(tmp_path / "out") == timeless(tmp_path / "fresh")


@pytest.mark.parametrize("writes", range(6))
def test_a_disk_that_fills_at_any_file_leaves_a_folder_that_resumes(tmp_path, monkeypatch, writes):
    allowed, fsync = iter(range(writes)), os.fsync

    def filling(descriptor):
        if next(allowed, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")
        fsync(descriptor)

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", filling)
        with pytest.raises(RunStoppedError, match="No space left"):
            run_scenario(small(), tmp_path / "out")
    run_scenario(small(), tmp_path / "out")
    run_scenario(small(), tmp_path / "fresh")
    assert timeless(tmp_path / "out") == timeless(tmp_path / "fresh")
    assert not (tmp_path / "out" / JOURNAL).exists()


def test_a_failing_run_is_recorded_and_only_it_is_tried_again(tmp_path):
    gated = Gated(tmp_path)
    gated.set("fail-42")
    frame = run_scenario(gated.path, gated.out, jobs=1)
    assert frame["demand"].value_counts().to_dict() == {41: 10, 43: 10, 44: 10}
    failures = frame.attrs["failures"]
    assert [(each["point"], each["replication"]) for each in failures] == [(1, 0), (1, 1)]
    assert failures[0]["parameters"] == {"buyer.demand": 42}
    assert "ZeroDivisionError: on request" in failures[0]["error"]
    gated.release("fail-42")
    assert assert_resumes(gated) == [42] * 10
    assert not read_info(gated.out).failures


def test_a_round_that_kills_its_worker_fails_alone(tmp_path):
    gated = Gated(tmp_path)
    gated.set("die-44")
    overrides = {"rounds": 1, "replications": 1}
    frame = run_scenario(gated.path, overrides=overrides, jobs=2)
    assert frame["demand"].tolist() == [41, 42, 43]
    assert ["workers died" in failure["error"] for failure in frame.attrs["failures"]] == [True]


def test_a_finished_folder_is_left_as_it_is(tmp_path):
    first = run_scenario(small(), tmp_path)
    before = snapshot(tmp_path)
    assert run_scenario(small(description="reworded"), tmp_path).equals(first)
    assert snapshot(tmp_path) == before


def test_deleted_rows_are_made_again(tmp_path):
    run_scenario(small(), tmp_path)
    rows = timeless(tmp_path)
    (tmp_path / "rounds.csv").unlink()
    run_scenario(tmp_path, tmp_path)
    assert timeless(tmp_path) == rows


@pytest.mark.parametrize("start", [interrupt, run_scenario])
def test_another_scenario_is_never_overwritten(tmp_path, start):
    start(small(), tmp_path)
    before = snapshot(tmp_path)
    with pytest.raises(InputError, match="different scenario: seed is 3 there and 4 here"):
        run_scenario(small(), tmp_path, seed=4)
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("thesis.tex", "mine"),
        ("rounds.csv", "mine"),
        ("run.json", "mine"),
        ("run.json", "[]"),
        ("run.json", '{"format": 1}'),
        (JOURNAL, "mine " * 100),
    ],
)
def test_other_files_are_never_overwritten(tmp_path, name, content):
    (tmp_path / name).write_text(content)
    with pytest.raises(InputError, match=name):
        run_scenario(small(), tmp_path)
    assert snapshot(tmp_path) == {tmp_path / name: content.encode()}


def test_a_run_keeps_its_sample_when_scipy_would_draw_another(tmp_path, monkeypatch):
    document = small(sweep={}, sample={"points": 4, "factors": {"buyer.theta": [0.1, 1]}})
    expected = run_scenario(document)["buyer.theta"].tolist()
    interrupt(document, tmp_path)
    monkeypatch.setattr(
        "tierbid.scenarios.designs.SampleTable.draw", lambda *_: [{"buyer.theta": 9}] * 4
    )
    assert run_scenario(document, tmp_path)["buyer.theta"].tolist() == expected
    assert run_scenario(tmp_path)["buyer.theta"].tolist() == expected
