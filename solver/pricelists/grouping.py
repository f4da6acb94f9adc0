"""Sorts the rows of a price list by item and seller, without yet reading any number."""

import re
from collections.abc import Iterator
from functools import lru_cache

from tierbid.solver.pricelists.cells import MAX_ROWS, clean_name, quoted, seller_key
from tierbid.solver.pricelists.numbers import UNIT
from tierbid.solver.pricelists.table import TOTAL, Table, only_words
from tierbid.solver.pricelists.tier_rows import NOTHING, TERMS, LadderCells, TierCells

_PER_UNIT = re.compile(rf"(?:per |/)?1? ?(?:{UNIT})?", re.IGNORECASE)
_MANY_UNITS = re.compile(
    rf"^(?:per |/ ?)?(?!1\b(?![.,]000))\d[\d.,]*k? ?(?:{UNIT})?$|\bof \d|hundred|thousand|dozen",
    re.IGNORECASE,
)
_DITTO = frozenset(('"', "''", "”", "„", "〃", '-"-', "ditto", "same as above", "as above"))
_LOST_NAME = re.compile(r"#(?:REF!|N/A|NAME\?|VALUE!|NULL!)")

Items = dict[str, dict[str, LadderCells]]


def group_rows(table: Table) -> Items:
    """Return each item's ladders. A file without items has one, called "".

    An empty seller or item, or a ditto mark, is that of the row above.
    """
    roles = table.columns.roles
    seller_at, item_at = roles["seller"], roles.get("item")
    terms = [(term, roles[term]) for term in TERMS if term in roles]
    name_in = lru_cache(maxsize=2**12)(_name_in)
    key_of = lru_cache(maxsize=2**12)(seller_key)
    items: Items = {}
    item = seller = ""
    respelled = set()
    for line, cells, tiers in _rows_with_tiers(table):
        named = name_in(cells[seller_at])
        if item_at is not None:
            above, item = item, name_in(cells[item_at]) or item
            if item != above and item_at < seller_at:  # sellers are listed under each item
                seller = ""
        if not named and not tiers and not any(cells[at] for _, at in terms):
            continue  # an item's heading, or a remark in a column that is not read
        seller = named or seller
        if not seller or (tiers and item_at is not None and not item):
            raise table.error(f"the {'item' if seller else 'seller'} is missing", line)
        ladders = items.setdefault(item, {})
        ladder = ladders.get(key := key_of(seller))
        if ladder is None:
            if _LOST_NAME.fullmatch(seller):  # the rows of several sellers may have come to this
                raise table.error(f"the seller {quoted(seller)} is a spreadsheet's error", line)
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


def _name_in(cell: str) -> str:
    name = clean_name(cell)
    return "" if name.lower() in _DITTO else name


def _rows_with_tiers(table: Table) -> Iterator[tuple[int, list[str], list[TierCells]]]:
    seller_at = table.columns.roles["seller"]
    count = 0
    for line, cells in table.rows():
        tiers = _tier_cells(table, line, cells)
        complete = cells[seller_at] and tiers and tiers[0].min_qty and tiers[0].price
        if not complete and (why := _aside(table, cells, tiers, is_first=not count)):
            table.skip(line, cells, why)
            continue
        count += len(tiers)
        if count > MAX_ROWS:
            raise table.error(f"the file has more than the limit of {MAX_ROWS:,} prices", line)
        yield line, cells, tiers
    if table.shifted:  # even the item of such a row is in doubt
        raise table.shift_error(min(table.shifted))


def _tier_cells(table: Table, line: int, cells: list[str]) -> list[TierCells]:
    columns = table.columns
    roles = columns.roles
    if "per" in roles and not _PER_UNIT.fullmatch(per := cells[roles["per"]]):
        raise table.error(f"the price is per {quoted(per)}; give the price of one unit", line)
    if "unit" in roles and _MANY_UNITS.search(unit := cells[roles["unit"]]):
        raise table.error(f"the unit is {quoted(unit)}; give the price of one unit", line)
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


def _aside(table: Table, cells: list[str], tiers: list[TierCells], is_first: bool) -> str:
    """Say why a row is no part of any ladder, if so. A row of a seller must not be lost here."""
    roles = table.columns.roles
    seller, item = cells[roles["seller"]], cells[roles["item"]] if "item" in roles else ""
    is_tier = seller and tiers and tiers[0].min_qty  # Total is also a seller's name
    if TOTAL.fullmatch(next(filter(None, cells))) and not is_tier:
        return "is a total"
    if is_first and not seller and not item and only_words(cells):  # units, under the header
        return "has no seller and no number"
    if tiers and not any(tier.price for tier in tiers) and only_words(cells):
        return "is a remark"
    return ""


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
