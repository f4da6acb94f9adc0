"""A measure is a statistic of a column, such as the 99th percentile of the gap.

Summaries, tables and figures all take their numbers, intervals and headings from here.
"""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from tierbid.analysis import names
from tierbid.analysis.rows.units import INDEPENDENT
from tierbid.analysis.statistics.estimates import Estimate, Sample
from tierbid.analysis.statistics.estimators import (
    NAMED_STATISTICS,
    Mean,
    Over,
    Percentile,
    Statistic,
    parse_statistic,
)

FAR_OFF = 1.0  # percent above the optimum, by default
_SHARES = ("efficiency", "mean_margin", "winning_margin", "margin")  # shown as percentages
_AT_MOST_ONE = ("efficiency", "hhi")
_YES_OR_NO = {"optimal": "Optimal", "settled": "Settled"}  # their mean is a percentage of rounds
_ORDINALS = {1.0: "st", 2.0: "nd", 3.0: "rd"}
_OWN_WORDS = {50.0: "Median", 100.0: "Largest"}


class Unit(NamedTuple):
    """The unit in which a reader sees a number, and the factor that converts the number to it."""

    name: str
    factor: float = 1


def is_effort(column: str) -> bool:
    """Time and nodes span orders of magnitude, and a limit cuts them short."""
    return column.endswith("seconds") or column == "nodes"


def _without_interval(time: Estimate) -> Estimate:
    """The machine's speed drifts during a run, so the times of its rounds are not independent."""
    return Estimate(time.value, units=time.units)


@dataclass(frozen=True)
class Measure:
    """A statistic of a column. Estimates are in the column's own unit, or in percent of rows."""

    column: str
    statistic: Statistic = field(default_factory=Mean)
    of_sellers: bool = False
    """Whether a row is one seller in one round, and not one round."""
    shown_in: Unit | None = None
    """In place of the column's usual unit."""
    noun: str = ""
    """In place of the column's usual name."""

    @classmethod
    def named(cls, column: str, stat: str = "mean", of_sellers: bool = False) -> "Measure":
        """The measure that a user asks for, such as `Measure.named("gap", "over:1")`."""
        statistic = parse_statistic(stat)
        if column in _YES_OR_NO and statistic == Mean():
            statistic = Over(0)
        return cls(column, statistic, of_sellers)

    @classmethod
    def usual(cls, column: str, of_sellers: bool = False) -> "Measure":
        """What a figure shows by default: the mean, or the median of time and nodes."""
        return cls.named(column, "median" if is_effort(column) else "mean", of_sellers)

    def for_readers(self) -> "Measure":
        """The same, with a time shown in milliseconds."""
        return replace(self, shown_in=Unit("ms", 1000)) if self.column == "seconds" else self

    @property
    def is_time(self) -> bool:
        return self.column.endswith("seconds")

    @property
    def is_share_of_yes(self) -> bool:
        return self.column in _YES_OR_NO and self.statistic == Over(0)

    @property
    def needs(self) -> list[str]:
        """The columns that `of` reads, where the rows have them."""
        return [self.column, "replication", "round", INDEPENDENT, "stopped"]

    def values(self, rows: pd.DataFrame) -> pd.Series:
        if is_effort(self.column) and "stopped" in rows:
            return censored(rows, self.column)
        return rows[self.column]

    def sample(self, rows: pd.DataFrame) -> Sample:
        return Sample.of(rows, self.values(rows))

    def of(self, rows: pd.DataFrame) -> Estimate:
        """The measure of these rows, with its interval."""
        sample = self.sample(rows)
        return self.bounded(self.statistic.of(sample), sample)

    def difference(self, first: Sample, second: Sample) -> Estimate:
        """The measure of `first` less that of `second`, with its interval."""
        found = self.statistic.difference(first, second)
        return _without_interval(found) if self.is_time else found

    def bounded(self, estimate: Estimate, sample: Sample) -> Estimate:
        """Keep an interval within the values that the column can have."""
        if self.is_time:
            return _without_interval(estimate)
        if isinstance(self.statistic, Over):
            least, most = 0.0, 100.0
        else:
            never_negative = self.column in names.COLUMNS and (sample.values >= 0).all()
            least = 0 if never_negative else -np.inf
            most = 1 if self.column in _AT_MOST_ONE else np.inf
        low, high = np.clip([estimate.low, estimate.high], least, most)
        return estimate._replace(low=float(low), high=float(high))

    @property
    def stat(self) -> str:
        """The statistic as a word for the names of columns and files: mean, p99 or over_1."""
        match self.statistic:
            case Over(threshold):
                return "mean" if self.is_share_of_yes else f"over_{threshold:.12g}"
            case Percentile(percent) if self.statistic not in NAMED_STATISTICS.values():
                return f"p{percent:.12g}"
        return next(word for word, named in NAMED_STATISTICS.items() if named == self.statistic)

    @property
    def key(self) -> str:
        """The measure's column in a summary, such as mean_gap."""
        return f"{self.stat}_{self.column}"

    @property
    def unit(self) -> Unit:
        if isinstance(self.statistic, Over):
            return Unit("% of offers" if self.of_sellers else "% of rounds")
        return self._column_unit

    @property
    def _column_unit(self) -> Unit:
        factor = 100 if self.column in _SHARES else 1
        return self.shown_in or Unit(names.unit(self.column), factor)

    @property
    def name(self) -> str:
        """Such as "Mean gap", "99th percentile gap" or "Gap above 1%"."""
        if given := names.given_name(self.key):
            return given
        if self.is_share_of_yes:
            return names.given_name(self.column) or _YES_OR_NO[self.column]
        noun = self.noun or names.name(self.column)
        if self.column == "gap":
            noun = names.given_name("gap") or "Gap"
        if isinstance(self.statistic, Over):
            unit, factor = self._column_unit
            sign = (
                "%" if unit.startswith("%") else f" {unit}" if unit in ("s", "ms", "units") else ""
            )
            return f"{noun} above {names.value_name(factor * self.statistic.threshold)}{sign}"
        each = " per seller and round" if self.of_sellers else ""
        if noun.startswith(f"{self._adjective} "):  # the largest of each round's largest regret
            return f"{noun} of any round"
        return f"{self._adjective} {names.in_sentence(noun)}{each}"

    @property
    def _adjective(self) -> str:
        if not isinstance(self.statistic, Percentile):
            return "Mean"
        percent = self.statistic.percent
        if percent in _OWN_WORDS:
            return _OWN_WORDS[percent]
        ending = "th" if 10 < percent < 20 else _ORDINALS.get(percent % 10, "th")
        return f"{percent:g}{ending} percentile"

    @property
    def heading(self) -> str:
        """The name with its unit, for an axis or the head of a column."""
        return names.given_name(self.key) or names.with_unit(self.name, self.unit.name)


MEAN_GAP = Measure("gap")
OPTIMAL, SETTLED = Measure.named("optimal"), Measure.named("settled")


def censored(rows: pd.DataFrame, column: str) -> pd.Series:
    """Time or nodes, with infinity for a run that hit a limit: it needed more than it was given."""
    return rows[column].astype(float).mask(rows["stopped"], np.inf)
