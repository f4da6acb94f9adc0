"""A seller: it has costs, makes an offer for each item, and learns what it won."""

import math
from collections.abc import Callable
from decimal import Decimal
from numbers import Real
from typing import Any

import mesa
import numpy as np

from tierbid.agents.bids import OUTSIDE
from tierbid.agents.margins import ONE, multiplied
from tierbid.agents.strategies import LOST, MARGIN, Outcome, Strategy, Tender
from tierbid.errors import InputError
from tierbid.solver import Offer
from tierbid.solver.baskets import Terms


class Seller(mesa.Agent):
    """A seller that offers its costs as they are. For one of your own, override `make_offer`.

    In each round the market calls `step()`, then `make_offer` for each item, and then `settle`.

    Args:
        model: The market. The seller bids from the next round on, until it is removed.
        name: A name that no other seller of the market has.
        group: What the column `group` of its rows says.

    Attributes:
        costs: What it truly costs to supply the item that is being tendered, as an `Offer`. A
            group sets this for its sellers. If it is None, the offer counts as the cost, so the
            seller has no profit when it is paid as it bids.
        offer: Its `Offer` for that item, under its own name. None sits the tender out.
        terms: Its freight, minimum spend and discounts for a whole order, as `Terms`, or None.
        margin: The margin on its costs that is recorded for its offer.
        outcome: What the last round brought, over all items.

    Examples:
        >>> class Outlet(Seller):
        ...     def make_offer(self, tender):
        ...         self.costs = Offer(self.name, [(0, 6)], capacity=100)
        ...         self.offer = Offer(self.name, [(0, 7)], capacity=100)
    """

    costs: Offer | None = None
    offer: Offer | None = None
    terms: Terms | None = None
    margin = 0.0
    outcome = LOST

    def __init__(self, model: mesa.Model, name: str, group: str = "") -> None:
        if name == OUTSIDE:
            raise InputError(f"no seller may be called {name!r}: that is the reserve price's name")
        super().__init__(model)
        self.name = name
        self.group = group

    def make_offer(self, tender: Tender) -> None:
        """Set `self.offer` in answer to the `tender`, whose `item` says what is wanted."""
        self.offer = self.costs

    def settle(self, outcome: Outcome) -> None:
        """Hear what the round brought, and keep it in `self.outcome`."""
        self.outcome = outcome


class StrategicSeller(Seller):
    """Lets a strategy choose the margin on its costs. Each item has a strategy of its own."""

    def __init__(
        self,
        model: mesa.Model,
        name: str,
        new_strategy: Callable[[], Strategy],
        stream: np.random.Generator,
    ) -> None:
        super().__init__(model, name)
        self.strategies = {item: new_strategy() for item in model.buyer.items}
        self._stream = stream
        self._open_bids: dict[str, tuple[Offer, Offer]] = {}
        """The offer and the costs for each item that it has bid for in this round."""

    @property
    def strategy(self) -> Strategy:
        """The strategy for the first item, which is often the only one."""
        return next(iter(self.strategies.values()))

    def make_offer(self, tender: Tender) -> None:
        self.offer = None
        if self.costs is not None:
            strategy = self.strategies[tender.item]
            steps = self._in_steps(strategy.choose_margin(self.costs, tender, self._stream))
            self.margin = steps / ONE
            self.offer = multiplied(self.costs, ONE + steps)
            self._open_bids[tender.item] = self.offer, self.costs

    def settle(self, outcome: Outcome) -> None:
        self.outcome = outcome
        is_shared = outcome.quantity and len(self._open_bids) > 1
        shares = self._share_out(outcome) if is_shared else {}
        for item in self._open_bids:
            self.strategies[item].learn(shares.get(item, outcome))
        self._open_bids.clear()

    def _share_out(self, outcome: Outcome) -> dict[str, Outcome]:
        """Divide an order's payment and cost, terms included, among its items by their value."""
        won = self.model.buyer.award.quantities
        units = {item: won[item].get(self.name, 0) for item in self._open_bids}
        asked = [offer.cost(units[item]) for item, (offer, _) in self._open_bids.items()]
        spent = [costs.cost(units[item]) for item, (_, costs) in self._open_bids.items()]
        payments = _in_proportion(outcome.payment, asked)
        costs = _in_proportion(outcome.payment - outcome.profit, spent)
        return {
            item: Outcome(units[item], payment, payment - cost)
            for item, payment, cost in zip(units, payments, costs, strict=True)
        }

    def _in_steps(self, margin: Any) -> int:
        """The margin in ten-thousandths."""
        if isinstance(margin, float | Real | Decimal) and math.isfinite(margin):
            steps = round(float(margin) * ONE)
            if -ONE < steps <= MARGIN.high * ONE:
                return steps
        raise InputError(
            f"{type(self.strategy).__name__}.choose_margin must return a number above -1 and "
            f"at most {MARGIN.high}, not {margin!r}"
        )


def _in_proportion(amount: Decimal, weights: list[Decimal]) -> list[Decimal]:
    total = sum(weights)
    return [amount * weight / total for weight in weights]
