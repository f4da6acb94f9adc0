"""What one row's price comes to for one unit: after its basis, its discounts and its currency."""

from collections.abc import Callable
from fractions import Fraction
from math import lcm
from typing import NamedTuple, TypeVar

from tierbid.errors import InputError
from tierbid.pricelists.cell_text import quoted
from tierbid.pricelists.currencies import currency_of, narrow, same_currency
from tierbid.pricelists.ladders.price_rows import Ladder
from tierbid.pricelists.reading import Reading
from tierbid.pricelists.tables.headings import IGNORED
from tierbid.pricelists.tables.input_table import Answer
from tierbid.pricelists.tables.notes import pack_count
from tierbid.pricelists.values.cell_kinds import SAMPLE, is_money, is_numeric
from tierbid.pricelists.values.numbers import PRICE_SCALE, CellError, Price
from tierbid.pricelists.values.units import SaleUnit, counts_a_pack, hides_a_count, unit_of
from tierbid.pricelists.vocabulary.cell_words import NOTHING
from tierbid.pricelists.vocabulary.header_words import DESCRIPTION
from tierbid.pricelists.vocabulary.unit_words import PER
from tierbid.pricelists.vocabulary.word_lists import key

T = TypeVar("T")
Amount = Fraction | int

_CHANGES = ("multiplier", "discount_percent", "discount_amount", "surcharge")
_CHECKS = ("gross", "pack_price", "total")
_TOLERANCE = Fraction(2, 100)
_CENT = PRICE_SCALE // 100
_OF_BASIS = ("per", "header_per", "min_qty", "min_order")


class Basis(NamedTuple):
    priced: int = 1
    """The units that the price is for."""
    pack: int = 1
    """Orders come in multiples of this."""
    counted: int = 1
    """The units in each of the row's quantities."""
    measure: str = ""


class RowReader:
    """Reads the cells of one ladder, and names the cell at fault."""

    def __init__(self, ladder: Ladder) -> None:
        self.ladder, self.rows, self.numbers = ladder, ladder.rows, ladder.rows.numbers

    def error(self, message: str, *rows: int) -> InputError:
        return self.rows.table.error(message, *map(self.rows.line, rows))

    def read(self, row: int, what: str, cell: str, parse: Callable[[str], T]) -> T:
        try:
            return parse(cell)
        except CellError as error:
            raise self.error(error.about(what, cell, self.ladder.seller), row) from None

    def ask(self, doubt: str, answers: list[Answer], *rows: int) -> InputError:
        return self.rows.table.ask(doubt, answers, *map(self.rows.line, rows))

    def ignoring(self, *roles: str) -> list[Answer]:
        """The answers that pass over the column of any of `roles`."""
        columns = self.rows.layout.columns
        return [(columns[role], IGNORED) for role in roles if role in columns]

    def price_as(self, *roles: str) -> list[Answer]:
        """The answers that give the column of prices one of `roles`."""
        return [(self.rows.layout.price, role) for role in roles]

    def per_unit(self, row: int, price: Price, basis: Basis, quantity: int) -> tuple[Amount, str]:
        """In units of 1 / PRICE_SCALE, with its currency. `quantity` is the row's break."""
        rows = self.rows
        is_total = rows.layout.price.role == "total"
        as_quoted = not is_total and rows.cells.keys().isdisjoint((*_CHANGES, *_CHECKS))
        if as_quoted and not price.scaled % basis.priced:
            return self.converted(row, price.scaled // basis.priced, price.currency)
        if (gross := self.other_price(row, "gross")) and price.scaled > gross:
            raise self.ask(
                "the net price is above the other price", self.price_as("unit_price"), row
            )
        amount = self._changed(row, price, basis) / (max(quantity, 1) if is_total else basis.priced)
        unit_prices = amount, Fraction(price.scaled, basis.priced)
        if rows.cell("min_qty", row).replace(",", "").isdecimal():
            self._check_against(row, "total", unit_prices, quantity)
        if basis.pack > 1:
            self._check_against(row, "pack_price", unit_prices, basis.pack)
        return self.converted(row, amount, price.currency)

    def other_price(self, row: int, role: str) -> int:
        """A price that the row gives beside the one that is used, or 0."""
        cell = self.rows.cell(role, row)
        if cell.lower() in NOTHING or (role == "pack_price" and not is_numeric(cell)):
            return 0
        return self.read(row, role, cell, self.numbers.price).scaled

    def _changed(self, row: int, price: Price, basis: Basis) -> Fraction:
        """The price after its multiplier, discounts and surcharge."""
        amount, cell = Fraction(price.scaled), self.rows.cell
        if (text := cell("multiplier", row)).lower() not in NOTHING:
            factor = self.read(row, "multiplier", text, self.numbers.price).scaled
            amount *= Fraction(factor, PRICE_SCALE)
        if "discount_from" not in self.rows.cells:
            off = self.read(row, "discount", cell("discount_percent", row), self.numbers.percent)
            amount *= 1 - off / 100
        for role, sign in ("discount_amount", -1), ("surcharge", 1):
            extra = self.read(row, role, cell(role, row), self.numbers.money).scaled
            if extra and basis.priced > 1:
                doubt = f"the {role} may be for one unit or for {basis.priced}"
                raise self.ask(doubt, self.ignoring(role), row)
            amount += sign * extra
        if amount < 0:
            seller = quoted(self.ladder.seller)
            raise self.error(f"the discount of {seller} is above its price", row)
        return amount

    def _check_against(self, row: int, role: str, prices: tuple[Fraction, ...], units: int) -> None:
        """A total that neither the net nor the gross price gives shows a misunderstanding."""
        total = self.other_price(row, role)
        if total and all(abs(total - each * units) > total * _TOLERANCE + _CENT for each in prices):
            cell = quoted(self.rows.cell(role, row))
            doubt = f"the {role} {cell} is not {units:,} times the price"
            raise self.ask(doubt, self.ignoring(role), row)

    def converted(self, row: int, amount: Amount, currency: str) -> tuple[Amount, str]:
        if said := self.rows.cell("currency", row) or self.rows.cell("header_currency", row):
            stated = currency_of(said) or said.upper()
            if not (agreed := narrow(stated, currency or stated)):
                raise self.error(
                    f"two currencies: a price in {currency} is said to be in {quoted(said)}", row
                )
            currency = agreed
        return exchanged(amount, currency, self.rows.table.reading)

    def basis(self, row: int, price: Price) -> Basis:
        shared = self.shared(row, "unit"), self.shared(row, "pack_size")
        said = price.per, *shared, *[self.rows.cell(role, row) for role in _OF_BASIS]
        if said not in self.rows.bases:
            self.rows.bases[said] = self._basis(row, price)
        return self.rows.bases[said]

    def _basis(self, row: int, price: Price) -> Basis:
        """The price's cell, its header and the columns `per` and `unit` must not contradict."""
        cell, sold = self.rows.cell, self.shared(row, "unit")
        said = [text for text in (price.per, cell("per", row), cell("header_per", row)) if text]
        if not said and self.rows.layout.price.role == "pack_price":
            said = ["pack"]
        if not said and sold and sold.split()[0] in PER:
            said, sold = [sold], ""
        basis = self._agreed(row, said, sold)
        multiples = [self._unit(row, text).multiple for text in (*said, sold)]
        return basis._replace(pack=lcm(basis.pack, *multiples))

    def _agreed(self, row: int, said: list[str], sold: str) -> Basis:
        """`said` is what the price is for, and `sold` the unit in which the row is sold."""
        pers, unit = [self._unit(row, text) for text in said], self._unit(row, sold)
        size = self._pack_size(row)
        counts = {size or 0 if per.holds is None else per.holds for per in pers} - {1}
        measures = {each.measure for each in (*pers, unit)} - {""}
        if len(counts) > 1 or len(measures - {"piece"}) > 1:
            bases = " and per ".join(map(quoted, filter(None, [*said, sold])))
            doubt = f"the price of {quoted(self.ladder.seller)} is per {bases}"
            raise self.ask(doubt, self.ignoring("per", "unit"), row)
        priced, measure = next(iter(counts), 1), min(measures - {"piece"} or measures or {""})
        if unit.is_pack:
            return self._in_packs(row, sold, unit.holds or size, priced, pers)
        if not priced:
            return Basis(measure=key(said[0]))  # packs of no stated size: the demand counts those
        if unit.holds != 1:
            return self._in_hundreds(row, sold, unit.holds or 1, priced, measure)
        if any(per.is_pack for per in pers):
            return self._counted_in_units(row, Basis(priced, priced, 1, measure), said[0])
        if size and size > 1 and not sold:
            price = self.rows.layout.price
            if price.rank > 0 and "unit" not in key(price.label) and priced == 1 and not measure:
                doubt = f"{quoted(price.text)} may be for a pack of {size} or for one unit"
                raise self.ask(doubt, self.price_as("pack_price", "unit_price"), row)
            return Basis(priced, size, 1, measure)
        return Basis(priced, 1, 1, measure)

    def shared(self, row: int, role: str) -> str:
        """A blank cell has the value that the ladder gives elsewhere."""
        if role not in self.rows.cells:
            return self.rows.facts.get(role, "")
        cells = self.rows.cells[role]
        return cells[row] or next(filter(None, (cells[at] for at in self.ladder.at)), "")

    def _unit(self, row: int, text: str) -> SaleUnit:
        columns = (self.rows.cells.get(role, [])[:SAMPLE] for role in ("unit", "per"))
        if text == "M" and any({"C", "E"} & set(cells) for cells in columns):
            return SaleUnit(1000)  # the trade's thousand
        unit = self.read(row, "unit", text, lambda cell: unit_of(cell, self.numbers.quantity))
        if hides_a_count(unit):
            roles = [
                role for role in ("per", "unit", "pack_size") if self.shared(row, role) == text
            ]
            raise self.ask(
                f"the unit {quoted(text)} is not understood. Write it as 'pack of 5' if the price "
                "is for five, or as 'each, in a pack of 5' if it is for one",
                self.ignoring(*roles),
                row,
            )
        return unit

    def _pack_size(self, row: int) -> int | None:
        if (cell := self.shared(row, "pack_size")).lower() in NOTHING:
            return None
        column = self.rows.layout.columns["pack_size"]
        if column.label in DESCRIPTION:
            return pack_count(cell)
        if column.applied == "packaging":
            if not counts_a_pack(cell):
                return None
            if not unit_of(cell).is_known and (size := pack_count(cell.replace(" (", " of "))):
                return size  # Tape & Reel (3000)
        unit = self._unit(row, cell)
        if not unit.holds or unit.measure not in ("", "piece") or is_money(cell):
            doubt = f"the pack size {quoted(cell)} is no number of units"
            raise self.ask(doubt, self.ignoring("pack_size"), row)
        return unit.holds * unit.multiple

    def _in_packs(
        self, row: int, sold: str, size: int | None, priced: int, pers: list[SaleUnit]
    ) -> Basis:
        """The row is in packs, its price and its quantities, unless the price says otherwise."""
        if not size:
            return Basis(priced or 1, measure=key(sold))
        if any(per.measure == "piece" or per.is_pack for per in pers):
            return self._counted_in_units(row, Basis(priced or size, size), sold)
        return Basis(size * priced, size, size)

    def _in_hundreds(self, row: int, sold: str, count: int, priced: int, measure: str) -> Basis:
        if priced not in (1, count):
            doubt = f"the price is per {priced} and the unit is {quoted(sold)}"
            raise self.ask(doubt, self.ignoring("unit"), row)
        return self._counted_in_units(row, Basis(count, 1, 1, measure), sold)

    def _counted_in_units(self, row: int, basis: Basis, unit: str) -> Basis:
        """Where only the price is for many, a small quantity may count either."""
        for role in ("min_qty", "min_order"):
            text = self.rows.cell(role, row)
            if text.isdecimal() and int(text) > 1 and int(text) % max(basis.priced, basis.pack):
                doubt = (
                    f"the quantity {quoted(text)} may count units or {quoted(unit)}. Write it in "
                    "units, unless all quantities count those"
                )
                columns = self.rows.layout.columns
                can_be_sold = "per" in columns and "unit" not in columns and basis.pack > 1
                raise self.ask(doubt, [(columns["per"], "unit")] if can_be_sold else [], row)
        return basis


def exchanged(amount: Amount, currency: str, reading: Reading) -> tuple[Amount, str]:
    """A currency with a rate becomes the user's own, which has no name."""
    for rated, rate in reading.rates:
        if currency and same_currency(currency, rated):
            return amount * Fraction(rate), currency if rate == 1 else ""
    return amount, currency
