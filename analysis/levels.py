"""Group a column's values into the few levels that an axis or a legend can show."""

import numpy as np
import pandas as pd
from pandas.api.types import is_bool_dtype, is_numeric_dtype

from tierbid.analysis.figures.style import number

MOST_LEVELS = 30
BINS = 8
WINNER_BINS = {"1": 1, "2": 2, "3": 3, "4–5": 5, "6–10": 10, "11–15": 15, "16 or more": np.inf}


def is_quantity(values: pd.Series) -> bool:
    return is_numeric_dtype(values) and not is_bool_dtype(values)


def levels(values: pd.Series, most: int = MOST_LEVELS, bins: int = BINS) -> pd.Series:
    """The values themselves or, past `most` numbers, the medians of `bins` equally full bins."""
    if not is_quantity(values) or values.nunique() <= most:
        return values
    values = values.astype(float)
    ranks = values.rank(method="min") - 1  # equal values stay together
    return values.groupby(ranks * bins // values.count()).transform("median")


def named_levels(values: pd.Series, most: int = MOST_LEVELS, bins: int = BINS) -> pd.Series:
    """The `levels` as ordered categories of text. A bin is named by its range."""
    grouped = values.groupby(levels(values, most, bins), sort=is_quantity(values), observed=True)
    if is_quantity(values):
        names = {level: _range_name(part.min(), part.max()) for level, part in grouped}
    else:
        names = {level: value_name(level) for level, _ in grouped}
    named = levels(values, most, bins).map(names)
    return named.astype(object).astype(
        pd.CategoricalDtype(list(dict.fromkeys(names.values())), True)
    )


def winner_bins(rows: pd.DataFrame) -> pd.Series:
    """Among how many sellers each round's optimum splits the order."""
    return pd.cut(rows["optimal_winners"], [0, *WINNER_BINS.values()], labels=list(WINNER_BINS))


def value_name(value: object) -> str:
    """A swept value as its scenario has it, with thousands set apart."""
    if pd.api.types.is_bool(value):
        return str(value).lower()
    if pd.api.types.is_number(value):
        return f"{value:,.12g}"
    return str(value)


def _range_name(low: float, high: float) -> str:
    return value_name(low) if low == high else f"{number(low)} to {number(high)}"
