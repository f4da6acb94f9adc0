"""The one pass over a table's columns: each has a meaning, is plainly harmless, or is asked about.

A rule looks at one column and returns a `Doubt`, or None. Two rules hold in every table: those on
words left over in a header, and on rivals for a role. Each kind of table names the rules for the
columns that it does not know. Those for price lists are here, and files of terms share them.
"""

import re
from collections.abc import Callable, Iterable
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
    Topic,
    is_a_price,
)
from tierbid.pricelists.tables.input_table import Answer, Column, InputTable
from tierbid.pricelists.tables.notes import may_matter
from tierbid.pricelists.values.cell_kinds import SAMPLE, is_amount, is_money, is_numeric, is_zero
from tierbid.pricelists.values.dates import is_date
from tierbid.pricelists.values.phrases import tiers_in
from tierbid.pricelists.values.units import names_a_basis, unit_of
from tierbid.pricelists.vocabulary import header_words
from tierbid.pricelists.vocabulary.cell_words import FREE, NO, NOT_IN_FORCE, ON_ORDER, TAX, YES
from tierbid.pricelists.vocabulary.unit_words import EACH
from tierbid.pricelists.vocabulary.word_lists import spaced, words

WHAT_TERMS_HOLD = (
    "A seller's terms have one `freight` for a whole order, which ends at `free_freight_from`, and "
    "a `min_spend` in money"
)
_LACKING = "Without the column, the total lacks whatever it adds or takes off"

# Two columns of these may both be due, so choosing one does not settle the other.
_CHARGES = ("freight", "fixed_cost", "surcharge", "discount_percent", "discount_amount")
_NUMBERS = (
    *(*PRICES, *QUANTITIES, *COUNTS, *ORDER_TERMS, *_CHARGES),
    *("ladder", "multiplier", "pack_size", "per", "min_multiple"),
)
_ESSENTIAL = (*PRICES, *COUNTS, "min_qty", "ladder")
_ROUNDING = 0.02
_IN_CENTS = re.compile(rf"\d+[.,{POINT}]\d\d")
_CODE = re.compile(r"\d|.-?\d")  # C25804 is no unit
_PLAINLY_MONEY = re.compile(r"[$€£¥₹]|\b(?:EUR|USD|GBP|CHF)\b")  # and not "12 ft" or "RS485"


class Doubt(NamedTuple):
    """Why a column may change the order, and the roles that would settle it."""

    text: str
    answers: list[Answer]
    cell: str = ""
    """The cell that shows it, if the header alone does not."""


Rule = Callable[[Column], Doubt | None]


def account_for_columns(table: InputTable, *rules: Rule) -> None:
    """Raise a question about the first column in doubt. `rules` judge those without a role."""
    for column in table.columns:
        if column.applied:
            asked: Iterable[Rule] = [_words_left_over, _may_be_fractions]
        elif column.meaning or column.role == IGNORED or not column.sample:
            continue
        else:
            asked = [_rival] if table.column_of(column.role) else rules
        for doubt in filter(None, (rule(column) for rule in asked)):
            lines = [column.line_of(doubt.cell)] if doubt.cell else []
            raise table.ask(doubt.text, doubt.answers, *lines)


def not_applied(column: Column, cell: str, *roles: str) -> Doubt | None:
    """The doubt that `cell` raises, if there is such a cell. `roles` are what it may hold."""
    if not cell:
        return None
    table, name = column.table, quoted(column.name)
    known = (role for role in roles if role in table.names.roles)
    free = [role for role in known if role != column.role and not table.column_of(role)]
    text = f"the column {name} is not applied, and its {quoted(cell)} may change the order"
    return Doubt(text, [(column, role) for role in (*free, IGNORED)], cell)


def term_not_applied(column: Column, cell: str, *roles: str) -> Doubt | None:
    """Like `not_applied`, and names a term that an order cannot have."""
    doubt = _charge_not_applied(column, cell, *roles)
    return doubt and (_beyond_the_model(column) or doubt)


def _charge_not_applied(column: Column, cell: str, *roles: str) -> Doubt | None:
    """Like `not_applied`, and says what is lost where the column can only be passed over."""
    doubt = not_applied(column, cell, *roles)
    if doubt and doubt.answers == [(column, IGNORED)]:
        return doubt._replace(text=f"{doubt.text}. {_LACKING}")
    return doubt


def _beyond_the_model(column: Column) -> Doubt | None:
    """Call a term that an order cannot have by its own name."""
    header = spaced(column.text)
    said = [header, *(cell for cell in column.sample if not is_numeric(cell) or "%" in cell)]
    is_freight = header_words.FREIGHT.found_in(header) and "free" not in words(header)
    is_spend = column.applied == "min_spend" or (
        column.table.names is header_words.TERMS and re.search(r"(?i)\bmin|moq", header)
    )
    if is_freight and any("percent" in words(text) for text in said):
        term = "freight as a percentage of the order"
    elif is_freight and not column.is_harmless and any(map(names_a_basis, said)):
        term = "freight by the unit, the line or weight"
    elif is_freight and re.search(r"\d\d", header):
        term = "freight that depends on the size of the order"
    elif is_spend and any(word in EACH or word in ("qty", "moq") for word in words(" ".join(said))):
        term = "a minimum order in units"
    else:
        return None
    text = f"the column {quoted(column.text)} gives {term}, which cannot be applied"
    return Doubt(f"{text}. {WHAT_TERMS_HOLD}. {_LACKING}", [(column, IGNORED)])


# The rules for columns that have a role


def _words_left_over(column: Column) -> Doubt | None:
    """A header over numbers is understood whole, or not at all."""
    if not column.leftover or column.applied not in _NUMBERS or column.is_given:
        return None
    is_a_place = column.applied == "capacity" and _is_a_place(column.leftover)
    if is_a_place or all(map(is_zero, column.sample)):
        return None
    role = column.role or column.applied
    roles = [role] if column.applied in _ESSENTIAL else [role, IGNORED]
    return _beyond_the_model(column) or Doubt(
        f"{quoted(column.leftover)} in the header {quoted(column.text)} is not understood, and "
        f"may change what its numbers mean. If it does, convert them to a plain {column.applied}",
        [(column, role) for role in roles],
    )


def _is_a_place(remark: str) -> bool:
    """Whether a remark on stock says where it lies, as "Berlin" does and "Reels" does not."""
    is_a_name = all(word.isalpha() and word[0].isupper() for word in remark.split())
    lists = header_words.NOT_FREE, ON_ORDER, header_words.ABOUT_TIME
    has_a_unit = any(unit_of(word).is_known for word in remark.split() if word.lower() != "in")
    says_more = has_a_unit or SCALE.search(remark) or any(each.found_in(remark) for each in lists)
    return (is_a_name or header_words.STORES.found_in(remark)) and not says_more


def _may_be_fractions(column: Column) -> Doubt | None:
    """Where nothing says "percent", a discount rate of 0.15 may be 15%."""
    if column.applied != "discount_percent" or column.is_given or "percent" in words(column.text):
        return None
    cell = column.first(is_amount)
    if not cell or not all(re.fullmatch(rf"0|0?[.,{POINT}]\d+", cell) for cell in column.sample):
        return None
    text = f"the discount {quoted(cell)} may be a fraction. If so, write it as a percentage"
    return Doubt(text, [(column, "discount_percent")], cell)


def _rival(column: Column) -> Doubt | None:
    """A second column for a role passes only if it cannot be the right one."""
    role, chosen = column.role, column.table.column_of(column.role)
    assert chosen
    is_settled = (chosen.is_given and not column.is_given) or column.cells == chosen.cells
    if is_settled and role not in _CHARGES:
        return None
    is_taxed = TAX.found_in(column.text) and not TAX.found_in(chosen.text)
    if (column.rank != chosen.rank or is_taxed) and role != "per":
        is_measured = role in _NUMBERS or role.startswith("valid")
        has_values = column.first(is_amount) or column.first(is_date)
        if not (is_measured and has_values) or _follows_from(column, chosen):
            return None
    settles = IGNORED if role in _CHARGES or column.is_given else role
    text = f"both {quoted(chosen.name)} and {quoted(column.name)} could be the column {role}"
    return Doubt(text, [(chosen, settles), (column, settles)])


def _follows_from(rival: Column, chosen: Column) -> bool:
    """Whether the file explains a rival: as the same numbers, a list price, or a line's total."""
    if not (ratios := rival.ratios(chosen)):
        return False
    if rival.role == "order_multiple":  # a full reel, beside the step in which it is cut
        return all(ratio.denominator == 1 for ratio in ratios.values())
    if rival.role != "unit_price":
        return rival.role not in _CHARGES and set(ratios.values()) == {1}
    if rival.label in header_words.LIST_PRICE or TAX.found_in(rival.text):
        return all(ratio >= 1 for ratio in ratios.values())
    if rival.currency and chosen.currency and rival.currency != chosen.currency:
        return True
    applied = [each for each in rival.table.columns if each.applied and each is not chosen]
    counts = [each.amounts(SAMPLE) for each in applied]
    return all(
        any(abs(ratio / n - 1) < _ROUNDING for n in (1, *(each[row] for each in counts)) if n)
        for row, ratio in ratios.items()
    )


# The rules for the other columns of price lists and terms


def misspelt(column: Column) -> Doubt | None:
    """A header such as "capacty" was meant to have a role."""
    role = "" if column.is_harmless else column.table.names.role_near(column.text)
    is_wanted = role in (*_NUMBERS, "seller", "unit", "currency", "valid_from", "valid_to")
    if not is_wanted or role in PRICES or column.table.column_of(role):
        return None
    is_money_role = role in (*ORDER_TERMS, *_CHARGES)  # "Shipping" over carriers is no slip
    doubt = not_applied(column, column.first(is_amount if is_money_role else bool), role)
    return doubt and ((role in ORDER_TERMS and _beyond_the_model(column)) or doubt)


def qualifies_a_charge(column: Column) -> Doubt | None:
    """ "Shipping type" may say that the shipping beside it is not a flat amount."""
    header, table = column.text, column.table
    if not any(map(table.column_of, (*_CHARGES, *ORDER_TERMS))):
        return None
    is_about_charges = header_words.FREIGHT.found_in(header) or column.topic is Topic.CHARGE
    if not is_about_charges and table.names is not header_words.TERMS:
        return None
    says_how = header in header_words.BASIS or (
        is_about_charges and (header_words.BASIS.found_in(header) or "type" in words(header))
    )

    def is_not_flat(cell: str) -> bool:
        if is_numeric(cell):
            return False
        rest = header_words.CARRIERS.removed_from(header_words.PLAIN_REMARKS.removed_from(cell))
        says_more = says_how and cell not in FREE and re.search(r"\w", rest)
        return bool(says_more) or names_a_basis(header if cell in YES else cell)

    return term_not_applied(column, column.first(is_not_flat))


def holds_money(column: Column) -> Doubt | None:
    """Money is paid, unless the header says that it is there for comparison."""
    if column.role == "discount":
        return not_applied(column, column.first(is_amount), "discount_percent", "discount_amount")
    if column.topic is Topic.COMPARISON:
        return None
    cell = column.first(lambda cell: _is_paid(cell, column)) or _bare_money(column)
    return _charge_not_applied(column, cell, *roles_of_a_charge(column)) if cell else None


def _is_paid(cell: str, column: Column) -> bool:
    """The less a header says of money, the more its cell must."""
    if column.topic is Topic.CHARGE:
        return not is_zero(cell)
    looks_like_money = column.topic is not Topic.DESCRIPTION and ("%" in cell or is_money(cell))
    is_money_by_name = _PLAINLY_MONEY.search(f"{column.text} {cell}")
    return is_amount(cell) and bool(looks_like_money or is_money_by_name)


def _bare_money(column: Column) -> str:
    """A number in cents is money if its header has a currency, or if it differs by the offer."""
    is_a_sum = header_words.SUMS.found_in(column.text)
    cell = column.first(lambda c: is_amount(c) and (is_a_sum or _IN_CENTS.fullmatch(c)))
    if not cell or column.unit or column.is_harmless:
        return ""
    return cell if column.currency or _differs_by_offer(column, blank_counts=True) else ""


def roles_of_a_charge(column: Column) -> tuple[str, ...]:
    """The roles that can apply a column of money, the likeliest first."""
    header = spaced(column.text)
    are_amounts = all(is_numeric(cell) and "%" not in cell + header for cell in column.sample)
    is_another_kind = "total" in words(header) or header_words.DISCOUNTS.found_in(header)
    if not are_amounts or is_another_kind or is_a_price(header):
        return ()
    once = "freight" if header_words.FREIGHT.found_in(header) else "fixed_cost"
    is_once = (once == "freight" or "fee" in words(header)) and not names_a_basis(header)
    return (once, "surcharge") if is_once else ("surcharge", once)


def _differs_by_offer(column: Column, blank_counts: bool) -> bool:
    """Whether some item has two values in the column, which then does not describe the item."""
    item = column.table.column_of("item")
    items = item.cells if item else [""] * len(column.cells)
    pairs = {pair for pair in zip(items, column.cells, strict=True) if blank_counts or pair[1]}
    return len(pairs) > len({name for name, _ in pairs})


def changes_an_offer(column: Column) -> Doubt | None:
    """A column may say when an offer holds, what its price is for, or how much can be ordered."""
    is_about_goods = re.search("(?i)shelf|deliver|ship", column.text)
    is_dated = header_words.VALIDITY.found_in(column.text) and not is_about_goods
    if is_dated and (day := column.first(is_date)):
        return not_applied(column, day, "valid_to", "valid_from")
    if column.is_harmless:
        return None
    if role := _told_by_cells(column):
        return not_applied(column, column.sample[0], role)
    count = column.first(_is_more_than_one) if column.topic is Topic.QUANTITY else ""
    roles = ("pack_size",) if count and re.search("(?i)pack|case", column.text) else ()
    return not_applied(column, count or column.first(_speaks_for_itself), *roles)


def _told_by_cells(column: Column) -> str:
    """The role that a column's cells suggest, whatever its header says."""
    cells = set(column.sample)
    if len(cells) == 1:
        return "inactive" if cells == {"X"} and not all(column.cells) else ""
    if all(len(cell) == 3 and currency_of(cell) for cell in cells):
        return "currency"
    if cells <= {"E", "C", "M"}:  # the trade's each, hundred and thousand
        return "per"
    are_units = all(unit_of(cell).is_known and not _CODE.match(cell) for cell in cells)
    differ = are_units and len(set(map(unit_of, cells))) > 1 and max(map(len, cells)) > 1
    return "unit" if differ else ""


def _is_more_than_one(cell: str) -> bool:
    return is_amount(cell) and not re.fullmatch(r"1([.,]0\d?)?", cell)


def _speaks_for_itself(cell: str) -> bool:
    if is_numeric(cell):
        return False
    is_void = cell in NOT_IN_FORCE and cell not in YES and cell not in NO
    return is_void or cell in header_words.CHARGES or len(tiers_in(cell)) > 1 or may_matter(cell)


def names_sellers(column: Column) -> Doubt | None:
    """In a list without a column of sellers, names that differ within an item may be theirs."""
    are_names = not column.is_harmless and not column.first(is_numeric)
    if are_names and _differs_by_offer(column, blank_counts=False):
        return not_applied(column, column.sample[0], "seller")
    return None
