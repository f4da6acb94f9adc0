"""The dashboard's figures: a running market's rows, round by round."""

from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from tierbid.agents import Row
from tierbid.analysis.figures import style

MOST_MARKERS = 40


class _Trace(NamedTuple):
    look: style.Look
    rows: Sequence[Row]
    column: str
    scale: int = 1


def draw_history(rows: Sequence[Row]) -> dict[str, Figure]:
    """The figures that have something to show, by name.

    Each row also holds `mean_gap`, the mean of its method's gaps so far, in percent.
    """
    decided = [row for row in rows if row["decides"]]
    has_margins = any(row["mean_margin"] for row in decided)
    panels = {
        "costs": (_costs(decided, has_margins), "Cost (currency of the offers)"),
        "gaps": (_mean_gaps(rows), "Mean gap so far (% above the optimum)"),
    }
    if has_margins:
        panels["margins"] = (_margins(decided), "Margin (% of cost)")
    return {
        name: _draw(traces, label)
        for name, (traces, label) in panels.items()
        if any(row[trace.column] is not None for trace in traces for row in trace.rows)
    }


def _costs(decided: Sequence[Row], has_margins: bool) -> list[_Trace]:
    """What the buyer pays, beside the best that the offers and the true costs allow."""
    optimum = style.method_look("exact")._replace(label="optimum of the offers", dashes="--")
    traces = [
        _Trace(style.other_look("paid", 1), decided, "payment"),
        _Trace(optimum, decided, "optimal_cost"),
    ]
    if has_margins:
        at_cost = style.other_look("optimum at cost", 2)
        traces.append(_Trace(at_cost, decided, "optimal_production_cost"))
    return traces


def _mean_gaps(rows: Sequence[Row]) -> list[_Trace]:
    traces = []
    for index, label in enumerate(dict.fromkeys(str(row["label"]) for row in rows)):
        is_method = label in style.METHOD_NAMES
        look = style.method_look(label) if is_method else style.other_look(label, index)
        traces.append(_Trace(look, [row for row in rows if row["label"] == label], "mean_gap"))
    return traces


def _margins(decided: Sequence[Row]) -> list[_Trace]:
    """What the sellers ask above their costs, and what the winners get."""
    return [
        _Trace(style.other_look("asked, mean of all sellers", 0), decided, "mean_margin", 100),
        _Trace(style.other_look("earned by the winners", 3), decided, "winning_margin", 100),
    ]


@style.own_settings()
def _draw(traces: Sequence[_Trace], label: str) -> Figure:
    figure, (axes,) = style.new_figure(size=(5.2, 3.6))
    entries = []
    for look, rows, column, scale in traces:
        (line,) = axes.plot(
            _numbers(rows, "round"),
            _numbers(rows, column, scale),
            color=look.colour,
            linestyle=look.dashes,
            marker=look.marker,
            markersize=5 if len(rows) <= MOST_MARKERS else 2,
        )
        entries.append((line, look.label))
    rounds = _numbers(traces[0].rows, "round")
    axes.set(xlabel="Round", ylabel=label, xlim=(rounds[0] - 0.5, max(rounds[-1], 10) + 0.5))
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    style.set_scale(axes, "y")
    style.add_legend(axes, entries)
    return figure


def _numbers(rows: Sequence[Row], column: str, scale: int = 1) -> list[float]:
    """A blank becomes NaN, which leaves a gap in the line."""
    return [float("nan" if (value := row[column]) is None else value) * scale for row in rows]
