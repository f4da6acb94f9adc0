"""Gives the columns of a price list their roles, from their headers and a look at their cells."""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from tierbid.pricelists.cell_text import quoted
from tierbid.pricelists.ladders import wide
from tierbid.pricelists.ladders.other_prices import (
    ask_about_further_prices,
    find_the_net_price,
    may_be_a_tier,
)
from tierbid.pricelists.ladders.wide import PriceColumns
from tierbid.pricelists.tables import column_questions
from tierbid.pricelists.tables.header_search import (
    CERTAIN,
    NO_HEADER,
    POSSIBLE,
    TableKind,
    no_header_error,
)
from tierbid.pricelists.tables.headings import IGNORED, ORDER_TERMS, PRICES
from tierbid.pricelists.tables.input_table import Column, InputTable
from tierbid.pricelists.values.cell_kinds import (
    SAMPLE,
    are_line_numbers,
    are_percentages,
    is_amount,
    is_numeric,
)
from tierbid.pricelists.values.dates import DATES
from tierbid.pricelists.values.phrases import STATES, tiers_in
from tierbid.pricelists.values.units import counts_a_pack, unit_of
from tierbid.pricelists.vocabulary import header_words
from tierbid.pricelists.vocabulary.unit_words import CHIP_SIZES, PACKAGINGS, PACKS
from tierbid.pricelists.vocabulary.word_lists import key

_DISCOUNTS = ("discount_percent", "discount_amount")
_ONE_OF_EACH = (
    *("seller", "min_qty", "max_qty", "capacity", "min_order", "order_multiple", "min_multiple"),
    *("pack_size", "per", "unit", "currency", "multiplier", "surcharge", "fixed_cost", "pricing"),
    *("offer", "sku", "packaging", "ladder", *_DISCOUNTS, *DATES, *ORDER_TERMS),
)
_STEPS = ("pack_size", "order_multiple", "min_multiple")
_ANY_NUMBER_OF = ("description", "note", "alike", *STATES)
_PRICE = re.compile(r"\b0[.,]\d|\d[.,]\d?[1-9]$")
_FOR_MANY = re.compile(r"(?i)(?:\b(?:for|für|pour)|\()\s*\d+(?![\d+–-])")
_LADDERS_SAMPLED = 50


class Layout(NamedTuple):
    columns: dict[str, Column]
    """Those that hold for every price in their row."""
    parts: list[PriceColumns]
    several: dict[str, list[Column]]
    """The roles that any number of columns can have. Other names of the item are an "alias"."""
    price: Column
    """The first price, with the role "total" or "pack_price" if it is not for one unit."""


def _fit(columns: list[Column]) -> int:
    roles = {column.role for column in columns}
    numbers = [column.text for column in columns if is_numeric(column.text)]
    if any(_PRICE.search(text) or (text.isdecimal() and not any(roles)) for text in numbers):
        return NO_HEADER  # "Alder, 10, 25" is a row of prices, and not of breaks
    if wide.has_prices(columns):
        known = sum(bool(column.role) for column in columns) + len(wide.tier_parts(columns))
        return CERTAIN if known > 1 or wide.named_seller_parts(columns) else POSSIBLE
    by_seller = "seller" not in roles and roles & {"item", "min_qty", "description"}
    return POSSIBLE if by_seller and wide.bare_seller_parts(columns) else NO_HEADER


OFFERS = TableKind(header_words.PRICE_LIST, _fit, lambda _: "unit_price", "sheet")


def lay_out(table: InputTable) -> Layout:
    """Choose a column for each role. `account_for` then asks about those that are left."""
    wide.stack_offers(table)
    for column in table.columns:
        look = _SECOND_LOOKS.get(column.role)
        if look and (not column.is_stated or column.role == "min_order"):
            column.role = look(column)
    parts = wide.take_parts(table)
    find_the_net_price(table)
    columns = {role: chosen for role in _ONE_OF_EACH if (chosen := table.choose(role))}
    if "packaging" in columns and _gives_pack_sizes(columns["packaging"], columns):
        columns["pack_size"] = columns["packaging"].use("packaging", "packaging and pack_size")
    several = {role: [each.use(role) for each in table.having(role)] for role in _ANY_NUMBER_OF}
    several["alias"] = _choose_item(table, columns)
    price = _choose_price(table, columns)
    if parts and price and price.role == "total":
        price.set_aside("a total, not used")
        price = None
    _sort_quantities(table, columns, parts, price)
    if price:
        own = {role: columns[role] for role in columns.keys() & {"min_qty", "max_qty"} if parts}
        if "max_qty" in own and "max" in own["max_qty"].text.lower():
            del own["max_qty"]  # the largest order, at any tier
        columns = {role: column for role, column in columns.items() if role not in own}
        parts.insert(0, PriceColumns({"unit_price": price, **own}, {}))
    if not parts and "ladder" not in columns:
        raise no_header_error(table, OFFERS)
    price = parts[0].columns["unit_price"] if parts else columns["ladder"]
    return Layout(columns, parts, several, price)


def account_for(table: InputTable, layout: Layout) -> None:
    """Raise a question about the first column whose meaning is in doubt."""
    columns, parts, _, price = layout
    if len(parts) == 1 and parts[0].facts and _FOR_MANY.search(price.text):
        doubt = f"{quoted(price.text)} could be the price of them all, or of one unit"
        raise table.ask(doubt, [(price, "unit_price")])
    if price.role == "net_price" and "discount_from" not in columns:
        for discount in (columns[role] for role in _DISCOUNTS if role in columns):
            if not discount.is_stated and (cell := discount.first(is_amount)):
                raise table.ask(
                    f"the discount {quoted(cell)} may be in the net price already",
                    [(discount, IGNORED), (discount, discount.applied)],
                    discount.line_of(cell),
                )
    ask_about_further_prices(table, parts)
    rules: list[column_questions.Rule] = [
        column_questions.misspelt,
        column_questions.qualifies_a_charge,
        column_questions.holds_money,
        column_questions.changes_an_offer,
        partial(may_be_a_tier, first=price),
    ]
    if "seller" not in columns and not any("seller" in part.facts for part in parts):
        rules.append(column_questions.names_sellers)
    column_questions.account_for_columns(table, *rules)


# A header can mislead. Each of these returns the role that a column has, given its cells.


def _package(column: Column) -> str:
    """A "package" may be the shape of a part, such as 0805, or how it is delivered."""
    if not re.search("(?i)pack|case", column.text):
        return column.role
    are_shapes = all(cell in CHIP_SIZES or not _says_how_packed(cell) for cell in column.sample)
    if are_shapes and (column.role != "packaging" or column.first(CHIP_SIZES.__contains__)):
        column.set_aside("the part's shape")
        return ""
    is_vague = not column.role or column.rank > 0
    return "packaging" if is_vague and column.first(PACKAGINGS.found_in) else column.role


def _gives_pack_sizes(packaging: Column, columns: dict[str, Column]) -> bool:
    """ "Cut tape" only names an offer, but "4" and "Box of 4" say how many are sold together."""
    is_stated = any(columns[role].sample for role in _STEPS if role in columns)
    is_a_name = packaging.is_given or header_words.STORES.found_in(packaging.text)
    return not (is_stated or is_a_name) and bool(packaging.first(counts_a_pack))


def _says_how_packed(cell: str) -> bool:
    is_packed = PACKS.found_in(cell) or PACKAGINGS.found_in(cell)
    return is_packed or is_numeric(cell) or unit_of(cell).measure == "piece"


def _minimum_order(column: Column) -> str:
    return "min_spend" if column.is_in_money else "min_order"


def _charge(column: Column) -> str:
    """A vague name, such as "Delivery", may be over times or carriers."""
    if column.rank == 0 or column.is_in_money:
        return column.role
    return "" if "deliver" in column.text.lower() or not column.first(is_numeric) else column.role


def _discount(column: Column) -> str:
    if are_percentages(column.sample):
        return "discount_percent"
    return "discount_amount" if column.is_in_money else "discount"


def _price(column: Column) -> str:
    has_tiers = any(len(tiers_in(cell)) > 1 for cell in column.sample[:_LADDERS_SAMPLED])
    return "ladder" if has_tiers else "unit_price"


def _total(column: Column) -> str:
    """ "Ext." may be over a telephone's extensions."""
    return "total" if key(column.label) != "ext" or column.is_in_money else ""


def _ladder(column: Column) -> str:
    """ "Prices" or "Price breaks" may have one number in each cell."""
    if not column.sample or any(map(tiers_in, column.sample[:_LADDERS_SAMPLED])):
        return "ladder"
    header = column.text.lower()
    return "unit_price" if "price" in header and "break" not in header else "min_qty"


_SECOND_LOOKS: dict[str, Callable[[Column], str]] = {
    **dict.fromkeys(("", "pack_size", "packaging"), _package),
    **dict.fromkeys(("freight", "fixed_cost"), _charge),
    "min_order": _minimum_order,
    "discount": _discount,
    "unit_price": _price,
    "total": _total,
    "ladder": _ladder,
}


def _sort_quantities(
    table: InputTable, columns: dict[str, Column], parts: list[PriceColumns], price: Column | None
) -> None:
    """Tell the column of breaks from that of the minimum order, which share their names."""
    has_tiers = bool(parts) and "seller" not in parts[0].facts
    if has_tiers and not price and "min_qty" in columns:  # no price is left for this break
        columns.pop("min_qty").set_aside("")
    has_breaks = has_tiers or not columns.keys().isdisjoint(("min_qty", "max_qty", "ladder"))
    unread = {key(column.text): column for column in table.unread()}
    spare = [column for column in table.having("min_qty") if not column.meaning]
    if price and (amount := unread.get("amount")):
        if has_breaks and "total" not in columns and price.role != "total":
            columns["total"] = amount.use("total", "a total, to check the price")
        elif not has_breaks and _rises_in_each_offer(amount, columns):
            columns["min_qty"], has_breaks = amount.use("min_qty"), True
            spare += filter(None, [unread.get("minamount")])
    for column in spare:
        if "min_order" not in columns and "min" in column.text.lower():
            columns["min_order"] = column.use("min_order")
    if not has_breaks and not parts and "min_order" in columns:
        columns["min_qty"] = columns.pop("min_order")  # a ladder by "MOQ"


def _rises_in_each_offer(column: Column, columns: dict[str, Column]) -> bool:
    """Whether whole numbers rise over the rows of an offer, as breaks do. One row cannot tell."""
    names = [columns[role].cells for role in ("seller", "item", "sku") if role in columns]
    offers: dict[tuple[str, ...], list[int]] = {}
    for row, cell in enumerate(column.cells[:SAMPLE]):
        if not cell.isdecimal() or len(cell) > 12:
            return False
        offers.setdefault(tuple(cells[row] for cells in names), []).append(int(cell))
    ladders = [breaks for breaks in offers.values() if len(breaks) > 1]
    return bool(ladders) and all(breaks == sorted(set(breaks)) for breaks in ladders)


def _choose_item(table: InputTable, columns: dict[str, Column]) -> list[Column]:
    """Set the item's column, and return those with other names for it."""
    found = [column for column in table.having("item") if any(column.cells)]
    are_numbered = False
    if found and not found[0].is_given:
        numbered = [column for column in found if are_line_numbers(column.cells)]
        is_described = table.having("description") and not found[0].is_stated
        if are_numbered := bool(numbered and (numbered != found or is_described)):
            for column in numbered:
                column.set_aside("line numbers")
                found.remove(column)
        found.sort(key=lambda column: not _is_sure(column))
    if item := found[0] if found else _tells_items_apart(table, columns, are_numbered):
        columns["item"] = item.use("item")
    aliases = [
        column.use("alias", "another name of the item")
        for column in found[1:]
        if column.rank != found[0].rank or (_is_sure(found[0]) and not found[0].is_given)
    ]
    return aliases + [columns[role] for role in ("sku",) if role in columns]


def _is_sure(item: Column) -> bool:
    return item.is_stated or item.label in header_words.MPN


def _tells_items_apart(
    table: InputTable, columns: dict[str, Column], are_numbered: bool
) -> Column | None:
    """With no column of items, a name or an order code is one, if a seller has several."""
    sellers = columns["seller"].cells if "seller" in columns else [""] * len(table.lines)
    is_a_bill = any(key(column.text) == "designator" for column in table.unread())
    called = ("name", "comment", "value") if is_a_bill else ("name",)
    names = [each for each in table.unread() + table.having("note") if key(each.text) in called]
    codes = [] if "packaging" in columns else table.having("sku")
    for column in [*names, *(table.having("description") or codes)[:1]]:
        pairs = {pair for pair in zip(sellers, column.cells, strict=True) if pair[1]}
        if are_numbered or is_a_bill or len(pairs) > len({seller for seller, _ in pairs}):
            return column
    return None


def _choose_price(table: InputTable, columns: dict[str, Column]) -> Column | None:
    """A net price outranks a price, then comes that of a pack, and last a total.

    The others that the row has are kept in `columns`, to check the price against.
    """
    filled = {
        role: column
        for role in ("net_price", "unit_price", "pack_price", "total")
        for column in [each for each in table.having(role) if any(each.cells)][:1]
    }
    given = [column.role for column in table.having(*PRICES) if column.is_given]
    role = next(iter([*given, *filled]), "unit_price")
    if not (price := table.choose(role)):
        return None
    for column in table.having(*(other for other in PRICES if other != role)):
        column.set_aside("another price, not used")
    checks = {"unit_price": "gross", "pack_price": "pack_price", "total": "total"}
    for other, column in filled.items():
        if other != role and not given:
            columns[checks[other]] = column
            column.set_aside("another price, to check the first")
    return price
