"""Rounds that did not settle are counted, and are in no result unless the user asks for them."""

import pytest

from tierbid.analysis import plot, summary
from tierbid.analysis.figures.charts import overview_charts, usual_charts
from tierbid.analysis.questions.question import Question, by_group
from tierbid.analysis.reports import headlines as module
from tierbid.analysis.reports.report import write_report
from tierbid.analysis.rows.run import open_run
from tierbid.scenarios import load_run, run_scenario

STRATEGY = """
class Restless:
    "Of every four rounds, two settle, one cycles, and one is still moving at the end."

    def choose_offer(self, costs, tender, rng):
        steps = [0, 0, 3 + tender.stage % 2, 3 + tender.stage][tender.round % 4]
        return tender.marked_up(costs.replace(capacity=50), (1 + tender.round + steps) / 100)
"""
SAID = "leave out 4 unsettled rounds: 2 cycled, and 2 ran out of stages"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("restless")
    (folder / "restless.py").write_text(STRATEGY)
    (folder / "restless.toml").write_text(
        "rounds = 8\nrecord_sellers = true\nrecord_regret = true\n"
        '[sellers]\ncount = 3\ntiers = 1\ncapacity = [60, 90]\nstrategy = "restless:Restless"\n'
        '[buyer]\ndemand = 70\nstages = 5\nreserve_price = 20\ncompare = ["greedy"]\n'
    )
    run_scenario(folder / "restless.toml", folder / "run", jobs=1)
    return folder / "run"


@pytest.fixture(scope="module")
def rounds(run):
    rows = load_run(run).query("decides == 1")
    assert list(rows["settled"]) == [1, 1, 0, 0] * 2
    return rows.assign(markup=100 * (rows["payment"] / rows["optimal_production_cost"] - 1))


def test_the_usual_summary_averages_settled_rounds_and_counts_all(run, rounds, caplog):
    line, settled = summary(run).iloc[0], rounds.query("settled == 1")
    assert line[["rounds", "cycled", "out_of_stages", "mean_settled"]].tolist() == [8, 2, 2, 50]
    assert line["mean_stages"] == rounds["stages"].mean()
    for column in ("markup", "largest_regret"):
        assert line[f"mean_{column}"] == pytest.approx(settled[column].mean())
        assert line[f"mean_{column}"] != pytest.approx(rounds[column].mean())
    assert SAID in caplog.text
    assert open_run(run).rows["payment"].notna().all()


@pytest.mark.parametrize(
    ("question", "kept"),
    [
        ({"where": {"settled": 0}}, "settled == 0"),
        ({"where": {"settled": "0..1"}}, "settled >= 0"),
        ({"where": {"cycle": 2}}, "cycle == 2"),
        ({"by": "settled"}, "settled == 0"),
        ({"where": {"round": "1..3"}}, "round == 1"),
    ],
)
def test_the_user_can_ask_for_unsettled_rounds(run, rounds, question, kept):
    found = summary(run, y="payment", **question)["mean_payment"].iloc[0]
    assert found == pytest.approx(rounds.query(kept)["payment"].mean())


def test_a_column_that_groups_the_rounds_keeps_its_values(run):
    lines = summary(run, y="settled", by="demand", where={"label": "exact"})
    assert lines[["demand", "mean_settled"]].to_numpy().tolist() == [[70, 50]]


def test_the_rule_reaches_the_sellers_rows(run):
    settled = load_run(run, "sellers").query("round % 4 < 2")
    line = summary(run, y="regret").iloc[0]
    assert line["mean_regret"] == pytest.approx(settled["regret"].mean())
    assert (line["cycled"], line["out_of_stages"]) == (2, 2)
    groups = by_group(Question().about(open_run(run)).results).results
    assert groups.rows["profit"].mean() == pytest.approx(settled["profit"].mean())


def test_a_ladder_is_plotted_beside_the_true_costs(run):
    (axes,) = plot(run, x="round", y="capacity").axes
    true = load_run(run, "sellers")["true_capacity"].mean()
    assert axes.lines[0].get_xydata().tolist() == [[at, 50] for at in (0, 1, 4, 5)]
    assert axes.lines[1].get_ydata() == pytest.approx([true] * 4)
    assert [text.get_text() for text in axes.get_legend().texts] == ["0: offered", "0: true"]


def test_figures_and_tables_lead_with_the_bidding_and_say_what_they_leave_out(run, tmp_path):
    results = Question().about(open_run(run)).results
    says = {chart.name.split("-")[0]: SAID in chart.footnote for chart in overview_charts(results)}
    assert says == {"markup": True, "settled": False, "stages": False, "largest_regret": True}
    drawn = {chart.name.split("-")[0] for chart in usual_charts(results)}
    assert {*says, "capacity", "offered_best_price"} <= drawn and "min_order" not in drawn
    text = write_report(run, tmp_path / "tables.md", tables=["summary"]).read_text()
    assert SAID in text and "| Cycled | Out of stages | Mean payment above" in text


@pytest.mark.parametrize("most", [100, 6])
def test_the_end_of_a_run_counts_them_even_from_a_sample(run, monkeypatch, most):
    monkeypatch.setattr(module, "MOST_ROUNDS", most)
    table = module.headlines(run).summary
    assert table.frame[["Rounds", "Cycled", "Out of stages"]].iloc[0].tolist() == ["8", "2", "2"]
    assert "leave out the rounds that cycled" in table.note
