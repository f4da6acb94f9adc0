"""What the user says about how files are to be read."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple, Self

from tierbid.errors import InputError
from tierbid.pricelists.currencies import currency_of
from tierbid.pricelists.vocabulary.header_words import ROLES
from tierbid.solver import Money, positive_decimal
from tierbid.wording import argument

Pairs = Mapping[str, Money] | Iterable[str]
"""A mapping, or texts such as "USD=0.92"."""

MAX_RATE = 10**9


class Reading(NamedTuple):
    """The options of every reader. Build one with `of`, which checks them."""

    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    columns: tuple[tuple[str, str], ...] = ()
    """Pairs of a role and the header or letter of its column."""
    ignored: tuple[str, ...] = ()
    on: date | None = None
    rates: tuple[tuple[str, Decimal], ...] = ()
    """Pairs of a currency and what one unit of it is worth."""

    @property
    def named(self) -> list[str]:
        """The columns and notes that the options name."""
        return [*(header for _, header in self.columns), *self.ignored]

    def as_arguments(self) -> str:
        """The options `column` and `ignore`, as Python takes them."""
        given = {"column": list(map("=".join, self.columns)), "ignore": self.ignored}
        return ", ".join(argument(name, texts) for name, texts in given.items() if texts)

    @classmethod
    def of(
        cls,
        decimal: str | None = None,
        encoding: str | None = None,
        sheet: str | None = None,
        column: Pairs | None = None,
        ignore: Iterable[str] | None = None,
        on: date | str | None = None,
        rate: Pairs | None = None,
    ) -> Self:
        if decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark must be '.' or ',', not {decimal!r}")
        columns = tuple(_pairs(column, "column", "ROLE=HEADER, such as unit_price=Netto"))
        for role, _ in columns:
            if role not in ROLES:
                raise InputError(f"there is no role {role!r}. The roles are {', '.join(ROLES)}.")
        rates = _rates(_pairs(rate, "rate", "CURRENCY=RATE, such as USD=0.92"))
        return cls(decimal, encoding, sheet, columns, _texts(ignore, "ignore"), _day(on), rates)


class Question(InputError):
    """A doubt that an option settles. Its first answer gives `name` a `role`, or ignores it."""

    def __init__(self, message: str, name: str = "", role: str = "") -> None:
        super().__init__(message)
        self.name, self.role = name, role

    def answered(self, reading: Reading) -> Reading:
        if self.role:
            return reading._replace(columns=(*reading.columns, (self.role, self.name)))
        return reading._replace(ignored=(*reading.ignored, self.name))


def option_for(name: str, role: str = "") -> str:
    """The option that gives a column a role, or else passes over it."""
    return argument("column", f"{role}={name}") if role else argument("ignore", name)


def _texts(given: object, name: str) -> tuple[str, ...]:
    if given is None:
        return ()
    texts = tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)
    if not all(isinstance(text, str) for text in texts):
        raise InputError(f"{argument(name)} takes text, not {given!r}")
    return tuple(map(str, texts))


def _pairs(given: Pairs | None, name: str, form: str) -> list[tuple[str, str]]:
    if isinstance(given, Mapping):
        given = [f"{key}={value}" for key, value in given.items()]
    pairs = []
    for text in _texts(given, name):
        key, _, value = (part.strip() for part in text.partition("="))
        if not key or not value:
            raise InputError(f"{argument(name)} takes {form}, not {text!r}")
        pairs.append((key, value))
    return pairs


def _rates(pairs: list[tuple[str, str]]) -> tuple[tuple[str, Decimal], ...]:
    rates: dict[str, Decimal] = {}
    for name, typed in pairs:
        currency = currency_of(name) or name.upper()
        rate = positive_decimal(typed, f"the rate of {name}")
        if not 1 / Decimal(MAX_RATE) <= rate <= MAX_RATE:
            raise InputError(f"the rate of {name} must be between 1e-9 and 1e9, not {typed}")
        if rates.setdefault(currency, rate) != rate:
            raise InputError(f"{argument('rate')} gives two rates for {currency}")
    return tuple(rates.items())


def _day(on: date | str | None) -> date | None:
    if on is None or isinstance(on, date):
        return on.date() if isinstance(on, datetime) else on
    try:
        return date.fromisoformat(on.strip())
    except (ValueError, AttributeError):
        raise InputError(f"{argument('on')} takes a date such as 2026-05-31, not {on!r}") from None
