"""The study's one kind of figure: the extra payment in several cases, with its intervals."""

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from tierbid.analysis.figures import style
from tierbid.analysis.studies.comparisons import WIDTH
from tierbid.analysis.studies.competition.payments import Comparison

_OPEN: dict[str, Any] = {"marker": "o", "linestyle": "", "color": style.INK, "mfc": "none"}


@style.own_settings()
def draw_extras(
    comparisons: Mapping[tuple[str, str], Comparison], looks: Mapping[str, style.Look], down: str
) -> Figure:
    """A line for the first part of each key, with a mark for each second part that has a look."""
    cases = list(dict.fromkeys(case for case, _ in comparisons))
    figure, (axes,) = style.new_figure(size=(WIDTH, 1.3 + 0.35 * len(cases)))
    axes.axvline(0, color=style.GREY, linewidth=0.8)
    entries, more = [], {}
    for index, (series, look) in enumerate(looks.items()):
        for place, case in enumerate(cases):
            each = comparisons[case, series]
            extra = each.extra
            height = place + 0.22 * (index - (len(looks) - 1) / 2)
            axes.plot([extra["low"], extra["high"]], [height, height], color=look.colour, lw=1.2)
            (mark,) = axes.plot(extra["mean"], height, look.marker, color=look.colour, ms=5)
            if each.unsettled:
                settled = each.settled.extra["mean"]
                axes.plot(settled, height, look.marker, color=look.colour, ms=5, mfc="white")
                more["only where settled"] = Line2D([], [], ms=5, **_OPEN)
            if extra["needed"]:
                (more["rough interval"],) = axes.plot(extra["mean"], height, ms=9, **_OPEN)
        entries.append((mark, look.label))
    axes.set_yticks(range(len(cases)), cases)
    axes.set_ylim(len(cases) - 0.5, -0.5)
    axes.grid(axis="y", visible=False)
    style.set_scale(axes, "x", ticks=8)
    style.name_axes(axes, "Paid more than under exact (% of the least production cost)", down)
    style.add_legend(axes, entries + [(mark, text) for text, mark in more.items()])
    return figure
