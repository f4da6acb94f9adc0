"""Swept values: how each stands in its column, and those that have a name.

A value with a name is a case: {label = "two camps", value = …}.
"""

import math
from collections import Counter
from collections.abc import Collection, Mapping
from typing import Any

from tierbid.agents import BuyerSettings, SellerGroup
from tierbid.errors import InputError
from tierbid.scenarios.toml import inline, parse_value

Values = dict[str, Any]
"""What each swept key is at one point, as the scenario writes it."""

_ROUNDING_ERROR = 1e-14
_MOST_EXACT_FLOAT = 2**53
_SECTIONS = ("sellers", "buyer")
_KEYS = {"seed", "rounds", "replications", *_SECTIONS}
_KEYS |= {*SellerGroup.model_fields, *BuyerSettings.model_fields}


def is_case(entry: Any) -> bool:
    return isinstance(entry, Mapping) and "label" in entry


def sets_own_keys(key: str, entry: Any) -> bool:
    """Whether `key` is just a name of the user's, and `entry` a case that lists what it sets."""
    if not is_case(entry) or "." in key or key in _KEYS:
        return False
    return isinstance(_content(entry), Mapping) and _holds_keys(key, _content(entry))


def tidied(value: Any) -> Any:
    """`value` with one spelling for each number: 1e2 becomes 100, and 0.1 + 0.2 becomes 0.3."""
    if isinstance(value, Mapping):
        return {key: tidied(part) for key, part in value.items()}
    if isinstance(value, list):
        return list(map(tidied, value))
    if not isinstance(value, float):
        return value
    short = float(f"{value:.12g}")
    if math.isclose(value, short, rel_tol=_ROUNDING_ERROR):
        value = short
    return int(value) if value.is_integer() and abs(value) <= _MOST_EXACT_FLOAT else value


def tidied_sweep(sweep: Any) -> Any:
    """`tidied`, but a list keeps those of its values apart that tidying would make the same."""
    if isinstance(sweep, Mapping):
        return {key: tidied_sweep(part) for key, part in sweep.items()}
    if not isinstance(sweep, list):
        return sweep
    times = Counter(map(label, sweep))
    return [
        entry if times[label(entry)] > 1 and entry != tidied(entry) else tidied(entry)
        for entry in sweep
    ]


def label(entry: Any, levels: Collection[object] = ()) -> str | int | float:
    """A swept value as it stands in its column: its label, or else lists and tables as TOML.

    Its numbers are tidied, unless it is one of the column's `levels` as it is.
    """
    written, tidy = as_written(entry), as_written(tidied(entry))
    return written if written != tidy and written in levels else tidy


def respelt(cell: str, labels: Collection[object]) -> str:
    """A stored cell of a swept key, as `label` writes it. Release 0.2.0 did not tidy numbers."""
    return cell if cell in labels else str(label(parse_value(cell, otherwise=cell)))


def as_written(entry: Any) -> str | int | float:
    value = entry["label"] if is_case(entry) else entry
    return value if type(value) in (str, int, float) else inline(value)


def unwrapped(values: Mapping[str, Any]) -> Values:
    """The dotted keys that `values` set, with no labels."""
    plain: Values = {}
    for key, entry in values.items():
        if not is_case(entry):
            plain[key] = entry
        elif sets_own_keys(key, entry):
            plain |= _dotted(_content(entry))
        else:
            plain[key] = _content(entry)
    return plain


def check_cases(key: str, entries: list[Any]) -> None:
    """Refuse a case that is not well formed, and two entries that a table could not tell apart."""
    seen = set()
    for entry in entries:
        if is_case(entry):
            _check_case(key, entry)
        elif isinstance(entry, Mapping) and "value" in entry and "distribution" not in entry:
            raise InputError(f"{key}: the case {inline(entry)} needs a label")
        cell = as_written(entry)
        if cell in seen or str(cell) in seen:
            raise InputError(f"lists {inline(cell)} twice for {key}")
        seen |= {cell, str(cell)}


def _check_case(key: str, case: Mapping[str, Any]) -> None:
    name, others = case["label"], sorted(case.keys() - {"label", "value"})
    if type(name) not in (str, int, float) or not str(name).strip() or "\n" in str(name):
        raise InputError(f"{key}: a label must be one line of text or a number, not {inline(name)}")
    where = f"{key}: the case {inline(name)}"
    if "value" in case and others:
        raise InputError(f"{where} has {', '.join(others)} beside its value; move that into it")
    if "value" not in case and not (others or key in _SECTIONS or sets_own_keys(key, case)):
        raise InputError(f"{where} needs a value")


def _content(case: Mapping[str, Any]) -> Any:
    """The value of a case. The keys of a table may also stand beside the label."""
    return case.get("value", {key: part for key, part in case.items() if key != "label"})


def _dotted(table: Mapping[str, Any]) -> Values:
    """Undo TOML's nesting of `buyer.theta = …`, so that the quotes around a key are optional."""
    flat: Values = {}
    for key, part in table.items():
        if isinstance(part, Mapping) and _holds_keys(key, part):
            flat |= _dotted({f"{key}.{name}": inner for name, inner in part.items()})
        else:
            flat[key] = part
    return flat


def _holds_keys(key: str, table: Mapping[str, Any]) -> bool:
    """False for a table that is a value in itself: a distribution or a strategy."""
    return "distribution" not in table and not (key.endswith(".strategy") and "name" in table)
