"""What a market takes from outside its settings: files, and the user's own code."""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, Self

from tierbid.agents import strategies
from tierbid.agents.drawing.observations import Observed
from tierbid.agents.settings import BuyerSettings, SellerGroup
from tierbid.agents.settings.sellers import READING_KEYS
from tierbid.agents.settings.table import named_distributions
from tierbid.errors import InputError
from tierbid.pricelists import PriceList, Reading

log = logging.getLogger(__name__)


class Listing(NamedTuple):
    """The offers that a group takes from price lists."""

    files: tuple[str, ...]
    item: str | None
    reading: Reading

    @classmethod
    def of(cls, group: SellerGroup) -> Self | None:
        if group.file is None:
            return None
        files = (group.file,) if isinstance(group.file, str) else tuple(group.file)
        return cls(files, group.item, Reading.of(*(getattr(group, key) for key in READING_KEYS)))


Source = Listing | Observed
"""Each has `files`: the paths, as the settings give them."""
Sources = dict[Source | None, Any]
"""The offers of each listing, and the `Observations` of each column."""


def sources_of(sellers: Sequence[SellerGroup], buyer: BuyerSettings) -> list[Source]:
    """Each price list and each column of observations that the settings name. Opens nothing."""
    tables = (found for table in (*sellers, buyer) for found in named_distributions(table))
    return list(filter(None, [*map(Listing.of, sellers), *map(Observed.named_by, tables)]))


def plugins_of(sellers: Sequence[SellerGroup], buyer: BuyerSettings) -> Iterator[str]:
    """Each "module:attribute" that is named as a method, strategy or distribution."""
    names = [*buyer.methods, *(strategies.parse(group.strategy)[0] for group in sellers)]
    for table in (*sellers, buyer):
        names += [found["distribution"] for found in named_distributions(table)]
    return (name for name in names if ":" in name)


def read_sources(sources: Iterable[Source], locate: Callable[[str], Path] = Path) -> Sources:
    """Read each file once, from where `locate` finds it, and log once what was assumed."""

    @cache
    def price_list(files: tuple[str, ...], reading: Reading) -> PriceList:
        return PriceList(list(map(locate, files)), reading, names=files)

    read: Sources = {}
    notices = []
    for source in dict.fromkeys(sources):
        if isinstance(source, Observed):
            read[source] = source.read(locate(source.file))
            continue
        listed = price_list(source.files, source.reading)
        listed.refuse_unused_options()
        if listed.is_dated and not source.reading.on:
            raise InputError(
                f"{listed.name} has dates of validity, and a run must give the same rows on any "
                f'day; add on = "{listed.day}" under [sellers]'
            )
        if source.item is None and len(listed.items) > 1:
            raise InputError(
                f"{listed.name} holds {len(listed.items):,} items; choose one under [sellers], "
                f'as in item = "{listed.items[0]}"'
            )
        quotes = listed.quotes(source.item)
        read[source] = quotes.offers
        notices += listed.notices + quotes.notices
    for notice in dict.fromkeys(notices):
        log.warning("%s", notice)
    return read
