"""run, scenarios, replay and verify: what they print, where, and with which exit status."""

import io
import logging
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.scenarios.support import COMMAND, Gated, small, timeless, write_scenario
from tierbid.cli import main
from tierbid.cli.progress import progress_bar
from tierbid.scenarios import load_run, run_scenario
from tierbid.scenarios.loading import load_scenario
from tierbid.solver import clear, read_offers


@pytest.fixture
def tierbid(tmp_path, monkeypatch, capsys):
    """Call the command in an empty folder; give its exit status, output and error output."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        monkeypatch.setattr(logging.getLogger("tierbid"), "handlers", [])
        monkeypatch.setattr(sys, "argv", ["tierbid", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main.main()
        return stop.value.code, *capsys.readouterr()

    return call


def test_a_command_gives_each_notice_once(tierbid, monkeypatch):
    def app():
        for notice in ("first", "second", "first"):
            logging.getLogger("tierbid.scenarios").warning("%s", notice)
        sys.exit(0)

    monkeypatch.setattr(main, "app", app)
    assert tierbid() == (0, "", "first\nsecond\n")


@pytest.mark.parametrize("temporary", ["short", "too long for a socket" * 6], ids=["short", "long"])
def test_workers_give_the_rows_of_one_process(tmp_path, temporary):
    path = write_scenario(tmp_path, small())
    (tmp_path / temporary).mkdir()
    done = subprocess.run(
        [*COMMAND, "run", path, "--out", tmp_path / "two", "--jobs", "2"],
        env=os.environ | {"TMPDIR": str(tmp_path / temporary)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0 and "Traceback" not in done.stderr
    run_scenario(path, tmp_path / "one", jobs=1)
    assert timeless(tmp_path / "two") == timeless(tmp_path / "one")


def test_quickstart_shows_a_difference_and_can_be_typed_twice(tierbid):
    status, table, notices = tierbid("run", "quickstart")
    assert status == 0 and "greedy" in table and "\x1b" not in notices
    assert "less discount" not in notices
    folder = Path("results/quickstart")
    assert {path.suffix for path in folder.iterdir()} == {".csv", ".json", ".png"}
    ratio = load_run(folder).groupby("method")["ratio"].mean()
    assert ratio["bbr"] == 1 < ratio["bbr2"] - 0.001 < ratio["greedy"] - 0.002

    assert tierbid("run", "quickstart")[:2] == (0, table)
    status, _, error = tierbid("run", "quickstart", "--seed", 2)
    assert status == 2 and "--out" in error


def test_a_dry_run_prints_the_size_and_writes_nothing(tierbid, tmp_path):
    answer = tierbid("run", "paper", "--set", "rounds=1000", "--set", "replications=2", "--dry-run")
    assert answer == (0, "paper: 8 points, 16 runs, 16,000 rounds\n", "")
    assert not list(tmp_path.iterdir())


def test_a_printed_preset_is_a_scenario_file(tierbid):
    assert {"paper", "quickstart"} <= set(tierbid("scenarios")[1].split())
    Path("mine.toml").write_text(tierbid("scenarios", "paper")[1], encoding="utf-8")
    assert load_scenario("mine.toml").document == load_scenario("paper").document
    assert tierbid("scenarios", "papre")[0] == 2


def test_a_run_is_replayed_and_verified_and_its_name_stays_text(tierbid, tmp_path):
    name = "../[bold]$x_1$"
    assert name in tierbid("run", write_scenario(tmp_path, small(name=name)))[1]
    (folder,) = Path("results").iterdir()

    status, offers, hint = tierbid("replay", folder, "--point", 1, "--replication", 1, "--round", 2)
    Path("offers.csv").write_text(offers)
    assert status == 0 and "--demand 70" in hint
    optimum = load_run(folder)["optimal_cost"].iloc[-1]
    assert float(clear(read_offers("offers.csv"), 70).cost) == pytest.approx(optimum, rel=1e-14)

    assert tierbid("verify", folder)[:2] == (
        0,
        "Compared 24 rows, time columns aside: none differed.\n",
    )
    rounds = folder / "rounds.csv"
    rounds.write_text(rounds.read_text().replace("greedy", "astar", 1))
    status, report, _ = tierbid("verify", folder)
    assert status == 1 and "method was astar and is now greedy" in report


def test_failed_runs_give_exit_status_1(tierbid, tmp_path):
    gated = Gated(tmp_path)
    gated.set("fail-42")
    status, _, errors = tierbid("run", gated.path, "--set", "buyer.demand=42", "--out", "out")
    assert status == 1 and "2 runs failed" in errors and "on request" in errors


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "paper", "--jobs", "0"], "--jobs must be between 1"),
        (["run", "paper", "--set", "buyer.thet=1"], "Did you mean theta?"),
        (["run", "paper", "--seed", "-1"], "seed must be at least 0"),
        (["verify", "nowhere"], "there is no such folder"),
        (["replay", "."], "it has no run.json"),
    ],
)
def test_bad_input_gives_exit_status_2(tierbid, tmp_path, arguments, message):
    status, output, error = tierbid(*arguments)
    assert (status, output) == (2, "") and message in error
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("terminal", [True, False])
def test_the_bar_shows_rate_and_time_left_on_a_terminal_only(monkeypatch, terminal):
    screen = io.StringIO()
    screen.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setenv("TERM", "xterm")
    with progress_bar() as show:
        for done in range(2000):
            show(done, 4000)
    shown = screen.getvalue()
    assert ("rounds/s" in shown and "left" in shown) if terminal else shown == ""
