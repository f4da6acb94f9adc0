"""Which figures a run gets: the curves that a user asks for, or the usual ones for its sweep.

A chart only says how to draw. Rows are copied while it is drawn, and so never for all at once.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import pandas as pd
from matplotlib.axes import Axes

from tierbid.analysis import names
from tierbid.analysis.answers.sensitivity import ranking_of, rankings_of
from tierbid.analysis.answers.summaries import bidding_measures
from tierbid.analysis.answers.weak_spots import WeakSpots, weak_spots_of
from tierbid.analysis.figures import panels, style
from tierbid.analysis.figures.curves import MOST_SERIES, Series, draw_curves, split
from tierbid.analysis.questions.question import Topic, by_group
from tierbid.analysis.rows.bins import is_quantity, named_levels
from tierbid.analysis.rows.run import PLACE, Results
from tierbid.analysis.rows.settling import ENDING_COLUMNS, STAGE_COLUMNS, left_out
from tierbid.analysis.rows.units import has_independent_rounds, units_of
from tierbid.analysis.statistics.measures import MEAN_GAP, Measure, is_effort
from tierbid.errors import InputError
from tierbid.wording import argument

MOST_LINES_UNASKED = 6
MOST_NARROW = 8  # categories on the axis of a panel of the usual width
ECONOMIC_COLUMNS = (
    *("payment", "markup", "production_cost", "efficiency"),
    *("profit", "mean_margin", "winning_margin", "hhi"),
)
_SIZES = (".count", ".demand", ".demand_share", ".items")  # keys that set the size of a market
_TAILS = (
    "A line starts near the share of rounds that missed the optimum, and ends at the worst round."
)


class Chart(NamedTuple):
    name: str
    """The stem of its file."""
    caption: str
    draw: Callable[[Axes], None]
    title: str = ""
    """Which part of the run it shows, if not all."""
    footnote: str = ""
    """What the reader must know: which cases it mixes, and why it has no intervals."""
    wide: bool = False
    section: str = ""
    """The heading under which a report gathers it with others, in place of its title."""

    def noting(self, remark: str) -> "Chart":
        return self._replace(footnote=". ".join(filter(None, [self.footnote, remark])))


def in_one_panel(topic: Topic) -> Topic:
    """Choose `x` and `by`, if the user chose neither, so that a small grid needs one panel.

    A numeric key with many values goes on the axis, and each other case gets its own lines.
    """
    results, keys = topic.results, topic.results.varied_keys
    if topic.x or topic.by or len(keys) < 2 or results.sampled_keys:
        return topic
    *others, x = sorted(
        keys, key=lambda key: (is_quantity(results.rows[key]), results.rows[key].nunique())
    )
    by = ["group" if results.of_sellers else "label", *others]
    fits = len(results.narrowed(by).drop_duplicates()) <= MOST_LINES_UNASKED
    return topic._replace(x=x, by=by) if fits else topic


def chosen_charts(topic: Topic) -> list[Chart]:
    """The curves that answer a question. What it leaves open gets a chart for each choice."""
    results = topic.results
    lines = topic.by or ["group" if results.of_sellers else "label"]
    lines = [key for key in lines if key in results.rows]
    groupers = [named_levels(results.rows[key], MOST_SERIES, 4) for key in lines]
    if lines and (count := results.rows.groupby(groupers, observed=True).ngroups) > 2 * MOST_SERIES:
        options = " ".join(argument("by", key) for key in lines)
        raise InputError(f"{options} would draw {count} lines; at most {2 * MOST_SERIES} fit")
    open_keys = [key for key in results.varied_keys if key not in lines]
    labels: Sequence[str | None] = results.labels or [None]
    # Labels are never pooled: where they are not told apart, each gets a figure.
    return [
        curve_chart(results, x, measure, lines, label)
        for measure in topic.measures or [MEAN_GAP]
        for x in ([topic.x] if topic.x else open_keys or lines[:1] or ["round"])
        for label in ([None] if "label" in (x, *lines) else labels)
    ]


def usual_charts(
    run: Results,
    spots: Sequence[WeakSpots] | None = None,
    rankings: Mapping[str, pd.DataFrame] | None = None,
) -> list[Chart]:
    """Every figure that has something to show for this run. Answers not given are found."""
    if run.rows.empty:
        return []
    charts = list(bidding_charts(run))
    if charts:
        charts += ladder_charts(run)
    if not (charts and has_independent_rounds(run.rows)):  # else no round differs but by chance
        charts += [*group_charts(run), *economic_charts(run)]
    ranked = ranking_charts(rankings_of(run) if rankings is None else rankings)
    charts += [chart.noting(left_out(run)) for chart in ranked]
    if run.rows["gap"].notna().any() and (run.inexact_labels or not charts):
        charts += [curve_chart(run, key, MEAN_GAP) for key in leading_keys(run) or ["label"]]
    charts += [*heat_maps(run), *tail_charts(run), *case_tail_charts(run)]
    weak = weak_spot_charts(weak_spots_of(run) if spots is None else spots)
    charts += [chart.noting(left_out(run)) for chart in weak]
    return [*charts, *guarantee_charts(run), time_chart(run), outcome_chart(run)]


def overview_charts(run: Results) -> list[Chart]:
    """The few that `tierbid run` leaves: how sellers bid, or the gaps, λ and the solve time."""
    if run.rows.empty:
        return [Chart("", "", partial(style.say, message="No round was completed."))]
    if charts := list(bidding_charts(run)):
        return [*charts, outcome_chart(run)] if len(charts) % 2 else charts
    if run.rows["gap"].notna().any():
        across, *others = [*leading_keys(run), "label"]
        charts.append(curve_chart(run, across, MEAN_GAP))
        for key in others[:1]:  # pooling over it can hide a change of sign
            if key in run.grid_keys and run.rows[key].nunique() <= len(style.MARKERS):
                charts.append(curve_chart(run, across, MEAN_GAP, [key], run.labels[0]))
    charts += [*tail_charts(run), *guarantee_charts(run), time_chart(run)]
    return [*charts, outcome_chart(run)] if len(charts) % 2 else charts


def leading_keys(run: Results, label: str | None = None) -> list[str]:
    """The keys that vary, those first that matter most to the gap of `label` or the first label."""
    labels = [label] if label else run.inexact_labels[:1]
    ranked = [key for each in labels for key in ranking_of(run, each, intervals=False).index]
    return list(dict.fromkeys([*ranked, *run.varied_keys]))


def _pooling(run: Results, *shown: str) -> str:
    """Name the keys that take several values among rows that agree on the columns `shown`."""
    shown = tuple(dict.fromkeys(key for key in shown if key in run.rows))
    keys = [key for key in run.varied_keys if key not in shown]
    if keys and shown:
        cases = run.narrowed([*shown, *keys]).drop_duplicates()
        most = cases.groupby(list(shown), observed=True)[keys].nunique().max()
        keys = [key for key in keys if most[key] > 1]
    return f"Pooled over {names.in_words(keys)}" if keys else ""


def _footnote(run: Results, *shown: str) -> str:
    """What a chart of results mixes, and what it leaves out."""
    return ". ".join(filter(None, [_pooling(run, *shown), left_out(run)]))


def _beside_true_costs(series: Sequence[Series], offered: str, true: str) -> Iterator[Series]:
    """Each series of what was offered, and in its colour the same of the true costs."""
    for look, rows in series:
        start = f"{look.label}: " if look.label else ""
        yield look._replace(label=f"{start}offered", dashes="-"), rows
        yield look._replace(label=f"{start}true", dashes="--"), rows.assign(**{offered: rows[true]})


def _departs_from_costs(sellers: Results, column: str) -> bool:
    """Whether this trait of the offers is ever unlike that of the true costs."""
    trait = names.LADDER_TRAITS.get(column)
    if not trait or trait.true_column not in sellers.rows:
        return False
    return bool((sellers.rows[column] - sellers.rows[trait.true_column]).abs().max() > 0)


def curve_chart(
    run: Results, x: str, measure: Measure, by: Sequence[str] = ("label",), label: str | None = None
) -> Chart:
    """A measure against `x` with a line for each value of `by`, for one `label` or all."""
    columns = [x, *by, "method", "draw", *measure.needs]
    shown, true = measure.for_readers(), ""
    if _departs_from_costs(run, measure.column):
        true, noun, _ = names.LADDER_TRAITS[measure.column]
        shown = replace(shown, noun=names.given_name(measure.column) or noun)
        columns.append(true)

    def draw(axes: Axes) -> None:
        rows = run.narrowed(columns) if label is None else run.of(label, columns)
        series = list(split(rows, *by))
        if true:
            series = list(_beside_true_costs(series, measure.column, true))
        draw_curves(axes, series, x, shown)

    is_usual = measure == Measure.usual(measure.column, measure.of_sellers)
    across = "method" if x == "label" else x
    name = f"{measure.column if is_usual else measure.key}-by-{across}"
    name += "".join(f"-and-{key}" for key in by if list(by) not in (["label"], [x]))
    caption = f"{shown.name} by {names.in_words([x])}"
    caption += "." if measure.is_time else ", with 95% intervals."
    if is_effort(measure.column):
        caption += " A round that hit a limit ranks above all others."
    is_binned = x not in run.swept_keys and is_quantity(run.rows[x])  # it tells no cases apart
    footnote = _pooling if measure.column in STAGE_COLUMNS else _footnote
    chart = Chart(
        name if label is None else f"{name}-{label}",
        caption,
        draw,
        "" if label is None else names.label_name(label),
        footnote(run, "label", *by, *([] if is_binned else [x])),
        wide=not is_quantity(run.rows[x]) and run.rows[x].nunique() > MOST_NARROW,
    )
    if len(pd.unique(units_of(run.rows))) == 1 and not measure.is_time:
        return chart.noting("One replication gives no interval")
    return chart


def time_chart(run: Results) -> Chart:
    """Solve time, against the swept number that sets the size of the market if there is one."""
    keys = [key for key in run.varied_keys if is_quantity(run.rows[key])]
    sizes = [key for key in keys if key.endswith(_SIZES)]
    return curve_chart(run, [*sizes, *keys, *run.varied_keys, "label"][0], Measure.usual("seconds"))


def outcome_chart(run: Results) -> Chart:
    rows = run.narrowed(["label", "method", "status", "stopped", "optimal", *ENDING_COLUMNS])
    return Chart(
        "outcomes",
        "How often each method found the optimum, and how the other rounds ended.",
        lambda axes: panels.draw_outcomes(axes, list(split(rows, "label"))),
        footnote=_pooling(run, "label"),
    )


def _draw_tails(axes: Axes, run: Results, key: str, label: str | None = None) -> None:
    columns = [key, "method", "gap"]
    rows = run.narrowed(columns) if label is None else run.of(label, columns)
    panels.draw_gap_tails(axes, list(split(rows, key)))


def tail_charts(run: Results) -> Iterator[Chart]:
    if run.inexact_labels:
        caption = f"The distribution of gaps. {_TAILS} A method that never missed has no line."
        draw = partial(_draw_tails, run=run, key="label")
        yield Chart("gap-distribution", caption, draw, footnote=_footnote(run, "label"))


def case_tail_charts(run: Results) -> Iterator[Chart]:
    """The tail of the first label that misses the optimum, for each value of a short key."""
    for label in run.inexact_labels[:1]:
        method = names.label_name(label)
        for key in run.grid_keys:
            if 1 < run.of(label, [key])[key].nunique() <= len(style.OTHER_COLOURS):
                yield Chart(
                    f"gap-distribution-by-{key}",
                    f"The distribution of {method}'s gaps by {names.in_words([key])}. {_TAILS}",
                    partial(_draw_tails, run=run, key=key, label=label),
                    method,
                    _footnote(run, "label", key),
                )


def weak_spot_charts(found: Sequence[WeakSpots]) -> Iterator[Chart]:
    for spots in found:
        method = names.label_name(spots.label)
        for rule in spots.rules[:1]:
            caption = (
                f"{method} is most often far off in these markets: {rule.text()}. "
                "The figure shows the half of the rounds that this rule was not found on."
            )
            draw = partial(panels.draw_weak_spot, spots=spots)
            yield Chart(f"weak-spots-{spots.label}", caption, draw, method, spots.doubt.rstrip("."))


def guarantee_charts(run: Results) -> Iterator[Chart]:
    rows = run.narrowed(["label", "lambda", "ratio"])
    if (rows["lambda"].notna() & rows["ratio"].notna()).any():
        caption = "The true ratio against the guarantee λ. No round may lie above the dashed line."
        yield Chart(
            "lambda", caption, partial(panels.draw_guarantee, rows=rows), footnote=left_out(run)
        )


def heat_maps(run: Results) -> Iterator[Chart]:
    def draw(axes: Axes, x: str, y: str, label: str) -> None:
        panels.draw_heat_map(axes, run.of(label, [x, y, "gap"]), x, y, label)

    for label in run.inexact_labels:
        sizes = run.of(label, run.varied_keys).nunique()
        keys = [key for key in leading_keys(run, label) if sizes[key] > 1]
        if len(keys) >= 2:
            y, x = sorted(keys[:2], key=sizes.__getitem__)
            yield Chart(
                f"heat-map-{label}",
                f"The mean gap of {names.label_name(label)} over {names.in_words([x, y])}.",
                partial(draw, x=x, y=y, label=label),
                footnote=_footnote(run, "label", x, y),
                wide=not is_quantity(run.rows[x]) and sizes[x] > MOST_NARROW,
            )


def ranking_charts(rankings: Mapping[str, pd.DataFrame]) -> Iterator[Chart]:
    for label, ranking in rankings.items():
        if len(ranking) > 2:
            caption = f"What drives the gap of {names.label_name(label)}, with 95% intervals."
            draw = partial(panels.draw_ranking, ranking=ranking, label=label)
            rough = f"Rough intervals: {ranking.attrs['remedy']}" if ranking.attrs else ""
            yield Chart(f"sensitivity-{label}", caption, draw, footnote=rough)


def bidding_charts(run: Results) -> Iterator[Chart]:
    """Payment, settling and regret under the deciding method, where there are stages or regret."""
    if measures := bidding_measures(run):
        decided = replace(run, rows=run.rows[run.rows["decides"] == 1])
        keys = [key for key in run.varied_keys if key not in names.METHOD_KEYS]
        for measure in measures:
            yield curve_chart(decided, [*keys, *run.varied_keys, "label"][0], measure)


def ladder_charts(run: Results) -> Iterator[Chart]:
    """Each trait in which offers depart from costs: over the rounds, if sellers can change."""
    if not (topic := by_group(run, list(names.LADDER_TRAITS))):
        return
    sellers = topic.results
    keys = [key for key in sellers.varied_keys if key in sellers.grid_keys]
    keys += ["group"] if sellers.rows["group"].nunique() > 1 or not keys else []
    x, *lines = keys if has_independent_rounds(sellers.rows) else ["round", *keys]
    for measure in topic.measures:
        if _departs_from_costs(sellers, measure.column):
            yield curve_chart(sellers, x, measure, lines[-1:])._replace(
                section="Offers beside costs"
            )


def group_charts(run: Results) -> Iterator[Chart]:
    """What a seller of each group earns over the rounds."""
    if topic := by_group(run):
        yield curve_chart(topic.results, "round", topic.measures[0], ["group"])


def economic_charts(run: Results) -> Iterator[Chart]:
    """Payments, costs and margins over the rounds, where sellers have margins or are paid more.

    The first key gets a line for each value, and the other keys a figure for each setting.
    """
    if not run.has_margins:
        return
    keys = [key for key in run.varied_keys if key in run.grid_keys]
    lines, *others = sorted(keys, key=lambda key: key not in ("buyer", "buyer.method")) or ["label"]
    needs = [column for each in ECONOMIC_COLUMNS for column in Measure(each).needs]
    rows = run.narrowed(
        [*needs, *run.swept_keys, "label", "method", "draw", *PLACE, *ENDING_COLUMNS]
    )
    rows = rows[run.rows["decides"] == 1]
    parts = [("", rows)]
    if others and (groups := rows.groupby(others, sort=False)).ngroups <= MOST_SERIES / 2:
        parts = [("; ".join(map(names.setting_name, others, at)), part) for at, part in groups]
    for title, part in parts:
        decided = replace(run, rows=part)
        for column in filter(part.columns.__contains__, ECONOMIC_COLUMNS):
            chart = curve_chart(decided, "round", Measure(column), [lines])
            yield chart._replace(name=f"{column}-by-round-{title}", title=title, section=title)
