"""The few numbers that describe each of many offers."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tierbid.agents.drawing.families import Floats
from tierbid.solver import CAPACITY, DIGITS, HEADER, NO_LIMIT, TIER_COUNT, Offer, rows_of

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
    tally: Counter[str] = Counter()
    for part in parts:
        tally.update(part.tally)
    offers = [offer for part in parts for offer in part.offers]
    return Ladders(offers, np.hstack([part.profile for part in parts]), dict(tally))


def measure(offers: Sequence[Offer]) -> Floats:
    """The profile of offers that were not drawn here."""
    profile = np.full((len(MEASURES), len(offers)), np.nan)
    for at, row in enumerate(rows_of(offers)):
        count = row[TIER_COUNT]
        if row[CAPACITY] != NO_LIMIT:
            profile[0, at] = row[CAPACITY]
        if prices := row[HEADER + count : HEADER + 2 * count]:
            best, first = min(prices), prices[0]
            profile[1:, at] = best / 10 ** row[DIGITS], count, 1 - best / first if first else 0
    return profile


def supply_of(profile: Floats) -> int | None:
    """The total capacity, or None if some offer has no limit."""
    capacities = profile[0].tolist()
    try:
        return sum(map(int, capacities))
    except ValueError:
        return None
