"""The dashboard's figures: a running market's rows, round by round."""

from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from tierbid.agents import Row
from tierbid.analysis.figures import style

MOST_MARKERS = 40
Series = tuple[style.Look, Sequence[Row], str]


def draw_costs(rows: Sequence[Row]) -> Figure:
    """What the buyer pays, beside the best that the offers and the true costs allow."""
    decided = [row for row in rows if row["decides"]]
    optimum = style.method_look("exact")._replace(label="optimum of the offers", dashes="--")
    series = [(style.other_look("paid", 1), decided, "payment"), (optimum, decided, "optimal_cost")]
    if any(row["mean_margin"] for row in decided):
        series.append((style.other_look("optimum at cost", 2), decided, "optimal_production_cost"))
    return _draw(series, "Cost (currency of the offers)")


def draw_ratios(rows: Sequence[Row]) -> Figure:
    """Each method's cost against the optimum."""
    series = []
    for index, label in enumerate(dict.fromkeys(str(row["label"]) for row in rows)):
        is_method = label in style.METHOD_NAMES
        look = style.method_look(label) if is_method else style.other_look(label, index)
        series.append((look, [row for row in rows if row["label"] == label], "ratio"))
    return _draw(series, "Cost (% of the optimum)", 100)


def draw_margins(rows: Sequence[Row]) -> Figure:
    """What the sellers ask above their costs, and what the winners get."""
    decided = [row for row in rows if row["decides"]]
    series = [
        (style.other_look("asked, mean of all sellers", 0), decided, "mean_margin"),
        (style.other_look("earned by the winners", 3), decided, "winning_margin"),
    ]
    return _draw(series, "Margin (% of cost)", 100)


@style.own_settings()
def _draw(series: Sequence[Series], label: str, scale: int = 1) -> Figure:
    figure, (axes,) = style.new_figure(size=(5.2, 3.6))
    if all(row[column] is None for _, rows, column in series for row in rows):
        style.say(axes, "No round has had an allocation yet.")
        return figure
    entries = []
    for look, rows, column in series:
        (line,) = axes.plot(
            _numbers(rows, "round"),
            _numbers(rows, column, scale),
            color=look.colour,
            linestyle=look.dashes,
            marker=look.marker,
            markersize=5 if len(rows) <= MOST_MARKERS else 2,
        )
        entries.append((line, look.label))
    rounds = _numbers(series[0][1], "round")
    axes.set(xlabel="Round", ylabel=label, xlim=(rounds[0] - 0.5, max(rounds[-1], 10) + 0.5))
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    style.set_scale(axes, "y")
    style.add_legend(axes, entries)
    return figure


def _numbers(rows: Sequence[Row], column: str, scale: int = 1) -> list[float]:
    """A blank becomes NaN, which leaves a gap in the line."""
    return [float("nan" if (value := row[column]) is None else value) * scale for row in rows]
