"""A finished run, opened for analysis: its description, its rows and the measures they imply."""

import difflib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from tierbid.analysis.cases import Cases, listed_cases
from tierbid.analysis.sensitivity import sensitivity
from tierbid.errors import InputError
from tierbid.scenarios import Folder, RunInfo, read_chunks, read_finished

CHUNK_ROWS = 20_000
CORE_COLUMNS = (
    *("point", "replication", "round", "label", "method", "decides", "status", "stopped_by"),
    *("optimal_cost", "ratio", "lambda", "nodes", "seconds"),
)
DERIVED = ("gap", "optimal", "markup", "stopped", "draw")
_MONEY = (
    *("cost", "optimal_cost", "lower_bound", "alpha"),
    *("payment", "production_cost", "optimal_production_cost", "profit"),
)


@dataclass(frozen=True)
class Results:
    """Rows of rounds.csv, `with_measures`, and the keys that tell their cases apart."""

    rows: pd.DataFrame
    grid_keys: list[str]
    sampled_keys: list[str]

    @property
    def swept_keys(self) -> list[str]:
        return [*self.grid_keys, *self.sampled_keys]

    @cached_property
    def labels(self) -> list[str]:
        return list(self.rows["label"].unique())

    @cached_property
    def inexact_labels(self) -> list[str]:
        """The labels that missed the optimum at least once."""
        missed = set(self.rows.loc[self.rows["gap"] > 0, "label"])
        return [label for label in self.labels if label in missed]

    @cached_property
    def varied_keys(self) -> list[str]:
        """The swept keys that take more than one value."""
        return [key for key in self.swept_keys if self.rows[key].nunique() > 1]

    @cached_property
    def rankings(self) -> dict[str, pd.DataFrame]:
        """The `sensitivity` of each inexact label. It takes a run's whole design."""
        return {}

    def of(self, label: str) -> pd.DataFrame:
        return self.rows[self.rows["label"] == label]

    def column(self, given: str, option: str) -> str:
        """The column of that name, or the one swept key that ends in it."""
        columns = [name for name in self.rows.columns if name not in ("stopped", "draw")]
        endings = [key for key in self.swept_keys if key.endswith(f".{given}")]
        if given in columns or len(endings) == 1:
            found = given if given in columns else endings[0]
            return "label" if found == "method" else found  # a method's variants are never pooled
        short = {key.rpartition(".")[2]: key for key in self.swept_keys}
        near = difflib.get_close_matches(str(given), [*map(str, columns), *short], 1)
        hint = f"Did you mean {' or '.join(endings or near)}?"
        if not endings + near:
            hint = f"It has: {', '.join(map(str, columns))}."
        raise InputError(f"{option}: the run has no column {given!r}. {hint}")

    def cases(self, most: float, by: str | Sequence[str] | None = None) -> Cases:
        """The cases that a table lists: those of the grid keys `by`, or as many as fit."""
        if not by:
            sizes = {key: self.rows[key].nunique() for key in self.grid_keys}
            return listed_cases(sizes, self.sampled_keys, most)
        keys: list[str] = []
        for given in [by] if isinstance(by, str) else by:
            endings = [key for key in self.grid_keys if f".{key}".endswith(f".{given}")]
            key = endings[0] if len(endings) == 1 else self.column(given, "--by")
            if key not in (*self.grid_keys, "label"):
                known = ", ".join(self.grid_keys) or "this run has none"
                raise InputError(f"--by {given}: a table goes by the keys of [sweep]: {known}")
            keys += [key] * (key not in (*keys, "label"))
        return Cases(keys, [key for key in self.varied_keys if key not in keys])


@dataclass(frozen=True)
class Run(Results):
    folder: Path
    info: RunInfo

    @cached_property
    def rankings(self) -> dict[str, pd.DataFrame]:
        sampled = [key for key in self.varied_keys if key in self.sampled_keys]
        grid = [key for key in self.varied_keys if key not in sampled]
        design = self.info.scenario.sample.design if self.info.scenario.sample else "sobol"
        labels = self.inexact_labels if len(self.varied_keys) > 1 else []
        found = {label: sensitivity(self.of(label), grid, sampled, design) for label in labels}
        return {label: ranking for label, ranking in found.items() if len(ranking)}


def open_run(folder: Folder) -> Run:
    """Read a whole run into memory."""
    info = read_finished(folder)
    return _joined(folder, info, list(measured_chunks(folder, info)))


def sample_run(folder: Folder, rounds: int) -> Run:
    """Read the core columns of about `rounds` rounds, drawn at random, with all their methods."""
    info = read_finished(folder)
    kept = []
    for chunk in measured_chunks(folder, info, CORE_COLUMNS):
        lots = pd.util.hash_pandas_object(chunk[["point", "replication", "round"]], index=False)
        kept.append(chunk[lots % info.rounds < rounds])
    return _joined(folder, info, kept)


def measured_chunks(
    folder: Folder, info: RunInfo, columns: Sequence[str] | None = None
) -> Iterator[pd.DataFrame]:
    """The rows, a few at a time, with the swept keys and either `columns` or all the others."""
    wanted = None if columns is None else [*columns, *info.swept_keys]
    return map(with_measures, read_chunks(folder, wanted, CHUNK_ROWS))


def _joined(folder: Folder, info: RunInfo, chunks: list[pd.DataFrame]) -> Run:
    """All rows as one table. In a sampled run, `draw` numbers the sample's settings."""
    none = [
        with_measures(
            pd.DataFrame(columns=list(dict.fromkeys([*info.columns, *CORE_COLUMNS])), dtype=float)
        )
    ]
    rows = pd.concat(chunks or none, ignore_index=True)
    if info.scenario.sample:
        rows["draw"] = rows["point"] % info.scenario.sample.points
    return Run(rows, info.grid_keys, info.sampled_keys, Path(folder), info)


def with_measures(rows: pd.DataFrame) -> pd.DataFrame:
    """Turn money into floats, and add what the analysis measures.

    - `stopped`: the method hit a limit. Such a row has none of the next two.
    - `gap`: the cost above the proven optimum, in percent of it.
    - `optimal`: 1 if the cost is the proven optimum, 0 if it is higher or nothing was found.
    - `markup`: the payment above the least production cost, in percent of it.
    """
    rows = rows.astype({name: float for name in (*_MONEY, "ratio", "lambda") if name in rows})
    stopped = rows["stopped_by"].notna()
    ratio = rows["ratio"].mask(stopped)
    judged = rows["optimal_cost"].notna() & ~stopped
    rows = rows.assign(
        stopped=stopped, gap=100 * (ratio - 1), optimal=np.where(judged, ratio == 1, np.nan)
    )
    if {"payment", "optimal_production_cost"} <= set(rows):
        rows["markup"] = 100 * (rows["payment"] / rows["optimal_production_cost"] - 1)
    return rows
