"""Purchases as JSON and as the rows of an order file, for programs."""

import json
from dataclasses import asdict
from decimal import Decimal
from typing import Any

from tierbid.buying.purchase import Order, Purchase, totals
from tierbid.buying.purchase_text import verdict
from tierbid.pricelists import Value
from tierbid.solver import plain

_WORST_FIRST = ("error", "infeasible", "unknown", "feasible", "optimal")


def purchase_json(purchase: Purchase, **more: Any) -> str:
    return dump(_record(purchase) | more)


def bill_json(purchases: list[Purchase]) -> str:
    """`cost` is that of the whole bill, so it is null if an item is left or currencies differ."""
    sums = totals(purchases)
    complete = len(sums) == 1 and all(purchase.cost is not None for purchase in purchases)
    return dump(
        {
            "status": worst_status(purchases),
            "cost": next(iter(sums.values())) if complete else None,
            "totals": [{"currency": name or None, "cost": cost} for name, cost in sums.items()],
            "items": [_record(purchase) for purchase in purchases],
        }
    )


def worst_status(purchases: list[Purchase]) -> str:
    return min((purchase.status for purchase in purchases), key=_WORST_FIRST.index)


def order_rows(purchases: list[Purchase]) -> list[tuple[Value, ...]]:
    """A header and one row an order. An item that is not bought keeps a row that says why."""
    records: list[dict[str, Value]] = []
    for purchase in purchases:
        note = None if purchase.status == "optimal" else verdict(purchase)
        shared = {"item": purchase.item, "currency": purchase.currency, "status": purchase.status}
        orders = [order._asdict() for order in purchase.orders] or [{}]
        records += [shared | order | {"note": note} for order in orders]
    return order_table(records)


def order_table(records: list[dict[str, Value]]) -> list[tuple[Value, ...]]:
    """The columns of an order file. The last three are there only if some row needs them."""
    usual = {"offer": "", "fixed_cost": 0, "pricing": "all_units"}
    names = ["item", *Order._fields[:5], "currency", "status", "note"]
    names += [name for name, v in usual.items() if any(r.get(name, v) != v for r in records)]
    cells = ((record.get(name) for name in names) for record in records)
    return [tuple(names), *(tuple(None if c == "" else c for c in row) for row in cells)]


def _record(purchase: Purchase) -> dict[str, Any]:
    award = purchase.award
    record = {
        "item": purchase.item or None,
        "demand": purchase.demand,
        "status": purchase.status,
        "cost": purchase.cost,
        "lower_bound": award.lower_bound if award else None,
        "currency": purchase.currency or None,
        "allocation": purchase.orders,
        "message": verdict(purchase),
    }
    if award is None:
        return record
    search = ("method", "nodes", "pruned", "stopped_by", "alpha")
    return record | {
        **{name: getattr(award, name) for name in search},
        "lambda": None if award.lambda_ is None else float(award.lambda_),
        "advice": asdict(purchase.advice),
    }


def dump(record: dict[str, Any]) -> str:
    return json.dumps(_plain(record), indent=2)


def _plain(value: Any) -> Any:
    """Named tuples become objects, and money a string that keeps every digit."""
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: _plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(inner) for inner in value]
    return plain(value) if isinstance(value, Decimal) else value
