"""Chooses which of a bill's columns of numbers is the demand, and doubts those that might be."""

import re
from fractions import Fraction
from itertools import permutations, takewhile

from tierbid.pricelists.cell_text import quoted
from tierbid.pricelists.tables.column_questions import Doubt, not_applied
from tierbid.pricelists.tables.headings import COUNTS, IGNORED, Topic
from tierbid.pricelists.tables.input_table import Column, InputTable
from tierbid.pricelists.values.cell_kinds import (
    SAMPLE,
    are_identifiers,
    are_line_numbers,
    is_amount,
)
from tierbid.pricelists.values.numbers import UNIT
from tierbid.pricelists.vocabulary import header_words
from tierbid.pricelists.vocabulary.cell_words import ON_ORDER, TOTAL
from tierbid.pricelists.vocabulary.word_lists import words

OTHER_COUNT = "another quantity, not used"

_MOST_WITH_SPARES = 2


def choose_demand(table: InputTable, times: int) -> Column | None:
    """Apply the column of quantities, and set aside the rivals that the file explains."""
    counts = [each for each in table.having("demand") + table.having("per_board") if each.sample]
    if not counts:
        return None
    for column in filter(_holds_costs, counts[1:]):
        column.set_aside("the cost of the line")
        counts.remove(column)
    given = [column for column in counts if column.is_given]
    for_one_board = _for_one_board(counts) if times > 1 else []
    demand = [*given, *for_one_board, *counts][0].use("demand")
    if times == 1 and header_words.BATCH.found_in(demand.leftover):
        demand.leftover = ""
    for column in table.unread():
        if _yields_to(column, demand, times):
            column.set_aside(OTHER_COUNT)
            if may_be_the_demand(column):
                chosen, other = quoted(demand.name), quoted(column.name)
                table.notices.append(f"{table.name}: the demand is {chosen}, and not {other}.")
    return demand


def is_to_buy(column: Column) -> bool:
    return column.label in header_words.TO_BUY


def role_in_lists(column: Column) -> str:
    """A bill may have a price list's columns too, such as a price or a seller's stock."""
    return header_words.PRICE_LIST.role_of(column.label)


def _for_one_board(counts: list[Column]) -> list[Column]:
    """A total for a batch must not be multiplied again, so find the columns it came from."""
    clearest, *others = counts
    bases = [each for each in others if _batch_size(clearest, each) >= 1 and not is_to_buy(each)]
    return [column for column in counts if column.role == "per_board"] + bases


def _batch_size(total: Column, base: Column) -> Fraction:
    """How many times one column is the other in every row, or 0 if it is not."""
    pairs = zip(total.amounts(), base.amounts(), strict=True)
    sizes = {(many or 0) / one for many, one in pairs if one}
    return sizes.pop() if len(sizes) == 1 else Fraction(0)


def _yields_to(column: Column, demand: Column, times: int) -> bool:
    """Whether a column is plainly not the demand, beside the one that was chosen."""
    if column.is_given or not (column.role in COUNTS or _holds_counts(column)):
        return False
    if header_words.ADJUSTS_DEMAND.found_in(column.text) and not re.search(r"\d", column.text):
        return _is_the_number_of_boards(column)
    if demand.is_given or column.cells == demand.cells:
        return True
    if times > 1:
        is_its_batch = _batch_size(column, demand) > 1 and not is_to_buy(demand)
        return is_its_batch or (demand.role, column.role) == ("per_board", "demand")
    if column.role not in COUNTS or is_to_buy(column):
        return False
    if is_to_buy(demand) or (demand.role, column.role) == ("demand", "per_board"):
        return True
    is_plainer = column.rank > demand.rank and column.label not in header_words.NEEDED
    return is_plainer and all(ratio <= 1 for ratio in column.ratios(demand).values())


def _is_the_number_of_boards(column: Column) -> bool:
    """Whether "Boards" holds what turns one column of quantities into another."""
    sizes = {_batch_size(*pair) for pair in permutations(column.table.having(*COUNTS), 2)}
    return header_words.BATCH.found_in(column.text) and set(column.amounts()) <= sizes - {0}


def may_be_the_demand(column: Column) -> Doubt | None:
    """Any column of counts may be what is to be bought, unless it counts something else."""
    if column.role not in ("", *COUNTS) or not _holds_counts(column):
        return None
    is_another = _counts_something_else(column) and not _is_demand_less_stock(column)
    if is_another or are_identifiers(column.sample) or _is_a_share(column):
        return None
    doubt = not_applied(column, column.first(is_amount))
    return doubt and doubt._replace(answers=[(column, "demand"), (column, IGNORED)])


def _counts_something_else(column: Column) -> bool:
    """Such as pins, lines, or a seller's stock. The header decides, or else the numbers do."""
    if header_words.HOW_MANY.found_in(column.text) and header_words.BATCH.found_in(column.text):
        return False
    is_about_offers = role_in_lists(column) not in ("", "min_qty", "max_qty", "total")
    lists = header_words.DESCRIBES_A_PART, header_words.PRICE
    if is_about_offers or any(each.found_in(column.text) for each in lists):
        return True
    if header_words.SUMS.found_in(column.text):
        return False
    if column.is_harmless or header_words.HOW_MANY.found_in(column.text):
        return column.is_harmless
    return are_line_numbers(column.cells) or _is_unrelated(column)


def _is_unrelated(column: Column) -> bool:
    """What is to be bought is the demand less stock, with some spares, or times a batch."""
    demand = column.table.column_of("demand")
    ratios = list(column.ratios(demand).values()) if demand else []
    is_a_batch = len(ratios) > 1 and len(set(ratios)) == 1 and ratios[0].denominator == 1
    return max(ratios, default=0) > _MOST_WITH_SPARES and not is_a_batch


def _is_demand_less_stock(column: Column) -> bool:
    """Then a column is what is left to buy, whatever it is called."""
    is_a_sellers = role_in_lists(column) == "capacity" or column.text in ON_ORDER
    if is_a_sellers or not (demand := column.table.column_of("demand")):
        return False
    needed, left = demand.amounts(), [amount or 0 for amount in column.amounts()]
    return any(
        left
        == [max((n or 0) - (held or 0), 0) for n, held in zip(needed, stock.amounts(), strict=True)]
        for stock in column.table.columns
        if role_in_lists(stock) == "capacity"
    )


def _is_a_share(column: Column) -> bool:
    """Whether a column is one of several, say one for each board, before their "Total quantity"."""
    table, demand = column.table, column.table.column_of("demand")
    if not demand or not TOTAL.found_in(demand.text):
        return False
    before = reversed(table.columns[: table.columns.index(demand)])
    shares = list(takewhile(lambda each: not each.role and _holds_counts(each), before))
    if column not in shares:
        return False
    rows = zip(*(each.amounts() for each in (demand, *shares)), strict=True)
    return all((total or 0) == sum(filter(None, rest)) for total, *rest in rows)


def _holds_counts(column: Column) -> bool:
    """Whether a column holds whole numbers that are not the cost of its lines."""
    are_numbers = all(re.fullmatch(rf"[\d ,.']+(?:{UNIT})?", cell) for cell in column.sample)
    return are_numbers and bool(column.first(is_amount)) and not _holds_costs(column)


def _holds_costs(column: Column) -> bool:
    """A bill's "Amount" or "Total" is money if it has a currency or cents, or prices beside it."""
    if column.is_in_money:
        return True
    if "qty" in words(column.text):
        return False
    is_priced = any(header_words.PRICE.found_in(each.text) for each in column.table.columns)
    has_cents = any(amount and amount.denominator > 1 for amount in column.amounts(SAMPLE))
    return has_cents or (is_priced and column.topic is Topic.COMPARISON)
