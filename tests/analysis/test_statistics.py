import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tierbid.analysis.levels import levels, named_levels
from tierbid.analysis.sensitivity import sensitivity
from tierbid.analysis.statistics import (
    censored,
    mean_of,
    means,
    pair,
    paired_gaps,
    quantile,
    share_of,
    totals,
)


def rows_of(values):
    """A row for each cell of a table that has a line a replication."""
    replication, round_ = np.indices(np.shape(values))
    return pd.DataFrame(
        {"replication": replication.ravel(), "round": round_.ravel(), "y": np.ravel(values)}
    )


def test_equal_replications_give_students_interval_of_their_means():
    """The interval is the textbook one over replications, not over rounds."""
    values = np.random.default_rng(1).exponential(size=(7, 30))
    found = mean_of(rows_of(values), "y")
    expected = stats.ttest_1samp(values.mean(axis=1), 0).confidence_interval()
    assert (found["low"], found["high"]) == pytest.approx(tuple(expected))


def test_repeating_rounds_does_not_narrow_an_interval():
    """Points share random numbers: copies of a round are no new evidence."""
    values = np.random.default_rng(2).random((6, 10))
    for estimate, data in ((mean_of, values), (share_of, values < values[:, :1])):
        once, often = (estimate(rows_of(np.tile(data, copies)), "y") for copies in (1, 50))
        assert (often["low"], often["high"]) == pytest.approx((once["low"], once["high"]))


def test_intervals_cover_the_truth_when_rounds_depend_on_each_other():
    """With a shared shock in each replication, and blanks, about 95% of intervals must cover."""
    random = np.random.default_rng(3)
    values = random.normal(size=(600, 12, 1)) + 0.3 * random.normal(size=(600, 12, 20))
    values[random.random(values.shape) < 0.3] = np.nan
    study, replication, _ = (index.ravel() for index in np.indices(values.shape))
    rows = pd.DataFrame({"study": study, "replication": replication, "y": values.ravel()})
    found = means(totals(rows, "y", ["study"]))
    assert 0.92 < ((found["low"] < 0) & (found["high"] > 0)).mean() < 0.98


@pytest.mark.parametrize("estimate", [mean_of, share_of])
def test_one_replication_gives_no_interval(estimate):
    """However many rounds it has, one replication is one observation."""
    found = estimate(rows_of([[0, 1] * 100]), "y")
    assert found["mean"] in (0.5, 50)
    assert found[["low", "high"]].isna().all()


def test_a_share_without_exceptions_still_has_doubt():
    """Ten replications that all agree are ten successes, for Clopper and Pearson."""
    found = share_of(rows_of(np.ones((10, 5))), "y")
    expected = stats.binomtest(10, 10).proportion_ci()
    assert (found["low"], found["high"]) == pytest.approx((100 * expected.low, 100))


def test_a_stopped_run_ranks_above_every_finished_one():
    """It is neither dropped nor taken at the time when it was stopped."""
    rows = pd.DataFrame({"seconds": [0.1, 0.1, 5, 6, 7], "stopped": [True, True, *[False] * 3]})
    assert quantile(censored(rows, "seconds"), 0.5) == 7
    assert quantile(censored(rows, "seconds"), 0.75) == np.inf


def test_differences_are_paired_by_round():
    """Noise that both methods share cancels, whatever the order of the rows."""
    base = rows_of(100 * np.random.default_rng(4).random((5, 8))).rename(columns={"y": "gap"})
    worse = base.assign(gap=base["gap"] + 0.5 * (base["round"] < 2))
    rows = pd.concat([base.assign(method="a"), worse.assign(method="b").iloc[::-1]])
    found = paired_gaps(pair(rows, "method", "a", "b", []))
    assert list(found[["low", "mean", "high"]]) == pytest.approx([-0.125] * 3)
    assert list(found[["lower", "equal", "higher"]]) == [25, 75, 0]


def test_sobol_indices_match_the_ishigami_function():
    """Its first-order indices are known: 0.314, 0.442 and 0. Eight bins lose some of the second."""
    x = np.pi * (2 * stats.qmc.Sobol(3, rng=5).random(1024) - 1)
    gap = np.sin(x[:, 0]) * (1 + 0.1 * x[:, 2] ** 4) + 7 * np.sin(x[:, 1]) ** 2
    points = pd.DataFrame(x, columns=list("abc")).assign(gap=gap, point=range(1024))
    rows = pd.concat([points.assign(draw=points["point"], replication=r) for r in range(10)])
    found = sensitivity(rows.reset_index(), [], list("abc"))
    assert list(found.index) == ["b", "a", "c"]
    assert list(found["index"]) == pytest.approx([0.442 * 8 / np.pi**2, 0.3, 0], abs=0.02)
    assert found.loc["a", "low"] < 0.314 < found.loc["a", "high"]
    assert found.loc["c", "low"] == 0


def test_sobol_indices_of_a_grid_are_exact():
    """For a + 2b on a two-level grid they are 1/5 and 4/5; a flat gap has no ranking."""
    grid = pd.DataFrame({"a": ["x", "x", "y", "y"], "b": [0, 1, 0, 1], "point": range(4)})
    rows = grid.assign(gap=[0, 2, 1, 3], replication=0)
    assert sensitivity(rows, ["a", "b"])["index"].to_dict() == pytest.approx({"a": 0.2, "b": 0.8})
    assert sensitivity(rows.assign(gap=0.3), ["a", "b"]).empty


def test_bins_keep_equal_values_together_and_names_apart():
    """A value must not fall into two bins, and close grid values must not share a label."""
    values = pd.Series([0] * 500 + list(range(1, 100)))
    assert levels(values)[:500].nunique() == 1
    assert list(named_levels(pd.Series([0.10001, 0.10002])).cat.categories) == [
        "0.10001",
        "0.10002",
    ]
