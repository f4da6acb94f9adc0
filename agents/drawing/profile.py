"""The few numbers that describe each of many offers."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tierbid.agents.distributions.families import Floats
from tierbid.solver import Offer

MEASURES = ("capacity", "best_price", "tiers", "discount")
"""The rows of a profile, which has a column for each offer. What an offer lacks is NaN."""


class Ladders(NamedTuple):
    """Offers for one item, measured."""

    offers: list[Offer]
    profile: Floats
    tally: dict[str, float]
    """Where they are not what was asked for."""


def joined(parts: Sequence[Ladders]) -> Ladders:
    if len(parts) == 1:
        return parts[0]
    if not parts:
        return measured([])
    tally: Counter[str] = Counter()
    for part in parts:
        tally.update(part.tally)
    offers = [offer for part in parts for offer in part.offers]
    return Ladders(offers, np.hstack([part.profile for part in parts]), dict(tally))


def measure(offers: Sequence[Offer]) -> Floats:
    """The profile of offers that were not drawn here."""
    columns: list[tuple[float, ...]] = []
    for offer in offers:
        _, prices, digits, _ = offer.scaled()
        capacity = math.nan if offer.capacity is None else offer.capacity
        if prices:
            best, first = min(prices), prices[0]
            columns.append(
                (capacity, best / 10**digits, len(prices), 1 - best / first if first else 0)
            )
        else:
            columns.append((capacity, math.nan, math.nan, math.nan))
    return np.array(columns, dtype=float).reshape(-1, len(MEASURES)).T.copy()


def measured(offers: Sequence[Offer]) -> Ladders:
    return Ladders(list(offers), measure(offers), {})


def supply_of(profile: Floats) -> int | None:
    """The total capacity, or None if some offer has no limit."""
    capacities = profile[0].tolist()
    try:
        return sum(map(int, capacities))
    except ValueError:
        return None
