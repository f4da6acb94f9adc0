"""An explanation says which choice lost the money, and its parts add up to the gap."""

import json
import shlex
from decimal import Decimal

import pytest
from typer.testing import CliRunner

from tests.scenarios.support import small
from tests.solver.test_against_oracles import markets
from tierbid.agents import BuyerSettings
from tierbid.analysis import explain
from tierbid.analysis.rounds.explaining import explain_award
from tierbid.analysis.rounds.explanation_figure import draw_explanation
from tierbid.analysis.rounds.stored import chosen_variant
from tierbid.analysis.rounds.story import explanation_text
from tierbid.cli.main import app
from tierbid.errors import InputError
from tierbid.scenarios import run_scenario
from tierbid.solver import Offer, clear

TRAP = [Offer("A", [(0, 1)], 999), Offer("B", [(0, "100.1"), (1000, 100)], 1000)]


def explained(offers, demand, method="bbr2", **options):
    return explain_award(offers, demand, clear(offers, demand, method, **options), options)


def test_an_alpha_that_shuts_out_a_small_dear_order():
    found = explained(TRAP, 1000, theta=33)
    assert [(s.alpha, s.capacity, len(s.admitted)) for s in found.steps] == [
        (1, 999, 1),
        (34, 999, 0),
        (67, 999, 0),
        (100, 1999, 1),
    ]
    assert (found.loss, found.best_within_alpha) == (Decimal("98900.9"), 100_000)
    text = explanation_text(found)
    assert "alpha = 100 loses 98900.90: it shuts out the optimum's 1 from B at 100.1" in text
    assert "first allocation" not in text
    steps = draw_explanation(found).axes[2].lines[0]
    assert steps.get_xydata().tolist() == [[1, 999], [34, 999], [67, 999], [100, 1999]]


@pytest.mark.parametrize(
    ("cheapest", "demand", "phrases"),
    [
        ([(0, 10)], 150, ["leaves B 60 units", "no shortfall"]),
        ([(0, 10)], 100, ["shortfall of 40 units", "adds 200.00", "add 10.00", "a gap of 17.9%"]),
        ([(0, 11), (80, 10)], 100, ["can give up only 10 units", "predicts a gap of"]),
        ([(90, 10)], 120, ["can give up only 0 units", "more units than B can take"]),
    ],
)
def test_the_story_of_the_shortfall(cheapest, demand, phrases):
    offers = [Offer("A", cheapest, 90), Offer("B", [(0, 16), (50, 15)], 100)]
    text = explanation_text(explained(offers, demand))
    assert [phrase for phrase in phrases if phrase not in text] == []


def test_a_first_pick_that_is_not_the_best():
    offers = [Offer("A", [(0, 11)], 9), Offer("B", [(0, 10)], 9), Offer("D", [(0, 9)], 1)]
    text = explanation_text(explained(offers, 5, theta=2, order="given"))
    assert "first allocation within alpha loses 6.00" in text and "Stopping" not in text


@pytest.mark.parametrize("method", ["bbr2", "greedy", "bbr2plus"])
def test_the_losses_of_the_orders_add_up_to_the_gap(method):
    for offers, demand in markets(150, 6, 40, "minimums", "lots", "fixed", "incremental"):
        found = explained(offers, demand, method)
        assert sum(choice.loss for choice in found.choices) == (found.loss or 0)
        assert explanation_text(found)
        if found.steps:
            assert found.steps[-1].alpha == found.award.alpha
            assert found.steps[-1].capacity >= demand


def test_a_stored_round_is_explained_and_its_replay_hint_repeats_its_cost(
    tmp_path, monkeypatch, caplog
):
    monkeypatch.chdir(tmp_path)
    caplog.set_level("INFO")
    coarse = {"label": "coarse", "method": "bbr2", "theta": 3, "order": "given"}
    rows = run_scenario(small(), "run", overrides={"buyer.compare": [coarse]})
    row = rows.loc[rows.query("label == 'coarse'")["gap"].idxmax()]
    place = row["point"], row["replication"], row["round"]
    found = explain("run", *place, label="coarse")
    assert row["gap"] > 0
    assert (float(found.award.cost), float(found.optimum.cost)) == (
        row["cost"],
        row["optimal_cost"],
    )

    flags = [
        f"--{name}={at}" for name, at in zip(("point", "replication", "round"), place, strict=True)
    ]
    (tmp_path / "offers.csv").write_text(CliRunner().invoke(app, ["replay", "run", *flags]).stdout)
    hint = shlex.split(caplog.messages[-1])
    again = CliRunner().invoke(app, [*hint[hint.index("clear") :], "--json", "--explain"])
    answer = json.loads(again.stdout)
    assert Decimal(answer["cost"]) == found.award.cost
    assert Decimal(answer["explanation"]["loss"]) == found.loss


def test_a_plug_in_is_found_by_the_short_name_that_tables_show():
    buyer = BuyerSettings(demand=1, compare=["mine:first", "mine:other", "yours:other"])
    assert chosen_variant(buyer, "first").method == "mine:first"
    with pytest.raises(InputError, match="must be one of"):
        chosen_variant(buyer, "other")
