"""Exact numbers: decimals outside, scaled integers inside, and the limits on both.

Nothing here uses the caller's decimal context, so its precision cannot round a result.
"""

from collections.abc import Sequence
from decimal import Context, Decimal, Inexact, InvalidOperation, localcontext
from functools import cache
from itertools import repeat
from math import floor, gcd
from numbers import Integral
from operator import mul

from tierbid.errors import InputError

Money = Decimal | str | int | float

MAX_QUANTITY = 10**12
MAX_PRICE_DIGITS = 12
MAX_SELLERS = 2_000_000
# The most that a price, or demand × highest price, may be in units of the last price digit.
MAX_SCALED_COST = 10**18
TO_FINEST = [10 ** (MAX_PRICE_DIGITS - digits) for digits in range(MAX_PRICE_DIGITS + 1)]
"""For each number of decimal places, what turns its units into units of 10**-12."""

_FLOAT_UNITS = 10**15  # decimals of up to 15 digits all have different floats
_EXACT = Context(prec=120, Emin=-240, Emax=240, traps=[Inexact, InvalidOperation])
_multiply = _EXACT.multiply
_ZERO, _ONE = Decimal(0), Decimal(1)
_NOT_MONEY = f"money must be a number with at most {MAX_PRICE_DIGITS} decimal places"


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
    except InvalidOperation:
        raise InputError(f"{what} must be a decimal number, not {value!r}") from None
    except ValueError:  # Python refuses to write out an int of thousands of digits
        raise InputError(f"{what} has far too many digits") from None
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


def on_one_scale(values: Sequence[object]) -> tuple[list[int], int]:
    """Return (units, digits), with as few digits as make each value = its units / 10**digits.

    This is `to_scaled` for many values at once. It checks neither their sign nor their size, and
    cannot say which was at fault.
    """
    return _scale_floats(values) or _scale_decimals(values)


def _scale_floats(values: Sequence[object]) -> tuple[list[int], int] | None:
    """None unless every value is a float or an int, and their sum fits in 15 digits.

    Python prints a float as the shortest decimal that rounds to it, and only one decimal of up to
    15 digits can round to it. So units that divide back to the float are its printed digits.
    """
    ladder: list[int] = []
    digits, scale, factor = 0, 1, 1.0
    try:
        for value in values:
            if type(value) is not float and type(value) is not int:
                return None
            while (units := floor(value * factor + 0.5)) / scale != value:
                if digits == MAX_PRICE_DIGITS:
                    return None
                digits, scale, factor = digits + 1, scale * 10, factor * 10.0
                ladder = ladder and [10 * earlier for earlier in ladder]
            ladder.append(units)
    except (OverflowError, ValueError):  # infinite, or not a number
        return None
    return (ladder, digits) if sum(ladder) < _FLOAT_UNITS else None


def _scale_decimals(values: Sequence[object]) -> tuple[list[int], int]:
    try:
        with localcontext(_EXACT):
            numbers = [value if type(value) is Decimal else Decimal(str(value)) for value in values]
            # An exact sum has as many decimal places as the longest of its terms.
            digits = -int(sum(numbers, _ZERO).as_tuple().exponent)
            units = list(map(int, map(mul, numbers, repeat(_ONE.scaleb(digits)))))
    except (ArithmeticError, ValueError):
        raise InputError(_NOT_MONEY) from None
    spare = spare_places(units, digits)
    if digits - spare > MAX_PRICE_DIGITS:
        raise InputError(_NOT_MONEY)
    return [amount // 10**spare for amount in units] if spare else units, digits - spare


def spare_places(amounts: Sequence[int], digits: int) -> int:
    """How many of the last `digits` decimal places hold only zeros in all the `amounts`."""
    common, spare = gcd(*amounts), 0
    while spare < digits and common % 10 ** (spare + 1) == 0:
        spare += 1
    return spare


def from_scaled(units: int, digits: int) -> Decimal:
    """Return units / 10**digits, without trailing zeros after the point."""
    while digits and not units % 10:
        units, digits = units // 10, digits - 1
    return _multiply(units, _last_place(digits))


@cache
def _last_place(digits: int) -> Decimal:
    return Decimal(f"1e-{digits}")


def as_given(units: int, digits: int) -> Money:
    """units / 10**digits in the form that `on_one_scale` reads back fastest, and exactly."""
    return units / 10**digits if units < _FLOAT_UNITS else from_scaled(units, digits)


def plain(amount: Decimal) -> str:
    """Write every digit of `amount`, with no exponent and no trailing zeros after the point."""
    text = f"{amount:f}"
    return text.rstrip("0").rstrip(".") if "." in text else text
