"""The Mesa model: one buyer, its sellers, and a reverse auction in every step."""

import math
import secrets
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import wraps
from itertools import count
from operator import is_
from typing import Any, NamedTuple

import mesa

from tierbid.agents.auctions.bids import Bids
from tierbid.agents.buyer import Buyer
from tierbid.agents.collector import Collector, Reporters
from tierbid.agents.columns import Row
from tierbid.agents.drawing.profile import Ladders, measure, supply_of
from tierbid.agents.drawing.seeds import Seeds
from tierbid.agents.drawing.tally import drawing_notices
from tierbid.agents.groups import Groups
from tierbid.agents.scoring import Round, score_offer, score_round
from tierbid.agents.seller import LOST, Seller
from tierbid.agents.settings import BuyerSettings, SellerGroup
from tierbid.agents.settings.baskets import wants_baskets
from tierbid.agents.sources import Sources, read_sources, sources_of
from tierbid.errors import InputError
from tierbid.solver import Offer, whole


class _OpenRound(NamedTuple):
    number: int
    sellers: list[Seller]
    bids: Bids
    drawn: Ladders


class Market(mesa.Model):
    """A run of rounds, which stops after `rounds` if that is given.

    `rng` and `seed` are two names for one whole number. What is drawn depends on it, the
    replication, the round and the sellers' settings alone. Files that the settings name are read
    here, unless `sources` has them, or `listed` has a group's offers under the group's index.
    """

    result: Row
    """The deciding method's row in the last round."""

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
        listed: Mapping[int, Sequence[Offer]] | None = None,
        sources: Sources | None = None,
    ) -> None:
        self.seed = _one_seed(rng, seed)
        super().__init__(rng=self.seed)
        self._agent_numbers = count(1)
        self.round = 0
        """The round that the next step plays."""
        self.rounds = math.inf if rounds is None else whole(rounds, "rounds", 1)
        self.tally: Counter[str] = Counter()
        """How often what was drawn is not what was asked for."""
        self.record_sellers = record_sellers
        self._records = Collector(record_sellers, model_reporters or {}, agent_reporters or {})
        self.datacollector = self._records
        self._open: _OpenRound | None = None

        seeds, listed = Seeds(self.seed, whole(replication, "replication")), listed or {}
        if sources is None:
            unread = [group for index, group in enumerate(sellers) if index not in listed]
            sources = read_sources(sources_of(unread, buyer))
        self._add_agents(sellers, buyer, seeds, listed, sources)
        _check_names([seller.name for seller in self.sellers])

    # `wraps`, so that the class still shows the signature above.
    @wraps(__init__, assigned=())  # type: ignore[misc]
    def __new__(
        cls, sellers: Sequence[SellerGroup] = (), buyer: Any = None, *_: Any, **__: Any
    ) -> Any:
        from tierbid.agents.basket_market import BasketMarket

        is_basket = cls is Market and buyer and wants_baskets(sellers, buyer)
        return super().__new__(BasketMarket if is_basket else cls)

    def _add_agents(
        self,
        sellers: Sequence[SellerGroup],
        buyer: BuyerSettings,
        seeds: Seeds,
        listed: Mapping[int, Sequence[Offer]],
        sources: Sources,
    ) -> None:
        if wants_baskets(sellers, buyer):
            raise InputError("for several items or sellers' terms, derive from BasketMarket")
        self.buyer = Buyer(self, buyer, seeds, sources)
        self._groups = Groups(self, sellers, seeds, listed, sources)

    def step(self) -> None:
        """Play one round: the sellers offer, the buyer clears and pays, and the sellers learn."""
        _, sellers, bids, drawn = self._open_round()
        self.buyer.clear(bids)
        bidders = [seller for seller in sellers if seller.offer is not None]
        costs = [seller.costs or offer for seller, offer in zip(bidders, bids.offers, strict=False)]
        true_costs = bids if _same(costs, bids.offers) else self.buyer.gather(costs)
        outcomes = self.buyer.outcomes(true_costs)
        for seller in sellers:
            seller.settle(outcomes.get(seller.name, LOST))
        self._record(bidders, bids, true_costs, drawn)

    @property
    def sellers(self) -> list[Seller]:
        return [agent for agent in self.agents if isinstance(agent, Seller)]

    @property
    def offers(self) -> list[Offer]:
        """The offers that the last step cleared, with the outside source if there is one."""
        return list(self.buyer.bids.offers) if self.buyer.bids else []

    @property
    def notices(self) -> set[str]:
        """The tally, in words."""
        return set(drawing_notices(self.tally))

    def collect_offers(self) -> list[Offer]:
        """Open the next round and return its offers, without clearing them.

        The sellers bid once: a second call, or the step that follows, gets the same offers.
        """
        return list(self._open_round().bids.offers)

    def advance_to(self, round_: int) -> None:
        """Make `round_` the next one. Earlier rounds are played only if sellers may learn."""
        whole(round_, "the round", self.round)
        while self.round < round_ and any(type(seller) is not Seller for seller in self.sellers):
            self.step()
        self._go_to(round_)

    def preview(self, rounds: int = 1) -> Ladders:
        """What the groups draw in the first `rounds`, without playing any."""
        return self._groups.preview(whole(rounds, "rounds", 1))

    def rows(self) -> list[Row]:
        """One row for each round and method so far, with the keys of `ROUND_COLUMNS`."""
        return self._records.rows("rounds")

    def seller_rows(self) -> list[Row]:
        """With `record_sellers`, one row for each round and offer: `SELLER_COLUMNS`."""
        return self._records.rows("sellers")

    def forget(self) -> None:
        """Drop what was collected, so that a long run that stores it needs no more memory."""
        self._records.forget()

    def register_agent(self, agent: Any) -> None:
        """Number agents here: Mesa 3.3 does it in a table that keeps every model alive."""
        getattr(mesa.Agent, "_ids", {}).pop(self, None)
        agent.unique_id = next(self._agent_numbers)
        super().register_agent(agent)

    def _go_to(self, round_: int) -> None:
        self.round = round_
        if round_ >= self.rounds:
            self.running = False

    def _open_round(self) -> _OpenRound:
        if self._open is None or self._open.number != self.round:
            drawn, sellers = (
                self._groups.hand_out(self.round, self.rounds, self.tally),
                self.sellers,
            )
            costs = [seller.costs for seller in sellers if seller.costs is not None]
            if len(costs) != len(drawn.offers) or not _same(costs, drawn.offers):
                drawn = Ladders(costs, measure(costs), {})  # sellers have come or gone
            self.tally.update(self.buyer.announce(self.round, supply_of(drawn.profile)))
            tender = self.buyer.tender
            for seller in sellers:
                if seller.make_offer(tender) is not None:  # type: ignore[func-returns-value]
                    name = type(seller).__name__
                    raise InputError(f"{name}.make_offer must set self.offer, and not return it")
            self._open = _OpenRound(self.round, sellers, self.buyer.gather(_offers(sellers)), drawn)
        return self._open

    def _record(self, bidders: list[Seller], bids: Bids, true_costs: Bids, drawn: Ladders) -> None:
        buyer, truthful, offers = self.buyer, true_costs is bids, bids.offers[: len(bidders)]
        as_drawn = truthful and len(offers) == len(drawn.offers) and _same(offers, drawn.offers)
        margins = [seller.margin for seller in bidders]
        rows = score_round(
            Round(
                number=self.round,
                awards=buyer.awards,
                optimum=buyer.optimum,
                true_costs=None if truthful else true_costs,
                optimum_at_cost=buyer.optimum if truthful else true_costs.optimum(),
                payment=buyer.paid_beyond_bids,
                demand=buyer.tender.demand,
                profile=drawn.profile if as_drawn else measure(offers),
                mean_margin=sum(margins) / len(margins) if margins else None,
            )
        )
        of_sellers = (
            Row(round=self.round, group=seller.group, margin=seller.margin)
            | score_offer(offer, seller.outcome)
            for seller, offer in zip(bidders, offers, strict=True)
        )
        self._finish_round(rows, of_sellers)

    def _finish_round(self, rows: list[Row], of_sellers: Iterable[Row]) -> None:
        self.result = rows[0]
        self._records.add_rows("rounds", rows)
        if self.record_sellers:
            self._records.add_rows("sellers", of_sellers)
        self.datacollector.collect(self)
        self._go_to(self.round + 1)


def _same(some: list[Offer], others: list[Offer]) -> bool:
    """Whether the shorter list holds the very objects with which the other starts."""
    return all(map(is_, some, others))


def _offers(sellers: list[Seller]) -> list[Offer]:
    offers = []
    for seller in sellers:
        if (offer := seller.offer) is None:
            continue
        if offer is not seller.costs and getattr(offer, "seller", None) != seller.name:
            raise InputError(
                f"{type(seller).__name__}.make_offer must set self.offer to None or to an Offer "
                f"under the seller's name, {seller.name!r}, not to {offer!r}"
            )
        offers.append(offer)
    return offers


def _check_names(names: list[str]) -> None:
    if len(set(names)) < len(names):
        name, times = Counter(names).most_common(1)[0]
        raise InputError(f"{times} sellers are called {name!r}; names must differ across groups")


def _one_seed(rng: object, seed: object) -> int:
    if rng is not None and seed is not None:
        raise InputError("give rng or seed, not both")
    given = seed if rng is None else rng
    return secrets.randbits(63) if given is None else whole(given, "seed", 0, 2**128 - 1)
