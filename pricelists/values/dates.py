"""Dates as systems write them, and whether a row holds on a day. 01/02/2026 has two readings."""

import re
from contextlib import suppress
from datetime import date, timedelta
from functools import cached_property

from tierbid.pricelists.values.numbers import CellError, Memo
from tierbid.pricelists.vocabulary.cell_words import MONTHS, NO_END, NOTHING
from tierbid.pricelists.vocabulary.word_lists import fold

DATES = ("valid_from", "valid_to")
DATE = re.compile(
    r"(?<![\d.,])(?:\d{4}[-/.年]\d\d?[-/.月]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)"
    r"|\d\d?(?:st|nd|rd|th)?[-/. ]*(?:de )?[^\W\d_]{3,10}[-/., ]*(?:de )?(?:\d{4}|(?<=-)\d\d)"
    r"|[^\W\d_]{3,10}\.? \d\d?(?:st|nd|rd|th)?,? \d{4})(?!\d)"
)
_TIME = re.compile(r"[T ]\d\d?:\d\d.*")
_NEVER = 1901  # systems write 1900-01-01, 1753-01-01 or 0001-01-01 for an empty date
_SERIAL_DAYS = range(30_000, 80_000)


def readings(cell: str) -> dict[str, date]:
    """Map each order in which the cell is a date ("ymd", "dmy", "mdy") to it. Empty for no date."""
    text = _TIME.sub("", cell)
    if text.lower() in NOTHING or text in NO_END or not text.strip("0-./:"):
        return {}
    if text.isdecimal() and len(text) == 5 and int(text) in _SERIAL_DAYS:
        return {"ymd": date(1899, 12, 30) + timedelta(int(text))}
    if text.isdecimal() and len(text) == 8:
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    found = _orders(text) if DATE.fullmatch(text.removesuffix("日")) else {}
    if not found:
        raise CellError("is not a date such as 2026-05-31")
    return {order: day for order, day in found.items() if day.year > _NEVER}


def _orders(text: str) -> dict[str, date]:
    parts = re.findall(r"\d+", text)
    if len(parts) == 2:
        words = set(re.findall(r"[^\W\d_]+", fold(text)))
        named = [n for n, names in enumerate(MONTHS, 1) if words & set(fold(names).split(", "))]
        orders = {"ymd": (parts[1], str(named[0]), parts[0])} if named else {}
    elif len(parts[0]) == 4:
        orders = {"ymd": (parts[0], parts[1], parts[2])}
    else:
        orders = {"dmy": (parts[2], parts[1], parts[0])}
        if "." not in text:
            orders["mdy"] = (parts[2], parts[0], parts[1])
    found = {}
    for order, (year, month, day) in orders.items():
        with suppress(ValueError):
            found[order] = date(int(year) + 2000 * (len(year) == 2), int(month), int(day))
    return found


def is_date(cell: str) -> bool:
    text = _TIME.sub("", cell)
    return bool(DATE.fullmatch(text) and _orders(text))


class Calendar:
    """Judges the dates of one table, whose other cells may tell 01/02 from 02/01."""

    def __init__(self, day: date, columns: list[list[str]]) -> None:
        self.day, self._columns = day, columns
        self._readings = Memo(readings)

    @cached_property
    def _orders(self) -> set[str]:
        cells = {cell for column in self._columns for cell in column if is_date(cell)}
        sure = [found for cell in cells if len(found := self._readings[cell]) == 1]
        return {order for found in sure for order in found} - {"ymd"}

    def days(self, cell: str) -> list[date]:
        """What a cell may mean, the earliest first. Empty if it sets no date."""
        readings = self._readings[cell]
        if len(readings) > 1 and len(self._orders) == 1:
            return [readings[next(iter(self._orders))]]
        return sorted(set(readings.values()))

    def holds(self, role: str, cell: str) -> bool:
        days = self.days(cell)
        verdicts = {day <= self.day if role == "valid_from" else self.day <= day for day in days}
        if len(verdicts) > 1:
            raise CellError(f"is {days[0]} or {days[1]}; write it in that form")
        return all(verdicts)
