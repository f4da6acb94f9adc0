"""The study's figures. Each sets what a formula predicts against what was measured."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tierbid.analysis.figures import style

SMALLEST_GAP = 0.001  # percent: smaller gaps are drawn here, since a logarithmic axis has no 0


@style.own_settings()
def draw_law(losses: pd.DataFrame) -> Figure:
    """The true gap of each market against its predicted gap."""
    figure, (axes,) = style.new_figure(size=(4.2, 3.1))
    if losses.empty:
        style.say(axes, "BBR-2 lost in no market whose top-up fits.")
        return figure
    gaps = losses[["predicted_gap", "gap"]].clip(lower=SMALLEST_GAP)
    unforeseen = losses["predicted_gap"] == 0
    entries = [
        _draw_dots(axes, gaps[~unforeseen], style.METHOD_COLOURS["bbr2"], "Losses foreseen"),
        _draw_dots(axes, gaps[unforeseen], style.GREY, "Predicted as 0"),
    ]
    _square(axes, SMALLEST_GAP / 1.5, 2 * gaps.to_numpy().max())
    style.name_axes(axes, "Gap predicted from the offers alone, %", "BBR-2's true gap, %")
    style.add_legend(axes, entries)
    style.add_title(axes, "What BBR-2 pays above the optimum")
    note = f"Only markets that the formula covers.\nGaps below {SMALLEST_GAP}% are at the edge."
    axes.text(0.98, 0.03, note, ha="right", va="bottom", transform=axes.transAxes, size="small")
    return figure


@style.own_settings()
def draw_means(with_room: pd.DataFrame, no_room: pd.DataFrame) -> Figure:
    """The mean gap of each kind of market against its formula, in a panel for each formula."""
    figure, panels = style.new_figure(2)
    shown = {
        "Last breaks below the capacity": (with_room, "Mean gap by the formula, %"),
        "Last breaks at the capacity": (no_room, "Scale of the gap by the formula, %"),
    }
    for axes, (title, (points, x_name)) in zip(panels, shown.items(), strict=True):
        points = points[(points["mean"] > 0) & (points["formula"] > 0)]
        if points.empty:
            style.say(axes, f"{title}: BBR-2 lost in no market.")
            continue
        groups = points.groupby("prices", sort=False)
        entries = [
            _draw_intervals(axes, part, style.other_look(str(prices), index))
            for index, (prices, part) in enumerate(groups)
        ]
        values = points[["mean", "formula"]].to_numpy()
        _square(axes, values.min() / 1.6, values.max() * 1.6)
        style.name_axes(axes, x_name, "Measured mean gap, %")
        style.add_legend(axes, entries)
        style.add_title(axes, title)
    return figure


def _draw_dots(axes: Axes, gaps: pd.DataFrame, colour: str, name: str) -> style.Entry:
    dots = axes.scatter(
        gaps["predicted_gap"], gaps["gap"], s=11, color=colour, alpha=0.55, linewidths=0
    )
    return dots, f"{name}: {len(gaps):,}"


def _draw_intervals(axes: Axes, points: pd.DataFrame, look: style.Look) -> style.Entry:
    axes.vlines(points["formula"], points["low"], points["high"], color=look.colour, linewidth=0.8)
    (marks,) = axes.plot(
        points["formula"], points["mean"], look.marker, color=look.colour, markersize=3.5
    )
    return marks, look.label


def _square(axes: Axes, low: float, high: float) -> None:
    """Give both axes the same logarithmic range, and draw the line on which they are equal."""
    axes.plot([low, high], [low, high], color=style.GREY, linewidth=0.8, zorder=0.9)
    axes.set(xlim=(low, high), ylim=(low, high))
    style.set_scale(axes, "x", logarithmic=True)
    style.set_scale(axes, "y", logarithmic=True)
