"""Headers that spread prices across a row: a column for each break, or for each seller."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from tierbid.pricelists.tables.headings import PRICES, heading_of, may_be_a_seller
from tierbid.pricelists.tables.input_table import Column, InputTable
from tierbid.pricelists.values.cell_kinds import SAMPLE, is_numeric
from tierbid.pricelists.values.numbers import break_parts
from tierbid.pricelists.vocabulary import header_words
from tierbid.pricelists.vocabulary.cell_words import NO_BID, NOTHING

_PER_SELLER = {"unit_price", "net_price", "capacity", "min_order", "order_multiple", "fixed_cost"}
_PER_SELLER |= {"total", "currency", "discount_percent", "freight"}
_TIER_WORD = re.compile(r"(?i)tier|level|scale|staffel|stufe|palier|break(?=\W*(?:price|qty))")
_BREAK_LABEL = re.compile(
    rf"^(?:(?:unit |net |stück)?{header_words.PRICE.pattern}\w*|qty\.?|quantity)?[ _:@(\[]*"
    rf"(?:(?:for|at|für|bei|pour)\b)?[ _]*(?:qty\.?)?|[ _)\]]*(?:(?:unit )?price)?$",
    re.IGNORECASE,
)


class PriceColumns(NamedTuple):
    """Where one price of a row is, with the cells and the facts that belong to it alone."""

    columns: dict[str, Column]
    facts: dict[str, str]


def take_parts(table: InputTable) -> list[PriceColumns]:
    """Apply the columns that belong to one price each, if a row has several prices."""
    parts = tier_parts(table.columns) or _repeated(table) or _beside_a_base_price(table)
    if not parts and not table.having("seller"):
        parts = named_seller_parts(table.columns)
        if not parts and not has_prices(table.columns):
            parts = bare_seller_parts(table.columns)
    for part in parts:
        owner = " ".join(part.facts.values())
        for role, column in part.columns.items():
            column.use(role, f"{role} for {owner}" if owner else role)
            says_more = re.search(r"(?i)[\d%/]|\bper\b", column.leftover)
            if column.leftover == owner or ("seller" in part.facts and not says_more):
                column.leftover = ""  # Price (Alder), or Alder (Berlin)
    for column in table.columns:  # none of these holds for the whole row
        if column.applied or (column.seller and not column.is_given):
            column.role = ""
    return parts


def _repeated(table: InputTable) -> list[PriceColumns]:
    """ "Qty, Price, Qty, Price"."""
    pairs = [
        {"min_qty": start, "unit_price": price}
        for start, price in pairwise(table.columns)
        if (start.role, price.role) == ("min_qty", "unit_price") and not price.is_given
    ]
    headers = {tuple(column.text for column in pair.values()) for pair in pairs}
    return [PriceColumns(pair, {}) for pair in pairs] if len(pairs) > len(headers) == 1 else []


def _beside_a_base_price(table: InputTable) -> list[PriceColumns]:
    """ "Price, Break quantity, Break price": the first price holds from one unit."""
    prices = [column for column in table.having("unit_price") if any(column.cells)]
    tier = [each for each in prices if each.label in header_words.TIER_PRICE]
    has_base = any(e not in tier and e.label not in header_words.LIST_PRICE for e in prices)
    if len(tier) != 1 or not has_base or not table.having("min_qty") or prices[0].is_given:
        return []
    ends = {role: table.having(role)[0] for role in ("min_qty", "max_qty") if table.having(role)}
    return [PriceColumns({"unit_price": tier[0], **ends}, {})]


def _without_roles(columns: list[Column]) -> list[Column]:
    return [column for column in columns if column.text and not column.role]


def tier_parts(columns: list[Column]) -> list[PriceColumns]:
    return _paired(columns) or _by_break(columns)


def _paired(columns: list[Column]) -> list[PriceColumns]:
    """ "Qty 1, Price 1, Qty 2, Price 2"."""
    numbered: dict[str, dict[str, Column]] = {}
    for column in _without_roles(columns):
        if match := re.fullmatch(r"(\D+)(\d\d?)(\D*)", column.label):
            name = f"{match[1]} {match[3]}"
            found = header_words.PRICE_LIST.find(_TIER_WORD.sub(" ", name))
            found = found or header_words.PRICE_LIST.find(name)
            role = found[0] if found else "min_qty" if _TIER_WORD.search(name) else ""
            if role == "min_qty" and role in numbered.get(match[2], ()) and "price" in name.lower():
                role = "unit_price"  # "Quantity Break 1, Price Break 1"
            if role in ("min_qty", "max_qty", "unit_price"):
                numbered.setdefault(match[2], {})[role] = column
    pairs = [PriceColumns(own, {}) for own in numbered.values()]
    whole = all(len(part.columns) > 1 and "unit_price" in part.columns for part in pairs)
    return pairs if whole else []


def _by_break(columns: list[Column]) -> list[PriceColumns]:
    """ "100+", "Price 100-499", "1000"."""
    parts = []
    for column in _without_roles(columns):
        if break_parts(name := _BREAK_LABEL.sub("", column.label).strip()):
            parts.append(PriceColumns({"unit_price": column}, {"min_qty": name}))
    # Bare numbers may be something else: a lone order number, "Price 1, Price 2", or years.
    bare = [int(name) for part in parts if (name := part.facts["min_qty"]).isdecimal()]
    if bare and len(bare) == len(parts) and max(bare) - min(bare) < len(bare):
        return []
    return parts


def named_seller_parts(columns: list[Column]) -> list[PriceColumns]:
    """ "Alder price, Alder stock, Birch price, Birch stock"."""
    sellers: dict[str, dict[str, Column]] = {}
    for column in sorted(columns, key=lambda column: column.role != "net_price"):
        for seller, role in _sellers_and_roles(column):
            if role in _PER_SELLER:
                sellers.setdefault(seller, {}).setdefault(role.replace("net_", "unit_"), column)
                break
    parts = [
        PriceColumns(own, {"seller": name}) for name, own in sellers.items() if "unit_price" in own
    ]
    return _if_sellers(parts)


def _if_sellers(parts: list[PriceColumns]) -> list[PriceColumns]:
    """One column is no comparison of sellers, and neither is "12V, 24V"."""
    has_a_word = any(not part.facts["seller"][0].isdecimal() for part in parts)
    return parts if len(parts) > 1 and has_a_word else []


def _sellers_and_roles(column: Column) -> Iterator[tuple[str, str]]:
    """The ways to part a header into a seller and a role, such as "Price (Alder)"."""
    if column.seller:
        is_minimum = column.role == "min_qty" and "min" in column.label.lower()
        yield column.seller, "min_order" if is_minimum else column.role
        return
    words = re.split(r"[\s_:-]+", column.label)
    cuts = [(" ".join(words[:cut]), " ".join(words[cut:])) for cut in range(1, len(words))]
    cuts += [(second, first) for first, second in cuts[::-1]]
    for seller, rest in [(column.leftover, column.label)] if column.role else cuts:
        role = heading_of(rest, header_words.PRICE_LIST).role
        if role and may_be_a_seller(seller):
            yield seller, role


def bare_seller_parts(columns: list[Column]) -> list[PriceColumns]:
    """ "Alder, Birch", over nothing but prices. Before the rows are read, the names decide."""
    parts = []
    for column in _without_roles(columns):
        cells = {cell for cell in column.cells[:SAMPLE] if cell.lower() not in NOTHING}
        mostly_prices = 2 * sum(is_numeric(cell) or cell in NO_BID for cell in cells) > len(cells)
        if (mostly_prices or not column.cells) and may_be_a_seller(column.label):
            parts.append(PriceColumns({"unit_price": column}, {"seller": column.label}))
    return _if_sellers(parts)


def has_prices(columns: list[Column]) -> bool:
    named = any(column.role in (*PRICES, "ladder") for column in columns)
    return named or bool(tier_parts(columns) or named_seller_parts(columns))
