"""The audit that every allocation passes before it becomes an award.

It prices the orders from the offers' own rows, and shares no code with the book or the methods.
"""

from tierbid.solver.kernels import BYTES, INTEGER, INTEGERS, Integers, compiled, kernel
from tierbid.solver.money import MAX_SCALED_COST
from tierbid.solver.packing import (
    CAPACITY,
    DIGITS,
    FIXED_COST,
    HEADER,
    INCREMENTAL,
    MIN_ORDER,
    MULTIPLE,
    TIER_COUNT,
)

_LARGEST_TERM = 4.0 * MAX_SCALED_COST  # two of these and an allowed cost still fit in 64 bits


def fault_in(
    rows: Integers, orders: Integers, demand: int, overbuy: bool, cost: int, digits: int
) -> str | None:
    """What is wrong with an order for each offer, at a claimed `cost` in units of 10**-digits."""
    refused, bought, paid = _add_up(rows, orders, digits)
    if refused >= 0:
        return f"the order from offer number {refused + 1} is not one that can be priced"
    if bought < demand or (bought > demand and not overbuy):
        return f"the orders add up to {bought:,}, and the demand is {demand:,}"
    return None if paid == cost else f"its allocation costs {paid:,} units, and not {cost:,}"


@compiled
def _payment(row: Integers, length: int, quantity: int, digits: int) -> int:
    """What an order costs. -1 if the seller does not take it, or if the sum could overflow."""
    if not row[MIN_ORDER] <= quantity <= row[CAPACITY] or quantity % row[MULTIPLE]:
        return -1
    count, at, scale = row[TIER_COUNT], HEADER, 1
    while at + 1 < HEADER + count and row[at + 1] <= quantity:
        at += 1
    for _ in range(digits - row[DIGITS]):
        scale *= 10
    price, intercept = row[at + count], row[at + 2 * count] if at + 2 * count < length else 0
    if max(float(price) * quantity, float(abs(intercept))) * scale > _LARGEST_TERM:
        return -1
    return (intercept + price * quantity) * scale


@kernel(BYTES, INTEGERS, INTEGER)
def _add_up(rows: Integers, orders: Integers, digits: int) -> tuple[int, int, int]:
    """Returns the first offer whose order cannot be priced or else -1, the units and the cost."""
    start = bought = paid = 0
    for offer in range(len(orders)):
        if start == len(rows):
            return offer, bought, paid
        row = rows[start:]
        length = HEADER + row[TIER_COUNT] * (3 if row[FIXED_COST] or row[INCREMENTAL] else 2)
        if orders[offer]:
            payment = _payment(row, length, orders[offer], digits)
            bought, paid = bought + orders[offer], paid + payment
            if payment < 0 or paid > MAX_SCALED_COST:
                return offer, bought, paid
        start += length
    return -1, bought, paid
