"""How a seller chooses the margin on its costs.

A strategy is handed its own costs, the buyer's tender and its own outcome, and never the market.
"""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial
from inspect import signature
from typing import Any, NamedTuple, Protocol

import numpy as np

from tierbid.agents import plugins
from tierbid.agents.distributions.families import Domain
from tierbid.errors import InputError
from tierbid.solver import Offer

MARGIN = Domain(0, 100)
_SHARE = Domain(0, 1)
_PERCENTS = tuple(percent / 100 for percent in range(51))


class Tender(NamedTuple):
    """What the buyer announces for one item before a round.

    Attributes:
        round: The round's number, from 0.
        demand: The units wanted.
        payment: How the winners are paid: "pay_as_bid" or "vcg".
        reserve_price: The unit price at which the buyer can buy outside, or None.
        item: The item's name: "item 01", "item 02" and so on, or its name in a price list.
    """

    round: int
    demand: int
    payment: str
    reserve_price: Decimal | None
    item: str = "item 01"


class Outcome(NamedTuple):
    """What one seller learns after a round. All three numbers are 0 if it lost.

    Attributes:
        quantity: The units that it won.
        payment: What the buyer paid it.
        profit: The payment, less what the order costs at the seller's `costs`.
    """

    quantity: int
    payment: Decimal
    profit: Decimal


LOST = Outcome(0, Decimal(0), Decimal(0))


class Strategy(Protocol):
    """Chooses the margin that a seller adds to its costs, and learns from what that brought.

    Each seller has one instance for each item, for the length of a replication.
    """

    def choose_margin(self, costs: Offer, tender: Tender, rng: np.random.Generator) -> float:
        """Choose the margin for this round.

        Args:
            costs: What the item truly costs the seller.
            tender: What the buyer announced.
            rng: The generator of this seller. Take all randomness from it, so that runs repeat.

        Returns:
            The margin, above -1 and at most 100. With 0.1, every tier is offered at 10% above
            its cost.
        """

    def learn(self, outcome: Outcome) -> None:
        """Hear how the round went.

        Args:
            outcome: The units that the seller won, its payment and its profit.
        """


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


def _checked_margins(margins: Sequence[float]) -> list[float]:
    if not isinstance(margins, list | tuple) or len(margins) < 2:
        raise InputError(f"margins must be a list of two or more numbers, not {margins!r}")
    return [MARGIN.check(margin, "each of margins") for margin in margins]


class _Stake:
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
        self.margins = _checked_margins(margins)
        self.recency = _SHARE.check(recency, "recency")
        self.experimentation = _SHARE.check(experimentation, "experimentation")
        start = Domain(1e-6, 10**6).check(strength, "strength")
        self.propensities = np.full(len(margins), float(start))
        self._played = 0
        self._stake = _Stake()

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
        self.margins = np.unique(_checked_margins(margins))
        self.width = Domain(1e-3, 10).check(width, "width")
        self._markups = np.log1p(self.margins)
        self._stake = _Stake()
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


# A `random` seller needs no object: it has new costs in every round, and offers them as they are.
STRATEGIES: dict[str, Callable[..., Strategy] | None] = {
    "random": None,
    "markup": Markup,
    "adaptive": Adaptive,
    "roth_erev": RothErev,
    "best_response": BestResponse,
}


def parse(setting: object) -> tuple[str | type, dict[str, Any]]:
    """Check the key `strategy`, and return the name or class and its options. Imports nothing."""
    name, options = plugins.parse_class(setting, STRATEGIES, "strategy")
    if isinstance(name, str) and name in STRATEGIES:
        built_in = STRATEGIES[name]
        takes = signature(built_in).parameters if built_in else ()
        plugins.check_keys(options, takes, f"the {name} strategy")
        if built_in:
            built_in(**options)  # checks their values
    return name, options


def factory(setting: object) -> Callable[[], Strategy] | None:
    """Return what makes one instance of a strategy, or None for `random`."""
    name, options = parse(setting)
    if isinstance(name, str) and name in STRATEGIES:
        make = STRATEGIES[name]
    else:
        make = plugins.load(name, "strategy", **options)
    return partial(make, **options) if make else None
