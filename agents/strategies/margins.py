"""Strategies that add a margin to the costs: a fixed one, or one that follows wins and losses."""

import math
from collections.abc import Sequence

import numpy as np

from tierbid.agents.distributions.families import Domain
from tierbid.agents.tender import MAX_MARGIN, Outcome, Tender
from tierbid.errors import InputError
from tierbid.solver import Offer

MARGIN = Domain(0, MAX_MARGIN)
_SHARE = Domain(0, 1)


class Markup:
    """The same margin in every round. 0 is truthful."""

    def __init__(self, margin: float = 0.2) -> None:
        self.margin = MARGIN.check(margin, "margin")

    def choose_margin(self, costs: Offer, tender: Tender, rng: np.random.Generator) -> float:
        return self.margin

    def learn(self, outcome: Outcome) -> None:
        """A fixed margin has nothing to learn."""


class Adaptive(Markup):
    """Up one step after a win and down one after a loss, between cost and `max_margin`."""

    def __init__(self, margin: float = 0.2, step: float = 0.01, max_margin: float = 1) -> None:
        super().__init__(margin)
        self.step = MARGIN.check(step, "step")
        self.max_margin = Domain(margin, MARGIN.high).check(max_margin, "max_margin")

    def learn(self, outcome: Outcome) -> None:
        moved = self.margin + (self.step if outcome.quantity else -self.step)
        self.margin = min(max(moved, 0), self.max_margin)


def checked_margins(margins: Sequence[float]) -> list[float]:
    if not isinstance(margins, list | tuple) or len(margins) < 2:
        raise InputError(f"margins must be a list of two or more numbers, not {margins!r}")
    return [MARGIN.check(margin, "each of margins") for margin in margins]


class Stake:
    """The largest order that a seller can win in a round, and its best cost of a unit."""

    unit_cost = units = 1.0
    _costs: Offer | None = None

    def update(self, costs: Offer, tender: Tender) -> None:
        if costs is not self._costs:
            self._costs = costs
            self.unit_cost = float(min((tier.unit_price for tier in costs.tiers), default=0)) or 1
        self.units = min(tender.demand, costs.capacity or math.inf)


class RothErev:
    """Roth and Erev's reinforcement learning: a margin is played as often as it has paid.

    Profit counts in units of what the seller's largest possible order costs it, so the
    parameters mean the same at any price level and lot size.
    """

    # Keeps the propensities of a seller that never wins from decaying to 0 / 0.
    _FLOOR = 1e-12

    def __init__(
        self,
        margins: Sequence[float] = (0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5),
        recency: float = 0.05,
        experimentation: float = 0.1,
        strength: float = 0.5,
    ) -> None:
        self.margins = checked_margins(margins)
        self.recency = _SHARE.check(recency, "recency")
        self.experimentation = _SHARE.check(experimentation, "experimentation")
        start = Domain(1e-6, 10**6).check(strength, "strength")
        self.propensities = np.full(len(margins), float(start))
        self._played = 0
        self._stake = Stake()

    def choose_margin(self, costs: Offer, tender: Tender, rng: np.random.Generator) -> float:
        self._stake.update(costs, tender)
        cumulative = self.propensities.cumsum()
        self._played = int(cumulative[:-1].searchsorted(rng.random() * cumulative[-1], "right"))
        return self.margins[self._played]

    def learn(self, outcome: Outcome) -> None:
        self.propensities = np.maximum(self.propensities * (1 - self.recency), self._FLOOR)
        if outcome.profit > 0:
            reward = float(outcome.profit) / (self._stake.unit_cost * self._stake.units)
            shares = np.full(len(self.margins), self.experimentation / (len(self.margins) - 1))
            shares[self._played] = 1 - self.experimentation
            self.propensities += reward * shares
