"""The page: Mesa's SolaraViz, with four figures and controls that restart the market at once."""

import os
from collections.abc import Callable
from functools import partial
from typing import Any

import solara
from mesa.visualization import SolaraViz
from mesa.visualization.utils import update_counter

from tierbid.agents.strategies import STRATEGIES
from tierbid.analysis.figures import live, saving
from tierbid.analysis.figures.auction import draw_ladders
from tierbid.cli.dashboard import SCENARIO_VARIABLE
from tierbid.cli.dashboard.live import LiveMarket
from tierbid.cli.dashboard.setup import Setup
from tierbid.solver import METHODS

_HISTORIES = {"costs": live.draw_costs, "ratios": live.draw_ratios, "margins": live.draw_margins}
# Hides SolaraViz's one tab and its unused cards, and puts its buttons above the settings.
_CSS = """
.v-tabs, .v-navigation-drawer .v-card:has(.v-slider) ~ .v-card { display: none }
div:has(> .settings) { display: flex; flex-direction: column }
.settings { order: 1 }
.settings .v-card__title, .settings .v-card__text { padding-block: 6px 2px }
.figure { width: 100%; max-height: 390px; object-fit: contain }
.headline-text { font-size: 1.15rem; font-weight: 500 }
"""


@solara.component
def Page() -> None:
    setup = solara.use_memo(lambda: Setup(os.environ.get(SCENARIO_VARIABLE)), [])
    first = solara.use_memo(lambda: LiveMarket(setup), [])
    model: solara.Reactive[LiveMarket] = solara.use_reactive(first)

    def change(key: str, value: Any) -> None:
        setup.change(key, value)
        model.set(LiveMarket(setup))

    with solara.Column(gap="0"):
        solara.Title("tierbid")
        solara.Style(_CSS)
        Status(model.value)
        SolaraViz(
            model,
            components=[(partial(_figure, name), 0) for name in ("ladders", *_HISTORIES)],
            model_params={"setup": setup},
            name=f"tierbid: {setup.name}",
        )
        with solara.Sidebar(), solara.Div(classes=["settings"]):
            Controls(setup, model.value, change)


@solara.component
def Status(model: LiveMarket) -> None:
    update_counter.get()
    view = model.view
    if view.error:
        solara.Error(view.error)
    else:
        solara.Text(view.headline, classes=["headline-text"])
    for notice in view.notices:
        solara.Text(notice, classes=["text--secondary"])


def _figure(name: str, model: LiveMarket) -> Any:
    view = model.view
    if not view.award:
        return solara.Text("")
    draw = _HISTORIES.get(name)
    figure = draw(view.rows) if draw else draw_ladders(view.offers, view.award)
    return solara.Image(saving.render(figure, "png", saving.SCREEN_DPI), classes=["figure", name])


@solara.component
def TextField(label: str, text: str, on_text: Callable[[str], None]) -> Any:
    """Takes its text from the event. solara.InputText loses keys while the server is busy."""
    field = solara.v.TextField(label=label, value=text)
    solara.v.use_event(field, "change", lambda _widget, _event, typed: on_text(typed or ""))
    return field


@solara.component
def Controls(setup: Setup, model: LiveMarket, change: Callable[[str, Any], None]) -> None:
    def text(label: str, key: str) -> None:
        TextField(label, setup.text(key), partial(change, key))

    def choice(label: str, key: str, names: Any) -> None:
        values = list(dict.fromkeys([*names, setup.original_text(key)]))
        solara.Select(label, values=values, value=setup.text(key), on_value=partial(change, key))

    for title, group, drawn in setup.groups():
        with solara.Card(title):
            if drawn:
                text("Number of sellers", f"{group}.count")
                text("Discount", f"{group}.discount")
                choice("Assumption 2", f"{group}.assumption_2", ["strict", "breakpoints", "off"])
            choice("Strategy", f"{group}.strategy", STRATEGIES)
    with solara.Card("Buyer"):
        text(setup.demand_key.replace("_", " ").capitalize(), f"buyer.{setup.demand_key}")
        choice("Method", "buyer.method", METHODS)
        text("θ", "buyer.theta")
        choice("Payment", "buyer.payment", ["pay_as_bid", "vcg"])
        text("Reserve price", "buyer.reserve_price")
    with solara.Card("Scenario"), solara.Column(style="padding-bottom: 14px"):
        text("Seed", "seed")
        if model.view.award:
            solara.FileDownload(model.scenario_text, "dashboard.toml", "Save scenario")
