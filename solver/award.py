"""The result of clearing an auction, and the audit that every allocation passes.

The audit prices orders from the offers in Python integers and shares no code with the methods.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from tierbid.errors import InputError
from tierbid.solver.money import MAX_PRICE_DIGITS, from_scaled, whole
from tierbid.solver.offers import Offer, total_cost

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Limit = Literal["time_limit", "node_limit", "memory_limit"]


@dataclass(frozen=True, kw_only=True)
class Award:
    """What a method found.

    `status` is "optimal" (proven), "feasible" (an allocation, not proven best), "infeasible"
    (proven to have none) or "unknown" (none found, and none ruled out).
    """

    method: str
    status: Status
    cost: Decimal | None
    quantities: dict[str, int]
    """Units for each winner, in the order of the offers."""
    lower_bound: Decimal | None
    """No allocation costs less. None when there is no allocation."""
    alpha: Decimal | None = None
    """Where BBR-2 stopped. Under bbr2, no winner is paid more a unit."""
    lambda_: Fraction | None = None
    """α over the lowest price on offer. By Theorem 2, cost ≤ λ × optimum."""
    nodes: int = 0
    pruned: dict[str, int] = field(default_factory=dict)
    """bbr: how many nodes each rule cut."""
    stopped_by: Limit | None = None
    """The limit that ended the search. The lower bound may still prove its allocation optimal."""
    seconds: float = field(default=0.0, compare=False)
    """The time to solve, without compiling."""


def price_allocation(
    offers: Iterable[Offer], quantities: Mapping[str, int], demand: int, *, overbuy: bool = False
) -> Decimal:
    """Return what `quantities` cost, or raise InputError if they are no valid allocation."""
    by_seller = {offer.seller: offer for offer in offers}
    winners, orders = [], []
    for seller, quantity in quantities.items():
        if seller not in by_seller:
            raise InputError(f"{seller!r} made no offer")
        if units := whole(quantity, f"the order from {seller!r}"):
            winners.append(by_seller[seller])
            orders.append(units)
    return from_scaled(audit(winners, orders, demand, overbuy), MAX_PRICE_DIGITS)


def audit(winners: list[Offer], quantities: list[int], demand: int, overbuy: bool) -> int:
    """Check each order against its offer and their sum against the demand.

    Returns the cost in units of 10**-12.
    """
    cost, bought = total_cost(winners, quantities), sum(quantities)
    if bought < demand or (bought > demand and not overbuy):
        raise InputError(f"the orders add up to {bought:,}, and the demand is {demand:,}")
    return cost
