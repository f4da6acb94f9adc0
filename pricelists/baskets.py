"""A basket from its files, which are price lists, bills and the sellers' terms, and back."""

import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any, NamedTuple

from tierbid.encodings import FilePath
from tierbid.errors import InputError
from tierbid.pricelists.bills.bill import Need
from tierbid.pricelists.cell_text import Notice, quoted, seller_key, some
from tierbid.pricelists.currencies import same_currency, with_sign
from tierbid.pricelists.input_files import InputFiles
from tierbid.pricelists.price_list import PriceList
from tierbid.pricelists.quotes import Quotes
from tierbid.pricelists.reading import Reading
from tierbid.pricelists.writing import Value, delimited
from tierbid.solver.baskets import Basket, Item, Limits, Terms
from tierbid.wording import argument, counted, did_you_mean

log = logging.getLogger(__name__)

_MOST_FAULTS = 10
_MOST_ALIKE = 5
_OFFER_COLUMNS = ("capacity", "min_order", "order_multiple", "fixed_cost", "pricing")


def read_basket(
    offers: FilePath | Sequence[FilePath],
    demands: FilePath | Sequence[FilePath] | Mapping[str, int],
    terms: FilePath | Sequence[FilePath] | None = None,
    *,
    limits: Limits | None = None,
    overbuy: bool = False,
    times: int = 1,
    demands_sheet: str | None = None,
    terms_sheet: str | None = None,
    **reading: Any,
) -> Basket:
    """Read the files of `tierbid clear --demands`. What was assumed in them is logged.

    Args:
        offers: One price list or several.
        demands: One bill or several, whose demands add up, or a mapping such as `{"Nut": 10}`.
        terms: One file of the sellers' terms or several, which combine.
        limits: The buyer's limits on the sellers.
        overbuy: Allow more than the demand.
        times: Buy the bills so many times, as for so many boards.
        demands_sheet: The sheet of the bills, in a workbook.
        terms_sheet: The sheet of the terms, in a workbook.
        **reading: The options of `read_offers`, such as `decimal` and `rate`.

    Returns:
        The basket, ready for `clear_basket`.

    Raises:
        InputError: With the file and line at fault, or both places of terms that conflict.

    Examples:
        >>> basket = read_basket("examples/parts.csv", "examples/bill.csv", "examples/terms.csv")
        >>> basket.sellers
        ('Alder', 'Birch', 'Cedar', 'Dogwood')
    """
    if not demands:
        raise InputError("give at least one bill")
    bills, wanted = ((), [*demands.items()]) if isinstance(demands, Mapping) else (demands, [])
    files = InputFiles(
        offers, Reading.of(**reading), bills, wanted, times, terms or (), demands_sheet, terms_sheet
    )
    with files.asking_together():
        price_list, needs = files.read()
        reader = BasketReader(price_list, limits or Limits(), overbuy)
        basket = reader.read(needs).basket
    log_notices([*price_list.notices, *reader.notices])
    return basket


class QuotedBasket(NamedTuple):
    """A basket, and what its files say beside the prices."""

    basket: Basket
    currency: str
    has_cut_prices: bool
    """Whether a unit price is a quotient, such as 5 / 12, that had to be cut short."""


class BasketReader:
    """Makes baskets from one price list. Each seller has one spelling in all of them.

    Args:
        price_list: The offers, with any terms added.
        limits: The buyer's limits, which may spell a seller in any case.
        overbuy: Allow more than the demand.

    Attributes:
        terms: By seller, the terms that charge or give anything.
        notices: What was assumed in the terms, and in the items that have been read.
    """

    def __init__(self, price_list: PriceList, limits: Limits, overbuy: bool = False) -> None:
        self._price_list, self._overbuy = price_list, overbuy
        self._names = {seller_key(name): name for name in reversed(price_list.sellers)}
        sellers = list(reversed(self._names.values()))
        self.notices: list[Notice] = price_list.terms.strangers(sellers)
        self.terms: dict[str, Terms] = {}
        for seller, stated in price_list.terms.by_seller(sellers).items():
            try:
                self.terms[seller] = Terms(*stated)
            except InputError as error:
                raise InputError(f"the terms of {quoted(seller)}: {error}") from None
        required = {self._seller(name): units for name, units in limits.require.items()}
        if len(required) < len(limits.require):
            raise InputError(f"{argument('require')} names one seller twice")
        excluded = tuple(map(self._seller, limits.exclude))
        self._limits = replace(limits, exclude=excluded, require=required)

    def read(self, needs: Iterable[Need]) -> QuotedBasket:
        """Make one basket of `needs`.

        Raises:
            InputError: If an item cannot be read, for without it the others' orders would differ;
                or if the amounts are in two currencies.
        """
        found, faults = [], []
        for item, demand, error in needs:
            try:
                if demand is None:
                    raise InputError(error)
                found.append((self._price_list.quotes(item or None), demand))
            except InputError as fault:
                faults.append(str(fault))
        if len(faults) > _MOST_FAULTS:
            faults[_MOST_FAULTS:] = [f"And {len(faults) - _MOST_FAULTS} more."]
        if faults:
            raise InputError("\n".join(faults))
        items = [self._item(quotes, demand) for quotes, demand in found]
        self.notices += [notice for quotes, _ in found for notice in quotes.notices]
        return QuotedBasket(
            Basket(items, self.terms, self._limits, self._overbuy),
            self._currency([quotes for quotes, _ in found]),
            any(quotes.rounded for quotes, _ in found),
        )

    def _item(self, quotes: Quotes, demand: int) -> Item:
        sources = {}
        for offer in quotes.offers:
            seller, name = quotes.sources.get(offer.seller, (offer.seller, ""))
            sources[offer.seller] = self._seller(seller), name
        return Item(quotes.item, demand, quotes.offers, sources)

    def _seller(self, name: str) -> str:
        """The price list's first spelling of `name`."""
        if (known := self._names.get(seller_key(name))) is None:
            sellers = self._price_list.sellers
            hint = did_you_mean(name, sellers) or f" It has {some(sellers)}."
            raise InputError(f"{self._price_list.name} has no seller {quoted(name)}.{hint}")
        return known

    def _currency(self, items: list[Quotes]) -> str:
        places = dict(self._price_list.terms.currencies)
        for quotes in items:
            if quotes.currency:
                place = f"{self._price_list.name}, {quoted(quotes.item)}"
                places.setdefault(quotes.currency, place)
        for first, second in combinations(places, 2):
            if not same_currency(first, second):
                raise InputError(
                    f"{places[first]} is in {with_sign(first)}, and {places[second]} in "
                    f"{with_sign(second)}. One total needs one currency: give "
                    f"{argument('rate', f'{second}=RATE')}."
                )
        return next(iter(places), "")


def log_notices(notices: Iterable[Notice]) -> None:
    """Log notices as warnings. Of a kind that is said of many items, log only the first few."""
    alike: dict[str, list[Notice]] = {}
    for notice in notices:
        alike.setdefault(notice.kind, []).append(notice)
    for same in alike.values():
        for notice in same[:_MOST_ALIKE]:
            log.warning("%s", notice)
        if len(same) > _MOST_ALIKE:
            log.warning("The same holds in %s.", counted(len(same) - _MOST_ALIKE, "more place"))


def basket_files(basket: Basket) -> dict[str, str]:
    """Write a basket as the files that `read_basket` reads back.

    Args:
        basket: The items and terms. Its limits belong to no file.

    Returns:
        The text of `offers.csv`, `bill.csv` and `terms.csv`, by those names.
    """
    bill = [(item.name, item.demand) for item in basket.items]
    return {
        "offers.csv": delimited(_offer_rows(basket)),
        "bill.csv": delimited([("item", "demand"), *bill]),
        "terms.csv": delimited(_terms_rows(basket)),
    }


def _offer_rows(basket: Basket) -> Iterator[tuple[Value, ...]]:
    yield "item", "seller", "offer", "min_qty", "unit_price", *_OFFER_COLUMNS
    for item in basket.items:
        for offer in item.offers:
            conditions = [getattr(offer, name) for name in _OFFER_COLUMNS]
            for tier in offer.tiers:
                yield item.name, *item.source(offer), *tier, *conditions


def _terms_rows(basket: Basket) -> Iterator[tuple[Value, ...]]:
    yield "seller", "freight", "free_freight_from", "min_spend", "discount_from", "discount_percent"
    for seller in basket.sellers:
        terms = basket.terms_of(seller)
        freight: tuple[Value, Value] = terms.freight, terms.free_freight_from
        if terms.free_freight_from == 0:  # in a file, that could mean always or never
            freight = 0, None
        for discount in terms.discounts or [(None, None)]:
            yield seller, *freight, terms.min_spend, *discount
