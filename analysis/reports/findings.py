"""The tables of a report: measures and their differences, weak spots, rankings and worst rounds."""

import math
import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations, groupby
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tierbid.analysis import names, tables
from tierbid.analysis.discovery import WeakSpots
from tierbid.analysis.levels import winner_bins
from tierbid.analysis.measures import MEAN_GAP, OPTIMAL, Measure, is_effort
from tierbid.analysis.run import CORE_COLUMNS, PLACE, Results, Run
from tierbid.analysis.statistics import Estimate, Over, has_independent_rounds
from tierbid.analysis.summaries import (
    P99_GAP,
    USUAL_MEASURES,
    WORST_GAP,
    Difference,
    Grouping,
    Summary,
    SummaryLine,
    difference,
    lines_of,
    missing_intervals,
    summarise,
)
from tierbid.analysis.tables import BLANK, Table
from tierbid.scenarios import command
from tierbid.wording import counted

WORST_ROUNDS = 10
MOST_WINNER_CASES = 3
MOST_COMPARED_VALUES = 3  # a grid key with more values has a curve instead
MOST_PAIRED_LABELS = 4  # of more, each is paired with the first alone
COMMAND = "Command"  # the heading of a column that is to be pasted into a shell
_INTERVALS = "95% intervals are in parentheses."
_COUNTS = {
    "rounds": "Rounds",
    "infeasible": "Infeasible",
    "none_found": "None found",
    "stopped": "Hit a limit",
}


class Column(NamedTuple):
    """A column of a table that a paper may leave out."""

    word: str
    """What chooses it in `--columns`."""
    heading: str
    cells: Sequence[str]


class Comparison(NamedTuple):
    """A line of a table of differences."""

    case: dict[str, str]
    difference: Difference


def folder_word(folder: Path) -> str:
    """The folder as an argument, which must not pass for an option."""
    return os.curdir + os.sep + str(folder) if str(folder).startswith("-") else str(folder)


def explain_command(folder: Path, place: Sequence[int], label: str, decides: bool) -> str:
    words = [word for name, at in zip(PLACE, place, strict=True) for word in (f"--{name}", at)]
    return command("explain", folder_word(folder), *words, *([] if decides else ["--label", label]))


def build_table(
    title: str,
    cases: Sequence[Mapping[str, str]],
    columns: Sequence[Column],
    printed: Sequence[str],
    *notes: str,
    caption: str = "",
) -> Table:
    """A table whose lines are named by `cases`. A paper gets the columns `printed` by default."""
    frame = pd.DataFrame(list(cases)).fillna(BLANK)
    short_names = {}
    for word, heading, cells in columns:
        short_names[word] = _new_heading(heading, frame.columns)
        frame[short_names[word]] = pd.Series(cells, dtype=object)
    return Table(title, frame, " ".join(filter(None, notes)), caption, short_names, printed)


def _new_heading(heading: str, taken: Any) -> str:
    """Two columns may come to share a name, and neither must replace the other."""
    return _new_heading(f"{heading}′", taken) if heading in taken else heading


def case_cells(case: Mapping[str, Any]) -> dict[str, str]:
    """The cells that name a line, by their headings."""
    cells: dict[str, str] = {}
    for key, value in case.items():
        has_unit = "." in key and isinstance(value, Real) and not isinstance(value, bool)
        heading = names.axis_label(key) if has_unit else names.name(key)
        cells[_new_heading(heading, cells)] = names.case_name(value, key)
    return cells


def _writer(
    measure: Measure, values: Sequence[float], digits: int | None, sign: str = ""
) -> Callable[[float], str]:
    """How to write a column's numbers: all with one number of decimals, which suits their size."""
    if digits is None:
        if isinstance(measure.statistic, Over):
            return partial(tables.fixed, digits=1, sign=sign) if sign else tables.percent
        if is_effort(measure.column) and not sign:
            return tables.brief
        sizes = [abs(value) for value in values if value and math.isfinite(value)]
        three_significant = 2 - math.floor(math.log10(np.median(sizes or [1])))
        digits = 3 if measure.column == "gap" else max(three_significant, 0)
    return partial(tables.fixed, digits=digits, sign=sign)


def _cells(
    measure: Measure, estimates: Sequence[Estimate], digits: int | None, sign: str = ""
) -> list[str]:
    shown = [estimate.times(measure.unit.factor) for estimate in estimates]
    write = _writer(measure, [end for each in shown for end in each[:3]], digits, sign)
    return [tables.with_interval(estimate, write) for estimate in shown]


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
            columns.append(Column(word, heading, list(map(tables.count, numbers))))
    words = {measure: _word(measure, summary.measures) for measure in summary.measures}
    for measure in summary.measures:
        estimates = [line[measure] for line in summary.estimates]
        if measure not in with_intervals:
            estimates = [Estimate(estimate.value) for estimate in estimates]
        shown = measure.for_readers()
        columns.append(Column(words[measure], shown.heading, _cells(shown, estimates, digits)))
    printed = with_intervals or summary.measures[:2]
    lows = [line[measure].low for line in summary.estimates for measure in with_intervals]
    return build_table(
        title,
        list(map(case_cells, summary.cases)),
        columns,
        [words[measure] for measure in printed],
        _definitions(summary),
        "" if np.isnan(lows).all() else _INTERVALS,
        summary.note(with_intervals),
        summary.grouping.note,
        note,
    )


def _word(measure: Measure, measures: Sequence[Measure]) -> str:
    """What chooses a measure's column: its statistic, with its column if the table has others."""
    if measure == OPTIMAL:
        return "optimal"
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
    is_usual = summary.measures == USUAL_MEASURES
    first, keys = summary.measures[0], summary.grouping.keys
    with_intervals = [first] if is_usual else summary.measures
    subject = first.name if len(summary.measures) == 1 else names.name(first.column)
    table = measure_table("Summary", summary, with_intervals, digits, note=note)
    caption = f"{subject} by {names.in_words(keys)}" if keys else subject
    if len(sizes := {line[first].units for line in summary.estimates}) == 1:
        unit = "round" if summary.independent_rounds else "replication"
        caption += f", from {counted(sizes.pop(), unit)}"
    return table._replace(caption=caption)


def comparison_table(
    title: str,
    lines: Sequence[Comparison],
    measure: Measure,
    independent_rounds: bool,
    digits: int | None,
    *notes: str,
) -> Table:
    """Paired differences as text, with how often the first side is lower and higher."""
    measure, found = measure.for_readers(), [line.difference for line in lines]
    estimates = [each.estimate for each in found]
    unit = "points" if measure.unit.name.startswith("%") else measure.unit.name
    heading = names.with_unit(f"Difference in {names.in_sentence(measure.name)}", unit)
    columns = [
        Column("pairs", "Pairs", [tables.count(each.pairs) for each in found]),
        Column("difference", heading, _cells(measure, estimates, digits, "+")),
        Column("lower", "Lower (% of pairs)", [tables.percent(each.lower) for each in found]),
        Column("higher", "Higher (% of pairs)", [tables.percent(each.higher) for each in found]),
    ]
    intervals = _INTERVALS if any(not math.isnan(each.low) for each in estimates) else ""
    missing = missing_intervals(estimates, independent_rounds)
    cases = [line.case for line in lines]
    return build_table(title, cases, columns, ["difference"], *notes, intervals, missing)


def _less(first: str, second: str) -> str:
    """Name a difference. "300 − 150" would read as a sum to work out, so numbers get a word."""
    are_numbers = all(re.match(r"[-\[\d]", text) for text in (first, second))
    return f"{first} against {second}" if are_numbers else f"{first} − {second}"


def _differs(found: Difference | None) -> bool:
    return found is not None and bool(found.lower or found.higher)


def baseline_table(summary: Summary, digits: int | None = None) -> Table:
    """The summary's differences, without the labels that are the same in every pair of rounds."""
    cases, measure = summary.cases, summary.measures[0]
    differing = {cases[at].get("label") for at, d in summary.differences.items() if _differs(d)}
    if not differing:
        return Table.of("Paired differences", [])
    key = summary.compared
    baseline = names.case_name(summary.baseline, key)

    def cells(case: dict[str, Any]) -> dict[str, str]:
        return case_cells(case | {key: _less(names.case_name(case[key], key), baseline)})

    lines = [
        Comparison(cells(cases[at]), found)
        for at, found in summary.differences.items()
        if cases[at].get("label") in differing
    ]
    return comparison_table(
        f"Paired differences by {names.in_words([key])}",
        lines,
        measure,
        summary.independent_rounds,
        digits,
        "Each is the first case less the second, in the same rounds.",
        summary.grouping.note,
    )


def between_methods(
    run: Results, grouping: Grouping, measure: Measure, digits: int | None = None
) -> Table:
    """Each two labels on the same offers, case by case."""

    def case_of(line: SummaryLine) -> dict[str, Any]:
        return {key: line.case[key] for key in grouping.keys}

    found = []
    for case, group in groupby(lines_of(run, grouping.keys, [measure]), case_of):
        lines = list(group)
        for first, second in combinations(lines, 2):
            if first is lines[0] or len(lines) <= MOST_PAIRED_LABELS:
                pair = " − ".join(names.label_name(each.case["label"]) for each in (first, second))
                paired = difference(first.rows, second.rows, measure, ["point"])
                if paired:
                    found.append(Comparison(case_cells(case) | {"Methods": pair}, paired))
    differing = {line.case["Methods"] for line in found if _differs(line.difference)}
    found = [line for line in found if line.case["Methods"] in differing]
    title, note = "Paired differences between methods", "Both methods cleared the same offers."
    independent = has_independent_rounds(run.rows)
    return comparison_table(title, found, measure, independent, digits, note, grouping.note)


def between_values(
    run: Results, grouping: Grouping, measure: Measure, digits: int | None = None
) -> Table:
    """Each label under two values of a short key, where the differences by case do not say it."""
    found = []
    for key in run.grid_keys:
        values = run.rows[key].nunique()
        if values > MOST_COMPARED_VALUES or (values, grouping) == (2, ([key], [])):
            continue
        others = [other for other in run.swept_keys if other != key]
        lines = lines_of(run, [key], [measure])
        for label in run.labels:
            own = [line for line in lines if line.case["label"] == label]
            for first, second in combinations(own, 2):
                pair = _less(*(names.case_name(each.case[key], key) for each in (second, first)))
                cells = {"Key": names.name(key), **case_cells({"label": label}), "Values": pair}
                paired = difference(second.rows, first.rows, measure, others)
                if paired and _differs(paired):
                    found.append(Comparison(cells, paired))
    note = "Each pair is one round, with all other settings equal."
    pooling = "A line pools the values of all other keys." if len(run.varied_keys) > 1 else ""
    title, independent = "Paired differences for each key", has_independent_rounds(run.rows)
    return comparison_table(title, found, measure, independent, digits, note, pooling)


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
    binned = replace(run, rows=run.narrowed(needs).assign(optimal_winners=bins))
    summary = _of_inexact_labels(
        binned, Grouping([*keys, "optimal_winners"], pooled), [MEAN_GAP, P99_GAP]
    )
    return measure_table(title, summary, [MEAN_GAP], digits)


def effort(run: Results, grouping: Grouping, digits: int | None = None) -> Table:
    stats = ("median", "p99", "max")
    measures = [Measure.named(column, stat) for column in ("seconds", "nodes") for stat in stats]
    summary = summarise(run, grouping, measures, paired=False)
    return measure_table("Effort", summary, [], digits, counts=False)


def weak_spot_table(found: Sequence[WeakSpots], digits: int | None = None) -> Table:
    """A line for each rule. The note says why a method has none."""
    if not found:
        return Table.of("Weak spots", [])
    failing = found[0].failing
    write = _writer(failing, [], digits)
    whole = partial(tables.fixed, digits=digits or 0)
    rules = [(spots.label, rule) for spots in found for rule in spots.rules]
    if not rules:
        lines = [case_cells({"label": each.label}) | {"Why none": each.reason} for each in found]
        return Table.of("Weak spots", lines)
    cases = [case_cells({"label": label}) | {"Markets": rule.text("\n")} for label, rule in rules]
    scores = [rule for _, rule in rules]
    columns = [
        Column("markets", "Share of markets (%)", [whole(rule.markets) for rule in scores]),
        Column("failures", "Share of failures (%)", [whole(rule.failures) for rule in scores]),
        Column("rate", "Failure rate (%)", [tables.with_interval(r.inside, write) for r in scores]),
        Column("elsewhere", "Rate elsewhere (%)", [write(rule.outside.value) for rule in scores]),
    ]
    return build_table(
        "Weak spots",
        cases,
        columns,
        ["markets", "failures", "rate"],
        f"A failure is a round with a {names.in_sentence(failing.name)}, or in which the method "
        "found no allocation although one exists.",
        "The rules were found on half of the rounds and scored on the other half.",
        *(f"{names.label_name(each.label)}: {each.reason}" for each in found if each.reason),
        caption="The markets in which a method fails most often",
    )


def rankings(run: Results, digits: int | None = None) -> Iterator[Table]:
    write = partial(tables.fixed, digits=3 if digits is None else digits)

    def cells(ranking: pd.DataFrame, *parts: str) -> list[str]:
        lines = ranking[list(parts)].to_numpy()
        return [tables.with_interval(Estimate(*line), write) for line in lines]

    for label, ranking in run.rankings.items():
        columns = [Column("index", "Sobol index", cells(ranking, "index", "low", "high"))]
        no_total = 'A total index needs a full grid, or a sample with design = "saltelli".'
        if has_total := ranking["total"].notna().any():
            totals = cells(ranking, "total", "total_low", "total_high")
            columns.append(Column("total", "Total index, with other keys", totals))
        yield build_table(
            f"What drives the gap of {names.label_name(label)}",
            [{"Key": names.name(key)} for key in ranking.index],
            columns,
            ["index"],
            "The Sobol index is the share of the variance of the cases' mean gaps that a key "
            f"explains alone. The indices add up to {ranking['index'].sum():.2f}; the rest is due "
            "to keys acting together, and to chance.",
            _INTERVALS if ranking["low"].notna().any() else "One replication gives no interval.",
            "" if has_total else no_total,
        )


def worst(run: Run) -> Table:
    """The largest gaps. Points share random numbers, so each round is listed at its worst only."""
    keys = [*run.varied_keys, *([] if "buyer.demand" in run.varied_keys else ["demand"])]
    lines: list[dict[str, str]] = []
    for label in run.inexact_labels:
        rows = run.of(label, [*PLACE, "gap", "lambda", "decides", *keys])
        missed = rows[rows["gap"] > 0].sort_values("gap", ascending=False, kind="stable")
        distinct = missed.drop_duplicates(["replication", "round"]).head(WORST_ROUNDS)
        for row in distinct.to_dict("records"):
            settings = {key: _setting(row[key]) for key in keys}
            place = [row[name] for name in PLACE]
            lines.append(
                case_cells({"label": label, **settings})
                | {"Gap (%)": tables.fixed(row["gap"]), "λ": tables.fixed(row["lambda"])}
                | {COMMAND: explain_command(run.folder, place, label, row["decides"])}
            )
    return Table.of("Worst rounds", lines, "Each command shows where the round's money was lost.")


def _setting(value: object) -> object:
    """A sampled number has more digits than anyone wants to read."""
    return tables.brief(value) if isinstance(value, float) else value
