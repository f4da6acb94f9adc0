"""The offers of one round, put together with the demand so that they can be cleared.

The solver has one entrance for a single item and one for a basket, so there are two kinds of bids.
They answer the same questions, and the rest of the market need not know which kind it holds.
"""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import Any, Self

from tierbid.agents.variants import Clearer, Variant
from tierbid.solver import Auction, Award, Offer
from tierbid.solver.baskets import Basket, BasketAward, Item, Terms, clear_with, price_basket

OUTSIDE = "(outside)"
"""The name under which the buyer's reserve price takes part in a round."""

_EXACT = Clearer.of(Variant("exact", "exact", {}))


def outside_offer(reserve_price: Decimal, demand: int) -> Offer:
    return Offer(OUTSIDE, [(0, reserve_price)], demand)


class Bids:
    """The offers for one item, from sellers without terms."""

    def __init__(
        self, offers: list[Offer], demand: int, overbuy: bool = False, item: str = ""
    ) -> None:
        self.offers, self.demand, self.overbuy, self._item = offers, demand, overbuy, item
        self._auction: Auction | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.offers, self.demand, self.overbuy, self._item)

    @property
    def auction(self) -> Auction:
        """The solver reads the offers once, however many methods clear them."""
        if self._auction is None:
            self._auction = Auction(self.offers, self.demand, self.overbuy)
        return self._auction

    @property
    def basket(self) -> Basket:
        return Basket([Item(self._item, self.demand, self.offers)], overbuy=self.overbuy)

    def clear(self, clearer: Clearer) -> Award:
        return clearer.procedure.clear(self.auction)

    def optimum(self, known: Iterable[Any] = ()) -> Award:
        """The optimum, which may be among the `known` awards. The buyer's limits do not apply."""
        for award in known:
            if award.method == "exact" and not award.stopped_by:
                return award
        return self.clear(_EXACT)

    def charges(self, award: Any) -> dict[str, Decimal]:
        """What each winner's order costs at these offers."""
        won = award.quantities
        return {o.seller: o.cost(won[o.seller]) for o in self.offers if o.seller in won}

    def without(self, seller: str) -> Self:
        others = [offer for offer in self.offers if offer.seller != seller]
        return type(self)(others, self.demand, self.overbuy, self._item)


class BasketBids:
    """The offers for any number of items, with the sellers' terms."""

    def __init__(self, basket: Basket) -> None:
        self.basket = basket
        self.offers = [offer for item in basket.items for offer in item.offers]
        self.demand = sum(item.demand for item in basket.items)

    def clear(self, clearer: Clearer) -> BasketAward:
        procedure: Any = clearer.procedure
        return clear_with(self.basket, procedure, clearer.alone, gap=0)

    def optimum(self, known: Iterable[Any] = ()) -> BasketAward:
        for award in known:
            if award.method == "exact" and not award.alone and not award.stopped_by:
                return award
        return self.clear(_EXACT)

    def charges(self, award: Any) -> dict[str, Decimal]:
        if award.cost is None:
            return {}
        orders = price_basket(self._without_minimums, award.quantities)
        return {order.seller: order.total for order in orders}

    def without(self, seller: str) -> Self:
        items = [
            Item(item.name, item.demand, [offer for offer in item.offers if offer.seller != seller])
            for item in self.basket.items
        ]
        return type(self)(Basket(items, self.basket.terms, overbuy=self.basket.overbuy))

    @cached_property
    def _without_minimums(self) -> Basket:
        """An order that reaches a minimum spend at the offered prices may not at the true costs."""
        terms: dict[str, Terms] = {
            seller: replace(own, min_spend=Decimal(0)) for seller, own in self.basket.terms.items()
        }
        return Basket(self.basket.items, terms, overbuy=self.basket.overbuy)


AnyBids = Bids | BasketBids
"""Each takes only its own kind of award. No union can say so, hence `Any` in their methods."""
AnyAward = Award | BasketAward


def units_won(award: AnyAward) -> dict[str, int]:
    """The units that each winner supplies, over all items."""
    if isinstance(award, BasketAward):
        return {order.seller: order.quantity for order in award.orders}
    return award.quantities
