"""Headers that spread prices across a row: a column for each break, or for each seller."""

import re
from typing import NamedTuple

from tierbid.pricelists.tables.headings import IGNORED, PRICES, Heading, heading_of
from tierbid.pricelists.tables.questions import is_numeric, looks_harmless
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


class Part(NamedTuple):
    """Where one price of a row is, with the cells and the facts that belong to it alone."""

    columns: dict[str, int]
    facts: dict[str, str]


def _open(headings: list[Heading]) -> list[tuple[int, Heading]]:
    return [(at, each) for at, each in enumerate(headings) if each.text and not each.role]


def tier_parts(headings: list[Heading]) -> list[Part]:
    return _paired(headings) or _by_break(headings)


def _paired(headings: list[Heading]) -> list[Part]:
    """ "Qty 1, Price 1, Qty 2, Price 2"."""
    numbered: dict[str, dict[str, int]] = {}
    for at, heading in _open(headings):
        if match := re.fullmatch(r"(\D+)(\d\d?)(\D*)", heading.label):
            name = f"{match[1]} {match[3]}"
            found = header_words.PRICE_LIST.find(_TIER_WORD.sub(" ", name))
            role = (
                found
                or header_words.PRICE_LIST.find(name)
                or ["min_qty" * bool(_TIER_WORD.search(name))]
            )[0]
            if role == "min_qty" and role in numbered.get(match[2], ()) and "price" in name.lower():
                role = "unit_price"  # "Quantity Break 1, Price Break 1"
            if role in ("min_qty", "max_qty", "unit_price"):
                numbered.setdefault(match[2], {})[role] = at
    pairs = [Part(columns, {}) for columns in numbered.values()]
    whole = all(len(part.columns) > 1 and "unit_price" in part.columns for part in pairs)
    return pairs if whole else []


def _by_break(headings: list[Heading]) -> list[Part]:
    """ "100+", "Price 100-499", "1000"."""
    parts = []
    for at, heading in _open(headings):
        if break_parts(name := _BREAK_LABEL.sub("", heading.label).strip()):
            parts.append(Part({"unit_price": at}, {"min_qty": name}))
    # Bare numbers may be something else: a lone order number, "Price 1, Price 2", or years.
    bare = [int(name) for part in parts if (name := part.facts["min_qty"]).isdecimal()]
    if bare and len(bare) == len(parts) and max(bare) - min(bare) < len(bare):
        return []
    return parts


def named_seller_parts(headings: list[Heading]) -> list[Part]:
    """ "Alder price, Alder stock, Birch price, Birch stock"."""
    sellers: dict[str, dict[str, int]] = {}
    for at, heading in enumerate(headings):
        words = re.split(r"[\s_:-]+", heading.label)
        splits = [(words[:cut], words[cut:]) for cut in range(1, len(words))]
        splits += [(second, first) for first, second in splits[::-1]]
        if heading.remark and heading.role in _PER_SELLER:  # Price (Alder)
            splits = [([heading.remark], words)]
        elif heading.role:
            continue
        for name, rest in splits:
            role, seller = heading_of(" ".join(rest), header_words.PRICE_LIST).role, " ".join(name)
            if (
                role in _PER_SELLER
                and not re.fullmatch(r"\W*\d.*", seller)
                and _may_be_a_seller(seller)
            ):
                sellers.setdefault(seller, {})[role.replace("net_", "unit_")] = at
                break
    parts = [Part(own, {"seller": name}) for name, own in sellers.items() if "unit_price" in own]
    return parts if len(parts) > 1 else []


def bare_seller_parts(
    headings: list[Heading], columns: list[list[str]] | None = None
) -> list[Part]:
    """ "Alder, Birch", over nothing but prices."""
    parts = []
    for at, heading in _open(headings):
        cells = (
            {cell for cell in columns[at][:2000] if cell.lower() not in NOTHING}
            if columns
            else {"1"}
        )
        mostly_prices = 2 * sum(is_numeric(cell) or cell in NO_BID for cell in cells) > len(cells)
        if mostly_prices and _may_be_a_seller(heading.label) and not heading.label[:1].isdigit():
            parts.append(Part({"unit_price": at}, {"seller": heading.label}))
    return parts if len(parts) > 1 else []


def _may_be_a_seller(name: str) -> bool:
    lists = header_words.NOT_ON_OFFER, header_words.CHARGES, header_words.RISKY, header_words.PRICE
    return (
        bool(name) and not looks_harmless(name) and not any(words.found_in(name) for words in lists)
    )


def has_prices(headings: list[Heading]) -> bool:
    named = any(
        heading.role in (*PRICES, "ladder") for heading in headings if heading.role != IGNORED
    )
    return named or bool(tier_parts(headings) or named_seller_parts(headings))
