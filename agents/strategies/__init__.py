"""How a seller chooses its offer: what a strategy is, and the built-in ones by name.

A strategy is handed its own costs, the buyer's tender and its own outcome, and never the market.
"""

from collections.abc import Callable
from functools import partial
from inspect import signature
from typing import Any, Protocol

import numpy as np

from tierbid.agents import plugins
from tierbid.agents.strategies.best_response import BestResponse
from tierbid.agents.strategies.margins import Adaptive, Markup, RothErev
from tierbid.agents.strategies.revising import BestOffering, Descending
from tierbid.agents.tender import Outcome, Tender
from tierbid.errors import InputError
from tierbid.solver import Offer


class Strategy(Protocol):
    """Chooses what a seller offers, and learns from what that brought.

    Write `choose_offer`, or `choose_margin` if the offer is just the costs with a margin. `learn`
    is optional. Each seller has one instance for each item, for the length of a replication.
    """

    def choose_offer(self, costs: Offer, tender: Tender, rng: np.random.Generator) -> Offer | None:
        """Choose the offer. With several stages, this is called in each of them.

        Args:
            costs: What the item truly costs the seller.
            tender: What the buyer announced. Its `marked_up` makes offers that keep its rules.
            rng: The generator of this seller. Take all randomness from it, so that runs repeat.

        Returns:
            An offer under the name `costs.seller`, or None to stay out.
        """
        return tender.marked_up(costs, self.choose_margin(costs, tender, rng))

    def choose_margin(self, costs: Offer, tender: Tender, rng: np.random.Generator) -> float:
        """Choose the margin, once for the whole round. The arguments are those of `choose_offer`.

        Returns:
            The margin, above -1 and at most 100. With 0.1, every tier is offered at 10% above
            its cost.
        """

    def learn(self, outcome: Outcome) -> None:
        """Hear how the round ended.

        Args:
            outcome: The seller's units, payment and profit, and whatever the buyer reveals.
        """


# A `random` seller needs no object: it has new costs in every round, and offers them as they are.
STRATEGIES: dict[str, Callable[..., Any] | None] = {
    "random": None,
    "markup": Markup,
    "adaptive": Adaptive,
    "roth_erev": RothErev,
    "best_response": BestResponse,
    "descending": Descending,
    "best_offer": BestOffering,
}
FORGETFUL = (Descending, BestOffering)
"""These start each round afresh, so a round can be played without the ones before it."""


def chooses_offers(strategy: object) -> bool:
    """Whether a strategy chooses a whole offer, and not just a margin."""
    method = getattr(strategy, "choose_offer", None)
    if method is not None and getattr(method, "__func__", None) is not Strategy.choose_offer:
        return True
    if not hasattr(strategy, "choose_margin"):
        raise InputError(
            f"the strategy {type(strategy).__name__} needs a method choose_offer or choose_margin"
        )
    return False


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
        kind = STRATEGIES[name]
    else:
        kind = plugins.load(name, "strategy", **options)
    return partial(plugins.make, kind, options) if kind else None
