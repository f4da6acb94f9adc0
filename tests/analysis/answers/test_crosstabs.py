"""One key down and another across: every number is the plain summary's, in its own cell."""

import re

import pytest
from typer.testing import CliRunner

from tierbid.analysis import summary
from tierbid.analysis.questions.question import Question
from tierbid.analysis.reports import report
from tierbid.analysis.reports.report import write_report
from tierbid.cli.main import app
from tierbid.errors import InputError
from tierbid.scenarios import load_run

DEMAND, NAME = "buyer.demand", "sellers.name"


@pytest.fixture(scope="module")
def methods_run(make_run):
    sweep = {DEMAND: [300, 120, 200], "buyer.method": ["greedy", "bbr2"]}
    return make_run(buyer={"compare": []}, sweep=sweep)


def test_each_cell_holds_its_own_case(grid_run):
    plain = summary(grid_run, stat=["mean", "over:1"])
    grid = summary(grid_run, stat=["mean", "over:1"], across="demand")
    assert (grid.index.names, grid.shape) == ([NAME, "label"], (4, 18))
    for at, line in plain.iterrows():
        row = line[NAME], line["label"]
        for column in ("mean_gap", "mean_gap_high", "over_1_gap", "over_1_gap_low"):
            assert grid[column, line[DEMAND]][row] == pytest.approx(line[column], nan_ok=True)
        marked = grid.attrs["needed"].get(("mean_gap", line[DEMAND]), {})
        assert marked.get(grid.index.get_loc(row)) == plain.attrs["needed"]["mean_gap"].get(at)


@pytest.mark.parametrize("across", ["method", "buyer.method"])
def test_swept_methods_stand_side_by_side_in_the_order_of_the_sweep(methods_run, across):
    grid = summary(methods_run, across=across)["mean_gap"]
    assert (list(grid.index), list(grid)) == ([300, 120, 200], ["greedy", "bbr2"])
    assert list(grid.to_numpy().flat) == list(summary(methods_run)["mean_gap"])


def test_a_case_without_rounds_stays_blank(methods_run):
    rows = load_run(methods_run).query("point != 0")
    grid = summary(rows, across="method")["mean_gap"]
    assert grid.isna().to_numpy().sum() == 1
    assert grid["greedy"].isna()[300]


def test_the_command_writes_the_grid_first(grid_run, tmp_path):
    words = ["report", grid_run, "--across", "demand", "--by", "method", "--stat", "over:1"]
    for name in ("grid.md", "grid.tex"):
        assert (
            not CliRunner().invoke(app, [*map(str, words), "--out", str(tmp_path / name)]).exit_code
        )
    grid = summary(grid_run, stat="over:1", by="method", across="demand")["over_1_gap"]
    head, _, *lines = (tmp_path / "grid.md").read_text("utf-8").split("\n\n")[3].splitlines()
    assert head == "| Method | Demand (units): 120 | Demand (units): 200 | Demand (units): 400 |"
    for line, numbers in zip(lines, grid.to_numpy(), strict=True):
        assert re.findall(r"\| ([\d.]+) \(", line) == [f"{number:.1f}" for number in numbers]
    first = (tmp_path / "grid.tex").read_text("utf-8").split(r"\bottomrule" + "\n")[0]
    assert "& \\multicolumn{3}{c@{}}{Demand (units)} \\\\\nMethod & 120 & 200 & 400 \\\\" in first


def test_the_page_names_the_key_above_each_value(grid_run, tmp_path, monkeypatch):
    monkeypatch.setattr(report, "_charts", lambda contents: [])
    monkeypatch.setattr(report, "_drawn", lambda run: report._Picture("", ""))
    question = Question(stat="over:90", across="name")
    page = write_report(grid_run, tmp_path / "page.html", question).read_text("utf-8")
    assert ">Name: &lt;b&gt;$x_1$</th>" in page
    assert "BBR-2 has no weak spot to show. No rounds were over 90% off." in page


@pytest.mark.parametrize(
    ("across", "message"),
    [("demnd", "Did you mean demand"), (["demand", "name"], "takes one column")],
)
def test_a_wrong_key_is_explained(grid_run, across, message):
    with pytest.raises(InputError, match=message):
        summary(grid_run, across=across)
