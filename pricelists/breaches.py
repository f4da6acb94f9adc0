"""Where the offers of a file break the paper's assumptions."""

from collections.abc import Iterator
from typing import NamedTuple

from tierbid.pricelists.price_list import PriceList
from tierbid.pricelists.quotes import Quotes
from tierbid.solver import Offer, assumption_1_breaches, assumption_2_breaches, plain


class Breach(NamedTuple):
    """A price break, at its line of the file, where Assumption 1 or 2 fails."""

    assumption: int
    line: int
    item: str
    seller: str
    reading: str
    """For Assumption 2, the readings that fail. What fails `breakpoints` fails `strict` too."""
    evidence: str


def find_breaches(price_list: PriceList, quotes: Quotes) -> Iterator[Breach]:
    """Find where the unit price rises (Assumption 1) and where more costs less (Assumption 2).

    Args:
        price_list: The files, which know the line of each break.
        quotes: The offers that were read from them for one item.

    Yields:
        The breaches, offer by offer.
    """
    for offer in quotes.offers:
        rises, falls = assumption_1_breaches(offer), assumption_2_breaches(offer, "strict")
        if not rises and not falls:
            continue
        lines = price_list.lines(quotes.item, offer.seller)
        loose = assumption_2_breaches(offer, "breakpoints")
        for min_qty in rises + falls:
            place = lines[min_qty], quotes.item, offer.seller
            if min_qty in rises:
                yield Breach(1, *place, "", _price_rise(offer, min_qty))
            else:
                reading = "strict, breakpoints" if min_qty in loose else "strict"
                yield Breach(2, *place, reading, _cost_fall(offer, min_qty))


def _price_rise(offer: Offer, min_qty: int) -> str:
    *_, old, new = (plain(tier.unit_price) for tier in offer.tiers if tier.min_qty <= min_qty)
    return f"the price rises from {old} to {new} at {min_qty}"


def _cost_fall(offer: Offer, min_qty: int) -> str:
    """Compare the whole packs on either side of the break."""
    above = min_qty + -min_qty % offer.order_multiple
    below = above - offer.order_multiple
    return f"{above} cost {plain(offer.cost(above))}, but {below} cost {plain(offer.cost(below))}"
