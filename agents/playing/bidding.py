"""What the sellers have said in one round, and how its stages went."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from tierbid.agents.drawing.draws import Draw, check_names
from tierbid.agents.playing.bids import Allocation, Bids, ItemBids, outside_offers
from tierbid.agents.settings import BuyerSettings, is_basket
from tierbid.agents.tender import Tender, largest_order
from tierbid.errors import InputError
from tierbid.solver import OUTSIDE, Offer
from tierbid.solver.baskets import Terms


class Answers(NamedTuple):
    """What the sellers said to one tender, beside what only they know. Each has its place."""

    offers: list[Offer | None]
    costs: list[Offer | None]
    """For a seller that has no costs, this is its offer. It is None if the seller cannot supply."""
    margins: list[float | None]

    def among(self, places: Sequence[int]) -> "Answers":
        return Answers(*([column[at] for at in places] for column in self))  # type: ignore[arg-type]

    def revise(self, places: Sequence[int], answers: "Answers") -> None:
        for at, offer, costs, margin in zip(places, *answers, strict=True):
            self.offers[at], self.costs[at], self.margins[at] = offer, costs, margin

    def margins_at(self, demand: int) -> list[float | None]:
        """The margin of each offer: the one that its seller names, or else `_margin_of` it."""
        margins: list[float | None] = []
        for offer, costs, margin in zip(*self, strict=True):
            if offer is None:
                margins.append(None)
            else:
                margins.append(_margin_of(offer, costs, demand) if margin is None else margin)
        return margins


def _margin_of(offer: Offer, costs: Offer | None, demand: int) -> float:
    """The margin on the largest order that an offer can win, or 0 where there is none."""
    if costs and costs.accepts(units := largest_order(offer, demand)):
        return round(offer.scaled_cost(units) / costs.scaled_cost(units) - 1, 9)
    return 0.0


class Bidding:
    """The offers of one round. It knows the sellers' costs too, so no strategy ever gets it.

    Attributes:
        sellers: The sellers that take part. A seller's place is its index in this list.
        order: The places, in the order in which their offers are cleared.
        answers: What they said to each tender.
        bids: The offers as they were last gathered.
        true_costs: The bids that the sellers' costs make. If they are the same, this is `bids`.
        stages: For each stage that has ended, what its provisional allocation costs. A round with
            only one stage keeps none.
        period: After how many stages the offers came back to what they had been. That is 1 once
            they stand still, more in a cycle, and 0 until either happens.
    """

    bids: Bids = None  # type: ignore[assignment]  # until the first answers are gathered
    true_costs: Bids = None  # type: ignore[assignment]

    def __init__(
        self,
        settings: BuyerSettings,
        tenders: Sequence[Tender],
        sellers: Sequence[Any],
        order: Sequence[int],
        draw: Draw,
    ) -> None:
        self.settings, self.tenders, self.draw = settings, tenders, draw
        self.sellers, self.order = sellers, order
        self.names = [seller.name for seller in sellers]
        check_names(self.names)
        self.answers: list[Answers] = []
        self.stages: list[Decimal | None] = []
        self.period = 0
        self._outside = [outside_offers(tender.reserve_price, tender.demand) for tender in tenders]
        self._stage_of: dict[object, int] = {}

    def gather(self) -> None:
        """Make bids of the answers. Bids that have not changed are kept, with what cleared them."""
        terms = {s.name: s.terms for s in self.sellers if isinstance(s.terms, Terms)}
        offers, costs = [], []
        for (offered, own_costs, _), outside in zip(self.answers, self._outside, strict=True):
            offers.append([offered[at] for at in self.order if offered[at]] + outside)
            costs.append([own_costs[at] for at in self.order if own_costs[at]] + outside)
        self.bids = self._bids_of(offers, terms, self.bids)
        is_truthful = costs == offers
        self.true_costs = self.bids if is_truthful else self._bids_of(costs, terms, self.true_costs)

    def end_stage(self, cost: Decimal | None) -> None:
        self.stages.append(cost)
        state = *(tuple(item.offers) for item in self.bids.items), *self.bids.terms.items()
        self.period = len(self.stages) - self._stage_of.setdefault(state, len(self.stages))

    def margins(self) -> list[list[float | None]]:
        """For each item, the margin of the offer in each place. It is None where there is none."""
        pairs = zip(self.answers, self.tenders, strict=True)
        return [answers.margins_at(tender.demand) for answers, tender in pairs]

    def costs_of(self, allocation: Allocation) -> dict[str, Decimal]:
        """What each winner's order truly costs it."""
        try:
            return self.true_costs.charges(allocation)
        except InputError:
            for item, won in zip(self.true_costs.items, allocation.by_item, strict=True):
                for costs in item.offers:
                    if costs.seller != OUTSIDE and (units := won.get(costs.seller)):
                        _check_supply(costs, units)
            raise

    def _bids_of(self, offers: list[Any], terms: dict[str, Terms], last: Bids | None) -> Bids:
        if last and last.terms == terms and [item.offers for item in last.items] == offers:
            return last
        return bids_for(self.tenders, offers, terms, self.settings)


def bids_for(
    tenders: Sequence[Tender],
    offers: Sequence[list[Offer]],
    terms: Mapping[str, Terms],
    settings: BuyerSettings,
) -> Bids:
    """Put the offers for each tender together with its demand."""
    items = [ItemBids(t.item, t.demand, own) for t, own in zip(tenders, offers, strict=True)]
    return Bids(items, terms, settings.overbuy, bool(terms) or is_basket((), settings))


def _check_supply(costs: Offer, units: int) -> None:
    if not costs.accepts(units):
        raise InputError(
            f"{costs.seller!r} won {units:,} units, which its offer allows, but its costs cannot "
            f"supply such an order: they are {costs!r}. Offer only orders that the costs cover. A "
            "Seller of your own can also set self.costs to an Offer that covers them, or to None"
        ) from None
