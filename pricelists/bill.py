"""Reads bills of materials: the items to buy, and how many of each."""

import logging
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from os import PathLike
from typing import NamedTuple

from tierbid.encodings import FilePath
from tierbid.errors import InputError
from tierbid.pricelists.bill_columns import BILL, FLAGS, BillColumns
from tierbid.pricelists.cell_text import clean_name, quoted
from tierbid.pricelists.not_fitted import Mark, Place, could_be_a_mark, mark_in, references_in
from tierbid.pricelists.price_list import PriceList
from tierbid.pricelists.tables.headings import IGNORED
from tierbid.pricelists.tables.input_table import InputTable
from tierbid.pricelists.tables.notes import check_totals
from tierbid.pricelists.values.cell_kinds import is_amount, is_total
from tierbid.pricelists.values.numbers import CellError
from tierbid.pricelists.values.units import hides_a_count, unit_of
from tierbid.pricelists.vocabulary import cell_words, header_words
from tierbid.pricelists.vocabulary.word_lists import words
from tierbid.solver import whole
from tierbid.wording import argument, counted

log = logging.getLogger(__name__)

_MOST_LINES_NAMED = 5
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
    paths: FilePath | Sequence[FilePath],
    price_list: PriceList,
    *,
    sheet: str | None = None,
    times: int = 1,
) -> list[Need]:
    """Read one or more bills of materials. What was assumed is logged.

    Args:
        paths: The bills. All lines of one item are added up, since they share its stock.
        price_list: The list whose items the bills name. Its reading options apply to them too.
        sheet: The sheet to read, if the bills are workbooks.
        times: How many times everything is to be bought, as for so many boards.

    Returns:
        One need for each item. A line that cannot be read spoils only the need for its own item.

    Raises:
        InputError: If the meaning of a column, a mark or a total is in doubt.
    """
    if not price_list.has_items:
        raise InputError(f"{price_list.name} has no column of items, which a bill needs")
    times = whole(times, argument("times"), 1)
    tables, lines = [], dict[str, list[_BillLine]]()
    for path in [paths] if isinstance(paths, str | PathLike) else paths:
        tables.append(table := price_list.open_beside(path, BILL, sheet))
        for line in _BillReader(table, price_list, times).lines():
            lines.setdefault(line.item, []).append(line)
    needs = [need for found in lines.values() if (need := _need(found, times)).demand != 0]
    if not needs:
        message = "there are no demands below the header"
        raise tables[0].error(message) if tables else InputError("give at least one bill")
    for notice in (notice for table in tables for notice in table.all_notices()):
        log.warning("%s", notice)
    return needs


def _need(lines: list[_BillLine], times: int) -> Need:
    table, line, item, *_ = lines[0]
    if error := next((each.error for each in lines if each.error), None):
        return Need(item, None, error)
    places: dict[InputTable, list[int]] = {}
    for each in lines[:_MOST_LINES_NAMED]:
        places.setdefault(each.table, []).append(each.line)
    where = ", and ".join(bill.where(*numbers) for bill, numbers in places.items())
    units = sum((each.units for each in lines), Fraction(0))
    if (units * times).denominator != 1:
        demand = f"{float(units * times):g}"
        return Need(item, None, f"{where}: the demand {demand} of {quoted(item)} is not whole")
    if not units:
        table.skip(line, [item], "has a demand of 0")
    elif len(lines) > 1:
        table.notices.append(f"{where}: the demands for {quoted(item)} are added up to {units}.")
    return Need(item, int(units * times))


class _BillReader:
    """Reads the lines of one bill."""

    def __init__(self, table: InputTable, price_list: PriceList, times: int) -> None:
        self.table, self.price_list = table, price_list
        self.columns = BillColumns(table, price_list, times)
        counts = [] if self.columns.count_at is None else [self.columns.count_at]
        self.numbers = table.numbers(counts, counts)

    def lines(self) -> Iterator[_BillLine]:
        """The lines that are to be bought."""
        table = self.table
        for line, note in table.notes:
            self._check_note(note, line)
        totals, unfitted, headings = [], set(), set()
        section: int | None = None  # the row of a heading such as "Do not populate"
        for row, line in enumerate(table.grid.lines):
            cells = table.grid.row(row)
            item, known_at = self._item(cells)
            label = next(filter(None, cells), "")
            if known_at is None and is_total(label):
                totals.append(row)
                table.skip(line, cells, "is a total")
            elif known_at is None and self._is_text(cells, item, section is not None):
                headings.add(row)
                section = self._section_below(row, section)
                table.skip(line, cells, "has no item and no demand")
            elif self._is_in_section(row, section) or not self._is_fitted(row, known_at):
                unfitted.add(row)
                table.skip(line, [item], "is not fitted")
            else:
                yield self._line(row, item)
        if self.columns.count_at is not None:
            check_totals(table, self.columns.count_at, totals, [headings, headings | unfitted])

    def _item(self, cells: list[str]) -> tuple[str, int | None]:
        """A row's item, and the column in which the price list knows it.

        A value such as "10k" stands in for a missing part number, and never for an unknown one.
        """
        item_at, others = self.columns.item_at, self.columns.other_names
        own = clean_name(cells[item_at])
        is_blank = own.lower() in cell_words.NOTHING or own in cell_words.ANY_PART
        part_numbers = [at for at in others if self.columns.holds_part_numbers(at)]
        if self.columns.holds_part_numbers(item_at):
            searched = [item_at, *(others if is_blank else part_numbers)]
        else:
            searched = [*part_numbers, item_at, *others]
        for at in searched:
            if known := self.price_list.known_as(cells[at]):
                return known, at
        names = (clean_name(cells[at]) for at in others if is_blank)
        return next(filter(None, names), own), None

    def _is_text(self, cells: list[str], item: str, is_in_section: bool) -> bool:
        """Whether a row without a known item is a heading or a note, and not a faulty line."""
        filled = list(filter(None, cells))
        count = cells[self.columns.counted_at]
        if len(filled) == 1 and not is_amount(text := filled[0]):
            is_heading = text.endswith((":", "--", "==")) or cell_words.NOT_FITTED.found_in(text)
            if is_heading or could_be_a_mark(text) or (is_in_section and not references_in(text)):
                return True
        is_a_figure = len(filled) == 2 and filled[0].endswith(":") and item == filled[1]
        has_no_item = not item or (is_a_figure and item.isdecimal())  # "Component groups:", 12
        return has_no_item and not re.search(r"\d", count)

    def _section_below(self, row: int, section: int | None) -> int | None:
        """A heading such as "Do not populate" marks the lines below it, up to the next heading."""
        text = " ".join(filter(None, self.table.grid.row(row)))
        if self.table.ignores(text):
            return None
        rest = words(cell_words.NOT_FITTED.removed_from(text))
        is_whole = all(word in cell_words.IN_HEADINGS for word in rest)
        is_mark = is_whole and cell_words.NOT_FITTED.found_in(text)
        if (is_mark or text in cell_words.NOT_FITTED_OR_ELSE) and not _FOOTNOTE.match(text):
            return row
        is_last = row == len(self.table.grid.lines) - 1
        self._check_note(text, self.table.grid.lines[row], heads_lines=not is_last)
        return row if section == row - 1 else None

    def _check_note(self, note: str, line: int, heads_lines: bool = False) -> None:
        """Ask about a note that marks certain parts, and about a heading of optional ones."""
        is_marked = cell_words.NOT_FITTED.found_in(note)
        names_parts = _FOOTNOTE.match(note) or re.search(r"\b[A-Z]{1,3}\d+\b", note)
        lists = cell_words.NOT_FITTED, cell_words.NEGATIONS, header_words.ADJUSTS_DEMAND
        is_optional = any(each.found_in(note) for each in lists)
        is_heading = heads_lines and ":" not in note.rstrip(":")
        is_doubtful = (is_marked and names_parts) or (is_heading and is_optional)
        if is_doubtful and not self.table.ignores(note):
            doubt = f"{quoted(note)} may mean that some parts are not bought. Mark their lines DNP"
            raise self.table.ask_about_note(f"{doubt}, if so", note, line)

    def _is_in_section(self, row: int, section: int | None) -> bool:
        lines = self.table.grid.lines
        if section is not None and row - 1 > section and lines[row] - lines[row - 1] > 1:
            heading = " ".join(filter(None, self.table.grid.row(section)))
            raise self.table.error(
                f"this line may or may not be under {quoted(heading)}, since an empty line is "
                "between them. Delete the empty line, or write a heading such as Fitted in it",
                lines[row],
            )
        return section is not None

    def _is_fitted(self, row: int, known_at: int | None) -> bool:
        table, cells = self.table, self.table.grid.row(row)
        if not all(self._is_flagged_fitted(at, cells[at]) for at in table.having(*FLAGS)):
            return False
        listed = references_in(self._references(row))
        marks = {
            at: mark_in(cells[at], place, listed.fitted if listed else frozenset())
            for at, place in self.columns.places.items()
            if cells[at] and at != known_at and not (listed and at == self.columns.references_at)
        }
        are_all_marked = listed and listed.not_fitted and not listed.fitted
        if are_all_marked or Mark.NOT_FITTED in marks.values():
            return False
        for at in (at for at, mark in marks.items() if mark is Mark.DOUBTFUL):
            raise table.ask(
                f"{quoted(cells[at])} may or may not mean that the line is not fitted. If it does, "
                "write DNP alone in the cell, or after each reference that it marks",
                [] if at in (self.columns.item_at, self.columns.count_at) else [(at, IGNORED)],
                table.grid.lines[row],
            )
        return True

    def _references(self, row: int) -> str:
        at = self.columns.references_at
        return "" if at is None else self.table.grid.columns[at][row]

    def _is_flagged_fitted(self, at: int, cell: str) -> bool:
        if cell.lower() in cell_words.NOTHING or cell in cell_words.FITTED:
            return True
        if cell in cell_words.YES or cell in cell_words.NO:
            return (cell in cell_words.YES) == (self.table.applied[at] == "fitted")
        if mark_in(cell, Place.FIELD) is Mark.NOT_FITTED and not re.search(r"\d", cell):
            return False
        doubt = f"{quoted(cell)} does not say whether the line is fitted. Write yes or no"
        raise self.table.ask(doubt, [(at, IGNORED)], self.table.line_of(at, cell))

    def _line(self, row: int, item: str) -> _BillLine:
        table, line = self.table, self.table.grid.lines[row]
        found = _BillLine(table, line, item)
        if line in table.grid.shifted:
            return found._replace(error=str(table.shift_error(line)))
        if not item:
            row_text = quoted(" ".join(filter(None, table.grid.row(row))))
            return found._replace(error=f"{table.where(line)}: the item is missing in {row_text}")
        at = self.columns.counted_at
        cell = table.grid.columns[at][row]
        try:
            if self.columns.count_at is None:
                return found._replace(units=Fraction(_count_of(cell) * self._units_in_each(row)))
            units = self.numbers.fraction(cell) * self._units_in_each(row)
        except CellError as error:
            return found._replace(error=f"{table.where(line)}: {error.about('demand', cell, item)}")
        return found._replace(units=self._checked(row, at, units))

    def _units_in_each(self, row: int) -> int:
        if self.columns.unit_at is None:
            return 1
        unit = unit_of(cell := self.table.grid.columns[self.columns.unit_at][row])
        if unit.holds is None or hides_a_count(unit):
            advice = self.table.advice([(self.columns.unit_at, IGNORED)])
            raise CellError(f"counts {quoted(cell)}, of no clear size. Do the prices too?{advice}")
        return unit.holds

    def _checked(self, row: int, at: int, units: Fraction) -> Fraction:
        """Compare a quantity with its references, and take off those that are marked."""
        table, heading, line = self.table, self.table.headings[at], self.table.grid.lines[row]
        cell = self._references(row)
        if not (listed := references_in(cell)) or self.price_list.known_as(cell):
            return units
        fitted, marked = len(listed.fitted), len(listed.not_fitted)
        is_last_only = marked == 1 and not re.search(r"\d\W*$", cell) and not heading.is_given
        has_spares = not marked and (units > fitted or self.columns.is_to_buy(at))
        if marked and units == fitted + marked:
            if not is_last_only:
                table.notices.append(f"{table.where(line)}: {fitted} of {quoted(cell)} are fitted.")
                return Fraction(fitted)
            doubt = (
                f"the mark in {quoted(cell)} may be for all, or for the last only. If for all, "
                "write it before the first"
            )
        elif heading.is_given or has_spares or units in (0, fitted) or units.denominator > 1:
            return units
        else:
            named = counted(fitted, "fitted part")
            doubt = f"the quantity is {units}, but {quoted(cell)} names {named}"
        raise table.ask(doubt, [(at, "demand"), (at, IGNORED)], line)


def _count_of(cell: str) -> int:
    """The parts that a cell names. One word alone, such as RESET, is the name of one."""
    if listed := references_in(cell):
        if not listed.fitted:
            raise CellError("is missing")
        return len(listed.fitted)
    if re.fullmatch(r"[^\W\d][\w$]*", cell):
        return 1
    raise CellError("is no list of references, and the bill has no column of quantities")
