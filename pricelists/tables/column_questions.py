"""The one pass over a table's columns: each has a meaning, is plainly harmless, or is asked about.

A rule looks at one column and returns a `Doubt`, or None. Price lists, bills and terms share the
first two rules, which are about words left over in a header and about rivals for a role. Each kind
of table adds the rules for columns that it does not know.
"""

import re
from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from tierbid.pricelists.cell_text import POINT, quoted
from tierbid.pricelists.currencies import currency_of
from tierbid.pricelists.tables.headings import (
    COUNTS,
    IGNORED,
    ORDER_TERMS,
    PRICES,
    QUANTITIES,
    SCALE,
    Heading,
    is_for_comparison,
    is_harmless,
)
from tierbid.pricelists.tables.input_table import Answer, InputTable
from tierbid.pricelists.tables.notes import may_matter
from tierbid.pricelists.values.cell_kinds import (
    SAMPLE,
    are_identifiers,
    are_line_numbers,
    first,
    is_amount,
    is_money,
    is_numeric,
    is_zero,
)
from tierbid.pricelists.values.dates import is_date
from tierbid.pricelists.values.numbers import UNIT
from tierbid.pricelists.values.phrases import tiers_in
from tierbid.pricelists.values.units import names_a_basis, unit_of
from tierbid.pricelists.vocabulary import header_words
from tierbid.pricelists.vocabulary.cell_words import (
    FREE,
    NO,
    NOT_FITTED,
    NOT_IN_FORCE,
    ON_ORDER,
    TAX,
    YES,
)
from tierbid.pricelists.vocabulary.unit_words import EACH, PACKS
from tierbid.pricelists.vocabulary.word_lists import key, spaced, words
from tierbid.wording import nearest

# Two columns of these may both be due, so choosing one does not settle the other.
_CHARGES = ("freight", "fixed_cost", "surcharge", "discount_percent", "discount_amount")
_NUMBERS = (
    *(*PRICES, *QUANTITIES, *COUNTS, *ORDER_TERMS, *_CHARGES),
    *("ladder", "multiplier", "pack_size", "per", "min_multiple"),
)
_ESSENTIAL = (*PRICES, *COUNTS, "min_qty", "ladder")
_MOST_WITH_SPARES = 2
_ROUNDING = 0.02
_IN_CENTS = re.compile(rf"\d+[.,{POINT}]\d\d")
_LACKING = "Without the column, the total lacks whatever it adds or takes off"
_CURRENCY_SIGN = re.compile("[$€£¥₹]")


class ColumnSample(NamedTuple):
    """One column, as a rule sees it."""

    table: InputTable
    at: int
    heading: Heading
    cells: list[str]
    """A sample of its different cells."""

    @property
    def header(self) -> str:
        return spaced(self.heading.text)

    def doubt(self, cell: str, *roles: str) -> "Doubt | None":
        """The doubt that `cell` raises, if there is such a cell. `roles` are what it may hold."""
        if not cell:
            return None
        known = (role for role in roles if role in self.table.names.roles)
        free = [r for r in known if r != self.heading.role and self.table.column_of(r) is None]
        name = quoted(self.table.header(self.at))
        text = f"the column {name} is not applied, and its {quoted(cell)} may change the order"
        return Doubt(text, [(self.at, role) for role in (*free, IGNORED)], cell)

    def doubt_of_a_charge(self, cell: str, *roles: str) -> "Doubt | None":
        """Like `doubt`, and says what is lost where the column can only be passed over."""
        doubt = self.doubt(cell, *roles)
        if doubt and doubt.answers == [(self.at, IGNORED)]:
            return doubt._replace(text=f"{doubt.text}. {_LACKING}")
        return doubt


class Doubt(NamedTuple):
    text: str
    answers: list[Answer]
    cell: str = ""
    """The cell that shows it, if the header alone does not."""


Rule = Callable[[ColumnSample], Doubt | None]


def account_for_columns(table: InputTable, *rules: Rule) -> None:
    """Raise a question about the first column in doubt. `rules` judge those without a role."""
    unread = set(table.unread())
    for at, heading in enumerate(table.headings):
        if at in table.applied and heading.leftover:
            asked: Iterable[Rule] = [_words_left_over]
        elif at in unread:
            asked = rules if table.column_of(heading.role) is None else [_rival]
        else:
            continue
        column = ColumnSample(table, at, heading, table.filled(at)[:SAMPLE])
        for rule in asked if column.cells else ():
            if doubt := rule(column):
                lines = [table.line_of(at, doubt.cell)] if doubt.cell else []
                raise table.ask(doubt.text, doubt.answers, *lines)


def _words_left_over(column: ColumnSample) -> Doubt | None:
    """A header over numbers is understood whole, or not at all."""
    table, at, heading, cells = column
    role = table.applied[at]
    if role not in _NUMBERS or heading.is_given or all(map(is_zero, cells)):
        return None
    if role == "capacity" and _is_a_place(heading.leftover):
        return None
    if doubt := _beyond_the_model(column):
        return doubt
    answers = [(at, heading.role)] if heading.role else []
    if heading.role not in _ESSENTIAL:
        answers.append((at, IGNORED))
    return Doubt(
        f"{quoted(heading.leftover)} in the header {quoted(heading.text)} is not understood, and "
        f"may change what its numbers mean. If it does, convert them to a plain {role}",
        answers,
    )


def _is_a_place(remark: str) -> bool:
    """Whether a remark on stock says where it lies, as "Berlin" does and "Reels" does not."""
    is_a_name = all(word.isalpha() and word[0].isupper() for word in remark.split())
    lists = header_words.NOT_FREE, ON_ORDER, header_words.ABOUT_TIME
    has_a_unit = any(unit_of(word).is_known for word in remark.split() if word.lower() != "in")
    says_more = has_a_unit or SCALE.search(remark) or any(each.found_in(remark) for each in lists)
    return (is_a_name or header_words.STORES.found_in(remark)) and not says_more


def _rival(column: ColumnSample) -> Doubt | None:
    """A second column for a role passes only if it cannot be the right one."""
    table, at, heading, cells = column
    role, taken = heading.role, table.column_of(heading.role)
    assert taken is not None
    chosen = table.headings[taken]
    is_settled = chosen.is_given and not heading.is_given and role not in _CHARGES
    if is_settled or (table.grid.columns[at] == table.grid.columns[taken] and role not in _CHARGES):
        return None
    if heading.rank != chosen.rank and role != "per":
        is_measured = role in _NUMBERS or role.startswith("valid")
        has_values = first(cells, is_amount) or first(cells, is_date)
        if not (is_measured and has_values) or _follows_from(column, taken):
            return None
    settles = IGNORED if role in _CHARGES or heading.is_given else role
    return Doubt(
        f"both {quoted(table.header(taken))} and {quoted(table.header(at))} could be the column "
        f"{role}",
        [(taken, settles), (at, settles)],
    )


def _follows_from(column: ColumnSample, taken: int) -> bool:
    """Whether the file explains a rival: as the same numbers, a list price, or a line's total."""
    table, at, heading, _ = column
    if not (found := ratios(table, at, taken)):
        return False
    if heading.role not in ("unit_price", "order_multiple"):
        return heading.role not in _CHARGES and set(found.values()) == {1}
    if heading.role == "order_multiple":  # a full reel, beside the step in which it is cut
        return all(ratio.denominator == 1 for ratio in found.values())
    if heading.label in header_words.LIST_PRICE or TAX.found_in(heading.text):
        return all(ratio >= 1 for ratio in found.values())
    if heading.currency not in ("", table.headings[taken].currency or heading.currency):
        return True
    counts = [table.amounts(other, SAMPLE) for other in table.applied if other != taken]
    return all(
        any(
            count and abs(ratio / count - 1) < _ROUNDING for count in (1, *(c[row] for c in counts))
        )
        for row, ratio in found.items()
    )


def ratios(table: InputTable, at: int, other: int) -> dict[int, Fraction]:
    """One column divided by another, by row, where both hold a number above 0."""
    pairs = zip(table.amounts(at, SAMPLE), table.amounts(other, SAMPLE), strict=True)
    return {row: above / below for row, (above, below) in enumerate(pairs) if above and below}


def misspelt(column: ColumnSample) -> Doubt | None:
    """A header such as "capacty" was meant to have a role."""
    known = column.table.names.by_key
    if is_harmless(column.header) or not (near := nearest(key(column.header), known, 0.86)):
        return None
    role = known[near][0]
    is_wanted = role in (*_NUMBERS, "seller", "unit", "currency", "valid_from", "valid_to")
    if not is_wanted or role in PRICES or column.table.column_of(role) is not None:
        return None
    return column.doubt(column.cells[0], role)


def holds_money(column: ColumnSample) -> Doubt | None:
    """Money is paid, unless the header says that it is there for comparison."""
    header, cells = column.header, column.cells
    if column.heading.role == "discount":
        return column.doubt(first(cells, is_amount), "discount_percent", "discount_amount")
    if is_for_comparison(header):
        return None
    if is_harmless(header):  # then "12 ft" and "RS485" are not forints and rupees
        has_sign = _CURRENCY_SIGN.search(header)
        cell = first(cells, lambda c: is_amount(c) and (has_sign or _CURRENCY_SIGN.search(c)))
    elif header_words.CHARGES.found_in(header) or _is_a_price(header):
        cell = first(cells, lambda c: not is_zero(c))
    else:
        cell = first(cells, lambda c: is_amount(c) and ("%" in c or is_money(c)))
        if not cell and not column.heading.unit and first(cells, is_amount):
            is_a_sum = header_words.SUMS.found_in(header)
            if column.heading.currency or _differs_by_offer(column, blank_counts=True):
                cell = first(cells, lambda c: is_amount(c) and (is_a_sum or _IN_CENTS.fullmatch(c)))
    return column.doubt_of_a_charge(cell, *_roles_of_a_charge(column))


def _roles_of_a_charge(column: ColumnSample) -> tuple[str, ...]:
    """The roles that can apply a column of money, the likeliest first."""
    header = column.header
    are_amounts = all(is_numeric(cell) and "%" not in cell + header for cell in column.cells)
    is_a_price = _is_a_price(header) or "total" in words(header)
    if not are_amounts or is_a_price or header_words.DISCOUNTS.found_in(header):
        return ()
    once = "freight" if header_words.FREIGHT.found_in(header) else "fixed_cost"
    is_once = (once == "freight" or "fee" in words(header)) and not names_a_basis(header)
    return (once, "surcharge") if is_once else ("surcharge", once)


def _is_a_price(header: str) -> bool:
    return header_words.PRICE.found_in(header) and not header_words.NOT_ON_OFFER.found_in(header)


def _differs_by_offer(column: ColumnSample, blank_counts: bool) -> bool:
    """Whether some item has two values in the column, which then does not describe the item."""
    table, cells = column.table, column.table.grid.columns[column.at]
    item = table.column_of("item")
    items = [""] * len(cells) if item is None else table.grid.columns[item]
    pairs = {pair for pair in zip(items, cells, strict=True) if blank_counts or pair[1]}
    return len(pairs) > len({name for name, _ in pairs})


def changes_an_offer(column: ColumnSample) -> Doubt | None:
    """A column may say when an offer holds, what its price is for, or how much can be ordered."""
    header, cells = column.header, column.cells
    is_about_goods = re.search("(?i)shelf|deliver|ship", header)
    is_dated = header_words.VALIDITY.found_in(header) and not is_about_goods
    if is_dated and (day := first(cells, is_date)):
        return column.doubt(day, "valid_to", "valid_from")
    if is_harmless(header):
        return None
    if role := _told_by_cells(column):
        return column.doubt(cells[0], role)
    if PACKS.found_in(header) or re.search("(?i)pack|batch", header):
        return column.doubt(first(cells, _is_more_than_one))
    if header_words.RISKY.found_in(header) and (cell := first(cells, _is_more_than_one)):
        return column.doubt(cell)
    return column.doubt(first(cells, _speaks_for_itself))


def _told_by_cells(column: ColumnSample) -> str:
    """The role that a column's cells suggest, whatever its header says."""
    cells = set(column.cells)
    if len(cells) == 1:
        is_flag = cells == {"X"} and not all(column.table.grid.columns[column.at])
        return "inactive" if is_flag else ""
    if all(len(cell) == 3 and currency_of(cell) for cell in cells):
        return "currency"
    if cells <= {"E", "C", "M"}:  # the trade's each, hundred and thousand
        return "per"
    are_units = all(unit_of(cell).is_known and not cell[0].isdigit() for cell in cells)
    differ = are_units and len(set(map(unit_of, cells))) > 1 and max(map(len, cells)) > 1
    return "unit" if differ else ""


def _is_more_than_one(cell: str) -> bool:
    return is_amount(cell) and not re.fullmatch(r"1([.,]0\d?)?", cell)


def _speaks_for_itself(cell: str) -> bool:
    if is_numeric(cell):
        return False
    is_void = cell in NOT_IN_FORCE and cell not in YES and cell not in NO
    return is_void or cell in header_words.CHARGES or len(tiers_in(cell)) > 1 or may_matter(cell)


def names_sellers(column: ColumnSample) -> Doubt | None:
    """In a list without a column of sellers, names that differ within an item may be theirs."""
    are_names = not is_harmless(column.header) and not first(column.cells, is_numeric)
    if are_names and _differs_by_offer(column, blank_counts=False):
        return column.doubt(column.cells[0], "seller")
    return None


def qualifies_a_charge(column: ColumnSample) -> Doubt | None:
    """ "Shipping type" may say that the shipping beside it is not a flat amount."""
    header, table = column.header, column.table
    if {*_CHARGES, *ORDER_TERMS}.isdisjoint(table.applied.values()):
        return None
    lists = header_words.FREIGHT, header_words.CHARGES
    is_about_charges = any(each.found_in(header) for each in lists)
    if not is_about_charges and table.names is not header_words.TERMS:
        return None
    texts = [cell for cell in column.cells if not is_numeric(cell)]
    cell = first(texts, names_a_basis)
    says_how = header_words.BASIS.found_in(header) or "type" in words(header)
    if header in header_words.BASIS or (is_about_charges and says_how):
        cell = cell or first(texts, lambda c: c not in header_words.PLAIN_REMARKS and c not in FREE)
    return (_beyond_the_model(column) or column.doubt_of_a_charge(cell)) if cell else None


def changes_a_term(column: ColumnSample) -> Doubt | None:
    """In a file of terms, every amount counts unless it plainly describes something else."""
    header, role = column.header, column.heading.role
    by_weight = header_words.FREIGHT.found_in(header) and names_a_basis(header)
    is_a_sum = header_words.SUMS.found_in(header) and not TAX.found_in(header)
    if role == "discount" or (is_harmless(header) and not by_weight and not is_a_sum):
        return None
    cell = first(column.cells, lambda c: is_amount(c) or (role == "note" and may_matter(c)))
    return (_beyond_the_model(column) or column.doubt_of_a_charge(cell)) if cell else None


def _beyond_the_model(column: ColumnSample) -> Doubt | None:
    """Call a term that an order cannot have by its own name."""
    header = column.header
    said = [header, *(cell for cell in column.cells if not is_numeric(cell) or "%" in cell)]
    is_freight = header_words.FREIGHT.found_in(header) and "free" not in words(header)
    is_spend = column.table.applied.get(column.at) == "min_spend" or (
        column.table.names is header_words.TERMS and re.search(r"(?i)\bmin|moq", header)
    )
    if is_freight and any("percent" in words(text) for text in said):
        term = "freight as a percentage of the order"
    elif is_freight and not is_harmless(header) and any(map(names_a_basis, said)):
        term = "freight by the unit, the line or weight"
    elif is_freight and re.search(r"\d\d", header):
        term = "freight that depends on the size of the order"
    elif is_spend and any(word in EACH or word in ("qty", "moq") for word in words(" ".join(said))):
        term = "a minimum order in units"
    else:
        return None
    text = f"the column {quoted(column.heading.text)} gives {term}, which cannot be applied"
    return Doubt(f"{text}. {WHAT_TERMS_HOLD}. {_LACKING}", [(column.at, IGNORED)])


WHAT_TERMS_HOLD = (
    "A seller's terms have one `freight` for a whole order, which ends at `free_freight_from`, and "
    "a `min_spend` in money"
)


def changes_a_demand(column: ColumnSample) -> Doubt | None:
    """In a bill, any column of counts may be what is to be bought."""
    table, at, heading, cells = column
    header = column.header
    if heading.role == "level":
        depths = {cell.count(".") if "." in cell.strip(".") else cell for cell in cells} - {"0"}
        text = "the bill has several levels, so a quantity may be for each parent. Flatten it"
        return Doubt(f"{text}, unless all are totals", [(at, IGNORED)]) if len(depths) > 1 else None
    if NOT_FITTED.found_in(header):
        return column.doubt(first(cells, lambda cell: cell not in NO))
    if header_words.ADJUSTS_DEMAND.found_in(header):
        return column.doubt(first(cells, lambda cell: cell in YES or is_amount(cell)))
    if header_words.GROUPS.found_in(header) and (mark := _mark_above_a_blank(column)):
        text = f"{quoted(mark)} may hold for the lines below it too. Write it in each of its lines"
        return Doubt(f"{text}, and another name in the others", [(at, IGNORED)], mark)
    if header_words.WHETHER_BOUGHT.found_in(header) and _are_flags(cells):
        return column.doubt(first(cells, lambda cell: cell in NO), "fitted")
    if heading.role not in ("", *COUNTS) or not holds_counts(table, at) or are_identifiers(cells):
        return None
    if not _is_demand_less_stock(table, at) and _counts_something_else(column):
        return None
    doubt = column.doubt(first(cells, is_amount))
    return doubt and doubt._replace(answers=[(at, "demand"), (at, IGNORED)])


def _mark_above_a_blank(column: ColumnSample) -> str:
    """A group's name may stand in its first line only, as a merged cell is saved."""
    table = column.table
    cells, counted_at = table.grid.columns[column.at], table.column_of("demand")
    counts = table.grid.columns[counted_at] if counted_at is not None else []
    rows = zip(pairwise(cells), counts, strict=False)
    marks = (cell for (cell, below), count in rows if count and not below and cell in NOT_FITTED)
    return next(marks, "") if cells[0] else ""


def _are_flags(cells: list[str]) -> bool:
    return all(cell.isalpha() and (cell in YES or cell in NO) for cell in cells)


def _is_demand_less_stock(table: InputTable, at: int) -> bool:
    """Then a column is what is left to buy, whatever it is called."""
    roles = [header_words.PRICE_LIST.role_of(heading.label) for heading in table.headings]
    if (demand := table.column_of("demand")) is None or roles[at] == "capacity":
        return False
    needed, left = table.amounts(demand), [amount or 0 for amount in table.amounts(at)]
    return any(
        left
        == [max((n or 0) - (s or 0), 0) for n, s in zip(needed, table.amounts(stock), strict=True)]
        for stock, role in enumerate(roles)
        if role == "capacity"
    )


def _counts_something_else(column: ColumnSample) -> bool:
    """Such as pins, lines, or a seller's stock."""
    table, at, header = column.table, column.at, column.header
    role_in_lists = header_words.PRICE_LIST.role_of(column.heading.label)
    is_about_offers = role_in_lists not in ("", "min_qty", "max_qty", "total")
    lists = header_words.DESCRIBES_A_PART, header_words.PRICE
    if is_about_offers or any(each.found_in(header) for each in lists):
        return True
    if header_words.SUMS.found_in(header):
        return False
    if is_harmless(header) or header_words.HOW_MANY.found_in(header):
        return is_harmless(header)
    return are_line_numbers(table.grid.columns[at]) or _is_unrelated(table, at)


def _is_unrelated(table: InputTable, at: int) -> bool:
    """What is to be bought is the demand less stock, with some spares, or times a batch."""
    if (demand := table.column_of("demand")) is None:
        return False
    found = list(ratios(table, at, demand).values())
    is_a_batch = len(found) > 1 and len(set(found)) == 1 and found[0].denominator == 1
    return max(found, default=0) > _MOST_WITH_SPARES and not is_a_batch


def holds_counts(table: InputTable, at: int) -> bool:
    """Whether a column of a bill holds whole numbers that are not the cost of its lines."""
    cells = table.filled(at)[:SAMPLE]
    return (
        any(map(is_amount, cells))
        and not holds_costs(table, at)
        and all(re.fullmatch(rf"[\d ,.']+(?:{UNIT})?", cell) for cell in cells)
    )


def holds_costs(table: InputTable, at: int) -> bool:
    """A bill's "Amount" or "Total" is money if it has a currency or cents, or prices beside it."""
    heading = table.headings[at]
    if heading.currency or first(table.filled(at), is_money):
        return True
    if "qty" in words(heading.text):
        return False
    is_priced = any(header_words.PRICE.found_in(each.text) for each in table.headings)
    has_cents = any(amount and amount.denominator > 1 for amount in table.amounts(at, SAMPLE))
    return has_cents or (is_priced and is_for_comparison(heading.text))
