"""Means, percentages and percentiles, each with its 95% interval and its paired difference.

docs/statistics.md gives the formulas and their measured coverage.
"""

import math
import re
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd
from scipy import special

from tierbid.analysis.statistics.estimates import TAIL, Estimate, Sample, rounded_up
from tierbid.errors import InputError
from tierbid.wording import argument

FEWEST_NONZERO = 15
"""A mean's interval is rough if fewer have a gap. benchmarks/intervals.py measures why."""
_ROUNDING = 1e-12  # relative differences below this come from adding floats


@dataclass(frozen=True)
class Mean:
    """The mean. It leaves out infinite values, which stand for runs that hit a limit."""

    def of(self, sample: Sample) -> Estimate:
        sample = sample.where(np.isfinite(sample.values))
        return self.of_totals(*_totals(sample)[0], np.count_nonzero(sample.values))

    def of_totals(
        self, sums: np.ndarray, counts: np.ndarray, nonzero: int | np.integer
    ) -> Estimate:
        """The same from each unit's sum and number of values, which need little memory.

        `nonzero` counts the values other than 0 in all units.
        """
        if not counts.any():
            return Estimate()
        errors = _errors(sums, counts)[counts > 0]
        return _skewed_student(sums.sum() / counts.sum(), errors, np.count_nonzero(sums), nonzero)

    def difference(self, first: Sample, second: Sample) -> Estimate:
        """The mean of `first` less that of `second`. Chance that a unit gives to both cancels."""
        first, second = (each.where(np.isfinite(each.values)) for each in (first, second))
        if not (len(first.values) and len(second.values)):
            return Estimate()
        ours, theirs = _totals(first, second)
        errors = _errors(*ours) - _errors(*theirs)
        errors = _without_rounding(errors, np.abs(first.values).mean() / len(errors))
        differing = np.count_nonzero(ours[0] != theirs[0])
        value = first.values.mean() - second.values.mean()
        return _skewed_student(value, errors, differing, _differing_values(first, second))


@dataclass(frozen=True)
class Over:
    """The percentage of the values that lie above `threshold`."""

    threshold: float

    def of(self, sample: Sample) -> Estimate:
        """Korn and Graubard's interval: Clopper and Pearson's, for the effective size."""
        if not len(sample.values):
            return Estimate()
        marks = self._marks(sample)
        share, (size, units) = marks.values.mean(), _effective_size(marks)
        return Estimate(share, *_clopper_pearson(share, size), units).times(100)

    def difference(self, first: Sample, second: Sample) -> Estimate:
        found = Mean().difference(self._marks(first), self._marks(second))
        low, high = np.clip([found.low, found.high], -1, 1)
        # It is never rough: unlike a gap, a mark that the sample lacks cannot be a large one.
        return found._replace(low=low, high=high, needed=0).times(100)

    def exceeded_by(self, values: np.ndarray) -> np.ndarray:
        """A gap of exactly 1% is computed as 1.0000000000000009, and is not above 1."""
        return values > self.threshold + _ROUNDING * abs(self.threshold)

    def _marks(self, sample: Sample) -> Sample:
        return sample.marking(self.exceeded_by(sample.values))


@dataclass(frozen=True)
class Percentile:
    """The smallest value that at least `percent` of the values do not exceed."""

    percent: float

    def of(self, sample: Sample) -> Estimate:
        """Woodruff's interval: the percentiles at the ends of the interval for `percent`.

        An end is infinite where the units are too few to bound it. The largest value has none.
        """
        if not len(sample.values):
            return Estimate()
        share = self.percent / 100
        value = quantile(sample.values, share)
        size, units = _effective_size(_beyond(sample, value))
        if math.isnan(size) or share == 1:
            return Estimate(value, units=units)
        least, most = _clopper_pearson(share, size)
        low = quantile(sample.values, least) if (1 - share) ** size <= TAIL else -math.inf
        high = quantile(sample.values, most) if share**size <= TAIL else math.inf
        return Estimate(value, low, high, units)

    def difference(self, first: Sample, second: Sample) -> Estimate:
        """Zou and Donner's interval, built from the two percentiles' own and their correlation."""
        ours, theirs = self.of(first), self.of(second)
        if not (math.isfinite(ours.value) and math.isfinite(theirs.value)):
            return Estimate()
        marks = _beyond(first, ours.value), _beyond(second, theirs.value)
        one, other = (_errors(*totals) for totals in _totals(*marks))
        correlation = one @ other / (math.sqrt((one @ one) * (other @ other)) or math.inf)

        def reach(a: float, b: float) -> float:
            if not math.isfinite(a + b):
                return a + b
            return math.sqrt(max(a * a + b * b - 2 * correlation * a * b, 0))

        value = ours.value - theirs.value
        low = value - reach(ours.value - ours.low, theirs.high - theirs.value)
        high = value + reach(ours.high - ours.value, theirs.value - theirs.low)
        return Estimate(value, low, high, len(one))


Statistic: TypeAlias = Mean | Over | Percentile
NAMED_STATISTICS: dict[str, Statistic] = {
    "mean": Mean(),
    "median": Percentile(50),
    "max": Percentile(100),
}


def parse_statistic(text: str) -> Statistic:
    """Read "mean", "median", "max", a percentile such as "p99", or "over:1"."""
    word = str(text).strip().lower()
    if word in NAMED_STATISTICS:
        return NAMED_STATISTICS[word]
    if (found := re.fullmatch(r"p(\d+(?:\.\d+)?)", word)) and 0 < float(found[1]) <= 100:
        return Percentile(float(found[1]))
    if found := re.fullmatch(r"over:([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,2})?)", word):
        return Over(float(found[1]))
    raise InputError(
        f"{argument('stat', text)} is no statistic. Give mean, median, max, a percentile such as "
        "p99, or a threshold such as over:1, which is the percentage of values above 1."
    )


def quantile(values: pd.Series | np.ndarray, share: float) -> float:
    """The smallest value that at least `share` of the values do not exceed. Blanks are left out.

    It is always one of the values, so infinity can stand for a run that was stopped.
    """
    known = np.asarray(values[pd.notna(values)], float)
    return float(np.quantile(known, share, method="inverted_cdf")) if len(known) else math.nan


def _totals(*samples: Sample) -> list[tuple[np.ndarray, np.ndarray]]:
    """For each sample, the sum and the number of its values in each unit that any sample has."""
    codes, units = pd.factorize(np.concatenate([sample.units for sample in samples]))
    parts = np.split(codes, np.cumsum([len(sample.units) for sample in samples[:-1]], dtype=int))
    return [
        (np.bincount(part, sample.values, len(units)), np.bincount(part, minlength=len(units)))
        for part, sample in zip(parts, samples, strict=True)
    ]


def _errors(sums: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """What each unit adds to the error of the mean of all values. Their squares add up."""
    total = counts.sum()
    return _without_rounding(sums - counts * (sums.sum() / total), np.abs(sums)) / total


def _without_rounding(errors: np.ndarray, size: np.ndarray | float) -> np.ndarray:
    return np.where(np.abs(errors) <= _ROUNDING * size, 0, errors)


def _standard_error(errors: np.ndarray) -> float:
    return math.sqrt(errors @ errors * len(errors) / (len(errors) - 1))


def _student(freedom: int) -> float:
    return float(special.stdtrit(freedom, 1 - TAIL))


def _differing_values(first: Sample, second: Sample) -> int:
    """In how many places two samples differ. If they are unequally long, nothing is paired."""
    if len(first.values) == len(second.values):
        return int(np.count_nonzero(first.values != second.values))
    return int(np.count_nonzero(first.values) + np.count_nonzero(second.values))


def _skewed_student(
    value: float, errors: np.ndarray, nonzero: int | np.integer, nonzero_values: int | np.integer
) -> Estimate:
    """Student's interval, stretched on the side of the long tail.

    The stretch is twice the first Cornish–Fisher term (Johnson 1978), because a sample shows less
    skew than its population has. It grows in proportion to the skew, so similar samples get
    similar intervals.

    Only the `nonzero` units show how large a gap is, so they limit the degrees of freedom. Where
    all units agree, as when every gap is 0, there is no interval: the data then bound how often
    another value occurs, but not how large it is.

    Too few gaps may all be small by chance, which makes the interval rough. The gaps of one unit
    may be one gap repeated, so they count singly only if no unit is without any.
    """
    units = len(errors)
    if units < 2 or not errors.any():
        return Estimate(float(value), units=units)
    error, t = _standard_error(errors), _student(min(units - 1, int(nonzero) + 1))
    skew = np.sum(errors**3) / (errors @ errors) ** 1.5
    stretch = 2 * skew * (2 * t**2 + 1) / 6
    low, high = value + error * (min(stretch, 0) - t), value + error * (max(stretch, 0) + t)
    seen = int(nonzero if nonzero < units else max(nonzero, nonzero_values))
    # Twice the fewest are aimed at, because a longer run may be less lucky than this one.
    needed = rounded_up(2 * units * FEWEST_NONZERO / max(seen, 1)) if seen < FEWEST_NONZERO else 0
    return Estimate(float(value), float(low), float(high), units, needed)


def _effective_size(marks: Sample) -> tuple[float, int]:
    """How many independent values would tell as much about the share of 1s, and the units."""
    errors, share = _errors(*_totals(marks)[0]), marks.values.mean()
    units, values = len(errors), len(marks.values)
    if units < 2:
        return math.nan, units
    if share in (0, 1) or units == values:
        return units, units
    if not errors.any():
        return values, units
    doubt_about_the_error = (special.ndtri(TAIL) / _student(units - 1)) ** 2
    size = share * (1 - share) / _standard_error(errors) ** 2 * doubt_about_the_error
    return min(size, values), units


def _clopper_pearson(share: float, size: float) -> tuple[float, float]:
    hits, misses = share * size, (1 - share) * size
    low = 0 if hits == 0 else special.betaincinv(hits, misses + 1, TAIL)
    high = 1 if misses == 0 else special.betaincinv(hits + 1, misses, 1 - TAIL)
    return float(low), float(high)


def _beyond(sample: Sample, value: float) -> Sample:
    """Mark the values above `value` or, if it is the largest, those that reach it."""
    above = sample.values > value
    return sample.marking(above if above.any() else sample.values >= value)
