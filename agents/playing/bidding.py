"""What the sellers have said in one round, and how its stages went."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from tierbid.agents.drawing.draws import Draw, check_names
from tierbid.agents.playing.bids import Allocation, Bids, ItemBids
from tierbid.agents.settings import BuyerSettings, check_basket_payment, is_basket
from tierbid.agents.tender import Tender
from tierbid.errors import InputError
from tierbid.solver import OUTSIDE, Offer
from tierbid.solver.baskets import Terms


class Answer(NamedTuple):
    """What one seller said to one tender, beside what only it knows."""

    offer: Offer | None
    costs: Offer | None
    """For a seller that has no costs, this is its offer."""
    margin: float


class Stage(NamedTuple):
    """How things stood at the end of one stage."""

    offers: list[Offer]
    cost: Decimal | None
    """What the provisional allocation costs at those offers."""


class Bidding:
    """The offers of one round. It knows the sellers' costs too, so no strategy ever gets it.

    Attributes:
        sellers: The sellers that take part. A seller's place is its index in this list.
        order: The places, in the order in which their offers are cleared.
        answers: For each item, the answer of the seller in each place.
        bids: The offers as they were last gathered.
        stages: The stages that have ended. A round with only one stage keeps none.
        period: After how many stages the offers came back to what they had been. That is 1 once
            they stand still, more in a cycle, and 0 until either happens.
    """

    bids: Bids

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
        self.answers: list[list[Answer]] = [[] for _ in tenders]
        self.stages: list[Stage] = []
        self.period = 0
        self._gathered: object = None
        self._true_costs: Bids | None = None
        self._stage_of: dict[object, int] = {}

    def gather(self) -> None:
        """Make bids of the answers. Unless something has changed, they stay as they are."""
        terms = {s.name: s.terms for s in self.sellers if isinstance(s.terms, Terms)}
        offers = [self._in_order(item, "offer") for item in self.answers]
        self._true_costs = None
        if (offers, terms) != self._gathered:
            self._gathered = offers, terms
            self.bids = bids_for(self.tenders, offers, terms, self.settings)

    def end_stage(self, stage: Stage) -> None:
        self.stages.append(stage)
        terms = tuple((self.bids.terms or {}).items())
        state = *(tuple(item.offers) for item in self.bids.items), terms
        self.period = len(self.stages) - self._stage_of.setdefault(state, len(self.stages))

    @property
    def true_costs(self) -> Bids:
        """The bids that the bidders' costs make. This is `bids` itself if they are the same."""
        if self._true_costs is None:
            self._true_costs = self.bids
            if any(
                offer is not costs and offer for item in self.answers for offer, costs, _ in item
            ):
                costs = [self._in_order(item, "costs") for item in self.answers]
                self._true_costs = bids_for(self.tenders, costs, self.bids.terms, self.settings)
        return self._true_costs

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

    def _in_order(self, answers: list[Answer], field: str) -> list[Offer]:
        in_order = map(answers.__getitem__, self.order)
        return [getattr(answer, field) for answer in in_order if answer.offer is not None]


def bids_for(
    tenders: Sequence[Tender],
    offers: Sequence[list[Offer]],
    terms: Mapping[str, Terms] | None,
    settings: BuyerSettings,
) -> Bids:
    """Put the offers for each tender together with its demand and its reserve price."""
    items = [
        ItemBids.of(tender.item, tender.demand, own, tender.reserve_price)
        for tender, own in zip(tenders, offers, strict=True)
    ]
    if as_basket := bool(terms) or is_basket((), settings):
        check_basket_payment(settings)
    return Bids(items, terms, settings.overbuy, as_basket)


def _check_supply(costs: Offer, units: int) -> None:
    if not costs.accepts(units):
        raise InputError(
            f"{costs.seller!r} won {units:,} units, which its offer allows, but its costs cannot "
            f"supply such an order: they are {costs!r}. Offer only orders that the costs cover. A "
            "Seller of your own can also set self.costs to an Offer that covers them, or to None"
        ) from None
