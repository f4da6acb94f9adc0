"""Compares the quantities of a bill with what else it says of them, and asks where they differ."""

import re
from fractions import Fraction

from tierbid.pricelists.bills.demand_column import OTHER_COUNT, is_to_buy, role_in_lists
from tierbid.pricelists.bills.references import References, references_in
from tierbid.pricelists.cell_text import quoted
from tierbid.pricelists.tables.headings import IGNORED
from tierbid.pricelists.tables.input_table import Column
from tierbid.pricelists.values.cell_kinds import is_total
from tierbid.pricelists.vocabulary import header_words
from tierbid.wording import argument, counted

_OF_PACKS = ("per", "pack_size", "min_order", "order_multiple")
_HALF_A_CENT = Fraction(1, 200)
_FOR_A_BATCH = re.compile(
    r"\b(?!1\b)\d+ (?:boards|pcbs|kits|units)"
    r"|(?:batch|build|board|production) (?:size|qty|quantity)\W*(?!1\b)\d",
    re.IGNORECASE,
)


def fitted_units(
    demand: Column, units: Fraction, cell: str, listed: References, line: int
) -> Fraction:
    """Compare a line's quantity with the references in `cell`, and take off the marked ones."""
    table, fitted, marked = demand.table, len(listed.fitted), len(listed.not_fitted)
    if marked and units == fitted + marked:
        is_last_only = marked == 1 and not re.search(r"\d\W*$", cell)
        if demand.is_given or not is_last_only:
            table.notices.append(f"{table.where(line)}: {fitted} of {quoted(cell)} are fitted.")
            return Fraction(fitted)
        doubt = (
            f"the mark in {quoted(cell)} may be for all, or for the last only. If for all, write "
            "it before the first, and if not, lower the quantity by one"
        )
    elif demand.is_given or units in (0, fitted) or units.denominator > 1:
        return units
    else:
        doubt = (
            f"the quantity is {units}, but {quoted(cell)} names {counted(fitted, 'fitted part')}"
        )
        if not marked and (units > fitted or is_to_buy(demand)):  # with spares, or less stock
            table.notices.append(f"{table.where(line)}: {doubt}. The quantity counts.")
            return units
    raise table.ask(doubt, [(demand, "demand"), (demand, IGNORED)], line)


def check_not_a_batch(demand: Column, times: int) -> None:
    """Ask before quantities that are for several boards already are multiplied again."""
    table, again = demand.table, f"{argument('times', times)} would multiply again"
    if references := table.column_of("references"):
        pairs = zip(demand.amounts(), map(references_in, references.cells), strict=True)
        sizes = [n / len(each.fitted) for n, each in pairs if n and each and each.fitted]
        is_telling = len(sizes) > 1 or demand.label in header_words.NEEDED
        if is_telling and len(set(sizes)) == 1 and sizes[0] > 1:
            doubt = f"every quantity is {sizes[0]} times its references, as for a batch, which"
            raise table.ask(f"{doubt} {again}", [(demand, IGNORED), (demand, "demand")])
    elif demand.role == "demand" and all(each.meaning != OTHER_COUNT for each in table.columns):
        for line, note in table.notes:
            if _FOR_A_BATCH.search(note):
                doubt = f"by {quoted(note)}, the quantities may be for a batch, which {again}"
                raise table.ask(doubt, [(demand, "demand")], line)


def check_extended_prices(demand: Column) -> None:
    """Ask about a line whose total is not its quantity times its price, where others are.

    If most are not, the totals are for something else, such as a batch.
    """
    table = demand.table
    roles = {role_in_lists(column): column for column in table.columns if column.role != IGNORED}
    is_plain = not any(role.startswith("discount") or role in _OF_PACKS for role in roles)
    if not is_plain or "unit_price" not in roles or "total" not in roles:
        return
    compared = demand, roles["unit_price"], roles["total"]
    rows = zip(*(column.amounts() for column in compared), strict=True)
    agrees = {
        row: abs(count * price - total) <= (count + 1) * _HALF_A_CENT
        for row, (count, price, total) in enumerate(rows)
        if count and price and total and not any(map(is_total, table.row(row)))
    }
    if (odd := [row for row in agrees if not agrees[row]]) and 2 * len(odd) <= len(agrees):
        count, price, total = (quoted(column.cells[odd[0]]) for column in compared)
        doubt = f"the total {total} is not {count} times {price}, so the quantity may be wrong"
        raise table.ask(doubt, [(roles["total"], IGNORED)], table.lines[odd[0]])
