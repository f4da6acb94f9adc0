"""The rule for a column that is not read: it passes only if it cannot change the order."""

import re
from collections.abc import Callable, Collection, Iterable
from difflib import get_close_matches
from itertools import islice

from tierbid.errors import InputError
from tierbid.pricelists.currencies import currency_of, split_currency
from tierbid.pricelists.names import POINT, quoted
from tierbid.pricelists.tables.input_table import InputTable
from tierbid.pricelists.tables.notes import may_matter
from tierbid.pricelists.values.dates import is_date
from tierbid.pricelists.values.phrases import tiers_in
from tierbid.pricelists.values.units import unit_of
from tierbid.pricelists.vocabulary import header_words
from tierbid.pricelists.vocabulary.cell_words import NO, NOT_IN_FORCE, YES
from tierbid.pricelists.vocabulary.unit_words import PACKS
from tierbid.pricelists.vocabulary.word_lists import Names, key, spaced

SAMPLE = 2000
"""So many different cells of a column are looked at."""

_NUMERIC = re.compile(rf"[^\w.]{{0,3}}\d[\d\s.,'+%{POINT}-]*(?:[^\W\d_]{{1,5}}\.?|\W)?")


def is_numeric(cell: str) -> bool:
    return bool(_NUMERIC.fullmatch(split_currency(cell)[0].strip())) and not is_date(cell)


def is_zero(cell: str) -> bool:
    return not re.search("[1-9]", cell)


def is_money(cell: str) -> bool:
    return bool(split_currency(cell)[1])


def first(cells: Iterable[str], test: Callable[[str], object]) -> str:
    return next(filter(test, islice(cells, SAMPLE)), "")


def looks_harmless(header: str) -> bool:
    if header_words.ABOUT_TIME.found_in(header):
        return not header_words.VALIDITY.found_in(header) or not re.search("(?i)time", header)
    if header_words.CHARGES.found_in(header):
        return False
    if re.search(r"(?i)ship|freight|\bmin", header) and re.search("(?i)total|amount|value", header):
        return False
    return header_words.HARMLESS.found_in(header) and not re.search(
        r"(?i)(pack|lot|batch|reel|case) size", header
    )


def refuse_if_doubtful(table: InputTable, at: int, names: Names, missing: Collection[str]) -> None:
    """`missing` are the roles that no column has, one of which a misspelt header may mean."""
    heading, cells = table.headings[at], table.filled(at)
    if not cells:
        return
    if heading.role == "discount" and (cell := first(cells, lambda each: not is_zero(each))):
        raise refusal(table, at, cell, "discount_percent", "discount_amount")
    if heading.role and heading.role not in missing:  # it yields to a clearer name for the same
        if heading.role in ("min_qty", "max_qty", "capacity", "unit", "currency"):
            return
    elif not looks_harmless(heading.text) and (role := misspelt_role(heading.text, names, missing)):
        raise refusal(table, at, cells[0], role)
    if not looks_harmless(heading.text) and (role := _told_by_cells(table, at)):
        raise refusal(table, at, cells[0], role)
    if cell := _doubtful_cell(spaced(heading.text), cells):
        raise refusal(table, at, cell)


def _told_by_cells(table: InputTable, at: int) -> str:
    """The role that a column's cells suggest, whatever its header says."""
    cells = set(table.filled(at)[:SAMPLE])
    if len(cells) > 1 and all(len(cell) == 3 and currency_of(cell) for cell in cells):
        return "currency"
    if len(cells) > 1 and cells <= {"E", "C", "M"}:  # the trade's each, hundred and thousand
        return "per"
    return "inactive" if cells == {"X"} and not all(table.grid.columns[at]) else ""


def _doubtful_cell(header: str, cells: list[str]) -> str:
    """Return a cell that shows why a column of no known role may change the order, if any."""
    if (
        header_words.VALIDITY.found_in(header)
        and not re.search("(?i)shelf|deliver|ship", header)
        and (found := first(cells, is_date))
    ):
        return found
    if looks_harmless(header):
        return ""
    if header_words.CHARGES.found_in(header):
        return first(cells, lambda cell: not is_zero(cell))
    if PACKS.found_in(header) or re.search("(?i)pack|batch", header):
        return first(cells, _is_more_than_one)
    if header_words.PRICE.found_in(header) and not header_words.NOT_ON_OFFER.found_in(header):
        return first(cells, lambda cell: not is_zero(cell))
    if header_words.RISKY.found_in(header) and (found := first(cells, _is_more_than_one)):
        return found
    if all(unit_of(cell).is_known and not cell[0].isdigit() for cell in cells[:SAMPLE]):
        units = {unit_of(cell) for cell in cells[:SAMPLE]}
        if len(units) > 1 and any(len(cell) > 1 for cell in cells):
            return cells[0]
    return first(cells, _speaks_for_itself)


def _is_more_than_one(cell: str) -> bool:
    return is_numeric(cell) and not is_zero(cell) and not re.fullmatch(r"1([.,]0\d?)?", cell)


def _speaks_for_itself(cell: str) -> bool:
    if is_numeric(cell):
        return not is_zero(cell) and ("%" in cell or is_money(cell))
    is_void = cell in NOT_IN_FORCE and cell not in YES and cell not in NO
    return is_void or cell in header_words.CHARGES or len(tiers_in(cell)) > 1 or may_matter(cell)


def misspelt_role(header: str, names: Names, wanted: Collection[str]) -> str:
    """The role that a header such as "capacty" was probably meant to have."""
    for near in get_close_matches(key(header), names.by_key, 1, cutoff=0.86):
        if names.by_key[near][0] in wanted:
            return names.by_key[near][0]
    return ""


def refusal(table: InputTable, at: int, cell: str, *roles: str) -> InputError:
    return table.error(
        f"the column {quoted(table.header(at))} is not applied, and its {quoted(cell)} may change "
        f"the order. {table.settle(at, *roles) if roles else _either(table, at)}",
        table.line_of(at, cell),
    )


def _either(table: InputTable, at: int) -> str:
    return table.settle(at, "ROLE") + " docs/price-lists.md lists the roles."
