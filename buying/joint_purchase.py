"""A whole bill bought as one problem, with what the buyer wants to know beside the orders."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, NamedTuple

from tierbid.buying.rounding import rounded
from tierbid.pricelists import PriceList, Quoted
from tierbid.solver import plain
from tierbid.solver.baskets import (
    Basket,
    BasketAward,
    Limits,
    Terms,
    UnsupportedItemError,
    clear_basket,
    useful,
)


class TopUp(NamedTuple):
    """More than the demand of `items` is bought from `seller`, to reach `threshold`."""

    seller: str
    items: list[str]
    threshold: str


@dataclass(frozen=True)
class JointPurchase:
    demands: dict[str, int]
    award: BasketAward
    currency: str
    alone: Decimal | None
    """The cost of clearing each item alone, with no limit but the exclusions."""
    is_limited: bool
    overbuy: bool
    top_ups: list[TopUp]

    def bought(self, item: str) -> int:
        return sum(self.award.quantities.get(item, {}).values())


def buy_jointly(price_list: PriceList, quoted: Quoted, **options: Any) -> JointPurchase:
    """With the `options` of `clear_basket`."""
    basket = quoted.basket
    free = replace(basket, limits=Limits(exclude=basket.limits.exclude))
    alone = clear_basket(free, alone=True, time_limit=options.get("time_limit")).cost
    try:
        award = clear_basket(basket, **options)
    except UnsupportedItemError as error:
        raise price_list.error(error.item, error.seller, error.min_qty, str(error)) from None
    purchase = JointPurchase(
        {item.name: item.demand for item in basket.items},
        award,
        quoted.currency,
        alone,
        basket.limits.shape_the_split,
        basket.overbuy,
        list(_top_ups(basket, award)),
    )
    return rounded(purchase) if quoted.rounded else purchase


def _top_ups(basket: Basket, award: BasketAward) -> Iterator[TopUp]:
    """Where a seller's goods would miss a threshold if each line only covered its part."""
    for order in award.orders if basket.overbuy else ():
        goods, spared = 0, dict[str, int]()
        for item in basket.items:
            quantities = award.quantities[item.name]
            surplus = sum(quantities.values()) - item.demand
            for offer in item.offers:
                if item.source(offer)[0] == order.seller and (q := quantities.get(offer.seller)):
                    goods += (cost := offer.scaled_cost(q))
                    needed = max(q - surplus, 0)
                    pieces = useful(offer.pieces(), needed, 0) if needed else []
                    least = min(
                        (offer.scaled_cost(p.high) for p in pieces if p.high >= needed), default=0
                    )
                    if least < cost:
                        spared[item.name] = spared.get(item.name, 0) + cost - least
                        surplus -= q - needed
        terms, without = basket.terms_of(order.seller), goods - sum(spared.values())
        if spared and without < terms.bracket_at(goods).start:
            yield TopUp(order.seller, list(spared), _reached(terms, order.goods))


def _reached(terms: Terms, goods: Decimal) -> str:
    thresholds = [
        (terms.min_spend, "its minimum spend of"),
        (terms.free_freight_from or Decimal(0), "free freight from"),
        *((start, f"{plain(percent)}% off from") for start, percent in terms.discounts),
    ]
    start, name = max(each for each in thresholds if each[0] <= goods)
    return f"{name} {plain(start)}"
