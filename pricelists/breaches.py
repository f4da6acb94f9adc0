"""Where the offers of a file break the paper's assumptions."""

from collections.abc import Iterator
from typing import NamedTuple

from tierbid.pricelists.price_list import PriceList
from tierbid.pricelists.quotes import Quotes
from tierbid.solver import assumption_1_breaches, assumption_2_breaches, plain


class Breach(NamedTuple):
    assumption: int
    line: int
    item: str
    seller: str
    reading: str
    """For Assumption 2, the readings that fail. What fails `breakpoints` fails `strict` too."""
    evidence: str


def find_breaches(price_list: PriceList, quotes: Quotes) -> Iterator[Breach]:
    for offer in quotes.offers:
        rises, falls = assumption_1_breaches(offer), assumption_2_breaches(offer, "strict")
        if not rises and not falls:
            continue
        lines = price_list.lines(quotes.item, offer.seller)
        loose = assumption_2_breaches(offer, "breakpoints")
        for min_qty in rises + falls:
            above = min_qty + -min_qty % offer.order_multiple
            below = above - offer.order_multiple
            place = lines[min_qty], quotes.item, offer.seller
            if min_qty in rises:
                before = [tier for tier in offer.tiers if tier.min_qty <= min_qty][-2:]
                old, new = (plain(tier.unit_price) for tier in before)
                yield Breach(1, *place, "", f"the price rises from {old} to {new} at {min_qty}")
            else:
                old, new = plain(offer.cost(below)), plain(offer.cost(above))
                reading = "strict, breakpoints" if min_qty in loose else "strict"
                yield Breach(2, *place, reading, f"{above} cost {new}, but {below} cost {old}")
