"""What a study is: some presets, and a way from their rows to text, tables and figures."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from tierbid.analysis import tables
from tierbid.analysis.run import Run
from tierbid.analysis.statistics import mean_of, quantile_of, share_of
from tierbid.analysis.tables import Table


class Findings(NamedTuple):
    title: str
    text: str
    """Markdown, which refers to the figures and to tables.md."""
    tables: list[Table]
    figures: dict[str, Figure]


class Study(NamedTuple):
    presets: dict[str, dict[str, Any]]
    """Each with the overrides that make it quick."""
    conclude: Callable[[dict[str, Run], Path | None], Findings]
    """From the runs, by preset, and perhaps a folder of real ladders."""


def mean(rows: pd.DataFrame, column: str = "gap", digits: int = 2, sign: str = "") -> str:
    """A mean with its interval, such as 0.52 (0.48 to 0.57)."""
    return tables.interval(mean_of(rows, column, -float("inf") if sign else 0), digits, sign)


def share(rows: pd.DataFrame, holds: pd.Series) -> str:
    """In percent, with its interval."""
    return tables.share_interval(share_of(rows.assign(holds=holds), "holds"))


def tail(rows: pd.DataFrame, column: str = "gap", digits: int = 1) -> str:
    """The 99th percentile with its interval, which too few rounds leave open."""
    found = quantile_of(rows, column, 0.99)
    value, low = tables.fixed(found["mean"], digits), tables.fixed(max(found["low"], 0), digits)
    if found["high"] < float("inf"):
        return f"{value} ({low} to {tables.fixed(found['high'], digits)})"
    return value if pd.isna(found["high"]) else f"{value} ({low} or more)"


def in_percent(estimate: str) -> str:
    """Put the sign after the first number: 0.52% (0.48 to 0.57)."""
    value, _, rest = estimate.partition(" (")
    return f"{value}%" + (f" ({rest}" if rest else "")


def listed(names: Iterable[str], none: str = "none") -> str:
    *first, last = list(names) or [none]
    mark = "; " if any("," in name for name in (*first, last)) else ", "
    return f"{mark.join(first)}{mark if mark == '; ' else ' '}and {last}" if first else last
