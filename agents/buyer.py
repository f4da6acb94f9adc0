"""The buyer: it announces a demand for each item, clears the offers and pays the winners."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

import mesa

from tierbid.agents.bids import AnyAward, AnyBids, BasketBids, Bids, outside_offer, units_won
from tierbid.agents.drawing.ladders import numbered
from tierbid.agents.drawing.samplers import DemandMaker, KeySampler
from tierbid.agents.drawing.seeds import Purpose, Seeds
from tierbid.agents.drawing.tally import Tally
from tierbid.agents.file_sources import Sources
from tierbid.agents.margins import ONE
from tierbid.agents.payments import PAYMENTS
from tierbid.agents.settings import BuyerSettings, check_basket_payment, is_basket
from tierbid.agents.strategies import Outcome, Tender
from tierbid.agents.variants import Clearer
from tierbid.solver import Offer
from tierbid.solver.baskets import Basket, Item, Terms


class Buyer(mesa.Agent):
    """The one buyer of a market, `market.buyer`. The market makes it from the settings.

    Attributes:
        settings: The `BuyerSettings`.
        items: The names of the items.
        tenders: What it announced in the latest round, one `Tender` for each item.
        bids: The bids that it last cleared, with their `offers` and `demand`.
        awards: What each method found for them, by label. The first decides the round.
        optimum: The cheapest allocation of those bids.
        payments: What each winner was paid.
    """

    tenders: list[Tender]
    bids: AnyBids | None = None
    awards: dict[str, AnyAward]
    optimum: AnyAward
    payments: dict[str, Decimal]

    def __init__(
        self,
        model: mesa.Model,
        settings: BuyerSettings,
        seeds: Seeds,
        sources: Sources,
        items: Sequence[str] = (),
    ) -> None:
        super().__init__(model)
        self.settings = settings
        self.items = list(items) or numbered("item ", settings.items)
        self._seeds, self._buys_baskets = seeds, is_basket((), settings)
        self._demands = DemandMaker(settings, sources)
        self._levels = KeySampler(settings, "price_level", sources)
        self._clearers = {variant.label: Clearer.of(variant) for variant in settings.variants}

    @property
    def tender(self) -> Tender:
        """The latest tender for the first item, which is often the only one."""
        return self.tenders[0]

    @property
    def award(self) -> Any:
        """What the deciding method found: an `Award`, or a `BasketAward` for a basket."""
        return self.awards[self.settings.method]

    @property
    def basket(self) -> Basket | None:
        """The items, offers and terms that were last cleared."""
        return self.bids.basket if self.bids else None

    @property
    def paid_beyond_bids(self) -> Decimal | None:
        """All that the winners get, or None if they are paid as they bid."""
        as_bid = self.settings.payment == "pay_as_bid"
        return None if as_bid else sum(self.payments.values(), Decimal(0))

    def price_levels(self, round_: int) -> tuple[list[int], Tally]:
        """The factor on each item's prices in a round, as `multiplied` takes it, and a tally."""
        if self.settings.price_level == 1:
            return [ONE] * len(self.items), {}
        stream = partial(self._seeds.stream, Purpose.PRICE_LEVELS, 0, round_)
        levels, tally = self._levels.draw(len(self.items), stream, "items")
        return [round(level * ONE) for level in levels], tally

    def announce(self, round_: int, supply: Sequence[int | None]) -> Tally:
        """Draw the round's demands and set `tenders`.

        Args:
            round_: The round's number.
            supply: The total capacity for each item, or None where a seller has no limit.

        Returns:
            A count of the demands that could not be drawn as the settings ask.
        """
        stream = partial(self._seeds.stream, Purpose.DEMAND, 0, round_)
        demands, tally = self._demands.draw(stream, supply)
        self.tenders = [
            Tender(round_, demand, self.settings.payment, reserve_price, item)
            for demand, reserve_price, item in zip(
                demands, self._reserve_prices(round_), self.items, strict=True
            )
        ]
        return tally

    def gather(
        self, offers: Sequence[list[Offer]], terms: Mapping[str, Terms] | None = None
    ) -> AnyBids:
        """Put the offers for each tender together as bids, with the outside source last.

        Args:
            offers: A list of offers for each item.
            terms: The terms of each seller that has any.
        """
        items = []
        for tender, own in zip(self.tenders, offers, strict=True):
            if tender.reserve_price is not None:
                own = [*own, outside_offer(tender.reserve_price, tender.demand)]
            items.append((tender.item, tender.demand, own))
        if terms or self._buys_baskets:
            check_basket_payment(self.settings)
            return BasketBids(
                Basket([Item(*item) for item in items], terms, overbuy=self.settings.overbuy)
            )
        [(name, demand, own)] = items
        return Bids(own, demand, self.settings.overbuy, name)

    def clear(self, bids: AnyBids) -> None:
        """Run every method on the bids, and work out what the deciding one's winners get."""
        self.bids = bids
        self.awards = {label: bids.clear(clearer) for label, clearer in self._clearers.items()}
        self.optimum = bids.optimum(known=self.awards.values())
        self.payments = PAYMENTS[self.settings.payment](bids, self.award)

    def outcomes(self, true_costs: AnyBids) -> dict[str, Outcome]:
        """What the round means to each winner, given the bids that the sellers' costs make."""
        award, paid = self.award, self.payments
        paid_its_cost = true_costs is self.bids and self.settings.payment == "pay_as_bid"
        costs = paid if paid_its_cost else true_costs.charges(award)
        return {
            name: Outcome(units, paid[name], paid[name] - costs[name])
            for name, units in units_won(award).items()
        }

    def _reserve_prices(self, round_: int) -> list[Decimal | None]:
        if self.settings.reserve_price is None:
            return [None] * len(self.items)
        price = Decimal(str(self.settings.reserve_price))
        return [price * level / ONE for level in self.price_levels(round_)[0]]
