"""What one row's price comes to for one unit: after its basis, its discounts and its currency."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, TypeVar

from tierbid.errors import InputError
from tierbid.pricelists.currencies import currency_of, narrow, same_currency
from tierbid.pricelists.ladders.price_rows import Ladder
from tierbid.pricelists.names import flag, quoted
from tierbid.pricelists.reading import Reading
from tierbid.pricelists.values.numbers import PRICE_SCALE, CellError, Price
from tierbid.pricelists.values.units import Unit, unit_of
from tierbid.pricelists.vocabulary.cell_words import NOTHING
from tierbid.pricelists.vocabulary.unit_words import PER
from tierbid.pricelists.vocabulary.word_lists import key

T = TypeVar("T")
Amount = Fraction | int

_CHANGES = ("gross", "multiplier", "discount_percent", "discount_amount", "surcharge", "total")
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

    def settled_by(self, *roles: str) -> str:
        columns = self.rows.layout.columns
        named = [self.rows.table.header(columns[role]) for role in roles if role in columns]
        return "".join(
            f" If it does not matter, use {flag('--ignore', name)}." for name in named[:1]
        )

    def per_unit(self, row: int, price: Price, basis: Basis, quantity: int) -> tuple[Amount, str]:
        """In units of 1 / PRICE_SCALE, with its currency. `quantity` is the row's break."""
        rows = self.rows
        as_quoted = rows.cells.keys().isdisjoint(_CHANGES) and rows.facts.keys().isdisjoint(
            _CHANGES
        )
        if as_quoted and rows.layout.price.role != "total" and not price.scaled % basis.priced:
            return self.converted(row, price.scaled // basis.priced, price.currency)
        amount, cell = Fraction(price.scaled), rows.cell
        if (
            "gross" in self.rows.cells
            and cell("gross", row).lower() not in NOTHING
            and amount > self.read(row, "price", cell("gross", row), self.numbers.price).scaled
        ):
            name = flag("--column", f"unit_price={self.rows.layout.price.text}")
            raise self.error(
                f"the net price is above the other price. Choose one, as with {name}.", row
            )
        if (text := cell("multiplier", row)).lower() not in NOTHING:
            amount *= Fraction(
                self.read(row, "multiplier", text, self.numbers.price).scaled, PRICE_SCALE
            )
        if "discount_from" not in self.rows.cells:
            amount *= (
                1
                - self.read(row, "discount", cell("discount_percent", row), self.numbers.percent)
                / 100
            )
        for role, sign in ("discount_amount", -1), ("surcharge", 1):
            if extra := self.read(row, role, cell(role, row), self.numbers.money).scaled:
                if basis.priced > 1:
                    raise self.error(
                        f"the {role} may be for one unit or for "
                        f"{basis.priced}.{self.settled_by(role)}",
                        row,
                    )
                amount += sign * extra
        if amount < 0:
            raise self.error(
                f"the discount of {quoted(self.ladder.seller)} is above its price", row
            )
        amount /= max(quantity, 1) if self.rows.layout.price.role == "total" else basis.priced
        self._check_total(row, amount, Fraction(price.scaled, basis.priced), quantity)
        return self.converted(row, amount, price.currency)

    def _check_total(self, row: int, net: Fraction, gross: Fraction, quantity: int) -> None:
        """A total that the price does not give shows that something was not understood."""
        cell = self.rows.cell("total", row)
        if cell.lower() in NOTHING or not self.rows.cell("min_qty", row).replace(",", "").isdigit():
            return
        total = self.read(row, "total", cell, self.numbers.price).scaled
        if (
            total
            and abs(total - net * quantity) > total / 50 + PRICE_SCALE // 100
            and abs(total - gross * quantity) > total / 50 + PRICE_SCALE // 100
        ):
            raise self.error(
                f"the total {quoted(cell)} is not the quantity times the "
                f"price.{self.settled_by('total')}",
                row,
            )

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
        cell, heading = self.rows.cell, self.rows.layout.price
        said = [text for text in (price.per, cell("per", row), cell("header_per", row)) if text]
        said += ["pack"] * (heading.role == "pack_price" and not said)
        sold = self.shared(row, "unit")
        if sold and sold.split()[0] in PER and not said:
            said, sold = [sold], ""
        pers, unit = [self._unit(row, text) for text in said], self._unit(row, sold)
        size = self._pack_size(row)
        counts = {size or 0 if per.holds is None else per.holds for per in pers} - {1}
        measures = {each.measure for each in (*pers, unit)} - {""}
        if len(counts) > 1 or len(measures - {"piece"}) > 1:
            raise self.error(
                f"the price of {quoted(self.ladder.seller)} is per "
                f"{' and per '.join(map(quoted, filter(None, [*said, sold])))}",
                row,
            )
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
            if heading.rank > 0 and priced == 1:
                raise self._pack_or_unit(row, size)
            return Basis(priced, size, 1, measure)
        return Basis(priced, 1, 1, measure)

    def shared(self, row: int, role: str) -> str:
        """A blank cell has the value that the ladder gives elsewhere."""
        if role not in self.rows.cells:
            return self.rows.facts.get(role, "")
        cells = self.rows.cells[role]
        return cells[row] or next(filter(None, (cells[at] for at in self.ladder.at)), "")

    def _unit(self, row: int, text: str) -> Unit:
        columns = (self.rows.cells.get(role, [])[:2000] for role in ("unit", "per"))
        if text == "M" and any(
            {"C", "E"} & set(cells) for cells in columns
        ):  # the trade's thousand
            return Unit(1000)
        return self.read(row, "unit", text, lambda cell: unit_of(cell, self.numbers.quantity))

    def _pack_size(self, row: int) -> int | None:
        if (cell := self.shared(row, "pack_size")).lower() in NOTHING:
            return None
        if not (unit := self._unit(row, cell)).holds or unit.measure not in ("", "piece"):
            raise self.error(
                f"the pack size {quoted(cell)} is no number of "
                f"units.{self.settled_by('pack_size')}",
                row,
            )
        return unit.holds

    def _in_packs(
        self, row: int, sold: str, size: int | None, priced: int, pers: list[Unit]
    ) -> Basis:
        """The row is in packs, its price and its quantities, unless the price says otherwise."""
        if not size:
            return Basis(priced or 1, measure=key(sold))
        if any(per.measure == "piece" or per.is_pack for per in pers):
            return self._counted_in_units(row, Basis(priced or size, size), sold)
        return Basis(size * priced, size, size)

    def _in_hundreds(self, row: int, sold: str, count: int, priced: int, measure: str) -> Basis:
        if priced not in (1, count):
            raise self.error(
                f"the price is per {priced} and the unit is "
                f"{quoted(sold)}.{self.settled_by('unit')}",
                row,
            )
        return self._counted_in_units(row, Basis(count, 1, 1, measure), sold)

    def _counted_in_units(self, row: int, basis: Basis, unit: str) -> Basis:
        """Where only the price is for many, a small quantity may count either."""
        for role in ("min_qty", "min_order"):
            text = self.rows.cell(role, row)
            if text.isdigit() and int(text) > 1 and int(text) % max(basis.priced, basis.pack):
                raise self.error(
                    f"the quantity {quoted(text)} may count units or {quoted(unit)}. Give the "
                    "quantities in units; or if they count packs, name the pack's column with "
                    f"{flag('--column', 'unit=HEADER')}.",
                    row,
                )
        return basis

    def _pack_or_unit(self, row: int, size: int) -> InputError:
        name = self.rows.layout.price.text
        options = [flag("--column", f"{role}={name}") for role in ("pack_price", "unit_price")]
        return self.error(
            f"{quoted(name)} may be for a pack of {size} or for one unit. Use "
            f"{' or '.join(options)}.",
            row,
        )


def exchanged(amount: Amount, currency: str, reading: Reading) -> tuple[Amount, str]:
    """A currency with a rate becomes the user's own, which has no name."""
    for rated, rate in reading.rates:
        if currency and same_currency(currency, rated):
            return amount * Fraction(rate), currency if rate == 1 else ""
    return amount, currency
