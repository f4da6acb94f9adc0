"""Gives the columns of a price list their roles, from their headers and a look at their cells."""

import re
from collections.abc import Callable
from typing import NamedTuple

from tierbid.pricelists.cell_text import quoted
from tierbid.pricelists.ladders import wide
from tierbid.pricelists.ladders.wide import PriceColumns
from tierbid.pricelists.tables import column_questions
from tierbid.pricelists.tables.header_search import (
    CERTAIN,
    NO_HEADER,
    POSSIBLE,
    TableKind,
    no_header_error,
)
from tierbid.pricelists.tables.headings import IGNORED, ORDER_TERMS, PRICES, Heading
from tierbid.pricelists.tables.input_table import InputTable
from tierbid.pricelists.values.cell_kinds import (
    SAMPLE,
    are_line_numbers,
    first,
    is_amount,
    is_money,
    is_numeric,
    is_zero,
)
from tierbid.pricelists.values.dates import DATES
from tierbid.pricelists.values.phrases import STATES, tiers_in
from tierbid.pricelists.values.units import unit_of
from tierbid.pricelists.vocabulary import header_words
from tierbid.pricelists.vocabulary.unit_words import CHIP_SIZES, PACKAGINGS, PACKS
from tierbid.pricelists.vocabulary.word_lists import key

_DISCOUNTS = ("discount_percent", "discount_amount")
_ONE_OF_EACH = (
    *("seller", "min_qty", "max_qty", "capacity", "min_order", "order_multiple", "min_multiple"),
    *("pack_size", "per", "unit", "currency", "multiplier", "surcharge", "fixed_cost", "pricing"),
    *("offer", "sku", "packaging", "ladder", *_DISCOUNTS, *DATES, *ORDER_TERMS),
)
_ANY_NUMBER_OF = ("description", "note", "alike", *STATES)
_PRICE = re.compile(r"\b0[.,]\d|\d[.,]\d?[1-9]$")
_FOR_MANY = re.compile(r"(?i)(?:\b(?:for|für|pour)|\()\s*\d+(?![\d+–-])")
_LADDERS_SAMPLED = 50


class Layout(NamedTuple):
    columns: dict[str, int]
    """Those that hold for every price in their row."""
    parts: list[PriceColumns]
    several: dict[str, list[int]]
    """The roles that any number of columns can have. Other names of the item are an "alias"."""
    price_at: int
    price: Heading
    """Of the first price, with the role "total" or "pack_price" if it is not for one unit."""


def _fit(headings: list[Heading]) -> int:
    roles = {heading.role for heading in headings}
    numbers = [heading.text for heading in headings if is_numeric(heading.text)]
    if any(_PRICE.search(text) or (text.isdecimal() and not any(roles)) for text in numbers):
        return NO_HEADER  # "Alder, 10, 25" is a row of prices, and not of breaks
    if wide.has_prices(headings):
        known = sum(bool(heading.role) for heading in headings) + len(wide.tier_parts(headings))
        return CERTAIN if known > 1 or wide.named_seller_parts(headings) else POSSIBLE
    by_seller = "seller" not in roles and roles & {"item", "min_qty", "description"}
    return POSSIBLE if by_seller and wide.bare_seller_parts(headings) else NO_HEADER


OFFERS = TableKind(header_words.PRICE_LIST, _fit, lambda headings: "unit_price", "sheet")


def lay_out(table: InputTable) -> Layout:
    """Choose a column for each role. `account_for` then asks about those that are left."""
    for at, heading in enumerate(table.headings):
        look = _SECOND_LOOKS.get(heading.role)
        if look and (not heading.is_stated or heading.role == "min_order"):
            sample = dict.fromkeys(table.grid.columns[at][: SAMPLE * 10])
            table.recast(at, look(table, at, list(filter(None, sample))))
    parts = wide.take_parts(table)
    columns = {role: chosen for role in _ONE_OF_EACH if (chosen := table.choose(role)) is not None}
    several = {role: [table.use(at, role) for at in table.having(role)] for role in _ANY_NUMBER_OF}
    several["alias"] = _choose_item(table, columns)
    price = _choose_price(table, columns)
    if parts and price is not None and table.headings[price].role == "total":
        del table.applied[price]
        table.meanings[price], price = "a total, not used", None
    _sort_quantities(table, columns, parts, price)
    if price is not None:
        own = {role: columns[role] for role in columns.keys() & {"min_qty", "max_qty"} if parts}
        if "max_qty" in own and "max" in table.header(own["max_qty"]).lower():
            del own["max_qty"]  # the largest order, at any tier
        columns = {role: at for role, at in columns.items() if role not in own}
        parts.insert(0, PriceColumns({"unit_price": price, **own}, {}))
    if not parts and "ladder" not in columns:
        raise no_header_error(table, OFFERS)
    price_at = parts[0].columns["unit_price"] if parts else columns["ladder"]
    return Layout(columns, parts, several, price_at, table.headings[price_at])


def account_for(table: InputTable, layout: Layout) -> None:
    """Raise a question about the first column whose meaning is in doubt."""
    columns, parts, _, price_at, price = layout
    if len(parts) == 1 and parts[0].facts and _FOR_MANY.search(price.text):
        raise table.ask(
            f"{quoted(price.text)} could be the price of them all, or of one unit",
            [(price_at, "unit_price")],
        )
    if price.role == "net_price" and "discount_from" not in columns:
        for at in (columns[role] for role in _DISCOUNTS if role in columns):
            if not table.headings[at].is_stated and (cell := first(table.filled(at), is_amount)):
                raise table.ask(
                    f"the discount {quoted(cell)} may be in the net price already",
                    [(at, table.applied[at]), (at, IGNORED)],
                    table.line_of(at, cell),
                )
    rules = [
        column_questions.misspelt,
        column_questions.qualifies_a_charge,
        column_questions.holds_money,
        column_questions.changes_an_offer,
    ]
    if table.column_of("seller") is None and not any("seller" in part.facts for part in parts):
        rules.append(column_questions.names_sellers)
    column_questions.account_for_columns(table, *rules)


# A header can mislead. Each of these returns the role that a column has, given its cells.


def _package(table: InputTable, at: int, cells: list[str]) -> str:
    """A "package" may be the shape of a part, such as 0805, or how it is delivered."""
    role = table.headings[at].role
    if not re.search("(?i)pack|case", table.header(at)):
        return role
    are_shapes = all(cell in CHIP_SIZES or not _says_how_packed(cell) for cell in cells)
    if are_shapes and (role != "packaging" or first(cells, CHIP_SIZES.__contains__)):
        table.meanings[at] = "the part's shape"
        return ""
    return "packaging" if not role and first(cells, PACKAGINGS.found_in) else role


def _says_how_packed(cell: str) -> bool:
    is_packed = PACKS.found_in(cell) or PACKAGINGS.found_in(cell)
    return is_packed or is_numeric(cell) or unit_of(cell).measure == "piece"


def _minimum_order(table: InputTable, at: int, cells: list[str]) -> str:
    return "min_spend" if _is_in_money(table, at, cells) else "min_order"


def _charge(table: InputTable, at: int, cells: list[str]) -> str:
    """A vague name, such as "Delivery", may be over times or carriers."""
    heading = table.headings[at]
    if heading.rank == 0 or _is_in_money(table, at, cells):
        return heading.role
    return "" if "deliver" in heading.text.lower() or not first(cells, is_numeric) else heading.role


def _discount(table: InputTable, at: int, cells: list[str]) -> str:
    if all("%" in cell or is_zero(cell) for cell in cells):
        return "discount_percent"
    return "discount_amount" if _is_in_money(table, at, cells) else "discount"


def _price(table: InputTable, at: int, cells: list[str]) -> str:
    has_tiers = any(len(tiers_in(cell)) > 1 for cell in cells[:_LADDERS_SAMPLED])
    return "ladder" if has_tiers else "unit_price"


def _ladder(table: InputTable, at: int, cells: list[str]) -> str:
    """ "Prices" or "Price breaks" may have one number in each cell."""
    if not cells or any(map(tiers_in, cells[:_LADDERS_SAMPLED])):
        return "ladder"
    header = table.header(at).lower()
    return "unit_price" if "price" in header and "break" not in header else "min_qty"


def _is_in_money(table: InputTable, at: int, cells: list[str]) -> bool:
    return bool(table.headings[at].currency or first(cells, is_money))


_SECOND_LOOKS: dict[str, Callable[[InputTable, int, list[str]], str]] = {
    **dict.fromkeys(("", "pack_size", "packaging"), _package),
    **dict.fromkeys(("freight", "fixed_cost"), _charge),
    "min_order": _minimum_order,
    "discount": _discount,
    "unit_price": _price,
    "ladder": _ladder,
}


def _sort_quantities(
    table: InputTable, columns: dict[str, int], parts: list[PriceColumns], price: int | None
) -> None:
    """Tell the column of breaks from that of the minimum order, which share their names."""
    has_tiers = bool(parts) and "seller" not in parts[0].facts
    if has_tiers and price is None and "min_qty" in columns:  # no price is left for this break
        at = columns.pop("min_qty")
        del table.applied[at], table.meanings[at]
    has_breaks = has_tiers or not columns.keys().isdisjoint(("min_qty", "max_qty", "ladder"))
    unread = {key(table.header(at)): at for at in table.unread()}
    spare = [at for at in table.having("min_qty") if at not in table.meanings]
    if "amount" in unread and price is not None:
        at = unread["amount"]
        if has_breaks and "total" not in columns and table.headings[price].role != "total":
            columns["total"] = table.use(at, "total", "a total, to check the price")
        elif not has_breaks and _rises_in_each_offer(table, at, columns):
            columns["min_qty"], has_breaks = table.use(at, "min_qty"), True
            spare += [unread[name] for name in unread.keys() & {"minamount"}]
    for at in spare:
        if "min_order" not in columns and "min" in table.header(at).lower():
            columns["min_order"] = table.use(at, "min_order")
    if not has_breaks and not parts and "min_order" in columns:
        columns["min_qty"] = columns.pop("min_order")  # a ladder by "MOQ"


def _rises_in_each_offer(table: InputTable, at: int, columns: dict[str, int]) -> bool:
    """Whether whole numbers rise over the rows of an offer, as breaks do. One row cannot tell."""
    names = [table.grid.columns[columns[r]] for r in ("seller", "item", "sku") if r in columns]
    offers: dict[tuple[str, ...], list[int]] = {}
    for row, cell in enumerate(table.grid.columns[at][:SAMPLE]):
        if not cell.isdecimal() or len(cell) > 12:
            return False
        offers.setdefault(tuple(cells[row] for cells in names), []).append(int(cell))
    ladders = [breaks for breaks in offers.values() if len(breaks) > 1]
    return bool(ladders) and all(breaks == sorted(set(breaks)) for breaks in ladders)


def _choose_item(table: InputTable, columns: dict[str, int]) -> list[int]:
    """Set the item's column, and return those with other names for it."""
    found = [at for at in table.having("item") if any(table.grid.columns[at])]
    are_numbered = False
    if found and not table.headings[found[0]].is_given:
        numbered = [at for at in found if are_line_numbers(table.grid.columns[at])]
        described = table.having("description") and not table.headings[found[0]].is_stated
        if numbered and (numbered != found or described):
            table.meanings |= dict.fromkeys(numbered, "line numbers")
            found, are_numbered = [at for at in found if at not in numbered], True
        found.sort(key=lambda at: not _is_sure(table.headings[at]))
    item = found[0] if found else _tells_items_apart(table, columns, are_numbered)
    if item is not None:
        columns["item"] = table.use(item, "item")
    chosen = table.headings[item or 0]
    aliases = [
        table.use(at, "alias", "another name of the item")
        for at in found[1:]
        if table.headings[at].rank != chosen.rank or (_is_sure(chosen) and not chosen.is_given)
    ]
    return aliases + [columns[role] for role in ("sku",) if role in columns]


def _is_sure(item: Heading) -> bool:
    return item.is_stated or item.label in header_words.MPN


def _tells_items_apart(table: InputTable, columns: dict[str, int], numbered: bool) -> int | None:
    """With no column of items, a name or an order code is one, if a seller has several."""
    cells = table.grid.columns
    sellers = cells[columns["seller"]] if "seller" in columns else [""] * len(table.grid.lines)
    names = [at for at in table.unread() if key(table.header(at)) == "name"]
    codes = [] if "packaging" in columns else table.having("sku")
    for at in [*names, *(table.having("description") or codes)[:1]]:
        pairs = {pair for pair in zip(sellers, cells[at], strict=True) if pair[1]}
        if numbered or len(pairs) > len({seller for seller, _ in pairs}):
            return at
    return None


def _choose_price(table: InputTable, columns: dict[str, int]) -> int | None:
    """A net price outranks a price, then comes that of a pack, and last a total.

    The others that the row has are kept in `columns`, to check the price against.
    """
    filled = {
        role: at
        for role in ("net_price", "unit_price", "pack_price", "total")
        for at in [each for each in table.having(role) if any(table.grid.columns[each])][:1]
    }
    given = [table.headings[at].role for at in table.having(*PRICES) if table.headings[at].is_given]
    role = next(iter([*given, *filled]), "unit_price")
    if (price := table.choose(role)) is None:
        return None
    for at in table.having(*(other for other in PRICES if other != role)):
        table.meanings[at] = "another price, not used"
    if role == "net_price" and "unit_price" in filled:
        included = columns.keys() & {*_DISCOUNTS, "multiplier"}
        spent = [] if "discount_from" in columns else [columns.pop(each) for each in included]
        for at in [*spent, *table.having("discount")]:
            table.applied.pop(at, None)
            table.meanings[at] = "already in the net price"
    checks = {"unit_price": "gross", "pack_price": "pack_price", "total": "total"}
    for other, at in filled.items():
        if other != role and not given:
            columns[checks[other]] = at
            table.meanings[at] = "another price, to check the first"
    return price
