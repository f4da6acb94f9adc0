"""The offers of one round and the demand that they answer."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cached_property
from typing import Self

from tierbid.solver import Auction, Award, Offer, configure, seller_names

OUTSIDE = "(outside)"
"""The name under which the buyer's reserve price takes part in a round."""

_EXACT = configure("exact")


class Bids:
    def __init__(self, offers: list[Offer], demand: int, overbuy: bool = False) -> None:
        self.offers, self.demand, self.overbuy = offers, demand, overbuy

    def clear(self, method: Callable[[Auction], Award]) -> Award:
        return method(self._auction)

    def optimum(self, known: Iterable[Award] = ()) -> Award:
        """The yardstick. The limits that the buyer sets on its methods do not bind it."""
        for award in known:
            if award.method == "exact" and not award.stopped_by:
                return award
        return self.clear(_EXACT.clear)

    def charges(self, award: Award) -> dict[str, Decimal]:
        """What each winner's order costs at these offers."""
        return {name: self._by_name[name].cost(units) for name, units in award.quantities.items()}

    def without(self, seller: str) -> Self:
        others = [offer for offer in self.offers if offer.seller != seller]
        return type(self)(others, self.demand, self.overbuy)

    @cached_property
    def _by_name(self) -> dict[str, Offer]:
        return dict(zip(seller_names(self.offers), self.offers, strict=True))

    @cached_property
    def _auction(self) -> Auction:
        return Auction(self.offers, self.demand, self.overbuy)
