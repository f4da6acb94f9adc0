"""Tables of measures for each case and method: the summary, the tails and the effort."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from tierbid.analysis import names
from tierbid.analysis.answers.crosstabs import Crosstab
from tierbid.analysis.answers.summaries import (
    P99_GAP,
    WORST_GAP,
    Grouping,
    Summary,
    summarise,
)
from tierbid.analysis.rows.bins import winner_bins
from tierbid.analysis.rows.run import CORE_COLUMNS, Results
from tierbid.analysis.rows.settling import ENDINGS
from tierbid.analysis.statistics.caveats import unit_noun
from tierbid.analysis.statistics.estimates import Estimate
from tierbid.analysis.statistics.measures import MEAN_GAP, OPTIMAL, Measure, is_effort
from tierbid.analysis.tables.cells import INTERVALS, count, estimate_cells
from tierbid.analysis.tables.text_table import Column, Table, build_table, case_cells
from tierbid.wording import counted

MOST_WINNER_CASES = 3
_COUNTS = {
    "rounds": "Rounds",
    "infeasible": "Infeasible",
    "none_found": "None found",
    "stopped": "Hit a limit",
    **ENDINGS,
}


def measure_table(
    title: str,
    summary: Summary,
    with_intervals: Sequence[Measure],
    digits: int | None = None,
    *,
    counts: bool = True,
    note: str = "",
) -> Table:
    """A summary as text. A paper gets the measures `with_intervals`, or else the first two."""
    columns = []
    for word, heading in _COUNTS.items() if counts else ():
        numbers = [facts.get(word, 0) for facts in summary.facts]
        if any(numbers):
            columns.append(Column(word, heading, list(map(count, numbers))))
    words = {measure: _word(measure, summary.measures) for measure in summary.measures}
    for measure in summary.measures:
        estimates = [line[measure] for line in summary.estimates]
        if measure not in with_intervals:
            estimates = [Estimate(estimate.value) for estimate in estimates]
        shown = measure.for_readers()
        columns.append(
            Column(words[measure], shown.heading, estimate_cells(shown, estimates, digits))
        )
    printed = with_intervals or summary.measures[:2]
    return build_table(
        title,
        list(map(case_cells, summary.cases)),
        columns,
        [words[measure] for measure in printed],
        *_notes(summary, with_intervals),
        note,
    )


def _notes(summary: Summary, with_intervals: Sequence[Measure]) -> list[str]:
    lows = [line[measure].low for line in summary.estimates for measure in with_intervals]
    intervals = "" if np.isnan(lows).all() else INTERVALS
    return [_definitions(summary), intervals, summary.note(with_intervals), summary.grouping.note]


def _word(measure: Measure, measures: Sequence[Measure]) -> str:
    """What chooses a measure's column: its statistic, with its column if the table has others."""
    if measure.is_share_of_yes:
        return measure.column
    is_plain = measure.column == "gap" or all(each.column == measure.column for each in measures)
    return measure.stat if is_plain else measure.key


def _definitions(summary: Summary) -> str:
    columns = {measure.column for measure in summary.measures}
    said = []
    if "gap" in columns and not names.given_name("gap"):
        said.append("The gap is the cost above the proven optimum.")
    if any(facts.get("stopped") for facts in summary.facts):
        if columns & {"gap", "optimal"}:
            said.append("Rounds that hit a limit are in no mean or share.")
        elif any(map(is_effort, columns)):
            said.append("A round that hit a limit ranks above all others, and is in no mean.")
    return " ".join(said)


def summary_table(summary: Summary, digits: int | None = None, note: str = "") -> Table:
    if not summary.cases:
        return Table.of("Summary", [{"Rounds": "0"}])
    first = summary.measures[0]
    with_intervals = [first] if summary.is_usual else summary.measures
    if summary.is_usual and summary.special_measures:  # there is no room for the gap's details
        summary = summary._replace(measures=[*summary.special_measures, MEAN_GAP])
    subject = first.name if len(summary.measures) == 1 else names.name(first.column)
    table = measure_table("Summary", summary, with_intervals, digits, note=note)
    return table._replace(caption=_caption(subject, summary, first))


def crosstab_tables(grid: Crosstab, digits: int | None = None) -> Iterator[Table]:
    """The summary as a table for each measure, with a column for each value of one key."""
    for measure in grid.summary.measures:
        shown, rows = measure.for_readers(), len(grid.down)
        estimates = [each for value in grid.lines for each in grid.estimates(measure, value)]
        cells = estimate_cells(shown, estimates, digits)  # together, so that their decimals agree
        columns = [
            Column(str(value), names.case_name(value, grid.key), cells[at * rows :][:rows])
            for at, value in enumerate(grid.lines)
        ]
        table = build_table(
            f"Summary: {names.in_sentence(shown.heading)}",
            list(map(case_cells, grid.down)),
            columns,
            [column.word for column in columns],
            *_notes(grid.summary, [measure]),
            caption=_caption(shown.heading, grid.summary, measure),
        )
        (key_name,) = case_cells({grid.key: next(iter(grid.lines))})
        yield table._replace(across="" if grid.key in names.METHOD_KEYS else key_name)


def _caption(subject: str, summary: Summary, measure: Measure) -> str:
    keys = summary.grouping.keys
    caption = f"{subject} by {names.in_words(keys)}" if keys else subject
    if len(sizes := {line[measure].units for line in summary.estimates}) == 1:
        unit = unit_noun(summary.independent_rounds)
        caption += f", from {counted(sizes.pop(), unit)}"
    return caption


def _of_inexact_labels(run: Results, grouping: Grouping, measures: Sequence[Measure]) -> Summary:
    summary = summarise(run, grouping, measures, paired=False)
    kept = [at for at, case in enumerate(summary.cases) if case["label"] in run.inexact_labels]
    return summary._replace(
        cases=[summary.cases[at] for at in kept],
        facts=[summary.facts[at] for at in kept],
        estimates=[summary.estimates[at] for at in kept],
    )


def tails(run: Results, grouping: Grouping, digits: int | None = None) -> Table:
    far_off, p90 = Measure.named("gap", "over:1"), Measure.named("gap", "p90")
    measures = [OPTIMAL, far_off, p90, P99_GAP, WORST_GAP]
    if run.rows["lambda"].notna().any():
        measures += [Measure("lambda"), Measure.named("lambda", "max")]
    summary = _of_inexact_labels(run, grouping, measures)
    intervals = [far_off, P99_GAP, OPTIMAL]
    table = measure_table("Tails of the gap", summary, intervals, digits, counts=False)
    return table._replace(printed=[far_off.stat])


def by_winners(run: Results, digits: int | None = None) -> Table:
    title = "The gap by the number of winners in the optimum"
    if "optimal_winners" not in run.rows or (bins := winner_bins(run.rows)).nunique() < 2:
        return Table.of(title, [])
    keys, pooled = Grouping.of(run, most=MOST_WINNER_CASES)
    needs = [*CORE_COLUMNS, *run.swept_keys, "optimal", *MEAN_GAP.needs]
    binned = replace(run, rows=run.narrowed(needs).assign(optimal_winners=bins)[bins.notna()])
    summary = _of_inexact_labels(
        binned, Grouping([*keys, "optimal_winners"], pooled), [MEAN_GAP, P99_GAP]
    )
    return measure_table(title, summary, [MEAN_GAP], digits)


def effort(run: Results, grouping: Grouping, digits: int | None = None) -> Table:
    stats = ("median", "p99", "max")
    measures = [Measure.named(column, stat) for column in ("seconds", "nodes") for stat in stats]
    summary = summarise(run, grouping, measures, paired=False)
    return measure_table("Effort", summary, [], digits, counts=False)
