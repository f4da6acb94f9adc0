"""The paper's two assumptions, as checks on one offer."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Literal

from tierbid.solver.errors import InputError
from tierbid.solver.offers import NO_LIMIT, Offer, Tier

Reading = Literal["strict", "breakpoints", "off"]


def assumption_1_breaches(offer: Offer) -> list[int]:
    """Assumption 1: the unit price never rises with quantity. Return the breaks where it does."""
    return [
        tier.min_qty
        for (before, _, _), (tier, _, _) in pairwise(_orderable(offer))
        if tier.unit_price > before.unit_price
    ]


def assumption_2_breaches(offer: Offer, reading: Reading = "strict") -> list[int]:
    """Assumption 2: the payment never falls with quantity. Return the breaks where it does.

    `strict` (the paper's eq. 4) compares a tier's smallest order with the order just below it,
    and `breakpoints` with the smallest order of the tier before.
    """
    if reading not in ("strict", "breakpoints", "off"):
        raise InputError(f"the reading must be strict, breakpoints or off, not {reading!r}")
    if reading == "off":
        return []
    return [
        tier.min_qty
        for (before, smallest, largest), (tier, quantity, _) in pairwise(_orderable(offer))
        if quantity * Fraction(tier.unit_price)
        < (largest if reading == "strict" else smallest) * Fraction(before.unit_price)
    ]


def _orderable(offer: Offer) -> Iterator[tuple[Tier, int, int]]:
    """Yield each tier that some order can reach, with its smallest and largest order."""
    tiers, step = offer.tiers, offer.order_multiple
    capacity = NO_LIMIT if offer.capacity is None else offer.capacity
    ends = [tier.min_qty - 1 for tier in tiers[1:]] + [capacity]
    for tier, end in zip(tiers, ends, strict=False):
        smallest = -(-max(tier.min_qty, offer.min_order) // step) * step
        if smallest <= end:
            yield tier, smallest, end - end % step
