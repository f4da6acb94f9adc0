"""The dashboard without a browser: its controls, its errors and the file that it saves."""

import socket
from importlib.metadata import PackageNotFoundError

import pytest

from tierbid.analysis import draw_history
from tierbid.cli.dashboard.model import LiveMarket
from tierbid.cli.dashboard.serving import dashboard
from tierbid.cli.dashboard.setup import Setup
from tierbid.scenarios import run_scenario
from tierbid.solver import InputError

TWO_GROUPS = """
[[sellers]]
file = "offers.csv"
strategy = { name = "markup", margin = 0.5 }
[[sellers]]
name = "new"
count = 2
capacity = 10
[sweep]
"buyer.demand" = [30, 40]
"""


def changed(**keys):
    setup = Setup()
    for key, text in keys.items():
        setup.change(key.replace("__", "."), text)
    return LiveMarket(setup)


def test_a_saved_scenario_repeats_the_rounds_from_another_folder(tmp_path):
    (tmp_path / "offers.csv").write_text("seller,min_qty,unit_price,capacity\nA,0,6,100\n")
    (tmp_path / "two.toml").write_text(TWO_GROUPS)
    setup = Setup(str(tmp_path / "two.toml"))
    assert [drawn for _, _, drawn in setup.groups()] == [False, True]
    assert setup.text("buyer.demand") == "30"
    setup.change("sellers.1.discount", "[0.1, 0.2]")
    table = setup.text("sellers.0.strategy")
    for text in ("adaptive", table):
        setup.change("sellers.0.strategy", text)
    model = LiveMarket(setup)
    model.step()
    model.step()

    (tmp_path / "downloads").mkdir()
    saved = tmp_path / "downloads" / "saved.toml"
    saved.write_text(model.scenario_text(), encoding="utf-8")
    rows = run_scenario(saved, jobs=1)
    assert list(rows["payment"]) == [float(row["payment"]) for row in model.view.rows]
    assert len(set(rows["payment"])) == 3


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"sellers__0__count": "many"}, "count"),
        ({"sellers__0__discount": "[0.1,"}, "cannot read [0.1,"),
        ({"buyer__demand": ""}, "give either 'demand'"),
        ({"buyer__theta": "0"}, "must be a number above 0"),
        ({"buyer__method": "exact", "buyer__payment": "vcg", "sellers__0__count": "3"}, "reserve"),
    ],
)
def test_a_bad_setting_is_shown_and_raises_nothing(keys, message):
    model = changed(**keys)
    model.step()
    assert message in model.view.error


def test_empty_text_brings_back_the_default():
    assert len(changed(sellers__0__count=" ").view.offers) == 50


def test_a_demand_that_cannot_be_met_has_a_headline_and_no_history():
    view = changed(buyer__demand="1000000").view
    capacity = sum(offer.capacity for offer in view.offers)
    assert view.headline == (
        "Round 0: BBR-2 cannot buy 1,000,000 units. "
        f"The sellers' capacity is {capacity:,} units in all."
    )
    assert draw_history(view.rows) == {}


def test_a_demand_within_the_capacity_is_not_blamed_on_it():
    packs = {"sellers__0__order_multiple": "10", "buyer__compare": "[]", "buyer__theta": ""}
    view = changed(**packs, buyer__method="exact", buyer__demand="605").view
    assert view.headline.endswith("minimum orders and pack sizes do not add up to that.")


@pytest.mark.parametrize("key", ["seed", "buyer.reserve_price", "sellers.0.capacity"])
def test_only_a_new_text_is_a_change(key):
    setup = Setup()
    first = setup.text(key)
    changes = [setup.change(key, text) for text in (first, "70", "70", " 70 ", first)]
    assert changes == [False, True, False, False, True]


def test_the_mean_gap_runs_over_all_rounds_and_no_panel_is_empty(monkeypatch):
    monkeypatch.setattr("tierbid.cli.dashboard.model.ROUNDS_SHOWN", 2)
    model = changed()
    gaps = [100 * (model.view.rows[0]["ratio"] - 1)]
    for _ in range(9):
        model.step()
        gaps.append(100 * (model.view.rows[-2]["ratio"] - 1))
    figures = draw_history(model.view.rows)
    assert list(figures) == ["costs", "gaps"]
    assert max(gaps) > 0
    assert figures["gaps"].axes[0].lines[0].get_ydata()[-1] == pytest.approx(sum(gaps) / 10)
    assert model.view.headline.endswith(f"Its mean gap so far is {sum(gaps) / 10:.2f}%.")


def test_figures_draw_the_latest_rounds(monkeypatch):
    monkeypatch.setattr("tierbid.cli.dashboard.model.ROUNDS_SHOWN", 3)
    model = changed(sellers__0__strategy="adaptive")
    for _ in range(4):
        model.step()
    rows = model.view.rows
    asked, _ = draw_history(rows)["margins"].axes[0].lines
    assert list(asked.get_xdata()) == [2, 3, 4]
    assert list(asked.get_ydata()) == [100 * row["mean_margin"] for row in rows[::2]]
    assert len(draw_history(rows)["costs"].axes[0].lines) == 3


def test_without_the_extra_the_command_says_what_to_install(monkeypatch):
    def absent(name):
        raise PackageNotFoundError(name)

    monkeypatch.setattr("tierbid.cli.dashboard.serving.version", absent)
    with pytest.raises(InputError, match=r'pip install "\.\[dashboard\]"'):
        dashboard()


def test_a_port_in_use_and_a_missing_scenario_are_named(monkeypatch):
    monkeypatch.setattr("tierbid.cli.dashboard.serving.version", str)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(InputError, match=f"cannot use port {port}"):
            dashboard(port=port, browser=False)
        with pytest.raises(InputError, match=r"absent\.toml"):
            dashboard("absent.toml", port=port, browser=False)


@pytest.mark.filterwarnings("ignore::UserWarning", "ignore::DeprecationWarning")  # of the imports
def test_a_step_draws_the_figures_and_a_render_does_not(monkeypatch):
    """A render that draws is so slow that the steps of a playing market restart it for ever."""
    solara = pytest.importorskip("solara")
    page = pytest.importorskip("tierbid.cli.dashboard.page")
    from mesa.visualization.utils import force_update

    drawn = []
    monkeypatch.setattr(page, "render", lambda figure, *_: drawn.append(figure) or b"")
    model = page.DrawnMarket(Setup())
    _, rendered = solara.render(page.Round(model), handle_error=False)
    assert len(drawn) == 3
    model.step()
    force_update()
    assert len(drawn) == 6
    assert rendered.find(children=[model.view.headline]).widgets
    rendered.close()


@pytest.mark.parametrize("strategy", ["descending", "best_offer"])
def test_a_strategy_for_stages_brings_the_rules_that_it_needs(strategy):
    setup = Setup()
    for key, text in {"sellers.0.count": "4", "buyer.method": "exact", "buyer.theta": ""}.items():
        setup.change(key, text)
    setup.change("sellers.0.strategy", strategy)
    view = LiveMarket(setup).view
    assert not view.error and view.stages.ending in view.headline
    assert len(view.stages.prices) == view.rows[0]["stages"] > 1
    assert view.stages.prices[-1] == view.award.cost
    assert setup.scenario().buyer.reserve_price

    setup.change("sellers.0.strategy", "markup")
    assert (setup.text("buyer.stages"), setup.scenario().buyer.reserve_price) == ("1", None)


def test_an_unsettled_round_is_not_in_the_mean_gap():
    setup = Setup()
    setup.change("buyer.stages", "2")
    setup.change("sellers.0.strategy", "descending")
    view = LiveMarket(setup).view
    assert "ran out of stages" in view.headline
    assert view.rows[0]["ratio"] and view.rows[0]["mean_gap"] is None
