"""Rows that an earlier release wrote, in today's columns."""

from collections.abc import Mapping, Sequence

# What a column that came after format 1 holds in older rows. Any other is empty there.
COPIED = {"label": "method"}
CONSTANT = {"fixed_cost": "0", "pricing": "all_units"}

LATER_COLUMNS = frozenset({"shortfall", "predicted_gap"})
"""Rows of release 0.2.0 lack these, and its scenarios were free to give such a name to cases."""

FORMAT_1_SELLER_COLUMNS = (
    *("seller", "group", "capacity", "min_order", "order_multiple", "tiers", "margin"),
    *("quantity", "unit_price", "cost", "payment", "production_cost", "profit"),
)


def in_columns(row: Mapping[str, str], columns: Sequence[str]) -> list[str]:
    return [row[name] if name in row else _newer_cell(row, name) for name in columns]


def _newer_cell(row: Mapping[str, str], name: str) -> str:
    return row[COPIED[name]] if name in COPIED else CONSTANT.get(name, "")
