"""What one header says: the column's role, and the currency, unit or break that it adds."""

import re
from functools import lru_cache
from typing import NamedTuple

from tierbid.pricelists.currencies import currency_of
from tierbid.pricelists.names import clean_name
from tierbid.pricelists.reading import Reading
from tierbid.pricelists.values.numbers import UNIT, break_parts
from tierbid.pricelists.values.units import Unit, unit_of
from tierbid.pricelists.vocabulary.header_words import ABOUT_TIME
from tierbid.pricelists.vocabulary.word_lists import Names

PRICES = ("unit_price", "net_price", "pack_price", "total")
QUANTITIES = ("min_qty", "max_qty", "capacity", "min_order", "order_multiple", "demand")
IGNORED = "ignored"

_BRACKETS = re.compile(r"\([^)]*\)|\[[^\]]*\]")
_TAX = re.compile(
    r"\b(?:ex|excl?|incl?|inkl|exkl|zzgl|ohne|mit|sin|con)\.? ?(?:vat|tax|gst|mwst|iva|btw)\b\.?"
    r"|\b(?:ht|ttc)\b",
    re.IGNORECASE,
)
_PER = re.compile(
    r"(.+?)[ _]*(?:/|(?<![a-z])(?:per|pro|je|par|por|pour|in)(?![a-z])|_)[ _]*(.+)", re.I
)
_SCALE = re.compile(r"\d\d|\b(?:thousands|hundreds|millions?|dozens)\b", re.IGNORECASE)


class Heading(NamedTuple):
    text: str
    label: str = ""
    """The text without its currency and its remarks in brackets."""
    role: str = ""
    rank: int = 0
    """0 for the clearest names, and -1 where the user gave the role or the header is its name."""
    currency: str = ""
    unit: str = ""
    """What a price is for, or what a quantity counts."""
    remark: str = ""

    @property
    def is_stated(self) -> bool:
        return self.rank < 0


def same_header(header: str, typed: str) -> bool:
    return clean_name(header).casefold() == clean_name(typed).casefold()


def headings_of(cells: list[str], names: Names, reading: Reading) -> list[Heading]:
    headings = [heading_of(cell, names) for cell in cells]
    for at, heading in enumerate(headings if reading.columns or reading.ignored else ()):
        name = heading.text or f"column {at + 1}"
        for role, header in reading.columns:
            if role in names.roles and same_header(name, header):
                headings[at] = heading._replace(role=role, rank=-2)
        if any(same_header(name, header) for header in reading.ignored):
            headings[at] = Heading(heading.text, role=IGNORED)
    return headings


@lru_cache(maxsize=2**12)
def heading_of(cell: str, names: Names) -> Heading:
    text = clean_name(cell[:200])
    if not text:
        return Heading("")
    if text.lower() in names.roles:  # the canonical file needs no vocabulary
        role = text.lower()
        return Heading(text, text, role, -1 if role not in ("total", "unit", "discount") else 0)
    whole, currency = _without_currency(text)
    whole = whole if names.find(whole) else _TAX.sub("", whole)
    remarks = [found[1:-1].strip() for found in _BRACKETS.findall(whole)]
    remarks = [
        remark for remark in remarks if remark and not re.fullmatch(rf"\d|1 ?{UNIT}", remark)
    ]
    label = _BRACKETS.sub("", whole).strip(" _,*:")
    heading = Heading(text, label, currency=currency, remark=" ".join(remarks))
    if found := _find(f"{label} {heading.remark}", names):
        return heading._replace(role=found[0], rank=found[1], remark="")
    if any(ABOUT_TIME.found_in(remark) for remark in remarks):
        return heading  # Shipping (days)
    if found := _find(label, names):
        return _with_remarks(heading._replace(role=found[0], rank=found[1]), remarks)
    if (match := _PER.fullmatch(label)) and (found := _find(match[1], names)):
        unit = unit_of(match[2])
        is_break = match[2].isdigit() and "_" in label
        if unit.is_known and found[0] in (*PRICES, *QUANTITIES) and not is_break:
            return heading._replace(role=found[0], rank=found[1], unit=match[2])
        if found[0] in QUANTITIES and _SCALE.search(match[2]):
            return heading._replace(role=found[0], rank=found[1], unit=match[2])
    return heading


def _find(label: str, names: Names) -> tuple[str, int] | None:
    """A technical name may start with its table: "seller_ids/price", "EINE-NETPR", "sp.qty"."""
    label = label.strip()
    link = re.fullmatch(r"(?:\w+_ids/)?(\w+_id)(?:/\.?\w+)?", label)
    path = re.fullmatch(r"(?:\w+_ids/|[a-z_]+\.|[A-Z]{4}-)(\w{3,})", label)
    readings = [label, *(match[1] for match in (link, path) if match)]
    if label.startswith("prices."):  # a table of tiers, whose quantity is no "quantity prices"
        readings.reverse()
    return next(filter(None, map(names.find, readings)), None)


def _without_currency(text: str) -> tuple[str, str]:
    currency = ""
    for word in re.findall(r"[A-Za-z]{0,2}\$|[^\W\d_]+|[^\w\s]", text):
        if word.lower() != "ft" and (found := currency_of(word)):
            currency = found
            text = re.sub(rf"(?:\b[ie]n )?{re.escape(word)}(?: ?/ ?{UNIT}$)?", "", text, count=1)
    return text, currency


def _with_remarks(heading: Heading, remarks: list[str]) -> Heading:
    """A remark may give a unit, as "(per 100)" does, or make the column a break: "(5+)"."""
    if heading.role not in (*PRICES, *QUANTITIES):
        return heading
    for remark in remarks:
        if break_parts(remark) and heading.role in PRICES:
            return heading._replace(role="", label=f"{heading.label} {remark}", remark="")
        unit = unit_of(remark)
        if (unit.is_known and unit != Unit()) or _SCALE.search(remark):
            if heading.role in QUANTITIES and heading.rank and unit.measure not in ("", "piece"):
                return heading._replace(role="")  # Volume (m)
            return heading._replace(unit=remark, remark="")
    return heading
