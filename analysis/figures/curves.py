"""A measure against a column, with a line for each series: the figure behind `plot(x, y, by)`."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation

from tierbid.analysis import names
from tierbid.analysis.figures import style
from tierbid.analysis.rows.bins import MOST_LEVELS, is_quantity, levels, named_levels
from tierbid.analysis.rows.units import has_independent_rounds
from tierbid.analysis.statistics.caveats import would_do
from tierbid.analysis.statistics.estimates import Estimate, Sample
from tierbid.analysis.statistics.estimators import Mean, Over
from tierbid.analysis.statistics.measures import Measure, is_effort

MOST_SERIES = 12
MOST_ROUNDS = 60  # more are drawn in as many blocks
MOST_BARS = 12  # with more places on the axis, intervals are drawn as bands
SMALLEST_GAP_AXIS = 0.01  # percent
_ROUGH = "rough interval"  # a ring around the point
Series = tuple[style.Look, pd.DataFrame]


def split(rows: pd.DataFrame, *by: str) -> Iterator[Series]:
    """The series that the values of these columns make.

    The method, or else the first column, sets the colour. The others set the dashes and markers.
    """
    if not by:
        yield style.other_look("", 0), rows
        return
    first, *others = sorted(by, key=lambda key: key not in names.METHOD_KEYS)
    is_plain = first in names.METHOD_KEYS and not others  # methods need no heading
    parts = [names.name(first), *(names.in_words([key]) for key in others)]
    heading = "" if is_plain else ", ".join(parts)
    rest = [named_levels(rows[key], MOST_SERIES, 4) for key in others]
    seen: dict[tuple[Any, ...], int] = {}
    for look, part in _by_method(rows, first) if first in names.METHOD_KEYS else _by(rows, first):
        if not others:
            yield look._replace(heading=heading), part
            continue
        for values, own in part.groupby([each[part.index] for each in rest], observed=True):
            at = seen.setdefault(values, len(seen))
            label = ", ".join([look.label, *map(names.case_name, values, others)])
            marker, dashes = (each[at % len(each)] for each in (style.MARKERS, style.DASHES))
            yield style.Look(label, look.colour, marker, dashes, heading), own


def _by(rows: pd.DataFrame, key: str) -> Iterator[Series]:
    """Where the key sets the method, as a sweep of buyer tables does, each keeps its colour."""
    groups = rows.groupby(named_levels(rows[key], MOST_SERIES, 4), observed=True)
    has_methods = "method" in rows and rows["method"].nunique() > 1
    sets_method = has_methods and (groups["method"].nunique() == 1).all()
    seen: Counter[str] = Counter()
    for index, (value, part) in enumerate(groups):
        look = style.other_look(names.case_name(value, key), index)
        if sets_method:
            method = part["method"].iloc[0]
            dashes = style.DASHES[seen[method] % len(style.DASHES)]
            look = look._replace(colour=style.method_look(method).colour, dashes=dashes)
            seen[method] += 1
        yield look, part


def _by_method(rows: pd.DataFrame, key: str) -> Iterator[Series]:
    """A method has its own look. Its first variant gets that, unless the method itself is there."""
    key = "label" if key == "method" else key
    taken, colours, others = set(rows[key].unique()), set(), 0
    for label, part in rows.groupby(key, sort=False, observed=True):
        method = part["method"].iloc[0] if key == "label" else label
        look = style.method_look(method)
        if (label != method and method in taken) or look.colour in colours:
            others += 1
            look = style.other_look("", others)._replace(dashes=style.DASHES[1 + others % 3])
        taken.add(method)
        colours.add(look.colour)
        yield look._replace(label=names.label_name(str(label))), part


def draw_curves(
    axes: Axes,
    series: Sequence[Series],
    x: str,
    y: Measure | str,
    more: Sequence[style.Entry] = (),
) -> None:
    """Draw a measure against `x` for each series, with its 95% interval.

    Numbers on the axis give lines, and text gives dots. A column `y` stands for its usual measure.
    `more` are the legend's entries for what the panel already holds.
    """
    measure = Measure.usual(y) if isinstance(y, str) else y
    series = [(look, rows.dropna(subset=[x, measure.column])) for look, rows in series]
    series = [(look, rows) for look, rows in series if len(rows)]
    if not series:
        style.say(axes, f"No round has a value for both {names.in_words([x, measure.column])}.")
        return
    values = pd.concat([rows[x] for _, rows in series], ignore_index=True)
    places, categories = _places(values, x)
    distinct = np.unique(places)
    as_bars = bool(categories) or len(distinct) <= MOST_BARS
    own_places = np.split(places, np.cumsum([len(rows) for _, rows in series[:-1]], dtype=int))
    named_on_axis = categories == [look.label for look, _ in series]

    parts = [
        (look, rows, at, _estimates(rows, at, measure))
        for (look, rows), at in zip(series, own_places, strict=True)
    ]
    # The curves come before all marks, so that a user finds the second curve in `axes.lines[1]`.
    drawn = [
        list(_draw_series(axes, look, found, as_bars, joined=not categories))
        for look, *_, found in parts
    ]
    entries = []
    marks: dict[str, Line2D] = {}
    for (look, rows, at, found), artists in zip(parts, drawn, strict=True):
        extras = _mark_limits(axes, look, rows, at, measure, found)
        artists += extras.values()
        if look.label and not named_on_axis:
            entries.append((artists[0], look.label))
        marks |= {text: _in_ink(mark) for text, mark in extras.items()}

    if categories:
        label_categories(axes, categories)
    else:
        _scale_x(axes, x, distinct, is_binned=len(distinct) < values.nunique())
    _scale_y(axes, measure, distinct[0])
    if as_bars and not named_on_axis:
        _set_side_by_side(axes, drawn, len(distinct), widest=9 if categories else 2.6)
    style.name_axes(axes, axis_name(x, categories), measure.heading)
    needed = max(int(found["needed"].max()) for *_, found in parts)
    remedy = f": {would_do(needed, all(has_independent_rounds(rows) for _, rows in series))}"
    entries += [(mark, text + remedy if text == _ROUGH else text) for text, mark in marks.items()]
    style.add_legend(axes, [*entries, *more], title=series[0][0].heading)


def axis_name(key: str, categories: Sequence[str]) -> str:
    """With the key's unit, unless the axis shows words."""
    numbers = all(re.match(r"[-\[\d]", name) for name in categories)
    return names.axis_label(key) if numbers else names.name(key)


def _places(values: pd.Series, x: str) -> tuple[np.ndarray, list[str]]:
    """Where each value goes on the axis, and the names of the places if they are categories."""
    if is_quantity(values):
        binned = levels(values, MOST_ROUNDS, MOST_ROUNDS) if x == "round" else levels(values)
        return binned.to_numpy(float), []
    named = named_levels(values)
    categories = [names.case_name(value, x) for value in named.cat.categories]
    return named.cat.codes.to_numpy(float), categories


def _estimates(rows: pd.DataFrame, places: np.ndarray, measure: Measure) -> pd.DataFrame:
    """For each place the `value` and its interval from `low` to `high`, in the reader's unit."""
    found = {}
    for place, part in rows.groupby(places):
        estimate = measure.of(part)
        if "draw" in part:  # another sample would put other settings at this place
            by_setting = Sample(measure.sample(part).values, part["draw"].to_numpy())
            estimate = estimate.widened(measure.statistic.of(by_setting))
            estimate = measure.bounded(estimate, by_setting)
        found[place] = estimate.times(measure.unit.factor)
    table = pd.DataFrame(list(found.values()), list(found), list(Estimate._fields))
    largest = measure.unit.factor * rows[measure.column].astype(float).groupby(places).max()
    table["is_open"] = np.isinf(table["high"]) & np.isfinite(table["value"])
    table["high"] = table["high"].mask(table["is_open"], largest)
    return table.replace([np.inf, -np.inf], np.nan)


def _draw_series(
    axes: Axes, look: style.Look, found: pd.DataFrame, as_bars: bool, joined: bool
) -> tuple[Line2D, Any]:
    at, low, high = found.index.to_numpy(float), found["low"], found["high"]
    joined = joined and len(at) > 1
    if as_bars:
        spread: Any = axes.vlines(at, low, high, color=look.colour, linewidth=0.8)
    else:
        spread = axes.fill_between(at, low, high, color=look.colour, alpha=0.15, linewidth=0)
    (line,) = axes.plot(
        at,
        found["value"].to_numpy(),
        color=look.colour,
        linestyle=look.dashes if joined else "",
        marker=look.marker,
        markerfacecolor=look.colour if look.dashes == "-" else "white",
        markersize=3.5 if joined else 4.5,
        markevery=1 if len(at) <= MOST_LEVELS else (2 * len(axes.lines) % 7, 7),  # staggered
    )
    return line, spread


def _mark_limits(
    axes: Axes,
    look: style.Look,
    rows: pd.DataFrame,
    places: np.ndarray,
    measure: Measure,
    found: pd.DataFrame,
) -> dict[str, Line2D]:
    """Mark where runs were stopped, and open or rough intervals. Returns each by its legend."""
    points = {
        ("interval is open", "2"): found["high"][found["is_open"]],
        (_ROUGH, "o"): found["value"][found["needed"] > 0],
    }
    if is_effort(measure.column) and not isinstance(measure.statistic, Over):
        stopped = rows["stopped"].to_numpy(bool)
        effort = measure.unit.factor * rows[measure.column][stopped].astype(float)
        points["hit a limit", "x"] = effort.groupby(places[stopped]).median()
    thin: Any = {"color": look.colour, "mew": 0.8, "fillstyle": "none"}
    return {
        text: axes.plot(heights.index, heights, marker, ms=9 if text == _ROUGH else 5, **thin)[0]
        for (text, marker), heights in points.items()
        if len(heights)
    }


def _in_ink(mark: Line2D) -> Line2D:
    return Line2D(
        [],
        [],
        linestyle="",
        marker=mark.get_marker(),
        ms=mark.get_markersize(),
        color=style.INK,
        fillstyle="none",
    )


def _scale_x(axes: Axes, x: str, places: np.ndarray, is_binned: bool) -> None:
    style.set_scale(axes, "x", logarithmic=x != "round" and _looks_geometric(places))
    if not is_binned and len(places) <= MOST_BARS:
        style.set_ticks(axes, list(places))
    elif np.all(places % 1 == 0) and axes.get_xscale() == "linear":
        axes.locator_params(axis="x", integer=True, min_n_ticks=1)


def _looks_geometric(distinct: np.ndarray) -> bool:
    low, middle, high = distinct[0], np.median(distinct), distinct[-1]
    return bool(low > 0 and high > 5 * low and middle - low < 0.35 * (high - low))


def _scale_y(axes: Axes, measure: Measure, place: float) -> None:
    """Losses, percentages and what sellers get are seen against 0, and effort on a log scale."""
    is_share = isinstance(measure.statistic, Over)
    is_earned = measure.of_sellers and measure.statistic == Mean() and not measure.noun
    if is_share or is_earned or measure.column in ("gap", "largest_regret"):
        axes.update_datalim([(place, 0), (place, SMALLEST_GAP_AXIS)])
        axes.autoscale_view(scalex=False)
    logarithmic = is_effort(measure.column) and not is_share and axes.dataLim.y1 > 0
    style.set_scale(axes, "y", logarithmic=logarithmic)


def _set_side_by_side(axes: Axes, series: Sequence[list[Any]], places: int, widest: float) -> None:
    """Move the series apart by at most `widest` points each, so that no bar hides another."""
    step = min(widest, 0.5 * style.panel_points(axes) / (places * len(series)))
    axes.set_xlim(axes.get_xlim())
    axes.set_ylim(axes.get_ylim())
    for index, artists in enumerate(series):
        shift = step * (index - (len(series) - 1) / 2)
        offset = ScaledTranslation(shift / 72, 0, axes.figure.dpi_scale_trans)
        for artist in artists:
            artist.set_transform(axes.transData + offset)


def label_categories(axes: Axes, categories: Sequence[str], share: float = 0.8) -> None:
    """Name the places 0, 1, ... of an x axis that takes a `share` of its panel's width.

    The names are level if they fit, and else aslant.
    """
    room = style.room(axes, "x", share)
    step = math.ceil(len(categories) / max(room // 3, 1))
    shown = categories[::step]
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
    axes.set_xticks(range(0, len(categories), step), texts, **aslant)
    axes.set_xlim(-0.5, len(categories) - 0.5)
    axes.grid(False, axis="x")
