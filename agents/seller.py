"""A seller: it has costs, makes an offer, and learns what it won."""

import math
from decimal import Decimal
from numbers import Real
from typing import Any

import mesa
import numpy as np

from tierbid.agents.auctions.bids import OUTSIDE
from tierbid.agents.auctions.margins import with_margin
from tierbid.agents.settings import MARGIN_DIGITS
from tierbid.agents.strategies import MARGIN, Outcome, Strategy, Tender
from tierbid.errors import InputError
from tierbid.solver import Offer

LOST = Outcome(0, Decimal(0), Decimal(0))


class Seller(mesa.Agent):
    """Offers its costs as they are. For a seller of your own, override `make_offer`."""

    costs: Offer | None = None
    """What it truly costs to supply. If None, the offer counts as the cost."""
    offer: Offer | None = None
    """Under the seller's `name`. If None, the seller sits the round out."""
    margin = 0.0
    outcome = LOST
    """What the last round brought."""

    def __init__(self, model: mesa.Model, name: str, group: str = "") -> None:
        if name == OUTSIDE:
            raise InputError(f"no seller may be called {name!r}: that is the reserve price's name")
        super().__init__(model)
        self.name = name
        self.group = group

    def make_offer(self, tender: Tender) -> None:
        self.offer = self.costs

    def settle(self, outcome: Outcome) -> None:
        self.outcome = outcome


class StrategicSeller(Seller):
    """Lets a strategy choose the margin on its costs."""

    def __init__(
        self,
        model: mesa.Model,
        name: str,
        group: str,
        strategy: Strategy,
        stream: np.random.Generator,
    ) -> None:
        super().__init__(model, name, group)
        self.strategy = strategy
        self._stream = stream

    def make_offer(self, tender: Tender) -> None:
        self.offer = None
        if self.costs is not None:
            steps = self._in_steps(self.strategy.choose_margin(self.costs, tender, self._stream))
            self.margin = steps / 10**MARGIN_DIGITS
            self.offer = with_margin(self.costs, steps)

    def settle(self, outcome: Outcome) -> None:
        self.outcome = outcome
        if self.offer is not None:
            self.strategy.learn(outcome)

    def _in_steps(self, margin: Any) -> int:
        one = 10**MARGIN_DIGITS
        is_number = isinstance(margin, float | Real | Decimal) and math.isfinite(margin)
        steps = round(float(margin) * one) if is_number else -one
        if not -one < steps <= MARGIN.high * one:
            raise InputError(
                f"{type(self.strategy).__name__}.choose_margin must return a number above -1 and "
                f"at most {MARGIN.high}, not {margin!r}"
            )
        return steps
