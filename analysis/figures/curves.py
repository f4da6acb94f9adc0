"""One column against another, with its uncertainty: the figure behind `--x`, `--y` and `--by`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation

from tierbid.analysis import column_names
from tierbid.analysis.figures import style
from tierbid.analysis.levels import MOST_LEVELS, is_quantity, levels, named_levels
from tierbid.analysis.statistics import censored, means, quantile, shares, totals, widened

MOST_SERIES = 12
MOST_ROUNDS = 60  # more are drawn in as many blocks
SMALLEST_GAP_AXIS = 0.01  # percent
Series = tuple[style.Look, pd.DataFrame]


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


def split(rows: pd.DataFrame, by: str) -> Iterator[Series]:
    """The series that the values of a column make."""
    if by in ("method", "buyer.method"):
        for method, part in rows.groupby(by, sort=False, observed=True):
            yield style.method_look(str(method)), part
        return
    groups = rows.groupby(named_levels(rows[by], MOST_SERIES, 4), observed=True)
    # Where the key sets the method, as a sweep of whole buyer tables does, it keeps its colour.
    sets_method = rows["method"].nunique() > 1 and (groups["method"].nunique() == 1).all()
    seen: Counter[str] = Counter()
    for index, (value, part) in enumerate(groups):
        look = style.other_look(setting_name(by, str(value)), index)
        if sets_method:
            method = part["method"].iloc[0]
            dashes = style.DASHES[seen[method] % len(style.DASHES)]
            look = look._replace(colour=style.method_look(method).colour, dashes=dashes)
            seen[method] += 1
        yield look, part


def setting_name(key: str, value: str) -> str:
    """A key and its value, for a legend or a title. A swept table names its own keys."""
    if value.startswith("{") and "." not in key:
        return value[1:-1]
    return f"{column_names.name(key)}: {value}"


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
    entries, start = [], 0
    for index, (look, rows) in enumerate(series):
        at = places[start : start + len(rows)]
        start += len(rows)
        if names:  # side by side within their category
            at = at + 0.6 * ((index + 0.5) / len(series) - 0.5)
        handle = _draw_series(axes, look, rows.assign(at=at), y, joined=not names)
        entries.append((handle, look.label))
        if is_effort(y):
            shift = 0 if names else 5 * (index - (len(series) - 1) / 2)
            _mark_stops(axes, look, rows.assign(at=at), y, shift)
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
    axes.set_xlabel(style.literal(column_names.axis_label(x)))
    axes.set_ylabel(style.literal(column_names.axis_label(y, "median" if is_effort(y) else ""), 34))
    named_on_axis = x == "method" and names == [look.label for look, _ in series]
    style.add_legend(axes, [*entries[len(series) * named_on_axis :], *more])


def _places(values: pd.Series, x: str) -> tuple[np.ndarray, list[str]]:
    """Where each value goes on the axis, and the names of the places if they are categories."""
    if is_quantity(values):
        binned = levels(values, MOST_ROUNDS, MOST_ROUNDS) if x == "round" else levels(values)
        return binned.to_numpy(float), []
    named = named_levels(values)
    names = list(named.cat.categories)
    if x in ("method", "buyer.method"):
        names = [style.method_look(name).label for name in names]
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


def _draw_series(axes: Axes, look: style.Look, rows: pd.DataFrame, y: str, joined: bool) -> Any:
    found = _estimates(rows, y)
    at = found.index.to_numpy(float)
    joined = joined and len(at) > 1
    if joined:
        axes.fill_between(at, found["low"], found["high"], color=look.colour, alpha=0.18, lw=0)
    else:
        axes.vlines(at, found["low"], found["high"], color=look.colour, linewidth=1.4)
    (line,) = axes.plot(
        at,
        found["mean"].to_numpy(),
        color=look.colour,
        linestyle=look.dashes if joined else "",
        marker=look.marker,
        markersize=4.5 if joined else 6,
        markevery=1 if len(at) <= MOST_LEVELS else (2 * len(axes.lines) % 7, 7),  # staggered
    )
    return line


def _mark_stops(axes: Axes, look: style.Look, rows: pd.DataFrame, y: str, shift: float) -> None:
    """Mark where runs were stopped. Series share a limit, so each moves aside by `shift` points."""
    stops = rows[rows["stopped"]].groupby("at")[y].median().astype(float)
    (marks,) = axes.plot(stops.index, stops, look.marker, color=look.colour, mfc="none", ms=4.5)
    aside = ScaledTranslation(shift / 72, 0, axes.figure.dpi_scale_trans)
    marks.set_transform(axes.transData + aside)


def label_categories(axes: Axes, names: Sequence[str], width: int = 50) -> None:
    """Name the places 0, 1, ... of the x axis: level if the names fit, and else aslant."""
    step = -(-len(names) // 12)
    shown = names[::step]
    width //= len(shown)
    level = all(
        len(name) <= 2 * width and max(map(len, [*name.split(), ""])) <= width for name in shown
    )
    aslant: Any = {} if level else {"rotation": 40, "ha": "right", "rotation_mode": "anchor"}
    texts = [
        style.literal(name, width, 3) if level else style.literal(name, 30, 1 + (len(shown) < 7))
        for name in shown
    ]
    axes.set_xticks(range(0, len(names), step), texts, **aslant)
    axes.set_xlim(-0.5, len(names) - 0.5)
    axes.grid(False, axis="x")
