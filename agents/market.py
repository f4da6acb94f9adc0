"""The Mesa model: one buyer, its sellers, and a reverse auction in every step."""

import math
import secrets
from collections import Counter
from collections.abc import Sequence
from typing import Any

import mesa

from tierbid.agents.bids import AnyBids
from tierbid.agents.buyer import Buyer
from tierbid.agents.collector import Collector, Reporters
from tierbid.agents.columns import Row
from tierbid.agents.drawing.profile import Ladders, joined, measured
from tierbid.agents.drawing.seeds import Seeds
from tierbid.agents.drawing.tally import Tally, drawing_notices
from tierbid.agents.file_sources import Sources, read_sources, sources_of
from tierbid.agents.groups import Group, Listed, check_names, listed_items, stocks_of
from tierbid.agents.offering import Bidding, ask
from tierbid.agents.scoring import score_round, score_sellers
from tierbid.agents.seller import Seller
from tierbid.agents.settings import BuyerSettings, SellerGroup, check_market, rounds_are_independent
from tierbid.agents.strategies import LOST
from tierbid.errors import InputError
from tierbid.solver import Offer, whole
from tierbid.solver.baskets import Basket

MAX_SEED = 2**128 - 1


class Market(mesa.Model):
    """A buyer and its sellers, who hold a reverse auction for one item or several in each step.

    What is drawn depends only on the seed, the replication, the round and the settings.

    Args:
        sellers: The groups of sellers. More sellers can be added by hand: see `Seller`.
        buyer: What the buyer needs, and how it clears and pays.
        rng: The seed, a whole number. Without one, a seed is chosen at random.
        seed: Another name for `rng`.
        rounds: `run_model()` stops after this many. Without it, call `step()` yourself.
        replication: Each number gives other draws from the same seed.
        record_sellers: Whether to keep a row for each seller in each round.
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
        tally: How often what was drawn is not what was asked for. `notices` says it in words.

    Examples:
        >>> group = SellerGroup(count=5, capacity=[100, 400], tiers=3)
        >>> market = Market([group], BuyerSettings(demand=500, method="bbr2"), rng=1, rounds=10)
        >>> market.run_model()
        >>> len(market.rows())
        10
    """

    result: Row
    _bidding: Bidding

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
        model_reporters: Reporters | None = None,
        agent_reporters: Reporters | None = None,
        listed: Listed | None = None,
        sources: Sources | None = None,
    ) -> None:
        self.groups = list(sellers)
        if not all(isinstance(group, SellerGroup) for group in self.groups):
            raise InputError("sellers must be a list of SellerGroup, such as [SellerGroup()] or []")
        check_market(self.groups, buyer)
        self.seed = _one_seed(rng, seed)
        super().__init__(rng=self.seed)
        self.replication = whole(replication, "replication")
        self.round = 0
        self.rounds = math.inf if rounds is None else whole(rounds, "rounds", 1)
        self.tally: Counter[str] = Counter()
        self.record_sellers = record_sellers
        self._collector = Collector(record_sellers, model_reporters or {}, agent_reporters or {})
        self.datacollector = self._collector
        self._opened: int | None = None
        """The last round in which offers were made."""
        self._sellers: dict[Seller, None] = {}
        self._agents_made = self._agents_checked = 0
        self._add_agents(buyer, listed or {}, sources)

    def step(self) -> None:
        """Play one round."""
        if self._opened != self.round:  # `collect_bids` may have played this half already
            self._announce()
            self._take_offers()
        self.buyer.clear(self._bidding.bids)
        self._settle()
        self._record()
        self._go_to(self.round + 1)

    def _announce(self) -> None:
        """The sellers get the round's costs and terms, and the buyer says what it needs."""
        levels, of_levels = self.buyer.price_levels(self.round)
        self._add_to_tally(of_levels)
        for group in self._groups:
            for tally in group.start_round(self.round, levels, self.rounds):
                self._add_to_tally(tally)
        supply = [self._supply_of(item) for item in range(len(levels))]
        self._add_to_tally(self.buyer.announce(self.round, supply))

    def _take_offers(self) -> None:
        """Each seller takes its own step, and then makes an offer for each item."""
        for seller in self.sellers:
            seller.step()
        sellers, answers = self.sellers, []
        self._check_names()
        for item, tender in enumerate(self.buyer.tenders):
            if len(self.buyer.tenders) > 1:  # an offer for one item must not stand for the next
                for seller in sellers:
                    seller.offer = None
            answers.append(ask(sellers, tender, self._hand_out_costs(item)))
        self._bidding = Bidding.of(self.round, self.buyer, sellers, answers)
        self._opened = self.round

    def _settle(self) -> None:
        """Each seller hears what it won and was paid."""
        outcomes = self.buyer.outcomes(self._bidding.true_costs)
        for seller in self._bidding.sellers:
            seller.settle(outcomes.get(seller.name, LOST))

    def _record(self) -> None:
        """The collector gets the round's rows and variables."""
        rows = score_round(self._bidding, self.buyer)
        self.result = rows[0]
        self._collector.add_rows("rounds", rows)
        if self.record_sellers:
            self._collector.add_rows("sellers", score_sellers(self._bidding, self.buyer))
        self.datacollector.collect(self)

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
        """A sentence for each way in which the draws so far differ from what was asked for."""
        return set(drawing_notices(self.tally))

    @property
    def rounds_are_independent(self) -> bool:
        """Whether no seller learns or keeps drawn costs, and none has joined or left by hand."""
        grouped = [seller for group in self._groups for seller in group.sellers]
        is_as_made = self.sellers == grouped and self._agents_made == len([self.buyer, *grouped])
        return is_as_made and rounds_are_independent(self.groups, self.buyer.settings)

    def collect_bids(self) -> AnyBids:
        """Open the next round and return its bids, without clearing them.

        The sellers bid once: a second call, or the step that follows, gets the same offers.
        """
        if self._opened != self.round:
            self._announce()
            self._take_offers()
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
        while self.round < round_ and any(type(seller) is not Seller for seller in self.sellers):
            self.step()
        self._go_to(round_)

    def preview(self, rounds: int = 1) -> Ladders:
        """The costs that the groups draw in the first `rounds`, without playing any."""
        drawn = []
        for round_ in range(whole(rounds, "rounds", 1)):
            levels, of_levels = self.buyer.price_levels(round_)
            groups = [group for group in self._groups if group.redraws or not round_]
            by_group = [group.costs_in(round_, levels, rounds) for group in groups]
            drawn += [costs for of_item in zip(*by_group, strict=True) for costs in of_item]
            drawn.append(measured([])._replace(tally=of_levels))
        return joined(drawn)

    def rows(self) -> list[Row]:
        """One row for each round and method so far, as a dict with exact money."""
        return self._collector.rows("rounds")

    def seller_rows(self) -> list[Row]:
        """With `record_sellers`, one row for each round and seller so far."""
        return self._collector.rows("sellers")

    def forget(self) -> None:
        """Drop what was collected, so that a long run that stores it needs no more memory."""
        self._collector.forget()

    def register_agent(self, agent: Any) -> None:
        """Number agents here: Mesa 3.3 does it in a table that keeps every model alive."""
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

    def _add_agents(self, buyer: BuyerSettings, listed: Listed, sources: Sources | None) -> None:
        if sources is None:
            unread = [group for index, group in enumerate(self.groups) if index not in listed]
            sources = read_sources(sources_of(unread, buyer))
        seeds = Seeds(self.seed, self.replication)
        stocks = stocks_of(self.groups, buyer, listed, sources)
        self.buyer = Buyer(self, buyer, seeds, sources, listed_items(stocks, buyer.items))
        self._groups = [
            Group(self, settings, index, seeds, sources, stocks.get(index))
            for index, settings in enumerate(self.groups)
        ]
        self._check_names()
        levels, _ = self.buyer.price_levels(0)
        for group in self._groups:  # so that the sellers have costs before the first step
            group.start_round(0, levels, end=1)

    def _check_names(self) -> None:
        if self._agents_checked < self._agents_made:
            check_names([seller.name for seller in self._sellers])
            self._agents_checked = self._agents_made

    def _hand_out_costs(self, item: int) -> Ladders:
        """Give the groups' sellers their costs of one item, and return them all."""
        return joined([group.hand_out_costs(item) for group in self._groups])

    def _supply_of(self, item: int) -> int | None:
        """The capacity of all sellers that have costs. Only `demand_share` depends on it."""
        if self.buyer.settings.demand_share is None:
            return None
        self._hand_out_costs(item)
        capacities: list[Any] = [seller.costs.capacity for seller in self._sellers if seller.costs]
        return None if None in capacities else sum(capacities)

    def _add_to_tally(self, counts: Tally) -> None:
        for key, count in counts.items():
            self.tally[key] += count  # type: ignore[assignment]  # Counter is typed for integers

    def _go_to(self, round_: int) -> None:
        self.round = round_
        if round_ >= self.rounds:
            self.running = False


BasketMarket = Market
"""Another name for `Market`, which plays rounds of many items too."""


def _one_seed(rng: object, seed: object) -> int:
    if rng is not None and seed is not None:
        raise InputError("give rng or seed, not both")
    given = seed if rng is None else rng
    return secrets.randbits(63) if given is None else whole(given, "seed", 0, MAX_SEED)
