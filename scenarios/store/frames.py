"""Reads a run's CSV files into pandas, with each column's own type."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from tierbid.scenarios.store.cells import GUARD, label
from tierbid.scenarios.store.folder import ROUNDS, SELLERS, Folder, RunInfo, read_finished
from tierbid.solver import InputError

_FILES = {"rounds": ROUNDS, "sellers": SELLERS}
_TEXT_COLUMNS = ("method", "status", "stopped_by", "seller", "group", "tiers")


def load_run(folder: Folder, table: str = "rounds") -> pd.DataFrame:
    """Return a finished run's rows: one a round and method, or with "sellers" one a seller.

    Money becomes floats; the files have every digit. `attrs["failures"]` lists the runs that
    failed, whose rows are absent.
    """
    frame = next(read_chunks(folder, rows=2**62, table=table))
    frame.attrs["failures"] = [failure.model_dump() for failure in read_finished(folder).failures]
    return frame


def read_chunks(
    folder: Folder,
    columns: Sequence[str] | None = None,
    rows: int = 100_000,
    *,
    table: str = "rounds",
) -> Iterator[pd.DataFrame]:
    """Yield the rows in order, `rows` at a time, so that any run fits in memory."""
    info = read_finished(folder)
    if table not in _FILES:
        raise InputError(f'table must be "rounds" or "sellers", not {table!r}')
    if table == "sellers" and not info.scenario.record_sellers:
        raise InputError(f"{folder} has no sellers table: the scenario needs record_sellers = true")
    path, text = Path(folder) / _FILES[table], _text_columns(info)
    try:
        with pd.read_csv(
            path,
            usecols=columns,
            dtype=dict.fromkeys(text, str),
            keep_default_na=False,  # a part may well be called NA
            na_values=[""],
            chunksize=rows,
        ) as chunks:
            for chunk in chunks:
                for name in chunk.columns.intersection(text):
                    if any(value.startswith(GUARD) for value in chunk[name].dropna().unique()):
                        chunk[name] = chunk[name].str.removeprefix(GUARD)
                yield chunk
    except (ValueError, OSError) as error:
        raise InputError(f"cannot read {path}: {error}") from None


def _text_columns(info: RunInfo) -> list[str]:
    swept = [
        key
        for key in info.swept_keys
        if any(isinstance(label(value), str) for value in info.scenario.examples(key))
    ]
    return [*_TEXT_COLUMNS, *swept]
