"""Purchases in words and tables, for people."""

from collections.abc import Iterator
from decimal import MAX_PREC, Decimal, localcontext

from tierbid.aligned import aligned, money
from tierbid.buying.advice import Alternative, Shortage
from tierbid.buying.purchase import Order, Purchase, totals
from tierbid.pricelists import Value
from tierbid.solver import Award, plain
from tierbid.solver.baskets import Line
from tierbid.wording import counted

LINE_HEADER = ("Offer", "Quantity", "Tier", "Unit price", "Pricing", "Fixed cost", "Cost")
_ORDER_HEADER = ("Seller", *LINE_HEADER)
_REMEDIES = {"time_limit": "--time-limit", "node_limit": "--node-limit"}


def purchase_text(purchase: Purchase) -> str:
    """One item: its orders, how sure the result is, and what else the buyer should know."""
    award = purchase.award
    assert award is not None
    subject = f" of {purchase.item}" if purchase.item else ""
    currency = f", prices in {purchase.currency}" if purchase.currency else ""
    blocks = [f"Demand: {counted(purchase.demand or 0, 'unit')}{subject}{currency}"]
    if orders := purchase.orders:
        units = sum(order.quantity for order in orders)
        total = ("Total", None, units, None, None, None, None, purchase.cost)
        blocks.append(aligned(_ORDER_HEADER, [*map(_cells, orders), total]))
    lines = [verdict(purchase), *_search_facts(award), *_savings(purchase), *tips(purchase)]
    return "\n\n".join([*blocks, "\n".join(lines)])


def bill_text(purchases: list[Purchase]) -> str:
    """A bill of materials: one table, the notes on each item, and the total."""
    rows: list[tuple[Value, ...]] = []
    notes = []
    for purchase in purchases:
        lead: tuple[Value, ...] = (purchase.item, purchase.demand, purchase.status)
        for order in purchase.orders:
            rows.append((*lead, *_cells(order), purchase.currency))
            lead = (None,) * len(lead)
        if not purchase.orders:
            rows.append((*lead, *[None] * (len(_ORDER_HEADER) + 1)))
        said = [] if purchase.status == "optimal" else [verdict(purchase)]
        if said := said + list(tips(purchase)):
            notes.append(f"{purchase.item or 'No item'}: {' '.join(said)}")
    table = aligned(("Item", "Demand", "Status", *_ORDER_HEADER, "Currency"), rows)
    return "\n\n".join(filter(None, [table, "\n".join(notes), "\n".join(_bill_total(purchases))]))


def verdict(purchase: Purchase) -> str:
    """What was proven, or why nothing is bought."""
    award = purchase.award
    if award is None:
        return f"Error: {purchase.error}"
    if purchase.advice.shortage:
        return f"No allocation exists: {_why_none(purchase.advice.shortage, purchase.demand or 0)}."
    if award.status == "optimal":
        return f"Proven optimal ({award.method})."
    found = "No allocation was found" if award.cost is None else "Not proven optimal"
    stop = ""
    if award.stopped_by:
        stop = f" stopped at its {award.stopped_by.replace('_', ' ')}"
        stop += f"; raise {_REMEDIES[award.stopped_by]}" if award.stopped_by in _REMEDIES else ""
    bound = money(award.lower_bound or Decimal(0), purchase.currency)
    other = "" if award.method == "exact" else " --method exact looks for the optimum."
    return f"{found} ({award.method}{stop}). No allocation costs less than {bound}.{other}"


def tips(purchase: Purchase) -> Iterator[str]:
    """What a different quantity would do."""
    advice, currency = purchase.advice, purchase.currency
    surplus = sum(order.quantity for order in purchase.orders) - (purchase.demand or 0)
    if surplus > 0:
        yield f"This is {counted(surplus, 'unit')} more than the demand."
    if (more := advice.more_for_less) and purchase.cost:
        less = _difference(purchase.cost, more.cost, currency)
        yield f"Buying more costs less: {_offer(more, currency)}, {less} less. Use --overbuy."
    if advice.shortage:
        nearest = [_offer(o, currency) for o in (advice.shortage.below, advice.shortage.above) if o]
        if nearest:
            yield f"Nearest that can be bought: {', or '.join(nearest)}."
    if advice.overbuy:
        yield f"--overbuy buys {_offer(advice.overbuy, currency)}."


def line_cells(line: Order | Line) -> tuple[Value, ...]:
    """Under `LINE_HEADER`. What is usual is left blank, so that its column can go."""
    unusual = None if line.pricing == "all_units" else line.pricing, line.fixed_cost or None
    return line.offer, line.quantity, f"{line.tier}+", line.unit_price, *unusual, line.cost


def _cells(order: Order) -> tuple[Value, ...]:
    return order.seller, *line_cells(order)


def _why_none(shortage: Shortage, demand: int) -> str:
    if shortage.smallest_order is None:
        return "no seller has the stock for its smallest order"
    if shortage.supply is not None and shortage.supply < demand:
        return f"only {shortage.supply} can be had from all sellers together"
    if demand < shortage.smallest_order:
        return f"no seller sells so few; the smallest order is {shortage.smallest_order}"
    return f"the minimum orders, pack sizes and stocks do not add up to exactly {demand}"


def _search_facts(award: Award) -> Iterator[str]:
    if award.alpha is not None and award.lambda_ is not None:
        yield f"alpha = {plain(award.alpha)}, lambda = {float(award.lambda_):.4f}."
    if award.method in ("bbr", "astar"):
        cuts = ", ".join(f"{rule} {count}" for rule, count in award.pruned.items())
        yield f"Searched {counted(award.nodes, 'node')}." + (f" Cut by {cuts}." if cuts else "")


def _savings(purchase: Purchase) -> Iterator[str]:
    if purchase.award is None or purchase.cost is None:
        return
    single, greedy = purchase.advice.single_seller, purchase.advice.greedy
    if single:
        change = saving(purchase.cost, single.cost, purchase.currency)
        yield f"Against the best single seller, {single.seller}: {change}."
    else:
        yield "No single seller can fill the order."
    if greedy:
        yield f"Against greedy: {saving(purchase.cost, greedy.cost, purchase.currency)}."
    elif purchase.award.method != "greedy":
        yield "Greedy gives no allocation to compare with."


def saving(cost: Decimal, other: Decimal, currency: str) -> str:
    if cost == other:
        return "the same cost"
    gap, share = _difference(cost, other, currency), abs(cost - other) / other
    percent = f"{share:.1%}" if share >= Decimal("0.001") else "under 0.1%"
    change = f"saves {gap} ({percent}) on" if cost < other else f"costs {gap} ({percent}) more than"
    return f"{change} {money(other, currency)}"


def _difference(first: Decimal, second: Decimal, currency: str) -> str:
    with localcontext(prec=MAX_PREC):
        return money(abs(first - second), currency)


def _offer(alternative: Alternative, currency: str) -> str:
    return f"{counted(alternative.quantity, 'unit')} for {money(alternative.cost, currency)}"


def _bill_total(purchases: list[Purchase]) -> Iterator[str]:
    bought = [purchase for purchase in purchases if purchase.cost is not None]
    if not bought:
        yield "Nothing can be bought."
        return
    sums = totals(bought)
    amount = " + ".join(money(total, currency) for currency, total in sums.items())
    scope = counted(len(purchases), "item")
    scope = scope if len(bought) == len(purchases) else f"{len(bought)} of {scope}"
    proven = all(purchase.status == "optimal" for purchase in bought)
    yield f"Total for {scope}: {amount}, {'' if proven else 'not '}proven optimal."
    if len(sums) == 1:
        yield from _bill_savings(bought, next(iter(sums)))


def _bill_savings(bought: list[Purchase], currency: str) -> Iterator[str]:
    """Each comparison is over the items for which the other way finds an order."""
    for name, others in (
        ("each item's best single seller", [p.advice.single_seller for p in bought]),
        ("greedy", [p.advice.greedy for p in bought]),
    ):
        pairs = [(p.cost, o.cost) for p, o in zip(bought, others, strict=True) if o and p.cost]
        if pairs:
            with localcontext(prec=MAX_PREC):
                ours, theirs = (sum(costs, Decimal(0)) for costs in zip(*pairs, strict=True))
            scope = f" ({counted(len(pairs), 'item')})" if len(pairs) < len(bought) else ""
            yield f"Against {name}{scope}: {saving(ours, theirs, currency)}."
