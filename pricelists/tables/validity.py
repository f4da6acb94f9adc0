"""Whether a row is in force: its status, and its dates."""

from datetime import date
from functools import cached_property

from tierbid.pricelists.values import dates
from tierbid.pricelists.values.numbers import CellError, Memo
from tierbid.pricelists.vocabulary.cell_words import (
    IN_FORCE,
    IN_STOCK,
    NO,
    NO_BID,
    NOT_IN_FORCE,
    NOTHING,
    SOLD_OUT,
    YES,
)

DATES = ("valid_from", "valid_to")
STATES = ("active", "inactive")


def is_in_force(role: str, cell: str) -> bool:
    if cell.lower() in NOTHING:
        return True
    if cell in YES or cell in NO:
        return (cell in YES) == (role == "active")
    if cell in NOT_IN_FORCE or cell in NO_BID or cell in SOLD_OUT:
        return False
    if role == "active" and (cell in IN_FORCE or cell in IN_STOCK):
        return True
    raise CellError("does not say whether the offer holds")


class Calendar:
    """Judges the dates of one table, whose other cells may tell 01/02 from 02/01."""

    def __init__(self, day: date, columns: list[list[str]]) -> None:
        self.day, self._columns = day, columns
        self._readings = Memo(dates.readings)

    @cached_property
    def _orders(self) -> set[str]:
        cells = {cell for column in self._columns for cell in column if dates.is_date(cell)}
        sure = [readings for cell in cells if len(readings := self._readings[cell]) == 1]
        return {order for readings in sure for order in readings} - {"ymd"}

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
