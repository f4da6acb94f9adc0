import csv
from collections import defaultdict
from fractions import Fraction

import pandas as pd
import pytest

from tierbid.analysis import run
from tierbid.analysis.figures import overview
from tierbid.analysis.reports.summaries import summarise_folder


def test_the_summary_agrees_with_the_exact_costs(grid_run):
    """Means, shares and worst cases, recomputed from the file's decimals without pandas."""
    gaps = defaultdict(list)
    with (grid_run / "rounds.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            gap = 100 * (Fraction(row["cost"]) / Fraction(row["optimal_cost"]) - 1)
            gaps[row["buyer.demand"], row["sellers.name"], row["method"]].append(gap)
    lines = summarise_folder(grid_run).to_dict("records")
    assert len(lines) == len(gaps) == 12
    for line in lines:
        own = gaps[line["buyer.demand"], line["sellers.name"], line["method"]]
        mean = float(line["mean gap, % (95% interval)"].split()[0])
        assert mean == pytest.approx(float(sum(own) / len(own)), abs=5e-4)
        assert float(line["worst gap, %"]) == pytest.approx(float(max(own)), abs=5e-4)
        assert float(line["optimal, %"]) == pytest.approx(100 * own.count(0) / len(own), abs=0.05)


def test_reading_in_chunks_changes_nothing(grid_run, monkeypatch):
    """Chunks that cut through rounds and replications give the same table."""
    whole = summarise_folder(grid_run)
    monkeypatch.setattr(run, "CHUNK_ROWS", 23)
    pd.testing.assert_frame_equal(summarise_folder(grid_run), whole)


def test_runs_that_hit_a_limit_are_counted_and_not_averaged(make_run):
    """What a stopped search had found so far must not pass for the method's result."""
    folder = make_run(buyer={"method": "bbr", "compare": [], "node_limit": 6})
    rows = run.open_run(folder).rows
    assert (rows.loc[rows["stopped"], "ratio"] > 1).any()
    (line,) = summarise_folder(folder).to_dict("records")
    assert (line["rounds"], line["hit a limit"]) == ("12", str(rows["stopped"].sum()))
    assert line["worst gap, %"] in ("0.000", "–")


def test_a_sample_keeps_whole_rounds(grid_run, monkeypatch):
    """The overview of a large run draws a part of it, with every method of each round."""
    monkeypatch.setattr(run, "CHUNK_ROWS", 23)
    rounds = run.sample_run(grid_run, 24).rows.groupby(["point", "replication", "round"]).size()
    assert 12 < len(rounds) < 40
    assert set(rounds) == {2}


def test_the_overview_is_a_png_in_the_folder(grid_run):
    """`run` names this file to the user."""
    path = overview.write_overview(grid_run)
    assert path.parent == grid_run
    assert path.read_bytes().startswith(b"\x89PNG")


def test_rounds_and_replications_can_be_swept(make_run):
    """These keys share their names with the summary's own counts."""
    table = summarise_folder(make_run(sweep={"rounds": [1, 3], "replications": [2]}))
    assert table[["rounds a run", "rounds"]].drop_duplicates().to_numpy().tolist() == [
        ["1", "2"],
        ["3", "6"],
    ]
