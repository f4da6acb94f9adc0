"""The row of each method in a round. No method scores itself."""

import math
from collections.abc import Sequence
from decimal import Decimal
from operator import is_

import numpy as np

from tierbid.agents.buyer import Buyer
from tierbid.agents.drawing.profile import Ladders, Moments, measured, moments_of
from tierbid.agents.playing.bidding import Bidding
from tierbid.agents.playing.bids import Allocation
from tierbid.agents.recording.columns import ROUND_COLUMNS, Row
from tierbid.solver import METHOD_REPORTS, METHOD_TABLE, OUTSIDE, Award, shortfall_of

_EMPTY: Row = dict.fromkeys(ROUND_COLUMNS)


def round_rows(
    bidding: Bidding, buyer: Buyer, regrets: Sequence[Decimal | None] | None
) -> list[Row]:
    """Clear the bids by each of the buyer's methods, and give a row with all of `ROUND_COLUMNS`."""
    bids = bidding.bids
    allocations = {label: bids.clear(clearer) for label, clearer in buyer.clearers.items()}
    optimum = bids.optimum().award
    least_cost = _proven_cost(bidding.true_costs.optimum().award)
    shared = _of_the_round(bidding)
    shared["optimal_production_cost"] = least_cost
    rows: list[Row] = []
    for label, allocation in allocations.items():
        decides, award = not rows, allocation.award
        row = shared | _against_optimum(award, optimum)
        row["label"], row["decides"] = label, int(decides)
        if award.cost is not None:
            payment: Decimal | None = award.cost
            if buyer.settings.payment != "pay_as_bid":  # it is only worked out for the real orders
                payment = sum(buyer.pay().payments.values(), Decimal(0)) if decides else None
            row |= _who_gains(bidding, allocation, payment, least_cost)
            if decides and regrets and payment:
                row["largest_regret"] = _quotient(
                    100 * max(r or Decimal(0) for r in regrets), payment
                )
        rows.append(row)
    return rows


def _of_the_round(bidding: Bidding) -> Row:
    """The columns that are the same for every method."""
    bids = bidding.bids
    row = _EMPTY | _offer_statistics(_moments_of(bidding))
    row["round"], row["demand"] = bidding.draw.round, bids.demand
    row["mean_margin"] = mean(
        [
            answer.margin_for(tender.demand)
            for tender, answers in zip(bidding.tenders, bidding.answers, strict=True)
            for answer in answers
            if answer.offer is not None
        ]
    )
    row["stages"] = len(bidding.stages) or 1
    if bidding.stages:
        row["settled"] = int(bidding.period == 1)
        row["cycle"] = bidding.period if bidding.period > 1 else None
    if not bids.is_basket and (shortfall := shortfall_of(bids.auction)):
        row["shortfall"] = shortfall.units
        row["predicted_gap"] = tidy(shortfall.predicted_gap)
    return row


def _against_optimum(award: Award, optimum: Award) -> Row:
    """The columns that say what a method found, and how far that is from the optimum."""
    optimal_cost = _proven_cost(optimum)
    row: Row = {
        "method": award.method,
        "status": award.status,
        "cost": award.cost,
        "optimal_cost": optimal_cost,
        "ratio": _quotient(award.cost, optimal_cost),
        "winners": _winners(award),
        "nodes": award.nodes,
        "seconds": award.seconds,
        "stopped_by": award.stopped_by,
        "optimal_winners": None if optimal_cost is None else _winners(optimum),
    }
    if method := METHOD_TABLE.get(award.method):  # a plug-in proves no bound, and reports nothing
        row["lower_bound"] = award.lower_bound
        for name in method.reports:
            row[name] = METHOD_REPORTS[name].read(award)
    return row


def _who_gains(
    bidding: Bidding, allocation: Allocation, payment: Decimal | None, least_cost: Decimal | None
) -> Row:
    at_cost = None if bidding.true_costs is bidding.bids else bidding.costs_of(allocation)
    award = allocation.award
    production_cost = sum(at_cost.values(), Decimal(0)) if at_cost else award.cost or Decimal(0)
    bought_outside = at_cost.get(OUTSIDE, 0) if at_cost else 0
    profit = None if payment is None else payment - production_cost
    orders = [units for name, units in award.quantities.items() if name != OUTSIDE]
    return {
        "payment": payment,
        "production_cost": production_cost,
        "efficiency": _quotient(least_cost, production_cost),
        "profit": profit,
        "winning_margin": _quotient(profit, production_cost - bought_outside),
        "hhi": sum([units**2 for units in orders]) / sum(orders) ** 2 if orders else None,
        "outside_quantity": award.quantities.get(OUTSIDE, 0),
    }


def _moments_of(bidding: Bidding) -> Moments:
    offered = [_offered(bidding, item) for item in range(len(bidding.answers))]
    if not bidding.bids.is_basket:
        return offered[0].moments
    profile = np.hstack([ladders.profile for ladders in offered])
    return moments_of(np.ascontiguousarray(profile)[:, None])[0]


def _offered(bidding: Bidding, item: int) -> Ladders:
    """Offers that are the drawn costs themselves have been measured already."""
    offers = [offer for offer, _, _ in bidding.answers[item] if offer is not None]
    drawn = bidding.draw.costs_of(item)
    is_as_drawn = len(offers) == len(drawn.offers) and all(map(is_, offers, drawn.offers))
    return drawn if is_as_drawn else measured(offers)


def _offer_statistics(moments: Moments) -> Row:
    row: Row = {"offer_count": moments.offers, "supply": moments.supply}
    if not (count := moments.priced):
        return row
    capacity, price, tiers, discount = moments.means
    (capacity_squares, products), (_, price_squares) = moments.squares
    row |= {
        "offer_tiers": tidy(tiers),
        "offer_discount": tidy(discount),
        "offer_price_mean": tidy(price),
        "offer_price_cv": tidy(math.sqrt(price_squares / count) / (price or 1)),
        "offer_capacity_cv": tidy(math.sqrt(capacity_squares / count) / (capacity or 1)),
    }
    if row["offer_price_cv"] and row["offer_capacity_cv"]:
        row["offer_correlation"] = tidy(products / math.sqrt(price_squares * capacity_squares))
    return row


def _proven_cost(optimum: Award) -> Decimal | None:
    return optimum.cost if optimum.status == "optimal" else None


def _winners(award: Award) -> int:
    return len(award.quantities) - (OUTSIDE in award.quantities)


def mean(values: list[float]) -> float | None:
    return tidy(sum(values) / len(values)) if values else None


def _quotient(top: Decimal | None, bottom: Decimal | None) -> float | None:
    if top is None or not bottom:
        return None
    if top == bottom or not top:  # common, and far quicker than making floats
        return 1.0 if top else 0.0
    return float(top) / float(bottom)


def tidy(value: float | None) -> float | None:
    """Round off the last bits of a sum, which differ between processors."""
    if value is None or math.isnan(value):
        return None
    return round(value, 9) + 0.0 if value else 0.0
