"""A joint purchase as JSON and as order files, for programs and for the sellers."""

import re
from collections.abc import Iterable
from typing import Any

from tierbid.buying.joint_purchase import JointPurchase
from tierbid.buying.joint_text import joint_verdict
from tierbid.buying.purchase_data import dump, order_table
from tierbid.pricelists import Value
from tierbid.solver.baskets import SellerOrder, exact_sum

_RESERVED = re.compile(r"(?i)con|prn|aux|nul|com\d|lpt\d")


def joint_json(purchase: JointPurchase, is_bill: bool) -> str:
    """The keys of a purchase without terms keep their meaning, where they have one."""
    award, currency = purchase.award, purchase.currency or None
    lines: dict[str, list[dict[str, Any]]] = {item: [] for item in purchase.demands}
    for order in award.orders:
        for line in order.lines:
            lines[line.item].append({"seller": order.seller, **line._asdict()})
    items = [
        {
            "item": item or None,
            "demand": demand,
            "bought": purchase.bought(item),
            "allocation": lines[item],
        }
        for item, demand in purchase.demands.items()
    ]
    totals = [{"currency": currency, "cost": award.cost}] * (award.cost is not None)
    saved = award.cost and purchase.alone and exact_sum([purchase.alone, award.cost.copy_negate()])
    return dump(
        {
            "status": award.status,
            "cost": award.cost,
            "lower_bound": award.lower_bound,
            "currency": currency,
            "message": joint_verdict(purchase),
            **{name: getattr(award, name) for name in ("method", "nodes", "stopped_by")},
            "lambda": award.lambda_ and float(award.lambda_),
            "cost_alone": purchase.alone,
            "saving": saved,
            "sellers": award.orders,
            "top_ups": purchase.top_ups,
            **({"totals": totals, "items": items} if is_bill else items[0]),
        }
    )


def joint_rows(purchase: JointPurchase, orders: Iterable[SellerOrder]) -> list[tuple[Value, ...]]:
    """A discount and a freight have rows of their own, so that `cost` adds up to what is paid."""
    shared: dict[str, Value] = {"currency": purchase.currency, "status": purchase.award.status}
    records: list[dict[str, Value]] = []
    for order in orders:
        own = shared | {"seller": order.seller}
        records += [own | line._asdict() for line in order.lines]
        charges = {"discount": order.discount.copy_negate(), "freight": order.freight}
        records += [own | {"cost": cost, "note": note} for note, cost in charges.items() if cost]
    return order_table(records or [shared | {"note": joint_verdict(purchase)}])


def order_files(purchase: JointPurchase) -> dict[str, list[tuple[Value, ...]]]:
    """Each seller's rows, under a name that is safe, and its own, on any file system."""
    files: dict[str, list[tuple[Value, ...]]] = {}
    for order in purchase.award.orders:
        stem = re.sub(r"\W+", "-", order.seller)[:50].strip("-") or "seller"
        name, number = f"{stem}{'-order' * bool(_RESERVED.fullmatch(stem))}.csv", 1
        while name.casefold() in map(str.casefold, files):
            name = f"{stem}-{(number := number + 1)}.csv"
        files[name] = joint_rows(purchase, [order])
    return files
