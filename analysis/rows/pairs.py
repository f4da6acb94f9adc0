"""Which rows belong to the same round, so that two cases can be set side by side."""

from collections.abc import Sequence

import numpy as np
import pandas as pd


def pair(
    rows: pd.DataFrame, key: str, first: object, second: object, within: Sequence[str]
) -> pd.DataFrame:
    """Match the rows where `key` is `first` with those where it is `second`, round by round.

    Rows match if they agree on the replication, the round and the columns `within`. The columns
    of the second row get the ending `_second`.
    """
    pairs = rows[rows[key] == first].merge(
        rows[rows[key] == second], on=[*within, "replication", "round"], suffixes=("", "_second")
    )
    return pairs.copy()  # in one piece: pandas warns of a column added to over 100 separate ones


def some_rounds(rows: pd.DataFrame, share: float, within: Sequence[str]) -> pd.DataFrame:
    """A random `share` of the rounds. Rows of a round that agree on `within` stay together."""
    if share >= 1:
        return rows
    return rows[round_numbers(rows, within) / 2**64 < share]


def round_numbers(rows: pd.DataFrame, within: Sequence[str]) -> np.ndarray:
    """A random 64-bit number, equal for rows that agree on the replication, round and `within`."""
    place = rows[["replication", "round", *within]]
    place = place.astype(dict.fromkeys(place.select_dtypes("number"), float))  # 2 is 2.0
    return pd.util.hash_pandas_object(place, index=False).to_numpy()
