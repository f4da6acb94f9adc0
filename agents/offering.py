"""Asks the sellers for their offers, checks them, and keeps what each of them said."""

from collections.abc import Sequence
from operator import is_
from typing import Any, NamedTuple, Self

from tierbid.agents.bids import AnyBids
from tierbid.agents.buyer import Buyer
from tierbid.agents.drawing.profile import Ladders, measured
from tierbid.agents.seller import Seller
from tierbid.agents.strategies import Tender
from tierbid.errors import InputError
from tierbid.solver import Offer


class Answers(NamedTuple):
    """What the sellers said to one tender. The lists have an entry for each seller that bid."""

    bidders: list[Seller]
    offered: Ladders
    costs: list[Offer]
    """This is `offered.offers` itself if every seller offered its costs."""
    margins: list[float]


class Bidding(NamedTuple):
    """A round in which the offers have been made."""

    round: int
    sellers: list[Seller]
    answers: list[Answers]
    """For each item."""
    bids: AnyBids
    true_costs: AnyBids
    """The bids that the sellers' costs would make. This is `bids` itself if they are the same."""

    @classmethod
    def of(cls, round_: int, buyer: Buyer, sellers: list[Seller], answers: list[Answers]) -> Self:
        terms = {seller.name: seller.terms for seller in sellers if seller.terms is not None}
        true_costs = bids = buyer.gather([item.offered.offers for item in answers], terms)
        if any(item.costs is not item.offered.offers for item in answers):
            true_costs = buyer.gather([item.costs for item in answers], terms)
        return cls(round_, sellers, answers, bids, true_costs)


def ask(sellers: list[Seller], tender: Tender, drawn: Ladders) -> Answers:
    """Put a tender to every seller. `drawn` has the costs that the groups have handed out."""
    for seller in sellers:
        if seller.make_offer(tender) is not None:  # type: ignore[func-returns-value]
            name = type(seller).__name__
            raise InputError(f"{name}.make_offer must set self.offer, and not return it")
    bidders = [seller for seller in sellers if seller.offer is not None]
    offers: list[Any] = [seller.offer for seller in bidders]
    costs: list[Any] = [seller.costs or seller.offer for seller in bidders]
    is_truthful = _same_objects(costs, offers)
    offered = drawn
    if not (is_truthful and _same_objects(offers, drawn.offers)):
        for seller, offer, own_costs in zip(bidders, offers, costs, strict=True):
            _check_owner(seller, "offer", offer)
            _check_owner(seller, "costs", own_costs)
        offered = measured(offers)
    margins = [seller.margin for seller in bidders]
    return Answers(bidders, offered, offered.offers if is_truthful else costs, margins)


def _same_objects(some: Sequence[Offer], others: Sequence[Offer]) -> bool:
    return len(some) == len(others) and all(map(is_, some, others))


def _check_owner(seller: Seller, attribute: str, offer: object) -> None:
    if not isinstance(offer, Offer) or offer.seller != seller.name:
        raise InputError(
            f"{type(seller).__name__}.make_offer must set self.{attribute} to None or to an Offer "
            f"under the seller's name, {seller.name!r}, not to {offer!r}"
        )
