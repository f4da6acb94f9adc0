"""Slow, plain ways to find an optimum, and random markets to try them on.

They read offers through the public properties and share no code with the methods.
"""

from decimal import Decimal
from itertools import pairwise, product

import numpy as np
from scipy.ndimage import minimum_filter1d

from tierbid.solver import Offer

NONE = 2**52  # exact in a double, which scipy's filter uses


def orders_of(offer, most, alpha=None):
    """Map each quantity up to `most` that the seller takes to its cost."""
    costs = {0: Decimal(0)}
    most = most if offer.capacity is None else min(most, offer.capacity)
    for min_qty, price in offer.tiers:
        for quantity in range(max(min_qty, offer.min_order), most + 1):
            if quantity % offer.order_multiple == 0 and (alpha is None or price <= alpha):
                costs[quantity] = cost_of(offer, quantity)
    return costs


def cost_of(offer, quantity):
    """Straight from the definitions of the two kinds of pricing."""
    reached = [tier for tier in offer.tiers if tier.min_qty <= quantity]
    if offer.pricing == "all_units":
        return offer.fixed_cost + quantity * reached[-1].unit_price
    firsts = [1, *(tier.min_qty for tier in reached[1:]), quantity + 1]
    units = [after - first for first, after in pairwise(firsts)]
    return offer.fixed_cost + sum(n * t.unit_price for n, t in zip(units, reached, strict=True))


def brute_force(offers, demand, overbuy=False, alpha=None):
    """Try every combination of quantities."""
    menus = [orders_of(offer, 60 if overbuy else demand, alpha).items() for offer in offers]
    return min(
        (
            sum(cost for _, cost in orders)
            for orders in product(*menus)
            if (total := sum(quantity for quantity, _ in orders)) == demand
            or (overbuy and total > demand)
        ),
        default=None,
    )


def dynamic_program(offers, demand, overbuy=False, alpha=None, digits=2):
    """The least cost of every total, one tier at a time, with a sliding-window minimum."""
    most = demand + (max(offer.capacity for offer in offers) if overbuy else 0)
    best = np.full(most + 1, NONE)
    best[0] = 0
    for offer in offers:
        tiers, step = offer.tiers, offer.order_multiple
        after = best.copy()
        for (min_qty, price), following in zip(tiers, [*tiers[1:], None], strict=False):
            end = min(most, following.min_qty - 1 if following else offer.capacity)
            fewest, widest = -(-max(min_qty, offer.min_order) // step), end // step
            if fewest <= widest and (alpha is None or price <= alpha):
                pack_price = int(price * 10**digits) * step
                once = int(cost_of(offer, fewest * step) * 10**digits) - fewest * pack_price
                after = np.minimum(after, _with_tier(best, step, fewest, widest, pack_price) + once)
        best = after
    cost = int(best[demand:].min())
    return None if cost > NONE // 2 else Decimal(cost) / 10**digits


def _with_tier(best, step, fewest, widest, pack_price):
    table = np.pad(best, (0, -len(best) % step), constant_values=NONE).reshape(-1, step)
    ramp = pack_price * np.arange(len(table))[:, None]
    width = widest - fewest + 1
    window = minimum_filter1d(
        table - ramp, width, axis=0, mode="constant", cval=NONE, origin=(width - 1) // 2
    )
    result = np.full_like(table, NONE)
    result[fewest:] = window[: len(table) - fewest] + ramp[fewest:]
    return np.minimum(result.ravel()[: len(best)], NONE)


def random_offer(rng, name, *, fixed=False, incremental=False, flat=False, **kind):
    """With `flat`, many are whole lots at a flat price, which is often their size plus 3."""
    offer = _all_units_offer(rng, name, **kind)
    if flat and rng.random() < 0.9:
        units = offer.capacity
        price = units + rng.choice([3, 3, 3, rng.randint(0, 9)])
        return Offer(name, [(units, 0)], units, fixed_cost=price)
    if fixed and rng.random() < 0.7:
        offer = offer.replace(fixed_cost=Decimal(rng.choice([1, 7, 50, 400, 9000])) / 100)
        if rng.random() < 0.15:
            offer = offer.replace(tiers=[(offer.min_order, 0)])
    return offer.replace(pricing="incremental") if incremental and rng.random() < 0.6 else offer


def _all_units_offer(rng, name, *, size, rising=False, minimums=False, packs=False, lots=False):
    """Prices come from a short list, so that ties are common."""
    capacity = rng.randint(max(1, size // 4), size)
    breaks = sorted({0, *(rng.randint(1, capacity) for _ in range(rng.randint(0, 5)))})
    if lots:
        breaks = sorted({*breaks, capacity})
    cents = [rng.randint(100, 100 + rng.choice([4, 30, 200])) for _ in breaks]
    if not rising:
        cents.sort(reverse=True)
    if lots:
        cents[-1] = rng.choice([99, 100])
    if minimums and len(breaks) > 1:
        skipped = rng.randrange(len(breaks))
        breaks, cents = breaks[skipped:], cents[skipped:]
    return Offer(
        name,
        [(min_qty, Decimal(price) / 100) for min_qty, price in zip(breaks, cents, strict=True)],
        capacity,
        min_order=rng.randint(1, capacity) if minimums and rng.random() < 0.3 else 1,
        order_multiple=rng.choice([1, 2, 3, 4, 5, 7, 10, size // 8 + 1]) if packs else 1,
    )


def random_market(rng, sellers, size, twins=False, **kind):
    """Offers, and a demand that is sometimes beyond them."""
    offers = [random_offer(rng, f"S{i}", size=size, **kind) for i in range(rng.randint(1, sellers))]
    if twins:
        models = offers[: rng.randint(1, 3)]
        offers = [rng.choice(models).replace(seller=offer.seller) for offer in offers]
    supply = sum(offer.capacity for offer in offers)
    return offers, rng.randint(1, rng.choice([supply // 3 + 1, supply + 1]))
