"""One column against another, with its uncertainty: the figure behind `--x`, `--y` and `--by`."""

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation

from tierbid.analysis import column_names
from tierbid.analysis.figures import style
from tierbid.analysis.figures.series import BY_METHOD, Series, case_name, label_name
from tierbid.analysis.levels import MOST_LEVELS, is_quantity, levels, named_levels
from tierbid.analysis.statistics import censored, means, quantile, shares, totals, widened

MOST_ROUNDS = 60  # more are drawn in as many blocks
SMALLEST_GAP_AXIS = 0.01  # percent


def is_effort(column: str) -> bool:
    """Time and nodes span orders of magnitude, and a limit cuts them short."""
    return column.endswith("seconds") or column == "nodes"


def describe(y: str) -> str:
    """What the marks of `draw_curves` mean."""
    if is_effort(y):
        return (
            "Median and quartiles. A run that hit a limit ranks above all others, and a hollow "
            "mark shows where such runs were stopped."
        )
    kind = "Share" if y == "optimal" else "Mean"
    return f"{kind}, with a 95% interval if there are several replications."


def draw_curves(
    axes: Axes, series: Sequence[Series], x: str, y: str, more: Sequence[style.Entry] = ()
) -> None:
    """Draw `y` against `x` for each series. Numbers give lines with bands, and text gives dots.

    `more` are the legend's entries for what the panel already holds.
    """
    series = [(look, rows.dropna(subset=[x, y])) for look, rows in series]
    series = [(look, rows) for look, rows in series if len(rows)]
    if not series:
        style.say(axes, f"No round has a value for both {x} and {y}.")
        return
    values = pd.concat([rows[x] for _, rows in series], ignore_index=True)
    places, names = _places(values, x)
    entries, aside, start = [], [], 0
    for index, (look, rows) in enumerate(series):
        at = places[start : start + len(rows)]
        start += len(rows)
        if names:  # side by side within their category
            at = at + 0.6 * ((index + 0.5) / len(series) - 0.5)
        rows = rows.assign(at=at)
        drawn = _draw_series(axes, look, rows, y, joined=not names)
        entries.append((drawn[0], look.label))
        if is_effort(y):
            shift = 0 if names else 3.5 * (index - (len(series) - 1) / 2)
            aside.append(([*drawn, *_mark_stops(axes, look, rows, y)], shift))
    if is_effort(y) and any(rows["stopped"].any() for _, rows in series):
        hollow = Line2D([], [], ls="", marker="o", mfc="none", color=style.INK)
        entries.append((hollow, "hollow: hit a limit"))

    if names:
        label_categories(axes, names)
    else:
        style.set_scale(axes, "x", logarithmic=x != "round" and _looks_geometric(places))
        if np.all(places % 1 == 0) and axes.get_xscale() == "linear":
            axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    if y == "gap":
        axes.update_datalim([(places[0], 0), (places[0], SMALLEST_GAP_AXIS)])
        axes.autoscale_view(scalex=False)
    style.set_scale(axes, "y", logarithmic=is_effort(y) and axes.dataLim.y1 > 0)
    for artists, shift in aside:  # series share their places and their limit, so each moves a bit
        offset = ScaledTranslation(shift / 72, 0, axes.figure.dpi_scale_trans)
        for artist in artists:
            artist.set_transform(axes.transData + offset)
    qualifier = "median" if is_effort(y) else "" if y == "optimal" else "mean"
    style.name_axes(axes, axis_name(x, names), column_names.axis_label(y, qualifier))
    named_on_axis = x in BY_METHOD and names == [look.label for look, _ in series]
    style.add_legend(axes, [*entries[len(series) * named_on_axis :], *more])


def axis_name(key: str, categories: Sequence[str]) -> str:
    """With the key's unit, unless the axis shows words."""
    numbers = all(re.match(r"[-\[\d]", name) for name in categories)
    return column_names.axis_label(key) if numbers else column_names.name(key)


def _places(values: pd.Series, x: str) -> tuple[np.ndarray, list[str]]:
    """Where each value goes on the axis, and the names of the places if they are categories."""
    if is_quantity(values):
        binned = levels(values, MOST_ROUNDS, MOST_ROUNDS) if x == "round" else levels(values)
        return binned.to_numpy(float), []
    named = named_levels(values)
    names = list(map(label_name if x in BY_METHOD else case_name, named.cat.categories))
    return named.cat.codes.to_numpy(float), names


def _looks_geometric(places: np.ndarray) -> bool:
    distinct = np.unique(places)
    low, middle, high = distinct[0], np.median(distinct), distinct[-1]
    return bool(low > 0 and high > 5 * low and middle - low < 0.35 * (high - low))


def _estimates(rows: pd.DataFrame, y: str) -> pd.DataFrame:
    """For each place: the `mean` (for effort, the median) and a band from `low` to `high`."""
    if is_effort(y):
        grouped = censored(rows, y).groupby(rows["at"])
        parts = {"low": 0.25, "mean": 0.5, "high": 0.75}
        found = pd.DataFrame({name: grouped.agg(quantile, share) for name, share in parts.items()})
        found["high"] = found["high"].clip(upper=rows[y].astype(float).groupby(rows["at"]).max())
        return found.replace(np.inf, np.nan)
    estimate = shares if y == "optimal" else means
    found = estimate(totals(rows, y, ["at"]))
    if "draw" in rows:  # another sample would put other settings into each bin
        found = widened(found, estimate(totals(rows, y, ["at"], unit="draw")))
    least = 0 if rows[y].min() >= 0 else None
    most = {"optimal": 100, "efficiency": 100, "hhi": 1}.get(y)
    scale = 100 if y in column_names.PERCENTAGES else 1
    return (scale * found[["low", "mean", "high"]]).clip(least, most)


def _draw_series(
    axes: Axes, look: style.Look, rows: pd.DataFrame, y: str, joined: bool
) -> list[Any]:
    found = _estimates(rows, y)
    at = found.index.to_numpy(float)
    joined = joined and len(at) > 1
    if joined and not is_effort(y):
        spread: Any = axes.fill_between(
            at, found["low"], found["high"], color=look.colour, alpha=0.18, lw=0
        )
    else:
        spread = axes.vlines(at, found["low"], found["high"], color=look.colour, linewidth=0.9)
    (line,) = axes.plot(
        at,
        found["mean"].to_numpy(),
        color=look.colour,
        linestyle=look.dashes if joined else "",
        marker=look.marker,
        markersize=3.5 if joined else 4.5,
        markevery=1 if len(at) <= MOST_LEVELS else (2 * len(axes.lines) % 7, 7),  # staggered
    )
    return [line, spread]


def _mark_stops(axes: Axes, look: style.Look, rows: pd.DataFrame, y: str) -> list[Line2D]:
    stops = rows[rows["stopped"]].groupby("at")[y].median().astype(float)
    return axes.plot(stops.index, stops, look.marker, color=look.colour, mfc="none", ms=3.5)


def label_categories(axes: Axes, names: Sequence[str], share: float = 0.8) -> None:
    """Name the places 0, 1, ... of an x axis that takes a `share` of its panel's width.

    The names are level if they fit, and else aslant.
    """
    room = style.room(axes, "x", share)
    step = math.ceil(len(names) / max(room // 3, 1))
    shown = names[::step]
    width = room // len(shown) - 1
    level = all(
        len(name) <= 2.4 * width and max(map(len, [*name.split(), ""])) <= width for name in shown
    )
    aslant: Any = {} if level else {"rotation": 40, "ha": "right", "rotation_mode": "anchor"}
    length, lines = min(style.room(axes, "y", 0.42), 24), 1 + (width >= 6)
    texts = [
        style.literal(name, width, 3) if level else style.literal(name, length, lines)
        for name in shown
    ]
    axes.set_xticks(range(0, len(names), step), texts, **aslant)
    axes.set_xlim(-0.5, len(names) - 0.5)
    axes.grid(False, axis="x")
