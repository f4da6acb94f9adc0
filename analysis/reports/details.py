"""The report's tables: the summary, tails, paired differences, rankings, worst rounds, effort."""

from collections.abc import Iterator
from itertools import combinations

import pandas as pd

from tierbid.analysis import column_names, tables
from tierbid.analysis.cases import Cases
from tierbid.analysis.levels import WINNER_BINS, value_name, winner_bins
from tierbid.analysis.reports import headlines
from tierbid.analysis.reports.summaries import PLACE, summarise
from tierbid.analysis.run import Results, Run
from tierbid.analysis.statistics import censored, pair, paired_gaps, quantile, share_of
from tierbid.analysis.tables import Table, mean_and_tail, outcome_cells

WORST_ROUNDS = 10
MOST_WINNER_CASES = 6
MOST_COMPARED_VALUES = 3  # a grid key with more values has a curve instead
MOST_PAIRED_LABELS = 4  # of more, each is paired with the first alone


def result_tables(run: Results, cases: Cases) -> list[Table]:
    """The tables that have something to show for this run, the summary first."""
    lines = summarise([run.rows], *cases)
    note = (
        "The gap is the cost above the proven optimum. Intervals treat the replication as the "
        "independent unit."
    )
    note += " Rounds that hit a limit are in no mean or share." * bool(lines["stopped"].any())
    note += " Intervals take the sampled settings as given." * bool(run.sampled_keys)
    found = [
        headlines.summary_table(lines, cases.keys, f"{note} {cases.note}".strip()),
        headlines.difference_table(lines, cases),
        between_methods(run, cases),
        between_values(run, cases),
        tails(run, cases),
        by_winners(run),
        *rankings(run),
        *([worst(run)] if isinstance(run, Run) else []),
        effort(run, cases),
    ]
    return [table for table in found if len(table.frame)]


def _groups(rows: pd.DataFrame, keys: list[str]) -> Iterator[tuple[dict[str, str], pd.DataFrame]]:
    """The rows of each case and label, with the cells that name them."""
    for (*values, label), part in rows.groupby([*keys, "label"], sort=False):
        yield headlines.case_cells(keys, values, label), part


def tails(run: Results, cases: Cases) -> Table:
    lines = [
        {
            **names,
            "optimal, % (95% interval)": tables.share_interval(share_of(rows, "optimal")),
            "90th percentile": tables.fixed(quantile(rows["gap"], 0.9)),
            "95th percentile": tables.fixed(quantile(rows["gap"], 0.95)),
            "99th percentile": tables.fixed(quantile(rows["gap"], 0.99)),
            "worst": tables.fixed(rows["gap"].max()),
            "mean λ": tables.fixed(rows["lambda"].mean()),
            "largest λ": tables.fixed(rows["lambda"].max()),
        }
        for names, rows in _groups(run.rows, cases.keys)
        if names["method"] in run.inexact_labels and rows["gap"].notna().any()
    ]
    return Table.of("Tails of the gap, in percent", lines, cases.note)


def by_winners(run: Results) -> Table:
    cases = run.cases(MOST_WINNER_CASES)
    present = set(winner_bins(run.rows).dropna())
    lines: list[dict[str, str]] = []
    for names, rows in _groups(run.rows, cases.keys):
        if names["method"] in run.inexact_labels and len(present) > 1:
            bins = winner_bins(rows)
            gaps = {name: rows["gap"][bins == name] for name in WINNER_BINS if name in present}
            lines.append(names | {name: mean_and_tail(gap, 0.99) for name, gap in gaps.items()})
    note = f"The mean gap in percent and, in brackets, its 99th percentile. {cases.note}".strip()
    return Table.of("The gap by the number of winners in the optimum", lines, note)


def between_methods(run: Results, cases: Cases) -> Table:
    """Each two labels on the same offers, case by case."""
    rows = run.rows[[*PLACE, "label", "gap", *cases.keys]]
    lines: list[dict[str, str]] = []
    for values, case in rows.groupby(cases.keys, sort=False) if cases.keys else [((), rows)]:
        labels = list(case["label"].unique())
        for first, second in combinations(labels, 2):
            inexact = first in run.inexact_labels or second in run.inexact_labels
            if inexact and (first == labels[0] or len(labels) <= MOST_PAIRED_LABELS):
                names = headlines.case_cells(cases.keys, values, f"{first} − {second}")
                names["first − second"] = names.pop("method")
                lines += _paired(names, pair(case, "label", first, second, ["point"]))
    note = f"Each pair is one round, cleared by both methods. {cases.note}"
    return Table.of("Paired differences between methods", lines, note.strip())


def between_values(run: Results, cases: Cases) -> Table:
    """Each label under two values of a short key, where the differences by case do not say it."""
    lines: list[dict[str, str]] = []
    for key in run.grid_keys:
        values = run.rows[key].unique()
        if len(values) > MOST_COMPARED_VALUES or (len(values), cases) == (2, ([key], [])):
            continue
        others = [other for other in run.swept_keys if other != key]
        for label in run.inexact_labels:
            rows = run.of(label)[[*PLACE, "gap", *run.swept_keys]]
            for first, second in combinations(values, 2):
                name = f"{value_name(second)} − {value_name(first)}"
                names = {"key": key, "method": label, "first − second": name}
                lines += _paired(names, pair(rows, key, second, first, others))
    note = "Each pair is one round of one replication, with all other settings equal."
    note += " A line pools the values of all other keys." * (len(run.varied_keys) > 1)
    return Table.of("Paired differences for each key", lines, note)


def _paired(names: dict[str, str], pairs: pd.DataFrame) -> Iterator[dict[str, str]]:
    if len(pairs) and (found := paired_gaps(pairs))["rounds"] > 0:
        yield {
            **names,
            "pairs": tables.count(found["rounds"]),
            "difference of the gap, points (95% interval)": tables.interval(found, sign="+"),
            **outcome_cells(found),
        }


def rankings(run: Results) -> Iterator[Table]:
    for label, ranking in run.rankings.items():
        lines = [
            {
                "factor": column_names.name(key),
                "key": key,
                "Sobol index (95% interval)": tables.interval(line.rename({"index": "mean"})),
                **_total_index(line),
            }
            for key, line in ranking.iterrows()
        ]
        note = (
            "The first-order Sobol index is the share of the variance of the points' mean gaps "
            f"that a key explains alone. These add up to {ranking['index'].sum():.2f}; the rest is "
            "due to keys acting together, and to chance."
        )
        yield Table.of(f"What drives the gap of {label}", lines, note)


def _total_index(line: pd.Series) -> dict[str, str]:
    if pd.isna(line.get("total")):
        return {}
    total = line[["total", "total_low", "total_high"]].set_axis(["mean", "low", "high"])
    return {"total index, with other keys": tables.interval(total)}


def worst(run: Run) -> Table:
    """The largest gaps. Points share random numbers, so each round is listed at its worst only."""
    lines: list[dict[str, str]] = []
    for label in run.inexact_labels:
        missed = run.of(label).query("gap > 0").sort_values("gap", ascending=False, kind="stable")
        distinct = missed.drop_duplicates(["replication", "round"]).head(WORST_ROUNDS)
        for row in distinct.to_dict("records"):
            place = [row[name] for name in PLACE]
            lines.append(
                {
                    "method": label,
                    "gap, %": tables.fixed(row["gap"]),
                    "λ": tables.fixed(row["lambda"]),
                    "demand": tables.count(row["demand"]),
                    **{key: _setting(row[key]) for key in run.varied_keys},
                    "command": headlines.explain_command(run.folder, place, label, row["decides"]),
                }
            )
    return Table.of("Worst rounds", lines, "Each command shows where the round's money was lost.")


def _setting(value: object) -> str:
    return tables.brief(value) if isinstance(value, float) else value_name(value)


def effort(run: Results, cases: Cases) -> Table:
    lines = [
        {
            **names,
            **{
                f"{name} {unit}": tables.brief(scale * quantile(censored(rows, column), share))
                for column, unit, scale in (("seconds", "ms", 1000), ("nodes", "nodes", 1))
                for name, share in (("median", 0.5), ("99th percentile", 0.99), ("most", 1))
            },
        }
        for names, rows in _groups(run.rows, cases.keys)
    ]
    note = f"A round that hit a limit ranks above all others. {cases.note}"
    return Table.of("Effort", lines, note.strip())
