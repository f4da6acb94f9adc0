"""Reads bills of materials: the items to buy, and how many of each."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from tierbid.errors import InputError
from tierbid.pricelists.bills.bill_columns import BILL, bill_columns, holds_part_numbers
from tierbid.pricelists.bills.cross_checks import fitted_units
from tierbid.pricelists.bills.not_fitted import (
    REFERENCE_IN_TEXT,
    Mark,
    Place,
    could_be_a_mark,
    mark_in,
    place_of,
)
from tierbid.pricelists.bills.references import References, references_in
from tierbid.pricelists.cell_text import clean_name, quoted
from tierbid.pricelists.price_list import Paths, PriceList, each_path
from tierbid.pricelists.sheets.grid import positions
from tierbid.pricelists.tables.headings import IGNORED
from tierbid.pricelists.tables.input_table import Column, InputTable, places, question
from tierbid.pricelists.tables.notes import check_totals
from tierbid.pricelists.values.cell_kinds import are_line_numbers, is_amount, is_money, is_total
from tierbid.pricelists.values.numbers import CellError
from tierbid.pricelists.values.units import hides_a_count, unit_of
from tierbid.pricelists.vocabulary import cell_words, header_words
from tierbid.pricelists.vocabulary.word_lists import words
from tierbid.solver import whole
from tierbid.wording import argument

_MOST_LINES_NAMED = 5
_DIGIT = re.compile(r"\d")
_CENTS = re.compile(r"\d+\W\d\d")
_CHANNEL = re.compile(r"\b[RCL]\d+[.:]?[A-Z]\b|\d\.\d")
"""R1A and R1B may be one network, and U1.1 and U1.2 one chip. Or they lie in two channels."""
_FOOTNOTE = re.compile(r"[*†¹²][^*]*$")


class Need(NamedTuple):
    """An item and its demand, or the `error` that kept the demand from being read."""

    item: str
    demand: int | None
    error: str | None = None


class _BillLine(NamedTuple):
    """What one line of a bill asks for, before it is multiplied."""

    table: InputTable
    line: int
    item: str
    units: Fraction = Fraction(0)
    error: str | None = None


def read_demands(
    paths: Paths,
    price_list: PriceList,
    *,
    wanted: Sequence[tuple[str | None, int]] = (),
    sheet: str | None = None,
    times: int = 1,
) -> list[Need]:
    """Read one or more bills of materials. What was assumed joins the price list's notices.

    Args:
        paths: The bills. All lines of one item are added up, since they share its stock.
        price_list: The list whose items the bills name. Its reading options apply to them too.
        wanted: Items and their demands, in place of a bill.
        sheet: The sheet to read, if the bills are workbooks.
        times: How many times everything is to be bought, as for so many boards.

    Returns:
        One need for each item. A line that cannot be read spoils only the need for its own item.

    Raises:
        InputError: If the meaning of a column, a mark or a total is in doubt.
    """
    times, demands = whole(times, argument("times"), 1), Counter[str]()
    for item, demand in wanted:
        name = price_list.find(item)
        demands[name] += times * whole(
            demand, f"the demand for {quoted(name)}" if name else "the demand", 1
        )
    if not paths:
        return [Need(item, demand) for item, demand in demands.items()]
    if not price_list.has_items:
        raise InputError(f"{price_list.name} has no column of items, which a bill needs")
    lines: dict[str, list[_BillLine]] = {}
    for path in each_path(paths):
        table = price_list.open_beside(path, BILL, sheet)
        for line in _BillReader(table, price_list, times).lines():
            lines.setdefault(line.item, []).append(line)
    if needs := [need for found in lines.values() if (need := _need(found, times)).demand != 0]:
        return needs
    raise table.error("there are no demands below the header")


def _need(lines: list[_BillLine], times: int) -> Need:
    table, line, item, *_ = lines[0]
    if error := next((each.error for each in lines if each.error), None):
        return Need(item, None, error)
    where = places(*((each.table, each.line) for each in lines[:_MOST_LINES_NAMED]))
    units = sum((each.units for each in lines), Fraction(0))
    if (units * times).denominator != 1:
        demand = f"{float(units * times):g}"
        return Need(item, None, f"{where}: the demand {demand} of {quoted(item)} is not whole")
    if not units:
        table.skip(line, item, "has a demand of 0")
    elif sum(bool(each.units) for each in lines) > 1:
        table.notices.append(f"{where}: the demands for {quoted(item)} are added up to {units}.")
    return Need(item, int(units * times))


class _BillReader:
    """Reads the lines of one bill."""

    def __init__(self, table: InputTable, price_list: PriceList, times: int) -> None:
        self.table, self.price_list = table, price_list
        self.columns = columns = bill_columns(table, price_list, times)
        self.numbers = table.numbers([columns.counted], [columns.counted])
        self.last_counted = max(positions(map(_DIGIT.search, columns.counted.cells)), default=0)
        self.boards = [each for each in table.unread() if each.label in header_words.BOARD]
        self.first_rows: dict[tuple[str, ...], int] = {}
        """Where each part is first named, by its item, its board and its reference."""
        self.mark_places = {
            column: place_of(column)
            for column in table.columns
            if column.role not in (IGNORED, "unit") and column not in columns.flags
        }

    def lines(self) -> Iterator[_BillLine]:
        """The lines that are to be bought."""
        table, counted = self.table, self.columns.counted
        for line, note in table.notes:
            self._check_note(note, line)
        totals, unfitted, headings = list[int](), set(), set()
        section: int | None = None  # the row of a heading such as "Do not populate"
        for row, line in enumerate(table.lines):
            item, known_in = self._item(row)
            listed = references_in(self._references(row))
            is_below_total = bool(totals) and totals[-1] >= self.last_counted
            if not known_in and self._is_total(row):
                totals.append(row)
                table.skip(line, table.text_of(row), "is a total")
            elif not known_in and (
                self._is_heading(row, section is not None)
                or self._is_remark(row, item, is_below_total)
            ):
                headings.add(row)
                section = self._section_below(row, section)
                table.skip(line, table.text_of(row), "has no item and no demand")
            elif self._is_in_section(row, section) or not self._is_fitted(row, known_in, listed):
                unfitted.add(row)
                table.skip(line, item, "is not fitted")
            else:
                yield self._once(self._line(row, item, listed), row, listed, headings)
        if counted.applied == "demand":
            check_totals(counted, totals, [headings, headings | unfitted])

    def _item(self, row: int) -> tuple[str, Column | None]:
        """A row's item, and the column in which the price list knows it.

        A value such as "10k" stands in for a missing part number, and never for an unknown one.
        """
        item, others = self.columns.item, self.columns.other_names
        own = clean_name(item.cells[row])
        is_blank = own.lower() in cell_words.NOTHING or own in cell_words.ANY_PART
        part_numbers = list(filter(holds_part_numbers, others))
        if holds_part_numbers(item):
            searched = [item, *(others if is_blank else part_numbers)]
        else:
            searched = [*part_numbers, item, *others]
        for column in searched:
            if known := self.price_list.known_as(column.cells[row]):
                return known, column
        names = (clean_name(column.cells[row]) for column in others if is_blank)
        return next(filter(None, names), own), None

    def _is_total(self, row: int) -> bool:
        """A total has a label, or else is nothing but the sum of several lines above it."""
        counted, (label, *rest) = self.columns.counted, self.table.filled(row) or [""]
        if row == self.last_counted >= 2 and label == counted.cells[row]:
            *above, stated = counted.amounts(row + 1)
            is_the_sum = stated == sum(filter(None, above))
            return is_the_sum and all(is_money(cell) or _CENTS.fullmatch(cell) for cell in rest)
        is_of_a_group = not counted.cells[row] and any(map(is_amount, rest))  # Frame total, 21.18
        return is_total(label) or (is_of_a_group and cell_words.TOTAL.found_in(label))

    def _is_heading(self, row: int, is_in_section: bool) -> bool:
        """Whether text that stands alone in a row is a heading, and not a faulty line.

        Plain words, such as "Resistors", are one in a bill that starts with such a row.
        """
        text, *rest = self.table.filled(row) or [""]
        if rest or is_amount(text):
            return False
        is_marked = cell_words.NOT_FITTED.found_in(text) or could_be_a_mark(text)
        if is_marked or text.endswith((":", "--", "==")):
            return True
        if is_in_section:
            return not references_in(text)
        has_headings = len(self.table.filled(0)) == 1 and len(self.table.columns) > 2
        return has_headings and row < self.last_counted and not _DIGIT.search(text)

    def _is_remark(self, row: int, item: str, is_below_total: bool) -> bool:
        """Whether a row is a note, a comment, a sign-off, or a figure such as "Groups:", 12."""
        count, (label, *rest) = self.columns.counted.cells[row], self.table.filled(row) or [""]
        is_a_figure = label.endswith(":") and rest == [item] and item.isdecimal()
        is_a_sign_off = is_below_total and not count and not _DIGIT.search(self.table.text_of(row))
        has_no_item = not item or label.startswith(("# ", "// ")) or is_a_figure or is_a_sign_off
        return has_no_item and not _DIGIT.search(count)

    def _section_below(self, row: int, section: int | None) -> int | None:
        """A heading such as "Do not populate" marks the lines below it, up to the next heading."""
        table, text = self.table, self.table.text_of(row)
        if table.ignores(text):
            return None
        rest = words(cell_words.NOT_FITTED.removed_from(text))
        is_whole = all(word in cell_words.IN_HEADINGS for word in rest)
        is_mark = is_whole and cell_words.NOT_FITTED.found_in(text)
        if (is_mark or text in cell_words.NOT_FITTED_OR_ELSE) and not _FOOTNOTE.match(text):
            return row
        self._check_note(text, table.lines[row], heads_lines=row < len(table.lines) - 1)
        return row if section == row - 1 else None

    def _check_note(self, note: str, line: int, heads_lines: bool = False) -> None:
        """Ask about a note that marks certain parts, and about a heading of optional ones."""
        is_marked = cell_words.NOT_FITTED.found_in(note)
        names_parts = _FOOTNOTE.match(note) or REFERENCE_IN_TEXT.search(note)
        lists = cell_words.NEGATIONS, cell_words.APART, header_words.ADJUSTS_DEMAND
        is_optional = is_marked or any(each.found_in(note) for each in lists)
        is_heading = heads_lines and ":" not in note.rstrip(":")
        if (is_marked and names_parts) or (is_heading and is_optional):
            doubt = f"{quoted(note)} may mean that some parts are not bought. If so, mark them DNP"
            self.table.doubt_note(f"{doubt} first", note, line)

    def _is_in_section(self, row: int, section: int | None) -> bool:
        table, lines = self.table, self.table.lines
        if section is not None and row - 1 > section and lines[row] - lines[row - 1] > 1:
            raise table.error(
                f"this line may or may not be under {quoted(table.text_of(section))}, since an "
                "empty line is between them. Delete the empty line, or write a heading such as "
                "Fitted in it",
                lines[row],
            )
        return section is not None

    def _is_fitted(self, row: int, known_in: Column | None, listed: References | None) -> bool:
        columns = self.columns
        if not all(_is_flagged_fitted(flag, flag.cells[row]) for flag in columns.flags):
            return False
        marks = {
            column: mark_in(column.cells[row], place, listed.fitted if listed else frozenset())
            for column, place in self.mark_places.items()
            if column.cells[row] and column not in (known_in, listed and columns.references)
        }
        are_all_marked = listed and listed.not_fitted and not listed.fitted
        if are_all_marked or Mark.NOT_FITTED in marks.values():
            return False
        for column in (column for column, mark in marks.items() if mark is Mark.DOUBTFUL):
            raise self.table.ask(
                f"{quoted(column.cells[row])} may or may not mean that the line is not fitted. If "
                "it does, replace it by DNP, or by a DNP after each reference that it marks",
                [] if column.applied in ("item", "demand") else [(column, IGNORED)],
                self.table.lines[row],
            )
        return True

    def _references(self, row: int) -> str:
        return self.columns.references.cells[row] if self.columns.references else ""

    def _line(self, row: int, item: str, listed: References | None) -> _BillLine:
        table, line, counted = self.table, self.table.lines[row], self.columns.counted
        found, cell = _BillLine(table, line, item), counted.cells[row]
        if line in table.shifted:
            return found._replace(error=str(table.shift_error(line)))
        if not item:
            fault = f"the item is missing in {quoted(table.text_of(row))}"
            return found._replace(error=f"{table.where(line)}: {fault}")
        is_a_quantity = counted.applied == "demand"
        try:
            units = (
                self.numbers.fraction(cell) if is_a_quantity else Fraction(_count_of(cell, listed))
            )
            units *= self._units_in_each(row)
        except CellError as error:
            return found._replace(error=f"{table.where(line)}: {error.about('demand', cell, item)}")
        references = self._references(row)
        if is_a_quantity and references and listed and not self.price_list.known_as(references):
            units = fitted_units(counted, units, references, listed, line)
        return found._replace(units=units)

    def _once(
        self, found: _BillLine, row: int, listed: References | None, headings: set[int]
    ) -> _BillLine:
        """A reference names one part, so take off those that an earlier line has bought."""
        table, counted, cell = self.table, self.columns.counted, self._references(row)
        is_demand = counted.applied == "demand"
        parts = {part.partition(".")[0] for part in listed.fitted} if listed else set()
        parts = parts if listed or is_demand else {cell}
        if not found.units or (is_demand and counted.is_given) or self.price_list.known_as(cell):
            return found
        board = [column.cells[row] for column in self.boards]
        firsts = [self.first_rows.setdefault((found.item, *board, part), row) for part in parts]
        if not (earlier := sorted(first for first in firsts if first != row)):
            return found
        first, lines = earlier[0], (table.lines[earlier[0]], found.line)
        twice = f"{quoted(self._references(first))} and {quoted(cell)} name the same part"
        unlike = [
            column
            for column in table.unread()
            if column.cells[first] != column.cells[row] and not are_line_numbers(column.cells)
        ]
        is_apart = any(first < heading < row for heading in headings) or _CHANNEL.search(cell)
        if unlike or is_apart or found.units != len(parts):
            doubt = f"{twice}, or two parts. If two, give each a reference of its own"
            answers = [(counted, "demand")] if is_demand else []
            if unlike:
                doubt = f"{doubt}. If one, pass over the column in which the lines differ"
                answers.append((unlike[0], IGNORED))
            raise table.ask(doubt if unlike else f"{doubt}. If one, list it once", answers, *lines)
        table.notices.append(f"{table.where(*lines)}: {twice}, which is bought once.")
        return found._replace(units=found.units - len(earlier))

    def _units_in_each(self, row: int) -> int:
        if not (column := self.columns.unit):
            return 1
        unit = unit_of(cell := column.cells[row])
        if unit.holds is None or hides_a_count(unit):
            doubt = f"counts {quoted(cell)}, of no clear size. The prices may count the same"
            raise CellError(question(doubt, [(column, IGNORED)]))
        return unit.holds


def _is_flagged_fitted(flag: Column, cell: str) -> bool:
    if cell.lower() in cell_words.NOTHING or cell in cell_words.FITTED:
        return True
    if cell in cell_words.YES or cell in cell_words.NO:
        return (cell in cell_words.YES) == (flag.applied == "fitted")
    if mark_in(cell, Place.FIELD) is Mark.NOT_FITTED and not _DIGIT.search(cell):
        return False
    doubt = (
        f"{quoted(cell)} does not say whether the line is fitted. Replace it by yes or no, or by a "
        "DNP after each reference that it marks"
    )
    raise flag.table.ask(doubt, [(flag, IGNORED)], flag.line_of(cell))


def _count_of(cell: str, listed: References | None) -> int:
    """The parts that a cell names. One word alone, such as RESET, is the name of one."""
    if listed:
        if not listed.fitted:
            raise CellError("is missing")
        return len(listed.fitted)
    if re.fullmatch(r"[^\W\d][\w$]*", cell):
        return 1
    raise CellError("is no list of references, and the bill has no column of quantities")
