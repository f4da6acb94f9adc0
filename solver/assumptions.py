"""The paper's two assumptions, as checks on one offer."""

from itertools import pairwise
from typing import Literal

from tierbid.errors import InputError
from tierbid.solver.offers import Offer

Reading = Literal["strict", "breakpoints", "off"]


def assumption_1_breaches(offer: Offer) -> list[int]:
    """Check the paper's Assumption 1: the unit price never rises with quantity.

    Args:
        offer: The offer to check.

    Returns:
        The breaks at which the price rises.

    Examples:
        >>> assumption_1_breaches(Offer("Alder", [(0, 3), (10, 2), (50, 4)]))
        [50]
    """
    if offer.pricing == "incremental":  # every tier counts, also one in which no order can end
        steps = pairwise(offer.tiers)
        return [at for (_, before), (at, price) in steps if at > 1 and price > before]
    return [
        piece.min_qty for before, piece in pairwise(offer.pieces()) if piece.slope > before.slope
    ]


def assumption_2_breaches(offer: Offer, reading: Reading = "strict") -> list[int]:
    """Check the paper's Assumption 2: the payment never falls with quantity.

    Args:
        offer: The offer to check.
        reading: "strict" (the paper's eq. 4) compares a tier's smallest order with the order just
            below it, and "breakpoints" with the smallest order of the tier before. "off" finds
            no breach.

    Returns:
        The breaks at which the payment falls.

    Examples:
        >>> assumption_2_breaches(Offer("Alder", [(0, 3), (10, 2)]))  # 9 cost 27, and 10 cost 20
        [10]
    """
    if reading not in ("strict", "breakpoints", "off"):
        raise InputError(f"the reading must be strict, breakpoints or off, not {reading!r}")
    if reading == "off":
        return []
    return [
        piece.min_qty
        for before, piece in pairwise(offer.pieces())
        if offer.scaled_cost(piece.low)
        < offer.scaled_cost(before.high if reading == "strict" else before.low)
    ]
