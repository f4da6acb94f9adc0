"""What can be analysed: a run folder, a table that a user has loaded, or several side by side."""

import logging
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from tierbid.agents import ROUND_COLUMNS
from tierbid.analysis.levels import is_quantity, value_name
from tierbid.analysis.run import CORE_COLUMNS, DERIVED, Results, Run, open_run, with_measures
from tierbid.errors import InputError
from tierbid.scenarios import Folder, label

log = logging.getLogger(__name__)

Source: TypeAlias = Folder | pd.DataFrame | Sequence[Folder]
RUN = "run"  # the key that tells runs apart
_PLACE = ["point", "replication", "round"]
_UNSET = "not set"


def results_of(source: Source) -> Results:
    """Open any source, and say if rows are missing from it."""
    if isinstance(source, pd.DataFrame):
        results, failed = _from_table(source), len(source.attrs.get("failures", []))
    else:
        runs = open_runs(source)
        results = runs[0] if len(runs) == 1 else side_by_side(runs)
        failed = sum(len(run.info.failures) for run in runs)
    if failed:
        log.warning("Failed runs: %s. Their rows are missing from what is shown.", f"{failed:,}")
    return results


def open_runs(source: Any) -> list[Run]:
    folders = list(source) if isinstance(source, list | tuple) else [source]
    if not folders or not all(isinstance(folder, str | os.PathLike) for folder in folders):
        raise InputError("run must be a run folder, a list of them, or a table from load_run")
    runs = [open_run(folder) for folder in folders]
    if len({run.folder.resolve() for run in runs}) < len(runs):
        raise InputError("the same run folder is given twice")
    return runs


def _from_table(table: pd.DataFrame) -> Results:
    """Its cases are its swept keys, and any column of text that the user has added."""
    if "label" not in table and "method" in table:
        table = table.assign(label=table["method"])
    if missing := [name for name in CORE_COLUMNS if name not in table]:
        raise InputError(
            f"the table lacks {', '.join(missing)}; give the rounds as load_run returns them"
        )
    rows = table.reset_index(drop=True)
    rows.attrs = {}
    rows = rows.astype(dict.fromkeys(rows.select_dtypes("category"), object))
    added = [name for name in rows if name not in (*_PLACE, *ROUND_COLUMNS, *DERIVED)]
    texts = [name for name in added if not is_quantity(rows[name])]
    swept = [*table.attrs.get("grid_keys", []), *table.attrs.get("sampled_keys", [])]
    if "grid_keys" not in table.attrs:  # as after a merge: a key has one value at each point
        points = rows.groupby([*texts, "point"], dropna=False)
        swept = [name for name in added if name in texts or (points[name].nunique() <= 1).all()]
    keys = [name for name in texts if name not in swept] + [key for key in swept if key in rows]
    if rows.duplicated([*_PLACE, "label", *keys]).any():
        raise InputError(
            "the table holds the same round twice; to join runs, give each a column of text that "
            'names it, as with .assign(run="A")'
        )
    for key in keys:
        rows[key] = _of_one_kind(rows[key])
    sampled = [key for key in table.attrs.get("sampled_keys", []) if key in keys]
    if sampled:
        rows["draw"] = rows.groupby(sampled, sort=False).ngroup()
    return Results(with_measures(rows), [key for key in keys if key not in sampled], sampled)


def _of_one_kind(values: pd.Series) -> pd.Series:
    """A key's values as all numbers or all text, with no blank."""
    if is_quantity(values) and values.notna().all():
        return values
    return values.astype(object).fillna(_UNSET).map(value_name)


def run_names(runs: Sequence[Run]) -> list[str]:
    """The shortest ends of the folders' paths that differ."""
    paths = [run.folder.resolve().parts for run in runs]
    depth = next(n for n in range(1, 1000) if len({path[-n:] for path in paths}) == len(paths))
    return [Path(*path[-depth:]).as_posix() for path in paths]


def side_by_side(runs: Sequence[Run]) -> Results:
    """Several runs as one, with a first key that names the run.

    A key that only some runs sweep has, in the others, the value that their scenario gives it.
    """
    sampled = list(dict.fromkeys(key for run in runs for key in run.sampled_keys))
    swept = list(dict.fromkeys(key for run in runs for key in run.swept_keys))
    key = f"{RUN} folder" if RUN in swept else RUN
    parts, points = [], 0
    for name, run in zip(run_names(runs), runs, strict=True):
        settings = flattened(run.info.scenario.document)
        fixed = {
            other: label(settings.get(other, _UNSET)) for other in swept if other not in run.rows
        }
        parts.append(run.rows.assign(**fixed, **{key: name}, point=run.rows["point"] + points))
        points += run.info.points
    rows = pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
    rows = rows.assign(**{other: _of_one_kind(rows[other]) for other in swept})
    if sampled:
        rows["draw"] = rows.groupby(sampled, sort=False).ngroup()
    return Results(rows, [key, *(other for other in swept if other not in sampled)], sampled)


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
