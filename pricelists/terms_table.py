"""A file of sellers' terms: its columns, its rows, and the questions about what else it says."""

import re
from collections.abc import Iterator

from tierbid.pricelists.cell_text import clean_name, quoted
from tierbid.pricelists.tables import column_questions
from tierbid.pricelists.tables.header_search import (
    CERTAIN,
    NO_HEADER,
    POSSIBLE,
    TableKind,
    no_header_error,
)
from tierbid.pricelists.tables.headings import IGNORED, ORDER_TERMS
from tierbid.pricelists.tables.input_table import Column, InputTable
from tierbid.pricelists.tables.notes import may_matter
from tierbid.pricelists.values.cell_kinds import are_percentages, is_amount, is_numeric
from tierbid.pricelists.values.phrases import STATES
from tierbid.pricelists.values.units import names_a_basis
from tierbid.pricelists.vocabulary import header_words
from tierbid.pricelists.vocabulary.cell_words import DITTO, NO, TAX, YES
from tierbid.pricelists.vocabulary.word_lists import words

TERM_ROLES = (*ORDER_TERMS, "discount_percent")
_UNDER = re.compile(
    r"(?:(?:for|on|if) )?(?:orders?|order value|goods)? ?(?:under|below|less than|<) ?(\d[\d.,]*)",
    re.IGNORECASE,
)


def _fit(columns: list[Column]) -> int:
    roles = {column.role for column in columns}
    if "seller" not in roles:
        return NO_HEADER
    if roles & {*TERM_ROLES, "discount"}:
        return CERTAIN
    lists = header_words.FREIGHT, header_words.CHARGES  # a term that will be asked about
    is_charged = any(each.found_in(column.text) for column in columns for each in lists)
    return POSSIBLE if is_charged or IGNORED in roles else NO_HEADER


def _lacking(columns: list[Column]) -> str:
    return "freight" if any(column.role == "seller" for column in columns) else "seller"


TERMS = TableKind(header_words.TERMS, _fit, _lacking, "terms_sheet")


def rows_of_terms(table: InputTable) -> tuple[dict[str, Column], list[tuple[int, dict[str, str]]]]:
    """Return the columns by role, and each seller's row as its line and its cells by role."""
    if table.shifted:
        raise table.shift_error(min(table.shifted))
    columns = _choose_columns(table)
    if not (rows := list(_rows_of_sellers(table, columns))):
        raise table.error("there are no terms below the header")
    if free_from := _threshold_in_header(table, columns):
        rows = [(line, cells | {"free_freight_from": free_from}) for line, cells in rows]
    column_questions.account_for_columns(table)
    return columns, rows


def account_for_the_rest(table: InputTable) -> None:
    """Raise a question about the first unknown column, or note, that may be a term."""
    column_questions.account_for_columns(
        table,
        column_questions.misspelt,
        column_questions.qualifies_a_charge,
        _states_an_amount,
        _bars_a_seller,
        column_questions.holds_money,
        column_questions.changes_an_offer,
    )
    if not any(map(table.column_of, TERM_ROLES)) and not table.having(IGNORED):
        raise no_header_error(table, TERMS)
    for line, note in table.notes:
        if header_words.FREIGHT.found_in(note) and names_a_basis(note):
            doubt = f"{quoted(note)} cannot be applied. {column_questions.WHAT_TERMS_HOLD}"
            table.doubt_note(doubt, note, line)


def _choose_columns(table: InputTable) -> dict[str, Column]:
    for column in table.having("discount"):
        if are_percentages(column.sample):
            column.role = "discount_percent"
    for column in table.having("freight"):  # a vague "Delivery" may be over times or carriers
        if column.rank > 0 and column.sample and all(map(_is_a_service, column.sample)):
            column.role = ""
    roles = ["seller", "currency", *TERM_ROLES]
    if not table.having("discount_percent"):
        roles.remove("discount_from")  # then it is the threshold of something else
    return {role: found for role in roles if (found := table.choose(role))}


def _is_a_service(cell: str) -> bool:
    is_named = header_words.CARRIERS.found_in(cell) and not re.search(r"\d", cell)
    return is_named or (header_words.DURATIONS.found_in(cell) and not re.search(r"[.,]\d", cell))


def _states_an_amount(column: Column) -> column_questions.Doubt | None:
    """In a file of terms, every amount counts unless it plainly describes something else."""
    header = column.text
    by_weight = header_words.FREIGHT.found_in(header) and names_a_basis(header)
    is_a_sum = header_words.SUMS.found_in(header) and not TAX.found_in(header)
    if column.role == "discount" or (column.is_harmless and not by_weight and not is_a_sum):
        return None
    cell = column.first(lambda c: is_amount(c) or (column.role == "note" and may_matter(c)))
    return column_questions.term_not_applied(column, cell, *_roles_named_in(header))


def _roles_named_in(header: str) -> tuple[str, ...]:
    if header_words.DISCOUNTS.found_in(header):
        return "discount_percent", "discount_from"
    if header_words.FREIGHT.found_in(header):
        return ("free_freight_from",) if "free" in words(header) else ("freight",)
    return ("min_spend",) if "min" in words(header) else ()


def _bars_a_seller(column: Column) -> column_questions.Doubt | None:
    """Terms cannot leave a seller out, so "Active: No" must not pass as if it did."""
    role = header_words.PRICE_LIST.role_of(column.label)
    if role not in STATES:
        return None
    barring = NO if role == "active" else YES
    return column_questions.not_applied(column, column.first(barring.__contains__))


def _threshold_in_header(table: InputTable, columns: dict[str, Column]) -> str:
    """Apply the 150 of "Shipping (orders under 150)", from which the freight is free."""
    if "freight" not in columns or "free_freight_from" in columns:
        return ""
    if not (match := _UNDER.fullmatch(columns["freight"].leftover)):
        return ""
    columns["freight"].leftover, columns["free_freight_from"] = "", columns["freight"]
    table.notices.append(f"{table.name}: freight is taken to be free from {match[1]}.")
    return match[1]


def _rows_of_sellers(
    table: InputTable, columns: dict[str, Column]
) -> Iterator[tuple[int, dict[str, str]]]:
    seller = ""
    for row, line in enumerate(table.lines):
        cells = {role: column.cells[row] for role, column in columns.items()}
        name = "" if cells["seller"].lower() in DITTO else clean_name(cells["seller"])
        if (
            not any(map(is_numeric, table.row(row)))
            and not any(cells.get(role) for role in TERM_ROLES)
            and len(name.split()) > 3
        ):
            table.notes.append((line, table.text_of(row)))
        elif seller := name or seller:
            yield line, cells | {"seller": seller}
        else:
            raise table.error("the seller is missing", line)
