"""The rules by which the winners are paid.

A rule is a function from the bids and their allocation to each winner's payment. To add one, give
it a row in `PAYMENTS`, and add its name to the key `payment` in `settings/buyer_settings.py`.
"""

from decimal import Decimal
from typing import NamedTuple

from tierbid.agents.playing.bids import Allocation, Bids
from tierbid.errors import InputError
from tierbid.solver import OUTSIDE


def pay_as_bid(bids: Bids, allocation: Allocation) -> dict[str, Decimal]:
    """Each winner is paid what it asked for its order."""
    return bids.charges(allocation)


def vcg(bids: Bids, allocation: Allocation) -> dict[str, Decimal]:
    """Each winner is paid its bid, and what the buyer saves by its being there.

    The outside source is no bidder, and gets the reserve price.
    """
    payments = bids.charges(allocation)
    optimum = _proven_cost(allocation)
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


PAYMENTS = {"pay_as_bid": pay_as_bid, "vcg": vcg}


class Settlement(NamedTuple):
    """Who supplies what, and what each winner is paid for it."""

    allocation: Allocation
    payments: dict[str, Decimal]

    @property
    def total(self) -> Decimal:
        return sum(self.payments.values(), Decimal(0))


def _proven_cost(allocation: Allocation) -> Decimal | None:
    award = allocation.award
    if award.status not in ("optimal", "infeasible"):
        cause = f"stopped at its {award.stopped_by}" if award.stopped_by else "proved none"
        raise InputError(f"VCG payments need proven optima, and {award.method} {cause}")
    return award.cost
