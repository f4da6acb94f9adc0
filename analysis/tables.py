"""Tables of ready-formatted text, which the terminal, the page and Markdown all show alike."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
import pandas as pd

from tierbid.analysis.figures.style import number
from tierbid.analysis.statistics import Estimate

BLANK = "–"


class Table(NamedTuple):
    title: str
    frame: pd.DataFrame
    note: str = ""
    caption: str = ""
    """For a paper, where the title is too short."""
    short_names: Mapping[str, str] = MappingProxyType({})
    """The heading of each column that may be left out, by the word that chooses it."""
    printed: Sequence[str] = ()
    """The words for those that a paper gets by default."""

    @classmethod
    def of(cls, title: str, records: Iterable[Mapping[str, str]], note: str = "") -> "Table":
        return cls(title, pd.DataFrame(list(records)).fillna(BLANK), note)

    def with_columns(self, words: Sequence[str]) -> "Table":
        """Keep the columns that name a line and, of the others, those that `words` choose."""
        naming = [name for name in self.frame if name not in self.short_names.values()]
        chosen = [self.short_names[word] for word in words if word in self.short_names]
        return self._replace(frame=self.frame[list(dict.fromkeys([*naming, *chosen]))])

    @property
    def numeric(self) -> list[bool]:
        """For each column, whether it holds numbers, and so is aligned to the right."""
        numbers = r"(?:[-+–<>\d.,/ ()\[\]e]|to|limit|or more|or less)*"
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


def with_interval(estimate: Estimate, write: Callable[[float], str]) -> str:
    """Such as "0.52 (0.48 to 0.57)". `write` turns each of the three numbers into text."""
    value, low, high, _ = estimate
    if not np.isfinite(value):
        return brief(value)
    if np.isfinite(low) and np.isfinite(high):
        return f"{write(value)} ({write(low)} to {write(high)})"
    if np.isfinite(low):
        return f"{write(value)} ({write(low)} or more)"
    return f"{write(value)} ({write(high)} or less)" if np.isfinite(high) else write(value)


def interval(estimate: pd.Series, digits: int = 3, sign: str = "") -> str:
    """A `mean` followed by its interval, if it has one."""
    found = Estimate(*estimate[["mean", "low", "high"]])
    return with_interval(found, lambda number: fixed(number, digits, sign))


def share_interval(estimate: pd.Series) -> str:
    return with_interval(Estimate(*estimate[["mean", "low", "high"]]), percent)
