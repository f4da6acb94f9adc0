"""What a program can ask a `Buyer` besides its part in a round. The market uses none of it."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from tierbid.agents.drawing.draws import Draws
from tierbid.agents.drawing.tally import Tally
from tierbid.agents.playing.bidding import bids_for
from tierbid.agents.playing.bids import Allocation, Bids, outside_offers
from tierbid.agents.playing.payments import Settlement
from tierbid.agents.settings import BuyerSettings, Clearer
from tierbid.agents.tender import Outcome, Tender
from tierbid.solver import Award, Offer
from tierbid.solver.baskets import Basket, BasketAward, Terms, price_basket


class BuyerExtras:
    """Each of these follows from the tenders, the bids and the allocation that a buyer keeps."""

    settings: BuyerSettings
    clearers: dict[str, Clearer]
    tenders: list[Tender]
    bids: Bids | None = None
    allocation: Allocation
    _draws: Draws
    _settlement: Settlement | None = None

    def pay(self) -> Settlement:
        raise NotImplementedError

    @property
    def tender(self) -> Tender:
        """The latest tender for the first item, which is often the only one."""
        return self.tenders[0]

    @property
    def award(self) -> Any:
        """What the deciding method found: an `Award`, or a `BasketAward` for a basket.

        Either has the winners' `orders`.
        """
        return self._with_orders(self.allocation)

    @property
    def awards(self) -> dict[str, Award | BasketAward]:
        clear = self._cleared_bids.clear
        return {label: self._with_orders(clear(each)) for label, each in self.clearers.items()}

    @property
    def optimum(self) -> Award | BasketAward:
        return self._with_orders(self._cleared_bids.optimum())

    @property
    def payments(self) -> dict[str, Decimal]:
        return self.pay().payments

    @property
    def basket(self) -> Basket | None:
        """The items, offers and terms that were last cleared."""
        return self.bids.basket if self.bids else None

    @property
    def paid_beyond_bids(self) -> Decimal | None:
        """All that the winners get, or None if they are paid as they bid."""
        as_bid = self.settings.payment == "pay_as_bid"
        return None if as_bid else self.pay().total

    def price_levels(self, round_: int) -> tuple[list[int], Tally]:
        """The factor on each item's prices in a round, in ten-thousandths, and their tally."""
        draw = self._draws.of(round_)
        return draw.levels, draw.levels_tally

    def gather(
        self, offers: Sequence[list[Offer]], terms: Mapping[str, Terms] | None = None
    ) -> Bids:
        """Put a list of offers for each tender together as bids, with the outside source last."""
        pairs = zip(self.tenders, offers, strict=True)
        offers = [[*own, *outside_offers(each.reserve_price, each.demand)] for each, own in pairs]
        return bids_for(self.tenders, offers, terms or {}, self.settings)

    def outcomes(self, true_costs: Bids) -> dict[str, Outcome]:
        """What the round means to each winner, given the bids that the sellers' costs make."""
        paid, costs = self.payments, true_costs.charges(self.allocation)
        won = self.allocation.award.quantities
        return {name: Outcome(won[name], paid[name], paid[name] - costs[name]) for name in won}

    @property
    def _cleared_bids(self) -> Bids:
        if self.bids is None:
            raise AttributeError("the buyer has cleared nothing yet")
        return self.bids

    def _with_orders(self, allocation: Allocation) -> Award | BasketAward:
        """Give an `Award` what a basket's has. These are no fields, so it equals `clear`'s."""
        found, bids = allocation.found, self._cleared_bids
        if not hasattr(found, "orders"):
            won = {bids.items[0].name: allocation.by_item[0]}
            orders = price_basket(bids.basket, won) if found.quantities else ()
            cost_alone = found.cost if found.method == "exact" else None
            alone = found.method not in ("exact", "bbr2")
            vars(found).update(orders=orders, alone=alone, cost_alone=cost_alone)
            vars(found).update(reason=None, conflict=())
        return found
