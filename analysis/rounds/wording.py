"""An explanation as text, and as plain data."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from tierbid.aligned import aligned, money
from tierbid.analysis.rounds.baskets import BasketExplanation, basket_text
from tierbid.analysis.rounds.explaining import Explanation, Step
from tierbid.pricelists import Value
from tierbid.solver import Award, Offer, plain
from tierbid.wording import counted

MOST_STEPS, MOST_TIERS, MOST_NAMED = 40, 3, 5


def explanation_text(explained: Explanation | BasketExplanation) -> str:
    if isinstance(explained, BasketExplanation):
        return basket_text(explained)
    blocks = [verdict(explained)]
    if explained.award.quantities or explained.optimum.quantities:
        blocks.append(_side_by_side(explained))
    if explained.steps:
        blocks.append(_alphas(explained))
    return "\n\n".join(filter(None, [*blocks, "\n".join(causes(explained))]))


def explanation_data(explained: Explanation) -> dict[str, Any]:
    return {
        "optimal_cost": explained.optimum.cost,
        "optimal_status": explained.optimum.status,
        "optimal_quantities": explained.optimum.quantities,
        "loss": explained.loss,
        "steps": explained.steps,
        "best_within_alpha": explained.best_within_alpha,
        "choices": explained.choices,
    }


def verdict(explained: Explanation) -> str:
    label, award, optimum = explained.label, explained.award, explained.optimum
    demand = counted(explained.demand, "unit")
    if optimum.cost is None:
        known = "exists" if optimum.status == "infeasible" else "was found"
        return f"No allocation of {demand} {known}."
    best = "the optimum" if optimum.status == "optimal" else "the best that exact found"
    if award.cost is None:
        return f"{label} finds no allocation of {demand}; {best} costs {money(optimum.cost)}."
    start = f"{label} pays {money(award.cost)} for {demand}"
    if not (loss := explained.loss):
        return f"{start}, which is {best}."
    gap = f"a gap of {money(loss)}, or {float(100 * loss / optimum.cost):.3g}%"
    return f"{start}, and {best} costs {money(optimum.cost)}: {gap}."


def causes(explained: Explanation) -> Iterator[str]:
    award, optimum, within = explained.award, explained.optimum, explained.best_within_alpha
    if within is not None and award.cost and award.alpha and optimum.cost:
        if within > optimum.cost:
            yield (
                f"Stopping at alpha = {plain(award.alpha)} loses {money(within - optimum.cost)}: "
                f"it shuts out the optimum's {_some(list(_shut_out(explained, award.alpha)))}."
            )
        if award.cost > within:
            yield (
                f"Taking the first allocation within alpha loses {money(award.cost - within)}: "
                f'the best one there costs {money(within)}, and pick = "best" finds it.'
            )
    if explained.choices:
        worst = sorted(explained.choices, key=lambda choice: -choice.loss)
        orders = [f"{c.quantity} from {c.seller} loses {money(c.loss)}" for c in worst]
        yield f"Order by order, with the rest bought as cheaply as can be: {_some(orders)}."
    if award.stopped_by:
        yield f"The search stopped at its {award.stopped_by.replace('_', ' ')}."


def _shut_out(explained: Explanation, alpha: Decimal) -> Iterator[str]:
    for offer in explained.offers:
        units = explained.optimum.quantities.get(offer.seller)
        if units and offer.cost(units) > alpha * units:
            yield f"{units} from {offer.seller} at {plain(_unit_cost(offer, units))}"


def _some(names: list[str], most: int = MOST_NAMED) -> str:
    return "; ".join(names[:most] + [f"and {len(names) - most} more"] * (len(names) > most))


def _unit_cost(offer: Offer, units: int) -> Decimal:
    price = offer.tier_at(units).unit_price
    return price if offer.cost(units) == price * units else round(offer.cost(units) / units, 6)


def _side_by_side(explained: Explanation) -> str:
    def cells(offer: Offer, award: Award) -> tuple[Value, ...]:
        units = award.quantities.get(offer.seller)
        return (units, _unit_cost(offer, units), offer.cost(units)) if units else (None,) * 3

    award, optimum = explained.award, explained.optimum
    rows: list[tuple[Value, ...]] = [
        (offer.seller, *cells(offer, award), *cells(offer, optimum))
        for offer in explained.offers
        if offer.seller in award.quantities or offer.seller in optimum.quantities
    ]
    totals = [(sum(a.quantities.values()) or None, None, a.cost) for a in (award, optimum)]
    header = [
        "Seller",
        f"{explained.label}: units",
        "a unit",
        "cost",
        "Optimum: units",
        "a unit",
        "cost",
    ]
    return aligned(header, [*rows, ("Total", *totals[0], *totals[1])])


def _alphas(explained: Explanation) -> str:
    def row(step: Step) -> tuple[Value, ...]:
        outcome = "too little capacity" if step.capacity < explained.demand else "no orders add up"
        tiers = [f"{t.seller} {t.min_qty}+ at {plain(t.unit_price)}" for t in step.admitted]
        outcome = "works" if step is explained.steps[-1] else outcome
        return step.alpha, step.capacity, outcome, _some(tiers, MOST_TIERS) or "none"

    steps, half = explained.steps, MOST_STEPS // 2
    rows = list(map(row, steps if len(steps) <= MOST_STEPS else steps[:half] + steps[-half:]))
    if len(steps) > MOST_STEPS:
        rows.insert(half, (None, None, "...", f"{len(steps) - MOST_STEPS} more steps"))
    return aligned(["alpha", "Capacity", "Outcome", "Tiers that it admits"], rows)
