"""Group a column's values into the few levels that an axis or a legend can show."""

import math

import numpy as np
import pandas as pd
from pandas.api.types import is_bool_dtype, is_numeric_dtype

from tierbid.analysis.names import value_name

MOST_LEVELS = 30
BINS = 8
WINNER_BINS = {"1": 1, "2": 2, "3": 3, "4–5": 5, "6–10": 10, "11–15": 15, "16 or more": np.inf}


def is_quantity(values: pd.Series) -> bool:
    return is_numeric_dtype(values) and not is_bool_dtype(values)


def levels(values: pd.Series, most: int = MOST_LEVELS, bins: int = BINS) -> pd.Series:
    """The values themselves or, past `most` numbers, the means of `bins` equally full bins.

    A least value that would fill a bin, as 0 often does, has one of its own.
    """
    if not is_quantity(values) or values.nunique() <= most:
        return values
    values = values.astype(float)
    binned = values[values > values.min()] if _has_common_least(values, bins) else values
    ranks = binned.rank(method="min") - 1  # equal values stay together
    means = binned.groupby(ranks * bins // binned.count()).transform("mean")
    return means.reindex(values.index).fillna(values)


def _has_common_least(values: pd.Series | np.ndarray, bins: int) -> bool:
    return bool((values == values.min()).sum() > len(values) / bins)


def named_levels(values: pd.Series, most: int = MOST_LEVELS, bins: int = BINS) -> pd.Series:
    """The values as ordered categories of text; past `most` numbers, bins with round edges."""
    distinct = values.dropna().unique()
    if not is_quantity(values) or len(distinct) <= most:
        names = {v: value_name(v) for v in (sorted(distinct) if is_quantity(values) else distinct)}
        kind = pd.CategoricalDtype(list(dict.fromkeys(names.values())), ordered=True)
        return values.astype(object).map(names).astype(kind)
    edges = round_edges(values.dropna().to_numpy(float), bins)
    ends = edges[1:]
    if (distinct % 1 == 0).all() and distinct.max() < 1000:  # small counts read best as 2 to 4
        edges = [distinct.min(), *sorted(set(np.ceil(edges[1:-1])))]
        ends = [*(edge - 1 for edge in edges[1:]), distinct.max()]
    starts = edges[: len(ends)]
    named = list(map(_range_name, starts, ends))
    binned = pd.cut(values.astype(float), [*starts, np.inf], right=False, labels=named)
    return binned.cat.remove_unused_categories()


def round_edges(values: np.ndarray, bins: int) -> list[float]:
    """The edges of about `bins` bins that are about equally full, each with few digits."""
    shares, least = np.linspace(0, 1, bins + 1), values.min()
    binned = values[values > least] if _has_common_least(values, bins) else values
    exact = np.unique([least, *np.quantile(binned, shares)])
    slack = 0.35 * np.diff(exact)
    first = roundest(exact[0] - slack[0], exact[0], exact[0])
    last = roundest(exact[-1], exact[-1] + slack[-1], exact[-1])
    inner = map(roundest, exact[1:-1] - slack[:-1], exact[1:-1] + slack[1:], exact[1:-1])
    return [first, *inner, last]


def roundest(low: float, high: float, near: float) -> float:
    """The number between `low` and `high` that takes the fewest digits."""
    top = math.ceil(math.log10(max(abs(low), abs(high))))
    for power in range(top, top - 15, -1):
        for step in (10.0**power, 10.0**power / 2):
            multiples = (math.floor(near / step), math.ceil(near / step))
            found = [round(multiple * step, 1 - power) for multiple in multiples]
            if inside := [value for value in found if low <= value <= high]:
                return min(inside, key=lambda value: abs(value - near))
    return near


def winner_bins(rows: pd.DataFrame) -> pd.Series:
    """Among how many sellers each round's optimum splits the order."""
    return pd.cut(rows["optimal_winners"], [0, *WINNER_BINS.values()], labels=list(WINNER_BINS))


def _range_name(low: float, high: float) -> str:
    return value_name(low) if low == high else f"{value_name(low)} to {value_name(high)}"
