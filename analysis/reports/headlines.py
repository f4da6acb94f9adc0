"""The summary as it is printed: its two tables, and the worst round."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from tierbid.analysis import tables
from tierbid.analysis.cases import Cases, listed_cases
from tierbid.analysis.levels import value_name
from tierbid.analysis.reports.summaries import PLACE, key_column, summarise
from tierbid.analysis.run import CORE_COLUMNS, measured_chunks
from tierbid.analysis.tables import Table
from tierbid.scenarios import Folder, command, read_finished

MOST_CASES = 24  # in the terminal
MOST_SINGLE_ROUNDS = 200_000  # whose gaps are held in memory
_RARE = {"infeasible": "infeasible", "none_found": "none found", "stopped": "hit a limit"}


class Headlines(NamedTuple):
    summary: Table
    differences: Table
    worst: list[tuple[str, str]]
    """A sentence, and the command that explains the round."""


def headlines(folder: Folder) -> Headlines:
    """What `run` prints when it ends, in bounded memory."""
    info = read_finished(folder)
    sizes = {key: len(values) for key, values in info.scenario.sweep.items()}
    cases = listed_cases(sizes, info.sampled_keys, MOST_CASES)
    kept = min(MOST_SINGLE_ROUNDS / info.rounds, 1)
    lines = summarise(measured_chunks(folder, info, CORE_COLUMNS), *cases, kept)
    note = cases.note
    if kept < 1:
        note += f" Percentiles and differences are of about {MOST_SINGLE_ROUNDS:,} random rounds."
    return Headlines(
        summary_table(lines, cases.keys, note.strip()),
        difference_table(lines, cases),
        list(_worst_rounds(Path(folder), lines, cases.keys)),
    )


def case_cells(keys: Sequence[str], values: Sequence[Any], label: str) -> dict[str, str]:
    """The leading cells of a table's line."""
    names = map(key_column, keys)
    return {**dict(zip(names, map(value_name, values), strict=True)), "method": label}


def _cells(line: dict[Any, Any], keys: Sequence[str]) -> dict[str, str]:
    return case_cells(keys, [line[key_column(key)] for key in keys], line["label"])


def _estimate(line: dict[Any, Any], name: str) -> pd.Series:
    return pd.Series({"mean": line[name], "low": line[f"{name}_low"], "high": line[f"{name}_high"]})


def summary_table(lines: pd.DataFrame, keys: Sequence[str], note: str) -> Table:
    rare = {name: header for name, header in _RARE.items() if lines[name].any()}
    records = [
        {
            **_cells(line, keys),
            "rounds": tables.count(line["rounds"]),
            **{header: tables.count(line[name]) for name, header in rare.items()},
            "optimal, %": tables.percent(line["optimal"]),
            "mean gap, % (95% interval)": tables.interval(_estimate(line, "mean_gap")),
            "median gap, %": tables.fixed(line["median_gap"]),
            "99th pct. gap, %": tables.fixed(line["p99_gap"]),
            "worst gap, %": tables.fixed(line["worst_gap"]),
            "mean ms": tables.brief(1000 * line["mean_seconds"]),
        }
        for line in lines.to_dict("records")
    ]
    return Table.of("Summary", records or [{"rounds": "0"}], note)


def difference_table(lines: pd.DataFrame, cases: Cases) -> Table:
    """Of the lines that have a difference, those where it could be other than 0."""
    paired = lines[lines["pairs"].notna()]
    shown = paired[(paired["worst_gap"] > 0) | (paired["difference"] != 0)]
    if shown.empty:
        return Table.of("Paired differences", [])
    records = [
        {
            **_cells(line, cases.keys),
            "pairs": tables.count(line["pairs"]),
            "difference, points (95% interval)": tables.interval(
                _estimate(line, "difference"), sign="+"
            ),
        }
        for line in shown.to_dict("records")
    ]
    first = f"{cases.keys[0]} = {value_name(shown['against'].iloc[0])}"
    note = (
        f"The mean gap less that with {first}, round by round and with all else equal. Above 0, "
        f"the method does worse than there. {cases.note}"
    )
    return Table.of(f"Paired differences from {first}", records, note.strip())


def folder_word(folder: Path) -> str:
    """The folder as an argument, which must not pass for an option."""
    return os.curdir + os.sep + str(folder) if str(folder).startswith("-") else str(folder)


def explain_command(folder: Path, place: Sequence[int], label: str, decides: bool) -> str:
    words = [word for name, at in zip(PLACE, place, strict=True) for word in (f"--{name}", at)]
    return command("explain", folder_word(folder), *words, *([] if decides else ["--label", label]))


def _worst_rounds(
    folder: Path, lines: pd.DataFrame, keys: Sequence[str]
) -> Iterator[tuple[str, str]]:
    """The worst round of the deciding methods, and of the compared ones if that is worse still."""
    missed = lines[lines["worst_gap"] > 0].sort_values("worst_gap", ascending=False, kind="stable")
    chosen = pd.concat([missed[missed["decides"].astype(bool)].head(1), missed.head(1)])
    for line in chosen[~chosen.index.duplicated()].to_dict("records"):
        case = ", ".join(f"{key} = {value_name(line[key_column(key)])}" for key in keys)
        sentence = f"Worst round of {line['label']}: {tables.brief(line['worst_gap'])}% above the "
        place = [line[f"worst_{name}"] for name in PLACE]
        yield (
            sentence + "optimum" + (f", with {case}" if case else "") + ". To see why:",
            explain_command(folder, place, line["label"], line["decides"]),
        )
