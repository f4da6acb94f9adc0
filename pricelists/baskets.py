"""A basket from files: price lists, a bill, and the sellers' terms."""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import replace
from difflib import get_close_matches
from itertools import combinations
from typing import Any, NamedTuple

from tierbid.encodings import FilePath
from tierbid.errors import InputError
from tierbid.pricelists.bill import Need, read_demands
from tierbid.pricelists.currencies import same_currency, with_sign
from tierbid.pricelists.names import flag, quoted, seller_key, some
from tierbid.pricelists.price_list import PriceList
from tierbid.pricelists.reading import Reading
from tierbid.pricelists.seller_terms import SellerTerms
from tierbid.solver.baskets import Basket, Item, Limits, Terms

log = logging.getLogger(__name__)


class Quoted(NamedTuple):
    """A basket, and what its files say beside the prices."""

    basket: Basket
    currency: str
    notices: list[str]
    rounded: bool


def basket_of(
    price_list: PriceList, needs: Iterable[Need], limits: Limits, overbuy: bool
) -> Quoted:
    """An item that cannot be read stops the whole: without it, the others' orders would differ."""
    names = {seller_key(name): name for name in reversed(price_list.sellers)}
    items, faults, rounded = [], [], False
    notices = price_list.terms.strangers(list(names.values()))
    currencies = dict(price_list.terms.currencies)
    for item, demand, error in needs:
        try:
            if demand is None:
                raise InputError(error)
            quotes = price_list.quotes(item or None)
        except InputError as fault:
            faults.append(str(fault))
            continue
        sources = {}
        for offer in quotes.offers:
            seller, name = quotes.sources.get(offer.seller, (offer.seller, ""))
            sources[offer.seller] = names[seller_key(seller)], name
        items.append(Item(quotes.item, demand, quotes.offers, sources))
        notices += quotes.notices
        rounded |= quotes.rounded
        if quotes.currency:
            currencies.setdefault(quotes.currency, f"{price_list.name}, {quoted(quotes.item)}")
    if faults:
        more = [f"And {len(faults) - 10} more."] * (len(faults) > 10)
        raise InputError("\n".join(faults[:10] + more))
    for first, second in combinations(currencies, 2):
        if not same_currency(first, second):
            raise InputError(
                f"{currencies[first]} is in {with_sign(first)}, and {currencies[second]} in "
                f"{with_sign(second)}. One total needs one currency: give "
                f"{flag('--rate', f'{second}=RATE')}."
            )

    def known(name: str) -> str:
        if seller_key(name) not in names:
            near = get_close_matches(name, names.values()) or list(names.values())
            raise InputError(
                f"{price_list.name} has no seller {quoted(name)}. It has {some(near)}."
            )
        return names[seller_key(name)]

    limits = replace(
        limits,
        exclude=tuple(map(known, limits.exclude)),
        require={known(name): units for name, units in limits.require.items()},
    )
    terms = price_list.terms.by_seller(list(names.values()))
    basket = Basket(
        items, {name: _terms(name, own) for name, own in terms.items()}, limits, overbuy
    )
    return Quoted(basket, next(iter(currencies), ""), notices, rounded)


def _terms(seller: str, stated: SellerTerms) -> Terms:
    try:
        return Terms(*stated)
    except InputError as error:
        raise InputError(f"the terms of {quoted(seller)}: {error}") from None


def read_basket(
    offers: FilePath | Sequence[FilePath],
    demands: FilePath,
    terms: FilePath | None = None,
    *,
    limits: Limits | None = None,
    overbuy: bool = False,
    times: int = 1,
    **reading: Any,
) -> Basket:
    """Read the files of `tierbid clear --demands`. `reading` takes the options of `read_offers`."""
    price_list = PriceList(offers, Reading.of(**reading), with_terms=True)
    needs = read_demands(demands, price_list, times=times)
    if terms is not None:
        price_list.add_terms(terms)
    price_list.refuse_unused_options()
    found = basket_of(price_list, needs, limits or Limits(), overbuy)
    for notice in price_list.notices + found.notices:
        log.warning("%s", notice)
    return found.basket
