"""The page: Mesa's play buttons, the figures, and controls that restart the market at once."""

import os
from collections.abc import Callable
from functools import partial
from threading import Lock
from typing import Any

import solara
from mesa.visualization.solara_viz import ModelController
from mesa.visualization.utils import update_counter

from tierbid.agents import STRATEGIES
from tierbid.analysis import draw_history, draw_ladders, draw_stages, render
from tierbid.cli.dashboard import menus
from tierbid.cli.dashboard.model import LiveMarket
from tierbid.cli.dashboard.serving import SCENARIO_VARIABLE
from tierbid.cli.dashboard.setup import Setup
from tierbid.solver import METHODS

_SCREEN_DPI = 200
_DRAWING = Lock()
# One column on a phone; beside the figures, where there is room, the settings scroll on their own.
_CSS = """
.page { display: grid; gap: 12px; grid-template-columns: minmax(0, 1fr) }
.figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 460px), 1fr)) }
.figure { width: 100%; max-height: 440px; object-fit: contain }
.buttons { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 32px; margin: 8px 0 }
.buttons .v-input { flex: 0 1 340px }
.settings .v-card { margin: 0 0 10px !important }
.settings .v-card__title, .settings .v-card__text { padding-block: 6px 2px }
.headline-text { font-size: 1.15rem; font-weight: 500 }
.market span, .market .v-alert { overflow-wrap: anywhere }
@media (min-width: 900px) {
  .page { grid-template-columns: 360px minmax(0, 1fr) }
  .settings { order: -1; max-height: calc(100vh - 100px); overflow-y: auto; padding: 2px }
}
@media (min-width: 1320px) { .figures { grid-template-columns: 1fr 1fr } }
"""


class DrawnMarket(LiveMarket):
    """Its figures are drawn by the thread that plays it, and never while the page renders.

    Solara starts a render again if a step comes in during it, so a slow render would never end.
    """

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.draw()

    def draw(self) -> None:
        """Set `shown` to the latest view, with its figures as PNG."""
        with _DRAWING:
            view, figures = self.view, {}
            if view.award:
                ladders = draw_ladders(view.offers, view.award)
                ladders.suptitle("The offers and orders of this round")
                figures = {"ladders": ladders}
                if view.stages:
                    figures["stages"] = draw_stages(view.stages)
                figures |= draw_history(view.rows)
            self.shown = view, {name: render(figures[name], "png", _SCREEN_DPI) for name in figures}


@solara.component
def Page() -> None:
    setup = solara.use_memo(lambda: Setup(os.environ.get(SCENARIO_VARIABLE)), [])
    first = solara.use_memo(lambda: DrawnMarket(setup), [])
    model: solara.Reactive[DrawnMarket] = solara.use_reactive(first)

    def change(key: str, value: Any) -> None:
        # A field reports its text on Enter, and once more when it is left.
        if setup.change(key, value):
            model.set(DrawnMarket(setup))

    with solara.Column(gap="0"):
        solara.Title(f"tierbid: {setup.name}")
        solara.Style(_CSS)
        with solara.AppBar():
            solara.AppBarTitle(f"tierbid: {setup.name}")
        with solara.Div(classes=["page"]):
            with solara.Column(gap="0", classes=["market"]):
                Buttons(setup, model)
                Round(model.value)
            with solara.Div(classes=["settings"]):
                Controls(setup, model.value, change)


@solara.component
def Buttons(setup: Setup, model: solara.Reactive[DrawnMarket]) -> None:
    pause, rounds, threads = map(solara.use_reactive, (100, 1, False))
    with solara.Div(classes=["buttons"]):
        ModelController(
            model,
            model_parameters={"setup": setup},
            play_interval=pause,
            render_interval=rounds,
            use_threads=threads,
        )
        solara.SliderInt(f"Rounds a step: {rounds.value}", value=rounds, min=1, max=100)


@solara.component
def Round(model: DrawnMarket) -> None:
    _, set_steps = solara.use_state(0)

    def show(steps: int) -> None:
        model.draw()
        set_steps(steps)

    solara.use_effect(lambda: update_counter.subscribe(show), [model])
    view, images = model.shown
    with solara.Column(gap="0"):
        if view.error:
            solara.Error(view.error)
        else:
            solara.Text(view.headline, classes=["headline-text"])
        for notice in view.notices:
            solara.Text(notice, classes=["text--secondary"])
        with solara.Div(classes=["figures"]):
            for name, image in images.items():
                solara.Image(image, classes=["figure", name])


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

    def menu(label: str, key: str, texts: dict[str, str]) -> None:
        """Fills the key's field, which can then be edited."""
        chosen = next((name for name in texts if texts[name] == setup.text(key)), None)
        solara.Select(
            label, values=list(texts), value=chosen, on_value=lambda name: change(key, texts[name])
        )

    for title, group, drawn in setup.groups():
        with solara.Card(title):
            if drawn:
                text("Number of sellers", f"{group}.count")
                for label, key in (("Best price", "best_price"), ("Capacity", "capacity")):
                    ends = setup.original_range(group, key)
                    menu(f"Shape of {label.lower()}", f"{group}.{key}", menus.shapes(*ends))
                    text(label, f"{group}.{key}")
                text("Discount", f"{group}.discount")
                choice("Assumption 2", f"{group}.assumption_2", ["strict", "breakpoints", "off"])
            choice("Strategy", f"{group}.strategy", STRATEGIES)
    with solara.Card("Buyer"):
        text(setup.demand_key.replace("_", " ").capitalize(), f"buyer.{setup.demand_key}")
        choice("Method", "buyer.method", METHODS)
        text("θ", "buyer.theta")
        menu("Compare with", "buyer.compare", menus.comparisons())
        text("Methods and variants compared", "buyer.compare")
        choice("Payment", "buyer.payment", ["pay_as_bid", "vcg"])
        text("Reserve price", "buyer.reserve_price")
        text("Stages", "buyer.stages")
        choice("Reveals", "buyer.reveals", ["own", "prices", "offers"])
        text("Tick", "buyer.tick")
    with solara.Card("Scenario"), solara.Column(style="padding-bottom: 14px"):
        text("Seed", "seed")
        if model.view.award:
            solara.FileDownload(model.scenario_text, "dashboard.toml", "Save scenario")
