"""Reads a column of prices a block at a time, where the cells of a block all look alike."""

import re
from itertools import repeat
from operator import mul

from tierbid.pricelists.currencies import currency_of
from tierbid.pricelists.names import POINT
from tierbid.pricelists.values.numbers import PRICE_SCALE, Numbers

_BLOCK = 500
_PLACES = 6  # with nine digits before the mark, a float still holds every digit
_SHAPE = re.compile(r"([^\d\n]*)\d(?:[^\n]*\d)?([^\d\n]*)")


def plain_prices(cells: list[str], numbers: Numbers) -> tuple[list[int], list[str]]:
    """Return each cell's scaled price and its currency. The price is 0 where a closer look is due.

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
