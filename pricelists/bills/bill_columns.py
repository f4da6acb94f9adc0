"""Gives the columns of a bill their roles, and asks about any that may change what is bought."""

import re
from itertools import pairwise
from typing import NamedTuple

from tierbid.pricelists.bills.cross_checks import check_extended_prices, check_not_a_batch
from tierbid.pricelists.bills.demand_column import choose_demand, may_be_the_demand
from tierbid.pricelists.bills.references import are_lists_of_references, are_single_references
from tierbid.pricelists.cell_text import POINT, quoted
from tierbid.pricelists.price_list import PriceList
from tierbid.pricelists.tables.column_questions import Doubt, account_for_columns, not_applied
from tierbid.pricelists.tables.header_search import (
    CERTAIN,
    NO_HEADER,
    POSSIBLE,
    TableKind,
    no_header_error,
)
from tierbid.pricelists.tables.headings import COUNTS, IGNORED
from tierbid.pricelists.tables.input_table import Column, InputTable
from tierbid.pricelists.values.cell_kinds import are_line_numbers, is_amount
from tierbid.pricelists.values.units import unit_of
from tierbid.pricelists.vocabulary import header_words
from tierbid.pricelists.vocabulary.cell_words import NO, NOT_FITTED, YES
from tierbid.wording import argument

_COUNTING = (*COUNTS, "references")


class BillColumns(NamedTuple):
    """The columns of a bill that are applied."""

    item: Column
    other_names: list[Column]
    """The other columns in which the price list knows some item, the most exact first."""
    counted: Column
    """The demand, or else the references, which are then counted."""
    references: Column | None
    unit: Column | None
    flags: list[Column]
    """The columns that say whether each line is fitted."""


def _fit(columns: list[Column]) -> int:
    roles = [column.role for column in columns if column.role]
    if (width := sum(bool(column.text) for column in columns)) < 2:
        return NO_HEADER
    if set(roles).isdisjoint(_COUNTING):  # a row for each part, whose references have no known name
        return POSSIBLE if "item" in roles and (len(roles) > 1 or width > 2) else NO_HEADER
    return CERTAIN if len(set(roles)) > 1 else POSSIBLE


BILL = TableKind(
    header_words.BILL, _fit, lambda _: "demand", "demands_sheet", repeats_merged_numbers=False
)


def bill_columns(table: InputTable, price_list: PriceList, times: int) -> BillColumns:
    """Choose the columns of a bill, and raise a question about the first that is in doubt."""
    item, *other_names = _name_columns(table, price_list)
    item.use("item")
    references = _references_column(table)
    for column in filter(_holds_units, table.having("demand")[1:]):  # "Units" may be over words
        column.role = "unit"
    demand = choose_demand(table, times)
    if not (counted := demand or references):
        if table.having(*_COUNTING):
            raise table.error("there are no demands below the header")
        raise no_header_error(table, BILL)
    unit = table.choose("unit")
    flags = [column.use(column.role) for column in table.having("fitted", "not_fitted")]
    for column in table.unread():
        if _numbers_assemblies(column, counted):
            column.role = "level"
        elif column.role in ("item", "unit", "references"):
            column.set_aside("another name of the item or its unit")
        elif table.shifted:  # such a row spoils its own item, and no column
            rows = zip(table.lines, column.cells, strict=True)
            column.set_cells(["" if line in table.shifted else cell for line, cell in rows])
    account_for_columns(table, _has_levels, _changes_some_lines, may_be_the_demand)
    if demand and not demand.is_given:
        if times > 1:
            check_not_a_batch(demand, times)
        check_extended_prices(demand)
    return BillColumns(item, other_names, counted, references, unit, flags)


def holds_part_numbers(column: Column) -> bool:
    """Whether a column says exactly what to buy, as a name or a value does not."""
    return column.role == "item" and column.label not in header_words.VAGUE_NAMES


def _name_columns(table: InputTable, price_list: PriceList) -> list[Column]:
    """The columns whose cells the price list knows, the best first. Headers only break ties."""
    named, on_offer = table.having("item"), set(price_list.items)
    if named and named[0].is_given:
        return named[:1]

    def merit(column: Column) -> tuple[int, int, bool]:
        if are_line_numbers(column.cells) and named != [column]:
            return -1, 0, False
        known = sum(price_list.known_as(cell) is not None for cell in column.sample)
        return known, len(on_offer.intersection(column.sample)), column in named

    merits = {column: merit(column) for column in named + table.having("", "note", "references")}
    ranked = sorted(merits, key=merits.__getitem__, reverse=True)
    if not ranked or (merits[ranked[0]][0] <= 0 and ranked[0] not in named):
        raise table.error(
            f"no column holds the items of {price_list.name}. Name it with "
            f"{argument('column', 'item=HEADER')}."
        )
    others = [column for column in ranked[1:] if merits[column][0] > 0]
    others.sort(key=lambda each: (not holds_part_numbers(each), each.label not in header_words.MPN))
    return [ranked[0], *others]


def _references_column(table: InputTable) -> Column | None:
    """The column whose header says so, or else the one whose cells do."""
    found = [each for each in table.having("references") if any(each.cells) and not each.applied]
    unknown = [column for column in table.having("", "note") if not column.applied]
    found = found or [column for column in unknown if are_lists_of_references(column.sample)]
    if not found and not table.having(*COUNTS):
        found = [column for column in table.unread() if are_single_references(column.cells)]
    return found[0].use("references") if found else None


def _holds_units(column: Column) -> bool:
    cells = column.sample
    return bool(cells) and all(cell[0].isalpha() and unit_of(cell).is_known for cell in cells)


def _numbers_assemblies(column: Column, counted: Column) -> bool:
    """Whether lines 1.1 and 1.2 are the parts of a line 1, of which several are needed."""
    cells = [cell.replace(POINT, ".") for cell in column.cells]
    if cells[:1] != ["1"] or not all(re.fullmatch(r"[\d.]*", cell) for cell in cells):
        return False
    rows = zip(pairwise(cells), counted.amounts(), strict=False)
    return any(below == f"{cell}.1" and (count or 1) != 1 for (cell, below), count in rows)


def _has_levels(column: Column) -> Doubt | None:
    if column.role != "level":
        return None
    depths = {cell.count(".") if "." in cell.strip(".") else cell for cell in column.sample} - {"0"}
    text = (
        "the bill has several levels, so a quantity may be for each parent. If it is, flatten the "
        "bill. If all are totals, the levels do not matter"
    )
    return Doubt(text, [(column, IGNORED)]) if len(depths) > 1 else None


def _changes_some_lines(column: Column) -> Doubt | None:
    """A column may leave lines out, or add spares to them."""
    if NOT_FITTED.found_in(column.text):
        return not_applied(column, column.first(lambda cell: cell not in NO))
    if header_words.ADJUSTS_DEMAND.found_in(column.text):
        doubt = not_applied(column, column.first(lambda cell: cell in YES or is_amount(cell)))
        return doubt and doubt._replace(text=f"{doubt.text}. If it does, change the quantities")
    if header_words.GROUPS.found_in(column.text) and (mark := _mark_above_a_blank(column)):
        text = f"{quoted(mark)} may hold for the lines below it too. Write it in each of its lines"
        return Doubt(f"{text}, and another name in the others", [(column, IGNORED)], mark)
    are_flags = all(cell.isalpha() and (cell in YES or cell in NO) for cell in column.sample)
    if are_flags and header_words.WHETHER_BOUGHT.found_in(column.text):
        return not_applied(column, column.first(NO.__contains__), "fitted")
    return None


def _mark_above_a_blank(column: Column) -> str:
    """A group's name may stand in its first line only, as a merged cell is saved."""
    demand = column.table.column_of("demand")
    rows = zip(pairwise(column.cells), demand.cells if demand else [], strict=False)
    marks = (cell for (cell, below), count in rows if count and not below and cell in NOT_FITTED)
    return next(marks, "") if column.cells[0] else ""
