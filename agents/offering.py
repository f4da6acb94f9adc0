"""Asks the sellers for their offers, checks them, and keeps what each of them said."""

from collections.abc import Sequence
from operator import is_
from typing import NamedTuple, Self

from tierbid.agents.bids import AnyBids
from tierbid.agents.buyer import Buyer
from tierbid.agents.distributions.families import Floats
from tierbid.agents.drawing.profile import Ladders, measure
from tierbid.agents.seller import Seller
from tierbid.agents.strategies import Tender
from tierbid.errors import InputError
from tierbid.solver import Offer


class Answers(NamedTuple):
    """What the sellers said to one tender. The lists have an entry for each seller that bid."""

    bidders: list[Seller]
    offers: list[Offer]
    costs: list[Offer]
    """This is `offers` itself if every seller offered its costs."""
    margins: list[float]
    profile: Floats
    """The measures of the offers."""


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
        true_costs = bids = buyer.gather([item.offers for item in answers], terms)
        if any(item.costs is not item.offers for item in answers):
            true_costs = buyer.gather([item.costs for item in answers], terms)
        return cls(round_, sellers, answers, bids, true_costs)


def ask(sellers: list[Seller], tender: Tender, drawn: Ladders, standing: bool) -> Answers:
    """Put a tender to every seller.

    Args:
        sellers: They hold their costs of the tender's item.
        tender: What the buyer wants.
        drawn: Those costs, already measured.
        standing: Whether a seller's last offer stands if it makes no new one. It must not where
            that offer was for another item.
    """
    bidders, offers, costs, margins = [], [], [], []
    for seller in sellers:
        if not standing:
            seller.offer = None
        if seller.make_offer(tender) is not None:  # type: ignore[func-returns-value]
            name = type(seller).__name__
            raise InputError(f"{name}.make_offer must set self.offer, and not return it")
        if (offer := seller.offer) is not None:
            bidders.append(seller)
            offers.append(offer)
            costs.append(seller.costs or offer)
            margins.append(seller.margin)
    if same_offers(offers, drawn.offers) and same_offers(costs, offers):
        return Answers(bidders, offers, offers, margins, drawn.profile)
    for seller, offer, own_costs in zip(bidders, offers, costs, strict=True):
        _check_owner(seller, "offer", offer)
        _check_owner(seller, "costs", own_costs)
    costs = offers if same_offers(costs, offers) else costs
    return Answers(bidders, offers, costs, margins, measure(offers))


def same_offers(some: Sequence[Offer], others: Sequence[Offer]) -> bool:
    """Whether both lists hold the very same objects."""
    return len(some) == len(others) and all(map(is_, some, others))


def _check_owner(seller: Seller, attribute: str, offer: object) -> None:
    if not isinstance(offer, Offer) or offer.seller != seller.name:
        raise InputError(
            f"{type(seller).__name__}.make_offer must set self.{attribute} to None or to an Offer "
            f"under the seller's name, {seller.name!r}, not to {offer!r}"
        )
