"""Sorts the rows of a price list by item and seller, without yet reading any number."""

from functools import lru_cache

from tierbid.solver.pricelists.cells import clean_name, quoted
from tierbid.solver.pricelists.ladders import NOTHING, TERMS, LadderCells, TierCells
from tierbid.solver.pricelists.numbers import PER_UNIT, is_unit
from tierbid.solver.pricelists.table import TOTAL, Table

Items = dict[str, dict[str, LadderCells]]


def group_rows(table: Table) -> Items:
    """Return each item's ladders. A file without items has one, called "".

    An empty seller or item is that of the row above.
    """
    roles = table.columns.roles
    seller_at, item_at = roles["seller"], roles.get("item")
    terms = [(term, roles[term]) for term in TERMS if term in roles]
    name_in = lru_cache(maxsize=2**12)(clean_name)
    items: Items = {}
    item = seller = ""
    respelled = set()
    for line, cells in table.rows():
        tiers = _tier_cells(table, line, cells)
        named = name_in(cells[seller_at])
        if not (named and tiers and tiers[0].min_qty and tiers[0].price) and _is_aside(
            table, line, cells, is_first=not seller
        ):
            continue
        if item_at is not None:
            item = name_in(cells[item_at]) or item
        if not named and not tiers and not any(cells[at] for _, at in terms):
            continue  # an item's heading, or a remark in a column that is not read
        seller = named or seller
        if not seller or (tiers and item_at is not None and not item):
            raise table.error(f"the {'item' if seller else 'seller'} is missing", line)
        ladders = items.setdefault(item, {})
        ladder = ladders.get(key := seller.casefold())
        if ladder is None:
            ladder = ladders[key] = LadderCells(seller, line)
        elif ladder.seller != seller and seller not in respelled:
            respelled.add(seller)
            table.notices.append(
                f"{table.where(line)}: {quoted(seller)} is taken to be {quoted(ladder.seller)}."
            )
        ladder.tiers += tiers
        for term, at in terms:
            if cells[at]:
                ladder.terms.setdefault((term, cells[at]), line)
    return _without_remarks(table, items)


def _tier_cells(table: Table, line: int, cells: list[str]) -> list[TierCells]:
    columns = table.columns
    roles = columns.roles
    if "per" in roles and not PER_UNIT.fullmatch(per := cells[roles["per"]]):
        raise table.error(f"the price is per {quoted(per)}; give the price of one unit", line)
    end = cells[roles["max_qty"]] if "max_qty" in roles else ""
    currency = cells[roles["currency"]] if "currency" in roles else ""
    tiers = []
    for price_at, break_at, fixed_break, column_currency in columns.tiers:
        price = cells[price_at]
        typed_break = "" if break_at is None else cells[break_at]
        if typed_break or (price.lower() not in NOTHING if columns.wide else price):
            start = fixed_break if break_at is None else typed_break
            tiers.append(TierCells(line, start, price, end, currency or column_currency))
    return tiers


def _is_aside(table: Table, line: int, cells: list[str], is_first: bool) -> bool:
    """Skip an incomplete row that is a total, or that gives the units under the header."""
    filled = [cell for cell in cells if cell]
    if TOTAL.fullmatch(filled[0]) and not _is_priced_tier(table, cells):
        table.skip(line, cells, "is a total")
    elif is_first and all(is_unit(cell) for cell in filled):
        table.skip(line, cells, "gives units")
    else:
        return False
    return True


def _is_priced_tier(table: Table, cells: list[str]) -> bool:
    """Total is also a seller's name. Its row must not be dropped for want of a price."""
    tier = table.columns.tiers[0]
    has_break = tier.min_qty is not None and bool(cells[tier.min_qty])
    return has_break and bool(cells[table.columns.roles["seller"]])


def _without_remarks(table: Table, items: Items) -> Items:
    """Drop the text in the seller's column that no number came with: headings and footnotes."""
    for ladders in items.values():
        for key, ladder in list(ladders.items()):
            if not ladder.tiers and not ladder.terms:
                table.skip(ladder.line, [ladder.seller], "has no price")
                del ladders[key]
            elif TOTAL.fullmatch(key) and _is_one_last_row(ladder, ladders):
                raise table.error(
                    f"{quoted(ladder.seller)} could be a seller or a row of totals. Delete the "
                    "row, or give the seller's full name.",
                    ladder.line,
                )
    return {item: ladders for item, ladders in items.items() if ladders}


def _is_one_last_row(ladder: LadderCells, ladders: dict[str, LadderCells]) -> bool:
    lines = (tier.line for other in ladders.values() for tier in other.tiers)
    return len(ladders) > 1 and max(lines, default=0) == ladder.line
