"""Tables of ready-formatted text, which the terminal, the page and Markdown all show alike."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from tierbid.analysis.figures.style import number
from tierbid.analysis.statistics import quantile

BLANK = "–"


class Table(NamedTuple):
    title: str
    frame: pd.DataFrame
    note: str = ""

    @classmethod
    def of(cls, title: str, records: Iterable[Mapping[str, str]], note: str = "") -> "Table":
        return cls(title, pd.DataFrame(list(records)).fillna(BLANK), note)

    @property
    def numeric(self) -> list[bool]:
        """For each column, whether it holds numbers, and so is aligned to the right."""
        numbers = r"(?:[-+–<>\d.,/ ()\[\]e]|to|limit|or more)*"
        return [self.frame[name].str.fullmatch(numbers).all() for name in self.frame]

    def markdown(self, level: int = 2) -> str:
        rules = ["--:" if numeric else "---" for numeric in self.numeric]
        header, *body = [
            [escape_markdown(cell) for cell in cells]
            for cells in (self.frame.columns, *self.frame.itertuples(index=False))
        ]
        grid = "\n".join(f"| {' | '.join(cells)} |" for cells in (header, rules, *body))
        parts = [f"{'#' * level} {escape_markdown(self.title)}", grid, escape_markdown(self.note)]
        return "\n\n".join(filter(None, parts)) + "\n"


def escape_markdown(text: str) -> str:
    return re.sub(r"[\\`*\[\]<|$&~]|\b_|_\b", r"\\\g<0>", " ".join(text.split()))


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


def interval(estimate: pd.Series, digits: int = 3, sign: str = "") -> str:
    """A `mean` followed by its interval, if it has one."""
    mean, low, high = (fixed(estimate[part], digits, sign) for part in ("mean", "low", "high"))
    return mean if BLANK in (low, high) else f"{mean} ({low} to {high})"


def share_interval(estimate: pd.Series) -> str:
    low, high = percent(estimate["low"]), percent(estimate["high"])
    return percent(estimate["mean"]) + ("" if BLANK in (low, high) else f" ({low} to {high})")


def mean_and_tail(values: pd.Series, share: float) -> str:
    if values.isna().all():
        return BLANK
    return f"{values.mean():.2f} ({quantile(values, share):.2f})"


def outcome_cells(found: pd.Series, first: str = "first", second: str = "second") -> dict[str, str]:
    return {
        f"{first} cheaper, %": percent(found["lower"]),
        "tie, %": percent(found["equal"]),
        f"{second} cheaper, %": percent(found["higher"]),
    }
