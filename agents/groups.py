"""The sellers of one [sellers] table, and where their costs come from."""

from collections.abc import Sequence

import mesa

from tierbid.agents import strategies
from tierbid.agents.drawing.ladders import Ladders, draw_ladders, listed_ladders, seller_names
from tierbid.agents.drawing.seeds import Purpose, Seeds
from tierbid.agents.seller import Seller, StrategicSeller
from tierbid.agents.settings import SellerGroup
from tierbid.solver import InputError, Offer


class Group:
    ladders: Ladders

    def __init__(
        self,
        model: mesa.Model,
        settings: SellerGroup,
        index: int,
        seeds: Seeds,
        listed: Sequence[Offer] | None,
    ) -> None:
        if settings.file is not None and not listed:
            raise InputError(f"no offers were given for the sellers of {settings.file}")
        self._settings, self._index, self._seeds = settings, index, seeds
        self.names = [offer.seller for offer in listed] if listed else seller_names(settings, index)
        make, label = strategies.factory(settings.strategy), settings.name or str(index)
        self.sellers = [
            StrategicSeller(model, name, label, make(), seeds.stream(Purpose.STRATEGY, index, at))
            if make
            else Seller(model, name, label)
            for at, name in enumerate(self.names)
        ]
        self.strategic = make is not None
        self.redraws = not self.strategic and not listed
        self._round = 0
        self._hand_out(listed_ladders(list(listed)) if listed else self._draw())

    def prepare(self, round_: int) -> None:
        """Give `random` sellers their costs for the round. The others keep those of round 0."""
        if self.redraws and round_ != self._round:
            self._round = round_
            self._hand_out(self._draw())

    def _draw(self) -> Ladders:
        rng = self._seeds.stream(Purpose.LADDERS, self._index, self._round)
        return draw_ladders(self._settings, rng, self.names)

    def _hand_out(self, ladders: Ladders) -> None:
        self.ladders = ladders
        for seller, costs in zip(self.sellers, ladders.offers, strict=True):
            seller.costs = costs
