"""Costs as they were quoted, where a unit price such as 5 / 12 had to be cut short."""

from dataclasses import fields, is_dataclass, replace
from decimal import MAX_PREC, Decimal, localcontext
from typing import Any

from tierbid.solver import from_scaled

PLACES = 6


def rounded(value: Any) -> Any:
    """`value` with every amount in it, unit prices apart, rounded to `PLACES` decimal places."""
    if isinstance(value, Decimal):
        with localcontext(prec=MAX_PREC):
            return from_scaled(round(value.scaleb(PLACES)), PLACES)
    if is_dataclass(value) and not isinstance(value, type):
        return replace(value, **{f.name: rounded(getattr(value, f.name)) for f in fields(value)})
    if hasattr(value, "_fields"):
        own = value._asdict().items()
        return value._replace(**{name: rounded(v) for name, v in own if name != "unit_price"})
    return type(value)(map(rounded, value)) if isinstance(value, tuple | list) else value
