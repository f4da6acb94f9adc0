"""The offers for one item or many, put together with the demands so that they can be cleared."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple, Self

from tierbid.agents.settings import Clearer, Variant
from tierbid.solver import Auction, Award, Offer, outside_offer
from tierbid.solver.baskets import Basket, BasketAward, Item, Terms, clear_with, price_basket

_EXACT = Clearer.of(Variant("exact", "exact", {}))


class ItemBids(NamedTuple):
    name: str
    demand: int
    offers: list[Offer]


def outside_offers(reserve_price: Decimal | None, demand: int) -> list[Offer]:
    """What comes after the sellers' offers: the buyer's outside source, if it has one."""
    return [] if reserve_price is None else [outside_offer(reserve_price, demand)]


class Allocation(NamedTuple):
    """What one method found for some bids."""

    award: Award
    """Its `quantities` are each winner's units over all items."""
    by_item: list[dict[str, int]]
    """For each item, the units from each winner."""
    found: Award | BasketAward
    """The award as the solver gave it."""

    @property
    def proven_cost(self) -> Decimal | None:
        """The cost, if it is proven to be the least."""
        return self.award.cost if self.award.status == "optimal" else None


class Bids:
    """The offers and the demand for each item, with the sellers' terms.

    Attributes:
        offers: The offers, item after item.
        demand: The units wanted, over all items.
        is_basket: Whether the solver's methods for many items clear them.
    """

    def __init__(
        self,
        items: Sequence[ItemBids],
        terms: Mapping[str, Terms] | None = None,
        overbuy: bool = False,
        is_basket: bool = False,
    ) -> None:
        self.items, self.terms, self.overbuy, self.is_basket = (
            items,
            terms or {},
            overbuy,
            is_basket,
        )
        _, self.demand, self.offers = items[0]
        for _, demand, offers in items[1:]:
            self.demand, self.offers = self.demand + demand, self.offers + offers
        self._auction: Auction | None = None
        self._cleared: list[tuple[Clearer, Allocation]] = []

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_auction": None}

    @property
    def auction(self) -> Auction:
        """The bids for a single item. The solver reads them once, however many methods clear."""
        if self._auction is None:
            self._auction = Auction(self.offers, self.demand, self.overbuy)
        return self._auction

    @cached_property
    def basket(self) -> Basket:
        return Basket([Item(*item) for item in self.items], self.terms, overbuy=self.overbuy)

    def clear(self, clearer: Clearer) -> Allocation:
        """What a method finds. It runs once, however often it is asked."""
        for known, allocation in self._cleared:
            if known is clearer:
                return allocation
        if self.is_basket:
            allocation = self._clear_basket(clearer)
        else:
            award = clearer.procedure.clear(self.auction)
            allocation = Allocation(award, [award.quantities], award)
        self._cleared.append((clearer, allocation))
        return allocation

    def optimum(self) -> Allocation:
        """The cheapest allocation. The buyer's limits on time and nodes do not apply to it."""
        for clearer, allocation in self._cleared:
            is_joint = not (self.is_basket and clearer.alone)
            if allocation.award.method == "exact" and is_joint and not allocation.award.stopped_by:
                return allocation
        return self.clear(_EXACT)

    def charges(self, allocation: Allocation) -> dict[str, Decimal]:
        """What each winner's order costs at these offers."""
        won = allocation.award.quantities
        if not (self.is_basket and won):
            return {o.seller: o.cost(won[o.seller]) for o in self.offers if o.seller in won}
        names = [item.name for item in self.items]
        quantities = dict(zip(names, allocation.by_item, strict=True))
        orders = price_basket(self._without_minimums, quantities)
        return {order.seller: order.total for order in orders}

    def with_offers(self, by_item: Iterable[list[Offer]]) -> Self:
        """The same demands and terms, with other offers."""
        items = [item._replace(offers=own) for item, own in zip(self.items, by_item, strict=True)]
        return type(self)(items, self.terms, self.overbuy, self.is_basket)

    def without(self, seller: str) -> Self:
        return self.with_offers(
            [offer for offer in item.offers if offer.seller != seller] for item in self.items
        )

    def _clear_basket(self, clearer: Clearer) -> Allocation:
        procedure: Any = clearer.procedure
        found: Any = clear_with(self.basket, procedure, clearer.alone, gap=0)
        shared = "method", "status", "cost", "lower_bound", "lambda_", "nodes", "stopped_by"
        award = Award(
            quantities={order.seller: order.quantity for order in found.orders},
            seconds=found.seconds,
            **{name: getattr(found, name) for name in shared},
        )
        return Allocation(award, [found.quantities.get(i.name, {}) for i in self.items], found)

    @cached_property
    def _without_minimums(self) -> Basket:
        """An order that reaches a minimum spend at the offered prices may not at the true costs."""
        terms = {
            name: replace(own, min_spend=Decimal(0)) for name, own in self.basket.terms.items()
        }
        return Basket(self.basket.items, terms, overbuy=self.overbuy)
