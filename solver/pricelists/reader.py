"""The one reader of price lists, for commands, scenarios and Python."""

import logging
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from difflib import get_close_matches
from functools import cached_property
from itertools import combinations
from os import PathLike
from typing import NamedTuple

from tierbid.solver.errors import InputError
from tierbid.solver.offers import Offer
from tierbid.solver.pricelists.cells import clean_name, quoted, seller_key, some
from tierbid.solver.pricelists.columns import offer_columns
from tierbid.solver.pricelists.currencies import same_currency, with_sign
from tierbid.solver.pricelists.grouping import group_rows
from tierbid.solver.pricelists.numbers import Numbers
from tierbid.solver.pricelists.reading import Pairs, Reading
from tierbid.solver.pricelists.table import open_table
from tierbid.solver.pricelists.tier_rows import LadderCells, LadderReader
from tierbid.solver.text import FilePath

log = logging.getLogger(__name__)


def read_offers(
    path: FilePath | Sequence[FilePath],
    item: str | None = None,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    column: Pairs | None = None,
    ignore: Iterable[str] | None = None,
    on: date | str | None = None,
    rate: Pairs | None = None,
) -> list[Offer]:
    """Read the offers in a CSV, TSV or xlsx file, or raise InputError with the line at fault.

    `item` picks one item of several. `decimal` ("." or ","), `encoding` and `sheet` settle what
    the file leaves open. Sellers without stock are left out. What was assumed is logged.
    """
    price_list = PriceList(path, Reading.of(decimal, encoding, sheet, column, ignore, on, rate))
    quotes = price_list.quotes(item)
    for notice in price_list.table.all_notices() + quotes.notices:
        log.warning("%s", notice)
    return quotes.offers


class Source(NamedTuple):
    seller: str
    offer: str


@dataclass
class Quotes:
    """The offers for one item, and the faults that kept some from being read."""

    item: str
    offers: list[Offer]
    currency: str
    notices: list[str]
    errors: list[InputError]
    sources: dict[str, Source]


class PriceList:
    """A file of offers. Numbers are read item by item, so a bad item does not spoil the rest."""

    def __init__(
        self,
        paths: FilePath | Sequence[FilePath],
        reading: Reading | None = None,
        *,
        with_terms: bool = False,
        names: Sequence[FilePath] | None = None,
    ) -> None:
        self.reading = reading = reading or Reading()
        path, *more = [paths] if isinstance(paths, str | PathLike) else paths
        decimal, encoding, sheet, *options = reading
        if more or any(options):
            raise InputError("one file is read, without --column, --ignore, --on or --rate")
        self.day: date | None = None
        self.table = table = open_table(path, offer_columns, encoding, sheet)
        self._items = group_rows(table)
        if not self._items:
            raise table.error("there are no offers below the header", table.header_line)
        self.numbers = Numbers(decimal, table.sheet.separator, self._prices, self._quantities)

    @property
    def items(self) -> list[str]:
        """The items, in the file's order; [""] if it has no column of items."""
        return list(self._items)

    @property
    def name(self) -> str:
        return self.table.name

    @property
    def has_items(self) -> bool:
        return "item" in self.table.columns.roles

    @property
    def sellers(self) -> list[str]:
        return list(dict.fromkeys(ladder.seller for ladder in self._ladders()))

    @property
    def notices(self) -> list[str]:
        return self.table.all_notices()

    def error(self, item: str, label: str, min_qty: int | None, message: str) -> InputError:
        return self.table.error(message, self.lines(item, label)[min_qty])

    def quotes(self, item: str | None = None) -> Quotes:
        """Return the offers for `item`, or raise the first fault in them."""
        quotes = self.inspect(self.find(item))
        if quotes.errors:
            raise quotes.errors[0]
        return quotes

    def inspect(self, item: str) -> Quotes:
        """Read all that can be read of one of `items`."""
        reader = LadderReader(self.table, self.numbers)
        offers, errors = [], []
        for ladder in self._items[item].values():
            try:
                if offer := reader.offer(ladder):
                    offers.append(offer)
            except InputError as error:
                errors.append(error.with_traceback(None))
        errors += self._mixed_currencies(reader.currencies)
        place = f"{self.table.name}, {quoted(item)}" if item else self.table.name
        notices = [f"{place}: {remark}: {some(names)}." for remark, names in reader.remarks.items()]
        notices += [
            f"{self.table.where(cells.line)}: {quoted(cells.price)} is read as thousands, which "
            "is over 100 times the item's other prices. Check its decimal mark."
            for cells in reader.outliers()[:5]
        ]
        if alike := _look_alikes(offers):
            notices.append(f"{place}: These are taken to be different sellers: {some(alike, 6)}.")
        if others := [name for name in self._spellings[item.casefold()] if name != item]:
            notices.append(f"{place}: {some(others)} is taken to be another item.")
        return Quotes(
            item,
            offers,
            next(iter(reader.currencies), ""),
            notices,
            errors,
            {o.seller: Source(o.seller, "") for o in offers},
        )

    def find(self, item: str | None) -> str:
        """Return the file's name for `item`, which may be None if the file holds just one."""
        name, items = self.table.name, self._items
        if item is None:
            if len(items) > 1:
                column = self.table.header[self.table.columns.roles["item"]]
                raise InputError(
                    f"{name} holds {len(items):,} items in its column {quoted(column)}: "
                    f"{some(self.items)}. Choose one with --item."
                )
            return next(iter(items))
        if "item" not in self.table.columns.roles:
            raise InputError(f"{name} has no column of items in which to find {quoted(item)}")
        wanted = clean_name(item)
        if wanted in items:
            return wanted
        alike = self._spellings.get(wanted.casefold(), [])
        if len(alike) == 1:
            return alike[0]
        near = alike or [other for other in items if wanted.casefold() in other.casefold()]
        near = near or get_close_matches(wanted, self.items[:10_000])
        hint = f"The nearest: {some(near)}" if near else f"It has {some(self.items)}"
        raise InputError(f"{name} has no item {quoted(item)}. {hint}.")

    def lines(self, item: str, seller: str) -> dict[int | None, int]:
        """Map each break of an offer that was read to its line, and None to its first line."""
        ladder = self._items[item][seller_key(seller)]
        steps = LadderReader(self.table, self.numbers).steps(ladder)
        return {None: ladder.line, **{step.start: step.line for step in steps}}

    def _mixed_currencies(self, lines: dict[str, int]) -> list[InputError]:
        for first, second in combinations(lines, 2):
            if not same_currency(first, second):
                both = f"{with_sign(first)} and {with_sign(second)}"
                message = f"the prices are in two currencies, {both}. Convert them to one."
                return [self.table.error(message, lines[first], lines[second])]
        return []

    @cached_property
    def _spellings(self) -> dict[str, list[str]]:
        """Items by their name in lower case. Case can matter: 1m and 1M are two resistors."""
        spellings: dict[str, list[str]] = {}
        for item in self._items:
            spellings.setdefault(item.casefold(), []).append(item)
        return spellings

    def _ladders(self) -> Iterator[LadderCells]:
        return (ladder for ladders in self._items.values() for ladder in ladders.values())

    def _prices(self) -> Iterator[str]:
        return (tier.price for ladder in self._ladders() for tier in ladder.tiers)

    def _quantities(self) -> Iterator[str]:
        for ladder in self._ladders():
            yield from (tier.min_qty for tier in ladder.tiers)
            yield from (cell for _, cell in ladder.terms)


def _look_alikes(offers: list[Offer]) -> list[str]:
    """Names that differ by a full stop may be a slip, but real lists tell stock units apart so."""
    first: dict[str, str] = {}
    alike = []
    for offer in offers:
        other = first.setdefault(re.sub(r"[., ]", "", offer.seller.casefold()), offer.seller)
        if other != offer.seller:
            alike += [other, offer.seller]
    return alike
