"""A learner that asks for the margin that would have paid best in the rounds so far."""

import math
from collections.abc import Sequence

import numpy as np

from tierbid.agents.distributions.families import Domain
from tierbid.agents.strategies.margins import Stake, checked_margins
from tierbid.agents.tender import Outcome, Tender
from tierbid.solver import Offer

_PERCENTS = tuple(percent / 100 for percent in range(51))


class BestResponse:
    """Learns what each level of prices has won, and asks for the margin that would have paid best.

    What a price wins does not depend on the seller's own cost, so every past round informs every
    margin, even where costs change. Rounds at nearby prices are averaged, later ones with more
    weight, and the seller tries prices near its best. "Near" starts at `width` and narrows.
    """

    _AT_RANDOM = 20  # round t tries any margin with the chance 20 / t
    _CAUTION = 0.01  # where no price has ever won, this leads to a low margin and not to any
    _LEVELS = 64  # prices at which the past is averaged
    _REFIT = 1.04  # when the past has grown by this factor

    def __init__(self, margins: Sequence[float] = _PERCENTS, width: float = 0.12) -> None:
        self.margins = np.unique(checked_margins(margins))
        self.width = Domain(1e-3, 10).check(width, "width")
        self._markups = np.log1p(self.margins)
        self._stake = Stake()
        self._past: list[tuple[float, float, float]] = []  # log price, revenue, output
        self._curves = np.zeros((3, 1))  # the same, averaged
        self._fitted = 0
        self._level = 0.0

    def choose_margin(self, costs: Offer, tender: Tender, rng: np.random.Generator) -> float:
        self._stake.update(costs, tender)
        levels = self._markups + math.log(self._stake.unit_cost)
        if tender.payment == "vcg":  # the truth is a dominant strategy: there is nothing to learn
            choice = 0
        elif rng.random() * (len(self._past) + 1) < self._AT_RANDOM:
            choice = int(rng.integers(len(levels)))
        else:
            known, revenue, output = self._curves
            profit = np.interp(levels, known, revenue - self._stake.unit_cost * output)
            profit -= self._CAUTION * self._stake.unit_cost * self._markups
            aim = levels[profit.argmax()] + rng.normal() * self._nearness() / 2
            choice = int(np.abs(levels - aim).argmin())
        self._level = levels[choice]
        return float(self.margins[choice])

    def learn(self, outcome: Outcome) -> None:
        stake, payment = self._stake, float(outcome.payment)
        output = (payment - float(outcome.profit)) / stake.unit_cost
        self._past.append((self._level, payment / stake.units, output / stake.units))
        if len(self._past) >= self._REFIT * self._fitted:
            self._fit()

    def _nearness(self) -> float:
        return self.width / (len(self._past) + 1) ** (1 / 3)

    def _fit(self) -> None:
        """Average by a normal kernel. A price far from all that were tried counts as losing."""
        past, near = np.array(self._past), self._nearness()
        known = np.linspace(past[:, 0].min() - 4 * near, past[:, 0].max() + 4 * near, self._LEVELS)
        weights = np.exp(-0.5 * ((known[:, None] - past[:, 0]) / near) ** 2)
        weights *= np.arange(1, len(past) + 1)
        mass = weights.sum(axis=1)
        averages = [(weights * won).sum(axis=1) / (mass + 1e-3 * mass.max()) for won in past.T[1:]]
        self._curves, self._fitted = np.array([known, *averages]), len(past)
