"""What one header says: the column's role, its currency and unit, and any words left over."""

import re
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import lru_cache

from tierbid.pricelists.cell_text import clean_name
from tierbid.pricelists.currencies import currency_of
from tierbid.pricelists.values.cell_kinds import is_numeric
from tierbid.pricelists.values.dates import DATE
from tierbid.pricelists.values.numbers import UNIT, break_parts
from tierbid.pricelists.values.units import SaleUnit, unit_of
from tierbid.pricelists.vocabulary import header_words
from tierbid.pricelists.vocabulary.cell_words import TAX
from tierbid.pricelists.vocabulary.unit_words import EACH, PACKS, SOLD_IN
from tierbid.pricelists.vocabulary.word_lists import Names, fold, spaced, words

PRICES = ("unit_price", "net_price", "pack_price", "total")
QUANTITIES = ("min_qty", "max_qty", "capacity", "min_order", "order_multiple")
COUNTS = ("demand", "per_board")
ORDER_TERMS = ("freight", "free_freight_from", "min_spend", "discount_from")
IGNORED = "ignored"

GIVEN, CANONICAL = -2, -1
"""The ranks of a role that the user gave, and of a header that is the role's own name."""

_BRACKETS = re.compile(r"\([^)]*\)|\[[^\]]*\]")
_TAX = re.compile(
    r"\b(?:ex|(?:ex|in)c(?:l|luding|lusive of)?|with(?:out)?|before"
    r"|inkl|exkl|zzgl|ohne|mit|sin|con)\.? ?(?:vat|tax|gst|mwst|iva|btw)\b\.?|\b(?:ht|ttc)\b",
    re.IGNORECASE,
)
_PER = re.compile(
    r"(.+?)[ _]*(?:/|(?<![a-z])(?:per|pro|je|par|por|pour|in)(?![a-z])|_)[ _]*(.+)", re.I
)
SCALE = re.compile(r"\d\d|\b(?:thousands|hundreds|millions?|dozens)\b", re.IGNORECASE)
_EMPTY_REMARK = re.compile(rf"\d|1 ?{UNIT}|20[1-3]\d")  # a footnote, one unit, or a year
_INCOTERM = re.compile(r"(?:EXW|FCA|FOB|CIF|CFR|CPT|CIP|DAP|DDP)\b\D*")
_EDITION = re.compile(
    r"(?:\b[A-Z][a-z]{2,8} |\bQ[1-4] ?|\b\d\d?/)20\d\d\b"  # a month or a quarter
    r"|\b(?i:rev|revision|version)\.? [A-Z\d.]+\b"
)
_NAME_WITH_A_DIGIT = re.compile(r"\d+(?:[A-Z]\b|[A-Za-z]{4})")


class Topic(Enum):
    """What a header without a role is about, as far as its words tell."""

    DESCRIPTION = auto()
    """Something else than what an order costs, such as a lead time or a colour."""
    COMPARISON = auto()
    """Money that is not to be paid, such as a last price."""
    CHARGE = auto()
    """Money that may be: a fee, a discount or another price."""
    QUANTITY = auto()
    """A pack, a limit or a factor."""
    UNKNOWN = auto()


_HARMLESS = Topic.DESCRIPTION, Topic.COMPARISON


@dataclass(eq=False)
class Heading:
    """A header, taken apart. "Price (EUR, per 100)" has a role, a currency and a unit."""

    text: str
    label: str = ""
    """The text without its currency and its remarks in brackets."""
    role: str = ""
    rank: int = 0
    """How clear the name is: GIVEN, CANONICAL, then 0 for the vocabulary's first group, and on."""
    currency: str = ""
    unit: str = ""
    """What a price is for, or what a quantity counts."""
    leftover: str = ""
    """The words beside the name that are not understood."""
    seller: str = ""
    """Whose column it is, where another row of the header says so."""

    @property
    def is_given(self) -> bool:
        return self.rank == GIVEN

    @property
    def is_stated(self) -> bool:
        """Whether the role is beyond doubt, because the user or the header named it."""
        return self.rank <= CANONICAL

    @property
    def topic(self) -> Topic:
        return _topic_of(self.text)

    @property
    def is_harmless(self) -> bool:
        return self.topic in _HARMLESS


@lru_cache(maxsize=2**12)
def heading_of(cell: str, names: Names) -> Heading:
    """Take a header apart. Its role is empty if `names` does not know it."""
    text = clean_name(cell[:200])
    if not text:
        return Heading("")
    if (role := text.lower()) in names.roles:  # the canonical file needs no vocabulary
        return Heading(text, text, role, 0 if role in ("total", "unit", "discount") else CANONICAL)
    whole, currency = _without_currency(text)
    whole = whole if names.find(whole) else _TAX.sub("", whole)
    remarks = [found[1:-1].strip(" ,") for found in _BRACKETS.findall(whole)]
    remarks = [remark for remark in remarks if remark and not _EMPTY_REMARK.fullmatch(remark)]
    label = _BRACKETS.sub("", whole).strip(" _,*:")
    heading = Heading(text, label, currency=currency)
    if found := _find(" ".join([label, *remarks]), names):
        return replace(heading, role=found[0], rank=found[1])
    if any(map(_is_a_duration, remarks)):
        return heading  # Shipping (days)
    if found := _find(label, names):
        heading = replace(heading, role=found[0], rank=found[1])
    elif (match := _PER.fullmatch(label)) and (found := _find(match[1], names)):
        is_unit = unit_of(match[2]).is_known and not (match[2].isdecimal() and "_" in label)
        is_quantity = found[0] in (*QUANTITIES, *COUNTS)
        if (is_unit and found[0] in PRICES) or (
            is_quantity and (is_unit or SCALE.search(match[2]))
        ):
            heading = replace(heading, role=found[0], rank=found[1])
            remarks.append(f"per {match[2]}" if found[0] in PRICES else match[2])
    for remark in remarks:
        heading = _with_remark(heading, remark, names)
    return heading


def _is_a_duration(remark: str) -> bool:
    """ "Days" is what a column counts, but "30 days" is a condition on it."""
    is_time = header_words.ABOUT_TIME.found_in(remark) and remark not in header_words.PLAIN_REMARKS
    return is_time and not re.search(r"\d", remark)


def _with_remark(heading: Heading, remark: str, names: Names) -> Heading:
    """A remark is a break, as in "(5+)", or a unit, or says nothing new. Or it is left over."""
    unit = unit_of(remark)
    is_unit = unit.is_known and unit != SaleUnit() and not heading.unit
    if heading.role in PRICES and break_parts(remark):
        return replace(heading, role="", label=f"{heading.label} {remark}")
    is_for_one = heading.label.rpartition(" ")[2] in EACH
    if heading.role in PRICES and unit.is_pack and (is_for_one or SOLD_IN.found_in(remark)):
        if heading.rank == 0 and SOLD_IN.found_in(remark):  # Unit price (in packs of 5)
            return replace(heading, unit=f"each, {remark}")
        is_unit = False
    if heading.role in ("", *PRICES) and is_unit:
        return replace(heading, unit=re.sub(r"(?i)^per |^/ ?", "", remark))
    if heading.role in (*QUANTITIES, *COUNTS) and is_unit and unit.holds == 1:
        if heading.rank and heading.role in QUANTITIES and unit.measure != "piece":
            return replace(heading, role="")  # Volume (m)
        return replace(heading, unit=remark)
    if _says_nothing_new(remark, heading.role, names):
        return heading
    if heading.role in PRICES and re.fullmatch(r"(?i)(?:per |/)[^\W\d_]+", remark):
        return replace(heading, unit=re.sub(r"(?i)^per |^/", "", remark))  # Price (per sheet)
    return replace(heading, leftover=f"{heading.leftover} {remark}".strip())


def _says_nothing_new(remark: str, role: str, names: Names) -> bool:
    """Such as "MOQ" after "Minimum order", "flat", "as of 2026-05-31", or a country's code."""
    undated = _EDITION.sub("", DATE.sub("", remark))
    rest = header_words.PLAIN_REMARKS.removed_from(undated.replace("-", " "))
    if (role and role in map(names.role_of, (remark, rest))) or _INCOTERM.fullmatch(remark):
        return True
    if role == "freight":
        rest = header_words.CARRIERS.removed_from(rest)
    is_country = role in ("", "capacity") and bool(re.fullmatch("[A-Z]{2}", remark))
    return is_country or not re.search(r"[\w%<>≤≥]", rest)


def _find(label: str, names: Names) -> tuple[str, int] | None:
    """A technical name may start with its table: "seller_ids/price", "BoM Lines/Qty", "sp.qty"."""
    label = label.strip()
    link = re.fullmatch(r"(?:\w+_ids/)?(\w+_id)(?:/\.?\w+)?", label)
    path = re.fullmatch(r"(?:\w+_ids/|[a-z_]+\.|[A-Z]{4}-)(\w{3,})", label)
    child = re.fullmatch(r"(?:\w+ Lines?|Default)/(.+)", label)
    readings = [label, *(match[1] for match in (link, path, child) if match)]
    if label.startswith("prices."):  # a table of tiers, whose quantity is no "quantity prices"
        readings.reverse()
    return next(filter(None, map(names.find, readings)), None)


def _without_currency(text: str) -> tuple[str, str]:
    currency = ""
    for word in re.findall(r"[A-Za-z]{0,2}\$|[^\W\d_]+|[^\w\s]", text):
        if word.lower() != "ft" and (found := currency_of(word)):
            currency = found
            text = re.sub(rf"(?:\b[ie]n )?{re.escape(word)}", "", text, count=1)
    return text, currency


@lru_cache(maxsize=2**12)
def _topic_of(header: str) -> Topic:
    """The first test that fits decides, so "Shipping time" is no charge and "Site fee" is one."""
    if _is_for_comparison(header):
        return Topic.COMPARISON
    if _is_about_time(header) or header_words.CUSTOMS_CODES.found_in(header):
        return Topic.DESCRIPTION
    if header_words.CHARGES.found_in(header):
        return Topic.CHARGE
    last = "".join(words(header)[-1:])
    is_described = header_words.DESCRIBES.found_in(header) or last in header_words.IDENTIFIES
    overruling = header_words.ABOUT_TIME, header_words.SIZES_OF_PACKS
    if is_a_price(header) and (last in ("price", "cost") or not is_described):  # Volume price
        return Topic.CHARGE
    if is_described and not any(each.found_in(header) for each in overruling):
        return Topic.DESCRIPTION
    is_packed = PACKS.found_in(header) or re.search("(?i)pack|batch", header)
    return Topic.QUANTITY if is_packed or header_words.RISKY.found_in(header) else Topic.UNKNOWN


def _is_about_time(header: str) -> bool:
    """ "Lead time" is. "Lead time surcharge", "Shipping 3 days" and "Days valid" are not."""
    *before, rest = re.split(header_words.ABOUT_TIME.pattern, fold(spaced(header)))
    is_a_charge = header_words.CHARGES.found_in("".join(words(rest)[:1]))
    is_a_term = header_words.VALIDITY.found_in(header) and "time" not in header.lower()
    is_a_service = header_words.FREIGHT.found_in(header) and re.search(r"\d", "".join(before))
    return bool(before) and not (is_a_charge or is_a_term or is_a_service)


def is_a_price(header: str) -> bool:
    return header_words.PRICE.found_in(header) and not header_words.NOT_ON_OFFER.found_in(header)


def _is_for_comparison(header: str) -> bool:
    """Whether money under this header is not to be paid: "Last price", or "Total incl. VAT".

    The header must be understood whole: "Estimated tariff" and "Market adjustment" are charges.
    """
    if header_words.CHARGES.found_in(header) or header_words.FREIGHT.found_in(header):
        return False
    if header_words.COMPARED.found_in(header) and header_words.PRICE.found_in(header):
        return True
    telling = header_words.COMPARED, header_words.SUMS, TAX
    known = *telling, header_words.BESIDE_SUMS, header_words.PRICE
    return any(each.found_in(header) for each in telling) and all(
        word.isdecimal() or currency_of(word) or any(each.found_in(word) for each in known)
        for word in words(header)
    )


def may_be_a_seller(name: str) -> bool:
    """Whether the words above a column of prices can be a seller's name."""
    lists = (
        *(header_words.NOT_ON_OFFER, header_words.CHARGES, header_words.RISKY),
        *(header_words.PRICE, header_words.SUMS, header_words.COMPARED, TAX),
    )
    is_something_else = _topic_of(name) in _HARMLESS or any(each.found_in(name) for each in lists)
    return bool(name) and not is_something_else and not is_a_quantity(name)


def is_a_quantity(text: str) -> bool:
    """Whether text is a number or a measure, as "5K" and "25 kg" are, and no name such as "3M"."""
    has_a_number = is_numeric(text) or re.match(r"\W*\d", text)
    return bool(break_parts(text) or (has_a_number and not _NAME_WITH_A_DIGIT.match(text)))
