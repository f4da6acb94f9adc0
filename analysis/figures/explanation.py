"""One round explained: the ladders with both allocations, and how α rose."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tierbid.analysis.figures import style
from tierbid.analysis.figures.auction import draw_ladders_on
from tierbid.analysis.figures.canvas import Size
from tierbid.analysis.rounds.explaining import Explanation
from tierbid.analysis.rounds.story import causes, verdict
from tierbid.solver.baskets import SellerOrder


@style.own_settings()
def draw_explanation(explained: Explanation, size: Size | str | None = None) -> Figure:
    if explained.basket:
        return _draw_basket(explained, size)
    count = 3 if explained.steps else 2
    figure, panels = style.new_figure(count, 1, size or (3.6 * count, 3.9))
    awards = {
        style.METHOD_NAMES.get(explained.label, explained.label): explained.award,
        "The optimum": explained.optimum,
    }
    sellers = list(dict.fromkeys([*explained.award.quantities, *explained.optimum.quantities]))
    for axes, (name, award) in zip(panels, awards.items(), strict=False):
        draw_ladders_on(axes, explained.offers, award, sellers, explained.demand)
        style.add_title(axes, name + ("" if award.cost is None else f": {award.cost:,.2f}"))
    style.share_y(panels[:2])
    if explained.steps:
        _draw_steps(panels[2], explained)
    said = " ".join([verdict(explained), *list(causes(explained))[:1]])
    figure.suptitle(style.literal(said, int(14 * figure.get_figwidth()), 3))
    return figure


@style.own_settings()
def draw_orders(orders: Sequence[SellerOrder], title: str) -> Figure:
    """Draw a bar for each seller's order: the goods after any discount, and the freight."""
    sellers = [order.seller for order in orders]
    figure, (axes,) = style.new_figure(size=(5.2, _height(sellers)))
    figure.suptitle(style.literal(title, 72))
    _draw_orders_on(axes, orders, sellers)
    return figure


def _draw_basket(explained: Explanation, size: Size | str | None) -> Figure:
    figure, panels = style.new_figure(2, 1, size or (7.2, _height(explained.sellers)))
    awards = {
        style.METHOD_NAMES.get(explained.label, explained.label): explained.award,
        "The optimum": explained.optimum,
    }
    for axes, (name, award) in zip(panels, awards.items(), strict=False):
        _draw_orders_on(axes, award.orders, explained.sellers)
        style.add_title(axes, name + ("" if award.cost is None else f": {award.cost:,.2f}"))
    right = max(axes.get_xlim()[1] for axes in panels)
    for axes in panels:
        axes.set_xlim(0, right)
    said = " ".join([verdict(explained), *list(causes(explained))[:1]])
    figure.suptitle(style.literal(said, int(14 * figure.get_figwidth()), 3))
    return figure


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
