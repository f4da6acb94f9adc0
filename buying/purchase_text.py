"""A purchase in words and tables, for people. Costs are rounded, and unit prices are not."""

from collections.abc import Iterator
from decimal import ROUND_DOWN, ROUND_UP, Context, Decimal

from tierbid.aligned import Value, aligned, places_for, rounded, rounded_money
from tierbid.buying.advice import Alternative, Shortage
from tierbid.buying.purchase import ORDER_SUMS, Lot, Purchase, joined
from tierbid.solver import Award, plain
from tierbid.solver.baskets import BasketAward, Line, exact_sum
from tierbid.wording import argument, counted

_LINE_HEADER = ("Offer", "Quantity", "Tier", "Unit price", "Pricing", "Fixed cost", "Cost")
_SMALLEST_SHARE = Decimal("0.001")


def as_text(purchase: Purchase) -> str:
    """Describe a purchase: its lines, the sellers' charges, the total, and the advice.

    Args:
        purchase: The result of `buy`.

    Returns:
        Tables and sentences, without a final line break.
    """
    places = places_for(max(purchase.totals.values(), default=Decimal(0)))
    summary = [*_total(purchase), verdict(purchase), *_savings(purchase)]
    notes = []
    if len(purchase.lots) == 1:
        summary += [*_search_facts(purchase.lots[0]), *_tips(purchase.lots[0])]
    else:
        notes = [note for lot in purchase.lots if (note := _note(lot))]
    blocks = [_lines_table(purchase, places), _charges_table(purchase, places)]
    return "\n\n".join(filter(None, [*blocks, "\n".join(notes), "\n".join(summary)]))


def total_in_words(purchase: Purchase) -> str:
    """The rounded cost of what is bought, such as "3.00 USD + 2.50 EUR"."""
    return " + ".join(rounded_money(total, name) for name, total in purchase.totals.items())


def why_not_bought(purchase: Purchase) -> list[str]:
    """For each lot without orders, say why, and what could be bought instead."""
    return [_note(lot) for lot in purchase.lots if lot.cost is None]


def verdict(purchase: Purchase) -> str:
    """Say what was proven of the whole purchase, or why it is not complete."""
    if len(purchase.lots) == 1:
        return lot_verdict(purchase.lots[0])
    if missing := sum(lot.cost is None for lot in purchase.lots):
        return f"The bill is not filled: it lacks {counted(missing, 'item')}."
    if purchase.status == "optimal":
        return f"Proven optimal ({purchase.method})."
    return f"Not proven optimal ({purchase.method})."


def lot_verdict(lot: Lot) -> str:
    """Say what was proven of one lot, or why it is not bought."""
    award = lot.award
    if award is None:
        return f"Error: {lot.error}"
    if award.lower_bound is None:
        return f"No allocation exists: {_why_none(lot)}."
    if award.status == "optimal":
        return f"Proven optimal ({award.method})."
    method, reason = award.method, ""
    if isinstance(award, BasketAward):
        method += ", each item alone" if award.alone else ""
        reason = f": {award.reason}" if award.reason else ""
    if award.cost is None:
        found = f"No allocation was found ({method}){reason}."
    elif award.lower_bound:
        gap = gap_in_percent(award.cost, award.lower_bound)
        found = f"Within {gap} of the optimum ({method})."
    else:
        found = f"Not proven optimal ({method})."
    bound = rounded_money(award.lower_bound, lot.currency, ROUND_DOWN)
    sentences = [found, f"No allocation costs less than {bound}."]
    if award.stopped_by:
        sentences.append(_why_stopped(award.stopped_by))
    if award.method != "exact":
        sentences.append(f"{argument('method', 'exact')} looks for the optimum.")
    return " ".join(sentences)


def gap_in_percent(cost: Decimal, bound: Decimal) -> str:
    """How far `cost` lies above `bound`, rounded up so that it claims no more than was proven."""
    return f"{plain(Context(prec=2, rounding=ROUND_UP).divide(100 * (cost - bound), bound or 1))}%"


def _lines_table(purchase: Purchase, places: int) -> str:
    """A column that would say the same on every row is left blank, so that `aligned` drops it."""
    if not purchase.orders:
        return ""
    statuses_differ = len({lot.status for lot in purchase.lots}) > 1
    currencies_differ = len(purchase.bought) > 1
    rows: list[tuple[Value, ...]] = []
    for lot in purchase.lots:
        currency = lot.currency if currencies_differ else None
        for item, demand in lot.demands.items():
            lead: tuple[Value, ...] = (item, demand, lot.status if statuses_differ else None)
            for seller, line in lot.allocation[item]:
                rows.append((*lead, seller, *_line_cells(line, places), currency))
                lead = (None,) * len(lead)
            if not lot.allocation[item]:
                rows.append((*lead, None, *[None] * len(_LINE_HEADER), None))
    return aligned(("Item", "Demand", "Status", "Seller", *_LINE_HEADER, "Currency"), rows)


def _line_cells(line: Line, places: int) -> tuple[Value, ...]:
    return (
        line.offer,
        line.quantity,
        f"{line.tier}+",
        line.unit_price,
        None if line.pricing == "all_units" else line.pricing,
        line.fixed_cost or None,
        rounded(line.cost, places),
    )


def _charges_table(purchase: Purchase, places: int) -> str:
    """Each seller's sums, where the terms make them differ from the goods."""
    orders = [order for _, order in purchase.orders]
    if not any(order.discount or order.freight for order in orders):
        return ""
    if len(orders) > 1:
        orders.append(joined("Total", orders))
    rows: list[tuple[Value, ...]] = []
    for order in orders:
        amounts = (getattr(order, name) for name in ORDER_SUMS)
        cells = (rounded(amount, places) if amount else None for amount in amounts)
        rows.append((order.seller, len(order.lines), *cells))
    return aligned(("Seller", "Lines", *map(str.title, ORDER_SUMS)), rows)


def _total(purchase: Purchase) -> Iterator[str]:
    if not purchase.orders:
        return
    wanted = sum(len(lot.demands) for lot in purchase.lots)
    bought = sum(len(lot.demands) for lot in purchase.lots if lot.cost is not None)
    items = counted(wanted, "item")
    if bought < wanted:
        items = f"{bought} of {items}"
    sellers = counted(len({order.seller for _, order in purchase.orders}), "seller")
    yield f"Total for {items} from {sellers}: {total_in_words(purchase)}."


def _savings(purchase: Purchase) -> Iterator[str]:
    """Each comparison is over the lots for which the other way finds an allocation."""
    if len(purchase.bought) != 1:
        return
    [(currency, lots)] = purchase.bought.items()
    first, singles = lots[0], [lot.advice.single_seller for lot in lots]
    single = "each item's best single seller"
    if len(purchase.lots) == 1 and singles[0]:
        single = f"the best single seller, {singles[0].seller}"
    comparisons: dict[str, list[Decimal | None]] = {}
    if isinstance(first.award, BasketAward) and not first.award.alone:
        alone = "each item" if len(first.demands) > 1 else "the item"
        comparisons[f"clearing {alone} alone"] = [first.advice.cost_alone]
    comparisons[single] = [other.cost if other else None for other in singles]
    comparisons["greedy"] = [lot.advice.greedy.cost if lot.advice.greedy else None for lot in lots]
    is_limited = first.basket is not None and first.basket.limits.shape_the_split
    for name, costs in comparisons.items():
        pairs = [(lot.cost, c) for lot, c in zip(lots, costs, strict=True) if lot.cost and c]
        if pairs:
            ours, theirs = map(exact_sum, zip(*pairs, strict=True))
            scope = f" ({counted(len(pairs), 'item')})" if len(pairs) < len(lots) else ""
            limits = ", without your limits" if is_limited else ""
            yield f"Against {name}{scope}{limits}: {_saving(ours, theirs, currency)}."


def _saving(cost: Decimal, other: Decimal, currency: str) -> str:
    if cost == other:
        return "the same cost"
    gap, share = rounded_money(abs(cost - other), currency), abs(cost - other) / other
    percent = f"{share:.1%}" if share >= _SMALLEST_SHARE else f"under {_SMALLEST_SHARE:.1%}"
    change = f"saves {gap} ({percent}) on" if cost < other else f"costs {gap} ({percent}) more than"
    return f"{change} {rounded_money(other, currency)}"


def _note(lot: Lot) -> str:
    """All that is worth saying of a lot, after the name of its item; "" if nothing is."""
    sentences = [] if lot.status == "optimal" else [lot_verdict(lot)]
    sentences += _tips(lot)
    item, *others = lot.demands
    if sentences and item and not others:
        sentences.insert(0, f"{item}:")
    return " ".join(sentences)


def _tips(lot: Lot) -> Iterator[str]:
    """Why more than the demand is bought, and what a different quantity would cost."""
    advice, overbuy = lot.advice, argument("overbuy", True)

    def priced(other: Alternative) -> str:
        return f"{counted(other.quantity, 'unit')} for {rounded_money(other.cost, lot.currency)}"

    yield from _surpluses(lot)
    if (more := advice.more_for_less) and lot.cost:
        less = rounded_money(lot.cost - more.cost, lot.currency)
        yield f"Buying more costs less: {priced(more)}, {less} less. Use {overbuy}."
    if advice.shortage:
        nearest = [priced(each) for each in (advice.shortage.below, advice.shortage.above) if each]
        if nearest:
            yield f"Nearest that can be bought: {', or '.join(nearest)}."
    if advice.overbuy:
        yield f"{overbuy} buys {priced(advice.overbuy)}."


def _surpluses(lot: Lot) -> Iterator[str]:
    def listed(items: list[str]) -> str:
        counts = [f"{lot.bought(item):,} for a demand of {lot.demands[item]:,}" for item in items]
        if len(lot.demands) > 1:
            counts = [f"{count} of {item}" for count, item in zip(counts, items, strict=True)]
        return ", ".join(counts)

    for seller, items, threshold in lot.advice.top_ups:
        yield f"More is bought from {seller} to reach {threshold}: {listed(items)}."
    topped_up = {item for top_up in lot.advice.top_ups for item in top_up.items}
    others = [
        item
        for item, demand in lot.demands.items()
        if demand and lot.bought(item) > demand and item not in topped_up
    ]
    if others:
        yield f"More is bought for a price break, a pack, a minimum or a limit: {listed(others)}."


def _why_none(lot: Lot) -> str:
    assert lot.basket is not None
    shortage = lot.advice.shortage
    if isinstance(lot.award, BasketAward) and (shortage is None or lot.basket.limits.exclude):
        return str(lot.award.reason)
    assert shortage is not None
    return _shortage_in_words(shortage, lot.basket.items[0].demand)


def _shortage_in_words(shortage: Shortage, demand: int) -> str:
    if shortage.smallest_order is None:
        return "no seller has the stock for its smallest order"
    if shortage.supply is not None and shortage.supply < demand:
        return f"only {shortage.supply:,} can be had from all sellers together"
    if demand < shortage.smallest_order:
        return f"no seller sells so few; the smallest order is {shortage.smallest_order:,}"
    return f"the minimum orders, pack sizes and stocks do not add up to exactly {demand:,}"


def _why_stopped(stopped_by: str) -> str:
    return {
        "gap": f"The search stopped within its gap; {argument('gap', 0)} goes on to a proof.",
        "time_limit": f"The search stopped at its time limit; raise {argument('time_limit')}.",
        "node_limit": f"The search stopped at its node limit; raise {argument('node_limit')}.",
        "memory_limit": "The search ran out of memory.",
        "interrupt": "The search was interrupted.",
    }[stopped_by]


def _search_facts(lot: Lot) -> Iterator[str]:
    if not isinstance(award := lot.award, Award):
        return
    if award.alpha is not None and award.lambda_ is not None:
        yield f"alpha = {plain(award.alpha)}, lambda = {float(award.lambda_):.4f}."
    if award.method in ("bbr", "astar"):
        cuts = ", ".join(f"{rule} {count}" for rule, count in award.pruned.items())
        yield f"Searched {counted(award.nodes, 'node')}." + (f" Cut by {cuts}." if cuts else "")
