"""Which figures a run gets, by the shape of its sweep."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tierbid.analysis import column_names
from tierbid.analysis.cases import in_words
from tierbid.analysis.figures import panels, style
from tierbid.analysis.figures.canvas import PANEL_SIZE, Size
from tierbid.analysis.figures.curves import describe, draw_curves
from tierbid.analysis.figures.series import MOST_SERIES, Series, label_name, setting_name, split
from tierbid.analysis.levels import is_quantity, value_name
from tierbid.analysis.run import Results

MOST_NARROW = 8  # categories on the axis of a panel of the usual width
ECONOMIC_COLUMNS = (
    *("payment", "markup", "production_cost", "efficiency"),
    *("profit", "mean_margin", "winning_margin", "hhi"),
)


class Chart(NamedTuple):
    name: str
    """The stem of its file."""
    caption: str
    draw: Callable[[Axes], None]
    title: str = ""
    """Which part of the run it shows, if not all."""
    pooled: Sequence[str] = ()
    """The swept keys whose cases it mixes. The figure says so."""
    wide: bool = False


@style.own_settings()
def compose(charts: Sequence[Chart], size: Size | str | None = None) -> Figure:
    """Draw charts as the panels of one figure, by default no wider than a page."""
    wide = any(chart.wide for chart in charts)
    columns = 1 if wide else min(2, len(charts))
    rows = -(-len(charts) // columns)
    usual = (2 * PANEL_SIZE[0], 1.15 * PANEL_SIZE[1] * rows) if wide else None
    figure, axes = style.new_figure(columns, rows, usual if size is None else size)
    for chart, panel in zip(charts, axes, strict=False):
        chart.draw(panel)
        if chart.title:
            style.add_title(panel, chart.title)
        if chart.pooled and panel.axison:
            style.add_footnote(panel, f"Pooled over {in_words(chart.pooled)}")
    for spare in axes[len(charts) :]:
        spare.set_axis_off()
    style.share_y(axes)
    return figure


def standard_charts(run: Results) -> list[Chart]:
    """Every figure that has something to show for this run."""
    if run.rows.empty:
        return []
    charts = [*economic_charts(run), *ranking_charts(run)]
    if run.rows["gap"].notna().any() and (run.inexact_labels or not charts):
        charts += [curve_chart(run, key, "gap") for key in leading_keys(run) or ["label"]]
    charts += [*heat_maps(run), *tail_charts(run), *case_tail_charts(run)]
    return [*charts, *guarantee_charts(run), time_chart(run), outcome_chart(run)]


def leading_keys(run: Results, label: str | None = None) -> list[str]:
    """The keys that vary, those first that matter most to the label's gap."""
    label = label or next(iter(run.rankings), None)
    ranked = list(run.rankings[label].index) if label in run.rankings else []
    return list(dict.fromkeys([*ranked, *run.varied_keys]))


def _pooled(run: Results, rows: pd.DataFrame, *shown: str) -> list[str]:
    """The keys that take several values among rows that agree on the columns `shown`."""
    keys = [key for key in run.varied_keys if key not in shown]
    most = rows.groupby(list(dict.fromkeys(shown)), observed=True)[keys].nunique().max()
    return [key for key in keys if most[key] > 1]


def curve_chart(
    run: Results, x: str, y: str, by: Sequence[str] = ("label",), label: str | None = None
) -> Chart:
    """`y` against `x` with a line for each value of `by`, from the rows of one `label` or all."""
    rows = run.rows if label is None else run.of(label)
    across = "method" if x == "label" else x
    name = "-and-".join([f"{y}-by-{across}", *(by if list(by) != ["label"] else [])])
    binned = x not in run.grid_keys and is_quantity(rows[x])  # then x tells no cases apart
    return Chart(
        name if label is None else f"{name}-{label}",
        f"{column_names.name(y)} by {across}. {describe(y)}",
        partial(draw_curves, series=list(split(rows, *by)), x=x, y=y),
        "" if label is None else label_name(label),
        [key for key in _pooled(run, rows, "label", *by, *[x] * (not binned)) if key != x],
        wide=not is_quantity(rows[x]) and rows[x].nunique() > MOST_NARROW,
    )


def time_chart(run: Results) -> Chart:
    """Solve time, against the swept number that sets the size of the market if there is one."""
    keys = [key for key in run.varied_keys if is_quantity(run.rows[key])]
    sizes = [key for key in keys if key.endswith((".count", ".demand", ".demand_share", ".items"))]
    return curve_chart(run, [*sizes, *keys, *run.varied_keys, "label"][0], "seconds")


def outcome_chart(run: Results) -> Chart:
    draw = partial(panels.draw_outcomes, series=list(split(run.rows, "label")))
    caption = "How often each method found the optimum, and how the other rounds ended."
    return Chart("outcomes", caption, draw, pooled=_pooled(run, run.rows, "label"))


_TAILS = (
    "A line starts at the share of rounds that missed the optimum, and ends at the worst round."
)


def tail_charts(run: Results) -> Iterator[Chart]:
    if run.inexact_labels:
        caption = f"The distribution of gaps. {_TAILS} A method that never missed has no line."
        draw = partial(panels.draw_gap_tails, series=list(split(run.rows, "label")))
        yield Chart("gap-distribution", caption, draw, pooled=_pooled(run, run.rows, "label"))


def case_tail_charts(run: Results) -> Iterator[Chart]:
    """The tail of the first label that misses the optimum, for each value of a short key."""
    for label in run.inexact_labels[:1]:
        rows = run.of(label)
        for key in run.grid_keys:
            if 1 < rows[key].nunique() <= len(style.OTHER_COLOURS):
                caption = f"The distribution of {label}'s gaps by {key}. {_TAILS}"
                draw = partial(panels.draw_gap_tails, series=list(split(rows, key)))
                name = f"gap-distribution-by-{key}"
                yield Chart(name, caption, draw, label_name(label), _pooled(run, rows, key))


def guarantee_charts(run: Results) -> Iterator[Chart]:
    if (run.rows["lambda"].notna() & run.rows["ratio"].notna()).any():
        caption = "The true ratio against the guarantee λ. No round may lie above the dashed line."
        yield Chart("lambda", caption, partial(panels.draw_guarantee, rows=run.rows))


def heat_maps(run: Results) -> Iterator[Chart]:
    for label in run.inexact_labels:
        rows = run.of(label)
        keys = [key for key in leading_keys(run, label) if rows[key].nunique() > 1]
        if len(keys) >= 2:
            y, x = sorted(keys[:2], key=lambda key: rows[key].nunique())
            caption = f"The mean gap of {label} over {x} and {y}."
            draw = partial(panels.draw_heat_map, rows=rows, x=x, y=y, label=label)
            wide = not is_quantity(rows[x]) and rows[x].nunique() > MOST_NARROW
            yield Chart(f"heat-map-{label}", caption, draw, pooled=keys[2:], wide=wide)


def ranking_charts(run: Results) -> Iterator[Chart]:
    for label, ranking in run.rankings.items():
        if len(ranking) > 2:
            caption = f"What drives the gap of {label}, with 95% bootstrap intervals."
            draw = partial(panels.draw_ranking, ranking=ranking, label=label)
            yield Chart(f"sensitivity-{label}", caption, draw)


def economic_charts(run: Results) -> Iterator[Chart]:
    """Payments, costs and margins over the rounds, where sellers have margins or are paid more."""
    rows = run.rows[run.rows["decides"] == 1]
    if not {"profit", "mean_margin"} <= set(rows):  # a user's table may lack them
        return
    if not (rows[["profit", "mean_margin"]].astype(float).fillna(0) != 0).any(axis=None):
        return
    for title, series in _economic_series(run, rows):
        pooled = [k for k in run.varied_keys if any(p[k].nunique() > 1 for _, p in series)]
        for column in filter(rows.columns.__contains__, ECONOMIC_COLUMNS):
            caption = f"{column_names.name(column)} over the rounds. {describe(column)}"
            draw = partial(draw_curves, series=series, x="round", y=column)
            yield Chart(f"{column}-by-round-{title}", caption, draw, title, pooled)


def _economic_series(run: Results, rows: pd.DataFrame) -> Iterator[tuple[str, list[Series]]]:
    """A line for each value of the first key, and a figure for each setting of the other keys."""
    keys = [key for key in run.varied_keys if key in run.grid_keys]
    keys.sort(key=lambda key: key not in ("buyer", "buyer.method"))
    if not keys:
        yield "", list(split(rows, "label"))
    elif len(keys) == 1 or rows.groupby(keys[1:], observed=True).ngroups > MOST_SERIES / 2:
        yield "", list(split(rows, keys[0]))
    else:
        for values, part in rows.groupby(keys[1:], sort=False, observed=True):
            settings = map(setting_name, keys[1:], map(value_name, values))
            yield "; ".join(settings), list(split(part, keys[0]))
