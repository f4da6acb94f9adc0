"""An offer is a seller's costs times 1 + margin, exactly, so it keeps each assumption they keep."""

from tierbid.agents.settings import MARGIN_DIGITS
from tierbid.errors import InputError
from tierbid.solver import DIGITS, FIXED_COST, HEADER, MAX_PRICE_DIGITS, TIER_COUNT, Offer, rows_of


def with_margin(costs: Offer, steps: int) -> Offer:
    """Raise every price and the fixed cost by `steps` units of the margin's last decimal place."""
    [row] = rows_of([costs])
    count, digits, factor = row[TIER_COUNT], row[DIGITS], 10**MARGIN_DIGITS + steps
    if not steps or not count:
        return costs
    amounts = [row[FIXED_COST], *row[HEADER + count : HEADER + 2 * count]]
    while digits and not any(amount % 10 for amount in amounts):
        amounts, digits = [amount // 10 for amount in amounts], digits - 1
    if digits + MARGIN_DIGITS > MAX_PRICE_DIGITS:
        raise InputError(
            f"a cost of {costs.seller!r}, who adds a margin, has more than "
            f"{MAX_PRICE_DIGITS - MARGIN_DIGITS} decimal places"
        )
    fixed_cost, *prices = [amount * factor for amount in amounts]
    return Offer.from_scaled(
        costs.seller,
        row[HEADER : HEADER + count],
        prices,
        digits + MARGIN_DIGITS,
        costs.capacity,
        min_order=costs.min_order,
        order_multiple=costs.order_multiple,
        fixed_cost=fixed_cost,
        pricing=costs.pricing,
    )
