"""Cells that hold more than a number: a status, stock in words, and a whole ladder."""

import json
import re
from contextlib import suppress

from tierbid.pricelists.cell_text import POINT
from tierbid.pricelists.values.numbers import CellError, Numbers, break_parts
from tierbid.pricelists.vocabulary.cell_words import (
    IN_FORCE,
    IN_STOCK,
    NO,
    NO_BID,
    NOT_IN_FORCE,
    NOTHING,
    ON_ORDER,
    SOLD_OUT,
    UNLIMITED,
    YES,
)
from tierbid.pricelists.vocabulary.header_words import ABOUT_TIME, PRICE_LIST

STATES = ("active", "inactive")

_AT_LEAST = re.compile(r"^(?:>=?|≥|over|more than|uber|mehr als|plus de|mas de)|\+")
_TIER = re.compile(
    r"(?P<start>.*?\d.*?)(?:\s*(?:=>|->|[:=@→]|\bat\b|\s-\s)\s*|(?<=\+)\s*|\s+(?=[$€£]))(?P<price>.*\d.*)"
)
_BETWEEN_TIERS = (r"\s*[;|\n]\s*", r",\s+", r"\s+/\s+", ",", r"\s+")


def is_in_force(role: str, cell: str) -> bool:
    if cell.lower() in NOTHING:
        return True
    if cell in YES or cell in NO:
        return (cell in YES) == (role == "active")
    if cell in NOT_IN_FORCE or cell in NO_BID or cell in SOLD_OUT:
        return False
    if role == "active" and (cell in IN_FORCE or cell in IN_STOCK):
        return True
    raise CellError("does not say whether the offer holds")


def stock(cell: str, numbers: Numbers) -> tuple[int | None, str]:
    """Return what can be had now, None for no limit, and what to remark on it."""
    if cell[0].isdecimal() and cell[-1].isdecimal():
        return numbers.quantity(cell), ""
    if cell in UNLIMITED:
        return None, ""
    parts = [part.strip(" ).!") for part in re.split(r"[;(\n]|,\s", cell.replace(POINT, "."))]
    now = [part for part in parts if not ON_ORDER.found_in(part)]
    text = " ".join(now[:1] + [part for part in now[1:] if not ABOUT_TIME.found_in(part)])
    if not now or text in NO or (SOLD_OUT.found_in(text) and not re.search("[1-9]", text)):
        return 0, ""
    if not re.search(r"\d", text) and (text in IN_STOCK or text in YES):
        return None, "In stock, with no number, is taken as no limit"
    rest = IN_STOCK.removed_from(text).strip(" :,")
    if len(parts) > 1 and sum(bool(re.search(r"\d", part)) and part in text for part in now) > 1:
        raise CellError("gives more than one number")
    least = _AT_LEAST.sub("", rest).strip()
    remark = (
        "" if least == rest else "Stock is given as a least number, which is taken as the limit"
    )
    return numbers.quantity(cell if POINT in cell else least or cell), remark


def tiers_in(cell: str) -> list[tuple[str, str]]:
    """Return the breaks and prices in "10:4.50; 50:4" or the like, or nothing if it is none."""
    if cell[:1] in ("[", "{"):
        with suppress(ValueError, TypeError, KeyError, AttributeError, RecursionError):
            return _tiers_in_json(cell)
        return []
    if len(cell) > 2000 or not re.search(r"[:=@+→]|->|\sat\s|\s[-$€£]", cell):
        return []
    for between in _BETWEEN_TIERS:
        matches = [_TIER.fullmatch(part) for part in re.split(between, cell.strip(";|, ")) if part]
        tiers = [(match["start"].strip(), match["price"].strip()) for match in matches if match]
        if len(tiers) == len(matches) and all(
            break_parts(start) and not re.search(r"[:=@+]|\d\D*\s\D*\d+[.,]\d\d?\b", price)
            for start, price in tiers
        ):
            return tiers
    return []


def _tiers_in_json(cell: str) -> list[tuple[str, str]]:
    data = json.loads(cell, parse_int=str, parse_float=lambda text: text.replace(".", POINT))
    tiers = []
    for tier in data.items() if isinstance(data, dict) else data:
        if isinstance(tier, dict):
            roles = {PRICE_LIST.role_of(name) or name: value for name, value in tier.items()}
            price = f"{roles.pop('unit_price')} {roles.pop('currency', '')}"
            tier = [roles.pop("min_qty"), price, *roles]  # any other key may change the price
        start, price = tier
        tiers.append((start.strip(), price.strip()))
    return tiers
