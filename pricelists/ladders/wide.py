"""Headers that spread prices across a row: a column for each break, or for each seller."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from tierbid.pricelists.cell_text import quoted
from tierbid.pricelists.tables.headings import IGNORED, PRICES, heading_of, may_be_a_seller
from tierbid.pricelists.tables.input_table import Column, InputTable
from tierbid.pricelists.values.cell_kinds import SAMPLE, is_amount, is_numeric
from tierbid.pricelists.values.numbers import break_parts
from tierbid.pricelists.vocabulary import header_words
from tierbid.pricelists.vocabulary.cell_words import NO_BID, NOTHING
from tierbid.pricelists.vocabulary.word_lists import key

NAME_THE_BREAK = "If it holds the prices of a tier, write the break as its header, such as 100+"

_INITIALS = {"q": "min_qty", "p": "unit_price"}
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
    for column in table.having("further_price"):
        if not (part := further_part(column, parts)):
            raise table.error(f"{quoted(column.name)} has no break. {NAME_THE_BREAK}.")
        parts.append(part)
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


def further_part(price: Column, parts: list[PriceColumns]) -> PriceColumns | None:
    """What an unknown column of prices would be: another seller's, or those of another tier.

    The break is in the column with the same number, or in a neighbour, or else in the header.
    """
    if sellers := [part.facts["seller"] for part in parts if "seller" in part.facts]:
        name = price.seller or price.label
        is_new = not any(seller in name for seller in sellers)
        return PriceColumns({"unit_price": price}, {"seller": name}) if is_new else None
    number = re.findall(r"\d[\d,.]*", price.label)
    taken = [price, *(column for part in parts for column in part.columns.values())]
    breaks = [
        column
        for column in price.table.unread()
        if column not in taken and not column.role and _holds_breaks(column)
        if re.findall(r"\d[\d,.]*", column.label) == number
        if number or abs(column.position - price.position) == 1
    ]
    if breaks:
        return PriceColumns({"unit_price": price, "min_qty": breaks[0]}, {})
    is_a_break = len(number) == 1 and len(number[0]) > 1
    return PriceColumns({"unit_price": price}, {"min_qty": number[0]}) if is_a_break else None


def _holds_breaks(column: Column) -> bool:
    are_whole = all(amount.denominator == 1 for amount in filter(None, column.amounts(SAMPLE)))
    return are_whole and bool(column.first(is_amount)) and not column.is_in_money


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
    """With the prices whose remark the user has accepted, by giving them their role."""
    accepted = [each for each in columns if each.is_given and each.role == "unit_price"]
    return [
        each
        for each in columns
        if each.text and (not each.role or (each in accepted and each.leftover))
    ]


def tier_parts(columns: list[Column]) -> list[PriceColumns]:
    return _paired(columns) or _by_break(columns)


def _numbered(columns: list[Column]) -> dict[str, dict[str, Column]]:
    """The columns with each number in their header, by the rest of that header."""
    groups: dict[str, dict[str, Column]] = {}
    for column in columns:
        match = re.fullmatch(r"(\D+)(\d\d?)(\D*)", column.label)
        if match and column.role not in (IGNORED, "further_price"):
            stem = column.text.replace(match[2], "", 1)
            groups.setdefault(match[2], {}).setdefault(stem, column)
    return groups


def _paired(columns: list[Column]) -> list[PriceColumns]:
    """ "Qty 1, Price 1, Qty 2, Price 2", or "Tier Q.1, Tier P.1"."""
    pairs = []
    for group in _numbered(_without_roles(columns)).values():
        own: dict[str, Column] = {}
        for column in group.values():
            name = re.sub(r"\d+", " ", column.label)
            bare = _TIER_WORD.sub(" ", name)
            role = _INITIALS.get(key(bare)) or _role_of(bare) or _role_of(name)
            role = role or ("" if name == bare else "min_qty")
            if role == "min_qty" and role in own and "price" in name.lower():
                role = "unit_price"  # "Quantity Break 1, Price Break 1"
            if role in ("min_qty", "max_qty", "unit_price"):
                own.setdefault(role, column)
        pairs += [PriceColumns(own, {})] if own else []
    whole = all(len(part.columns) > 1 and "unit_price" in part.columns for part in pairs)
    return pairs if whole else []


def numbered_offers(columns: list[Column]) -> list[dict[str, Column]]:
    """ "Supplier 1, Price 1, Supplier 2, Price 2". A lone "Price 1" needs no seller."""
    groups = _numbered(columns)
    roles = {number: set(map(_role_of, group)) for number, group in groups.items()}
    priced = [number for number in groups if "unit_price" in roles[number]]
    is_lone = priced == ["1"] and not _by_break(columns) and not _paired(columns)
    is_lone = is_lone and not any(column.role in PRICES for column in columns)
    are_offers = is_lone or all("seller" in roles[number] for number in priced)
    return [groups[number] for number in priced] if are_offers else []


def stack_offers(table: InputTable) -> None:
    """Give each numbered offer a row of its own, under headers without the number."""
    if not (groups := numbered_offers(table.columns)):
        return
    firsts = {stem: column for group in reversed(groups) for stem, column in group.items()}
    needed = [stem for stem in firsts if _role_of(stem) in ("seller", "unit_price")]
    kept = [
        (row, group)
        for row in range(len(table.lines))
        for group in groups
        if any(group[stem].cells[row].lower() not in NOTHING for stem in needed if stem in group)
        or (group is groups[0] and not any(map(is_numeric, table.row(row))))  # a note
    ]
    cells = {column: [column.cells[row] for row, _ in kept] for column in table.columns}
    for stem, first in firsts.items():
        own = [group[stem].cells[row] if stem in group else "" for row, group in kept]
        if not first.is_given:
            vars(first).update(vars(heading_of(stem, table.names)), text=first.text)
        shared = cells[first] if first.role == "item" else own
        cells[first] = [cell or other for cell, other in zip(own, shared, strict=True)]
        for column in (group[stem] for group in groups if group.get(stem, first) is not first):
            column.role = ""
            column.set_aside(f"as {first.name}")
    table.lines = [table.lines[row] for row, _ in kept]
    for column in table.columns:
        column.set_cells(cells[column])


def _role_of(header: str) -> str:
    return heading_of(header, header_words.PRICE_LIST).role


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
    if column.role in (IGNORED, "further_price"):
        return
    words = re.split(r"[\s_:-]+", column.label)
    cuts = [(" ".join(words[:cut]), " ".join(words[cut:])) for cut in range(1, len(words))]
    cuts += [(second, first) for first, second in cuts[::-1]]
    for seller, rest in [(column.leftover, column.label)] if _role_of(column.text) else cuts:
        if (role := _role_of(rest)) and may_be_a_seller(seller):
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
    return named or bool(
        tier_parts(columns) or named_seller_parts(columns) or numbered_offers(columns)
    )
