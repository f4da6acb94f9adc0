"""Tables, figures and summaries all say when an interval is rough, and give none for a time."""

import numpy as np
import pandas as pd
import pytest

from tierbid.analysis import plot, summary
from tierbid.analysis.answers.summaries import Grouping, summarise
from tierbid.analysis.rows.sources import results_of
from tierbid.analysis.statistics.measures import MEAN_GAP
from tierbid.analysis.studies.means import mean_of
from tierbid.analysis.tables.cells import interval
from tierbid.analysis.tables.difference_tables import baseline_table
from tierbid.analysis.tables.latex import latex
from tierbid.analysis.tables.measure_tables import summary_table
from tierbid.analysis.tables.text_table import Table

DEMAND = "buyer.demand"


@pytest.fixture
def rows():
    """Three cases of 200 rounds, with 4, 6 and 50 gaps, on a machine that slows down."""
    point, round_ = np.indices((3, 200)).reshape(2, -1)
    has_gap = round_ < np.array([4, 6, 50])[point]
    table = pd.DataFrame({"point": point, "round": round_, DEMAND: 100 * (point + 1)})
    table = table.assign(ratio=1 + has_gap * (round_ + 1) / 100, seconds=np.linspace(1, 2, 600))
    table = table.assign(replication=0, label="bbr2", method="bbr2", decides=1, optimal_cost=1)
    table = table.assign(status="feasible", stopped_by=None, nodes=round_, **{"lambda": np.nan})
    table.attrs = {"grid_keys": [DEMAND], "independent_rounds": True}
    return table


def test_tables_mark_rough_cells_and_say_what_would_do(rows):
    found = summarise(results_of(rows), Grouping([DEMAND], []), [MEAN_GAP])
    means, differences = summary_table(found), baseline_table(found)
    assert [cell[0] for cell in means.frame["Mean gap (%)"]] == ["†", "†", "6"]
    assert "15 rounds with a gap, and may cover less than 95%. About 1,500 rounds" in means.note
    assert means.numeric[-1]
    assert [cell[0] for cell in differences.with_columns(["difference"]).frame.iloc[:, -1]] == [
        "†",
        "+",
    ]
    assert "About 3,000 rounds for each point would do" in differences.note
    assert latex([means], "run").count(r"$^\dagger$") == 3


def test_a_study_marks_them_too(rows):
    few = rows[rows["point"] == 0].assign(gap=rows["ratio"] - 1, independent_rounds=True)
    table = Table.of("Gaps", [{"gap": interval(mean_of(few, "gap"))}])
    assert table.frame["gap"][0].startswith("† ")
    assert "marked †" in table.note


def test_a_summary_marks_them(rows, caplog):
    needed = {"mean_gap": {0: 1500, 1: 1000}, "difference": {1: 3000}}
    assert summary(rows, stat="mean").attrs["needed"] == needed
    assert "About 3,000 rounds for each point would do" in caplog.text
    assert summary(rows, where={DEMAND: 300}).attrs["needed"] == {}


def test_a_figure_marks_them(rows):
    (axes,) = plot(rows, x=DEMAND).axes
    (marks,) = [line for line in axes.lines if line.get_fillstyle() == "none"]
    assert list(marks.get_xdata()) == [100, 200]
    assert "1,500 rounds for each point" in axes.get_legend().get_texts()[-1].get_text()


@pytest.mark.parametrize("stat", ["mean", "median", "over:1.5"])
def test_times_have_no_interval(rows, stat):
    found = summary(rows, y="seconds", stat=stat)
    assert found.filter(regex="_(low|high)$").isna().all(axis=None)
    assert found["difference"][2] > 0
    assert "drifts" in found.attrs["note"]
    (bars,) = plot(rows, x=DEMAND, y="seconds", stat=stat).axes[0].collections
    assert not any(len(bar) for bar in bars.get_segments())
    assert summary(rows, y="nodes", stat=stat).filter(regex="nodes_low").notna().all(axis=None)


def test_the_largest_value_gets_its_own_reason(rows):
    assert summary(rows, stat="max").attrs["note"] == "The largest value has no interval."
