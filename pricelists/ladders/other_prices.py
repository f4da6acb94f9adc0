"""Tells from their cells whether other columns hold prices too: net prices, or further ones."""

import re
from fractions import Fraction
from itertools import permutations, product

from tierbid.pricelists.cell_text import quoted
from tierbid.pricelists.ladders.wide import NAME_THE_BREAK, PriceColumns, further_part
from tierbid.pricelists.tables.column_questions import Doubt, not_applied, roles_of_a_charge
from tierbid.pricelists.tables.headings import IGNORED, is_a_price
from tierbid.pricelists.tables.input_table import Column, InputTable
from tierbid.pricelists.values.cell_kinds import (
    SAMPLE,
    are_identifiers,
    are_line_numbers,
    is_amount,
)
from tierbid.pricelists.vocabulary.cell_words import TAX
from tierbid.pricelists.vocabulary.header_words import CHARGES, DESCRIBES_A_PART, FREIGHT, PRICE

_REDUCTIONS = ("discount", "discount_percent", "discount_amount", "multiplier")
_LOWEST_TIER = Fraction(1, 10)  # of the first price


def find_the_net_price(table: InputTable) -> None:
    """A discount between two prices is in the lower one, if their headers or cells say so."""
    unknown = [each for each in table.unread() if not each.role and PRICE.found_in(each.text)]
    prices = [each for each in table.having("unit_price", "net_price") + unknown if each.sample]
    discounts = [] if table.having("discount_from") else table.having(*_REDUCTIONS)
    for discount, (gross, net) in product(discounts, permutations(prices, 2)):
        if discount.meaning or gross.is_given or gross.role == "net_price":
            continue
        if (gross.role, net.role) == ("unit_price", "net_price") or _leads_to(gross, discount, net):
            gross.role, net.role, discount.role = "unit_price", "net_price", ""
            discount.set_aside("already in the net price")


def _leads_to(gross: Column, discount: Column, net: Column) -> bool:
    """Whether a percentage, a share, an amount or a factor gives the net price in half the rows."""
    if (net.is_harmless and not net.role) or TAX.found_in(gross.text) != TAX.found_in(net.text):
        return False
    offs = (amount or Fraction(0) for amount in discount.amounts(SAMPLE))
    agree = []
    for before, off, after in zip(gross.amounts(SAMPLE), offs, net.amounts(SAMPLE), strict=True):
        if before and after and (off or before != after):
            rounding = min(after / 20, max(after, Fraction(1)) / 200)
            results = before * (1 - off / 100), before * (1 - off), before - off, before * off
            agree.append([after < before and abs(each - after) <= rounding for each in results])
    return any(2 * sum(by_one_rule) >= len(agree) for by_one_rule in zip(*agree, strict=True))


def ask_about_further_prices(table: InputTable, parts: list[PriceColumns]) -> None:
    """Ask about a column that could be the prices of another tier, or of another seller."""
    prices = [part.columns["unit_price"] for part in parts]
    for column in reversed(table.unread()) if parts else ():  # a break stands before its price
        if not _may_be_prices(column, prices[0]):
            continue
        if part := further_part(column, parts):
            start = part.columns.get("min_qty")
            whose = f"from {quoted(start.name) if start else part.facts.get('min_qty')} units"
            whose = "of another seller" if "seller" in part.facts else f"of a tier {whose}"
            roles = "further_price", *roles_of_a_charge(column)[:1], IGNORED
            doubt = f"the column {quoted(column.name)} could hold the prices {whose}"
            raise table.ask(doubt, [(column, role) for role in roles])
        rows = zip(table.lines, column.cells, *(each.cells for each in prices), strict=True)
        for line, cell, *others in rows if is_a_price(column.text) else ():
            if not any(others) and is_amount(cell):
                fault = f"the only price of this line is in the column {quoted(column.name)}"
                raise table.error(f"{fault}. Move it to {quoted(prices[0].name)}.", line)


def may_be_a_tier(column: Column, first: Column) -> Doubt | None:
    """A column with a number in its header, or with lower prices, may belong to a tier."""
    is_numbered = re.search(r"\d", column.label) and not column.is_harmless
    if (is_numbered and not are_identifiers(column.sample)) or _may_be_prices(column, first):
        doubt = not_applied(column, column.first(is_amount))
        return doubt and doubt._replace(text=f"{doubt.text}. {NAME_THE_BREAK}")
    return None


def _may_be_prices(column: Column, first: Column) -> bool:
    """Whether an unknown column is called a price, or is mostly somewhat below the `first`."""
    header, cell = column.text, column.first(is_amount)
    is_described = column.is_harmless and (column.unit or "volume" not in header.lower())
    is_a_charge = CHARGES.found_in(header) or FREIGHT.found_in(header) or "%" in header + cell
    if column.role or not cell or is_described or is_a_charge or column.label in DESCRIBES_A_PART:
        return False
    are_lines = len(column.sample) > 1 and are_line_numbers(column.cells)
    ratios = [] if are_lines else column.ratios(first).values()
    lower = sum(_LOWEST_TIER <= ratio < 1 for ratio in ratios)
    return is_a_price(header) or 2 * lower >= sum(ratio != 1 for ratio in ratios) > 0
