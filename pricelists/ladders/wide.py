"""Headers that spread prices across a row: a column for each break, or for each seller."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from tierbid.pricelists.tables.headings import PRICES, Heading, heading_of, may_be_a_seller
from tierbid.pricelists.tables.input_table import InputTable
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

    columns: dict[str, int]
    facts: dict[str, str]


def take_parts(table: InputTable) -> list[PriceColumns]:
    """Apply the columns that belong to one price each, if a row has several prices."""
    headings = table.headings
    parts = tier_parts(headings) or _beside_a_base_price(table)
    if not parts and not table.having("seller"):
        parts = named_seller_parts(headings)
        if not parts and not has_prices(headings):
            parts = bare_seller_parts(headings, table.grid.columns)
    for part in parts:
        owner = " ".join(part.facts.values())
        for role, at in part.columns.items():
            table.use(at, role, f"{role} for {owner}" if owner else role)
            leftover = headings[at].leftover
            is_a_name = "seller" in part.facts and not re.search(r"(?i)[\d%/]|\bper\b", leftover)
            if leftover == owner or is_a_name:  # Price (Alder), or Alder (Berlin)
                headings[at] = headings[at]._replace(leftover="")
    for at, heading in enumerate(headings):  # none of these holds for the whole row
        if at in table.applied or (heading.seller and not heading.is_given):
            table.recast(at, "")
    return parts


def _beside_a_base_price(table: InputTable) -> list[PriceColumns]:
    """ "Price, Break quantity, Break price": the first price holds from one unit."""
    prices = [at for at in table.having("unit_price") if any(table.grid.columns[at])]
    labels = {at: table.headings[at].label for at in prices}
    tier = [at for at in prices if labels[at] in header_words.TIER_PRICE]
    base = [at for at in prices if at not in tier and labels[at] not in header_words.LIST_PRICE]
    if (
        len(tier) != 1
        or not base
        or not table.having("min_qty")
        or table.headings[prices[0]].is_given
    ):
        return []
    ends = {role: table.having(role)[0] for role in ("min_qty", "max_qty") if table.having(role)}
    return [PriceColumns({"unit_price": tier[0], **ends}, {})]


def _open(headings: list[Heading]) -> list[tuple[int, Heading]]:
    return [(at, each) for at, each in enumerate(headings) if each.text and not each.role]


def tier_parts(headings: list[Heading]) -> list[PriceColumns]:
    return _paired(headings) or _by_break(headings)


def _paired(headings: list[Heading]) -> list[PriceColumns]:
    """ "Qty 1, Price 1, Qty 2, Price 2"."""
    numbered: dict[str, dict[str, int]] = {}
    for at, heading in _open(headings):
        if match := re.fullmatch(r"(\D+)(\d\d?)(\D*)", heading.label):
            name = f"{match[1]} {match[3]}"
            found = header_words.PRICE_LIST.find(_TIER_WORD.sub(" ", name))
            found = found or header_words.PRICE_LIST.find(name)
            role = found[0] if found else "min_qty" if _TIER_WORD.search(name) else ""
            if role == "min_qty" and role in numbered.get(match[2], ()) and "price" in name.lower():
                role = "unit_price"  # "Quantity Break 1, Price Break 1"
            if role in ("min_qty", "max_qty", "unit_price"):
                numbered.setdefault(match[2], {})[role] = at
    pairs = [PriceColumns(columns, {}) for columns in numbered.values()]
    whole = all(len(part.columns) > 1 and "unit_price" in part.columns for part in pairs)
    return pairs if whole else []


def _by_break(headings: list[Heading]) -> list[PriceColumns]:
    """ "100+", "Price 100-499", "1000"."""
    parts = []
    for at, heading in _open(headings):
        if break_parts(name := _BREAK_LABEL.sub("", heading.label).strip()):
            parts.append(PriceColumns({"unit_price": at}, {"min_qty": name}))
    # Bare numbers may be something else: a lone order number, "Price 1, Price 2", or years.
    bare = [int(name) for part in parts if (name := part.facts["min_qty"]).isdecimal()]
    if bare and len(bare) == len(parts) and max(bare) - min(bare) < len(bare):
        return []
    return parts


def named_seller_parts(headings: list[Heading]) -> list[PriceColumns]:
    """ "Alder price, Alder stock, Birch price, Birch stock"."""
    sellers: dict[str, dict[str, int]] = {}
    for at, heading in sorted(enumerate(headings), key=lambda each: each[1].role != "net_price"):
        for seller, role in _sellers_and_roles(heading):
            if role in _PER_SELLER:
                sellers.setdefault(seller, {}).setdefault(role.replace("net_", "unit_"), at)
                break
    parts = [
        PriceColumns(own, {"seller": name}) for name, own in sellers.items() if "unit_price" in own
    ]
    return _if_sellers(parts)


def _if_sellers(parts: list[PriceColumns]) -> list[PriceColumns]:
    """One column is no comparison of sellers, and neither is "12V, 24V"."""
    has_a_word = any(not part.facts["seller"][0].isdigit() for part in parts)
    return parts if len(parts) > 1 and has_a_word else []


def _sellers_and_roles(heading: Heading) -> Iterator[tuple[str, str]]:
    """The ways to part a header into a seller and a role, such as "Price (Alder)"."""
    if heading.seller:
        is_minimum = heading.role == "min_qty" and "min" in heading.label.lower()
        yield heading.seller, "min_order" if is_minimum else heading.role
        return
    words = re.split(r"[\s_:-]+", heading.label)
    cuts = [(" ".join(words[:cut]), " ".join(words[cut:])) for cut in range(1, len(words))]
    cuts += [(second, first) for first, second in cuts[::-1]]
    for seller, rest in [(heading.leftover, heading.label)] if heading.role else cuts:
        role = heading_of(rest, header_words.PRICE_LIST).role
        if role and may_be_a_seller(seller):
            yield seller, role


def bare_seller_parts(
    headings: list[Heading], columns: list[list[str]] | None = None
) -> list[PriceColumns]:
    """ "Alder, Birch", over nothing but prices."""
    parts = []
    for at, heading in _open(headings):
        cells = (
            {cell for cell in columns[at][:SAMPLE] if cell.lower() not in NOTHING}
            if columns
            else {"1"}
        )
        mostly_prices = 2 * sum(is_numeric(cell) or cell in NO_BID for cell in cells) > len(cells)
        if mostly_prices and may_be_a_seller(heading.label):
            parts.append(PriceColumns({"unit_price": at}, {"seller": heading.label}))
    return _if_sellers(parts)


def has_prices(headings: list[Heading]) -> bool:
    named = any(heading.role in (*PRICES, "ladder") for heading in headings)
    return named or bool(tier_parts(headings) or named_seller_parts(headings))
