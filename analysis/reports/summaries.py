"""The summary of a run: a line for each method, computed a few rows at a time."""

from collections.abc import Iterable, Sequence

import pandas as pd

from tierbid.analysis import tables
from tierbid.analysis.levels import value_name
from tierbid.analysis.run import CORE_COLUMNS, measured_chunks
from tierbid.analysis.statistics import means, shares, totals
from tierbid.scenarios.store.folder import Folder, RunInfo, read_finished

MOST_POINTS = 12  # a larger sweep is summarised as a whole
MOST_KEYS = 3
MOST_BATCHES = 1000  # further replications join these batches, which stay independent


def summarise_folder(folder: Folder) -> pd.DataFrame:
    """The summary as a table of text, for each point if there are few, in bounded memory."""
    info = read_finished(folder)
    return summarise(measured_chunks(folder, info, CORE_COLUMNS), listed_keys(info))


def listed_keys(info: RunInfo) -> list[str]:
    """The swept keys, if the points are few enough to get a line each."""
    few = info.points <= MOST_POINTS and len(info.swept_keys) <= MOST_KEYS
    return info.swept_keys if few and not info.sampled_keys else []


def summarise(chunks: Iterable[pd.DataFrame], keys: Sequence[str] = ()) -> pd.DataFrame:
    """Summarise rows for each method and each value of `keys`."""
    by = [*keys, "method"]
    counts, gaps, optima = None, None, None
    for chunk in chunks:
        counts = _merge_counts(counts, _counts(chunk, by))
        batched = chunk.assign(replication=chunk["replication"] % MOST_BATCHES)
        gaps = _add(gaps, totals(batched, "gap", by))
        optima = _add(optima, totals(batched, "optimal", by))
    if counts is None or counts.empty:
        return pd.DataFrame({"rounds": ["0"]})
    gap, optimal = means(gaps, floor=0), shares(optima)
    headers = [f"{key} a run" if key == "rounds" else key for key in by]
    lines = [
        {
            **dict(zip(headers, map(value_name, group if keys else [group]), strict=True)),
            "rounds": tables.count(line["played"]),
            "infeasible": tables.count(line["infeasible"]),
            "none found": tables.count(line["unknown"]),
            "hit a limit": tables.count(line["stopped"]),
            "optimal, %": tables.percent(optimal.loc[group, "mean"]),
            "mean gap, % (95% interval)": tables.interval(gap.loc[group]),
            "worst gap, %": tables.fixed(line["worst"]),
            "mean ms": tables.brief(1000 * line["seconds"] / (line["finished"] or float("nan"))),
        }
        for group, line in counts.iterrows()
    ]
    table = pd.DataFrame(lines)
    unused = [
        name for name in ("infeasible", "none found", "hit a limit") if {*table[name]} == {"0"}
    ]
    return table.drop(columns=unused)


def _counts(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    finished = ~rows["stopped"]
    counts = rows[by].assign(
        played=1,
        infeasible=rows["status"] == "infeasible",
        unknown=(rows["status"] == "unknown") & finished,
        stopped=rows["stopped"],
        finished=finished,
        seconds=rows["seconds"].where(finished, 0),
        worst=rows["gap"],
    )
    return counts.set_index(by)


def _merge_counts(old: pd.DataFrame | None, new: pd.DataFrame) -> pd.DataFrame:
    grouped = pd.concat([old, new]).groupby(new.index.names, sort=False, observed=True)
    return grouped.sum().assign(worst=grouped["worst"].max())


def _add(old: pd.DataFrame | None, new: pd.DataFrame) -> pd.DataFrame:
    return pd.concat([old, new]).groupby(new.index.names, sort=False, observed=True).sum()
