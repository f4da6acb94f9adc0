"""Draws the values of single keys: demands, price levels and sellers' terms."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from tierbid.agents.distributions.families import Floats
from tierbid.agents.distributions.parsing import SampledValues, Streams
from tierbid.agents.drawing.tally import Counts, Tally
from tierbid.agents.settings import DOMAINS, TERM_KEYS, BuyerSettings, SellerGroup, SettingsTable
from tierbid.errors import InputError
from tierbid.solver.baskets import Terms

OpenStream = Callable[[], np.random.Generator]
"""Opening a stream takes time, so it is left until something is drawn from it."""


class KeySampler:
    """Draws one key of a table. `sources` has the files that were read for it."""

    def __init__(
        self, table: SettingsTable, key: str, sources: Mapping[Any, Any] | None = None
    ) -> None:
        self._table, self._key, self._sources = table, key, sources
        self._setting, self._distribution = getattr(table, key), table.distribution(key, sources)

    def __reduce__(self) -> tuple[Any, ...]:
        """A distribution holds local functions, so it is made again and not pickled."""
        return type(self), (self._table, self._key, self._sources)

    def sample(self, levels: Floats, streams: Streams) -> SampledValues:
        return self._distribution.sample(levels, streams)

    def draw(self, count: int, stream: OpenStream, among: str) -> tuple[list[float], Tally]:
        """Return `count` values, and a tally that calls them `among`, such as "demands"."""
        if isinstance(self._setting, int | float):
            return [self._setting] * count, {among: count}
        rng = stream()
        values, cut_off = self.sample(rng.random((1, count)), [rng])
        if cut_off is None or not cut_off.any():
            return values[0].tolist(), {among: count}
        section = "buyer" if isinstance(self._table, BuyerSettings) else "sellers"
        counts = Counts(among, np.ones_like(cut_off))
        counts.note_cut_off(cut_off, f"{section}.{self._key}", DOMAINS[self._key])
        return values[0].tolist(), counts.tallies()[0]


class DemandMaker:
    """Draws the buyer's demands, in units or as shares of the supply."""

    def __init__(self, settings: BuyerSettings, sources: Mapping[Any, Any]) -> None:
        self._in_units = settings.demand is not None
        self._sampler = KeySampler(
            settings, "demand" if self._in_units else "demand_share", sources
        )

    def draw(self, stream: OpenStream, supplies: Sequence[int | None]) -> tuple[list[int], Tally]:
        """A demand for each item, given its total capacity, or None where that has no limit."""
        drawn, tally = self._sampler.draw(len(supplies), stream, "demands")
        if self._in_units:
            return list(map(int, drawn)), tally
        if None in supplies:
            raise InputError("demand_share needs a capacity for every seller; give demand")
        pairs = zip(drawn, supplies, strict=True)
        return [max(round(share * (supply or 0)), 1) for share, supply in pairs], tally


class TermsMaker:
    """Draws the terms of a group's sellers, to the cent."""

    def __init__(self, group: SellerGroup, sources: Mapping[Any, Any]) -> None:
        given = [key for key in TERM_KEYS if getattr(group, key) is not None]
        self._samplers = {key: KeySampler(group, key, sources) for key in given}

    def draw(self, count: int, rng: np.random.Generator) -> tuple[list[Terms], Tally]:
        streams = dict(zip(TERM_KEYS, rng.spawn(len(TERM_KEYS)), strict=True))
        amounts, tally = {}, Counter[str]()
        for key, sampler in self._samplers.items():
            values, of_key = sampler.draw(count, lambda: streams[key], "terms")  # noqa: B023
            amounts[key] = [f"{value:.2f}" for value in values]
            tally.update(of_key)
        sellers = zip(*amounts.values(), strict=True)
        return [_terms(**dict(zip(amounts, own, strict=True))) for own in sellers], dict(tally)


def _terms(discount_from: str, discount_percent: str, **charges: str) -> Terms:
    discounts = [(discount_from, discount_percent)] if float(discount_percent) else []
    return Terms(**charges, discounts=discounts)
