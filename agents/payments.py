"""What the winners are paid."""

from decimal import Decimal

from tierbid.agents.bids import OUTSIDE, AnyAward, AnyBids
from tierbid.errors import InputError


def pay_as_bid(bids: AnyBids, award: AnyAward) -> dict[str, Decimal]:
    """Each winner is paid what it asked for its order."""
    return bids.charges(award)


def vcg(bids: AnyBids, award: AnyAward) -> dict[str, Decimal]:
    """Each winner is paid its bid, and what the buyer saves by its being there.

    The outside source is no bidder, and gets the reserve price.
    """
    payments = bids.charges(award)
    optimum = _proven_cost(award)
    if optimum is None:
        return payments
    for winner in payments:
        if winner == OUTSIDE:
            continue
        without = _proven_cost(bids.without(winner).optimum())
        if without is None:
            raise InputError(
                f"a demand of {bids.demand:,} cannot be met without {winner!r}, so its VCG payment "
                "has no bound; set buyer.reserve_price, at which the buyer can buy outside"
            )
        payments[winner] += without - optimum
    return payments


def _proven_cost(award: AnyAward) -> Decimal | None:
    if award.status not in ("optimal", "infeasible"):
        cause = f"stopped at its {award.stopped_by}" if award.stopped_by else "proved none"
        raise InputError(f"VCG payments need proven optima, and {award.method} {cause}")
    return award.cost


PAYMENTS = {"pay_as_bid": pay_as_bid, "vcg": vcg}
