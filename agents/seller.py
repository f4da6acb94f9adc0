"""A seller: it has costs, makes an offer for each item, and learns what it won."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import deepcopy
from typing import Any

import mesa
import numpy as np

from tierbid.agents import plugins, strategies
from tierbid.agents.drawing.profile import Ladders
from tierbid.agents.drawing.seeds import Purpose, Seeds
from tierbid.agents.playing.bidding import Answers
from tierbid.agents.settings import SellerGroup, parse_agent
from tierbid.agents.strategies import Strategy
from tierbid.agents.tender import LOST, Outcome, Tender, factor_of
from tierbid.errors import InputError
from tierbid.solver import ONE, OUTSIDE, Offer
from tierbid.solver.baskets import Terms


class Seller(mesa.Agent):
    """A seller that offers its costs. For one of your own, override `make_offer`.

    In each round the market calls `step()`, then `make_offer` for each item and stage, and then
    `settle`.

    Args:
        model: The market. The seller bids from the next round on, until it is removed.
        name: A name that no other seller of the market has.
        group: What the column `group` of its rows says.

    Attributes:
        costs: What it truly costs to supply the item that is being tendered, as an `Offer`. A
            group sets this for its sellers. If it is None, the offer counts as the cost, so the
            seller has no profit when it is paid as it bids.
        offer: Its `Offer` for that item, under its own name. None sits the tender out.
        terms: Its freight, minimum spend and discounts for a whole order, as `Terms`. The market
            ignores anything else that a seller keeps under this name.
        margin: The margin on its costs that is recorded for its offer. With None, the margin on
            the largest order that the offer can win is recorded.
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
    margin: float | None = 0.0
    outcome = LOST

    def __init__(self, model: mesa.Model, name: str, group: str = "") -> None:
        if name == OUTSIDE:
            raise InputError(f"no seller may be called {name!r}: that is the reserve price's name")
        super().__init__(model)
        self.name = name
        self.group = group

    def make_offer(self, tender: Tender) -> None:
        """Set `self.offer` in answer to the `tender`, whose `item` says what is wanted."""
        quoting, costs = tender.rules.quoting, self.costs
        self.offer = costs if costs is None or quoting.allows_all else quoting.marked_up(costs)

    def settle(self, outcome: Outcome) -> None:
        """Hear what the round brought, and keep it in `self.outcome`."""
        self.outcome = outcome


class StrategicSeller(Seller):
    """Lets a strategy choose its offer. Each item has a strategy of its own."""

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
        self._asked: dict[str, Any] = {}
        """The strategies that were asked for an offer in this round, by item."""
        self._last_markup: tuple[Offer | None, int, Offer | None] = None, 0, None
        """Costs, a factor, and the offer that they made. While both stay, so does the offer."""

    @property
    def strategy(self) -> Strategy:
        """The strategy for the first item. If you set it, each further item gets a copy."""
        return next(iter(self.strategies.values()))

    @strategy.setter
    def strategy(self, strategy: Strategy) -> None:
        first, *others = self.strategies
        self.strategies = {first: strategy} | {item: deepcopy(strategy) for item in others}

    def make_offer(self, tender: Tender) -> None:
        if (costs := self.costs) is None:
            self.offer = None
            return
        strategy = self._asked[tender.item] = self.strategies[tender.item]
        if strategies.chooses_offers(strategy):
            self.offer, self.margin = strategy.choose_offer(costs, tender, self._stream), None
        elif tender.stage == 0:  # a margin is chosen once, and stands through the stages
            margin = strategy.choose_margin(costs, tender, self._stream)
            factor = factor_of(margin, f"{type(strategy).__name__}.choose_margin must return")
            last_costs, last_factor, offer = self._last_markup
            if costs is not last_costs or factor != last_factor:
                offer = tender.rules.quoting.marked_up(costs, factor)
                self._last_markup = costs, factor, offer
            self.offer, self.margin = offer, (factor - ONE) / ONE

    def settle(self, outcome: Outcome) -> None:
        self.outcome = outcome
        for item, strategy in self._asked.items():
            if hasattr(strategy, "learn"):
                strategy.learn(outcome.by_item.get(item, outcome))
        self._asked.clear()


def ask(sellers: Sequence[Seller], tenders: Iterable[Tender], standing: Answers | None) -> Answers:
    """Put a tender to each seller. It starts from its `standing` answer for that item, if any."""
    if standing:
        for seller, offer, _, margin in zip(sellers, *standing, strict=True):
            seller.offer, seller.margin = offer, margin
    for seller, tender in zip(sellers, tenders, strict=False):
        if seller.make_offer(tender) is not None:  # type: ignore[func-returns-value]
            kind = type(seller).__name__
            raise InputError(f"{kind}.make_offer must set self.offer, and not return it")
    offers = [seller.offer for seller in sellers]
    # A strategy stays out although it could supply. Any other seller may just lack the item.
    costs = [
        seller.costs or offer if offer or isinstance(seller, StrategicSeller) else None
        for seller, offer in zip(sellers, offers, strict=True)
    ]
    for attribute, said in (("offer", offers), ("costs", [] if costs == offers else costs)):
        for seller, offer in zip(sellers, said, strict=False):
            if offer is not None and not (isinstance(offer, Offer) and offer.seller == seller.name):
                raise _not_its_own(seller, attribute, offer)
    return Answers(offers, costs, [seller.margin for seller in sellers])


def _not_its_own(seller: Seller, attribute: str, offer: object) -> InputError:
    must = f"{type(seller).__name__}.make_offer must set self.{attribute} to None or to"
    if isinstance(seller, StrategicSeller):
        must = f"{type(seller.strategy).__name__}.choose_offer must return None or"
    return InputError(f"{must} an Offer under the seller's name, {seller.name!r}, not {offer!r}")


def may_learn(seller: Seller) -> bool:
    """Whether what a seller offers may depend on the rounds that it has played."""
    if type(seller) is StrategicSeller:
        return not all(type(each) in strategies.FORGETFUL for each in seller.strategies.values())
    return type(seller) is not Seller


class Group:
    """The sellers of one [sellers] table."""

    def __init__(
        self, market: mesa.Model, settings: SellerGroup, index: int, names: list[str], seeds: Seeds
    ) -> None:
        self.sellers: Sequence[Seller]
        if settings.agent is not None:
            reference, options = parse_agent(settings.agent)
            kind = plugins.load(reference, "agent", "model", "name", **options)
            if not (isinstance(kind, type) and issubclass(kind, Seller)):
                raise InputError(f"the agent {reference!r} must be a subclass of Seller")
            self.sellers = [plugins.make(kind, options, market, name) for name in names]
        elif new_strategy := strategies.factory(settings.strategy):
            self.sellers = [
                StrategicSeller(
                    market, name, new_strategy, seeds.stream(Purpose.STRATEGY, index, at)
                )
                for at, name in enumerate(names)
            ]
        else:
            self.sellers = [Seller(market, name) for name in names]
        for seller in self.sellers:
            seller.group = settings.name or str(index)
        self._names = names
        self._costs: Ladders | None = None
        self._terms: Mapping[str, Terms] = {}

    def deal(self, costs: Ladders, terms: Mapping[str, Terms]) -> None:
        """Hand out what is new. What a seller has made of its old costs or terms stays."""
        if costs is not self._costs:
            self._costs = costs
            offers: Sequence[Offer | None] = costs.offers
            if len(offers) < len(self.sellers):  # some do not carry the item
                offers = list(map({offer.seller: offer for offer in costs.offers}.get, self._names))
            for seller, offer in zip(self.sellers, offers, strict=True):
                seller.costs = offer
        if terms and terms is not self._terms:
            self._terms = terms
            for seller, name in zip(self.sellers, self._names, strict=True):
                if name in terms:
                    seller.terms = terms[name]
