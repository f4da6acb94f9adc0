import csv
import math
from collections import defaultdict
from fractions import Fraction

import pandas as pd
import pytest

from tierbid.analysis import summary
from tierbid.analysis.reports import headlines
from tierbid.analysis.rows import run
from tierbid.scenarios import load_run
from tierbid.solver import InputError


def exact_gaps(folder, *keys):
    """From the file's decimals, without pandas."""
    gaps = defaultdict(list)
    with (folder / "rounds.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            gap = 100 * (Fraction(row["cost"]) / Fraction(row["optimal_cost"]) - 1)
            gaps[tuple(row[key] for key in (*keys, "label"))].append(float(gap))
    return gaps


def test_the_summary_agrees_with_the_exact_costs(grid_run):
    gaps = exact_gaps(grid_run, "buyer.demand", "sellers.name")
    lines = summary(grid_run).to_dict("records")
    assert len(lines) == len(gaps) == 12
    for line in lines:
        own = sorted(gaps[str(line["buyer.demand"]), line["sellers.name"], line["label"]])
        ranked = [own[math.ceil(share * len(own)) - 1] for share in (0.5, 0.99, 1)]
        assert [line["median_gap"], line["p99_gap"], line["worst_gap"]] == pytest.approx(ranked)
        assert line["mean_gap"] == pytest.approx(sum(own) / len(own))
        assert line["optimal"] == pytest.approx(100 * own.count(0) / len(own))


def test_variants_keep_their_lines_and_cases_are_paired_with_the_first(camps_run):
    gaps = exact_gaps(camps_run, "sellers.best_price")
    lines = summary(camps_run).set_index(["sellers.best_price", "label"])
    assert list(lines.index) == list(gaps)
    assert lines.loc["narrow", "difference"].isna().all()
    for label in ("bbr2", "coarse"):
        more = [
            a - b for a, b in zip(gaps["50% & _wide_", label], gaps["narrow", label], strict=True)
        ]
        line = lines.loc["50% & _wide_", label]
        assert (line["against"], line["pairs"]) == ("narrow", 12)
        assert line["difference"] == pytest.approx(sum(more) / 12)
        assert line["difference_low"] < line["difference"] < line["difference_high"]


def test_a_swept_method_is_set_against_the_method_of_the_first_case(make_run):
    folder = make_run(buyer={"compare": []}, sweep={"buyer.method": ["exact", "greedy"]})
    second = summary(folder).iloc[1]
    assert second["difference"] == pytest.approx(second["mean_gap"])
    assert second["mean_gap"] > 0


def test_what_is_pooled_is_named(grid_run, monkeypatch):
    lines = summary(grid_run, by="demand")
    assert (list(lines["rounds"]), lines.attrs["pooled"]) == ([24] * 6, ["sellers.name"])
    assert list(lines["pairs"].dropna()) == [24] * 4
    assert "Pooled" not in headlines.headlines(grid_run).summary.note
    monkeypatch.setattr(headlines, "MOST_CASES", 3)
    assert headlines.headlines(grid_run).summary.note.endswith("Pooled over name.")


def test_a_loaded_table_is_summarised_like_its_folder(grid_run):
    """Also after it has lost its keys in attrs, gained a column or been filtered."""
    table, expected = load_run(grid_run), summary(grid_run)
    pd.testing.assert_frame_equal(summary(table), expected)
    table = table.assign(saving=table["cost"] / 7)
    table.attrs = {"independent_rounds": True}
    pd.testing.assert_frame_equal(summary(table), expected)
    assert list(summary(table.query("label == 'greedy'"))["mean_gap"]) == pytest.approx(
        list(expected.query("label == 'greedy'")["mean_gap"])
    )
    assert summary(table[:0]).empty


def test_joined_tables_are_never_pooled_unseen(grid_run):
    table = load_run(grid_run)
    with pytest.raises(InputError, match="same round twice"):
        summary(pd.concat([table, table]))
    lines = summary(pd.concat([table.assign(run="A"), table.assign(run="B")]))
    assert list(lines.query("run == 'B'")["difference"]) == [0] * 12
    with pytest.raises(InputError, match="the table lacks"):
        summary(table[["cost"]])


def test_reading_in_chunks_changes_nothing(grid_run, monkeypatch):
    """Chunks that cut through rounds and replications give the same tables."""
    whole = headlines.headlines(grid_run)
    monkeypatch.setattr(run, "CHUNK_ROWS", 37)
    parts = headlines.headlines(grid_run)
    pd.testing.assert_frame_equal(parts.summary.frame, whole.summary.frame)
    pd.testing.assert_frame_equal(parts.differences.frame, whole.differences.frame)
    assert parts.remarks == whole.remarks


def test_a_long_run_has_exact_means_and_says_that_its_percentiles_are_sampled(
    grid_run, monkeypatch
):
    whole = headlines.headlines(grid_run).summary.frame
    monkeypatch.setattr(headlines, "MOST_ROUNDS", 36)
    monkeypatch.setattr(run, "CHUNK_ROWS", 37)
    found = headlines.headlines(grid_run)
    exact = ["Rounds", "Optimal (% of rounds)", "Mean gap (%)", "Largest gap (%)"]
    pd.testing.assert_frame_equal(found.summary.frame[exact], whole[exact])
    assert "about 36 random rounds" in found.summary.note
    assert all(0 < int(pairs) < 12 for pairs in found.differences.frame["Pairs"])


def test_the_worst_round_is_named_with_its_command(camps_run):
    worst = load_run(camps_run).query("decides == 1").nlargest(1, "gap").iloc[0]
    sentence, command = headlines.headlines(camps_run).remarks[0].split("\n  ")
    assert f"Worst round of BBR-2: {worst['gap']:.3g}%" in sentence
    place = " ".join(f"--{name} {worst[name]}" for name in ("point", "replication", "round"))
    assert command == f"tierbid explain '{camps_run}' {place}"


def test_runs_that_hit_a_limit_are_counted_and_not_averaged(make_run):
    """What a stopped search had found so far must not pass for the method's result."""
    folder = make_run(buyer={"method": "bbr", "compare": [], "node_limit": 6})
    rows = run.open_run(folder).rows
    assert (rows.loc[rows["stopped"], "ratio"] > 1).any()
    (line,) = headlines.headlines(folder).summary.frame.to_dict("records")
    assert (line["Rounds"], line["Hit a limit"]) == ("12", str(rows["stopped"].sum()))
    assert line["Largest gap (%)"] in ("0.000", "–")


def test_a_sample_keeps_whole_rounds(grid_run, monkeypatch):
    """The overview of a large run draws a part of it, with every method of each round."""
    monkeypatch.setattr(run, "CHUNK_ROWS", 37)
    monkeypatch.setattr(headlines, "MOST_ROUNDS", 24)
    rounds = (
        headlines.headlines(grid_run).run.rows.groupby(["point", "replication", "round"]).size()
    )
    assert 12 <= len(rounds) < 40
    assert set(rounds) == {2}


def test_rounds_and_replications_can_be_swept(make_run):
    """These keys share their names with the summary's own counts."""
    table = summary(make_run(sweep={"rounds": [1, 3], "replications": [2]}))
    counts = table[["rounds a run", "rounds"]].drop_duplicates()
    assert counts.to_numpy().tolist() == [[1, 2], [3, 6]]
