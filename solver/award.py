"""The result of clearing an auction, and the price of an allocation that someone else made."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal

from tierbid.errors import InputError
from tierbid.solver.money import MAX_PRICE_DIGITS, from_scaled, whole
from tierbid.solver.offers import Offer

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Limit = Literal["time_limit", "node_limit", "memory_limit"]


@dataclass(frozen=True, kw_only=True)
class Award:
    """What a method found.

    Attributes:
        method: The method's name.
        status: "optimal" (proven cheapest), "feasible" (an allocation, not proven cheapest),
            "infeasible" (proven to have no allocation) or "unknown" (none found, none ruled out).
        cost: The total payment, or None without an allocation.
        quantities: The units for each winner, in the order of the offers.
        lower_bound: No allocation costs less. None if it is proven that there is no allocation.
        alpha: The unit price at which BBR-2 stopped. Under bbr2, no winner is paid more a unit.
        lambda_: α over the lowest price on offer. By Theorem 2, cost ≤ λ × optimum.
        nodes: The steps of the search. Each method counts steps of its own kind.
        pruned: For bbr, how many nodes each rule cut.
        stopped_by: The limit that ended the search, if any. The lower bound may still prove its
            allocation optimal.
        seconds: The time to solve, without compiling.
    """

    method: str
    status: Status
    cost: Decimal | None
    quantities: dict[str, int]
    lower_bound: Decimal | None
    alpha: Decimal | None = None
    lambda_: Fraction | None = None
    nodes: int = 0
    pruned: dict[str, int] = field(default_factory=dict)
    stopped_by: Limit | None = None
    seconds: float = field(default=0.0, compare=False)


def award_of(fields: dict[str, Any]) -> Award:
    """`Award(**fields)` for all its fields at once. A frozen dataclass sets each one slowly."""
    award = object.__new__(Award)
    object.__setattr__(award, "__dict__", fields)
    return award


def price_allocation(
    offers: Iterable[Offer], quantities: Mapping[str, int], demand: int, *, overbuy: bool = False
) -> Decimal:
    """Check an allocation against the offers and the demand, and price it exactly.

    Args:
        offers: One offer for each seller.
        quantities: The units to buy from each seller, by name.
        demand: The number of units that the orders must add up to.
        overbuy: Allow them to add up to more.

    Returns:
        The total payment.

    Raises:
        InputError: A seller does not take its order, or the orders do not meet the demand.

    Examples:
        >>> price_allocation([Offer("Alder", [(0, 3), (10, 2)])], {"Alder": 12}, demand=12)
        Decimal('24')
    """
    by_seller = {offer.seller: offer for offer in offers}
    cost = bought = 0
    for seller, quantity in quantities.items():
        if seller not in by_seller:
            raise InputError(f"{seller!r} made no offer")
        units = whole(quantity, f"the order from {seller!r}")
        cost, bought = cost + by_seller[seller].scaled_cost(units), bought + units
    if bought < demand or (bought > demand and not overbuy):
        raise InputError(f"the orders add up to {bought:,}, and the demand is {demand:,}")
    return from_scaled(cost, MAX_PRICE_DIGITS)
