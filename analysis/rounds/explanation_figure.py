"""One round explained: the ladders with both allocations, how α rose, and how the sellers bid."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from tierbid.aligned import rounded_money
from tierbid.analysis.figures import style
from tierbid.analysis.figures.auction import (
    COST_DASHES,
    add_ladders,
    draw_ladders_on,
    right_edge,
    scale_ladders,
)
from tierbid.analysis.figures.canvas import Size
from tierbid.analysis.rounds.conduct import Stages
from tierbid.analysis.rounds.explaining import Explanation
from tierbid.analysis.rounds.story import causes, verdict
from tierbid.solver import Regret
from tierbid.solver.baskets import SellerOrder

if TYPE_CHECKING:  # `figures` must be the first to import Matplotlib
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@style.own_settings()
def draw_explanation(explained: Explanation, size: Size | str | None = None) -> Figure:
    further = list(_further_panels(explained))
    count = 2 + len(further)
    columns = 2 if count in (2, 4) else 3
    rows = math.ceil(count / columns)
    height = max(_height(explained.sellers), 3.9 if further else 0) if explained.basket else 3.9
    figure, panels = style.new_figure(columns, rows, size or (3.6 * columns, height * rows))
    awards = {
        style.METHOD_NAMES.get(explained.label, explained.label): explained.award,
        "The optimum": explained.optimum,
    }
    (_draw_baskets if explained.basket else _draw_allocations)(panels[:2], explained)
    for axes, (name, award) in zip(panels, awards.items(), strict=False):
        style.add_title(axes, name + ("" if award.cost is None else f": {award.cost:,.2f}"))
    for axes, draw in zip(panels[2:], further, strict=False):
        draw(axes)
    for spare in panels[count:]:
        spare.set_axis_off()
    said = " ".join([verdict(explained), *list(causes(explained))[:1]])
    figure.suptitle(style.literal(said, int(14 * figure.get_figwidth()), 3))
    return figure


@style.own_settings()
def draw_stages(stages: Stages) -> Figure:
    """Draw the price of one round, stage by stage."""
    figure, (axes,) = style.new_figure(size=(5.2, 3.6))
    _draw_stages_on(axes, stages)
    return figure


@style.own_settings()
def draw_orders(orders: Sequence[SellerOrder], title: str) -> Figure:
    """Draw a bar for each seller's order: the goods after any discount, and the freight."""
    sellers = [order.seller for order in orders]
    figure, (axes,) = style.new_figure(size=(5.2, _height(sellers)))
    figure.suptitle(style.literal(title, 72))
    _draw_orders_on(axes, orders, sellers)
    return figure


def _further_panels(explained: Explanation) -> Iterator[Callable[[Axes], None]]:
    if explained.steps:
        yield partial(_draw_steps, explained=explained)
    if (conduct := explained.conduct) and conduct.stages:
        yield partial(_draw_stages_on, stages=conduct.stages)
    if conduct and conduct.largest_regret:
        yield partial(_draw_regret, explained=explained, regret=conduct.largest_regret)


def _draw_allocations(panels: Sequence[Axes], explained: Explanation) -> None:
    sellers = list(dict.fromkeys([*explained.award.quantities, *explained.optimum.quantities]))
    costs = explained.conduct.costs if explained.conduct else None
    for axes, award in zip(panels, (explained.award, explained.optimum), strict=True):
        draw_ladders_on(axes, explained.offers, award, sellers, explained.demand, costs)
    style.share_y(panels)


def _draw_baskets(panels: Sequence[Axes], explained: Explanation) -> None:
    for axes, award in zip(panels, (explained.award, explained.optimum), strict=True):
        _draw_orders_on(axes, award.orders, explained.sellers)
    right = max(axes.get_xlim()[1] for axes in panels)
    for axes in panels:
        axes.set_xlim(0, right)


def _height(sellers: Sequence[str]) -> float:
    return min(2.2 + 0.2 * len(sellers), 12)


def _draw_orders_on(axes: Axes, orders: Sequence[SellerOrder], sellers: Sequence[str]) -> None:
    """Each of `sellers` gets a line, with a bar if it has an order."""
    if not orders:
        style.say(axes, "Nothing is ordered.")
        return
    places = [sellers.index(order.seller) for order in orders]
    goods = [float(order.goods - order.discount) for order in orders]
    freight = [float(order.freight) for order in orders]
    entries = [(axes.barh(places, goods, color=style.OTHER_COLOURS[5]), "goods, net")]
    if any(freight):
        bars = axes.barh(places, freight, left=goods, color=style.OTHER_COLOURS[1])
        entries.append((bars, "freight"))
    axes.set_yticks(range(len(sellers)), [style.literal(seller, 20, 1) for seller in sellers])
    axes.set(xlim=(0, 1.03 * axes.dataLim.x1 or 1), ylim=(len(sellers) - 0.4, -0.6))
    style.set_scale(axes, "x")
    style.name_axes(axes, "Paid (currency)", "Seller")
    style.add_legend(axes, entries)


def _draw_steps(axes: Axes, explained: Explanation) -> None:
    alphas = [float(step.alpha) for step in explained.steps]
    capacities = [step.capacity for step in explained.steps]
    colour, dots = style.METHOD_COLOURS["bbr2"], "o" if len(alphas) <= 40 else ""
    (tried,) = axes.step(alphas, capacities, where="post", color=style.GREY, marker=dots)
    (works,) = axes.plot(alphas[-1], capacities[-1], "o", color=colour, ms=7)
    demand = axes.axhline(explained.demand, color=style.INK, linestyle=":")
    axes.set_ylim(bottom=0)
    style.set_scale(axes, "x", ticks=4)
    style.set_scale(axes, "y")
    style.name_axes(axes, "α (currency per unit)", "Capacity within α (units)")
    style.add_legend(axes, [(tried, "no allocation"), (works, "works"), (demand, "demand")])
    style.add_title(axes, "Each α that was tried")


def _draw_stages_on(axes: Axes, stages: Stages) -> None:
    prices = [math.nan if price is None else float(price) for price in stages.prices]
    held, dots = len(prices), "o" if len(prices) <= 40 else ""
    (line,) = axes.plot(range(1, held + 1), prices, color=style.OTHER_COLOURS[0], marker=dots, ms=3)
    entries: list[style.Entry] = [(line, "price of the allocation")]
    if stages.least_cost is not None:
        least = axes.axhline(float(stages.least_cost), color=style.INK, linestyle=":")
        entries.append((least, "least production cost"))
    if stages.period > 1:
        cycle = axes.axvspan(held - stages.period, held, color=style.SHADE, lw=0, zorder=0)
        entries.append((cycle, "these stages repeat"))
    style.set_scale(axes, "x")
    axes.locator_params(axis="x", integer=True)
    style.set_scale(axes, "y")
    style.name_axes(axes, "Stage", "Price (currency)")
    style.add_legend(axes, entries)
    style.add_title(axes, f"The round {stages.ending}")


def _draw_regret(axes: Axes, explained: Explanation, regret: Regret) -> None:
    """One seller's costs, its offer and its best offer, each with the order that it wins."""
    costs, best = regret.costs, regret.best
    own = [offer for offer in (costs, regret.offer, best.offer) if offer]
    right = right_edge(own, max(explained.demand, best.quantity))
    signs = [(add_ladders(axes, [costs], right, style.INK, 1, dashes=COST_DASHES), "true costs")]
    entries: list[style.Entry] = [(sign, name) for sign, name in signs if sign]
    choices = [
        ("its offer", regret.offer, regret.quantity, regret.profit),
        ("best offer", best.offer, best.quantity, regret.profit + regret.amount),
    ]
    for index, (name, offer, units, profit) in enumerate(choices):
        look = style.other_look(name, index)
        if offer and (sign := add_ladders(axes, [offer], right, look.colour, 1.4)):
            if units:
                price = float(offer.cost(units)) / units
                ring: Any = {"marker": look.marker, "ms": 7 + 2 * index, "mew": 1, "mfc": "none"}
                axes.plot(units, price, color=look.colour, **ring)  # hollow, for the two may meet
                sign.set(**ring | {"ms": 6})
            entries.append((sign, f"{name}: wins {units:,}, earns {rounded_money(profit)}"))
    scale_ladders(axes, own, right)
    style.add_legend(axes, entries)
    style.add_title(axes, f"{costs.seller} has the largest regret: {rounded_money(regret.amount)}")
