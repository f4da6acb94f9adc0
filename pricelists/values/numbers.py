"""Prices, quantities and breaks as people type them.

A cell is read once with a decimal point and once with a decimal comma. Most cells make sense
one way only. For the others, such as 1,250, the rest of the file decides, or else the user.
"""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import repeat
from operator import mul
from typing import NamedTuple, TypeVar

from tierbid.pricelists.cell_text import POINT, clean_name, quoted
from tierbid.pricelists.currencies import currency_of, split_currency
from tierbid.pricelists.vocabulary.cell_words import FREE, NOTHING
from tierbid.solver import MAX_PRICE_DIGITS, MAX_QUANTITY, plain
from tierbid.wording import argument

T = TypeVar("T")

PRICE_SCALE = 10**MAX_PRICE_DIGITS
UNIT = r"(?:pcs?|pieces?|units?|ea|each|items?|stk|st|stück|stuks?|pi[eè]ces?|uds?|pz|szt)\.?"

_MAX_LENGTH = 80
# Full-width forms, and the many dashes and apostrophes of word processors.
_TO_ASCII = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {
    ord(char): ord(same) for same, chars in (("-", "‐‑‒–—−"), ("'", "’‘´ʼ")) for char in chars
}
_UNIT_AFTER = re.compile(rf"\s*(?:/|per |pro |je )?\s*(?<![a-z]){UNIT}$", re.IGNORECASE)
_UNIT_WITHIN = re.compile(rf"(?<![a-z]){UNIT}(?![a-z])", re.IGNORECASE)
_NO_CENTS = re.compile(r"(?<=\d)[.,]--?$")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_BASIS = re.compile(r"(.*?\d[^/]*?) ?(?:/|\b(?:per|pro|je|par|por)\b) ?([^/]+)", re.IGNORECASE)
_NUMBER = {
    mark: re.compile(
        rf"(?P<sign>[+-]?)(?=[{mark}]?\d)(?P<whole>\d*"
        rf"|[1-9]\d{{0,2}}(?P<group>[{other} '_])\d{{3}}(?:(?P=group)\d{{3}})*"
        rf"|[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}})"  # lakhs and crores: 1,00,000
        rf"(?:[{mark}](?P<fraction>\d*))?(?P<exponent>[eE][+-]?\d{{1,3}})?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_DIGITS = r"\d(?:[\d.,' _]*\d)?(?:e[+-]?\d+|k)?"
_BREAKS = [
    re.compile(form.replace("N", _DIGITS), re.IGNORECASE)
    for form in (
        r"(?:from )?(?P<start>N) ?(?:-|~|\.{2,3}|…|to|bis|à) ?(?P<end>N)",
        r"(?:≥|⩾|>=|=>|from|min\.?|at least|ab|dès|à partir de|desde|da|vanaf|od)?"
        r" ?(?P<start>N)"
        r" ?(?:\+|-|~|(?:and|or|&) (?:up|more|above|over))?",
        r"(?:>|over|above|more than) ?(?P<above>N)",
        r"(?:≤|<=|up to|bis|jusqu'à|hasta|fino a|tot) ?(?P<end>N)",
        r"(?:<|under|below|less than) ?(?P<below>N)",
    )
]
_BLOCK = 500
_PLACES = 6  # with nine digits before the mark, a float still holds every digit
_SHAPE = re.compile(r"([^\d\n]*)\d(?:[^\n]*\d)?([^\d\n]*)")


class CellError(Exception):
    """What is wrong with a cell, worded to follow its name: "is not a number"."""

    def about(self, what: str, cell: str, owner: str) -> str:
        subject = f"{what} {quoted(cell)}" if cell else what
        return f"the {subject} of {quoted(owner)} {self}"


class Price(NamedTuple):
    scaled: int
    """In units of 1 / PRICE_SCALE."""
    currency: str = ""
    per: str = ""
    """What it is for, if not for one unit: the "100" of 9.00 / 100."""
    rounded: bool = False
    in_thousands: bool = False
    """Whether other cells decided that its one mark parts thousands, as in 1,250."""


class TierRange(NamedTuple):
    """The quantities of a tier. "Up to 99" has no start, and "100+" has no end."""

    start: int | None
    end: int | None


class Memo(dict[str, T]):
    """What `read` gives for each cell. Looking one up again costs no call."""

    def __init__(self, read: Callable[[str], T]) -> None:
        self._read = read

    def __missing__(self, cell: str) -> T:
        value = self[cell] = self._read(cell)
        return value


class Numbers:
    """Reads the cells of one table.

    `prices` and `quantities` give all such cells, and are called only when one is in doubt.
    """

    def __init__(
        self,
        decimal: str | None,
        separator: str,
        prices: Callable[[], list[str]],
        quantities: Callable[[], Iterable[str]],
    ) -> None:
        self._stated, self._separator = decimal, separator
        self._prices, self._quantities = prices, quantities
        self.price = lru_cache(maxsize=2**14)(self._price)
        self.spans = Memo(self._span)

    @property
    def decimal_marks(self) -> list[str]:
        """The decimal marks that the user stated or the prices show."""
        return [self._stated] if self._stated else sorted(self._marks_in_prices)

    @cached_property
    def _marks_in_prices(self) -> set[str]:
        """The decimal marks of the prices that can be read one way only."""
        text = "\n".join(self._prices()) + "\n"
        marks = set()
        for mark, other in (".,", ",."):
            signs = (rf"[{mark}](?![\d]*[.,]\d)", rf"[{other}]\d+[{other}]")
            for match in (found for sign in signs for found in re.finditer(sign, text)):
                cell = text[text.rfind("\n", 0, match.start()) + 1 : text.find("\n", match.start())]
                if POINT not in cell and list(_readings(_amount(cell)[0])) == [mark]:
                    marks.add(mark)
                    break
        return marks

    @cached_property
    def _marks_in_quantities(self) -> set[str]:
        """Quantities are whole, so the mark in 1.500 parts thousands and is not the decimal one.

        That does not follow where all end in .000, as stock systems print whole numbers so.
        """
        cells = {cell for cell in self._quantities() if cell and POINT not in cell}
        return {
            mark
            for mark, other in (".,", ",.")
            if any(re.search(rf"\d[{other}]\d{{3}}(?!\d)", cell) for cell in cells)
            and not all(cell.endswith(f"{other}000") for cell in cells)
        }

    def _mark_for(self, cell: str) -> str | None:
        """The decimal mark of a cell that can be read both ways, if anything tells."""
        if self._stated:
            return self._stated
        marks = self._marks_in_prices
        if not marks and self._separator == "," and re.fullmatch(r"[$£]?[\d.]+", cell):
            return "."  # plain CSV
        marks = marks or self._marks_in_quantities
        return next(iter(marks)) if len(marks) == 1 else None

    def _value(self, cell: str, digits: str) -> tuple[Decimal, str]:
        """Return the number, and "one", "both" or "" for the ways in which it had a mark."""
        readings = _readings(digits)
        if not readings:
            raise CellError(_why_no_number(cell))
        if POINT in cell and "." in readings:
            return readings["."], ""
        if len(readings) == 1:
            return next(iter(readings.values())), "one"
        if readings["."] == readings[","]:
            return readings["."], ""
        mark = self._mark_for(cell)
        if mark is None:
            raise CellError(f"is ambiguous: {_both_ways(readings)}")
        return readings[mark], "both"

    def _price(self, cell: str) -> Price:
        """Read an amount of money, which may be 0."""
        digits, currency, per = _amount(cell)
        value, ways = self._value(cell, digits)
        if ways == "one" and self._stated and self._stated not in _readings(digits):
            raise CellError(f"does not go with {argument('decimal', self._stated)}")
        if value < 0:
            raise CellError("is not above 0")
        exact = _without_noise(value) * PRICE_SCALE
        scaled = round(exact)
        # A spreadsheet's 1/3 is cut to the digits that a price can have. Typed digits never are.
        if scaled != exact and (len(value.as_tuple().digits) < 14 or scaled < 10**6):
            raise CellError(f"has more than {MAX_PRICE_DIGITS} decimal places")
        in_thousands = ways == "both" and value >= 1000 and not self._stated
        return Price(scaled, currency, per, scaled != exact, in_thousands)

    def money(self, cell: str) -> Price:
        """Read a charge or a threshold, for which "free" or an empty cell is 0."""
        if cell.lower() in NOTHING or cell in FREE:
            return Price(0)
        if "%" in cell:
            raise CellError("is a percentage, and only a flat amount of money can be applied")
        amount = self.price(cell)
        if amount.per or _without_unit(cell) != _tidy(cell):
            raise CellError("is in units or by the unit, and only a flat amount can be applied")
        return amount

    def percent(self, cell: str) -> Fraction:
        if cell.lower() in NOTHING:
            return Fraction(0)
        amount = self.price(cell.strip("% ").removesuffix("off").strip("% "))
        if amount.currency or amount.per or amount.scaled >= 100 * PRICE_SCALE:
            raise CellError("is not a percentage below 100")
        return Fraction(amount.scaled, PRICE_SCALE)

    def quantity(self, cell: str) -> int:
        if len(cell) <= 12 and cell.isascii() and cell.isdecimal():
            return int(cell)
        if (match := _GROUPED.fullmatch(cell)) and self._mark_for(cell) not in (None, match[1]):
            return int(cell.replace(match[1], ""))
        return self._whole(cell, _without_unit(cell))

    def fraction(self, cell: str) -> Fraction:
        """Read a quantity for one board, which may be 0.5, 1/4 or 2x."""
        cell = re.sub(r"^[x×] ?(?=\d)|(?<=\d) ?[x×]$", "", cell)
        if match := re.fullmatch(r"(\d{1,3})/([1-9]\d{0,2})", cell, re.ASCII):
            return Fraction(int(match[1]), int(match[2]))
        readings = _readings(_without_unit(cell))
        marks = ["."] if POINT in cell else list(readings)
        if len(marks) > 1:
            marks = self.decimal_marks
        value = (
            _without_noise(readings.get(marks[0], Decimal(0))) if len(marks) == 1 else Fraction(0)
        )
        is_settled = value.denominator > 1 or len(set(readings.values())) > 1  # 2.000, beside 0.5
        return value if is_settled and value > 0 else Fraction(self.quantity(cell))

    def _whole(self, cell: str, digits: str) -> int:
        factor = 1000 if digits[-1:] in ("k", "K") else 1
        digits = digits[:-1].strip() if factor > 1 else digits
        value, ways = self._value(cell, digits)
        exact = _without_noise(value) * factor
        if ways == "both" and value < 1000 and not self._stated:
            fault = "is ambiguous" if exact.denominator == 1 else "is not a whole number"
            raise CellError(f"{fault}: {_both_ways(_readings(digits))}")
        if exact.denominator != 1:
            raise CellError("is not a whole number")
        if not 0 <= exact <= MAX_QUANTITY:
            raise CellError(f"is not between 0 and {MAX_QUANTITY:,}")
        return int(exact)

    def _span(self, cell: str) -> TierRange:
        parts = None if cell.isdecimal() else break_parts(cell)
        if parts is None:
            return TierRange(self.quantity(cell), None)
        found = {name: self._whole(cell, digits) for name, digits in parts.items()}
        start = found["above"] + 1 if "above" in found else found.get("start")
        end = found["below"] - 1 if "below" in found else found.get("end")
        if end is not None and end < (start or 1):
            raise CellError("ends before it starts")
        return TierRange(start, end)


def break_parts(cell: str) -> dict[str, str] | None:
    """Return the numbers in a break such as "100-999" or "≥ 100 pcs", or None if it is not one."""
    text = " ".join(_UNIT_WITHIN.sub("", _tidy(cell)).split())
    return next((match.groupdict() for form in _BREAKS if (match := form.fullmatch(text))), None)


def _tidy(cell: str) -> str:
    return clean_name(cell).translate(_TO_ASCII) if len(cell) <= _MAX_LENGTH else ""


def _without_unit(cell: str) -> str:
    text = _tidy(cell)
    return _UNIT_AFTER.sub("", text) if text.rstrip(".")[-1:].isalpha() else text


def _amount(cell: str) -> tuple[str, str, str]:
    """Return the digits, the currency and the basis of a price such as "€ 12,- per 100"."""
    text, per = _tidy(cell), ""
    if (match := _BASIS.fullmatch(text)) and not _UNIT_AFTER.fullmatch(f"/{match[2]}"):
        text, per = match[1], match[2]
    elif "¢" in text:
        text, per = _without_unit(text).replace("¢", ""), "100"
    digits, currency = split_currency(_without_unit(text))
    return _NO_CENTS.sub("", digits.strip()), currency, per


def _readings(digits: str) -> dict[str, Decimal]:
    """Map each decimal mark under which `digits` are a number to that number."""
    readings = {}
    for mark, form in _NUMBER.items():
        # Nobody marks thousands before an exponent: 1.800e3 has a decimal point.
        if (match := form.fullmatch(digits)) and not (match["group"] and match["exponent"]):
            sign, whole, group, fraction, exponent = match.groups("")
            whole = whole.replace(group or ("," if mark == "." else "."), "")
            readings[mark] = Decimal(f"{sign}{whole}.{fraction}{exponent}")
    return readings


def _without_noise(value: Decimal) -> Fraction:
    """Turn 0.28100000000000003, as binary floating point leaves it, back into 0.281."""
    exact = Fraction(value)
    if len(value.as_tuple().digits) < 14:
        return exact
    short = Fraction(f"{value:.10e}")
    return short if abs(exact - short) * 10**13 < abs(exact) else exact


def _both_ways(readings: dict[str, Decimal]) -> str:
    return "it is " + " and ".join(
        f"{plain(value)} with {argument('decimal', mark)}" for mark, value in readings.items()
    )


def _why_no_number(cell: str) -> str:
    if not cell:
        return "is missing"
    if cell.startswith("="):
        return "is a formula with no saved result; open the file in a spreadsheet and save it"
    if re.match(r"\d{4}-\d\d-\d\d|\d\d?-[A-Za-z]{3}$|[A-Za-z]{3}-\d\d$", cell):
        return "is a date; a spreadsheet makes one of a range such as 1-9 unless it is text"
    return "is not a number"


def plain_prices(cells: list[str], numbers: Numbers) -> tuple[list[int], list[str]]:
    """Read a column of prices a block at a time, where the cells of a block all look alike.

    Return each cell's scaled price and its currency. The price is 0 where a closer look is due.
    Nothing is read here that `Numbers.price` would read otherwise or remark on.
    """
    prices: list[int] = []
    currencies: list[str] = []
    for start in range(0, len(cells), _BLOCK):
        block = cells[start : start + _BLOCK]
        found, currency = _read_block(block, numbers)
        prices += found if len(found) == len(block) else [0] * len(block)
        currencies += [currency] * len(block)
    return prices, currencies


def _read_block(cells: list[str], numbers: Numbers) -> tuple[list[int], str]:
    text = "\n".join([cell or "0" for cell in cells] if "" in cells else cells) + "\n"
    shape = _SHAPE.match(text)
    sign = "".join(shape.groups()) if shape else "?"
    currency = currency_of(sign)
    marks = [POINT] if POINT in text else numbers.decimal_marks or ["x"]
    if not shape or len(marks) > 1 or (sign and not currency) or all(shape.groups()):
        return [], ""
    mark, group = marks[0], {".": ",", ",": "."}.get(marks[0], "x")
    fraction = rf"[{mark}]\d{{1,{_PLACES}}}"
    number = rf"(?:\d{{1,9}}(?:{fraction})?|[1-9]\d{{0,2}}(?:[{group}]\d{{3}}){{1,2}}{fraction})"
    before, after = map(re.escape, shape.groups())
    if "x" in text or not re.fullmatch(rf"(?:{before}{number}{after}\n)*+", text, re.ASCII):
        return [], ""
    bare = (text.replace(sign, "") if sign else text).replace(group, "").replace(mark, ".")
    whole = map(round, map(mul, map(float, bare.split()), repeat(10.0**_PLACES)))
    return list(map(mul, whole, repeat(PRICE_SCALE // 10**_PLACES))), currency
