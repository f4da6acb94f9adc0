"""Draws what the buyer needs in a round."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from tierbid.agents.drawing.tally import Counts, Tally
from tierbid.agents.settings import DOMAINS, BuyerSettings
from tierbid.errors import InputError


class DemandMaker:
    def __init__(self, settings: BuyerSettings, sources: Mapping[Any, Any]) -> None:
        self._key = "demand_share" if settings.demand is None else "demand"
        self._setting = getattr(settings, self._key)
        self._distribution = settings.distribution(self._key, sources)

    def draw(
        self, stream: Callable[[], np.random.Generator], supplies: Sequence[int | None]
    ) -> tuple[list[int], Tally]:
        """A demand for each item, given its total capacity, or None where that has no limit."""
        tally: Tally = {"demands": len(supplies)}
        if isinstance(self._setting, int | float):
            drawn = [self._setting] * len(supplies)
        else:
            rng = stream()
            values, cut_off = self._distribution.sample(rng.random((1, len(supplies))), [rng])
            drawn = values[0].tolist()
            if cut_off is not None and cut_off.any():
                counts = Counts("demands", np.ones_like(cut_off))
                counts.note_cut_off(cut_off, f"buyer.{self._key}", DOMAINS[self._key])
                [tally] = counts.tallies()
        if self._key == "demand":
            return list(map(int, drawn)), tally
        if None in supplies:
            raise InputError("demand_share needs a capacity for every seller; give demand")
        pairs = zip(drawn, supplies, strict=True)
        return [max(round(float(share) * (supply or 0)), 1) for share, supply in pairs], tally
