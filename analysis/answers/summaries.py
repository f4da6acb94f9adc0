"""Measures in numbers: a line for each case and label, and the paired differences between lines."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tierbid.analysis.answers.differences import Difference, difference
from tierbid.analysis.names import SWEPT, in_words
from tierbid.analysis.rows.bins import is_quantity, named_levels
from tierbid.analysis.rows.run import PLACE, Results
from tierbid.analysis.rows.settling import ENDING_COLUMNS, ENDINGS, endings, is_staged
from tierbid.analysis.rows.units import has_independent_rounds
from tierbid.analysis.statistics.caveats import caveats
from tierbid.analysis.statistics.estimates import Estimate
from tierbid.analysis.statistics.measures import MEAN_GAP, OPTIMAL, SETTLED, Measure

MOST_VALUES, BINS = 12, 5  # a column that is not swept and has more numbers is cut into bins
BLANK_VALUE = "none"
MEDIAN_GAP, P99_GAP, WORST_GAP = (Measure.named("gap", stat) for stat in ("median", "p99", "max"))
MEAN_SECONDS = Measure("seconds")
USUAL_MEASURES = [MEAN_GAP, OPTIMAL, MEDIAN_GAP, P99_GAP, WORST_GAP, MEAN_SECONDS]
_COUNTED = ("label", "method", "decides", "status", "stopped", *PLACE, *ENDING_COLUMNS)


def bidding_measures(results: Results) -> list[Measure]:
    """What matters first where rounds have stages, or regret was recorded. Otherwise nothing."""
    rows, found = results.rows, []
    if is_staged(rows):
        found += [SETTLED, Measure("stages")]
    if "largest_regret" in rows and rows["largest_regret"].notna().any():
        found.append(Measure("largest_regret"))
    return [each for each in (Measure("markup"), *found) if found and each.column in rows]


def usual_measures(results: Results) -> list[Measure]:
    """What a summary holds if the user chooses nothing."""
    return [*bidding_measures(results), *USUAL_MEASURES]


class Grouping(NamedTuple):
    """Which columns get a line for each of their values, and which swept keys are mixed."""

    keys: list[str]
    pooled: list[str]

    @classmethod
    def of(
        cls,
        results: Results,
        by: Sequence[str] = (),
        most: float = np.inf,
        across: str | None = None,
    ) -> "Grouping":
        """By the columns `by`, or else by as many keys of the grid as give at `most` cases.

        The column that goes `across` a table is always among them.
        """
        if not by:
            sizes = {key: results.rows[key].nunique() for key in results.grid_keys}
            keys = fitting_keys(sizes, most)
        else:
            keys = list(dict.fromkeys(results.grid_key(key) for key in by if key != "label"))
        if across not in (None, "label", *keys):
            keys.append(str(across))
        return cls(keys, [key for key in results.varied_keys if key not in keys])

    @property
    def note(self) -> str:
        return f"Pooled over {in_words(self.pooled)}." if self.pooled else ""


def fitting_keys(sizes: Mapping[str, int], most: float) -> list[str]:
    """Of the keys whose numbers of values are `sizes`, as many as give at `most` cases."""
    keys, cases = [], 1
    for key in sorted(sizes, key=lambda key: sizes[key] == 1):  # the first key is compared
        if cases * sizes[key] <= most:
            keys.append(key)
            cases *= sizes[key]
    return keys


class SummaryLine(NamedTuple):
    """The rows of one case and label."""

    case: dict[str, Any]
    """The value of each key of the grouping and, in rounds, the label."""
    rows: pd.DataFrame

    @property
    def decides(self) -> bool:
        return "decides" in self.rows and bool(self.rows["decides"].any())


def lines_of(
    results: Results, keys: Sequence[str], measures: Sequence[Measure]
) -> list[SummaryLine]:
    """Split the rows by `keys` and label. They keep the columns that these measures need."""
    needed = [column for measure in measures for column in measure.needs]
    rows = results.narrowed([*_COUNTED, *results.swept_keys, *needed])
    columns = list(keys) if results.of_sellers else [*keys, "label"]
    if not columns:
        return [SummaryLine({}, rows)]
    groupers = [categories_of(results, column) for column in columns]
    lines = [
        SummaryLine(dict(zip(columns, values, strict=True)), part)
        for values, part in rows.groupby(groupers, sort=False, observed=True)
    ]
    orders = {key: grouper.cat.categories for key, grouper in zip(keys, groupers, strict=False)}
    return sorted(lines, key=lambda line: [orders[key].get_loc(line.case[key]) for key in keys])


def categories_of(results: Results, column: str) -> pd.Series:
    """A column as categories in order: that of the sweep, or else of size."""
    values = results.rows[column]
    is_ordered = is_quantity(values) or isinstance(values.dtype, pd.CategoricalDtype)
    if column in results.grid_keys or not is_ordered:
        values = values.astype(pd.CategoricalDtype(values.dropna().unique()))
    elif values.nunique() > MOST_VALUES:
        values = named_levels(values, MOST_VALUES, BINS)
    else:
        values = values.astype("category")
    if values.isna().any():
        categories = values.cat.categories.union([BLANK_VALUE], sort=False)
        values = values.cat.set_categories(categories).fillna(BLANK_VALUE)
    return values


class Summary(NamedTuple):
    """Some measures of each line, and the first measure's difference from a baseline."""

    grouping: Grouping
    measures: list[Measure]
    cases: list[dict[str, Any]]
    facts: list[dict[str, Any]]
    """For each line its counts of rounds and, in rounds, its method and its worst round."""
    estimates: list[dict[Measure, Estimate]]
    differences: dict[int, Difference]
    """By the number of the line. A baseline has none."""
    independent_rounds: bool

    @property
    def compared(self) -> str:
        """The column along which the differences go."""
        return [*self.grouping.keys, "label"][0]

    @property
    def baseline(self) -> Any:
        return self.cases[0][self.compared]

    @property
    def is_usual(self) -> bool:
        return self.measures[-len(USUAL_MEASURES) :] == USUAL_MEASURES

    @property
    def special_measures(self) -> list[Measure]:
        """Those that the user chose, or that come before the usual ones."""
        return self.measures[: -len(USUAL_MEASURES)] if self.is_usual else self.measures

    def note(self, measures: Sequence[Measure]) -> str:
        """Which estimates of these measures have a rough interval or none, and why."""
        found = {measure: [line[measure] for line in self.estimates] for measure in measures}
        return caveats(found, self.independent_rounds)


def summarise(
    results: Results, grouping: Grouping, measures: Sequence[Measure], *, paired: bool = True
) -> Summary:
    """Estimate the measures for each case and label and, if `paired`, the first's differences."""
    lines = lines_of(results, grouping.keys, measures)
    summary = Summary(
        grouping,
        list(measures),
        [line.case for line in lines],
        [facts_of(line, results.swept_keys) for line in lines],
        [{measure: measure.of(line.rows) for measure in measures} for line in lines],
        {},
        has_independent_rounds(results.rows),
    )
    within = [key for key in results.swept_keys if key != summary.compared]
    for at, baseline in _baselines(lines, summary.compared) if paired else ():
        if found := difference(lines[at].rows, baseline.rows, measures[0], within):
            summary.differences[at] = found
    return summary


def facts_of(line: SummaryLine, keys: Sequence[str] = ()) -> dict[str, Any]:
    rows, unsettled = line.rows, endings(line.rows, keys)
    if "label" not in rows:
        return {"rounds": len(rows[PLACE].drop_duplicates()), "offers": len(rows), **unsettled}
    facts = {
        "method": rows["method"].iloc[0],
        "decides": line.decides,
        "rounds": len(rows),
        "infeasible": int((rows["status"] == "infeasible").sum()),
        "none_found": int(((rows["status"] == "unknown") & ~rows["stopped"]).sum()),
        "stopped": int(rows["stopped"].sum()),
        **unsettled,
    }
    if "gap" in rows and rows["gap"].max() > 0:
        worst = rows["gap"].argmax()
        facts |= {f"worst_{name}": int(rows[name].iloc[worst]) for name in PLACE}
    return facts


def _baselines(lines: Sequence[SummaryLine], compared: str) -> Iterator[tuple[int, SummaryLine]]:
    """Each line's number, and the line with the first value of `compared` and all else equal.

    A label that decides, and that the first case lacks, is set against the one that decides there.
    """
    if not lines or compared not in lines[0].case:
        return
    first: dict[tuple[Any, ...], SummaryLine] = {}
    for at, line in enumerate(lines):
        rest = {key: value for key, value in line.case.items() if key != compared}
        roles = [tuple(rest.values())]
        if line.decides:
            roles.append(tuple((rest | {"label": None}).values()))
        if line.case[compared] == lines[0].case[compared]:
            first |= dict.fromkeys(roles, line)
        elif found := [first[role] for role in roles if role in first]:
            yield at, found[0]


_OF_A_DIFFERENCE = ["against", "pairs", "difference", "difference_low", "difference_high"]
_USUAL_NAMES = {"mean_optimal": "optimal", "max_gap": "worst_gap"}
_USUAL_COLUMNS = [
    *("method", "decides", "rounds", "infeasible", "none_found", "stopped", "optimal"),
    *("mean_gap", "mean_gap_low", "mean_gap_high", "median_gap", "p99_gap", "worst_gap"),
    *(f"worst_{name}" for name in PLACE),
    *_OF_A_DIFFERENCE,
    "mean_seconds",
]


def summary_frame(summary: Summary, of_sellers: bool) -> pd.DataFrame:
    """The summary as `tierbid.analysis.summary` returns it."""
    records = [dict(facts) for facts in summary.facts]
    for record, estimates in zip(records, summary.estimates, strict=True):
        for measure, estimate in estimates.items():
            record |= zip(with_ends(measure.key), estimate, strict=False)
    for at, found in summary.differences.items():
        cells = [summary.baseline, found.pairs, *found.estimate]
        records[at] |= zip(_OF_A_DIFFERENCE, cells, strict=False)
    numbers = pd.DataFrame(records)
    unsettled = [name for name in ENDINGS if name in numbers]
    numbers = numbers.fillna(dict.fromkeys(unsettled, 0)).astype(dict.fromkeys(unsettled, int))
    measured = [name for measure in summary.special_measures for name in with_ends(measure.key)]
    if summary.is_usual:
        columns = [*_USUAL_COLUMNS, *unsettled, *measured]
        numbers = numbers.rename(columns=_USUAL_NAMES).reindex(columns=columns)
    else:
        counts = ["rounds", "offers"] if of_sellers else ["method", "decides", "rounds", "stopped"]
        numbers = numbers.reindex(columns=[*counts, *unsettled, *measured, *_OF_A_DIFFERENCE])
    whole = numbers.columns.intersection(["pairs", *(f"worst_{name}" for name in PLACE)])
    keys = summary.grouping.keys if of_sellers else [*summary.grouping.keys, "label"]
    cases = pd.DataFrame(summary.cases, columns=keys)
    cases.columns = [_own_name(key, numbers.columns) for key in keys]
    return pd.concat([cases, numbers.astype(dict.fromkeys(whole, "Int64"))], axis=1)


def units_needed(summary: Summary) -> dict[str, dict[int, int]]:
    """For each rough interval of the `summary_frame`, by column and row, the units needed."""
    columns = {
        measure.key: dict(enumerate(line[measure] for line in summary.estimates))
        for measure in summary.measures
    }
    columns["difference"] = {at: found.estimate for at, found in summary.differences.items()}
    needed = {
        name: {at: each.needed for at, each in estimates.items() if each.needed}
        for name, estimates in columns.items()
    }
    return {name: rows for name, rows in needed.items() if rows}


def with_ends(name: str) -> list[str]:
    return [name, f"{name}_low", f"{name}_high"]


def _own_name(key: str, taken: pd.Index) -> str:
    """A swept key keeps the name that the user gave it, unless the summary has such a column."""
    name = key.removeprefix(SWEPT)
    if name == "rounds":
        return "rounds a run"
    return SWEPT + name if name in taken else name
