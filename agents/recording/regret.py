"""How much more each seller could have earned against the offers that its rivals made."""

from decimal import Decimal

from tierbid.agents.buyer import Buyer
from tierbid.agents.playing.bidding import Bidding
from tierbid.agents.playing.payments import PAYMENTS
from tierbid.agents.tender import Outcome
from tierbid.solver import BestOffer


def regrets_of(bidding: Bidding, buyer: Buyer, outcomes: list[Outcome]) -> list[Decimal | None]:
    """For each seller, what its best offer would have earned, less what it did earn."""
    regrets: list[Decimal | None] = []
    for place, outcome in enumerate(outcomes):
        best = best_offer_of(bidding, place)
        if best is None:
            regrets.append(None)
        else:
            regrets.append(
                max(_profit_of(best, bidding, place, buyer) - outcome.profit, Decimal(0))
            )
    return regrets


def best_offer_of(bidding: Bidding, place: int) -> BestOffer | None:
    """The offer that the seller in `place` should have made for a single item, if it has costs."""
    costs = bidding.answers[0][place].costs
    return None if costs is None else bidding.tenders[0].best_offer(costs, bidding.bids.offers)


def _profit_of(best: BestOffer, bidding: Bidding, place: int, buyer: Buyer) -> Decimal:
    """`best.profit` is for a seller that is paid as it bids. Any other rule is played out."""
    costs, payment = bidding.answers[0][place].costs, bidding.settings.payment
    if payment == "pay_as_bid" or best.offer is None or costs is None:
        return best.profit
    bids = bidding.bids.with_offers([[best.offer, *bidding.bids.without(costs.seller).offers]])
    allocation = bids.clear(buyer.clearer)
    paid = PAYMENTS[payment](bids, allocation).get(costs.seller, Decimal(0))
    return paid - costs.cost(allocation.award.quantities.get(costs.seller, 0))
