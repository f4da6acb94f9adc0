"""Reads a run's CSV files into pandas, with each column's own type."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from tierbid.agents import ROUND_COLUMNS, SELLER_COLUMNS
from tierbid.errors import InputError
from tierbid.scenarios.cases import label, respelt
from tierbid.scenarios.store.cells import GUARD
from tierbid.scenarios.store.folder import ROUNDS, SELLERS, Folder, RunInfo, read_finished
from tierbid.scenarios.store.migration import CONSTANT, COPIED

_FILES = {"rounds": ROUNDS, "sellers": SELLERS}
_TEXT_COLUMNS = [
    name for name, column in (ROUND_COLUMNS | SELLER_COLUMNS).items() if column.type is str
]
# Before pandas 3.1 the default parser can get the last digit wrong. Since then there is no other.
_PANDAS = tuple(map(int, pd.__version__.split(".")[:2]))
_EXACT_FLOATS = {"float_precision": "round_trip"} if _PANDAS < (3, 1) else {}


def load_run(folder: Folder, table: str = "rounds") -> pd.DataFrame:
    """Load the rows of a finished run.

    Args:
        folder: A folder that `run_scenario` or `tierbid run` wrote.
        table: "rounds" gives a row for each round and method. "sellers" gives a row for each round
            and seller, if the scenario had `record_sellers = true`.

    Returns:
        The table, in which each number is the float nearest to what the file says. The rounds also
            get the column `gap`, the cost above the optimum in percent of it. `attrs["failures"]`
            lists the runs that failed, which have no rows.

    Raises:
        InputError: The run is not finished, or a table has been changed or cut short.
    """
    info = read_finished(folder)
    frame = next(_chunks(Path(folder), info, table, None, 2**62))
    if table == "rounds":
        frame["gap"] = 100 * (frame["ratio"].astype(float).mask(frame["stopped_by"].notna()) - 1)
    frame.attrs = {
        "failures": [failure.model_dump() for failure in info.failures],
        "grid_keys": info.grid_keys,
        "sampled_keys": info.sampled_keys,
        "independent_rounds": info.independent_rounds,
    }
    return frame


def read_chunks(
    folder: Folder,
    columns: Sequence[str] | None = None,
    rows: int = 100_000,
    *,
    table: str = "rounds",
) -> Iterator[pd.DataFrame]:
    """Yield the rows in order, `rows` at a time, so that any run fits in memory."""
    return _chunks(Path(folder), read_finished(folder), table, columns, rows)


def _chunks(
    folder: Path, info: RunInfo, table: str, columns: Sequence[str] | None, rows: int
) -> Iterator[pd.DataFrame]:
    if table not in _FILES:
        raise InputError(f'table must be "rounds" or "sellers", not {table!r}')
    if table == "sellers" and not info.scenario.record_sellers:
        raise InputError(f"{folder} has no sellers table: the scenario needs record_sellers = true")
    path = folder / _FILES[table]
    levels = {key: info.scenario.levels(key) for key in info.swept_keys}
    worded = [key for key in levels if any(isinstance(each, str | bool) for each in levels[key])]
    text = [*_TEXT_COLUMNS, *worded]
    today = ROUND_COLUMNS if table == "rounds" else SELLER_COLUMNS
    needed = columns and {*columns, *(COPIED[name] for name in columns if name in COPIED)}
    try:
        with pd.read_csv(
            path,
            usecols=needed.__contains__ if needed else None,
            dtype=dict.fromkeys(text, str),
            keep_default_na=False,  # a part may well be called NA
            na_values=[""],
            low_memory=False,
            chunksize=rows,
            **_EXACT_FLOATS,
        ) as chunks:
            for chunk in chunks:
                for name in chunk.columns.intersection(text):
                    if any(value.startswith(GUARD) for value in chunk[name].dropna().unique()):
                        chunk[name] = chunk[name].str.removeprefix(GUARD)
                for key in chunk.columns.intersection(list(levels)):
                    chunk[key] = _swept_values(chunk[key], levels[key])
                _add_newer_columns(chunk, [name for name in columns or today if name in today])
                yield chunk[list(dict.fromkeys(columns))] if columns else chunk
    except KeyError as error:
        raise InputError(f"{path} lacks a column: {error.args[0]}") from None
    except (ValueError, OSError) as error:
        raise InputError(f"cannot read {path}: {error}") from None


def _add_newer_columns(chunk: pd.DataFrame, names: list[str]) -> None:
    for name in names:
        if name in chunk:
            continue
        if name in COPIED:
            chunk[name] = chunk[COPIED[name]]
        else:
            cell = CONSTANT.get(name, "")
            chunk[name] = cell if cell and name in _TEXT_COLUMNS else pd.to_numeric(cell)


def _swept_values(cells: pd.Series, levels: Sequence[object]) -> pd.Series:
    """True and false as booleans, and equal numbers as one value, whichever release wrote them."""
    if all(isinstance(level, bool) for level in levels):
        return cells == "true"
    if cells.empty:
        return cells
    known = set(levels)
    if pd.api.types.is_numeric_dtype(cells):
        return cells.map({cell: label(cell, known) for cell in cells.unique().tolist()})
    return cells.map({cell: respelt(cell, known) for cell in cells.dropna().unique()})
