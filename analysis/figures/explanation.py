"""One round explained: the ladders with both allocations, and how α rose."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from tierbid.analysis.figures import style
from tierbid.analysis.figures.auction import draw_ladders_on
from tierbid.analysis.figures.canvas import Size
from tierbid.analysis.rounds.baskets import BasketExplanation, basket_verdict
from tierbid.analysis.rounds.explaining import Explanation
from tierbid.analysis.rounds.wording import causes, verdict


@style.own_settings()
def draw_explanation(
    explained: Explanation | BasketExplanation, size: Size | str | None = None
) -> Figure:
    if isinstance(explained, BasketExplanation):
        return _draw_basket(explained, size)
    count = 3 if explained.steps else 2
    figure, panels = style.new_figure(count, 1, size or (3.6 * count, 3.9))
    awards = {explained.label: explained.award, "The optimum": explained.optimum}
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


def _draw_basket(explained: BasketExplanation, size: Size | str | None) -> Figure:
    sellers = explained.sellers
    figure, panels = style.new_figure(2, 1, size or (7.2, min(2.2 + 0.2 * len(sellers), 12)))
    awards = {explained.label: explained.award, "The optimum": explained.optimum}
    most = max((o.goods + o.freight for a in awards.values() for o in a.orders), default=1)
    for axes, (name, award) in zip(panels, awards.items(), strict=False):
        places, left, entries = [sellers.index(order.seller) for order in award.orders], 0, []
        for part, colour, amounts in (
            ("goods, net", style.OTHER_COLOURS[5], [o.goods - o.discount for o in award.orders]),
            ("freight", style.OTHER_COLOURS[1], [o.freight for o in award.orders]),
        ):
            widths = np.array(amounts, dtype=float)
            axes.barh(places, widths, left=left, color=colour)
            entries.append((Patch(color=colour), part))
            left = widths  # type: ignore[assignment]
        axes.set_yticks(range(len(sellers)), [style.literal(seller, 20, 1) for seller in sellers])
        axes.set(xlim=(0, 1.03 * float(most)), ylim=(len(sellers) - 0.4, -0.6))
        style.name_axes(axes, "Paid (currency)", "Seller")
        style.add_legend(axes, entries)
        style.add_title(axes, name + ("" if award.cost is None else f": {award.cost:,.2f}"))
    figure.suptitle(style.literal(basket_verdict(explained), int(14 * figure.get_figwidth()), 3))
    return figure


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
    style.name_axes(axes, "α (currency a unit)", "Capacity within α (units)")
    style.add_legend(axes, [(tried, "no allocation"), (works, "works"), (demand, "demand")])
    style.add_title(axes, "Each α that was tried")
