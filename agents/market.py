"""The Mesa model: one buyer, its sellers, and a reverse auction in every step."""

import math
import secrets
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import repeat
from typing import Any

import mesa

from tierbid.agents.buyer import Buyer
from tierbid.agents.drawing.draws import Draws, Listed, check_names
from tierbid.agents.drawing.profile import Ladders
from tierbid.agents.drawing.seeds import Seeds
from tierbid.agents.drawing.sources import Sources
from tierbid.agents.playing.bidding import Bidding
from tierbid.agents.playing.bids import Bids
from tierbid.agents.playing.outcomes import outcomes_of
from tierbid.agents.recording.collector import Collector, Reporters
from tierbid.agents.recording.columns import Row
from tierbid.agents.recording.notices import notices_of
from tierbid.agents.seller import Group, Seller, ask, may_learn
from tierbid.agents.settings import (
    BuyerSettings,
    SellerGroup,
    check_basket,
    check_market,
    rounds_are_independent,
)
from tierbid.errors import InputError
from tierbid.solver import Offer, whole
from tierbid.solver.baskets import Basket

MAX_SEED = 2**128 - 1


class Market(mesa.Model):
    """A buyer and its sellers, who hold a reverse auction for one item or several in each step.

    What is drawn depends only on the seed, the replication, the round and the settings.

    Args:
        sellers: The groups of sellers. More sellers can be added by hand: see `Seller`.
        buyer: What the buyer needs, its rules, and how it clears and pays.
        rng: The seed, a whole number. Without one, a seed is chosen at random.
        seed: Another name for `rng`.
        rounds: `run_model()` stops after this many. Without it, call `step()` yourself.
        replication: Each number gives other draws from the same seed.
        record_sellers: Whether to keep a row for each seller in each round.
        record_regret: Whether to work out how much more each seller could have earned.
        model_reporters: Your own model variables, as for Mesa's `DataCollector`.
        agent_reporters: Your own agent variables. They are collected from the sellers.
        listed: Offers that replace a group's own, as `{group's index: offers}`. For several
            items, give `{group's index: {item: offers}}`.
        sources: The files that the settings name, if they have been read already.

    Attributes:
        buyer: The `Buyer`.
        groups: The settings of the groups of sellers.
        round: The round that the next step plays, from 0.
        result: The deciding method's row in the last round.
        tally: Counts what a user should be told, such as draws that are not what was asked for.
            `notices` says it in words.

    Examples:
        >>> group = SellerGroup(count=5, capacity=[100, 400], tiers=3)
        >>> market = Market([group], BuyerSettings(demand=500, method="bbr2"), rng=1, rounds=10)
        >>> market.run_model()
        >>> len(market.rows())
        10
    """

    result: Row

    def __init__(
        self,
        sellers: Sequence[SellerGroup],
        buyer: BuyerSettings,
        *,
        rng: int | None = None,
        seed: int | None = None,
        rounds: int | None = None,
        replication: int = 0,
        record_sellers: bool = False,
        record_regret: bool = False,
        model_reporters: Reporters | None = None,
        agent_reporters: Reporters | None = None,
        listed: Listed | None = None,
        sources: Sources | None = None,
    ) -> None:
        self.groups = list(sellers)
        if not all(isinstance(group, SellerGroup) for group in self.groups):
            raise InputError("sellers must be a list of SellerGroup, such as [SellerGroup()] or []")
        check_market(self.groups, buyer, record_regret)
        self.seed = _one_seed(rng, seed)
        super().__init__(rng=self.seed)
        self.replication = whole(replication, "replication")
        self.round = 0
        self.rounds = math.inf if rounds is None else whole(rounds, "rounds", 1)
        self.record_sellers, self.record_regret = record_sellers, record_regret
        self._collector = Collector(record_sellers, model_reporters or {}, agent_reporters or {})
        self.datacollector = self._collector
        self._sellers: dict[Seller, None] = {}
        self._agents_made = 0

        seeds = Seeds(self.seed, self.replication)
        self._draws = Draws(self.groups, buyer, seeds, listed or {}, sources)
        self.tally: Counter[str] = self._draws.tally
        self.buyer = Buyer(self, buyer, seeds, self._draws, self._draws.items)
        self._groups = [
            Group(self, settings, index, self._draws.names[index], seeds)
            for index, settings in enumerate(self.groups)
        ]
        check_names([seller.name for seller in self._sellers])
        self._deal(0)  # so that the sellers have costs before the first step

    # A round

    def step(self) -> None:
        """Play one round: the sellers bid, the buyer clears and pays, and the sellers learn."""
        bidding = self._bidding  # the sellers bid now, unless a `collect_` method has let them
        self.buyer.clear(bidding.bids)
        outcomes = outcomes_of(bidding, self.buyer.pay())
        for seller, outcome in zip(bidding.sellers, outcomes, strict=True):
            seller.settle(outcome)
        self.result = self._collector.record(self, bidding, outcomes)
        self.datacollector.collect(self)
        self._go_to(self.round + 1)

    @cached_property
    def _bidding(self) -> Bidding:
        """The buyer announces its tenders, and the sellers make offers. They do so once a round."""
        self._draws.draw_ahead(self.round, self.rounds)
        self._deal(0)
        tenders = self.buyer.announce(self.round, self._supply())
        for seller in self.sellers:
            if callable(seller.step):  # a seller may use this name for a number of its own
                seller.step()
        bidding = self.buyer.open_bidding(self.sellers, self._draws.of(self.round))
        for item, tender in enumerate(tenders):
            self._deal(item)
            if len(tenders) > 1:  # an offer for one item must not stand for the next
                for seller in bidding.sellers:
                    seller.offer = None
            bidding.answers.append(ask(bidding.sellers, repeat(tender), None))
        self._gather(bidding)
        while self.buyer.wants_revisions(bidding):
            self._revise(bidding)
        return bidding

    def _revise(self, bidding: Bidding) -> None:
        """A further stage: each seller hears what it would win now, and may change its offers."""
        stage = len(bidding.stages)
        for turn in self.buyer.turns(bidding):
            self.buyer.clear(bidding.bids)
            heard = outcomes_of(bidding, self.buyer.pay())
            movers = [bidding.sellers[at] for at in turn]
            for item, tender in enumerate(self.buyer.tenders):
                self._deal(item)
                news = (heard[at].by_item.get(tender.item, heard[at]) for at in turn)
                tenders = [tender.telling(stage=stage, provisional=own) for own in news]
                answers = bidding.answers[item]
                answers.revise(turn, ask(movers, tenders, answers.among(turn)))
            self._gather(bidding)

    def _gather(self, bidding: Bidding) -> None:
        self.buyer.accept(bidding)
        if bidding.bids.is_basket:  # the settings may not tell, as a seller can bring its own terms
            check_basket(self.groups, self.buyer.settings, self.record_regret)

    def _deal(self, item: int) -> None:
        """Give the sellers of each group their terms, and their costs of one item."""
        for group, drawn in zip(self._groups, self._draws.of(self.round).groups, strict=True):
            group.deal(drawn.costs[item], drawn.terms)

    def _supply(self) -> list[int | None]:
        """For each item, the capacity of all sellers' costs. Only `demand_share` needs it."""
        supply: list[int | None] = [None] * len(self.buyer.items)
        if self.buyer.settings.demand_share is not None:
            for item in range(len(supply)):
                self._deal(item)
                each: list[Any] = [s.costs.capacity for s in self._sellers if s.costs]
                supply[item] = None if None in each else sum(each)
        return supply

    def _go_to(self, round_: int) -> None:
        if round_ != self.round:
            self.__dict__.pop("_bidding", None)
        self.round = round_
        if round_ >= self.rounds:
            self.running = False

    # Looking ahead

    def collect_bidding(self) -> Bidding:
        """Let the sellers bid for the next round, through all its stages, without ending it.

        The sellers bid once: a second call, or the step that follows, gets the same offers.
        """
        return self._bidding

    def collect_bids(self) -> Bids:
        """The bids that the next step will clear."""
        return self._bidding.bids

    def collect_offers(self) -> list[Offer]:
        """The offers of `collect_bids`, item after item."""
        return list(self.collect_bids().offers)

    def collect_basket(self) -> Basket:
        """The items, offers and terms of `collect_bids`, as `clear_basket` takes them."""
        return self.collect_bids().basket

    def advance_to(self, round_: int) -> None:
        """Make `round_` the next one. Earlier rounds are played only if sellers may learn."""
        whole(round_, "the round", self.round)
        while self.round < round_ and any(map(may_learn, self._sellers)):
            self.step()
        self._go_to(round_)

    def preview(self, rounds: int = 1) -> Ladders:
        """The costs that the groups draw in the first `rounds`, without playing any."""
        return self._draws.preview(whole(rounds, "rounds", 1))

    # Results

    @property
    def sellers(self) -> list[Seller]:
        """The sellers that take part now, in the order in which they joined."""
        return list(self._sellers)

    @property
    def offers(self) -> list[Offer]:
        """The offers that the last step cleared, item after item, with any outside source."""
        return list(self.buyer.bids.offers) if self.buyer.bids else []

    @property
    def notices(self) -> set[str]:
        """A sentence for each thing that may mislead, such as draws that are not as asked for."""
        return set(notices_of(self.tally))

    @property
    def rounds_are_independent(self) -> bool:
        """Whether no seller learns or keeps drawn costs, and none has joined or left by hand."""
        grouped = [seller for group in self._groups for seller in group.sellers]
        is_as_made = self.sellers == grouped and self._agents_made == len([self.buyer, *grouped])
        return is_as_made and rounds_are_independent(self.groups, self.buyer.settings)

    def rows(self) -> list[Row]:
        """One row for each round and method so far, as a dict with exact money."""
        return self._collector.rows("rounds")

    def seller_rows(self) -> list[Row]:
        """With `record_sellers`, one row for each round and seller so far."""
        return self._collector.rows("sellers")

    def forget(self) -> None:
        """Drop what was collected, so that a long run that stores it needs no more memory."""
        self._collector.forget()

    # Mesa's hooks

    def register_agent(self, agent: Any) -> None:
        """Mesa calls this when an agent is made."""
        # Mesa 3.3 numbers agents in a private table that keeps every model alive. We number them
        # here and drop the entry. If that table is renamed, the only cost is memory.
        getattr(mesa.Agent, "_ids", {}).pop(self, None)
        self._agents_made += 1
        agent.unique_id = self._agents_made
        super().register_agent(agent)
        if isinstance(agent, Seller):
            self._sellers[agent] = None

    def deregister_agent(self, agent: Any) -> None:
        """Mesa calls this when an agent is removed."""
        super().deregister_agent(agent)
        self._sellers.pop(agent, None)


BasketMarket = Market
"""Another name for `Market`, which plays rounds of many items too."""


def _one_seed(rng: object, seed: object) -> int:
    if rng is not None and seed is not None:
        raise InputError("give rng or seed, not both")
    given = seed if rng is None else rng
    return secrets.randbits(63) if given is None else whole(given, "seed", 0, MAX_SEED)
