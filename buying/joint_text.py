"""A joint purchase in words and tables, seller by seller."""

from collections.abc import Iterator
from decimal import ROUND_UP, Context, Decimal

from tierbid.aligned import aligned, money
from tierbid.buying.joint_purchase import JointPurchase
from tierbid.buying.purchase_text import LINE_HEADER, line_cells, saving
from tierbid.pricelists import Value
from tierbid.solver import plain
from tierbid.solver.baskets import exact_sum
from tierbid.wording import counted

_STOPS = {
    "gap": " The search stopped within its gap; --gap 0 goes on to a proof.",
    "time_limit": " The search stopped at its time limit; raise --time-limit.",
    "node_limit": " The search stopped at its node limit; raise --node-limit.",
    "memory_limit": " The search ran out of memory.",
    "interrupt": " The search was interrupted.",
    "precision": " HiGHS's floating-point arithmetic can prove no more.",
}
_SUMS = ("goods", "discount", "freight", "total")


def joint_text(purchase: JointPurchase) -> str:
    if not (orders := purchase.award.orders):
        return joint_verdict(purchase)
    lines: list[tuple[Value, ...]] = [
        (None if at else order.seller, line.item, *line_cells(line))
        for order in orders
        for at, line in enumerate(order.lines)
    ]
    sums: list[tuple[Value, ...]] = [
        (order.seller, len(order.lines), *(getattr(order, name) for name in _SUMS))
        for order in orders
    ]
    totals = (exact_sum(getattr(order, name) for order in orders) for name in _SUMS)
    sums += [("Total", len(lines), *totals)] * (len(orders) > 1)
    total = (
        f"Total for {counted(len(purchase.demands), 'item')} from "
        f"{counted(len(orders), 'seller')}: "
        f"{money(purchase.award.cost or Decimal(0), purchase.currency)}."
    )
    return "\n\n".join(
        [
            aligned(("Seller", "Item", *LINE_HEADER), lines),
            aligned(("Seller", "Lines", *map(str.title, _SUMS)), sums),
            "\n".join(
                [total, joint_verdict(purchase), _against_alone(purchase), *_extras(purchase)]
            ),
        ]
    )


def joint_verdict(purchase: JointPurchase) -> str:
    """What was proven, or why nothing is bought."""
    award = purchase.award
    if award.lower_bound is None:
        hint = (" --overbuy may reach it.") * (
            "minimum spend" in str(award.reason) and not purchase.overbuy
        )
        return f"No allocation exists: {award.reason}.{hint}"
    if award.status == "optimal":
        return f"Proven optimal ({award.method})."
    method = award.method + ", each item alone" * award.alone
    found = f"No allocation was found ({method}){f': {award.reason}' * bool(award.reason)}"
    if award.cost is not None:
        found = f"Within {gap_in_percent(award.cost, award.lower_bound)} of the optimum ({method})"
    other = "" if award.method == "exact" else " --method exact looks for the optimum."
    bound = money(award.lower_bound, purchase.currency)
    return (
        f"{found}. No allocation costs less than "
        f"{bound}.{_STOPS.get(award.stopped_by or '', '')}{other}"
    )


def gap_in_percent(cost: Decimal, bound: Decimal) -> str:
    """Rounded up, so that it claims no more than was proven."""
    return f"{plain(Context(prec=2, rounding=ROUND_UP).divide(100 * (cost - bound), bound or 1))}%"


def _against_alone(purchase: JointPurchase) -> str:
    if purchase.alone is None or purchase.award.cost is None:
        return "Clearing each item alone misses a minimum spend, so there is nothing to compare."
    limits = ", without your limits" * purchase.is_limited
    change = saving(purchase.award.cost, purchase.alone, purchase.currency)
    return f"Against clearing each item alone{limits}: {change}."


def _extras(purchase: JointPurchase) -> Iterator[str]:
    def surplus(items: list[str]) -> str:
        return ", ".join(
            f"{purchase.bought(item)} for a demand of {purchase.demands[item]}"
            + f" of {item}" * bool(item)
            for item in items
        )

    for seller, items, threshold in purchase.top_ups:
        yield f"More is bought from {seller} to reach {threshold}: {surplus(items)}."
    topped = {item for each in purchase.top_ups for item in each.items}
    over = [i for i, q in purchase.demands.items() if purchase.bought(i) > q and i not in topped]
    if over:
        yield f"More is bought for a price break, a pack, a minimum or a limit: {surplus(over)}."
