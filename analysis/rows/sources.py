"""What can be analysed: a run folder, several side by side, a loaded table or a played market."""

import logging
import os
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from tierbid.agents import ROUND_COLUMNS, SELLER_COLUMNS, Market, Row
from tierbid.analysis.names import value_name
from tierbid.analysis.rows.bins import is_quantity
from tierbid.analysis.rows.run import (
    CORE_COLUMNS,
    DERIVED,
    PLACE,
    Results,
    Run,
    key_column,
    open_run,
    with_measures,
)
from tierbid.analysis.rows.units import INDEPENDENT, has_independent_rounds
from tierbid.errors import InputError
from tierbid.scenarios import Folder, label

log = logging.getLogger(__name__)

RunLike: TypeAlias = Folder | Sequence[Folder] | pd.DataFrame | Market
RUN = "run"  # the key that tells runs apart
_UNSET = "not set"
_NO_GROUP = "added by hand"
_SELDOM_NEEDED = (
    "alpha",
    "lower_bound",
    "outside_quantity",
    "winners",
    "shortfall",
    "predicted_gap",
)


def results_of(source: RunLike, asked: Sequence[str] = ()) -> Results:
    """Open any source, and say if rows are missing from it. `asked` is as for `open_runs`."""
    if isinstance(source, Market):
        return _from_market(source)
    if isinstance(source, pd.DataFrame):
        results, failed = _from_table(source), len(source.attrs.get("failures", []))
    else:
        runs = open_runs(source, asked)
        results, failed = side_by_side(runs), sum(len(run.info.failures) for run in runs)
    if failed:
        log.warning("Failed runs: %s. Their rows are missing from what is shown.", f"{failed:,}")
    return results


def open_runs(source: Any, asked: Sequence[str] = ()) -> list[Run]:
    """Open one folder or several. Seldom needed columns are read only if `asked` for."""
    folders = list(source) if isinstance(source, list | tuple) else [source]
    if not folders or not all(isinstance(folder, str | os.PathLike) for folder in folders):
        raise InputError(
            "run must be a run folder, a list of them, a table from load_run, or a Market"
        )
    unused = {name for name in ROUND_COLUMNS if name in _SELDOM_NEEDED or "pruned_" in name}
    columns = [*PLACE, *(name for name in ROUND_COLUMNS if name in asked or name not in unused)]
    runs = [open_run(folder, columns) for folder in folders]
    if len({run.folder.resolve() for run in runs}) < len(runs):
        raise InputError("the same run folder is given twice")
    return runs


def _from_market(market: Market) -> Results:
    """The rounds that a market has played are one replication of one case."""

    def results(rows: list[Row]) -> Results:
        table = pd.DataFrame([{name: _plain(row[name]) for name in row} for row in rows])
        table = table.assign(point=0, replication=0)
        table.attrs = {
            "grid_keys": [],
            INDEPENDENT: market.rounds_are_independent,
        }
        return _from_table(table)

    if not (rounds := market.rows()):
        raise InputError("the market has played no round yet; call its run_model() or step() first")
    sellers = [row | {"group": row["group"] or _NO_GROUP} for row in market.seller_rows()]
    return replace(results(rounds), read_sellers=(lambda _: results(sellers)) if sellers else None)


def _plain(cell: object) -> object:
    return float("nan") if cell is None else float(cell) if isinstance(cell, Decimal) else cell


def _from_table(table: pd.DataFrame) -> Results:
    """Its cases are its swept keys, and any column of text that the user has added."""
    of_sellers = "seller" in table and "method" not in table
    if "label" not in table and "method" in table:
        table = table.assign(label=table["method"])
    if missing := [name for name in (PLACE if of_sellers else CORE_COLUMNS) if name not in table]:
        raise InputError(
            f"the table lacks {', '.join(missing)}; give the rows as load_run returns them"
        )
    rows = table.reset_index(drop=True)
    rows.attrs = {}
    rows = rows.astype(dict.fromkeys(rows.select_dtypes("category"), object))
    keys = _keys_of(rows, table.attrs, SELLER_COLUMNS if of_sellers else ROUND_COLUMNS)
    within_round = rows.columns.intersection(["seller", "item"] if of_sellers else ["label"])
    if rows.duplicated([*PLACE, *within_round, *keys]).any():
        raise InputError(
            "the table holds the same round twice; to join runs, give each a column of text that "
            'names it, as with .assign(run="A")'
        )
    taken = {name: key_column(name) for name in DERIVED if name in rows and name != "gap"}
    for name in taken.keys() - keys:
        log.warning(
            "tierbid has its own column %s, so the table's is called %s.", name, taken[name]
        )
    rows = rows.rename(columns=taken)
    rows[INDEPENDENT] = bool(table.attrs.get(INDEPENDENT))
    return _with_keys(
        rows if of_sellers else with_measures(rows),
        list(map(key_column, keys)),
        [key_column(key) for key in table.attrs.get("sampled_keys", []) if key in keys],
    )


def _keys_of(rows: pd.DataFrame, attrs: dict[Any, Any], usual: Any) -> list[str]:
    """The columns that tell a table's cases apart: first the user's own, then the swept keys."""
    added = [name for name in rows if name not in (*PLACE, *usual, "gap")]
    texts = [name for name in added if not is_quantity(rows[name])]
    texts = [name for name in texts if not (name in DERIVED and rows[name].dtype == bool)]
    swept = [*attrs.get("grid_keys", []), *attrs.get("sampled_keys", [])]
    if "grid_keys" not in attrs:  # as after a merge: a key has one value at each point
        points = rows.groupby([*texts, "point"], dropna=False)
        swept = [name for name in added if name in texts or (points[name].nunique() <= 1).all()]
    return [name for name in texts if name not in swept] + [key for key in swept if key in rows]


def _with_keys(rows: pd.DataFrame, keys: list[str], sampled: list[str]) -> Results:
    for key in keys:
        rows[key] = _of_one_kind(rows[key])
    if sampled:
        rows["draw"] = rows.groupby(sampled, sort=False).ngroup()
    return Results(rows, [key for key in keys if key not in sampled], sampled)


def _of_one_kind(values: pd.Series) -> pd.Series:
    """A key's values as all numbers, all booleans or all text, with no blank."""
    if pd.api.types.is_numeric_dtype(values) and values.notna().all():
        return values
    return values.astype(object).fillna(_UNSET).map(value_name)


def run_names(runs: Sequence[Run]) -> list[str]:
    """The shortest ends of the folders' paths that differ."""
    paths = [run.folder.resolve().parts for run in runs]
    depth = next(n for n in range(1, 1000) if len({path[-n:] for path in paths}) == len(paths))
    return [Path(*path[-depth:]).as_posix() for path in paths]


def side_by_side(runs: Sequence[Run]) -> Results:
    """Several runs as one, with a first key that names the run. One run stays as it is."""
    if len(runs) == 1:
        return runs[0]
    results = _stacked(runs, runs)
    readers = [run.read_sellers for run in runs if run.read_sellers]
    if len(readers) < len(runs):
        return results
    return replace(
        results, read_sellers=lambda columns: _stacked(runs, [read(columns) for read in readers])
    )


def _stacked(runs: Sequence[Run], tables: Sequence[Results]) -> Results:
    """A key that only some runs sweep has, in the others, the value that their scenario gives."""
    sampled = list(dict.fromkeys(key for run in runs for key in run.sampled_keys))
    swept = list(dict.fromkeys(key for run in runs for key in run.swept_keys))
    run_key = f"{RUN} folder" if RUN in swept else RUN
    independent = all(has_independent_rounds(table.rows) for table in tables if len(table.rows))
    parts, points = [], 0
    for name, run, table in zip(run_names(runs), runs, tables, strict=True):
        settings = flattened(run.info.scenario.document)
        added = {key: label(settings.get(key, _UNSET)) for key in swept if key not in table.rows}
        added |= {run_key: name, INDEPENDENT: independent}
        parts.append(table.rows.assign(**added, point=table.rows["point"] + points))
        points += run.info.points
    rows = pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
    return _with_keys(rows, [run_key, *swept], sampled)


def flattened(document: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """A scenario's settings by dotted key. A distribution's table is one value."""
    found: dict[Any, Any] = {}
    for key, value in document.items():
        if key == "sellers" and isinstance(value, list):
            value = value[0] if len(value) == 1 else {str(at): v for at, v in enumerate(value)}
        if isinstance(value, dict) and "distribution" not in value:
            found |= flattened(value, f"{prefix}{key}.")
        else:
            found[prefix + key] = value
    return found
