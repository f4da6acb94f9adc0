"""Numbers and their intervals as the text of a cell."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Self

import numpy as np
import pandas as pd

from tierbid.analysis.names import number
from tierbid.analysis.statistics.caveats import ROUGH
from tierbid.analysis.statistics.estimates import Estimate
from tierbid.analysis.statistics.estimators import Over
from tierbid.analysis.statistics.measures import Measure, is_effort

INTERVALS = "95% intervals are in parentheses."
BLANK = "–"


class RoughCell(str):
    """A rough interval as text. It knows how many units would do, for its table's note."""

    needed: int

    def __new__(cls, text: str, needed: float) -> Self:
        cell = super().__new__(cls, f"{ROUGH} {text}")  # in front, so that the digits stay aligned
        cell.needed = int(needed)
        return cell

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return str, (str(self),)


def count(value: float) -> str:
    return BLANK if pd.isna(value) else f"{value:,.0f}"


def fixed(value: float, digits: int = 3, sign: str = "") -> str:
    return BLANK if pd.isna(value) else f"{value:{sign}z,.{digits}f}"


def brief(value: float) -> str:
    """Three significant digits. Infinity stands for a run that hit a limit."""
    return BLANK if pd.isna(value) else "> limit" if np.isinf(value) else number(value)


def percent(share: float) -> str:
    """A percentage that is rounded to neither 0 nor 100 unless it is so."""
    if 0 < share < 0.05 or 99.95 <= share < 100:
        return "< 0.1" if share < 1 else "> 99.9"
    return fixed(share, 1)


def with_interval(estimate: Estimate, write: Callable[[float], str]) -> str:
    """Such as "0.52 (0.48 to 0.57)". `write` turns each of the three numbers into text."""
    value, low, high = estimate[:3]
    if not np.isfinite(value):
        return brief(value)
    if np.isfinite(low) and np.isfinite(high):
        text = f"{write(value)} ({write(low)} to {write(high)})"
        return RoughCell(text, estimate.needed) if estimate.needed else text
    if np.isfinite(low):
        return f"{write(value)} ({write(low)} or more)"
    return f"{write(value)} ({write(high)} or less)" if np.isfinite(high) else write(value)


def interval(estimate: pd.Series, digits: int = 3, sign: str = "") -> str:
    """A `mean` followed by its interval, if it has one."""
    found = Estimate(*estimate[["mean", "low", "high"]])._replace(needed=estimate.get("needed", 0))
    return with_interval(found, lambda number: fixed(number, digits, sign))


def share_interval(estimate: pd.Series) -> str:
    return with_interval(Estimate(*estimate[["mean", "low", "high"]]), percent)


def writer(
    measure: Measure, values: Sequence[float], digits: int | None, sign: str = ""
) -> Callable[[float], str]:
    """How to write a column's numbers: all with one number of decimals, which suits their size."""
    if digits is None:
        if isinstance(measure.statistic, Over):
            return partial(fixed, digits=1, sign=sign) if sign else percent
        if is_effort(measure.column) and not sign:
            return brief
        sizes = [abs(value) for value in values if value and math.isfinite(value)]
        three_significant = 2 - math.floor(math.log10(np.median(sizes or [1])))
        digits = 3 if measure.column == "gap" else max(three_significant, 0)
    return partial(fixed, digits=digits, sign=sign)


def estimate_cells(
    measure: Measure, estimates: Sequence[Estimate], digits: int | None, sign: str = ""
) -> list[str]:
    shown = [estimate.times(measure.unit.factor) for estimate in estimates]
    write = writer(measure, [end for each in shown for end in each[:3]], digits, sign)
    return [with_interval(estimate, write) for estimate in shown]
