"""Exact numbers: decimals outside, scaled integers inside, and the limits on both.

Nothing here uses the caller's decimal context, so its precision cannot round a result.
"""

from collections.abc import Iterable
from contextlib import suppress
from decimal import Context, Decimal, Inexact, InvalidOperation, localcontext
from itertools import repeat
from math import gcd
from numbers import Integral
from operator import floordiv, mul

from tierbid.errors import InputError

Money = Decimal | str | int | float

MAX_QUANTITY = 10**12
MAX_PRICE_DIGITS = 12
MAX_SELLERS = 2_000_000
# The most that a price, or demand × highest price, may be in units of the last price digit.
MAX_SCALED_COST = 10**18

_EXACT = Context(prec=120, traps=[Inexact, InvalidOperation])
_divide = _EXACT.divide
_FINEST = 10**MAX_PRICE_DIGITS


def whole(value: object, what: str, lowest: int = 0, highest: int = MAX_QUANTITY) -> int:
    """Return `value` as an int, or say why it cannot be `what`."""
    if type(value) is not int:
        if isinstance(value, bool) or not isinstance(value, Integral):
            raise InputError(f"{what} must be a whole number, not {value!r}")
        value = int(value)
    if not lowest <= value <= highest:
        shown = f"{value:,}" if value.bit_length() < 200 else "a number so far out"
        raise InputError(f"{what} must be between {lowest:,} and {highest:,}, not {shown}")
    return value


def positive_decimal(value: object, what: str, *, zero: bool = False) -> Decimal:
    """Return `value` as a Decimal. A float stands for the digits that Python prints for it."""
    try:
        number = Decimal(str(value))
    except (InvalidOperation, ValueError):
        raise InputError(f"{what} must be a decimal number, not {value!r}") from None
    if not number.is_finite() or number < 0 or not (number or zero):
        allowed = "above 0, or 0" if zero else "above 0"
        raise InputError(f"{what} must be a number {allowed}, not {value}")
    return number


def to_scaled(
    value: object, what: str, max_digits: int = MAX_PRICE_DIGITS, *, zero: bool = False
) -> tuple[int, int]:
    """Return (units, digits), with as few digits as make `value` = units / 10**digits."""
    number = positive_decimal(value, what, zero=zero)
    if number > MAX_SCALED_COST:
        raise InputError(f"{what} must be at most {MAX_SCALED_COST:.0e}, not {value}")
    if not number or number.adjusted() >= -max_digits:
        numerator, denominator = number.as_integer_ratio()
        for digits in range(max_digits + 1):
            if 10**digits % denominator == 0:
                return numerator * 10**digits // denominator, digits
    raise InputError(f"{what} has more than {max_digits} decimal places: {value}")


def on_one_scale(values: Iterable[object]) -> tuple[list[int], int]:
    """Return (units, digits), with as few digits as make each value = its units / 10**digits.

    It takes what `to_scaled` takes, and 0, but cannot say which value was at fault.
    """
    with suppress(ArithmeticError, ValueError), localcontext(_EXACT):
        numbers = list(map(Decimal, map(str, values)))
        if min(numbers) >= 0 and max(numbers) <= MAX_SCALED_COST:
            finest = list(map(mul, numbers, repeat(Decimal(_FINEST))))
            units = list(map(int, finest))
            if sum(units) == sum(finest):  # int() rounds down, so it cut nothing off
                spare = _trailing_zeros(gcd(_FINEST, *units))
                return list(map(floordiv, units, repeat(10**spare))), MAX_PRICE_DIGITS - spare
    raise InputError("an amount is not a number that can be priced exactly")


def _trailing_zeros(number: int) -> int:
    digits = str(number)
    return len(digits) - len(digits.rstrip("0"))


def from_scaled(units: int, digits: int) -> Decimal:
    """Return units / 10**digits, without trailing zeros after the point."""
    return _divide(units, 10**digits)


def plain(amount: Decimal) -> str:
    """Write every digit of `amount`, with no exponent and no trailing zeros after the point."""
    text = f"{amount:f}"
    return text.rstrip("0").rstrip(".") if "." in text else text
