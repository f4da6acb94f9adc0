import base64
import html
import re
import shlex

import pytest
from typer.testing import CliRunner

from tierbid.analysis.figures.charts import compose, standard_charts
from tierbid.analysis.figures.overview import write_overview
from tierbid.analysis.figures.plotting import chosen_charts, write_figures
from tierbid.analysis.figures.style import METHOD_COLOURS
from tierbid.analysis.reports.findings import worst
from tierbid.analysis.reports.writing import write_report
from tierbid.analysis.run import open_run
from tierbid.cli.main import app
from tierbid.solver import InputError, clear, read_offers


def page_of(folder):
    return write_report(folder).read_text("utf-8")


def figures_in(page):
    return [base64.b64decode(data).decode() for data in re.findall(r"base64,([^\"]+)", page)]


def fails(offers, demand):
    raise RuntimeError("<i>no</i>")


def test_the_page_is_self_contained_and_shows_names_as_typed(grid_run):
    """No name becomes HTML or mathtext, and nothing is loaded from elsewhere."""
    page = page_of(grid_run)
    assert "<h1>&lt;b&gt;$x_1$</h1>" in page
    assert "<b>" not in page
    assert "<script" not in page
    assert all(source.startswith("data:") for source in re.findall(r'(?:src|href)="(.*?)"', page))
    assert ">&lt;b&gt;$x_1$</text>" in "".join(figures_in(page))
    assert shlex.join(["tierbid", "verify", str(grid_run)]) in html.unescape(page)


def test_markdown_tables_show_names_as_typed(grid_run, tmp_path):
    """On a code host, neither the tag nor the formula may be rendered."""
    text = write_report(grid_run, tmp_path / "tables.md").read_text("utf-8")
    assert r"| \<b>\$x_1\$ |" in text


def test_a_grid_of_two_keys_gets_the_figures_that_fit_it(grid_run):
    """A curve for each key, a heat map for each inexact method, tails, λ and time."""
    assert {chart.name for chart in standard_charts(open_run(grid_run))} == {
        *("gap-by-buyer.demand", "gap-by-sellers.name", "heat-map-bbr2", "heat-map-greedy"),
        *("gap-distribution", "lambda", "seconds-by-buyer.demand"),
    }


def test_a_curve_draws_each_methods_mean_in_its_colour(grid_run):
    """The line is the data, and a short key name finds its column."""
    run = open_run(grid_run)
    (axes,) = compose(chosen_charts(run, "buyer.demand", "cost", None)).axes
    drawn = {line.get_color(): line.get_ydata() for line in axes.lines}
    for method in run.methods:
        expected = run.of(method).groupby("buyer.demand")["cost"].mean()
        assert drawn[METHOD_COLOURS[method]] == pytest.approx(expected.to_numpy())
    assert [chart.title for chart in chosen_charts(run, None, None, "name")] == ["BBR-2", "greedy"]


def test_the_worst_rounds_command_replays_that_round(grid_run, tmp_path):
    """Clearing what the listed command prints gives the listed gap."""
    line = worst(open_run(grid_run)).frame.iloc[0]
    replayed = CliRunner().invoke(app, shlex.split(line["command"])[1:])
    (tmp_path / "offers.csv").write_text(replayed.stdout, "utf-8")
    offers, demand = read_offers(tmp_path / "offers.csv"), int(line["demand"])
    ratio = clear(offers, demand, "bbr2", theta="0.2").cost / clear(offers, demand).cost
    assert f"{100 * (ratio - 1):.3f}" == line["gap, %"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"rounds": 1, "replications": 1, "buyer": {"compare": []}}, "1 round in all"),
        ({"sweep": {"buyer.demand": [10**6, 10**7]}}, "In no round could the demand be met"),
        ({"buyer": {"method": "astar", "compare": [], "node_limit": 1}}, "node_limit</td>"),
        ({"buyer": {"method": f"{__name__}:fails"}}, "&lt;i&gt;no&lt;/i&gt;"),
    ],
    ids=["one row", "infeasible", "stopped", "failed"],
)
@pytest.mark.filterwarnings("ignore:.*failed")
def test_a_run_with_little_to_show_still_gets_a_sensible_report(make_run, changes, words):
    """The page says what happened, and no blank is printed as nan."""
    folder = make_run(**changes)
    page = re.sub(r"base64,[^\"]+", "", page_of(folder))
    assert words in page
    assert not re.search(r"\b(nan|inf|None)\b", page)
    assert write_overview(folder).exists()


def test_a_sampled_run_is_ranked_and_binned(make_run):
    """The discount's range is set to matter, and the name of the group cannot."""
    factors = {"sellers.discount": {"low": 0, "high": 0.5}, "sellers.name": {"choices": ["a", "b"]}}
    sample = {"design": "sobol", "points": 32, "factors": factors}
    run = open_run(make_run(rounds=2, sample=sample))
    assert list(run.rankings["greedy"].index) == list(factors)
    (axes,) = compose(chosen_charts(run, "discount", None, None)).axes
    assert [len(line.get_xdata()) for line in axes.lines] == [8, 8]


def test_strategic_sellers_get_figures_over_the_rounds(make_run):
    """A fixed margin of 10% is drawn as 10 in every round, and each method keeps its colour."""
    folder = make_run(
        sellers={"strategy": {"name": "markup", "margin": 0.1}},
        sweep={"buyer": [{"method": "bbr2"}, {"method": "exact"}]},
    )
    charts = {
        chart.name.split("-by-round")[0]: chart for chart in standard_charts(open_run(folder))
    }
    assert {"payment", "production_cost", "efficiency", "profit", "hhi"} < set(charts)
    lines = compose([charts["mean_margin"]]).axes[0].lines
    assert [line.get_color() for line in lines] == [METHOD_COLOURS["bbr2"], METHOD_COLOURS["exact"]]
    assert lines[0].get_ydata() == pytest.approx([10] * 4)


def test_plot_writes_the_format_and_the_figure_asked_for(grid_run, tmp_path):
    """The command prints each path that it wrote."""
    arguments = ["plot", grid_run, "--x", "supply", "--y", "nodes", "--format", "pdf"]
    result = CliRunner().invoke(app, [*map(str, arguments), "--out", str(tmp_path)])
    path = tmp_path / "nodes-by-supply.pdf"
    assert result.stdout == f"{path}\n"
    assert path.read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"x": "demnad"}, "no column 'demnad'. Did you mean demand"),
        ({"y": "status"}, "needs a column of numbers"),
        ({"out": "a.svg", "file_format": "png"}, r"does not end in \.png"),
        ({"out": "a.jpg"}, r"\.png, \.svg or \.pdf"),
    ],
)
def test_wrong_plot_options_are_explained(grid_run, options, message):
    """Each names what is wrong, before anything is written."""
    with pytest.raises(InputError, match=message):
        write_figures(grid_run, **options)


def test_a_report_cannot_overwrite_the_rows(grid_run):
    """Only .html and .md are written."""
    with pytest.raises(InputError, match=r"must end in \.html"):
        write_report(grid_run, grid_run / "rounds.csv")
