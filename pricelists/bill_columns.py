"""Gives the columns of a bill their roles: which name the item, and which one is the demand."""

import re
from fractions import Fraction
from itertools import pairwise, permutations

from tierbid.pricelists.cell_text import POINT, quoted
from tierbid.pricelists.not_fitted import Place, could_be_a_mark, references_in
from tierbid.pricelists.price_list import PriceList
from tierbid.pricelists.sheets.grid import positions
from tierbid.pricelists.tables import column_questions
from tierbid.pricelists.tables.header_search import (
    CERTAIN,
    NO_HEADER,
    POSSIBLE,
    TableKind,
    no_header_error,
)
from tierbid.pricelists.tables.headings import COUNTS, IGNORED, Heading, is_harmless
from tierbid.pricelists.tables.input_table import InputTable
from tierbid.pricelists.values.cell_kinds import SAMPLE, are_line_numbers, is_total
from tierbid.pricelists.values.units import unit_of
from tierbid.pricelists.vocabulary import header_words
from tierbid.wording import argument

FLAGS = ("fitted", "not_fitted")

_COUNTING = (*COUNTS, "references")
_OF_PACKS = ("per", "pack_size", "min_order", "order_multiple")
_OTHER_COUNT = "another quantity, not used"
_CUSTOMARY_REFERENCE = re.compile(r"(?:[RCLDQUJ]|IC|LED|SW|TP|FB)\d")
_HALF_A_CENT = Fraction(1, 200)
_FOR_A_BATCH = re.compile(
    r"\b(?!1\b)\d+ (?:boards|pcbs|kits|units)"
    r"|(?:batch|build|board|production) (?:size|qty|quantity)\W*(?!1\b)\d",
    re.IGNORECASE,
)


def _fit(headings: list[Heading]) -> int:
    roles = [heading.role for heading in headings if heading.role]
    if (width := sum(bool(heading.text) for heading in headings)) < 2:
        return NO_HEADER
    if set(roles).isdisjoint(_COUNTING):  # a row for each part, whose references have no known name
        return POSSIBLE if "item" in roles and (len(roles) > 1 or width > 2) else NO_HEADER
    return CERTAIN if len(set(roles)) > 1 else POSSIBLE


BILL = TableKind(
    header_words.BILL, _fit, lambda _: "demand", "demands_sheet", repeats_merged_numbers=False
)


class BillColumns:
    """The columns of one bill. Building it raises a question about any that is in doubt."""

    def __init__(self, table: InputTable, price_list: PriceList, times: int) -> None:
        self.table, self.price_list, self.times = table, price_list, times
        self.item_at, *self.other_names = self._name_columns()
        table.use(self.item_at, "item")
        self.references_at = self._references_column()
        for at in table.having("demand")[1:]:
            if _holds_units(table.filled(at)):  # "Units" may be over words
                table.recast(at, "unit")
        self.count_at = self._count_column()
        counted_at = self.references_at if self.count_at is None else self.count_at
        if counted_at is None and table.having(*_COUNTING):
            raise table.error("there are no demands below the header")
        if counted_at is None:
            raise no_header_error(table, BILL)
        self.counted_at = counted_at
        self.unit_at = table.choose("unit")
        for at in table.having(*FLAGS):
            table.use(at, table.headings[at].role)
        self.places = {
            at: self._place(at)
            for at, heading in enumerate(table.headings)
            if heading.role not in (IGNORED, "unit", *FLAGS)
        }
        self._account_for_the_rest()
        self._check_not_a_batch()
        self._check_extended_prices()

    def _account_for_the_rest(self) -> None:
        table = self.table
        for at in table.unread():
            if self._numbers_assemblies(at):
                table.recast(at, "level")
            elif table.headings[at].role in ("item", "unit", "references"):
                table.meanings[at] = "another name of the item or its unit"
        for row in positions(map(table.grid.shifted.__contains__, table.grid.lines)):
            for at in table.unread():  # such a row spoils its own item, and no column
                table.grid.columns[at][row] = ""
        column_questions.account_for_columns(table, column_questions.changes_a_demand)

    def _numbers_assemblies(self, at: int) -> bool:
        """Whether lines 1.1 and 1.2 are the parts of a line 1, of which several are needed."""
        cells = [cell.replace(POINT, ".") for cell in self.table.grid.columns[at]]
        if cells[:1] != ["1"] or not all(re.fullmatch(r"[\d.]*", cell) for cell in cells):
            return False
        counts = self.table.amounts(self.counted_at)
        return any(
            below == f"{cell}.1" and (count or 1) != 1
            for (cell, below), count in zip(pairwise(cells), counts, strict=False)
        )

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
        others.sort(key=lambda at: table.headings[at].label not in header_words.MPN)
        others.sort(key=lambda at: not self.holds_part_numbers(at))
        return [ranked[0], *others]

    def holds_part_numbers(self, at: int) -> bool:
        """Whether a column says exactly what to buy, as a name or a value does not."""
        heading = self.table.headings[at]
        return heading.role == "item" and heading.label not in header_words.VAGUE_NAMES

    def _references_column(self) -> int | None:
        """The column whose header says so, or else the one whose cells do."""
        table = self.table
        found = [at for at in table.having("references") if at != self.item_at]
        found = [at for at in found if any(table.grid.columns[at])]
        unknown = [at for at in table.having("", "note") if at != self.item_at]
        found = found or [at for at in unknown if _lists_references(table.filled(at))]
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
        for at in [at for at in counts[1:] if column_questions.holds_costs(table, at)]:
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
                table.notices.append(
                    f"{table.name}: the demand is {quoted(table.header(chosen))}, and not "
                    f"{quoted(table.header(at))}."
                )
        return chosen

    def _for_one_board(self, counts: list[int]) -> int:
        """A total for a batch must not be multiplied again, so take the column it came from."""
        per_board = [at for at in counts if self.table.headings[at].role == "per_board"]
        bases = [
            at
            for at in counts[1:]
            if self._batch_size(counts[0], at) >= 1 and not self.is_to_buy(at)
        ]
        return [*per_board, *bases, *counts][0]

    def _batch_size(self, total_at: int, at: int) -> Fraction:
        """How many times one column is the other in every row, or 0 if it is not."""
        pairs = zip(self.table.amounts(total_at), self.table.amounts(at), strict=True)
        sizes = {(total or 0) / one for total, one in pairs if one}
        return sizes.pop() if len(sizes) == 1 else Fraction(0)

    def is_to_buy(self, at: int) -> bool:
        return self.table.headings[at].label in header_words.TO_BUY

    def _yields_to(self, chosen: int, at: int) -> bool:
        """Whether a column is plainly not the demand, beside the one that was `chosen`."""
        table = self.table
        best, other = table.headings[chosen], table.headings[at]
        is_named = other.role in COUNTS
        if other.is_given or (not is_named and not column_questions.holds_counts(table, at)):
            return False
        if header_words.ADJUSTS_DEMAND.found_in(other.text) and not re.search(r"\d", other.text):
            named = table.having(*COUNTS)  # "Boards" may be what turns one of these into another
            sizes = {self._batch_size(total, each) for total, each in permutations(named, 2)}
            return header_words.BATCH.found_in(other.text) and set(table.amounts(at)) <= sizes - {0}
        if best.is_given or table.grid.columns[at] == table.grid.columns[chosen]:
            return True
        if self.times > 1:
            is_per_board = best.role == "per_board" and other.role == "demand"
            is_its_batch = self._batch_size(at, chosen) > 1 and not self.is_to_buy(chosen)
            return is_per_board or is_its_batch
        if not is_named or self.is_to_buy(at):
            return False
        if self.is_to_buy(chosen) or (best.role, other.role) == ("demand", "per_board"):
            return True
        is_plainer = other.rank > best.rank and other.label not in header_words.NEEDED
        return (
            is_plainer and max(column_questions.ratios(table, at, chosen).values(), default=0) <= 1
        )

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

    def _check_extended_prices(self) -> None:
        """Ask about a line whose total is not its quantity times its price, where others are.

        If most are not, the totals are for something else, such as a batch.
        """
        table, at = self.table, self.count_at
        roles = {
            header_words.PRICE_LIST.role_of(heading.label): column
            for column, heading in enumerate(table.headings)
            if heading.role != IGNORED
        }
        price_at, total_at = roles.get("unit_price"), roles.get("total")
        if at is None or price_at is None or total_at is None or table.headings[at].is_given:
            return
        if any(role.startswith("discount") or role in _OF_PACKS for role in roles):
            return
        rows = zip(table.amounts(at), table.amounts(price_at), table.amounts(total_at), strict=True)
        agrees = {
            row: abs(count * price - total) <= (count + 1) * _HALF_A_CENT
            for row, (count, price, total) in enumerate(rows)
            if count and price and total and not any(map(is_total, table.grid.row(row)))
        }
        if (odd := [row for row in agrees if not agrees[row]]) and 2 * len(odd) <= len(agrees):
            cells = table.grid.row(odd[0])
            count, price, total = (quoted(cells[each]) for each in (at, price_at, total_at))
            doubt = f"the total {total} is not {count} times {price}, so the quantity may be wrong"
            raise table.ask(doubt, [(total_at, IGNORED)], table.grid.lines[odd[0]])


def _holds_units(cells: list[str]) -> bool:
    return bool(cells) and all(cell[0].isalpha() and unit_of(cell).is_known for cell in cells)


def _lists_references(cells: list[str]) -> bool:
    """Whether cells are like "R1, R2", and not like the sizes "M3, M4" or the bin "C7"."""
    listed = [references_in(cell) for cell in cells]
    names = [name for each in listed if each for name in each.fitted | each.not_fitted]
    customary = sum(bool(_CUSTOMARY_REFERENCE.match(name)) for name in names)
    return all(listed) and len(set(names)) == len(names) > len(cells) and 2 * customary > len(names)


def _holds_references(cells: list[str]) -> bool:
    """Whether each row is one part, with a reference of its own."""
    names = list(filter(None, cells))
    parts = sum(bool(re.fullmatch(r"[A-Z]{1,5}\$?\d{1,4}[A-Z]?", name)) for name in names)
    return len(set(names)) == len(names) and 2 * parts > len(names)
