"""A folder never passes off mixed or missing rows."""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from tests.scenarios.support import interrupt, small, snapshot, timeless, write_scenario
from tierbid.agents.drawing.seeds import Seeds
from tierbid.scenarios import load_run, run_scenario
from tierbid.scenarios.execution.verifying import verify
from tierbid.scenarios.store import provenance
from tierbid.solver import InputError

ROOT = Path(__file__).parents[3]
RELEASED = ROOT / "tests" / "released" / "0.1.0"
PLUG_IN = """
from pathlib import Path
from edited_helper import EXTRA
DATA_FILES = ["data/size.txt"]
SIZE = int((Path(__file__).parent / "data/size.txt").read_text())

def sizes(rng, size):
    return [SIZE + EXTRA + 0] * size
"""


def with_plug_in(folder, size=30):
    (folder / "data").mkdir(parents=True)
    (folder / "data/size.txt").write_text(str(size))
    (folder / "edited_helper.py").write_text("EXTRA = 0\n")
    (folder / "edited.py").write_text(PLUG_IN)
    sellers = {"count": 4, "capacity": {"distribution": "edited:sizes"}}
    return write_scenario(folder, small(sellers=sellers))


@pytest.mark.parametrize("name", ["edited.py", "edited_helper.py", "data/size.txt"])
@pytest.mark.parametrize("start", [interrupt, run_scenario])
def test_an_edited_plug_in_is_refused_until_the_folder_starts_afresh(tmp_path, start, name):
    scenario, out = with_plug_in(tmp_path), tmp_path / "out"
    start(scenario, out)
    before, text = snapshot(out), (tmp_path / name).read_text()
    assert (out / "plugins" / name).read_text() == text
    (tmp_path / name).write_text(text.replace("0", "1"))
    with pytest.raises(InputError, match=rf"(?s){name} has changed.*put it back.*overwrite=True"):
        run_scenario(scenario, out)
    assert snapshot(out) == before
    assert set(run_scenario(scenario, out, overwrite=True)["supply"]) == {4 * 31}


def test_plug_ins_of_one_name_in_one_process_are_kept_apart(tmp_path):
    for size in (30, 40, 30):
        shutil.rmtree(tmp_path / str(size), ignore_errors=True)
        assert set(run_scenario(with_plug_in(tmp_path / str(size), size))["supply"]) == {4 * size}


def test_data_that_changes_during_a_run_stops_it(tmp_path):
    def edit():
        (tmp_path / "data/size.txt").write_text("31")

    with pytest.raises(InputError, match=r"size\.txt was changed during the run"):
        interrupt(with_plug_in(tmp_path), tmp_path / "out", edit)


def as_a_later_release(monkeypatch):
    later = provenance.versions() | {"tierbid": "99", "source": "other"}
    monkeypatch.setattr(provenance, "versions", lambda: later)


def test_a_release_that_draws_the_same_resumes_and_is_recorded(tmp_path, monkeypatch):
    interrupt(small(), tmp_path / "out")
    as_a_later_release(monkeypatch)
    run_scenario(small(), tmp_path / "out")
    run_scenario(small(), tmp_path / "fresh")
    assert timeless(tmp_path / "out") == timeless(tmp_path / "fresh")
    writers = json.loads((tmp_path / "out/run.json").read_text())["writers"]
    assert len(writers) == 2 and writers[1]["tierbid"] == "99"


def test_a_release_that_draws_other_offers_is_refused(tmp_path, monkeypatch):
    interrupt(small(), tmp_path)
    before, stream = snapshot(tmp_path), Seeds.stream
    as_a_later_release(monkeypatch)
    monkeypatch.setattr(Seeds, "stream", lambda self, *key: stream(Seeds(self.seed + 1, 0), *key))
    with pytest.raises(InputError, match="rows that this tierbid would not give"):
        run_scenario(small(), tmp_path)
    assert snapshot(tmp_path) == before


def test_verify_reports_other_work_of_another_release_apart(tmp_path, monkeypatch):
    run_scenario(small(), tmp_path)
    monkeypatch.setattr("tierbid.agents.recording.round_rows._winners", lambda award: 99)
    assert verify(tmp_path).differing == 24
    as_a_later_release(monkeypatch)
    verdict = verify(tmp_path)
    assert (verdict.differing, verdict.other_work) == (0, 24)
    assert verdict.other_work_columns == {"winners", "optimal_winners"}


@pytest.mark.parametrize("table", ["rounds.csv", "sellers.csv"])
@pytest.mark.parametrize(
    "lost", [lambda data: data[:-3], lambda data: data[: data.rindex(b"\n", 0, -1) + 1]]
)
@pytest.mark.parametrize("released", [False, True])
def test_a_table_that_is_cut_short_is_refused_with_the_way_back(tmp_path, released, lost, table):
    out = tmp_path / "out"
    if released:
        shutil.copytree(RELEASED / "finished", out)
    else:
        run_scenario(small(record_sellers=True), out)
    (out / table).write_bytes(lost((out / table).read_bytes()))
    with pytest.raises(InputError, match=rf"{table} is (cut short|missing|damaged).* run "):
        load_run(out)


def test_changed_tables_are_set_aside_and_played_again(tmp_path):
    rows = len(run_scenario(small(), tmp_path))
    (tmp_path / "rounds.csv").write_text("my notes")
    assert len(run_scenario(tmp_path, tmp_path)) == rows
    assert (tmp_path / "rounds.damaged-1.csv").read_text() == "my notes"


@pytest.mark.parametrize("change", ["stop = stop + 1", "point = 1", "rounds = zeroblob(9)"])
def test_work_whose_record_is_damaged_is_done_again(tmp_path, change, caplog):
    interrupt(small(), tmp_path / "out")
    with closing(sqlite3.connect(tmp_path / "out/unfinished.sqlite")) as db, db:
        db.execute(f"UPDATE pieces SET {change} WHERE rowid = 1")
    run_scenario(small(), tmp_path / "out")
    run_scenario(small(), tmp_path / "fresh")
    assert timeless(tmp_path / "out") == timeless(tmp_path / "fresh")
    assert "done again" in caplog.text


def test_loaded_numbers_are_those_that_were_written(tmp_path):
    frame = run_scenario(small(rounds=40), tmp_path)
    for column in ("ratio", "lambda", "hhi", "cost"):
        written = [float(row[column]) for row in timeless(tmp_path) if row[column]]
        assert frame[column].dropna().tolist() == written


@pytest.mark.skipif(os.name != "posix", reason="forks and kills")
def test_random_kills_and_damage():
    command = [sys.executable, "-m", "tests.scenarios.faults", "22", "1"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert "22 faults, none passed off" in done.stdout, done.stderr
