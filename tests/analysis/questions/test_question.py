"""Any statistic of any column, by anything: against the rows themselves."""

import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats
from typer.testing import CliRunner

from tierbid.agents import BuyerSettings, Market, SellerGroup
from tierbid.analysis import plot, summary
from tierbid.cli.main import app
from tierbid.errors import InputError
from tierbid.scenarios import load_run, run_scenario

GROUP = {"tiers": 2, "capacity": [50, 150], "assumption_2": "breakpoints"}
GROUPS = [
    GROUP | {"name": "mine", "count": 2, "strategy": "adaptive"},
    GROUP | {"name": "theirs", "count": 3, "strategy": {"name": "markup", "margin": 0.3}},
]


@pytest.fixture(scope="module")
def duel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("duel")
    sizes = {"rounds": 6, "replications": 4, "record_sellers": True}
    run_scenario(sizes | {"sellers": GROUPS, "buyer": {"demand": 200}}, folder, jobs=1)
    return folder


def command(*words):
    result = CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
    assert result.exit_code == 0


def test_groups_are_compared_by_what_one_seller_earns_in_one_round(duel):
    """Sellers learn, so the replication is the unit. The short side is Student's."""
    sellers = load_run(duel, "sellers")
    means = sellers.pivot_table("profit", "replication", "group")
    mine, theirs = summary(duel, y="profit", by="group").to_dict("records")
    assert (mine["group"], mine["rounds"], mine["offers"]) == ("mine", 24, 48)
    assert [mine["mean_profit"], theirs["mean_profit"]] == pytest.approx(list(means.mean()))
    assert mine["mean_profit_low"] < mine["mean_profit"] < mine["mean_profit_high"]
    assert (theirs["against"], theirs["pairs"]) == ("mine", 24)
    student = stats.ttest_rel(means["theirs"], means["mine"]).confidence_interval()
    stretches = [student.low - theirs["difference_low"], theirs["difference_high"] - student.high]
    assert min(stretches) == pytest.approx(0, abs=1e-9)
    pd.testing.assert_frame_equal(
        summary(sellers, y="profit", by="group"), summary(duel, y="profit", by="group")
    )


def test_profit_without_a_column_of_the_sellers_is_that_of_a_round(duel):
    expected = load_run(duel)["profit"].mean()
    assert summary(duel, y="profit")["mean_profit"].item() == pytest.approx(expected)


def test_a_report_shows_the_groups_by_itself(duel, tmp_path):
    command("report", duel, "--out", tmp_path / "t.md", "--table", "group", "--digits", 2)
    text = (tmp_path / "t.md").read_text("utf-8")
    paid = load_run(duel, "sellers").query("group == 'mine'")["payment"].mean()
    assert f"| {paid:,.2f} (" in text
    assert "| theirs − mine | 24 |" in text


@pytest.mark.parametrize(
    ("stat", "name", "of"),
    [
        ("median", "median_gap", lambda gaps: gaps.quantile(0.5, "lower")),
        ("p75", "p75_gap", lambda gaps: sorted(gaps)[17]),
        ("max", "max_gap", max),
        ("over:0.5", "over_0.5_gap", lambda gaps: 100 * (gaps > 0.5).mean()),
    ],
)
def test_each_statistic_is_the_same_in_the_summary_and_the_figure(grid_run, stat, name, of):
    rows = load_run(grid_run).query("label == 'greedy'")
    expected = list(rows.groupby("buyer.demand")["gap"].agg(lambda gaps: of(gaps)))
    asked = {"stat": stat, "where": {"method": "greedy"}}
    lines = summary(grid_run, by="demand", **asked)
    assert list(lines[name]) == pytest.approx(expected)
    assert list(lines["difference"][1:]) == pytest.approx([v - expected[0] for v in expected[1:]])
    drawn = plot(grid_run, x="buyer.demand", **asked).axes[0].lines[0]
    assert list(drawn.get_ydata()) == pytest.approx(expected)


def test_any_column_groups_and_any_range_filters(grid_run):
    rows = load_run(grid_run).query("round >= 2 and label == 'bbr2'")
    where = {"round": "2..", "label": "bbr2"}
    lines = summary(grid_run, y="cost", by="winners", where=where)
    expected = rows.groupby("winners")["cost"].mean()
    assert lines.set_index("winners")["mean_cost"].to_dict() == pytest.approx(expected.to_dict())
    assert summary(grid_run, by="offer_price_cv", where=where)["rounds"].sum() == len(rows)
    notes = [text.get_text() for text in plot(grid_run, "demand", where=where).axes[0].texts]
    assert "Only for round 2 and above" in " ".join(" ".join(notes).split())


@pytest.mark.parametrize(("strategy", "has_interval"), [("random", True), ("adaptive", False)])
def test_a_played_market_has_an_interval_if_its_rounds_are_independent(strategy, has_interval):
    group = SellerGroup(count=5, strategy=strategy, **GROUP)
    market = Market([group], BuyerSettings(demand=200), rng=1, record_sellers=True)
    with pytest.raises(InputError, match="no round yet"):
        summary(market)
    for _ in range(8):
        market.step()
    lines = summary(market, y="cost")
    costs = [float(row["cost"]) for row in market.rows()]
    assert lines["mean_cost"].item() == pytest.approx(sum(costs) / 8)
    assert lines["mean_cost_low"].notna().item() == has_interval
    assert ("Run more replications" in lines.attrs["note"]) != has_interval
    assert summary(market, y="quantity")["mean_quantity"].item() == 40
    assert list(plot(market, "round", "cost").axes[0].lines[0].get_ydata()) == costs


@pytest.mark.parametrize("name", ["optimal", "markup", "stopped", "independent_rounds", "pairs"])
def test_cases_may_have_the_name_of_a_derived_column(make_run, name):
    def run(key):
        cases = [{"label": f"n{count}", "sellers.count": count} for count in (6, 8)]
        return make_run(rounds=2, replications=2, sweep={key: cases})

    folder, expected = run(name), summary(run("size")).drop(columns="mean_seconds")
    for source in (folder, load_run(folder)):
        found = summary(source, by=name).drop(columns="mean_seconds")
        assert found.columns[0] in (name, f"sweep.{name}")
        pd.testing.assert_frame_equal(found.set_axis(expected.columns, axis=1), expected)
    ticks = plot(folder, x=name, y="optimal").axes[0].get_xticklabels()
    assert [tick.get_text() for tick in ticks] == ["n6", "n8"]


def test_names_are_the_same_on_the_users_axes_and_in_a_table(camps_run, tmp_path):
    names = {"best_price": "Prices", "narrow": "One camp", "bbr2": "Ours", "gap": "Excess"}
    figure = Figure()
    left, right = figure.subplots(1, 2)
    assert plot(camps_run, x="best_price", names=names, ax=right) is figure
    assert not left.lines
    assert (right.get_xlabel(), right.get_ylabel()) == ("Prices", "Mean excess (%)")
    assert right.get_xticklabels()[0].get_text() == "One camp"
    assert right.get_legend().get_texts()[0].get_text() == "Ours"
    flags = [f"--name={key}={text}" for key, text in names.items()]
    command("report", camps_run, "--out", tmp_path / "t.md", "--columns=mean", *flags)
    text = (tmp_path / "t.md").read_text("utf-8")
    assert "| Prices | Method | Mean excess (%) |" in text
    assert "| One camp | Ours |" in text
    assert plot(camps_run, x="best_price").axes[0].get_ylabel() == "Mean gap (%)"


def test_a_figure_of_a_given_size_shows_a_small_grid_in_one_panel(grid_run):
    (axes,) = plot(grid_run, stat="over:1", size="8.5x6.5cm").axes
    assert (axes.get_xlabel(), len(axes.lines), list(axes.texts)) == ("Demand (units)", 4, [])


def test_ticks_are_at_the_swept_values(grid_run):
    ticks = plot(grid_run, x="buyer.demand").axes[0].get_xticklabels()
    assert [tick.get_text() for tick in ticks] == ["120", "200", "400"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"y": "profit", "by": "group"}, "record_sellers = true"),
        ({"where": {"method": "bbr3"}}, "Its values are: bbr2, greedy"),
        ({"where": {"round": "9.."}}, "no row has round 9"),
        ({"where": "bbr2"}, "takes a dict"),
        ({"names": {"gredy": "G"}}, "Did you mean greedy"),
        (
            {"by": "name", "ax": Figure().subplots()},
            "ax takes one panel, and these arguments give 2",
        ),
        ({"figure": "heet"}, "They are: .*heat-map-bbr2"),
    ],
)
def test_a_question_that_cannot_be_answered_says_why(grid_run, options, message):
    with pytest.raises(InputError, match=message):
        plot(grid_run, **options)
