"""The summary of a run in numbers: a line for each case and label, from a few rows at a time."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from tierbid.analysis.levels import is_quantity
from tierbid.analysis.statistics import mean_of, means, quantile, shares, totals

MOST_BATCHES = 1000  # further replications join these batches, which stay independent
PLACE = ["point", "replication", "round"]
COUNTS = ["rounds", "infeasible", "none_found", "stopped"]
DIFFERENCE = ["against", "pairs", "difference", "difference_low", "difference_high"]
MEASURES = [
    *COUNTS,
    *("optimal", "mean_gap", "mean_gap_low", "mean_gap_high", "median_gap", "p99_gap", "worst_gap"),
    *(f"worst_{name}" for name in PLACE),
    *DIFFERENCE,
    "mean_seconds",
]


def key_column(key: str) -> str:
    """The summary's column for a swept key, which may share its name with a measure."""
    return f"{key} a run" if key in MEASURES else key


def summarise(
    chunks: Iterable[pd.DataFrame], keys: Sequence[str], others: Sequence[str], kept: float = 1
) -> pd.DataFrame:
    """Summarise rows for each value of `keys` and each label, pooled over the swept `others`.

    Percentiles and differences need the gaps themselves, and use a share `kept` of the rounds.
    """
    lines: dict[tuple[Any, ...], int] = {}
    counts, gaps, optima, worst, single = None, None, None, None, []
    for chunk in chunks:
        chunk = chunk.reset_index(drop=True)
        chunk = chunk.assign(line=_line_numbers(chunk, [*keys, "label", "method"], lines))
        batched = chunk.assign(replication=chunk["replication"] % MOST_BATCHES)
        counts = _add(counts, _counts(chunk))
        gaps = _add(gaps, totals(batched, "gap", ["line"]))
        optima = _add(optima, totals(batched, "optimal", ["line"]))
        worst = pd.concat([worst, chunk[["line", "gap", *PLACE]]])
        worst = worst.sort_values("gap", ascending=False, kind="stable").drop_duplicates("line")
        single.append(_single_gaps(chunk, others, kept))
    table = pd.DataFrame(list(lines), columns=[*map(key_column, keys), "label", "method"])
    if counts is None or worst is None or not lines:
        return table.reindex(columns=[*table.columns, "decides", *MEASURES])

    mean, worst = means(gaps, floor=0), worst.set_index("line")
    rounds = pd.concat(single)
    by_line = rounds.groupby("line")["gap"]
    table = table.assign(
        decides=counts["decides"] > 0,
        **counts[COUNTS],
        optimal=shares(optima)["mean"],
        mean_gap=mean["mean"],
        mean_gap_low=mean["low"],
        mean_gap_high=mean["high"],
        median_gap=by_line.agg(quantile, 0.5),
        p99_gap=by_line.agg(quantile, 0.99),
        worst_gap=worst["gap"],
        **{f"worst_{name}": worst[name].where(worst["gap"] > 0).astype("Int64") for name in PLACE},
    )
    table = table.join(_differences(table, [*map(key_column, keys)], rounds))
    return table.assign(mean_seconds=counts["seconds"] / (counts["rounds"] - counts["stopped"]))


def _line_numbers(rows: pd.DataFrame, by: list[str], lines: dict[Any, int]) -> np.ndarray:
    """The line of each row. `lines` numbers them as they first appear, over all chunks."""
    groups = rows.groupby(by, sort=False, observed=True).ngroup()
    firsts = rows.loc[groups.drop_duplicates().index, by].itertuples(index=False, name=None)
    return np.array([lines.setdefault(values, len(lines)) for values in firsts], int)[groups]


def _counts(rows: pd.DataFrame) -> pd.DataFrame:
    finished = ~rows["stopped"]
    counts = rows[["line", "decides", "stopped"]].assign(
        rounds=1,
        infeasible=rows["status"] == "infeasible",
        none_found=(rows["status"] == "unknown") & finished,
        seconds=rows["seconds"].where(finished, 0),
    )
    return counts.set_index("line")


def _add(old: pd.DataFrame | None, new: pd.DataFrame) -> pd.DataFrame:
    return pd.concat([old, new]).groupby(new.index.names).sum()


def _single_gaps(rows: pd.DataFrame, others: Sequence[str], kept: float) -> pd.DataFrame:
    """Each gap, with a `twin` that is the same for the same round of different lines."""
    place = rows[["replication", "round", *others]]
    place = place.astype({key: float for key in others if is_quantity(place[key])})
    twin = pd.util.hash_pandas_object(place, index=False)
    single = rows[["line", "replication", "gap"]].assign(twin=twin)
    return single[rows["gap"].notna() & (twin / 2**64 <= kept)]


def _differences(table: pd.DataFrame, keys: list[str], rounds: pd.DataFrame) -> pd.DataFrame:
    """Each line against that of the first key's first value, with all else equal.

    A label that decides, and that the first case lacks, is set against the one that decides there.
    """
    found = {}
    parts = dict(list(rounds.groupby("line")))
    first: dict[tuple[Any, ...], int] = {}
    for line, row in enumerate(table.to_dict("records") if keys else []):
        rest = tuple(row[key] for key in keys[1:])
        roles = [(*rest, row["label"]), *[(*rest, None)] * row["decides"]]
        if row[keys[0]] == table.at[0, keys[0]]:
            first |= dict.fromkeys(roles, line)
            continue
        base = next((first[role] for role in roles if role in first), None)
        if line in parts and base in parts:
            pairs = parts[line].merge(parts[base], on=["twin", "replication"])
            if len(pairs):
                mean = mean_of(pairs.assign(more=pairs["gap_x"] - pairs["gap_y"]), "more")
                found[line] = [table.at[0, keys[0]], len(pairs), *mean[["mean", "low", "high"]]]
    differences = pd.DataFrame(list(found.values()), list(found), DIFFERENCE)
    return differences.astype({"pairs": "Int64"} | dict.fromkeys(DIFFERENCE[2:], float))
