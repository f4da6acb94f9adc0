"""Turns random streams straight into bids, for a search that tries many markets and plays none."""

from collections.abc import Sequence

from tierbid.agents.distributions.parsing import Streams
from tierbid.agents.drawing.draws import stocks_of
from tierbid.agents.drawing.ladders import LadderMaker, names_in
from tierbid.agents.drawing.profile import joined, measured
from tierbid.agents.drawing.samplers import DemandMaker
from tierbid.agents.drawing.sources import Sources
from tierbid.agents.playing.bids import Bids, ItemBids, outside_offers
from tierbid.agents.settings import BuyerSettings, SellerGroup
from tierbid.solver import positive_decimal


class BidSampler:
    """Draws rounds of one item, in which every seller offers its costs."""

    def __init__(
        self, sellers: Sequence[SellerGroup], buyer: BuyerSettings, sources: Sources
    ) -> None:
        stocks = stocks_of(sellers, buyer, {}, sources)
        self._makers = [
            LadderMaker(group, names_in(group, index), sources)
            for index, group in enumerate(sellers)
            if index not in stocks
        ]
        self._listed = [measured(own) for stock in stocks.values() for own in stock.offers.values()]
        self._buyer, self._demands = buyer, DemandMaker(buyer, sources)
        self._quoting, reserve = buyer.quoting, buyer.reserve_price
        self._reserve_price = None if reserve is None else positive_decimal(reserve, "the price")

    def draw(self, streams: Streams) -> list[Bids]:
        """The bids of one round from each stream, which decides all that is drawn for it."""
        by_group = [maker.draw(streams) for maker in self._makers]
        rounds = []
        for stream, *drawn in zip(streams, *by_group, strict=True):
            costs = joined([*drawn, *self._listed])
            [demand], _ = self._demands.draw(lambda: stream, [costs.moments.supply])  # noqa: B023
            offers = list(map(self._quoting.marked_up, costs.offers))
            item = ItemBids("", demand, offers + outside_offers(self._reserve_price, demand))
            rounds.append(Bids([item], overbuy=self._buyer.overbuy))
        return rounds
