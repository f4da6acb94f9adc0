"""What kind of thing a cell or a column holds, told at a glance and without reading it."""

import re

from tierbid.pricelists.cell_text import POINT
from tierbid.pricelists.currencies import currency_of, split_currency
from tierbid.pricelists.values.dates import is_date
from tierbid.pricelists.vocabulary.cell_words import BESIDE_TOTAL, TAX, TOTAL
from tierbid.pricelists.vocabulary.header_words import DURATIONS
from tierbid.pricelists.vocabulary.unit_words import CHIP_SIZES
from tierbid.pricelists.vocabulary.word_lists import words

SAMPLE = 2000
"""So many cells of a column are looked at to tell what it means."""

_NUMERIC = re.compile(rf"[^\w.]{{0,3}}\d[\d\s.,'+%{POINT}-]*(?:[^\W\d_]{{1,5}}\.?|\W)?")
_FIRST_LINE_NUMBERS = ("1", "10", "10000")
_LONGEST_COUNT = 5


def is_numeric(cell: str) -> bool:
    return bool(_NUMERIC.fullmatch(split_currency(cell)[0].strip())) and not is_date(cell)


def is_zero(cell: str) -> bool:
    return not re.search("[1-9]", cell)


def is_money(cell: str) -> bool:
    return bool(split_currency(cell)[1])


def is_amount(cell: str) -> bool:
    """A number above 0 that is not a length of time."""
    return is_numeric(cell) and not is_zero(cell) and not DURATIONS.found_in(cell)


def is_total(cell: str) -> bool:
    """Whether a cell is the label of a total and nothing else, as "Order total (USD)" is."""
    if cell in TOTAL:
        return True
    return TOTAL.found_in(cell) and all(
        word.isdecimal()
        or word in TOTAL
        or word in BESIDE_TOTAL
        or word in TAX
        or currency_of(word)
        for word in words(cell)
    )


def are_percentages(cells: list[str]) -> bool:
    return all("%" in cell or is_zero(cell) for cell in cells)


def are_line_numbers(cells: list[str]) -> bool:
    """Whether a column counts its rows: 1, 2, 3, or 10, 20, 30."""
    numbers = [cell for cell in dict.fromkeys(cells[:SAMPLE]) if cell]
    if not numbers or not all(cell.isascii() and cell.isdecimal() for cell in numbers):
        return False
    numbers = [cell.lstrip("0") for cell in numbers]
    return numbers[0] in _FIRST_LINE_NUMBERS and all(
        cell == str(int(numbers[0]) * row) for row, cell in enumerate(numbers, 1)
    )


def are_identifiers(cells: list[str]) -> bool:
    """Whether numbers are codes: all long, all sizes of chips, or some with a leading zero."""
    return (
        all(cell.isdecimal() and len(cell) > _LONGEST_COUNT for cell in cells)
        or all(cell in CHIP_SIZES for cell in cells)
        or any(re.match(r"0\d", cell) for cell in cells)
    )
