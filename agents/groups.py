"""The sellers of each [sellers] table, and where their costs come from."""

from collections import Counter
from collections.abc import Mapping, Sequence

import mesa

from tierbid.agents import strategies
from tierbid.agents.drawing.ladders import BLOCK, LadderMaker, seller_names
from tierbid.agents.drawing.profile import Ladders, joined, measure
from tierbid.agents.drawing.seeds import Purpose, Seeds
from tierbid.agents.seller import Seller, StrategicSeller
from tierbid.agents.settings import SellerGroup
from tierbid.agents.settings.table import named_distributions
from tierbid.agents.sources import Listing, Sources
from tierbid.errors import InputError
from tierbid.solver import Offer

_SELLERS_AHEAD = BLOCK


class Groups:
    """All of a market's groups. `listed` has offers that replace a group's file, by its index."""

    def __init__(
        self,
        model: mesa.Model,
        tables: Sequence[SellerGroup],
        seeds: Seeds,
        listed: Mapping[int, Sequence[Offer]],
        sources: Sources,
    ) -> None:
        if not tables:
            raise InputError("a market needs at least one group of sellers")
        self._groups = []
        for index, table in enumerate(tables):
            offers = listed.get(index) or (table.file and sources.get(Listing.of(table)))
            self._groups.append(_Group(model, table, index, seeds, offers or None, sources))

    def hand_out(self, round_: int, end: float, tally: Counter[str]) -> Ladders:
        """Give the sellers their costs for a round, and return them all."""
        costs = [group.costs_in(round_, end) for group in self._groups]
        for group, own in zip(self._groups, costs, strict=True):
            group.hand_out(own)
            if group.redraws or not round_:
                tally.update(own.tally)
        return joined(costs)

    def preview(self, rounds: int) -> Ladders:
        return joined(
            [
                group.costs_in(round_, rounds)
                for round_ in range(rounds)
                for group in self._groups
                if group.redraws or not round_
            ]
        )


class _Group:
    def __init__(
        self,
        model: mesa.Model,
        settings: SellerGroup,
        index: int,
        seeds: Seeds,
        listed: Sequence[Offer] | None,
        sources: Sources,
    ) -> None:
        if settings.file is not None and not listed:
            raise InputError(f"{settings.file} has no offers with anything in stock")
        names = [offer.seller for offer in listed] if listed else seller_names(settings, index)
        make, label = strategies.factory(settings.strategy), settings.name or str(index)
        self._sellers = [
            StrategicSeller(model, name, label, make(), seeds.stream(Purpose.STRATEGY, index, at))
            if make
            else Seller(model, name, label)
            for at, name in enumerate(names)
        ]
        self.redraws = not listed and (settings.fresh_costs or not make)
        """Whether its sellers have new costs in each round, or keep those of round 0."""
        self._index, self._seeds = index, seeds
        self._drawn: dict[int, Ladders] = {}
        self._handed_out: Ladders | None = None
        if listed:
            self._drawn[0] = Ladders(list(listed), measure(listed), {})
        else:
            self._maker = LadderMaker(settings, names, sources)
            has_plug_in = any(":" in t["distribution"] for t in named_distributions(settings))
            self._most_ahead = 1 if has_plug_in else max(_SELLERS_AHEAD // settings.count, 1)
        self.hand_out(self.costs_in(0, 1))

    def costs_in(self, round_: int, end: float) -> Ladders:
        """The sellers' costs in a round. Rounds before `end` may be drawn ahead with it."""
        round_ = round_ if self.redraws else 0
        if round_ not in self._drawn:
            ahead = min(4 * len(self._drawn), self._most_ahead, end - round_)
            try:
                self._draw(range(round_, round_ + max(int(ahead), 1)))
            except InputError:  # perhaps a later round's fault
                self._draw(range(round_, round_ + 1))
        return self._drawn[round_]

    def hand_out(self, costs: Ladders) -> None:
        if costs is self._handed_out:
            return
        self._handed_out = costs
        offers: Sequence[Offer | None] = costs.offers
        if len(offers) < len(self._sellers):
            carried = {offer.seller: offer for offer in costs.offers}
            offers = [carried.get(seller.name) for seller in self._sellers]
        for seller, offer in zip(self._sellers, offers, strict=True):
            seller.costs = offer

    def _draw(self, rounds: range) -> None:
        streams = [self._seeds.stream(Purpose.LADDERS, self._index, at) for at in rounds]
        self._drawn = dict(zip(rounds, self._maker.draw(streams), strict=True))
