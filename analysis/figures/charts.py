"""Which figures a run gets, by the shape of its sweep, and writing them to files."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tierbid.analysis import column_names
from tierbid.analysis.figures import panels, style
from tierbid.analysis.figures.curves import (
    MOST_SERIES,
    Series,
    describe,
    draw_curves,
    setting_name,
    split,
)
from tierbid.analysis.levels import is_quantity, value_name
from tierbid.analysis.run import Run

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


@style.own_settings()
def compose(charts: Sequence[Chart], columns: int = 2) -> Figure:
    """Draw charts as the panels of one figure."""
    columns = min(columns, len(charts))
    figure, axes = style.new_figure(columns, -(-len(charts) // columns))
    for chart, panel in zip(charts, axes, strict=False):
        chart.draw(panel)
        if chart.title:
            style.add_title(panel, chart.title)
    for spare in axes[len(charts) :]:
        spare.set_axis_off()
    style.share_y(axes)
    return figure


def standard_charts(run: Run) -> list[Chart]:
    """Every figure that has something to show for this run."""
    if run.rows.empty:
        return []
    charts = [*economic_charts(run), *ranking_charts(run)]
    if run.rows["gap"].notna().any() and (run.inexact_methods or not charts):
        charts += [curve_chart(run.rows, key, "gap") for key in leading_keys(run) or ["method"]]
    charts += [*heat_maps(run), *tail_charts(run), *guarantee_charts(run), time_chart(run)]
    if (run.rows["stopped"] | run.rows["ratio"].isna()).any():
        charts.append(outcome_chart(run))
    return charts


def leading_keys(run: Run, method: str | None = None) -> list[str]:
    """The keys that vary, those first that matter most to the method's gap."""
    method = method or next(iter(run.rankings), None)
    ranked = list(run.rankings[method].index) if method in run.rankings else []
    return list(dict.fromkeys([*ranked, *run.varied_keys]))


def curve_chart(rows: pd.DataFrame, x: str, y: str, by: str = "method") -> Chart:
    caption = f"{column_names.name(y)} by {x}. {describe(y)}"
    return Chart(f"{y}-by-{x}", caption, partial(draw_curves, series=[*split(rows, by)], x=x, y=y))


def time_chart(run: Run) -> Chart:
    """Solve time, against the swept number that sets the size of the market if there is one."""
    keys = [key for key in run.varied_keys if is_quantity(run.rows[key])]
    sizes = [key for key in keys if key.endswith((".count", ".demand", ".demand_share"))]
    return curve_chart(run.rows, [*sizes, *keys, "method"][0], "seconds")


def outcome_chart(run: Run) -> Chart:
    series = list(split(run.rows, "method"))
    return Chart("outcomes", "How the rounds ended.", partial(panels.draw_outcomes, series=series))


def tail_charts(run: Run) -> Iterator[Chart]:
    if run.inexact_methods:
        caption = (
            "The distribution of gaps. A line starts at the share of rounds that missed the "
            "optimum, and ends at the worst round. A method that never missed has no line."
        )
        series = list(split(run.rows, "method"))
        yield Chart("gap-distribution", caption, partial(panels.draw_gap_tails, series=series))


def guarantee_charts(run: Run) -> Iterator[Chart]:
    if (run.rows["lambda"].notna() & run.rows["ratio"].notna()).any():
        caption = "The true ratio against λ. Theorem 2 allows no round above the dashed line."
        yield Chart("lambda", caption, partial(panels.draw_guarantee, rows=run.rows))


def heat_maps(run: Run) -> Iterator[Chart]:
    for method in run.inexact_methods:
        keys = [key for key in leading_keys(run, method) if run.of(method)[key].nunique() > 1]
        if len(keys) >= 2:
            y, x = sorted(keys[:2], key=lambda key: run.rows[key].nunique())
            caption = f"The mean gap of {method} over {x} and {y}."
            draw = partial(panels.draw_heat_map, rows=run.of(method), x=x, y=y, method=method)
            yield Chart(f"heat-map-{method}", caption, draw)


def ranking_charts(run: Run) -> Iterator[Chart]:
    for method, ranking in run.rankings.items():
        if len(ranking) > 2:
            caption = f"What drives the gap of {method}, with 95% bootstrap intervals."
            draw = partial(panels.draw_ranking, ranking=ranking, method=method)
            yield Chart(f"sensitivity-{method}", caption, draw)


def economic_charts(run: Run) -> Iterator[Chart]:
    """Payments, costs and margins over the rounds, where sellers have margins or are paid more."""
    rows = run.rows[run.rows["decides"] == 1]
    if not (rows[["profit", "mean_margin"]].astype(float).fillna(0) != 0).any(axis=None):
        return
    for title, series in _economic_series(run, rows):
        for column in ECONOMIC_COLUMNS:
            caption = f"{column_names.name(column)} over the rounds. {describe(column)}"
            draw = partial(draw_curves, series=series, x="round", y=column)
            yield Chart(f"{column}-by-round-{title}", caption, draw, title)


def _economic_series(run: Run, rows: pd.DataFrame) -> Iterator[tuple[str, list[Series]]]:
    """A line for each value of the first key, and a figure for each setting of the other keys."""
    keys = [key for key in run.varied_keys if key in run.info.grid_keys]
    keys.sort(key=lambda key: key not in ("buyer", "buyer.method"))
    if not keys:
        yield "", list(split(rows, "method"))
    elif len(keys) == 1 or rows.groupby(keys[1:], observed=True).ngroups > MOST_SERIES / 2:
        yield "", list(split(rows, keys[0]))
    else:
        for values, part in rows.groupby(keys[1:], sort=False, observed=True):
            settings = map(setting_name, keys[1:], map(value_name, values))
            yield "; ".join(settings), list(split(part, keys[0]))
