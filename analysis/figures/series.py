"""Splitting rows into the series of a figure, each with its look."""

import re
from collections import Counter
from collections.abc import Iterator

import pandas as pd

from tierbid.analysis import column_names
from tierbid.analysis.figures import style
from tierbid.analysis.levels import named_levels

MOST_SERIES = 12
BY_METHOD = ("label", "method", "buyer.method")
Series = tuple[style.Look, pd.DataFrame]


def split(rows: pd.DataFrame, *by: str) -> Iterator[Series]:
    """The series that the values of one or more columns make."""
    if len(by) == 1 and by[0] in BY_METHOD:
        yield from _by_label(rows, "label" if by[0] == "method" else by[0])
        return
    groups = rows.groupby([named_levels(rows[key], MOST_SERIES, 4) for key in by], observed=True)
    # Where the keys set the method, as a sweep of whole buyer tables does, it keeps its colour.
    sets_method = rows["method"].nunique() > 1 and (groups["method"].nunique() == 1).all()
    seen: Counter[str] = Counter()
    for index, (values, part) in enumerate(groups):
        look = style.other_look("; ".join(map(setting_name, by, values)), index)
        if sets_method:
            method = part["method"].iloc[0]
            dashes = style.DASHES[seen[method] % len(style.DASHES)]
            look = look._replace(colour=style.method_look(method).colour, dashes=dashes)
            seen[method] += 1
        yield look, part


def _by_label(rows: pd.DataFrame, key: str) -> Iterator[Series]:
    """A method has its own look. Its first variant gets that, unless the method itself is there."""
    groups = list(rows.groupby(key, sort=False, observed=True))
    taken, others = {label for label, _ in groups}, 0
    for label, part in groups:
        method = part["method"].iloc[0] if key == "label" else label
        if label == method or method not in taken:
            look = style.method_look(method)
            taken.add(method)
        else:
            others += 1
            look = style.other_look("", others)._replace(dashes=style.DASHES[1 + others % 3])
        yield look._replace(label=label_name(label)), part


def label_name(label: str) -> str:
    """BBR-2 for bbr2, and a label of the user's as it is."""
    return style.METHOD_NAMES.get(label, label)


def case_name(value: str) -> str:
    """A swept value in a figure. A table of TOML reads as: lognormal, mean 7.8, cv 0.1."""
    if not re.fullmatch(r"\{[\w.\"]+ = .*\}", value):
        return value
    return re.sub(r'\b(?:distribution|name) = |"', "", value[1:-1]).replace(" = ", " ")


def setting_name(key: str, value: str) -> str:
    """A key and its value, for a legend or a title. Named cases and tables speak for themselves."""
    if key in BY_METHOD:
        return label_name(value)
    if "." not in key and key not in column_names.COLUMNS and not re.match(r"[-\d]", value):
        return case_name(value)
    return f"{column_names.name(key)}: {case_name(value)}"
