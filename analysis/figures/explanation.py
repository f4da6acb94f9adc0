"""One round explained: the ladders with both allocations, and how α rose."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tierbid.analysis.figures import style
from tierbid.analysis.figures.auction import draw_ladders_on
from tierbid.analysis.figures.canvas import Size
from tierbid.analysis.rounds.explaining import Explanation
from tierbid.analysis.rounds.wording import causes, verdict


@style.own_settings()
def draw_explanation(explained: Explanation, size: Size | str | None = None) -> Figure:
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
