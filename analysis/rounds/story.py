"""An explanation as text, and as plain data."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any

from tierbid.aligned import Value, aligned, places_for, rounded, rounded_money
from tierbid.analysis.rounds.conduct import conduct_text
from tierbid.analysis.rounds.explaining import Explanation, Step
from tierbid.solver import Award, Offer, Shortfall, plain
from tierbid.solver.baskets import Basket, BasketAward, SellerOrder, exact_sum
from tierbid.wording import counted

MOST_STEPS, MOST_ITEMS, MOST_TIERS, MOST_NAMED = 40, 40, 3, 5
_PARTS = ("goods", "discount", "freight")


def explanation_text(explained: Explanation) -> str:
    """Tell what the method and the optimum ordered, and what lost the money."""
    blocks = [verdict(explained)]
    if explained.shortfall and explained.award.method == "bbr2":
        blocks.append("\n".join(_shortfall_story(explained.shortfall)))
    if explained.sellers:
        blocks.append(
            _orders_by_seller(explained) if explained.basket else _units_by_seller(explained)
        )
    if explained.steps:
        blocks.append(_alphas(explained))
    if explained.basket and explained.loss:
        blocks.append(_moved_items(explained, explained.basket))
    blocks.append("\n".join(causes(explained)))
    if explained.conduct:
        blocks += conduct_text(explained.conduct)
    return "\n\n".join(filter(None, blocks))


def explanation_data(explained: Explanation) -> dict[str, Any]:
    """The facts of an explanation, under the keys that they have in JSON."""
    shortfall = explained.shortfall
    return {
        "optimal_cost": explained.optimum.cost,
        "optimal_status": explained.optimum.status,
        "optimal_quantities": explained.optimum.quantities,
        "loss": explained.loss,
        "steps": list(explained.steps),
        "best_within_alpha": explained.best_within_alpha,
        "choices": list(explained.choices),
        "shortfall": shortfall.units if shortfall else None,
        "predicted_gap": shortfall.predicted_gap if shortfall else None,
    }


def verdict(explained: Explanation) -> str:
    """One sentence: what the method pays, and how far that is from the optimum."""
    label, award, optimum = explained.label, explained.award, explained.optimum
    wanted = counted(explained.demand, "unit")
    if explained.basket and len(explained.basket.items) > 1:
        wanted = counted(len(explained.basket.items), "item")
    if optimum.cost is None:
        known = "exists" if optimum.status == "infeasible" else "was found"
        return f"No allocation of {wanted} {known}{_reason(optimum)}."
    best = "the optimum" if optimum.status == "optimal" else "the best that exact found"
    least = rounded_money(optimum.cost)
    if award.cost is None:
        return f"{label} finds no allocation of {wanted}{_reason(award)}; {best} costs {least}."
    start = f"{label} pays {rounded_money(award.cost)} for {wanted}"
    if not (loss := explained.loss):
        return f"{start}, which is {best}."
    gap = f"a gap of {rounded_money(loss)}, or {float(100 * loss / optimum.cost):.3g}%"
    return f"{start}, and {best} costs {least}: {gap}."


def causes(explained: Explanation) -> Iterator[str]:
    """A sentence for each thing that lost money, the most telling first."""
    award, optimum, within = explained.award, explained.optimum, explained.best_within_alpha
    if explained.basket and explained.loss:
        more = {part: _total(award.orders, part) - _total(optimum.orders, part) for part in _PARTS}
        parts = [
            f"{rounded_money(abs(amount))} {'more' if amount > 0 else 'less'} in {part}"
            for part, amount in more.items()
            if amount
        ]
        yield f"Beside the optimum, {explained.label} has {', '.join(parts)}."
    if within is not None:
        if within > optimum.cost:
            yield (
                f"Stopping at alpha = {plain(award.alpha)} loses "
                f"{rounded_money(within - optimum.cost)}: it shuts out the optimum's "
                f"{_some(list(_shut_out(explained, award.alpha)))}."
            )
        if award.cost > within:
            yield (
                "Taking the first allocation within alpha loses "
                f"{rounded_money(award.cost - within)}: the best one there costs "
                f'{rounded_money(within)}, and pick = "best" finds it.'
            )
    if explained.choices:
        worst = sorted(explained.choices, key=lambda choice: -choice.loss)
        orders = [f"{c.quantity} from {c.seller} loses {rounded_money(c.loss)}" for c in worst]
        yield f"Order by order, with the rest bought as cheaply as can be: {_some(orders)}."
    if award.stopped_by:
        yield f"The search stopped at its {award.stopped_by.replace('_', ' ')}."


def _shortfall_story(shortfall: Shortfall) -> Iterator[str]:
    """docs/why-bbr2-loses.md has the reasoning."""
    seller = shortfall.marginal_seller
    yield (
        f"Filling the demand from the cheapest seller up leaves {seller} "
        f"{counted(shortfall.remainder, 'unit')}."
    )
    if not shortfall.units:
        yield (
            "That is enough for its best price, so there is no shortfall, and BBR-2 with its "
            "default options finds the optimum."
        )
        return
    yield (
        f"Its best price starts at {shortfall.last_break:,}, so there is a shortfall of "
        f"{counted(shortfall.units, 'unit')}."
    )
    if shortfall.room < shortfall.units:
        yield (
            f"The cheaper sellers can give up only {counted(shortfall.room, 'unit')} at their best "
            "prices, so some must fall to a dearer tier or be dropped."
        )
    if shortfall.top_up_cost is None:
        yield f"That frees more units than {seller} can take, so no formula predicts BBR-2's gap."
        return
    yield (
        f"BBR-2 moves the shortfall from cheaper sellers to {seller}, which adds "
        f"{rounded_money(shortfall.top_up_cost)} to the cost of the fill."
    )
    if shortfall.small_order_cost is not None:
        yield (
            f"Buying the last {counted(shortfall.remainder, 'unit')} as a small order would add "
            f"{rounded_money(shortfall.small_order_cost)}."
        )
    yield f"That predicts a gap of {shortfall.predicted_gap:.3g}% with BBR-2's default options."


def _reason(award: Award | BasketAward) -> str:
    return f" ({award.reason})" if isinstance(award, BasketAward) and award.reason else ""


def _shut_out(explained: Explanation, alpha: Decimal) -> Iterator[str]:
    for offer in explained.offers:
        units = explained.optimum.quantities.get(offer.seller)
        if units and offer.cost(units) > alpha * units:
            yield f"{units} from {offer.seller} at {plain(_unit_cost(offer, units))}"


def _some(names: list[str], most: int = MOST_NAMED) -> str:
    if len(names) > most:
        names = [*names[:most], f"and {len(names) - most} more"]
    return "; ".join(names)


def _unit_cost(offer: Offer, units: int) -> Decimal:
    price = offer.tier_at(units).unit_price
    return price if offer.cost(units) == price * units else round(offer.cost(units) / units, 6)


def _total(orders: Iterable[SellerOrder], part: str) -> Decimal:
    return exact_sum(getattr(order, part) for order in orders)


def _for_people(amount: Decimal, explained: Explanation) -> Decimal:
    return rounded(amount, places_for(explained.optimum.cost or explained.award.cost))


def _units_by_seller(explained: Explanation) -> str:
    def order(offer: Offer, award: Award) -> list[Value]:
        if not (units := award.quantities.get(offer.seller)):
            return [None, None, None]
        return [units, _unit_cost(offer, units), _for_people(offer.cost(units), explained)]

    def total(award: Award) -> list[Value]:
        if award.cost is None:
            return [None, None, None]
        return [sum(award.quantities.values()), None, _for_people(award.cost, explained)]

    award, optimum, sellers = explained.award, explained.optimum, set(explained.sellers)
    rows = [
        [offer.seller, *order(offer, award), *order(offer, optimum)]
        for offer in explained.offers
        if offer.seller in sellers
    ]
    rows.append(["Total", *total(award), *total(optimum)])
    prices = "a unit", "cost"
    return aligned(
        ["Seller", f"{explained.label}: units", *prices, "Optimum: units", *prices], rows
    )


def _orders_by_seller(explained: Explanation) -> str:
    amounts = *_PARTS, "total"

    def cells(award: BasketAward, sellers: list[str]) -> list[Value]:
        if not (orders := [order for order in award.orders if order.seller in sellers]):
            return [None, *(None for _ in amounts)]
        sums = [_for_people(_total(orders, part), explained) for part in amounts]
        return [sum(len(order.lines) for order in orders), *sums]

    lines = [*((seller, [seller]) for seller in explained.sellers), ("Total", explained.sellers)]
    rows = [
        [name, *cells(explained.award, sellers), *cells(explained.optimum, sellers)]
        for name, sellers in lines
    ]
    header = ["Seller", f"{explained.label}: lines", *amounts, "Optimum: lines", *amounts]
    return aligned(header, rows)


def _moved_items(explained: Explanation, basket: Basket) -> str:
    rows: list[list[Value]] = []
    for item in basket.items:
        both = [award.quantities[item.name] for award in (explained.award, explained.optimum)]
        if both[0] != both[1]:
            said = (", ".join(f"{q} from {name}" for name, q in own.items()) for own in both)
            rows.append([item.name, *said])
    if len(rows) > MOST_ITEMS:
        rows[MOST_ITEMS:] = [["...", f"{len(rows) - MOST_ITEMS} more", None]]
    return aligned(["Bought otherwise", explained.label, "Optimum"], rows)


def _alphas(explained: Explanation) -> str:
    def row(step: Step) -> tuple[Value, ...]:
        outcome = "too little capacity" if step.capacity < explained.demand else "no orders add up"
        tiers = [f"{t.seller} {t.min_qty}+ at {plain(t.unit_price)}" for t in step.admitted]
        outcome = "works" if step is explained.steps[-1] else outcome
        return step.alpha, step.capacity, outcome, _some(tiers, MOST_TIERS) or "none"

    steps, half = list(explained.steps), MOST_STEPS // 2
    rows = list(map(row, steps if len(steps) <= MOST_STEPS else steps[:half] + steps[-half:]))
    if len(steps) > MOST_STEPS:
        rows.insert(half, (None, None, "...", f"{len(steps) - MOST_STEPS} more steps"))
    return aligned(["alpha", "Capacity", "Outcome", "Tiers that it admits"], rows)
