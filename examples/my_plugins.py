"""A clearing method and an offer distribution of your own. plugins.toml names them."""

import numpy as np

from tierbid.solver import Offer


def largest_first(offers: list[Offer], demand: int) -> dict[str, int] | None:
    """Buy from as few sellers as possible. tierbid checks and prices the orders."""
    orders = {}
    for offer in sorted(offers, key=lambda offer: offer.capacity, reverse=True):
        orders[offer.seller] = min(offer.capacity, demand)
        demand -= orders[offer.seller]
        if demand == 0:
            return orders
    return None


def two_sizes(rng: np.random.Generator, size: int, share: float) -> np.ndarray:
    """Sellers of 100 units, and a `share` of 1,000. Draw only from `rng`, so that runs repeat."""
    return np.where(rng.random(size) < share, 1000, 100)
