"""Tables of paired differences: from the baseline, between methods, and between values."""

import math
import re
from collections.abc import Sequence
from itertools import combinations, groupby
from typing import Any, NamedTuple

from tierbid.analysis import names
from tierbid.analysis.answers.differences import Difference, difference
from tierbid.analysis.answers.summaries import (
    Grouping,
    Summary,
    SummaryLine,
    lines_of,
)
from tierbid.analysis.rows.run import Results
from tierbid.analysis.rows.units import has_independent_rounds
from tierbid.analysis.statistics.caveats import caveats
from tierbid.analysis.statistics.measures import Measure
from tierbid.analysis.tables.cells import INTERVALS, count, estimate_cells, percent
from tierbid.analysis.tables.text_table import Column, Table, build_table, case_cells

MOST_COMPARED_VALUES = 3  # a grid key with more values has a curve instead
MOST_PAIRED_LABELS = 4  # of more, each is paired with the first alone


class Comparison(NamedTuple):
    """A line of a table of differences."""

    case: dict[str, str]
    difference: Difference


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
        Column("pairs", "Pairs", [count(each.pairs) for each in found]),
        Column("difference", heading, estimate_cells(measure, estimates, digits, "+")),
        Column("lower", "Lower (% of pairs)", [percent(each.lower) for each in found]),
        Column("higher", "Higher (% of pairs)", [percent(each.higher) for each in found]),
    ]
    intervals = INTERVALS if any(not math.isnan(each.low) for each in estimates) else ""
    missing = caveats({measure: estimates}, independent_rounds, of_differences=True)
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
