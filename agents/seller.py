"""A seller: it has costs, offers them at a margin, and learns what it won."""

import math
from decimal import Decimal
from functools import cached_property
from numbers import Real
from typing import Any

import mesa
import numpy as np

from tierbid.agents.settings import MARGIN_DIGITS
from tierbid.agents.strategies import MARGIN, Outcome, Strategy, Tender
from tierbid.solver import InputError, Offer
from tierbid.solver.money import MAX_PRICE_DIGITS, to_scaled

LOST = Outcome(0, Decimal(0), Decimal(0))
_ONE = 10**MARGIN_DIGITS


class Seller(mesa.Agent):
    """Offers its costs as they are. The market hands it new ones in every round."""

    costs: Offer
    offer: Offer

    def __init__(self, model: mesa.Model, name: str, group: str) -> None:
        super().__init__(model)
        self.name = name
        self.group = group
        self.margin = 0.0
        self.outcome = LOST

    def make_offer(self, tender: Tender) -> None:
        self.offer = self.costs

    def settle(self, outcomes: dict[str, Outcome]) -> None:
        self.outcome = outcomes.get(self.name, LOST)


class StrategicSeller(Seller):
    """Keeps its costs over the rounds, and lets a strategy choose the margin."""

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
        margin: Any = self.strategy.choose_margin(self.costs, tender, self._stream)
        is_number = isinstance(margin, Real | Decimal) and math.isfinite(margin)
        steps = round(float(margin) * _ONE) if is_number else -_ONE
        if not -_ONE < steps <= MARGIN.high * _ONE:
            raise InputError(
                f"{type(self.strategy).__name__}.choose_margin must return a number above -1 and "
                f"at most {MARGIN.high}, not {margin!r}"
            )
        self.margin = steps / _ONE
        self.offer = self._marked_up(steps)

    def settle(self, outcomes: dict[str, Outcome]) -> None:
        super().settle(outcomes)
        self.strategy.learn(self.outcome)

    def _marked_up(self, steps: int) -> Offer:
        """Multiply every price exactly: the offer keeps each assumption that the costs keep."""
        costs = self.costs
        breaks, prices, digits = self._scaled_costs
        if not steps or not breaks:
            return costs
        return Offer.from_scaled(
            self.name,
            breaks,
            [price * (_ONE + steps) for price in prices],
            digits + MARGIN_DIGITS,
            costs.capacity,
            min_order=costs.min_order,
            order_multiple=costs.order_multiple,
        )

    @cached_property
    def _scaled_costs(self) -> tuple[list[int], list[int], int]:
        tiers, what = self.costs.tiers, f"a cost of {self.name!r}, who adds a margin,"
        scaled = [to_scaled(price, what, MAX_PRICE_DIGITS - MARGIN_DIGITS) for _, price in tiers]
        digits = max((places for _, places in scaled), default=0)
        prices = [units * 10 ** (digits - places) for units, places in scaled]
        return [tier.min_qty for tier in tiers], prices, digits
