"""What a market takes from outside its settings: files, and the user's own code."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, Self

from tierbid.agents import strategies
from tierbid.agents.distributions.observations import Observed
from tierbid.agents.plugins import is_reference
from tierbid.agents.settings import READING_KEYS, BuyerSettings, SellerGroup
from tierbid.agents.settings.fields import named_distributions
from tierbid.agents.settings.seller_group import parse_agent
from tierbid.errors import InputError
from tierbid.pricelists import BasketReader, Need, Notice, PriceList, Reading, log_notices
from tierbid.solver import Offer
from tierbid.solver.baskets import Item, Limits, Terms


class Listing(NamedTuple):
    """Which offers a group takes from price lists."""

    files: tuple[str, ...]
    item: str | None
    reading: Reading
    several_items: bool
    """Whether the buyer wants more than one."""

    @classmethod
    def of(cls, group: SellerGroup, buyer: BuyerSettings | None = None) -> Self | None:
        if not group.files:
            return None
        reading = Reading.of(*(getattr(group, key) for key in READING_KEYS))
        return cls(group.files, group.item, reading, buyer is not None and buyer.items > 1)


class Stock(NamedTuple):
    """The offers of a group that is listed and not drawn."""

    offers: dict[str, list[Offer]]
    """By item."""
    terms: dict[str, Terms]
    """By seller."""


FileSource = Listing | Observed
"""Each has `files`: the paths, as the settings give them."""
Sources = dict[FileSource | None, Any]
"""The `Stock` of each listing, and the `Observations` of each column."""


def sources_of(sellers: Sequence[SellerGroup], buyer: BuyerSettings) -> list[FileSource]:
    """Each price list and each column of observations that the settings name. Opens nothing."""
    listings = [Listing.of(group, buyer) for group in sellers]
    tables = (found for table in (*sellers, buyer) for found in named_distributions(table))
    return list(filter(None, [*listings, *map(Observed.named_by, tables)]))


def plugins_of(sellers: Sequence[SellerGroup], buyer: BuyerSettings) -> Iterator[str]:
    """Each "module:attribute" that is named as a method, strategy, agent or distribution."""
    names: list[Any] = list(buyer.methods)
    names += [strategies.parse(group.strategy)[0] for group in sellers]
    names += [parse_agent(group.agent)[0] for group in sellers if group.agent]
    for table in (*sellers, buyer):
        names += [found["distribution"] for found in named_distributions(table)]
    return filter(is_reference, names)


def read_sources(sources: Iterable[FileSource], locate: Callable[[str], Path] = Path) -> Sources:
    """Read each file once, from where `locate` finds it, and log once what was assumed."""

    @cache
    def price_list(files: tuple[str, ...], reading: Reading, with_terms: bool) -> PriceList:
        return PriceList(list(map(locate, files)), reading, with_terms=with_terms, names=files)

    read: Sources = {}
    notices = []
    for source in dict.fromkeys(sources):
        if isinstance(source, Observed):
            read[source] = source.read(locate(source.file))
            continue
        listed = price_list(source.files, source.reading, source.several_items)
        listed.refuse_unused_options()
        if listed.is_dated and not source.reading.on:
            raise InputError(
                f"{listed.name} has dates of validity, and a run must give the same rows on any "
                f'day; add on = "{listed.day}" under [sellers]'
            )
        take = _several_items if source.several_items else _one_item
        read[source], of_items = take(listed, source.item)
        notices += listed.notices + of_items
    log_notices(dict.fromkeys(notices))
    return read


def _one_item(listed: PriceList, item: str | None) -> tuple[Stock, list[Notice]]:
    if item is None and len(listed.items) > 1:
        raise InputError(
            f"{listed.name} holds {len(listed.items):,} items; choose one under [sellers], "
            f'as in item = "{listed.items[0]}", or buy them all with items = {len(listed.items)} '
            "under [buyer]"
        )
    quotes = listed.quotes(item)
    return Stock({quotes.item: quotes.offers}, {}), quotes.notices


def _several_items(listed: PriceList, item: str | None) -> tuple[Stock, list[Notice]]:
    if not listed.has_items:
        raise InputError(f"{listed.name} has no column of items, and the buyer wants several")
    needs = [Need(name, 1) for name in ([item] if item else listed.items)]  # any demand will do
    reader = BasketReader(listed, Limits())
    basket = reader.read(needs).basket
    offers = {each.name: _under_sellers_names(each, basket.terms) for each in basket.items}
    return Stock(offers, basket.terms), reader.notices


def _under_sellers_names(item: Item, terms: dict[str, Terms]) -> list[Offer]:
    """A seller makes one offer for an item. Several, such as tape and reel, count as rivals."""
    sellers = [item.source(offer)[0] for offer in item.offers]
    offers = []
    for seller, offer in zip(sellers, item.offers, strict=True):
        if sellers.count(seller) == 1:
            offers.append(offer.replace(seller=seller))
        elif seller in terms:
            raise InputError(
                f"{seller!r} has terms, and several offers for {item.name!r}. In a simulated "
                "market a seller makes one offer for an item, so keep one of them"
            )
        else:
            offers.append(offer)
    return offers
