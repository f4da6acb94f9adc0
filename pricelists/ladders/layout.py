"""Gives each column of a price list its role, or refuses one that may change the order."""

import re
from typing import NamedTuple

from tierbid.pricelists.ladders import wide
from tierbid.pricelists.ladders.wide import Part
from tierbid.pricelists.names import flag, quoted
from tierbid.pricelists.tables import questions
from tierbid.pricelists.tables.header_search import (
    CERTAIN,
    NO_HEADER,
    POSSIBLE,
    TableKind,
    no_header_error,
)
from tierbid.pricelists.tables.headings import Heading
from tierbid.pricelists.tables.input_table import InputTable
from tierbid.pricelists.tables.validity import DATES, STATES
from tierbid.pricelists.values.phrases import tiers_in
from tierbid.pricelists.values.units import unit_of
from tierbid.pricelists.vocabulary import header_words
from tierbid.pricelists.vocabulary.unit_words import CHIP_SIZES, PACKAGINGS, PACKS
from tierbid.pricelists.vocabulary.word_lists import Words

ORDER_TERMS = ("freight", "free_freight_from", "min_spend", "discount_from")
_AS_NAMED = (
    *("seller", "min_qty", "max_qty", "capacity", "min_order", "order_multiple", "min_multiple"),
    *("pack_size", "per", "unit", "currency", "discount_percent", "discount_amount", "multiplier"),
    *("surcharge", "fixed_cost", "pricing", "offer", "sku", "packaging", "ladder"),
    *DATES,
    *ORDER_TERMS,
)
_ANY_NUMBER_OF = ("description", "note", "alike", *STATES)
_PRICE = re.compile(r"\b0[.,]\d|\d[.,]\d?[1-9]$")
_MPN = Words(header_words.MPN)
_FOR_MANY = re.compile(r"(?i)(?:\b(?:for|für|pour)|\()\s*\d+(?![\d+–-])")


class Layout(NamedTuple):
    columns: dict[str, int]
    """Those that hold for every price in their row."""
    parts: list[Part]
    several: dict[str, list[int]]
    """The roles that any number of columns can have. Other names of the item are an "alias"."""
    price: Heading
    """Of the first price, with the role "total" or "pack_price" if it is not for one unit."""


def _fit(headings: list[Heading]) -> int:
    roles = {heading.role for heading in headings}
    numbers = [heading.text for heading in headings if questions.is_numeric(heading.text)]
    if any(_PRICE.search(text) or (text.isdecimal() and not any(roles)) for text in numbers):
        return NO_HEADER  # "Alder, 10, 25" is a row of prices, and not of breaks
    if wide.has_prices(headings):
        known = sum(bool(heading.role) for heading in headings) + len(wide.tier_parts(headings))
        return CERTAIN if known > 1 or wide.named_seller_parts(headings) else POSSIBLE
    by_seller = "seller" not in roles and roles & {"item", "min_qty", "description"}
    return POSSIBLE if by_seller and wide.bare_seller_parts(headings) else NO_HEADER


OFFERS = TableKind(header_words.PRICE_LIST, _fit, lambda headings: "unit_price", "--sheet")


def lay_out(table: InputTable) -> Layout:
    for at in range(len(table.headings)):
        _look_at_cells(table, at)
    parts = _spread_parts(table)
    for part in parts:
        for role, at in part.columns.items():
            owner = " ".join(part.facts.values())
            table.meanings[at] = f"{role} for {owner}" if owner else role
            table.recast(at, "")
    columns = {role: chosen for role in _AS_NAMED if (chosen := table.choose(role)) is not None}
    for at in table.having("min_qty"):  # beside a clearer column of breaks, "Min" is the order's
        if (
            at not in table.meanings
            and "min_order" not in columns
            and "min" in table.header(at).lower()
        ):
            columns["min_order"] = table.use(at, "min_order")
    several = {role: [table.use(at, role) for at in table.having(role)] for role in _ANY_NUMBER_OF}
    several["alias"] = _choose_item(table, columns)
    price = _choose_price(table, columns)
    if parts and "seller" not in parts[0].facts and "min_qty" in columns:
        _beside_tiers(table, columns, price)
    elif (
        not parts
        and not columns.keys() & {"min_qty", "max_qty", "ladder"}
        and "min_order" in columns
    ):
        columns["min_qty"] = columns.pop("min_order")  # a ladder by "MOQ"
    if price is not None:
        own = {role: columns[role] for role in columns.keys() & {"min_qty", "max_qty"} if parts}
        if "max_qty" in own and "max" in table.header(own["max_qty"]).lower():
            del own["max_qty"]  # the largest order, at any tier
        columns = {role: at for role, at in columns.items() if role not in own}
        parts.insert(0, Part({"unit_price": price, **own}, {}))
    if not parts and "ladder" not in columns:
        raise no_header_error(table, OFFERS)
    heading = table.headings[parts[0].columns["unit_price"] if parts else columns["ladder"]]
    _refuse_doubts(table, columns, parts, heading)
    return Layout(columns, parts, several, heading)


def _look_at_cells(table: InputTable, at: int) -> None:
    """A header can mislead: a "package" may be a shape, and a "minimum order" money."""
    heading, role = table.headings[at], table.headings[at].role
    if role in ("seller", "item", "min_qty", "capacity", "description") or (
        heading.is_stated and role != "min_order"
    ):
        return
    cells = [
        cell for cell in dict.fromkeys(table.grid.columns[at][: questions.SAMPLE * 10]) if cell
    ]
    money = bool(heading.currency or questions.first(cells, questions.is_money))
    if role in ("", "pack_size", "packaging") and re.search("(?i)pack|case", heading.text):
        shapes = [cell in CHIP_SIZES or not _says_how_packed(cell) for cell in cells]
        if all(shapes) and (role != "packaging" or questions.first(cells, CHIP_SIZES.__contains__)):
            table.meanings[at], role = "the part's shape", ""
        elif not role and questions.first(cells, PACKAGINGS.found_in):
            role = "packaging"
    elif role == "min_order" and money:
        role = "min_spend"
    elif role in ("freight", "fixed_cost") and heading.rank > 0 and not money:
        role = (
            ""
            if "deliver" in heading.text.lower() or not questions.first(cells, questions.is_numeric)
            else role
        )
    elif role == "discount":
        percent = all("%" in cell or questions.is_zero(cell) for cell in cells)
        role = "discount_percent" if percent else "discount_amount" if money else role
    elif role == "unit_price" and questions.first(cells[:50], lambda cell: len(tiers_in(cell)) > 1):
        role = "ladder"
    elif role == "ladder" and not questions.first(cells[:50], tiers_in) and cells:
        role = (
            "unit_price"
            if "price" in heading.text.lower() and "break" not in heading.text.lower()
            else "min_qty"
        )
    table.recast(at, role)


def _says_how_packed(cell: str) -> bool:
    unit = unit_of(cell)
    return (
        questions.is_numeric(cell)
        or PACKS.found_in(cell)
        or PACKAGINGS.found_in(cell)
        or unit.measure == "piece"
    )


def _spread_parts(table: InputTable) -> list[Part]:
    headings = table.headings
    if parts := wide.tier_parts(headings):
        return parts
    if table.having("seller"):
        return []
    parts = wide.named_seller_parts(headings)
    return parts or (
        [] if wide.has_prices(headings) else wide.bare_seller_parts(headings, table.grid.columns)
    )


def _beside_tiers(table: InputTable, columns: dict[str, int], price: int | None) -> None:
    """Beside columns of tiers, a quantity is the first price's break, or else a minimum order."""
    if price is None:
        at = columns.pop("min_qty")
        del table.meanings[at]
        if "min" in table.header(at).lower() and "min_order" not in columns:
            columns["min_order"] = table.use(at, "min_order")


def _choose_item(table: InputTable, columns: dict[str, int]) -> list[int]:
    """Sets the item's column, and returns those with other names for it."""
    found = [at for at in table.having("item") if any(table.grid.columns[at])]
    if found and table.headings[found[0]].rank > -2:
        numbered = [at for at in found if are_line_numbers(table.grid.columns[at])]
        described = table.having("description") and not table.headings[found[0]].is_stated
        if numbered != found or described:
            table.meanings |= dict.fromkeys(numbered, "line numbers")
            found = [at for at in found if at not in numbered]
        found = sorted(found, key=lambda at: not _is_sure(table.headings[at]))
    if found:
        sure = _is_sure(table.headings[found[0]])
        columns["item"] = table.use(found[0], "item") if sure else table.choose("item", found) or 0
    elif (at := _tells_items_apart(table, columns)) is not None:
        columns["item"] = table.use(at, "item")
    others = [table.use(at, "another name of the item") for at in found if at != columns["item"]]
    return others + [columns[role] for role in ("sku",) if role in columns]


def _is_sure(item: Heading) -> bool:
    return item.is_stated or item.label in _MPN


def are_line_numbers(cells: list[str]) -> bool:
    numbers = [cell for cell in dict.fromkeys(cells[: questions.SAMPLE]) if cell]
    if not numbers or not all(
        cell.isascii() and cell.isdigit() and len(cell) < 7 for cell in numbers
    ):
        return False
    step = int(numbers[0])
    return step in (1, 10, 10_000) and list(map(int, numbers)) == list(
        range(step, step * len(numbers) + 1, step)
    )


def _tells_items_apart(table: InputTable, columns: dict[str, int]) -> int | None:
    """With no column of items, a description or an order code is one, if a seller has several."""
    cells = table.grid.columns
    sellers = cells[columns["seller"]] if "seller" in columns else [""] * len(table.grid.lines)
    numbered = "line numbers" in table.meanings.values()
    for at in table.having("description")[:1] or (
        [] if "packaging" in columns else table.having("sku")[:1]
    ):
        pairs = {pair for pair in zip(sellers, cells[at], strict=True) if pair[1]}
        if numbered or len(pairs) > len({seller for seller, _ in pairs}):
            return at
    return None


def _choose_price(table: InputTable, columns: dict[str, int]) -> int | None:
    """A net price outranks a price, which outranks that of a pack, and last comes a total."""
    roles = ("net_price", "unit_price", "pack_price", "total")
    stated = [at for at in table.having(*roles) if table.headings[at].rank == -2]
    filled = {
        role: [at for at in table.having(role) if any(table.grid.columns[at])] for role in roles
    }
    role = (
        table.headings[stated[0]].role if stated else next(filter(filled.get, roles), "unit_price")
    )
    if (price := table.choose(role)) is None:
        return None
    for at in table.having(*roles):
        table.meanings.setdefault(at, "another price, not used")
    if role == "net_price" and filled["unit_price"]:
        for applied in columns.keys() & {"discount_percent", "discount_amount", "multiplier"}:
            if "discount_from" not in columns:
                table.meanings[columns.pop(applied)] = "already in the net price"
        for at in table.having("discount"):
            table.meanings[at] = "already in the net price"
        if not stated:
            columns["gross"] = filled["unit_price"][0]
    if role != "total" and filled["total"] and not stated:
        columns["total"] = table.use(filled["total"][0], "a total, to check the price")
    return price


def _refuse_doubts(
    table: InputTable, columns: dict[str, int], parts: list[Part], price: Heading
) -> None:
    name = price.text[:200]
    if len(parts) == 1 and parts[0].facts and _FOR_MANY.search(name):
        raise table.error(
            f"{quoted(name)} could be the price of them all. If it is that of one unit, use "
            f"{flag('--column', f'unit_price={name}')}."
        )
    for role in columns.keys() & {*ORDER_TERMS, "fixed_cost", "discount_percent", "capacity"}:
        heading = table.headings[columns[role]]
        if (
            heading.remark
            and not heading.is_stated
            and re.search(r"(?i)\bper\b|/|%|each|unit|kg", heading.remark)
            and role != "capacity"
        ):
            raise questions.refusal(table, columns[role], heading.remark, role)
    discounts = (
        columns.keys() & {"discount_percent", "discount_amount"}
        if price.role == "net_price"
        else ()
    )
    for at in (columns[role] for role in discounts if not table.headings[columns[role]].is_stated):
        if "discount_from" not in columns and (
            cell := questions.first(table.filled(at), lambda c: not questions.is_zero(c))
        ):
            raise questions.refusal(table, at, cell, table.headings[at].role)
    unsold = "seller" not in columns and not any("seller" in part.facts for part in parts)
    for at in table.unread():
        if table.headings[at].role in ("seller", "item"):
            continue
        questions.refuse_if_doubtful(
            table, at, header_words.PRICE_LIST, set(_AS_NAMED) - columns.keys()
        )
        if unsold and (cell := _may_name_sellers(table, at, columns.get("item"))):
            raise questions.refusal(table, at, cell, "seller")


def _may_name_sellers(table: InputTable, at: int, item: int | None) -> str:
    cells = table.grid.columns[at]
    if questions.looks_harmless(table.header(at)) or questions.first(
        table.filled(at), questions.is_numeric
    ):
        return ""
    items = table.grid.columns[item] if item is not None else [""] * len(cells)
    pairs = {pair for pair in zip(items, cells, strict=True) if pair[1]}
    return table.filled(at)[0] if len(pairs) > len({name for name, _ in pairs}) else ""
