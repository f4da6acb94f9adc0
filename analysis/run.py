"""A finished run, opened for analysis: its description, its rows and the measures they imply."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from tierbid.analysis.sensitivity import sensitivity
from tierbid.scenarios.store.folder import Folder, RunInfo, read_finished
from tierbid.scenarios.store.frames import read_chunks

CHUNK_ROWS = 20_000
CORE_COLUMNS = (
    *("point", "replication", "round", "method", "status", "stopped_by"),
    *("optimal_cost", "ratio", "lambda", "nodes", "seconds"),
)
_MONEY = (
    *("cost", "optimal_cost", "lower_bound", "alpha"),
    *("payment", "production_cost", "optimal_production_cost", "profit"),
)


@dataclass(frozen=True)
class Run:
    folder: Path
    info: RunInfo
    rows: pd.DataFrame
    """The rows of rounds.csv, `with_measures`."""

    @cached_property
    def methods(self) -> list[str]:
        return list(self.rows["method"].unique())

    @cached_property
    def inexact_methods(self) -> list[str]:
        """The methods that missed the optimum at least once."""
        missed = set(self.rows.loc[self.rows["gap"] > 0, "method"])
        return [method for method in self.methods if method in missed]

    @cached_property
    def varied_keys(self) -> list[str]:
        """The swept keys that take more than one value."""
        return [key for key in self.info.swept_keys if self.rows[key].nunique() > 1]

    @cached_property
    def rankings(self) -> dict[str, pd.DataFrame]:
        """The `sensitivity` of each inexact method, where several keys vary."""
        sampled = [key for key in self.varied_keys if key in self.info.sampled_keys]
        grid = [key for key in self.varied_keys if key not in sampled]
        methods = self.inexact_methods if len(self.varied_keys) > 1 else []
        found = {method: sensitivity(self.of(method), grid, sampled) for method in methods}
        return {method: ranking for method, ranking in found.items() if len(ranking)}

    def of(self, method: str) -> pd.DataFrame:
        return self.rows[self.rows["method"] == method]


def open_run(folder: Folder) -> Run:
    """Read a whole run into memory."""
    info = read_finished(folder)
    return Run(Path(folder), info, _joined(list(measured_chunks(folder, info)), info))


def sample_run(folder: Folder, rounds: int) -> Run:
    """Read the core columns of about `rounds` rounds, drawn at random, with all their methods."""
    info = read_finished(folder)
    kept = []
    for chunk in measured_chunks(folder, info, CORE_COLUMNS):
        lots = pd.util.hash_pandas_object(chunk[["point", "replication", "round"]], index=False)
        kept.append(chunk[lots % info.rounds < rounds])
    return Run(Path(folder), info, _joined(kept, info))


def measured_chunks(
    folder: Folder, info: RunInfo, columns: Sequence[str] | None = None
) -> Iterator[pd.DataFrame]:
    """The rows, a few at a time, with the swept keys and either `columns` or all the others."""
    wanted = None if columns is None else [*columns, *info.swept_keys]
    return map(with_measures, read_chunks(folder, wanted, CHUNK_ROWS))


def _joined(chunks: list[pd.DataFrame], info: RunInfo) -> pd.DataFrame:
    """All rows as one table. In a sampled run, `draw` numbers the sample's settings."""
    none = [with_measures(pd.DataFrame(columns=info.columns, dtype=float))]
    rows = pd.concat(chunks or none, ignore_index=True)
    if info.scenario.sample:
        rows["draw"] = rows["point"] % info.scenario.sample.points
    return rows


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
    if "payment" in rows:
        rows["markup"] = 100 * (rows["payment"] / rows["optimal_production_cost"] - 1)
    return rows
