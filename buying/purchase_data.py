"""A purchase as JSON and as order files, for programs and sellers. Amounts keep every digit."""

import json
import re
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from tierbid.aligned import Value
from tierbid.buying.advice import Advice
from tierbid.buying.purchase import Lot, Purchase
from tierbid.buying.purchase_text import lot_verdict, verdict
from tierbid.solver import Award, plain
from tierbid.solver.baskets import exact_sum

Row = dict[str, Value]

_ADVICE_KEYS = ("single_seller", "greedy", "more_for_less", "overbuy", "shortage")
_COLUMNS = "item", "seller", "quantity", "tier", "unit_price", "cost", "currency", "status", "note"
_USUAL = {"offer": "", "fixed_cost": 0, "pricing": "all_units"}
"""The columns that an order file has only where some row differs from these values."""
_DEVICE_NAME = re.compile(r"(?i)con|prn|aux|nul|com\d|lpt\d")
_LONGEST_STEM = 50


def as_json(purchase: Purchase, explanations: Sequence[dict[str, Any] | None] = ()) -> str:
    """Write a purchase as one JSON object, whose keys are the same for every purchase.

    Args:
        purchase: The result of `buy`.
        explanations: If given, one for each lot, to go under the key `explanation`.

    Returns:
        The object's text, in which money is a decimal string.
    """
    lots = purchase.lots
    outcomes = [_outcome(lot) for lot in lots]
    whole = outcomes[0] if len(lots) == 1 else _outcome_of_all(purchase)
    if explanations:
        whole["explanation"] = None
        for outcome, explanation in zip(outcomes, explanations, strict=True):
            outcome["explanation"] = explanation
    items = [
        _item(lot, item, outcome)
        for lot, outcome in zip(lots, outcomes, strict=True)
        for item in lot.demands
    ]
    cost, alone = purchase.cost, purchase.sum_of([lot.advice.cost_alone for lot in lots])
    record = {
        **{key: items[0][key] if len(items) == 1 else None for key in ("item", "demand", "bought")},
        **whole,
        "cost_alone": alone,
        "saving": exact_sum([alone, cost.copy_negate()]) if cost and alone else None,
        "top_ups": [top_up for lot in lots for top_up in lot.advice.top_ups],
        "totals": [{"currency": name or None, "cost": c} for name, c in purchase.totals.items()],
        "allocation": [line for item in items for line in item["allocation"]],
        "sellers": [
            order._asdict() | {"currency": name or None} for name, order in purchase.orders
        ],
        "items": items,
    }
    return json.dumps(_plain(record), indent=2)


def _outcome(lot: Lot) -> dict[str, Any]:
    award = lot.award
    return {
        "status": lot.status,
        "cost": lot.cost,
        "lower_bound": award.lower_bound if award else None,
        "currency": lot.currency or None,
        "message": lot_verdict(lot),
        "method": award.method if award else None,
        "nodes": award.nodes if award else None,
        "pruned": award.pruned if isinstance(award, Award) else {},
        "stopped_by": award.stopped_by if award else None,
        "alpha": award.alpha if isinstance(award, Award) else None,
        "lambda": float(award.lambda_) if award and award.lambda_ else None,
        "advice": _advice(lot.advice),
    }


def _outcome_of_all(purchase: Purchase) -> dict[str, Any]:
    """The keys of `_outcome`, for items that were cleared one by one."""
    awards = [lot.award for lot in purchase.lots]
    searches = [award for award in awards if isinstance(award, Award)]
    pruned = Counter[str]()
    for award in searches:
        pruned.update(award.pruned)
    currencies = list(purchase.totals)
    return {
        "status": purchase.status,
        "cost": purchase.cost,
        "lower_bound": purchase.sum_of([award.lower_bound if award else None for award in awards]),
        "currency": (currencies[0] or None) if len(currencies) == 1 else None,
        "message": verdict(purchase),
        "method": purchase.method,
        "nodes": sum(award.nodes for award in searches),
        "pruned": pruned,
        "stopped_by": next((award.stopped_by for award in searches if award.stopped_by), None),
        "alpha": None,
        "lambda": None,
        "advice": _advice(Advice()),
    }


def _advice(advice: Advice) -> dict[str, Any]:
    return {key: getattr(advice, key) for key in _ADVICE_KEYS}


def _item(lot: Lot, item: str, outcome: dict[str, Any]) -> dict[str, Any]:
    """Under terms or limits, the bound, the search and the advice belong to no single item."""
    lines = lot.allocation[item]
    if lot.award and not isinstance(lot.award, Award):
        shared = ("status", "currency", "message", "method", "stopped_by")
        outcome = {key: value if key in shared else None for key, value in outcome.items()}
        outcome["cost"] = exact_sum(line.cost for _, line in lines) if lines else None
        outcome |= {"pruned": {}, "advice": _advice(Advice())}
    return {
        "item": item or None,
        "demand": lot.demands[item],
        "bought": lot.bought(item),
        **outcome,
        "allocation": [{"seller": seller, **line._asdict()} for seller, line in lines],
    }


def _plain(value: Any) -> Any:
    """Named tuples become objects, and money a string that keeps every digit."""
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: _plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(inner) for inner in value]
    return plain(value) if isinstance(value, Decimal) else value


def order_rows(purchase: Purchase) -> list[tuple[Value, ...]]:
    """Lay out all orders as one table, whose column `cost` adds up to what is paid.

    Returns:
        A header, and a row for each line, discount and freight. An item that is not bought keeps
        a row that says why.
    """
    return _table(_rows(purchase))


def order_files(purchase: Purchase) -> dict[str, list[tuple[Value, ...]]]:
    """Split `order_rows` by seller.

    Returns:
        Each seller's table, under a file name that is safe, and its own, on any file system.
    """
    by_seller: dict[str, list[Row]] = {}
    for row in _rows(purchase):
        if "seller" in row:
            by_seller.setdefault(str(row["seller"]), []).append(row)
    files, taken = {}, set[str]()
    for seller, rows in by_seller.items():
        name = _file_name(seller, taken)
        taken.add(name.casefold())
        files[name] = _table(rows)
    return files


def _rows(purchase: Purchase) -> list[Row]:
    rows: list[Row] = []
    for lot in purchase.lots:
        shared: Row = {"currency": lot.currency, "status": lot.status}
        for item, lines in lot.allocation.items():
            rows += [shared | {"seller": seller} | line._asdict() for seller, line in lines]
            if not lines:
                rows.append(shared | {"item": item, "note": lot_verdict(lot)})
        for order in lot.orders:
            charges = {"discount": order.discount.copy_negate(), "freight": order.freight}
            rows += [
                shared | {"seller": order.seller, "cost": cost, "note": note}
                for note, cost in charges.items()
                if cost
            ]
    return rows


def _table(rows: list[Row]) -> list[tuple[Value, ...]]:
    unusual = [
        name for name, usual in _USUAL.items() if any(row.get(name, usual) != usual for row in rows)
    ]
    header = (*_COLUMNS, *unusual)
    cells = ((row.get(name) for name in header) for row in rows)
    return [header, *(tuple(None if cell == "" else cell for cell in row) for row in cells)]


def _file_name(seller: str, taken: set[str]) -> str:
    stem = re.sub(r"\W+", "-", seller)[:_LONGEST_STEM].strip("-") or "seller"
    if _DEVICE_NAME.fullmatch(stem):  # Windows keeps these names, whatever their suffix
        stem += "-order"
    name, number = f"{stem}.csv", 1
    while name.casefold() in taken:
        number += 1
        name = f"{stem}-{number}.csv"
    return name
