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


class Moments(NamedTuple):
    """What the columns of a round need to know of a profile.

    The means and squares leave out any offer that has no price within its capacity.
    """

    offers: int
    priced: int
    supply: int | None
    means: list[float]
    """One for each of `MEASURES`."""
    squares: list[list[float]]
    """The summed products of the deviations of capacity and of best price from their means."""


class Ladders(NamedTuple):
    """Offers for one item, measured."""

    offers: list[Offer]
    profile: Floats
    tally: dict[str, float]
    """Where they are not what was asked for."""
    known_moments: Moments | None = None
    """Those of the profile, if they were worked out together with other rounds'."""

    @property
    def moments(self) -> Moments:
        return self.known_moments or moments_of(self.profile[:, None])[0]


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


def moments_of(profiles: Floats) -> list[Moments]:
    """The moments of many profiles at once. The axes are the measure, the profile and the offer.

    Only a profile that comes alone may have offers without a capacity or without a price.
    """
    _, rounds, offers = profiles.shape
    supplies = [None] * rounds
    if not np.isnan(profiles[0]).any():
        supplies = profiles[0].astype(np.int64).sum(axis=1).tolist()
    if (unpriced := np.isnan(profiles[1, 0])).any():
        profiles = np.ascontiguousarray(profiles[:, :, ~unpriced])
    priced = profiles.shape[2]
    means = np.add.reduce(profiles, axis=2) / max(priced, 1)
    deviations = (profiles[:2] - means[:2, :, None]).transpose(1, 0, 2)
    squares = deviations @ deviations.transpose(0, 2, 1)
    return [
        Moments(offers, priced, *each)
        for each in zip(supplies, means.T.tolist(), squares.tolist(), strict=True)
    ]
