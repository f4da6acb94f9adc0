"""Gathers sellers' terms for a whole order, from their own files and from price lists."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from tierbid.errors import InputError
from tierbid.pricelists.cell_text import Notice, quoted, seller_key, some
from tierbid.pricelists.currencies import currency_of
from tierbid.pricelists.ladders.price_rows import PriceRows
from tierbid.pricelists.ladders.unit_prices import Amount, exchanged
from tierbid.pricelists.reading import Reading
from tierbid.pricelists.tables.column_questions import WHAT_TERMS_HOLD
from tierbid.pricelists.tables.headings import IGNORED, ORDER_TERMS
from tierbid.pricelists.tables.input_table import Column, InputTable, places
from tierbid.pricelists.tables.notes import apply_notes
from tierbid.pricelists.terms_table import TERM_ROLES, account_for_the_rest, rows_of_terms
from tierbid.pricelists.values.cell_kinds import is_numeric
from tierbid.pricelists.values.numbers import PRICE_SCALE, CellError, Numbers
from tierbid.pricelists.vocabulary.cell_words import FREE, NO, NOTHING
from tierbid.pricelists.vocabulary.word_lists import words
from tierbid.solver import MAX_PRICE_DIGITS, from_scaled
from tierbid.wording import nearest

_BANDS = "Freight in bands cannot be applied, so keep only the row that fits your order"


class SellerTerms(NamedTuple):
    """Thresholds count an order's goods before the discount."""

    freight: Decimal = Decimal(0)
    free_freight_from: Decimal | None = None
    min_spend: Decimal = Decimal(0)
    discounts: tuple[tuple[Decimal, Decimal], ...] = ()
    """Pairs of a threshold and the percentage off, by rising threshold."""


class _Stated(NamedTuple):
    """The amount of a term, and where it stands."""

    amount: Decimal
    table: InputTable
    line: int


class TermsReader:
    """Gathers terms from any number of tables. A term needs to be on one row only."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._said: dict[str, dict[str | Decimal, _Stated]] = {}
        """By seller: each term under its role, and each discount under its threshold."""
        self._names: dict[str, tuple[str, str]] = {}
        self.currencies: dict[str, str] = {}
        self.converted: dict[str, str] = {}
        """The currency of each seller whose prices are converted."""

    def take_columns(self, rows: PriceRows, applied: bool) -> None:
        """Take the terms in a price list, and refuse them unless they will be `applied`."""
        roles = [role for role in ORDER_TERMS if role in rows.cells]
        if "discount_from" in roles:
            roles.append("discount_percent")
        if not roles:
            return
        seen = set()
        for row in range(len(rows.sources)):
            cells = {role: rows.cell(role, row) for role in (*roles, "seller", "currency")}
            cells["currency"] = cells["currency"] or rows.cell("header_currency", row)
            if (said := tuple(cells.values())) not in seen:
                seen.add(said)
                self._take(rows.table, rows.numbers, rows.line(row), cells, rows.columns(row))
        if not applied and self.by_seller():
            column = next(each for each in rows.table.columns if each.applied in roles)
            raise rows.table.ask(
                f"{quoted(column.name)} is a term of a whole order, which "
                "`tierbid clear` and `tierbid.buying` apply, and offers cannot hold",
                [(column, IGNORED)],
            )

    def take_table(self, table: InputTable) -> None:
        """Take a file of terms."""
        columns, rows = rows_of_terms(table)
        numbers = table.numbers([columns[role] for role in TERM_ROLES if role in columns], [])
        currency = apply_notes(table).get("currency", "")
        for line, cells in rows:
            cells["currency"] = cells.get("currency") or currency
            self._take(table, numbers, line, cells, columns)
        # Only now, so that freight in bands is called so, whatever the header of its bands.
        account_for_the_rest(table)

    def by_seller(self, sellers: list[str] | None = None) -> dict[str, SellerTerms]:
        """The terms that charge or give anything, under the names in `sellers`."""
        names, found = {seller_key(name): name for name in sellers or ()}, {}
        for key, said in self._said.items():
            amounts = {term: stated.amount for term, stated in said.items()}
            discounts = sorted(
                (at, off) for at, off in amounts.items() if isinstance(at, Decimal) and off
            )
            terms = SellerTerms(
                amounts.get("freight", Decimal(0)),
                amounts.get("free_freight_from"),
                amounts.get("min_spend", Decimal(0)),
                tuple(discounts),
            )
            if terms.freight and terms.free_freight_from == 0:
                _, table, line = said["free_freight_from"]
                raise table.error(
                    "free freight from 0 may mean always or never. Leave the cell empty for never, "
                    "or set the freight to 0",
                    line,
                )
            if terms.freight or terms.min_spend or discounts:
                found[names.get(key, self._names[key][0])] = terms
        return found

    def strangers(self, sellers: list[str]) -> list[Notice]:
        """A notice of terms for sellers without offers. One that may be misspelt is refused."""
        known = {seller_key(name): name for name in sellers}
        without = [key for key in known if key not in self._said]
        for key in (key for key in self._said if key not in known):
            near = [other for other in without if _share_a_name(other, key)]
            near += [other for other in known if words(other) == words(key)]
            if meant := nearest(key, without, 0.8) or next(iter(near), None):
                name, where = self._names[key]
                raise InputError(
                    f"{where}: {quoted(name)} makes no offer, and may be {quoted(known[meant])}. "
                    "Spell them alike; if they are two, give each its own row, or take this one out"
                )
        names = [name for key, (name, _) in self._names.items() if key not in known]
        notice = f"These sellers have terms and no offers: {some(names)}."
        if without:
            notice += f" These have offers and no terms: {some([known[key] for key in without])}."
        return [Notice(notice)] if names else []

    def _take(
        self,
        table: InputTable,
        numbers: Numbers,
        line: int,
        cells: dict[str, str],
        columns: dict[str, Column],
    ) -> None:
        seller, where = cells["seller"], table.where(line)
        self._names.setdefault(seller_key(seller), (seller, where))

        def read(role: str, parse: Callable[[str], Amount]) -> Decimal | None:
            cell = cells.get(role, "")
            if cell.lower() in NOTHING or (
                role != "freight" and not cell[0].isdecimal() and (cell in FREE or cell in NO)
            ):
                return None
            try:
                return from_scaled(round(parse(cell)), MAX_PRICE_DIGITS)
            except CellError as error:
                message = error.about(role, cell, seller)
                if role == "freight" and not is_numeric(cell):
                    message += f". {WHAT_TERMS_HOLD}"
                raise table.error(message, line) from None

        def money(role: str) -> Decimal | None:
            def parse(cell: str) -> Amount:
                price, header = numbers.money(cell), columns[role].currency
                named = (
                    price.currency
                    or header
                    or currency_of(cells["currency"])
                    or cells["currency"].upper()
                )
                if price.scaled and not named and (own := self.converted.get(seller_key(seller))):
                    raise CellError(
                        f"may be in {own}, as its prices are, or in yours. Name the currency"
                    )
                amount, currency = exchanged(Fraction(price.scaled), named, self._reading)
                if currency and amount:
                    self.currencies.setdefault(currency, where)
                return amount

            return read(role, parse)

        found: dict[str | Decimal, Decimal | None] = {role: money(role) for role in ORDER_TERMS}
        start = found.pop("discount_from")
        percent = read("discount_percent", lambda cell: numbers.percent(cell) * PRICE_SCALE)
        if start and percent is None:
            raise table.error(f"the discount of {quoted(seller)} from {start} is missing", line)
        found[start or Decimal(0)] = percent or None
        self._record(seller, found, table, line)

    def _record(
        self, seller: str, found: dict[str | Decimal, Decimal | None], table: InputTable, line: int
    ) -> None:
        """Keep a row's terms, unless the seller has another value for one of them."""
        said = self._said.setdefault(seller_key(seller), {})
        for term, amount in found.items():
            if amount is None:
                continue
            first = said.setdefault(term, _Stated(amount, table, line))
            if first.amount != amount:
                what = term if isinstance(term, str) else f"the discount from {term}"
                fault = f"{quoted(seller)} has two values of {what}, {first.amount} and {amount}"
                if term == "freight" and first.table is table:
                    fault += f". {_BANDS}. {WHAT_TERMS_HOLD}"
                raise InputError(f"{places((first.table, first.line), (table, line))}: {fault}")


def _share_a_name(seller: str, other: str) -> bool:
    """As "Alder" does with "Alder Ltd" and with "The Alder Company"."""
    is_within = set() < set(words(seller)) <= set(words(other))
    return is_within or seller.split()[0] == other.split()[0]
