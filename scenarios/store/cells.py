"""How values are written in a run's CSV files."""

import csv
import io
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from tierbid.pricelists import guard_name
from tierbid.solver import plain

# A spreadsheet would run text that starts like a formula, so such text gets a leading apostrophe.
# So does text that starts with one, which lets a reader remove exactly one from any text.
GUARD = "'"


def csv_lines(rows: Iterable[Iterable[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode()


def _cell(value: Any) -> Any:
    if type(value) is Decimal:
        return plain(value)
    if type(value) is str:
        return GUARD + value if value.startswith(GUARD) else guard_name(value)
    return value
