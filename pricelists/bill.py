"""Reads bills of materials: the items to buy, and how many of each."""

import logging
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from os import PathLike
from typing import NamedTuple

from tierbid.encodings import FilePath
from tierbid.errors import InputError
from tierbid.pricelists.names import clean_name, quoted
from tierbid.pricelists.not_fitted import Mark, Place, could_be_a_mark, mark_in, references_in
from tierbid.pricelists.price_list import PriceList
from tierbid.pricelists.sheets.grid import positions
from tierbid.pricelists.tables import questions
from tierbid.pricelists.tables.header_search import (
    CERTAIN,
    NO_HEADER,
    POSSIBLE,
    TableKind,
    no_header_error,
)
from tierbid.pricelists.tables.headings import COUNTS, IGNORED, Heading, is_harmless
from tierbid.pricelists.tables.input_table import InputTable
from tierbid.pricelists.tables.notes import check_totals
from tierbid.pricelists.values.cell_kinds import (
    SAMPLE,
    are_line_numbers,
    is_amount,
    is_total,
)
from tierbid.pricelists.values.numbers import CellError
from tierbid.pricelists.values.units import hides_a_count, unit_of
from tierbid.pricelists.vocabulary import cell_words, header_words
from tierbid.pricelists.vocabulary.word_lists import words
from tierbid.solver import whole
from tierbid.wording import argument, counted

log = logging.getLogger(__name__)

_COUNTING = (*COUNTS, "references")
_FLAGS = ("fitted", "not_fitted")
_MOST_LINES_NAMED = 5
_OTHER_COUNT = "another quantity, not used"
_FOOTNOTE = re.compile(r"[*†¹²][^*]*$")
_FOR_A_BATCH = re.compile(
    r"\b(?!1\b)\d+ (?:boards|pcbs|kits|units)"
    r"|(?:batch|build|board|production) (?:size|qty|quantity)\W*(?!1\b)\d",
    re.IGNORECASE,
)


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


def _fit(headings: list[Heading]) -> int:
    roles = [heading.role for heading in headings if heading.role]
    if (width := sum(bool(heading.text) for heading in headings)) < 2:
        return NO_HEADER
    if set(roles).isdisjoint(_COUNTING):  # a row for each part, whose references have no known name
        return POSSIBLE if "item" in roles and (len(roles) > 1 or width > 2) else NO_HEADER
    return CERTAIN if len(set(roles)) > 1 else POSSIBLE


_BILL = TableKind(
    header_words.BILL, _fit, lambda _: "demand", "demands_sheet", repeats_merged_numbers=False
)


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
        tables.append(table := price_list.open_beside(path, _BILL, sheet))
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
    """Gives the columns of one bill their roles, and then reads its lines."""

    def __init__(self, table: InputTable, price_list: PriceList, times: int) -> None:
        self.table, self.price_list, self.times = table, price_list, times
        self.item_at, *self.other_names = self._name_columns()
        table.use(self.item_at, "item")
        self.references_at = self._references_column()
        for at in table.having("demand")[1:]:  # "Units" may be over words
            if table.filled(at) and all(
                unit_of(c).is_known and c[0].isalpha() for c in table.filled(at)
            ):
                table.recast(at, "unit")
        self.count_at = self._count_column()
        if self.count_at is None and self.references_at is None:
            raise no_header_error(table, _BILL)
        self.unit_at = table.choose("unit")
        for at in table.having(*_FLAGS):
            table.use(at, table.headings[at].role)
        for at in table.having("item", "unit", "references"):
            table.meanings.setdefault(at, "another name of the item or its unit")
        counts = [] if self.count_at is None else [self.count_at]
        self.numbers = table.numbers(counts, counts)
        self.places = {
            at: self._place(at)
            for at, heading in enumerate(table.headings)
            if heading.role not in (IGNORED, "unit", *_FLAGS)
        }
        for row in positions(map(table.grid.shifted.__contains__, table.grid.lines)):
            for at in table.unread():  # such a row spoils its own item, and no column
                table.grid.columns[at][row] = ""
        questions.account_for_columns(table, questions.changes_a_demand)
        self._check_not_a_batch()

    # Columns

    def _name_columns(self) -> list[int]:
        """The columns whose cells the price list knows, the best first. Headers only break ties."""
        table, on_offer = self.table, set(self.price_list.items)
        named = table.having("item")
        if named and table.headings[named[0]].is_given:
            return named[:1]

        def merit(at: int) -> tuple[int, int, bool]:
            cells = table.filled(at)[:SAMPLE]
            if are_line_numbers(table.grid.columns[at]) and named != [at]:
                return -1, 0, False
            known = sum(self.price_list.known_as(cell) is not None for cell in cells)
            return known, len(on_offer.intersection(cells)), at in named

        merits = {at: merit(at) for at in [*named, *table.having("", "note", "references")]}
        ranked = sorted(merits, key=merits.__getitem__, reverse=True)
        if not ranked or (merits[ranked[0]][0] <= 0 and ranked[0] not in named):
            raise table.error(
                f"no column holds the items of {self.price_list.name}. Name it with "
                f"{argument('column', 'item=HEADER')}."
            )
        others = [at for at in ranked[1:] if merits[at][0] > 0]
        return [ranked[0], *sorted(others, key=self._vagueness)]

    def _vagueness(self, at: int) -> int:
        """0 for a part number, which says exactly what to buy, and more for a name or a value."""
        heading = self.table.headings[at]
        if heading.role == "item" and heading.label not in header_words.VAGUE_NAMES:
            return 0 if heading.label in header_words.MPN else 1
        return 2

    def _references_column(self) -> int | None:
        """Where no column counts, it is the one with a different reference in each row."""
        table = self.table
        found = [at for at in table.having("references") if at != self.item_at]
        found = [at for at in found if any(table.grid.columns[at])]
        if not found and not table.having(*COUNTS):
            found = [at for at in table.unread() if _holds_references(table.grid.columns[at])]
        return table.use(found[0], "references") if found else None

    def _count_column(self) -> int | None:
        """Choose the column of quantities, and set aside the rivals that the file explains."""
        table = self.table
        named = [*table.having("demand"), *table.having("per_board")]
        counts = [at for at in named if table.filled(at)]
        if not counts:
            return None
        for at in [at for at in counts[1:] if questions.holds_costs(table, at)]:
            table.meanings[at] = "the cost of the line"
            counts.remove(at)
        given = [at for at in counts if table.headings[at].is_given]
        chosen = (given or counts)[0]
        if self.times > 1 and not given:
            chosen = self._for_one_board(counts)
        table.use(chosen, "demand")
        if self.times == 1 and header_words.BATCH.found_in(table.headings[chosen].leftover):
            table.headings[chosen] = table.headings[chosen]._replace(leftover="")
        for at in table.unread():
            if self._yields_to(chosen, at):
                table.meanings[at] = _OTHER_COUNT
        return chosen

    def _for_one_board(self, counts: list[int]) -> int:
        """A total for a batch must not be multiplied again, so take the column it came from."""
        per_board = [at for at in counts if self.table.headings[at].role == "per_board"]
        bases = [
            at
            for at in counts[1:]
            if self._batch_size(counts[0], at) > 1 and not self._is_to_buy(at)
        ]
        return [*per_board, *bases, *counts][0]

    def _batch_size(self, total_at: int, at: int) -> Fraction:
        """How many times one column is the other in every row, or 0 if it is not."""
        sizes = set(questions.ratios(self.table, total_at, at).values())
        return sizes.pop() if len(sizes) == 1 else Fraction(0)

    def _is_to_buy(self, at: int) -> bool:
        return self.table.headings[at].label in header_words.TO_BUY

    def _yields_to(self, chosen: int, at: int) -> bool:
        """Whether a column is plainly not the demand, beside the one that was `chosen`."""
        table = self.table
        best, other = table.headings[chosen], table.headings[at]
        is_named = other.role in COUNTS
        if other.is_given or (not is_named and not questions.holds_counts(table, at)):
            return False
        if header_words.ADJUSTS_DEMAND.found_in(other.text) and not re.search(r"\d", other.text):
            return False
        if best.is_given or table.grid.columns[at] == table.grid.columns[chosen]:
            return True
        if self.times > 1:
            is_per_board = best.role == "per_board" and other.role == "demand"
            return is_per_board or (
                self._batch_size(at, chosen) > 1 and not self._is_to_buy(chosen)
            )
        if not is_named or self._is_to_buy(at):
            return False
        if self._is_to_buy(chosen) or (best.role, other.role) == ("demand", "per_board"):
            return True
        is_plainer = other.rank > best.rank and other.label not in header_words.NEEDED
        return is_plainer and max(questions.ratios(table, at, chosen).values(), default=0) <= 1

    def _place(self, at: int) -> Place:
        heading = self.table.headings[at]
        if heading.label in header_words.DESCRIPTION and at != self.item_at:
            return Place.DESCRIPTION
        if at == self.references_at:
            return Place.REFERENCES
        if heading.role == "note":
            return Place.NOTE
        if heading.role or at == self.item_at or header_words.STATUS.found_in(heading.text):
            return Place.FIELD
        cells = self.table.filled(at)[:SAMPLE]
        is_known = is_harmless(heading.text) or header_words.DESCRIBES_A_PART.found_in(heading.text)
        return Place.SPARSE if not is_known and all(map(could_be_a_mark, cells)) else Place.OTHER

    def _check_not_a_batch(self) -> None:
        """Ask before quantities that are for several boards already are multiplied again."""
        table, at = self.table, self.count_at
        if self.times == 1 or at is None or table.headings[at].is_given:
            return
        heading, again = table.headings[at], f"{argument('times', self.times)} would multiply again"
        if self.references_at is not None:
            listed = map(references_in, table.grid.columns[self.references_at])
            pairs = zip(table.amounts(at), listed, strict=True)
            sizes = [n / len(each.fitted) for n, each in pairs if n and each and each.fitted]
            is_telling = len(sizes) > 1 or heading.label in header_words.NEEDED
            if is_telling and len(set(sizes)) == 1 and sizes[0] > 1:
                doubt = f"every quantity is {sizes[0]} times its references, as for a batch, which"
                raise table.ask(f"{doubt} {again}", [(at, IGNORED), (at, "demand")])
        elif heading.role == "demand" and _OTHER_COUNT not in table.meanings.values():
            for line, note in table.notes:
                if _FOR_A_BATCH.search(note):
                    doubt = f"by {quoted(note)}, the quantities may be for a batch, which {again}"
                    raise table.ask(doubt, [(at, "demand")], line)

    # Lines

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
            label = next(filter(None, cells))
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
        if self.count_at is not None:
            check_totals(table, self.count_at, totals, [headings, headings | unfitted])

    def _item(self, cells: list[str]) -> tuple[str, int | None]:
        """A row's item, and the column in which the price list knows it.

        A value such as "10k" stands in for a missing part number, and never for an unknown one.
        """
        own = clean_name(cells[self.item_at])
        is_blank = own.lower() in cell_words.NOTHING or own in cell_words.ANY_PART
        limit = max(self._vagueness(self.item_at), 1)
        others = [at for at in self.other_names if is_blank or self._vagueness(at) <= limit]
        is_vague = self._vagueness(self.item_at) > 1
        exact = [at for at in others if is_vague and self._vagueness(at) <= 1]
        for at in (*exact, self.item_at, *others):
            if known := self.price_list.known_as(cells[at]):
                return known, at
        names = (clean_name(cells[at]) for at in self.other_names if is_blank)
        return next(filter(None, names), own), None

    def _is_text(self, cells: list[str], item: str, is_in_section: bool) -> bool:
        """Whether a row without a known item is a heading or a note, and not a faulty line."""
        filled = list(filter(None, cells))
        count = cells[self.references_at or 0 if self.count_at is None else self.count_at]
        if len(filled) == 1 and not is_amount(text := filled[0]):
            is_heading = text.endswith(":") or cell_words.NOT_FITTED.found_in(text)
            if is_heading or could_be_a_mark(text) or (is_in_section and not references_in(text)):
                return True
        return not item and not re.search(r"\d", count)

    def _section_below(self, row: int, section: int | None) -> int | None:
        """A heading such as "Do not populate" marks the lines below it, up to the next heading."""
        text = " ".join(filter(None, self.table.grid.row(row)))
        if self.table.ignores(text):
            return None
        rest = words(cell_words.NOT_FITTED.removed_from(text))
        is_mark = cell_words.NOT_FITTED.found_in(text) and all(
            w in cell_words.IN_HEADINGS for w in rest
        )
        if (is_mark or text in cell_words.NOT_FITTED_OR_ELSE) and not _FOOTNOTE.match(text):
            return row
        is_last = row == len(self.table.grid.lines) - 1
        self._check_note(text, self.table.grid.lines[row], heads_lines=not is_last)
        return row if section == row - 1 else None

    def _check_note(self, note: str, line: int, heads_lines: bool = False) -> None:
        """Ask about a note that marks certain parts, and about a heading of optional ones."""
        is_marked = cell_words.NOT_FITTED.found_in(note)
        names_parts = _FOOTNOTE.match(note) or re.search(r"\b[A-Z]{1,3}\d+\b", note)
        is_optional = is_marked or header_words.ADJUSTS_DEMAND.found_in(note)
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
        if not all(self._is_flagged_fitted(at, cells[at]) for at in table.having(*_FLAGS)):
            return False
        listed = None if self.references_at is None else references_in(cells[self.references_at])
        marks = {
            at: mark_in(cells[at], place, listed.fitted if listed else frozenset())
            for at, place in self.places.items()
            if cells[at] and at != known_at and not (listed and at == self.references_at)
        }
        if Mark.NOT_FITTED in marks.values() or (
            listed and listed.not_fitted and not listed.fitted
        ):
            return False
        for at in (at for at, mark in marks.items() if mark is Mark.DOUBTFUL):
            raise table.ask(
                f"{quoted(cells[at])} may or may not mean that the line is not fitted. If it does, "
                "write DNP alone in the cell, or after each reference that it marks",
                [] if at in (self.item_at, self.count_at) else [(at, IGNORED)],
                table.grid.lines[row],
            )
        return True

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
            return found._replace(error=f"{table.where(line)}: the item is missing")
        at = self.references_at or 0 if self.count_at is None else self.count_at
        cell = table.grid.columns[at][row]
        try:
            if self.count_at is None:
                return found._replace(units=Fraction(_count_of(cell) * self._units_in_each(row)))
            units = self.numbers.fraction(cell) * self._units_in_each(row)
        except CellError as error:
            return found._replace(error=f"{table.where(line)}: {error.about('demand', cell, item)}")
        return found._replace(units=self._checked(row, at, units))

    def _units_in_each(self, row: int) -> int:
        if self.unit_at is None:
            return 1
        unit = unit_of(cell := self.table.grid.columns[self.unit_at][row])
        if unit.holds is None or hides_a_count(unit):
            advice = self.table.advice([(self.unit_at, IGNORED)])
            raise CellError(f"counts {quoted(cell)}, of no clear size. Do the prices too?{advice}")
        return unit.holds

    def _checked(self, row: int, at: int, units: Fraction) -> Fraction:
        """Compare a quantity with its references, and take off those that are marked."""
        table, heading = self.table, self.table.headings[at]
        cell = "" if self.references_at is None else table.grid.columns[self.references_at][row]
        if not (listed := references_in(cell)) or self.price_list.known_as(cell):
            return units
        fitted, marked = len(listed.fitted), len(listed.not_fitted)
        if marked and units == fitted + marked:
            is_last_only = marked == 1 and not re.search(r"\d\W*$", cell)
            if not is_last_only or heading.is_given:
                table.notices.append(
                    f"{table.where(table.grid.lines[row])}: {fitted} of {quoted(cell)} are fitted."
                )
                return Fraction(fitted)
            doubt = (
                f"the mark in {quoted(cell)} may be for all, or for the last only. If for all, "
                "write it before the first"
            )
        elif (
            heading.is_given
            or units in (0, fitted)
            or units.denominator > 1
            or (not marked and (units > fitted or self._is_to_buy(at)))
        ):
            return units
        else:
            named = counted(fitted, "fitted part")
            doubt = f"the quantity is {units}, but {quoted(cell)} names {named}"
        raise table.ask(doubt, [(at, "demand"), (at, IGNORED)], table.grid.lines[row])


def _holds_references(cells: list[str]) -> bool:
    names = list(filter(None, cells))
    parts = sum(bool(re.fullmatch(r"[A-Z]{1,5}\$?\d{1,4}[A-Z]?", name)) for name in names)
    return len(set(names)) == len(names) and 2 * parts > len(names)


def _count_of(cell: str) -> int:
    """The parts that a cell names. One word alone, such as RESET, is the name of one."""
    if listed := references_in(cell):
        if not listed.fitted:
            raise CellError("is missing")
        return len(listed.fitted)
    if re.fullmatch(r"[^\W\d][\w$]*", cell):
        return 1
    raise CellError("is no list of references, and the bill has no column of quantities")
