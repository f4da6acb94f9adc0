"""What the figures of a run draw is what its rows hold."""

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from tierbid.analysis import plot, summary
from tierbid.analysis.answers.sensitivity import rankings_of
from tierbid.analysis.figures.charts import usual_charts
from tierbid.analysis.figures.plotting import compose, write_figures
from tierbid.analysis.figures.style import METHOD_COLOURS
from tierbid.analysis.questions.question import Question
from tierbid.analysis.rows.bins import named_levels
from tierbid.analysis.rows.run import open_run
from tierbid.cli.main import app
from tierbid.scenarios import load_run
from tierbid.solver import InputError


def panel(folder, name):
    (chart,) = [chart for chart in usual_charts(open_run(folder)) if chart.name == name]
    return compose([chart]).axes[0]


def words(texts):
    return [" ".join(text.get_text().split()) for text in texts]


def curves(axes):
    """Without the rings that mark rough intervals."""
    return [line for line in axes.lines if line.get_fillstyle() != "none"]


def legend(axes):
    return words(axes.get_legend().get_texts())


def test_a_grid_of_two_keys_gets_the_figures_that_fit_it(grid_run):
    assert {chart.name for chart in usual_charts(open_run(grid_run), [])} == {
        *("gap-by-buyer.demand", "gap-by-sellers.name", "heat-map-bbr2", "heat-map-greedy"),
        *("gap-distribution-by-buyer.demand", "gap-distribution-by-sellers.name"),
        *("gap-distribution", "lambda", "seconds-by-buyer.demand", "outcomes"),
    }


def test_a_curve_draws_each_methods_mean_in_its_colour_and_says_what_it_pools(grid_run):
    rows = load_run(grid_run)
    (axes,) = plot(rows, x="buyer.demand", y="cost").axes
    drawn = {line.get_color(): line.get_xydata() for line in axes.lines}
    for method, part in rows.groupby("method"):
        expected = part.groupby("buyer.demand")["cost"].mean().reset_index()
        assert drawn[METHOD_COLOURS[method]] == pytest.approx(expected.to_numpy())
    assert words(axes.texts) == ["Pooled over name"]


@pytest.mark.parametrize("by", [None, "method"])
def test_named_cases_and_variants_are_drawn_with_the_summarys_intervals(camps_run, by):
    (axes,) = plot(camps_run, x="best_price", by=by).axes
    assert words(axes.get_xticklabels()) == ["narrow", "50% & _wide_"]
    assert legend(axes) == ["BBR-2", "coarse", "rough interval: 120 rounds for each point would do"]
    assert axes.lines[0].get_color() == METHOD_COLOURS["bbr2"] != axes.lines[1].get_color()
    labels = summary(camps_run).groupby("label")
    for dots, bars, (_, lines) in zip(curves(axes), axes.collections, labels, strict=True):
        assert dots.get_ydata() == pytest.approx(lines["mean_gap"].to_numpy())
        ends = np.array(bars.get_segments())[:, :, 1]
        assert ends == pytest.approx(lines[["mean_gap_low", "mean_gap_high"]].to_numpy())
    assert not axes.texts


def test_by_can_be_repeated_and_never_pools_labels(grid_run):
    (axes,) = plot(grid_run, x="name", by=["label", "buyer.demand"]).axes
    assert legend(axes)[2:4] == ["BBR-2, 400", "greedy, 120"]
    assert axes.get_legend().get_title().get_text() == "Method, demand"
    means = load_run(grid_run).groupby(["label", "buyer.demand"])["gap"].mean()
    assert [line.get_ydata()[0] for line in curves(axes)] == pytest.approx(list(means))
    titles = [words(axes.texts) for axes in plot(grid_run, by="name").axes]
    assert titles == [["BBR-2"], ["greedy"]]


def test_a_heat_map_holds_each_cells_mean(grid_run):
    rows = load_run(grid_run).query("label == 'greedy'")
    cells = rows.pivot_table("gap", "sellers.name", "buyer.demand").to_numpy()
    assert panel(grid_run, "heat-map-greedy").collections[0].get_array().data == pytest.approx(
        cells
    )


def test_a_tail_runs_from_the_share_of_misses_to_the_worst_round(camps_run):
    gaps = load_run(camps_run).query("label == 'bbr2'")["gap"]
    steps = panel(camps_run, "gap-distribution").lines[0].get_xydata()
    assert steps[-1, 0] == gaps.max()
    assert steps[:-1, 1] == pytest.approx([100 * (gaps > gap).mean() for gap in steps[:-1, 0]])


def test_the_guarantee_has_a_dot_for_each_round(camps_run):
    dots = panel(camps_run, "lambda").collections[0].get_offsets().data
    assert dots == pytest.approx(load_run(camps_run)[["lambda", "ratio"]].to_numpy())


def test_outcomes_show_how_often_a_method_was_optimal_not_what_it_proved(grid_run):
    rows = load_run(grid_run)
    optimal = (rows["cost"] == rows["optimal_cost"]).groupby(rows["label"]).mean()
    assert list(optimal) != list((rows["status"] == "optimal").groupby(rows["label"]).mean())
    axes = panel(grid_run, "outcomes")
    assert legend(axes) == ["optimal", "above the optimum"]
    assert [bar.get_width() for bar in axes.containers[0]] == pytest.approx(list(100 * optimal))


def test_a_sampled_run_is_ranked_and_binned(make_run):
    """The discount's range is set to matter, and the name of the group cannot."""
    factors = {"sellers.discount": {"low": 0, "high": 0.5}, "sellers.name": {"choices": ["a", "b"]}}
    folder = make_run(rounds=2, sample={"design": "sobol", "points": 32, "factors": factors})
    assert list(rankings_of(open_run(folder))["greedy"].index) == list(factors)
    (axes,) = plot(folder, x="discount").axes
    assert [len(line.get_xdata()) for line in curves(axes)] == [8, 8]
    assert summary(load_run(folder)).attrs["pooled"] == list(factors)


@pytest.mark.parametrize(
    ("values", "names"),
    [
        (np.geomspace(0.00503, 0.298, 200), ["0 to 0.02", "0.02 to 0.1", "0.1 to 0.3"]),
        (np.linspace(-0.897, 0.893, 200), ["-1 to -0.5", "-0.5 to 0.5", "0.5 to 1"]),
        (np.arange(2, 41), ["2 to 14", "15 to 29", "30 to 40"]),
    ],
)
def test_bins_have_round_edges_and_hold_what_they_say(values, names):
    named = named_levels(pd.Series(values), 12, 3)
    assert list(named.cat.categories) == names
    for value, name in zip(values, named, strict=True):
        low, high = map(float, name.split(" to "))
        assert low <= value <= high


def test_strategic_sellers_get_figures_over_the_rounds(make_run):
    """A fixed margin of 10% is drawn as 10 in every round, and each method keeps its colour."""
    folder = make_run(
        sellers={"strategy": {"name": "markup", "margin": 0.1}},
        sweep={"buyer": [{"method": "bbr2"}, {"method": "exact"}]},
    )
    lines = panel(folder, "mean_margin-by-round-").lines
    assert [line.get_color() for line in lines] == [METHOD_COLOURS["bbr2"], METHOD_COLOURS["exact"]]
    assert lines[0].get_ydata() == pytest.approx([10] * 4)


def test_plot_writes_the_format_and_the_size_asked_for(grid_run, tmp_path):
    options = ["--x", "supply", "--y", "nodes", "--format", "pdf", "--size", "10.16x7.62cm"]
    result = CliRunner().invoke(app, ["plot", str(grid_run), *options, "--out", str(tmp_path)])
    path = tmp_path / "nodes-by-supply.pdf"
    assert result.stdout == f"{path}\n"
    assert b"/MediaBox [ 0 0 288 216 ]" in path.read_bytes()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"question": Question(x="demnad")}, "no column 'demnad'. Did you mean demand"),
        ({"question": Question(y="status")}, "needs a column of numbers"),
        ({"out": "a.svg", "file_format": "png"}, r"does not end in \.png"),
        ({"out": "a.jpg"}, r"\.png, \.svg or \.pdf"),
        *(({"size": size}, "such as 3.5x2.6") for size in ("3", "nanx2", "9cmx2in", "800x600")),
        ({"size": "1x1"}, "too small"),
    ],
)
def test_wrong_plot_options_are_explained(grid_run, options, message):
    with pytest.raises(InputError, match=message):
        write_figures([grid_run], **options)
