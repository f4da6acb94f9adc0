"""Multiplies all the prices of an offer: by a seller's margin, or by an item's price level."""

from tierbid.agents.settings import MARGIN_DIGITS
from tierbid.errors import InputError
from tierbid.solver import MAX_PRICE_DIGITS, Offer

ONE = 10**MARGIN_DIGITS
"""A factor is a whole number of ten-thousandths, and this one changes nothing."""


def multiplied(offer: Offer, factor: int, places: int | None = None) -> Offer:
    """Multiply every price and the fixed cost by `factor` / `ONE`.

    The result is exact, so it keeps each assumption that `offer` keeps. With `places`, it is
    rounded up to that many decimal places instead.
    """
    if factor == ONE:
        return offer
    breaks, prices, digits, fixed_cost = offer.scaled()
    if not prices:
        return offer
    amounts = [fixed_cost, *prices]
    while digits and not any(amount % 10 for amount in amounts):
        amounts, digits = [amount // 10 for amount in amounts], digits - 1
    amounts, digits = [amount * factor for amount in amounts], digits + MARGIN_DIGITS
    if places is not None and digits > places:
        amounts, digits = [-(-amount // 10 ** (digits - places)) for amount in amounts], places
    if digits > MAX_PRICE_DIGITS:
        raise InputError(
            f"a cost of {offer.seller!r} has more than {MAX_PRICE_DIGITS - MARGIN_DIGITS} decimal "
            "places, so it cannot take a margin or a price level"
        )
    return Offer.from_scaled(
        offer.seller,
        breaks,
        amounts[1:],
        digits,
        offer.capacity,
        min_order=offer.min_order,
        order_multiple=offer.order_multiple,
        fixed_cost=amounts[0],
        pricing=offer.pricing,
    )
