"""What the winners are paid."""

from collections.abc import Mapping
from decimal import Decimal

from tierbid.solver import Award, InputError, Offer, clear

OUTSIDE = "(outside)"
"""The name under which the buyer's reserve price takes part in a round."""


def pay_as_bid(offers: Mapping[str, Offer], award: Award) -> dict[str, Decimal]:
    """Each winner is paid what it asked for its order."""
    return {name: offers[name].cost(units) for name, units in award.quantities.items()}


def vcg(
    offers: Mapping[str, Offer], award: Award, demand: int, *, overbuy: bool = False
) -> dict[str, Decimal]:
    """Each winner is paid its bid, and what the buyer saves by its being there.

    The outside source is no bidder, and gets the reserve price.
    """
    payments = pay_as_bid(offers, award)
    optimum = _proven_cost(award)
    if optimum is None:
        return payments
    for winner in award.quantities:
        if winner == OUTSIDE:
            continue
        others = [offer for name, offer in offers.items() if name != winner]
        without = _proven_cost(clear(others, demand, overbuy=overbuy)) if others else None
        if without is None:
            raise InputError(
                f"a demand of {demand:,} cannot be met without {winner!r}, so its VCG payment has "
                "no bound; set buyer.reserve_price, the price at which the buyer can buy outside"
            )
        payments[winner] += without - optimum
    return payments


def _proven_cost(award: Award) -> Decimal | None:
    if award.status not in ("optimal", "infeasible"):
        raise InputError(
            f"VCG payments need proven optima, and {award.method} stopped at its {award.stopped_by}"
        )
    return award.cost
