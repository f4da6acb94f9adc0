"""What a statistic takes and gives: a sample of values, and an estimate with its interval."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from tierbid.analysis.rows.units import units_of

CONFIDENCE = 0.95
TAIL = (1 - CONFIDENCE) / 2


def rounded_up(count: float) -> int:
    """An estimated number of units, to two significant digits."""
    step = 10 ** max(math.floor(math.log10(count)) - 1, 0)
    return step * math.ceil(count / step)


class Estimate(NamedTuple):
    """A value and its interval. An end is NaN if there is no interval, and infinite if open."""

    value: float = math.nan
    low: float = math.nan
    high: float = math.nan
    units: int = 0
    """How many independent units the value rests on."""
    needed: int = 0
    """If the interval is *rough*, as it rests on too few gaps: about how many units would do."""

    def times(self, factor: float) -> "Estimate":
        return self._replace(
            value=factor * self.value, low=factor * self.low, high=factor * self.high
        )

    def widened(self, other: "Estimate") -> "Estimate":
        """Add the doubt that `other` finds in the same value, from a second source of chance."""
        if math.isnan(other.low):
            return self
        below = math.hypot(self.value - self.low, other.value - other.low)
        above = math.hypot(self.high - self.value, other.high - other.value)
        return self._replace(low=self.value - below, high=self.value + above)


class Sample(NamedTuple):
    """Values, none of them blank, and the number of the unit that each belongs to."""

    values: np.ndarray
    units: np.ndarray

    @classmethod
    def of(cls, rows: pd.DataFrame, values: pd.Series) -> "Sample":
        """The `values` that are not blank, which has one for each of the `rows`."""
        numbers = values.to_numpy(float, na_value=np.nan)
        return cls(numbers, units_of(rows)).where(~np.isnan(numbers))

    def where(self, kept: np.ndarray) -> "Sample":
        return Sample(self.values[kept], self.units[kept])

    def marking(self, marked: np.ndarray) -> "Sample":
        """The same units, with 1 for each value that is `marked` and 0 for the others."""
        return Sample(marked.astype(float), self.units)
