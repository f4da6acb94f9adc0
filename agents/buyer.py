"""The buyer: it announces its tenders, clears the offers, and pays the winners."""

from collections.abc import Sequence
from typing import Any

import mesa

from tierbid.agents.drawing.draws import Draw, Draws
from tierbid.agents.drawing.seeds import Purpose, Seeds
from tierbid.agents.playing.bidding import Bidding
from tierbid.agents.playing.bids import Bids
from tierbid.agents.playing.buyer_extras import BuyerExtras
from tierbid.agents.playing.payments import PAYMENTS, Settlement
from tierbid.agents.settings import BuyerSettings, Clearer
from tierbid.agents.tender import Rules, Tender
from tierbid.errors import InputError, TooLargeError


class Buyer(BuyerExtras, mesa.Agent):
    """The one buyer of a market, `market.buyer`. The market makes it from the settings.

    Attributes:
        settings: The `BuyerSettings`.
        items: The names of the items.
        tenders: What it announced in the latest round, one `Tender` for each item.
        bids: The bids that it last cleared, with their `offers` and `demand`.
        awards: What each method finds for them, by label. The first decides the round.
        optimum: The cheapest allocation of those bids.
        payments: What each winner is paid.
    """

    def __init__(
        self,
        model: mesa.Model,
        settings: BuyerSettings,
        seeds: Seeds,
        sources: Draws,
        items: Sequence[str] = (),
    ) -> None:
        super().__init__(model)
        self.settings, self.items = settings, list(items)
        self._seeds, self._draws = seeds, sources
        self.clearers = {variant.label: Clearer.of(variant) for variant in settings.variants}
        self.clearer = self.clearers[settings.method]
        self.rules = Rules(self.clearer.procedure, settings.quoting, settings.overbuy)

    def announce(self, round_: int, supply: Sequence[int | None]) -> list[Tender]:
        """Say what is needed of each item, and by which rules it will be bought.

        Args:
            round_: The round's number.
            supply: For each item, the capacity of which `demand_share` is a share.
        """
        payment, rules = self.settings.payment, self.rules
        self.tenders = [
            Tender(round_, demand, payment, reserve_price, item).telling(rules=rules)
            for item, demand, reserve_price in self._draws.needs(round_, supply)
        ]
        return self.tenders

    def open_bidding(self, sellers: Sequence[Any], draw: Draw) -> Bidding:
        """Put the sellers in the order in which their offers are cleared, which decides ties."""
        order: Sequence[int] = range(len(sellers))
        if self.settings.ties == "random":
            lottery = self._seeds.stream(Purpose.TIES, 0, draw.round)
            order = lottery.permutation(len(sellers)).tolist()
        return Bidding(self.settings, self.tenders, sellers, order, draw)

    def accept(self, bidding: Bidding) -> None:
        """Take the sellers' answers as bids. An offer that breaks a rule is an error."""
        quoting = self.rules.quoting
        for answers in () if quoting.allows_all else bidding.answers:
            for offer in answers.offers:
                if offer and (breach := quoting.breach(offer)):
                    raise InputError(
                        f"the offer of {offer.seller!r} breaks the buyer's rule {breach}. "
                        "tender.marked_up(offer) gives the nearest offer that keeps the rules"
                    )
        bidding.gather()

    def wants_revisions(self, bidding: Bidding) -> bool:
        """End a stage. Another follows unless these offers were made before, or none is left."""
        if self.settings.stages == 1:
            return False
        self.clear(bidding.bids)
        bidding.end_stage(self.allocation.award.cost)
        return not bidding.period and len(bidding.stages) < self.settings.stages

    def turns(self, bidding: Bidding) -> list[Sequence[int]]:
        """Who revises together. Sellers who see each other's offers move one after another."""
        if self.settings.reveals == "offers":
            return [[place] for place in bidding.order]
        return [range(len(bidding.sellers))]

    def clear(self, bids: Bids) -> None:
        """Let the method decide who supplies what."""
        if bids is self.bids:
            return
        try:
            self.allocation = bids.clear(self.clearer)
        except TooLargeError as error:
            if self.settings.tick is not None:
                raise
            raise InputError(
                f"{error}. In a market, a margin adds four decimal places to a price; set "
                "buyer.tick, such as 0.01, to have prices quoted in such steps"
            ) from None
        self.bids, self._settlement = bids, None

    def pay(self) -> Settlement:
        """Work out what each winner of the last clearing gets, by the rule `settings.payment`."""
        assert self.bids
        if self._settlement is None:
            payments = PAYMENTS[self.settings.payment](self.bids, self.allocation)
            self._settlement = Settlement(self.allocation, payments)
        return self._settlement
