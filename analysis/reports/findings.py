"""The tables that describe a run: tails, paired differences, rankings, worst rounds, trouble."""

import os
import shlex
import subprocess
from collections.abc import Iterator
from itertools import combinations

import pandas as pd

from tierbid.analysis import column_names, tables
from tierbid.analysis.levels import WINNER_BINS, value_name, winner_bins
from tierbid.analysis.reports.summaries import listed_keys, summarise
from tierbid.analysis.run import Run
from tierbid.analysis.statistics import censored, pair, paired_gaps, quantile, share_of
from tierbid.analysis.tables import Table, mean_and_tail, outcome_cells
from tierbid.scenarios.toml import inline

WORST_ROUNDS = 10
MOST_FAILURES = 50
MOST_COMPARED_VALUES = 3  # a grid key with more values has a curve instead


def result_tables(run: Run) -> list[Table]:
    """The tables that have something to show for this run."""
    found = [summary(run), tails(run), by_winners(run), differences(run)]
    found += [*rankings(run), worst(run), effort(run)]
    return [table for table in found if len(table.frame)]


def trouble_tables(run: Run) -> list[Table]:
    return [table for table in (failures(run), limits(run)) if len(table.frame)]


def command(run: Run, name: str, *options: object) -> str:
    """A command on the run's folder, quoted for this system's shell."""
    folder = str(run.folder)
    words = ["tierbid", name, os.curdir + os.sep + folder if folder[0] == "-" else folder]
    words += map(str, options)
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def summary(run: Run) -> Table:
    note = (
        "The gap is the cost above the proven optimum. Intervals treat the replication as the "
        "independent unit, so a run of one replication has none. Rounds that hit a limit are "
        "counted, and are in no mean or share."
    )
    if run.info.sampled_keys:
        note += " The tables' intervals take the sampled settings as given."
    return Table("Summary", summarise([run.rows], listed_keys(run.info)), note)


def _groups(run: Run) -> Iterator[tuple[dict[str, str], pd.DataFrame]]:
    """The rows of each method: in a sampled run, for each cell of a small grid."""
    keys = [key for key in run.varied_keys if key in run.info.grid_keys]
    if not run.info.sampled_keys or not keys or len(run.rows[keys].drop_duplicates()) > 6:
        keys = []
    for values, rows in run.rows.groupby([*keys, "method"], sort=False):
        yield dict(zip([*keys, "method"], map(value_name, values), strict=True)), rows


def tails(run: Run) -> Table:
    lines = [
        {
            **names,
            "optimal, % (95% interval)": tables.share_interval(share_of(rows, "optimal")),
            "median": tables.fixed(quantile(rows["gap"], 0.5)),
            "95th percentile": tables.fixed(quantile(rows["gap"], 0.95)),
            "99th percentile": tables.fixed(quantile(rows["gap"], 0.99)),
            "worst": tables.fixed(rows["gap"].max()),
            "mean λ": tables.fixed(rows["lambda"].mean()),
            "largest λ": tables.fixed(rows["lambda"].max()),
        }
        for names, rows in _groups(run)
        if rows["gap"].notna().any()
    ]
    return Table.of("Tails of the gap, in percent", lines)


def by_winners(run: Run) -> Table:
    present = set(winner_bins(run.rows).dropna())
    lines = []
    for names, rows in _groups(run):
        if names["method"] in run.inexact_methods and len(present) > 1:
            bins = winner_bins(rows)
            gaps = {name: rows["gap"][bins == name] for name in WINNER_BINS if name in present}
            lines.append(names | {name: mean_and_tail(gap, 0.99) for name, gap in gaps.items()})
    note = "The mean gap in percent and, in brackets, its 99th percentile."
    return Table.of("The gap by the number of winners in the optimum", lines, note)


def _pairings(run: Run) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each two methods on the same offers, then each method under two values of a short key."""
    rows = run.rows[["point", "replication", "round", "method", "gap", *run.info.swept_keys]]
    for first, second in combinations(run.methods, 2):
        yield f"{first} − {second}", pair(rows, "method", first, second, ["point"])
    for key in run.varied_keys:
        values = run.rows[key].unique()
        if key not in run.info.grid_keys or len(values) > MOST_COMPARED_VALUES:
            continue
        others = [other for other in run.info.swept_keys if other != key]
        for method in run.inexact_methods:
            for first, second in combinations(values, 2):
                name = f"{method}, {key}: {value_name(first)} − {value_name(second)}"
                yield name, pair(rows[rows["method"] == method], key, first, second, others)


def differences(run: Run) -> Table:
    estimates = [(name, paired_gaps(pairs)) for name, pairs in _pairings(run) if len(pairs)]
    lines = [
        {
            "first − second": name,
            "pairs": tables.count(found["rounds"]),
            "mean difference, points (95% interval)": tables.interval(found, sign="+"),
            **outcome_cells(found),
        }
        for name, found in estimates
        if found["rounds"] > 0
    ]
    note = "Each pair is one round of one replication, with all other settings equal."
    return Table.of("Paired differences of the gap", lines, note)


def rankings(run: Run) -> Iterator[Table]:
    for method, ranking in run.rankings.items():
        lines = [
            {
                "factor": column_names.name(key),
                "key": key,
                "Sobol index (95% interval)": tables.interval(line.rename({"index": "mean"})),
            }
            for key, line in ranking.iterrows()
        ]
        note = (
            "The first-order Sobol index is the share of the variance of the points' mean gaps "
            f"that a key explains alone. These add up to {ranking['index'].sum():.2f}; the rest is "
            "due to keys acting together, and to chance."
        )
        yield Table.of(f"What drives the gap of {method}", lines, note)


def worst(run: Run) -> Table:
    """The largest gaps. Points share random numbers, so each round is listed at its worst only."""
    lines = []
    for method in run.inexact_methods:
        missed = run.of(method).query("gap > 0").sort_values("gap", ascending=False, kind="stable")
        distinct = missed.drop_duplicates(["replication", "round"]).head(WORST_ROUNDS)
        for row in distinct.to_dict("records"):
            place = [
                word for key in ("point", "replication", "round") for word in (f"--{key}", row[key])
            ]
            lines.append(
                {
                    "method": method,
                    "gap, %": tables.fixed(row["gap"]),
                    "λ": tables.fixed(row["lambda"]),
                    "demand": tables.count(row["demand"]),
                    "command": command(run, "replay", *place),
                    **{key: _setting(row[key]) for key in run.varied_keys},
                }
            )
    note = "Each command prints the round's offers, which tierbid clear reads."
    return Table.of("Worst rounds", lines, note)


def _setting(value: object) -> str:
    return tables.brief(value) if isinstance(value, float) else value_name(value)


def effort(run: Run) -> Table:
    lines = [
        {
            **names,
            **{
                f"{name} {unit}": tables.brief(scale * quantile(censored(rows, column), share))
                for column, unit, scale in (("seconds", "ms", 1000), ("nodes", "nodes", 1))
                for name, share in (("median", 0.5), ("99th percentile", 0.99), ("most", 1))
            },
        }
        for names, rows in _groups(run)
    ]
    return Table.of("Effort", lines, "A round that hit a limit ranks above all others.")


def limits(run: Run) -> Table:
    stopped = run.rows[run.rows["stopped"]]
    lines = [
        {
            "method": method,
            "limit": limit,
            "rounds": tables.count(len(rows)),
            "of": tables.count(len(run.of(method))),
            "with an allocation": tables.count(rows["cost"].count()),
            "their mean gap, %": tables.fixed(100 * (rows["ratio"].mean() - 1)),
            "their worst gap, %": tables.fixed(100 * (rows["ratio"].max() - 1)),
        }
        for (method, limit), rows in stopped.groupby(["method", "stopped_by"], sort=False)
    ]
    return Table.of("Limits hit", lines)


def failures(run: Run) -> Table:
    failed = run.info.failures
    lines = [
        {
            "point": str(failure.point),
            "replication": str(failure.replication),
            "round": str(failure.round),
            "settings": inline(failure.parameters),
            "error": failure.error,
        }
        for failure in failed[:MOST_FAILURES]
    ]
    note = f"Failed runs: {len(failed):,}. Their rows are missing from every table and figure."
    more = " The first are listed here, and all in run.json." * (len(failed) > MOST_FAILURES)
    return Table.of("Failures", lines, note + more)
