"""A finished run, opened for analysis: its rows, the keys that tell cases apart, and its folder."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path

import numpy as np
import pandas as pd

from tierbid.analysis.names import SWEPT
from tierbid.analysis.rows.units import INDEPENDENT
from tierbid.errors import InputError
from tierbid.scenarios import Folder, RunInfo, read_chunks, read_finished
from tierbid.wording import argument, did_you_mean

CHUNK_ROWS = 20_000
PLACE = ["point", "replication", "round"]
CORE_COLUMNS = (
    *(*PLACE, "label", "method", "decides", "status", "stopped_by"),
    *("optimal_cost", "ratio", "lambda", "nodes", "seconds"),
)
_INTERNAL = ("stopped", "draw", INDEPENDENT)
DERIVED = ("gap", "optimal", "markup", *_INTERNAL)
"""The columns that the analysis adds to those of rounds.csv."""
_FLOATS = (
    *("cost", "optimal_cost", "lower_bound", "alpha", "ratio", "lambda"),
    *("payment", "production_cost", "optimal_production_cost", "profit"),
)


@dataclass(frozen=True)
class Results:
    """Rows of the rounds, `with_measures`, or rows of the sellers; and the keys of their cases."""

    rows: pd.DataFrame
    grid_keys: list[str]
    sampled_keys: list[str]
    read_sellers: "Callable[[Sequence[str]], Results] | None" = field(default=None, kw_only=True)
    """Reads these columns of the sellers' rows, if those were recorded."""
    is_only_settled: bool = field(default=False, kw_only=True)
    """Whether rounds that did not settle have had their numbers blanked: see `settling`."""

    @property
    def of_sellers(self) -> bool:
        """Whether a row is one seller in one round. Such rows have no label."""
        return "label" not in self.rows

    @property
    def swept_keys(self) -> list[str]:
        return [*self.grid_keys, *self.sampled_keys]

    @cached_property
    def varied_keys(self) -> list[str]:
        """The swept keys that take more than one value."""
        return [key for key in self.swept_keys if self.rows[key].nunique() > 1]

    @cached_property
    def labels(self) -> list[str]:
        return [] if self.of_sellers else list(self.rows["label"].unique())

    @cached_property
    def inexact_labels(self) -> list[str]:
        """The labels that missed the optimum at least once."""
        missed = set(self.rows["label"][self.rows["optimal"] == 0].unique()) if self.labels else ()
        return [label for label in self.labels if label in missed]

    @cached_property
    def has_margins(self) -> bool:
        """Whether sellers ask, or are paid, more than their costs."""
        columns = self.rows.columns.intersection(["profit", "mean_margin"])
        return any(self.rows[column].astype(float).fillna(0).any() for column in columns)

    def narrowed(self, columns: Iterable[str]) -> pd.DataFrame:
        """Only these columns, of those that the rows have. Selecting from them copies little."""
        return self.rows[[name for name in dict.fromkeys(columns) if name in self.rows]]

    def of(self, label: str, columns: Iterable[str] | None = None) -> pd.DataFrame:
        """The rows of one label, with these `columns` or all."""
        rows = self.rows if columns is None else self.narrowed(columns)
        return rows[self.rows["label"] == label]

    def keys_ending_in(self, given: str) -> list[str]:
        return [key for key in self.swept_keys if key.endswith(f".{given}")]

    def grid_key(self, column: str) -> str:
        """The key of the grid that sets this column, as buyer.demand sets demand, or the column."""
        return {key.rpartition(".")[2]: key for key in self.grid_keys}.get(column, column)

    def column(self, given: str, option: str) -> str:
        """The column of that name, or the one swept key that ends in it.

        `option` is the argument in which the user gave the name.
        """
        columns = [name for name in self.rows.columns if name not in _INTERNAL]
        endings = self.keys_ending_in(given)
        if given in columns:
            return "label" if given == "method" else given  # a method's variants are never pooled
        if len(endings) == 1:
            return endings[0]
        known = [*map(str, columns), *(key.rpartition(".")[2] for key in self.swept_keys)]
        hint = did_you_mean(str(given), known) or f" They have: {', '.join(map(str, columns))}."
        if endings:
            hint = f" Did you mean {' or '.join(endings)}?"
        table = "sellers' rows" if self.of_sellers else "rounds"
        raise InputError(f"{argument(option)}: the {table} have no column {given!r}.{hint}")


@dataclass(frozen=True)
class Run(Results):
    """The results of one run folder."""

    folder: Path
    info: RunInfo


def key_column(key: str) -> str:
    """The column of a swept key. A key called `optimal` is in `sweep.optimal`, and so is kept."""
    return SWEPT + key if key in DERIVED else key


def open_run(folder: Folder, columns: Sequence[str] | None = None) -> Run:
    """Read a run into memory: its swept keys, and these `columns` of the rounds or all."""
    info = read_finished(folder)
    return run_of(folder, info, measured_chunks(folder, info, columns))


def measured_chunks(
    folder: Folder, info: RunInfo, columns: Sequence[str] | None = None, table: str = "rounds"
) -> Iterator[pd.DataFrame]:
    """The rows, a few at a time, with the swept keys and either `columns` or all the others."""
    wanted = None if columns is None else [*columns, *info.swept_keys]
    independent = info.independent_rounds
    for chunk in read_chunks(folder, wanted, CHUNK_ROWS, table=table):
        rows = chunk.rename(columns={key: key_column(key) for key in info.swept_keys})
        rows[INDEPENDENT] = independent
        if info.scenario.sample:  # `draw` numbers the sample's settings
            rows["draw"] = rows["point"] % info.scenario.sample.points
        yield with_measures(rows) if table == "rounds" else rows


def run_of(folder: Folder, info: RunInfo, chunks: Iterable[pd.DataFrame]) -> Run:
    """The run whose rows are these `measured_chunks`, or parts of them."""
    rows = joined(chunks)
    if rows.empty:
        columns = dict.fromkeys(map(key_column, [*info.columns, *CORE_COLUMNS]))
        rows = with_measures(pd.DataFrame(columns=list(columns), dtype=float))
    sellers = partial(_read_sellers, folder, info) if info.scenario.record_sellers else None
    return Run(rows, *_keys(info), Path(folder), info, read_sellers=sellers)


def _keys(info: RunInfo) -> tuple[list[str], list[str]]:
    return list(map(key_column, info.grid_keys)), list(map(key_column, info.sampled_keys))


def _read_sellers(folder: Folder, info: RunInfo, columns: Sequence[str]) -> Results:
    rows = joined(measured_chunks(folder, info, [*PLACE, *columns], "sellers"))
    return Results(rows, *_keys(info))


def joined(chunks: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """The chunks as one table, which is never held twice.

    A column's parts are joined as soon as two are equally long. Many small parts, freed only at
    the end, would leave holes in memory that are too small for a whole column.
    """
    parts: dict[str, list[pd.Series]] = {}
    for chunk in chunks:
        for name in chunk:
            own = parts.setdefault(name, [])
            own.append(chunk[name].copy())
            while len(own) > 1 and len(own[-2]) <= len(own[-1]):
                own[-2:] = [pd.concat(own[-2:], ignore_index=True)]
    columns = {name: pd.concat(parts.pop(name), ignore_index=True) for name in list(parts)}
    return pd.DataFrame(columns, copy=False)


def with_measures(rows: pd.DataFrame) -> pd.DataFrame:
    """Turn money into floats, and add what the analysis measures.

    - `stopped`: the method hit a limit. Such a row has none of the next two.
    - `gap`: the cost above the proven optimum, in percent of it.
    - `optimal`: 1 if the cost is the proven optimum, 0 if it is higher or nothing was found.
    - `markup`: the payment above the least production cost, in percent of it.
    """
    rows = rows.astype({name: float for name in _FLOATS if name in rows})
    stopped = rows["stopped_by"].notna()
    ratio = rows["ratio"].mask(stopped)
    judged = rows["optimal_cost"].notna() & ~stopped
    rows = rows.assign(
        stopped=stopped, gap=100 * (ratio - 1), optimal=np.where(judged, ratio == 1, np.nan)
    )
    if {"payment", "optimal_production_cost"} <= set(rows):
        rows["markup"] = 100 * (rows["payment"] / rows["optimal_production_cost"] - 1)
    return rows
