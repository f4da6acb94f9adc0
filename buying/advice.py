"""What a buyer wants to know beside the award: what it saves, and what else could be bought."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from tierbid.errors import InputError
from tierbid.solver import Award, Offer, clear

# Advice must not hold up the answer. What is not found in this time is left unsaid.
SECONDS = 5.0


class Alternative(NamedTuple):
    """Another way to buy."""

    quantity: int
    cost: Decimal


class SingleSeller(NamedTuple):
    seller: str
    quantity: int
    cost: Decimal


class Shortage(NamedTuple):
    """The facts that explain why no allocation exists."""

    supply: int | None
    """The most that all sellers together can deliver. None for no limit."""
    smallest_order: int | None
    """The least that anyone sells. None if nobody sells anything."""
    below: Alternative | None
    above: Alternative | None
    """With `below`, the nearest quantities that can be bought."""


@dataclass(frozen=True)
class Advice:
    single_seller: SingleSeller | None = None
    greedy: Alternative | None = None
    more_for_less: Alternative | None = None
    """A purchase of more than the demand that costs less than the award."""
    overbuy: Alternative | None = None
    """Where no allocation exists, the cheapest purchase of more than the demand."""
    shortage: Shortage | None = None


def advise(
    offers: Sequence[Offer],
    demand: int,
    award: Award,
    *,
    overbuy: bool = False,
    time_limit: float | None = None,
) -> Advice:
    """Compare `award` with other ways to buy. `time_limit` bounds each further search."""
    seconds = min(time_limit or SECONDS, SECONDS)
    more = None if overbuy else _purchase(offers, demand, seconds, overbuy=True)
    if award.status == "infeasible":
        return Advice(overbuy=more, shortage=_shortage(offers, demand, seconds))
    if more and (award.cost is None or more.cost >= award.cost or more.quantity == demand):
        more = None
    return Advice(
        single_seller=_best_single_seller(offers, demand, overbuy),
        greedy=None if award.method == "greedy" else _purchase(offers, demand, seconds, "greedy"),
        more_for_less=more,
    )


def _purchase(
    offers: Sequence[Offer],
    demand: int,
    seconds: float,
    method: str = "exact",
    overbuy: bool = False,
) -> Alternative | None:
    try:
        award = clear(offers, demand, method, overbuy=overbuy, time_limit=seconds)
    except InputError:  # a larger purchase can pass the limit on cost that the demand keeps
        return None
    return None if award.cost is None else Alternative(sum(award.quantities.values()), award.cost)


def _best_single_seller(offers: Sequence[Offer], demand: int, overbuy: bool) -> SingleSeller | None:
    options = []
    for offer in offers:
        quantities = {demand}
        if overbuy:  # within a tier, the smallest order that covers the demand is the cheapest
            quantities = {_round_up(offer, max(demand, tier.min_qty)) for tier in offer.tiers}
        options += [
            SingleSeller(offer.seller, quantity, offer.cost(quantity))
            for quantity in quantities
            if offer.accepts(quantity)
        ]
    return min(options, key=lambda option: (option.cost, option.quantity), default=None)


def _round_up(offer: Offer, quantity: int) -> int:
    quantity = max(quantity, offer.min_order)
    return quantity + -quantity % offer.order_multiple


def _shortage(offers: Sequence[Offer], demand: int, seconds: float) -> Shortage:
    selling = [offer for offer in offers if offer.accepts(_round_up(offer, 1))]
    supply = None
    if all(offer.capacity is not None for offer in selling):
        supply = sum((o.capacity or 0) // o.order_multiple * o.order_multiple for o in selling)
    if supply is not None and supply < demand:
        nearest = supply, 0
    else:
        nearest = _nearest_quantities(selling, demand, seconds)
    below, above = (_purchase(selling, units, seconds) if units else None for units in nearest)
    smallest = min((_round_up(offer, 1) for offer in selling), default=None)
    return Shortage(supply, smallest, below, above)


def _nearest_quantities(offers: list[Offer], demand: int, seconds: float) -> tuple[int, int]:
    """The nearest quantities below and above the demand, each 0 unless it is proven.

    With every price at 1, the cheapest purchase is the smallest. And a buyer who can make up the
    demand at a price of 2 takes as much as it can from the real sellers.
    """
    at_one = [
        Offer(str(index), [(o.min_order, 1)], o.capacity, order_multiple=o.order_multiple)
        for index, o in enumerate(offers)
    ]
    down = clear([*at_one, Offer("rest", [(1, 2)])], demand, time_limit=seconds)
    up = clear(at_one, demand, overbuy=True, time_limit=seconds)
    below = demand - down.quantities["rest"] if down.status == "optimal" else 0
    return below, sum(up.quantities.values()) if up.status == "optimal" else 0
