"""The sellers of each [sellers] table, and where their costs and terms come from."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

import mesa

from tierbid.agents import plugins, strategies
from tierbid.agents.drawing.ladders import BLOCK, LadderMaker, names_in
from tierbid.agents.drawing.profile import Ladders, measure, measured
from tierbid.agents.drawing.samplers import TermsMaker
from tierbid.agents.drawing.seeds import Purpose, Seeds
from tierbid.agents.drawing.tally import Tally
from tierbid.agents.file_sources import Listing, Sources, Stock
from tierbid.agents.margins import ONE, multiplied
from tierbid.agents.seller import Seller, StrategicSeller
from tierbid.agents.settings import BuyerSettings, SellerGroup
from tierbid.agents.settings.fields import named_distributions
from tierbid.agents.settings.seller_group import parse_agent
from tierbid.errors import InputError
from tierbid.solver import Offer
from tierbid.wording import counted

Listed = Mapping[int, Sequence[Offer] | Mapping[str, Sequence[Offer]]]
"""Offers that replace a group's own, by the group's index. Those for several items go by item."""

_PLACES_BEFORE_A_MARGIN = 6
"""A price level and a margin each add four decimal places, so a cost is rounded between them."""


def stocks_of(
    groups: Sequence[SellerGroup], buyer: BuyerSettings, listed: Listed, sources: Sources
) -> dict[int, Stock]:
    """The offers of each group that is not drawn, by its index."""
    stocks = {}
    for index, offers in listed.items():
        if index not in range(len(groups)):
            raise InputError(f"listed has offers for group {index!r}, and there is no such group")
        if not isinstance(offers, Mapping):
            if buyer.items > 1:
                raise InputError("with several items, listed takes {group: {item: offers}}")
            offers = {"": offers}
        stocks[index] = Stock({item: list(own) for item, own in offers.items()}, {})
    for index, group in enumerate(groups):
        if group.files and index not in stocks:
            stocks[index] = sources[Listing.of(group, buyer)]
    return dict(sorted(stocks.items()))


def listed_items(stocks: Mapping[int, Stock], wanted: int) -> list[str]:
    """The names that the listed groups give the buyer's items. There are none if all are drawn."""
    names = list(dict.fromkeys(item for stock in stocks.values() for item in stock.offers))
    if wanted == 1 and all(len(stock.offers) == 1 for stock in stocks.values()):
        return [name for name in names if name][:1]  # each list may have its own name for it
    if stocks and len(names) != wanted:
        raise InputError(
            f"the listed offers are for {counted(len(names), 'item')}, and the buyer has "
            f"items = {wanted}; make the two agree"
        )
    return names


class Group:
    """Makes the sellers of one table, and gives them their costs and terms in each round."""

    def __init__(
        self,
        market: mesa.Model,
        settings: SellerGroup,
        index: int,
        seeds: Seeds,
        sources: Sources,
        stock: Stock | None,
    ) -> None:
        self._index, self._seeds, self._items = index, seeds, market.buyer.items
        self._ahead: dict[int, list[Callable[[], Ladders]]] = {}
        """For each round that has been drawn, what makes the costs of each item."""
        self._costs: list[Ladders] = []
        """The costs of each item in `_costs_round`, before its price level."""
        self._costs_round: int | None = None
        self._round_costs: list[Ladders] = []
        self._handed_out: Ladders | None = None
        if stock is None:
            names = names_in(settings, index)
            self._ladders = LadderMaker(settings, names, sources)
            self._most_ahead = _most_rounds_ahead(settings, len(self._items))
        else:
            self._costs, self._costs_round = self._listed_costs(stock), 0
            names = list(dict.fromkeys(o.seller for own in self._costs for o in own.offers))
            if not names:
                raise InputError(
                    f"{settings.file or 'listed'} has no offers with anything in stock"
                )
        self.sellers = self._make_sellers(market, settings, names)
        self._adds_margins = isinstance(self.sellers[0], StrategicSeller)
        self.redraws = stock is None and (settings.fresh_costs or not self._adds_margins)
        """Whether the sellers have new costs and terms in each round, or keep those of round 0."""
        self._terms = TermsMaker(settings, sources) if settings.has_terms else None
        self._terms_round: int | None = None
        self._terms_tally: Tally = {}
        for seller in self.sellers:
            if stock and seller.name in stock.terms:
                seller.terms = stock.terms[seller.name]

    def start_round(self, round_: int, levels: Sequence[int], end: float) -> list[Tally]:
        """Give the sellers their terms, and their costs of the first item.

        Args:
            round_: The round that starts.
            levels: Each item's price level.
            end: The rounds before this one may be drawn ahead.

        Returns:
            The tallies of what is new in this round.
        """
        self._round_costs = self.costs_in(round_, levels, end)
        self.hand_out_costs(0)
        self._hand_out_terms(round_ if self.redraws else 0)
        if round_ and not self.redraws:
            return []
        return [self._terms_tally, *[costs.tally for costs in self._round_costs]]

    def costs_in(self, round_: int, levels: Sequence[int], end: float) -> list[Ladders]:
        """The costs of each item in a round. Rounds before `end` may be drawn ahead with it."""
        round_ = round_ if self.redraws else 0
        if round_ != self._costs_round:
            self._costs, self._costs_round = self._drawn_costs(round_, end), round_
        return [
            costs if level == ONE else self._at_level(costs, level)
            for costs, level in zip(self._costs, levels, strict=True)
        ]

    def hand_out_costs(self, item: int) -> Ladders:
        """Give each seller its costs of one item, or None if it does not carry the item."""
        costs = self._round_costs[item]
        if costs is self._handed_out:  # what a seller has made of its costs stays as it is
            return costs
        self._handed_out = costs
        offers: Sequence[Offer | None] = costs.offers
        if not self.redraws or len(offers) < len(self.sellers):
            carried = {offer.seller: offer for offer in costs.offers}
            offers = [carried.get(seller.name) for seller in self.sellers]
        for seller, offer in zip(self.sellers, offers, strict=True):
            seller.costs = offer
        return costs

    def _hand_out_terms(self, round_: int) -> None:
        if self._terms is None or round_ == self._terms_round:
            return
        self._terms_round = round_
        rng = self._seeds.stream(Purpose.TERMS, self._index, round_)
        terms, self._terms_tally = self._terms.draw(len(self.sellers), rng)
        for seller, own in zip(self.sellers, terms, strict=True):
            seller.terms = own

    def _make_sellers(
        self, market: mesa.Model, settings: SellerGroup, names: list[str]
    ) -> list[Seller]:
        sellers: list[Seller]
        if settings.agent is not None:
            reference, options = parse_agent(settings.agent)
            kind = plugins.load(reference, "agent", "model", "name", **options)
            if not (isinstance(kind, type) and issubclass(kind, Seller)):
                raise InputError(f"the agent {reference!r} must be a subclass of Seller")
            sellers = [kind(market, name, **options) for name in names]
        elif new_strategy := strategies.factory(settings.strategy):
            streams = (
                self._seeds.stream(Purpose.STRATEGY, self._index, at) for at in range(len(names))
            )
            sellers = [StrategicSeller(market, name, new_strategy, next(streams)) for name in names]
        else:
            sellers = [Seller(market, name) for name in names]
        for seller in sellers:
            seller.group = settings.name or str(self._index)
        return sellers

    def _listed_costs(self, stock: Stock) -> list[Ladders]:
        for offers in stock.offers.values():
            check_names([offer.seller for offer in offers])
        if len(self._items) == 1:
            return [measured(offers) for offers in stock.offers.values()]
        return [measured(stock.offers.get(item, [])) for item in self._items]

    def _drawn_costs(self, round_: int, end: float) -> list[Ladders]:
        if round_ not in self._ahead:
            ahead = min(4 * len(self._ahead), self._most_ahead, end - round_)
            try:
                self._draw(range(round_, round_ + max(int(ahead), 1)))
            except InputError:  # perhaps a later round's fault
                self._draw(range(round_, round_ + 1))
        return [unpack() for unpack in self._ahead[round_]]

    def _draw(self, rounds: range) -> None:
        items = range(len(self._items))
        streams = [
            self._seeds.stream(Purpose.LADDERS, self._index, round_, item)
            for round_ in rounds
            for item in items
        ]
        drawn = iter(self._ladders.draw_ahead(streams))
        self._ahead = {round_: [next(drawn) for _ in items] for round_ in rounds}

    def _at_level(self, costs: Ladders, level: int) -> Ladders:
        places = _PLACES_BEFORE_A_MARGIN if self._adds_margins else None
        offers = [multiplied(offer, level, places) for offer in costs.offers]
        return Ladders(offers, measure(offers), costs.tally)


def check_names(names: list[str]) -> None:
    if len(set(names)) < len(names):
        name, times = Counter(names).most_common(1)[0]
        raise InputError(f"{times} sellers are called {name!r}; each needs a name of its own")


def _most_rounds_ahead(settings: SellerGroup, items: int) -> int:
    """NumPy draws many rounds in the time of one. A plug-in is only asked for what is played."""
    if any(plugins.is_reference(table["distribution"]) for table in named_distributions(settings)):
        return 1
    return max(BLOCK // (settings.count * items), 1)
