"""What an earlier release stored, as today's would have: its rows and its scenario."""

from collections.abc import Mapping, Sequence
from typing import Any

# What a column that came after format 1 holds in older rows. Any other is empty there.
COPIED = {"label": "method"}
CONSTANT = {"fixed_cost": "0", "pricing": "all_units", "stages": "1"}

_SHAPE = ("tier_count", "best_price", "discount", "last_break")
LATER_COLUMNS = frozenset(
    {"shortfall", "predicted_gap", "stages", "settled", "cycle", "regret", "largest_regret"}
    | {f"offered_{name}" for name in _SHAPE}
    | {f"true_{name}" for name in (*_SHAPE, "tiers", "capacity", "min_order", "fixed_cost")}
)
"""Rows of earlier releases lack these, and their scenarios could give such a name to cases."""

FORMAT_1_SELLER_COLUMNS = (
    *("seller", "group", "capacity", "min_order", "order_multiple", "tiers", "margin"),
    *("quantity", "unit_price", "cost", "payment", "production_cost", "profit"),
)


def in_columns(row: Mapping[str, str], columns: Sequence[str]) -> list[str]:
    return [row[name] if name in row else _newer_cell(row, name) for name in columns]


def _newer_cell(row: Mapping[str, str], name: str) -> str:
    return row[COPIED[name]] if name in COPIED else CONSTANT.get(name, "")


def as_it_was_played(document: dict[str, Any]) -> dict[str, Any]:
    """A stored scenario, in words that mean today what they meant to the release that stored it.

    Up to 0.3.0 every group was stored with `fresh_costs`, and a group with an agent ignored it.
    """
    if "record_regret" in document or not names_an_agent(document):  # 0.4.0 stores that key
        return document

    def unsaid(group: Any) -> Any:
        is_default = isinstance(group, dict) and group.get("fresh_costs") is False
        return {k: v for k, v in group.items() if k != "fresh_costs"} if is_default else group

    sellers = document.get("sellers", {})
    groups = list(map(unsaid, sellers)) if isinstance(sellers, list) else unsaid(sellers)
    return document | {"sellers": groups}


def names_an_agent(part: Any) -> bool:
    """Whether a scenario sets `agent` anywhere: in a group, or by a swept key or case."""
    if isinstance(part, Mapping):
        keys = (str(key).split(".") for key in part)
        return any("agent" in key for key in keys) or names_an_agent(list(part.values()))
    return isinstance(part, list) and any(map(names_an_agent, part))
