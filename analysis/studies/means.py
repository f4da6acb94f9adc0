"""Means and shares for the studies, which keep each estimate as a line of a table."""

import numpy as np
import pandas as pd

from tierbid.analysis.statistics.estimates import Estimate, Sample
from tierbid.analysis.statistics.estimators import Mean, Over, Statistic


def mean_of(rows: pd.DataFrame, column: str, floor: float = -np.inf) -> pd.Series:
    """The `Mean` of a column. Its interval does not reach below `floor`."""
    found = _of_column(Mean(), rows, column)
    found["low"] = np.maximum(found["low"], floor)
    return found


def share_of(rows: pd.DataFrame, column: str) -> pd.Series:
    """The percentage of the rows in which a column of zeros and ones is 1."""
    return _of_column(Over(0), rows, column)


def _of_column(statistic: Statistic, rows: pd.DataFrame, column: str) -> pd.Series:
    sample = Sample.of(rows, rows[column])
    return as_line(statistic.of(sample), len(sample.values))


def as_line(estimate: Estimate, rounds: int) -> pd.Series:
    ends = {"mean": estimate.value, "low": estimate.low, "high": estimate.high}
    counts = {"rounds": rounds, "units": estimate.units, "needed": estimate.needed}
    return pd.Series(ends | counts, dtype=float)
