"""The result of clearing a basket, and the audit that every allocation passes.

The audit prices each line from its offer in Python integers, and trusts no search.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import MAX_PREC, Decimal, localcontext
from fractions import Fraction
from typing import NamedTuple

from tierbid.errors import InputError
from tierbid.solver.award import Status
from tierbid.solver.baskets.basket import Basket, Item, Limits
from tierbid.solver.baskets.terms import ALL, TOTAL_DIGITS
from tierbid.solver.money import MAX_PRICE_DIGITS, from_scaled, whole
from tierbid.wording import argument, counted


class Line(NamedTuple):
    """What is bought from one offer."""

    item: str
    offer: str
    """The name under which the offer is ordered, or ""."""
    quantity: int
    tier: int
    """The highest break that the quantity reaches."""
    unit_price: Decimal
    cost: Decimal
    fixed_cost: Decimal
    """The part of `cost` that does not depend on the quantity."""
    pricing: str


class SellerOrder(NamedTuple):
    """All that is bought from one seller: total = goods − discount + freight."""

    seller: str
    lines: tuple[Line, ...]
    goods: Decimal
    discount: Decimal
    freight: Decimal
    total: Decimal

    @property
    def quantity(self) -> int:
        """Over all items."""
        return sum(line.quantity for line in self.lines)


class BasketCondition(NamedTuple):
    """One of the buyer's limits, or a seller's minimum spend."""

    name: str
    """A field of `Limits`, or "min_spend"."""
    seller: str = ""
    """Whom it concerns, unless it concerns all."""


@dataclass(frozen=True, kw_only=True)
class BasketAward:
    """What a method found for a basket.

    Attributes:
        method: The name of the method.
        alone: Whether each item was cleared by itself.
        status: As in an `Award`. A search that stops at its gap is "feasible".
        cost: The total with all terms, or None without an allocation.
        lower_bound: No allocation costs less. None if there is no allocation.
        orders: One order for each seller that wins anything.
        quantities: For each item, the units from each winning offer, by `Offer.seller`.
        lambda_: The guarantee of bbr2: cost ≤ λ × optimum.
        nodes: The steps of the search.
        stopped_by: What ended the search: "gap", "time_limit", "node_limit", "memory_limit" or
            "interrupt".
        reason: Why there is no allocation, in words.
        conflict: If there is no allocation, the conditions that cannot be met together.
        cost_alone: For exact, the total if each item is cleared by itself, where that meets the
            minimum spends.
        seconds: The time to solve.
    """

    method: str
    alone: bool
    status: Status
    cost: Decimal | None
    lower_bound: Decimal | None
    orders: tuple[SellerOrder, ...] = ()
    quantities: dict[str, dict[str, int]] = field(default_factory=dict)
    lambda_: Fraction | None = None
    nodes: int = 0
    stopped_by: str | None = None
    reason: str | None = None
    conflict: tuple[BasketCondition, ...] = ()
    cost_alone: Decimal | None = None
    seconds: float = field(default=0.0, compare=False)


def price_basket(
    basket: Basket, quantities: Mapping[str, Mapping[str, int]]
) -> tuple[SellerOrder, ...]:
    """Check an allocation against the offers, the terms and the limits, and price it.

    Args:
        basket: The items, terms and limits.
        quantities: For each item's name, the units from each offer, by `Offer.seller`.

    Returns:
        One order for each seller that sells anything.

    Raises:
        InputError: If the quantities are no valid allocation.
    """
    if unknown := quantities.keys() - {item.name for item in basket.items}:
        raise InputError(f"the basket has no item {min(unknown)!r}")
    lines: dict[str, list[Line]] = {seller: [] for seller in basket.sellers}
    for item in basket.items:
        for seller, line in _lines(basket, item, quantities.get(item.name, {})):
            lines[seller].append(line)
    orders = tuple(_order(basket, seller, found) for seller, found in lines.items() if found)
    _check_limits(basket.limits, orders)
    return orders


def exact_sum(amounts: Iterable[Decimal]) -> Decimal:
    """Add with no rounding, whatever the decimal context is."""
    with localcontext(prec=MAX_PREC):
        return from_scaled(int(sum(amounts, Decimal(0)).scaleb(TOTAL_DIGITS)), TOTAL_DIGITS)


def _lines(basket: Basket, item: Item, quantities: Mapping[str, int]) -> list[tuple[str, Line]]:
    if unknown := quantities.keys() - {offer.seller for offer in item.offers}:
        raise InputError(f"{min(unknown)!r} made no offer for {item.name!r}")
    lines, supplied = [], Counter[str]()
    for offer in item.offers:
        if units := whole(quantities.get(offer.seller, 0), "a quantity"):
            seller, name = item.source(offer)
            if seller in basket.limits.exclude:
                raise InputError(f"{seller!r} is excluded")
            supplied[seller] += units
            prices = (*offer.tier_at(units), offer.cost(units), offer.fixed_cost, offer.pricing)
            lines.append((seller, Line(item.name, name, units, *prices)))
    bought = supplied.total()
    if bought < item.demand or (bought > item.demand and not basket.overbuy):
        raise InputError(
            f"the orders of {item.name!r} add up to {bought:,}, and the demand is {item.demand:,}"
        )
    most = basket.limits.most_from_one(item.demand)
    if most is not None and max(supplied.values()) > most:
        raise InputError(f"{argument('max_share')} allows a seller only {most:,} of {item.name!r}")
    return lines


def _order(basket: Basket, seller: str, lines: list[Line]) -> SellerOrder:
    terms, goods = basket.terms_of(seller), exact_sum(line.cost for line in lines)
    if goods < terms.min_spend:
        raise InputError(
            f"the goods from {seller!r} come to {goods:f}, below its min_spend of "
            f"{terms.min_spend:f}"
        )
    scaled = int(Fraction(goods) * 10**MAX_PRICE_DIGITS)
    bracket = terms.bracket_at(scaled)
    return SellerOrder(
        seller,
        tuple(lines),
        goods,
        discount=from_scaled(scaled * (ALL - bracket.paid), TOTAL_DIGITS),
        freight=from_scaled(bracket.freight, MAX_PRICE_DIGITS),
        total=from_scaled(bracket.total(scaled), TOTAL_DIGITS),
    )


def _check_limits(limits: Limits, orders: tuple[SellerOrder, ...]) -> None:
    sellers = counted(len(orders), "seller")
    if limits.max_sellers and len(orders) > limits.max_sellers:
        raise InputError(f"the orders go to {sellers}, and {argument('max_sellers')} allows fewer")
    if limits.min_sellers and len(orders) < limits.min_sellers:
        raise InputError(f"the orders go to {sellers}, and {argument('min_sellers')} asks for more")
    units = {order.seller: order.quantity for order in orders}
    for seller, least in limits.require.items():
        if units.get(seller, 0) < least:
            raise InputError(f"the orders do not meet {argument('require', {seller: least})}")
