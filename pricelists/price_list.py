"""The one reader of price lists, for commands, scenarios and Python."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cached_property
from itertools import chain
from os import PathLike
from pathlib import PurePath

from tierbid.encodings import FilePath, collecting_paused
from tierbid.errors import InputError
from tierbid.pricelists.cell_text import Notice, clean_name, quoted, seller_key, some
from tierbid.pricelists.currencies import currency_of, split_currency
from tierbid.pricelists.ladders.layout import OFFERS
from tierbid.pricelists.ladders.offer_reader import NO_CAPACITY, Heard, LadderReader
from tierbid.pricelists.ladders.price_rows import Ladder, PriceRows, ladders_of, rows_of
from tierbid.pricelists.ladders.unit_prices import exchanged
from tierbid.pricelists.quotes import Quotes, labels, read_quotes
from tierbid.pricelists.reading import Reading
from tierbid.pricelists.seller_terms import TermsReader
from tierbid.pricelists.tables.header_search import (
    TableKind,
    open_table,
    open_tables,
    sheets_error,
    with_rows,
)
from tierbid.pricelists.tables.input_table import LETTER, InputTable
from tierbid.pricelists.terms_table import TERMS
from tierbid.pricelists.vocabulary.cell_words import MONTHS
from tierbid.pricelists.vocabulary.header_words import NOT_A_SELLER
from tierbid.wording import argument, nearest

Paths = FilePath | Sequence[FilePath]

_MOST_COMPARED = 10_000


def each_path(paths: Paths) -> list[FilePath]:
    return [paths] if isinstance(paths, str | PathLike) else list(paths)


class PriceList:
    """Files of offers. Numbers are read item by item, so a bad item does not spoil the rest."""

    def __init__(
        self,
        paths: Paths,
        reading: Reading | None = None,
        *,
        with_terms: bool = False,
        names: Sequence[FilePath] | None = None,
    ) -> None:
        """Terms of a whole order are refused, unless the caller applies them: `with_terms`.

        `names` are what the files were called, if they have been moved.
        """
        self.reading = reading = reading or Reading()
        self.day = reading.on or date.today()
        if not (files := each_path(paths)):
            raise InputError("give at least one price list")
        self.name = ", ".join(map(str, files))
        self.lists: list[PriceRows] = []
        self._items: dict[str, list[Ladder]] = {}
        self._labelled: dict[str, dict[str, Ladder]] = {}
        self.terms = TermsReader(reading)
        with collecting_paused():
            for path, name in zip(files, names or files, strict=True):
                self.lists += self._lists_in(path, name)
            for rows in self.lists:
                if not (items := ladders_of(rows)):
                    raise rows.table.error("there are no offers below the header")
                for item, ladders in items.items():
                    self._items.setdefault(item, []).extend(ladders)
                self.terms.take_columns(rows, applied=with_terms)
        for item in [item for item in self._items if item.startswith("[")]:
            if (code := _code_and_name(item)[0]) and code in self._items:
                self._items[code] += self._items.pop(item)
        if "" in self._items and len(self._items) > 1:
            table = self._items[""][0].rows.table
            raise table.error(
                "no column names the item, as in the other lists. Use "
                f"{argument('column', 'item=HEADER')}."
            )
        self.tables: list[InputTable] = [rows.table for rows in self.lists]
        """With those of a bill and of terms, once they are read."""

    @property
    def items(self) -> list[str]:
        """The items, in the file's order; [""] if it has no column of items."""
        return list(self._items)

    @property
    def has_items(self) -> bool:
        return "" not in self._items

    @property
    def is_dated(self) -> bool:
        return any(rows.is_dated for rows in self.lists)

    @property
    def sellers(self) -> list[str]:
        return list(dict.fromkeys(each.seller for found in self._items.values() for each in found))

    @property
    def notices(self) -> list[Notice]:
        own = [notice for table in self.tables for notice in table.all_notices()]
        unlimited = (rows.table.name for rows in self.lists if not rows.has_capacities)
        own += [f"{name}: {NO_CAPACITY}." for name in dict.fromkeys(unlimited)]
        own += [
            f"Amounts in {currency} are multiplied by {rate}, in the answer and in any order file."
            for currency, rate in self.reading.rates
        ]
        if self.is_dated and not self.reading.on:
            own.append(f"Prices are those valid on {self.day}; {argument('on')} gives another day.")
        return list(map(Notice, own))

    def add_terms(self, path: FilePath, sheet: str | None = None) -> None:
        """Read a file of sellers' terms. It combines with those read before, or conflicts."""
        for ladder in chain(*self._items.values()) if self.reading.rates else ():
            roles = "currency", "header_currency", "unit_price"
            for cell in (ladder.rows.cell(role, ladder.at[0]) for role in roles):
                named = currency_of(cell) or split_currency(cell)[1]
                if exchanged(1, named, self.reading)[0] != 1:
                    self.terms.converted[seller_key(ladder.seller)] = named
        self.terms.take_table(self.open_beside(path, TERMS, sheet))

    def open_beside(self, path: FilePath, kind: TableKind, sheet: str | None) -> InputTable:
        """Open a bill or a file of terms, with the same options."""
        table = open_table(path, kind, self.reading._replace(sheet=sheet))
        table.beside = self.tables.copy()
        self.tables.append(table)
        self._refuse_shared_letters()
        return table

    def refuse_unused_options(self) -> None:
        """A mistyped `column` or `ignore` must not pass for one that was applied."""
        self._refuse_shared_letters()
        matched = {text for table in self.tables for text in table.matched}
        for text in self.reading.named:
            if text not in matched:
                headers = [each.text for table in self.tables for each in table.columns]
                found = some(list(filter(None, headers)), 12)
                raise InputError(
                    f"{self.name} has no column or note {quoted(text)}. It has {found}."
                )

    def _refuse_shared_letters(self) -> None:
        """Column C of a price list has nothing to do with column C of a bill."""
        for text in filter(LETTER.fullmatch, self.reading.named):
            tables = [table for table in self.tables if text in table.matched]
            headers = {column.name for table in tables for column in table.columns_called(text)}
            files = list(dict.fromkeys(table.file for table in tables))
            if len(files) > 1 and len(headers) > 1:
                choices = " or ".join(f"{file}:{text}" for file in files)
                raise InputError(f"several files have a column {text}. Call it {choices}.")

    def error(self, item: str, label: str, min_qty: int | None, message: str) -> InputError:
        lines = self.lines(item, label)
        return self._ladder(item, label).rows.table.error(message, lines.get(min_qty, lines[None]))

    def quotes(self, item: str | None = None) -> Quotes:
        """Return the offers for `item`, or raise the first fault in them."""
        quotes = self.inspect(self.find(item))
        if quotes.errors:
            raise quotes.errors[0]
        return quotes

    def inspect(self, item: str) -> Quotes:
        """Read all that can be read of one of `items`."""
        place = f"{self.name}, {quoted(item)}" if item else self.name
        with collecting_paused():
            quotes = read_quotes(item, self._items[item], place)
        if others := [name for name in self._spellings[item.casefold()] if name != item]:
            quotes.notices.append(
                Notice(f"{place}: {some(others)} is taken to be another item.", "case")
            )
        return quotes

    def known_as(self, name: str) -> str | None:
        """The item that has this name, in any case, or under it an order code or a second name."""
        if (wanted := clean_name(name)) in self._items:
            return wanted
        code, label = _code_and_name(wanted)
        alike = self._spellings.get(wanted.casefold()) or [
            *self._aliases.get(wanted.casefold(), ())
        ]
        if code and not alike:  # another code may have the same name, so no alias counts for that
            return self.known_as(code) or (label if label in self._items else None)
        return alike[0] if len(alike) == 1 else None

    def find(self, item: str | None) -> str:
        """Return the file's name for `item`, which may be None if the file holds just one."""
        if item is None:
            if len(self._items) > 1:
                column = self.lists[0].layout.columns["item"]
                raise InputError(
                    f"{self.name} holds {len(self._items):,} items in its column "
                    f"{quoted(column.name)}: {some(self.items)}. "
                    f"Choose one, as with {argument('item', self.items[0])}."
                )
            return next(iter(self._items))
        if not self.has_items:
            raise InputError(
                f"{self.name} has no column of items in which to find {quoted(item)}. Name it with "
                f"{argument('column', 'item=HEADER')}."
            )
        if found := self.known_as(item):
            return found
        wanted = clean_name(item)
        near = [other for other in self._items if wanted.casefold() in other.casefold()]
        near = near or list(filter(None, [nearest(wanted, self.items[:_MOST_COMPARED])]))
        hint = f"The nearest: {some(near)}" if near else f"It has {some(self.items)}"
        raise InputError(f"{self.name} has no item {quoted(item)}. {hint}.")

    def lines(self, item: str, label: str) -> dict[int | None, int]:
        """Map each break of an offer that was read to its line, and None to its first line."""
        return LadderReader(self._ladder(item, label), Heard()).lines()

    def _ladder(self, item: str, label: str) -> Ladder:
        if item not in self._labelled:  # only the last item is kept, to save memory
            ladders = self._items[item]
            self._labelled = {item: dict(zip(labels(ladders), ladders, strict=True))}
        return self._labelled[item][label]

    def _lists_in(self, path: FilePath, called: FilePath) -> Iterator[PriceRows]:
        """Several sheets are read together only if each is one seller's, and named after it."""
        best, *others = open_tables(path, OFFERS, self.reading, called)
        tables = [
            best,
            *(each for each in others if OFFERS.fit(each.columns) >= OFFERS.fit(best.columns)),
        ]
        if len(tables) > 1 and any(
            table.having("seller") or not _is_a_name(table.sheet.title) for table in tables
        ):
            raise sheets_error(tables, OFFERS)
        for table in tables:
            by_sheet = len(tables) > 1 or (self.reading.sheet and _is_a_name(table.sheet.title))
            seller = table.sheet.title if by_sheet else PurePath(called).stem
            yield rows_of(with_rows(table), clean_name(seller), self.day)
        if passed := [
            each.sheet.title for each in others if not any(each is table for table in tables)
        ]:
            best.notices.append(f"{path}: these sheets are not read: {some(passed)}.")

    @cached_property
    def _spellings(self) -> dict[str, list[str]]:
        """Items by their name in lower case. Case can matter: 1m and 1M are two resistors."""
        spellings: dict[str, list[str]] = {}
        for item in self._items:
            spellings.setdefault(item.casefold(), []).append(item)
        return spellings

    @cached_property
    def _aliases(self) -> dict[str, set[str]]:
        aliases: dict[str, set[str]] = {}
        for item, ladders in self._items.items():
            for rows, (row, *_), _, _ in ladders:
                others = (clean_name(name) for _, name in rows.others("alias", row))
                for alias in (*others, *_code_and_name(rows.cell("item", row))):
                    aliases.setdefault(alias.casefold(), set()).add(item)
        aliases.pop("", None)
        return aliases


def _code_and_name(item: str) -> tuple[str, str]:
    """The two names in "[B1] Crate", or none."""
    match = re.fullmatch(r"\[([^\]]+)\] ?(.+)", item)
    return (match[1], match[2]) if match else ("", "")


def _is_a_name(title: str) -> bool:
    months = {name for names in MONTHS for name in names.split(", ")}
    words = title.lower().split()
    return not (
        NOT_A_SELLER.found_in(title)
        or months & set(words)
        or any(word.isdecimal() for word in words)
    )
