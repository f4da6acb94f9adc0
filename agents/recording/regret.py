"""How much more each seller could have earned against the offers that its rivals made."""

from decimal import Decimal

from tierbid.agents.buyer import Buyer
from tierbid.agents.playing.bidding import Bidding
from tierbid.agents.playing.payments import PAYMENTS
from tierbid.agents.tender import Outcome
from tierbid.solver import BestOffer, Offer, Regret


def regrets_of(bidding: Bidding, buyer: Buyer, outcomes: list[Outcome]) -> dict[str, Regret]:
    """The regret of each seller that has costs for the round's single item, by its name."""
    (tender,), (answers,), regrets = bidding.tenders, bidding.answers, {}
    for offer, costs, _, (quantity, _, profit) in zip(*answers, outcomes, strict=True):
        if costs is not None:
            best = tender.best_offer(costs, bidding.bids.offers)
            amount = max(_profit_of(best, costs, bidding, buyer) - profit, Decimal(0))
            regrets[costs.seller] = Regret(costs, offer, quantity, profit, best, amount)
    return regrets


def _profit_of(best: BestOffer, costs: Offer, bidding: Bidding, buyer: Buyer) -> Decimal:
    """`best.profit` is for a seller that is paid as it bids. Any other rule is played out."""
    payment = bidding.settings.payment
    if payment == "pay_as_bid" or best.offer is None:
        return best.profit
    bids = bidding.bids.with_offers([[best.offer, *bidding.bids.without(costs.seller).offers]])
    allocation = bids.clear(buyer.clearer)
    paid = PAYMENTS[payment](bids, allocation).get(costs.seller, Decimal(0))
    return paid - costs.cost(allocation.award.quantities.get(costs.seller, 0))
