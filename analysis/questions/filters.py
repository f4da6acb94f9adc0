"""`where`: keep the rows that have certain values, or that lie in certain ranges."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from tierbid.analysis.names import case_name, in_words, value_name
from tierbid.analysis.rows.bins import is_quantity
from tierbid.analysis.rows.run import PLACE, Results
from tierbid.errors import InputError
from tierbid.wording import argument

_MOST_VALUES_LISTED = 12


def as_number(value: Any) -> Any:
    try:
        return float(value) if isinstance(value, str) else value
    except ValueError:
        return value


def alternatives(wanted: Any) -> list[Any]:
    if isinstance(wanted, range) and wanted and wanted.step == 1:
        return [f"{wanted[0]}..{wanted[-1]}"]
    return (
        list(wanted) if isinstance(wanted, Iterable) and not isinstance(wanted, str) else [wanted]
    )


def _range(wanted: Any) -> tuple[float, float] | None:
    """The ends of "2..5", "2.." or "..5", which belong to it. None for any other value."""
    low, dots, high = str(wanted).partition("..")
    try:
        return (float(low or "-inf"), float(high or "inf")) if dots else None
    except ValueError:
        return None


def wanted_in_words(wanted: Any) -> str:
    if not (ends := _range(wanted)):
        return case_name(wanted)
    low, high = map(value_name, ends)
    if math.isinf(ends[1]):
        return f"{low} and above"
    return f"up to {high}" if math.isinf(ends[0]) else f"{low} to {high}"


def restricted(results: Results, column: str, wanted: Sequence[Any]) -> Results:
    """Keep the rows whose `column` has one of the values, or lies in one of the ranges."""
    values = results.rows[column]
    kept = pd.Series(False, index=values.index)
    for each in wanted:
        matches = _matches(values, each)
        if not matches.any():
            present = list(map(value_name, values.dropna().unique()))
            has = f"Its values are: {', '.join(present)}."
            if is_quantity(values) and len(present) > _MOST_VALUES_LISTED:
                has = f"It goes from {value_name(values.min())} to {value_name(values.max())}."
            raise InputError(f"{argument('where')}: no row has {in_words([column])} {each}. {has}")
        kept |= matches
    narrowed = replace(results, rows=results.rows[kept])
    read_all = results.read_sellers
    if read_all is None:
        return narrowed

    def read_sellers(columns: Sequence[str]) -> Results:
        sellers, rounds = read_all(columns), narrowed.rows[PLACE].drop_duplicates()
        return replace(sellers, rows=sellers.rows.merge(rounds, on=PLACE))

    return replace(narrowed, read_sellers=read_sellers)


def _matches(values: pd.Series, wanted: Any) -> pd.Series:
    if is_quantity(values) and (ends := _range(wanted)):
        return values.between(*ends)
    text = value_name(as_number(wanted) if is_quantity(values) else wanted)
    # A plug-in may be named without its module.
    return values.isin([v for v in values.unique() if f":{value_name(v)}".endswith(f":{text}")])
