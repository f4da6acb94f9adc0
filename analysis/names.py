"""What columns, scenario keys, values and methods are called in every table and figure."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from numbers import Number
from typing import NamedTuple

import numpy as np

MOST_LISTED = 4  # keys in a sentence
METHOD_NAMES = {
    "bbr2": "BBR-2",
    "greedy": "greedy",
    "bbr": "BBR",
    "astar": "A*",
    "exact": "exact",
    "bbr2plus": "BBR-2+",
}
METHOD_KEYS = ("label", "method", "buyer.method")
SWEPT = "sweep."
"""Stands before a key of the user's that has the name of a column which the analysis adds."""

COLUMNS = {
    "gap": ("Gap to the optimum", "%"),
    "optimal": ("Rounds solved optimally", "%"),
    "markup": ("Payment above least production cost", "%"),
    "label": ("Method", ""),
    "rounds": ("Rounds in a replication", ""),
    "predicted_gap": ("Predicted gap", "%"),
    "shortfall": ("Shortfall", "units"),
    "group": ("Seller group", ""),
    "quantity": ("Quantity won", "units"),
    "margin": ("Margin", "% of cost"),
    "capacity": ("Capacity", "units"),
    "unit_price": ("Unit price", "currency per unit"),
    "ratio": ("Cost / optimal cost", ""),
    "lambda": ("Guarantee λ", "× optimal cost"),
    "alpha": ("Price ceiling α", "currency per unit"),
    "cost": ("Cost", "currency"),
    "optimal_cost": ("Optimal cost", "currency"),
    "lower_bound": ("Lower bound", "currency"),
    "seconds": ("Solve time", "s"),
    "nodes": ("Search effort", "nodes"),
    "winners": ("Winners", "sellers"),
    "optimal_winners": ("Winners in the optimum", "sellers"),
    "demand": ("Demand", "units"),
    "supply": ("Supply", "units"),
    "payment": ("Payment", "currency"),
    "production_cost": ("True production cost", "currency"),
    "optimal_production_cost": ("Least production cost", "currency"),
    "efficiency": ("Allocative efficiency", "%"),
    "profit": ("Profit", "currency"),
    "mean_margin": ("Offered margin", "% of cost"),
    "winning_margin": ("Winners' margin", "% of cost"),
    "hhi": ("Concentration", "HHI, 0 to 1"),
    "offer_count": ("Number of offers", ""),
    "offer_tiers": ("Drawn tiers per offer", ""),
    "offer_discount": ("Drawn discount", "share of first price"),
    "offer_price_mean": ("Drawn best price", "currency per unit"),
    "offer_price_cv": ("Drawn spread of best prices", "sd / mean"),
    "offer_capacity_cv": ("Drawn spread of capacities", "sd / mean"),
    "offer_correlation": ("Drawn price–capacity correlation", ""),
    "stages": ("Number of stages", ""),
    "settled": ("Settled", ""),
    "cycle": ("Length of the cycle", "stages"),
    "regret": ("Regret", "currency"),
    "largest_regret": ("Largest regret", "% of payment"),
}


class LadderTrait(NamedTuple):
    """Something that the sellers' rows record of both the offer and the true costs."""

    true_column: str
    noun: str
    unit: str


LADDER_TRAITS = {  # by the column of the offer
    "offered_best_price": LadderTrait("true_best_price", "Best price", "currency per unit"),
    "offered_discount": LadderTrait("true_discount", "Discount", "share of first price"),
    "offered_tier_count": LadderTrait("true_tier_count", "Number of tiers", ""),
    "offered_last_break": LadderTrait("true_last_break", "Last break", "units"),
    "capacity": LadderTrait("true_capacity", "Capacity", "units"),
    "min_order": LadderTrait("true_min_order", "Minimum order", "units"),
    "fixed_cost": LadderTrait("true_fixed_cost", "Fixed cost", "currency per order"),
}
for _column, (_true_column, _noun, _unit) in LADDER_TRAITS.items():
    COLUMNS.setdefault(_column, (f"Offered {_noun.lower()}", _unit))
    COLUMNS[_true_column] = f"True {_noun.lower()}", _unit

_KEYS = {
    "count": ("Number of sellers", ""),
    "capacity": ("Capacity", "units"),
    "capacity.cv": ("Spread of capacities", "sd / mean"),
    "tiers": ("Number of tiers", ""),
    "best_price": ("Best price", "currency per unit"),
    "best_price.cv": ("Spread of best prices", "sd / mean"),
    "discount": ("Discount", "share of first price"),
    "curve": ("Shape of the discount", "below 1 early, above 1 late"),
    "last_break_share": ("Last break / capacity", ""),
    "spacing": ("Spacing of breaks", ""),
    "correlation": ("Price–capacity correlation", ""),
    "assumption_2": ("Reading of Assumption 2", ""),
    "min_order": ("Minimum order", "units"),
    "order_multiple": ("Order multiple", "units"),
    "demand": ("Demand", "units"),
    "fixed_cost": ("Fixed cost", "currency per order"),
    "price_step": ("Price step", "currency per unit"),
    "pricing": ("Pricing", ""),
    "carries": ("Chance of carrying an item", ""),
    "items": ("Number of items", ""),
    "freight": ("Freight", "currency per order"),
    "free_freight_from": ("Free freight from", "currency"),
    "min_spend": ("Minimum spend", "currency"),
    "reserve_price": ("Reserve price", "currency per unit"),
    "method": ("Deciding method", ""),
    "demand_share": ("Demand / supply", ""),
    "theta": ("Step θ", "currency per unit"),
    "pick": ("BBR-2's pick", ""),
    "strategy": ("Strategy", ""),
    "payment": ("Payment", ""),
    "without": ("Rules switched off", ""),
    "time_limit": ("Time limit", "s"),
    "stages": ("Stages allowed", ""),
    "tick": ("Tick", "currency"),
    "reveals": ("What the buyer reveals", ""),
    "requires": ("Required reading of Assumption 2", ""),
}
_given: ContextVar[Mapping[str, str]] = ContextVar("names")


@contextmanager
def renamed(names: Mapping[str, str]) -> Iterator[None]:
    """Within this block, each column, value or method in `names` goes by the text given there."""
    token = _given.set(names)
    try:
        yield
    finally:
        _given.reset(token)


def given_name(what: str) -> str | None:
    """The user's own name for a column, a value or a method, if there is one."""
    return _given.get({}).get(what)


def name(column: str) -> str:
    """Such as "Spread of capacities" for the key sellers.capacity.cv."""
    return given_name(column) or _name_and_unit(column)[0]


def unit(column: str) -> str:
    return _name_and_unit(column)[1]


def axis_label(column: str) -> str:
    """The name with its unit. A name that the user gave stands alone."""
    return given_name(column) or with_unit(*_name_and_unit(column))


def with_unit(text: str, unit: str) -> str:
    return f"{text} ({unit})" if unit else text


def in_sentence(text: str) -> str:
    """A name as it stands within a sentence: "demand", but still "BBR-2's pick"."""
    return text[0].lower() + text[1:] if text[1:2].islower() else text


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def _name_and_unit(column: str) -> tuple[str, str]:
    section, _, key = column.partition(".")
    if not key:
        return COLUMNS.get(column, (_spelled_out(column), ""))
    if section not in ("sellers", "buyer"):
        return _spelled_out(column.removeprefix(SWEPT)), ""
    first, _, rest = key.partition(".")
    if section == "sellers" and rest and (first.isdigit() or first not in _KEYS):
        text, unit = _setting(rest)
        return f"{text}, group {first}", unit
    return _setting(key)


def _setting(key: str) -> tuple[str, str]:
    """The name and unit of a key within [sellers] or [buyer], or of a parameter of one."""
    if key in _KEYS:
        return _KEYS[key]
    setting, _, parameter = key.partition(".")
    text, unit = _KEYS.get(setting, (_spelled_out(setting), ""))
    has_unit = parameter in ("mean", "sd", "low", "high", "value")
    return (
        f"{text} {parameter.replace('.', ' ').replace('_', ' ')}".strip(),
        unit if has_unit else "",
    )


def _spelled_out(key: str) -> str:
    return capitalised(key.replace("_", " ").strip()) or key


def value_name(value: object) -> str:
    """A swept value as its scenario has it, with thousands set apart."""
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, Number):
        return f"{value:,.12g}"
    return str(value)


def label_name(label: str) -> str:
    """BBR-2 for bbr2, and a label of the user's as it is."""
    return given_name(label) or METHOD_NAMES.get(label, label)


def case_name(value: object, key: str = "") -> str:
    """A value of `key` for a reader. A table of TOML reads as: lognormal, mean 7.8, cv 0.1."""
    text = value_name(value)
    if key in METHOD_KEYS:
        return label_name(text)
    if given := given_name(text):
        return given
    if re.fullmatch(r"\{[\w.\"]+ = .*\}", text):
        return re.sub(r'\b(?:distribution|name) = |"', "", text[1:-1]).replace(" = ", " ")
    return text


def setting_name(key: str, value: object) -> str:
    """A key and its value, for a title. Methods and named cases speak for themselves."""
    text = case_name(value, key)
    is_named_case = "." not in key and key not in COLUMNS and not re.match(r"[-\d]", text)
    return text if key in METHOD_KEYS or is_named_case else f"{name(key)}: {text}"


def in_words(keys: Sequence[str]) -> str:
    """The keys' names for a sentence, such as "demand and number of sellers"."""
    names = [in_sentence(name(key)) for key in keys]
    if len(names) > MOST_LISTED:
        names[MOST_LISTED - 1 :] = [f"{len(keys) - MOST_LISTED + 1} more keys"]
    return listed_with_and(names)


def listed_with_and(texts: Sequence[str], space: str = " ") -> str:
    """Such as "a, b and c". `space` separates the items, and may be a line break."""
    return f"{space}and ".join(filter(None, [f",{space}".join(texts[:-1]), *texts[-1:]]))


def number(value: float) -> str:
    """Write a number with three significant digits, and all its digits before the point."""
    if abs(value) >= 999.5:
        return f"{value:,.0f}"
    return f"{value:.3g}" if abs(value) >= 1e-4 or value == 0 else f"{value:.1e}"
