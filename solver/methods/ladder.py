"""What an order costs on one seller's tiers, as the compiled methods ask it."""

from tierbid.solver.kernels import INFINITY, Record, Records, compiled


@compiled
def order_cost(tier: Record, quantity: int) -> int:
    return tier.intercept + tier.price * quantity


@compiled
def unit_price(tier: Record, quantity: int) -> int:
    """An order's cost per unit, rounded up. On an all-units ladder it is the tier's price."""
    return tier.price if tier.intercept == 0 else tier.price - (-tier.intercept // quantity)


@compiled
def may_undercut(seller: Record, units: int, cost: int) -> bool:
    """Whether `units` at the seller's best price cost less than `cost`, without overflow."""
    return seller.best_price <= (cost - 1) // units


@compiled
def is_cheaper(cost: int, units: int, other_cost: int, other_units: int) -> bool:
    """Whether cost / units < other_cost / other_units. Euclid's way, as products could overflow."""
    while cost // units == other_cost // other_units:
        rest, other_rest = cost % units, other_cost % other_units
        if rest == 0 or other_rest == 0:
            return other_rest > 0
        cost, units, other_cost, other_units = other_units, other_rest, units, rest
    return cost // units < other_cost // other_units


@compiled
def tier_reached(seller: Record, tiers: Records, quantity: int) -> int:
    """The seller's last tier that starts at or below `quantity`, or the index before its first."""
    start, end = seller.first, seller.end
    while start < end:
        middle = (start + end) >> 1
        if tiers[middle].low <= quantity:
            start = middle + 1
        else:
            end = middle
    return start - 1


@compiled
def payment(seller: Record, tiers: Records, quantity: int) -> int:
    """What a seller without packs asks for `quantity`: INFINITY if it takes no such order."""
    if quantity == 0:
        return 0
    if quantity > seller.capacity or quantity < tiers[seller.first].low:
        return INFINITY
    return order_cost(tiers[tier_reached(seller, tiers, quantity)], quantity)
