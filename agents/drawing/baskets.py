"""Draws a round of several items: each group's ladders for each item, and each seller's terms."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from tierbid.agents.auctions.margins import with_margin
from tierbid.agents.drawing.demand import DemandMaker
from tierbid.agents.drawing.ladders import LadderMaker, numbered, seller_names
from tierbid.agents.drawing.profile import Ladders, joined, measure, supply_of
from tierbid.agents.drawing.seeds import Purpose, Seeds
from tierbid.agents.drawing.tally import Counts
from tierbid.agents.settings import DOMAINS, MARGIN_DIGITS, BuyerSettings, SellerGroup
from tierbid.agents.settings.sellers import TERM_KEYS
from tierbid.agents.settings.table import SettingsTable
from tierbid.solver.baskets import Basket, Item, Terms

_ONE = 10**MARGIN_DIGITS


class BasketMaker:
    """The first item has the ladders and the demand of a market with that item alone."""

    def __init__(
        self,
        groups: Sequence[SellerGroup],
        buyer: BuyerSettings,
        seeds: Seeds,
        sources: Mapping[Any, Any],
    ) -> None:
        self._groups, self._buyer, self._seeds, self._sources = groups, buyer, seeds, sources
        self.names = [seller_names(group, index) for index, group in enumerate(groups)]
        self._ladders = [
            LadderMaker(*each, sources) for each in zip(groups, self.names, strict=True)
        ]
        self._demand = DemandMaker(buyer, sources)

    def draw(self, round_: int) -> tuple[Basket, Ladders]:
        """The basket, and all its offers measured."""
        stream, count, tally = self._seeds.stream, self._buyer.items, Counter[str]()
        by_group = [
            maker.draw([stream(Purpose.LADDERS, index, round_, item) for item in range(count)])
            for index, maker in enumerate(self._ladders)
        ]
        ladders = [joined(own) for own in zip(*by_group, strict=True)]
        rng = stream(Purpose.PRICE_LEVELS, 0, round_)
        levels = self._sample(self._buyer, "price_level", count, rng, tally)
        demands, of_demands = self._demand.draw(
            partial(stream, Purpose.DEMAND, 0, round_), [supply_of(own.profile) for own in ladders]
        )
        items = [
            Item(name, demand, [with_margin(o, round(level * _ONE) - _ONE) for o in own.offers])
            for name, demand, level, own in zip(
                numbered("item ", count), demands, levels, ladders, strict=True
            )
        ]
        basket = Basket(items, self._terms(round_, tally), overbuy=self._buyer.overbuy)
        for part in of_demands, *(own.tally for own in ladders):
            tally.update(part)
        offers = [offer for item in items for offer in item.offers]
        return basket, Ladders(offers, measure(offers), dict(tally))

    def _terms(self, round_: int, tally: Counter[str]) -> dict[str, Terms]:
        terms = {}
        for index, (group, names) in enumerate(zip(self._groups, self.names, strict=True)):
            streams = self._seeds.stream(Purpose.TERMS, index, round_).spawn(len(TERM_KEYS))
            drawn: list[list[Any]] = [
                [None] * len(names)
                if getattr(group, key) is None
                else [f"{value:.2f}" for value in self._sample(group, key, len(names), rng, tally)]
                for key, rng in zip(TERM_KEYS, streams, strict=True)
            ]
            for name, freight, free, least, start, percent in zip(names, *drawn, strict=True):
                terms[name] = Terms(freight, free, least, [(start, percent)] * bool(float(percent)))
        return terms

    def _sample(
        self,
        table: SettingsTable,
        key: str,
        count: int,
        rng: np.random.Generator,
        tally: Counter[str],
    ) -> list[float]:
        distribution = table.distribution(key, self._sources)
        values, cut_off = distribution.sample(rng.random((1, count)), [rng])
        among, section = ("items", "buyer") if table is self._buyer else ("terms", "sellers")
        counts = Counts(among, np.ones((1, count), dtype=bool))
        counts.note_cut_off(cut_off, f"{section}.{key}", DOMAINS[key])
        tally.update(counts.tallies()[0])
        return values[0].tolist()
