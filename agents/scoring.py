"""Scores a round that was played: functions from what happened to rows. No method scores itself."""

import math
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import chain

import numpy as np

from tierbid.agents.bids import OUTSIDE, AnyAward, Bids, units_won
from tierbid.agents.buyer import Buyer
from tierbid.agents.columns import ROUND_COLUMNS, Row
from tierbid.agents.drawing.profile import Moments, moments_of
from tierbid.agents.offering import Bidding
from tierbid.agents.seller import Seller
from tierbid.solver import METHOD_REPORTS, METHOD_TABLE, Award, Offer, plain, shortfall_of
from tierbid.solver.baskets import BasketAward

_EMPTY: Row = dict.fromkeys(ROUND_COLUMNS)


def score_round(bidding: Bidding, buyer: Buyer) -> list[Row]:
    """One row for each of the buyer's methods, with every key of `ROUND_COLUMNS`."""
    bids, true_costs = bidding.bids, bidding.true_costs
    is_truthful = true_costs is bids
    least_cost = _proven_cost(buyer.optimum if is_truthful else true_costs.optimum())
    shared = _EMPTY | _offer_statistics(_moments_of(bidding))
    shared["round"], shared["demand"] = bidding.round, bids.demand
    shared["mean_margin"] = _mean([*chain.from_iterable(item.margins for item in bidding.answers)])
    shared["optimal_production_cost"] = least_cost
    if isinstance(bids, Bids) and (shortfall := shortfall_of(bids.auction)):
        shared["shortfall"] = shortfall.units
        shared["predicted_gap"] = _tidy(shortfall.predicted_gap)
    rows: list[Row] = []
    for label, award in buyer.awards.items():
        decides = not rows
        row = shared | _against_optimum(award, buyer.optimum)
        row["label"], row["decides"] = label, int(decides)
        if award.cost is not None:
            payment: Decimal | None = award.cost
            if (paid := buyer.paid_beyond_bids) is not None:
                payment = paid if decides else None  # it is only worked out for the real orders
            at_cost = None if is_truthful else true_costs.charges(award)
            row |= _who_gains(award, payment, at_cost, least_cost)
        rows.append(row)
    return rows


def score_sellers(bidding: Bidding, buyer: Buyer) -> Iterator[Row]:
    """A row for each offer of a single item, or for each seller where the round is a basket."""
    if isinstance(bidding.bids, Bids):
        [item] = bidding.answers
        for seller, offer, margin in zip(
            item.bidders, item.offered.offers, item.margins, strict=True
        ):
            row = _seller_row(bidding.round, seller, margin)
            yield row | _offer_columns(offer, seller.outcome.quantity)
        return
    margins = defaultdict(list)
    for item in bidding.answers:
        for seller, margin in zip(item.bidders, item.margins, strict=True):
            margins[seller].append(margin)
    asked = bidding.bids.charges(buyer.award)
    for seller in bidding.sellers:
        row = _seller_row(bidding.round, seller, _mean(margins[seller] or [0.0]))
        yield row | {"cost": asked.get(seller.name, Decimal(0))}


def _against_optimum(award: AnyAward, optimum: AnyAward) -> Row:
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
        "lower_bound": None,
        "stopped_by": award.stopped_by,
        "optimal_winners": None if optimal_cost is None else _winners(optimum),
    }
    if method := METHOD_TABLE.get(award.method):  # a plug-in proves no bound, and reports nothing
        row["lower_bound"] = award.lower_bound
        reported = award if isinstance(award, Award) else _as_one_award(award)
        for name in method.reports:
            row[name] = METHOD_REPORTS[name].read(reported)
    return row


def _as_one_award(award: BasketAward) -> Award:
    """A basket has no α and counts no cuts, so those reports are empty."""
    return Award(
        method=award.method,
        status=award.status,
        cost=award.cost,
        quantities=units_won(award),
        lower_bound=award.lower_bound,
        lambda_=award.lambda_,
    )


def _who_gains(
    award: AnyAward,
    payment: Decimal | None,
    at_cost: dict[str, Decimal] | None,
    least_cost: Decimal | None,
) -> Row:
    """`at_cost` has what each order truly costs, or is None if that is what was offered."""
    production_cost = sum(at_cost.values(), Decimal(0)) if at_cost else award.cost or Decimal(0)
    bought_outside = at_cost.get(OUTSIDE, 0) if at_cost else 0
    profit = None if payment is None else payment - production_cost
    won = units_won(award)
    orders = [units for name, units in won.items() if name != OUTSIDE]
    return {
        "payment": payment,
        "production_cost": production_cost,
        "efficiency": _quotient(least_cost, production_cost),
        "profit": profit,
        "winning_margin": _quotient(profit, production_cost - bought_outside),
        "hhi": sum([units**2 for units in orders]) / sum(orders) ** 2 if orders else None,
        "outside_quantity": won.get(OUTSIDE, 0),
    }


def _moments_of(bidding: Bidding) -> Moments:
    if isinstance(bidding.bids, Bids):
        return bidding.answers[0].offered.moments
    profile = np.hstack([item.offered.profile for item in bidding.answers])
    return moments_of(np.ascontiguousarray(profile)[:, None])[0]


def _offer_statistics(moments: Moments) -> Row:
    row: Row = {"offer_count": moments.offers, "supply": moments.supply}
    if not (count := moments.priced):
        return row
    capacity, price, tiers, discount = moments.means
    (capacity_squares, products), (_, price_squares) = moments.squares
    row |= {
        "offer_tiers": _tidy(tiers),
        "offer_discount": _tidy(discount),
        "offer_price_mean": _tidy(price),
        "offer_price_cv": _tidy(math.sqrt(price_squares / count) / (price or 1)),
        "offer_capacity_cv": _tidy(math.sqrt(capacity_squares / count) / (capacity or 1)),
    }
    if row["offer_price_cv"] and row["offer_capacity_cv"]:
        row["offer_correlation"] = _tidy(products / math.sqrt(price_squares * capacity_squares))
    return row


def _seller_row(round_: int, seller: Seller, margin: float | None) -> Row:
    quantity, payment, profit = seller.outcome
    return {
        "round": round_,
        "seller": seller.name,
        "group": seller.group,
        "margin": margin,
        "quantity": quantity,
        "payment": payment,
        "production_cost": payment - profit,
        "profit": profit,
    }


def _offer_columns(offer: Offer, quantity: int) -> Row:
    return {
        "capacity": offer.capacity,
        "min_order": offer.min_order,
        "order_multiple": offer.order_multiple,
        "fixed_cost": offer.fixed_cost,
        "pricing": offer.pricing,
        "tiers": " ".join(f"{min_qty}@{plain(price)}" for min_qty, price in offer.tiers),
        "unit_price": offer.tier_at(quantity).unit_price if quantity else None,
        "cost": offer.cost(quantity),
    }


def _proven_cost(optimum: AnyAward) -> Decimal | None:
    return optimum.cost if optimum.status == "optimal" else None


def _winners(award: AnyAward) -> int:
    won = units_won(award)
    return len(won) - 1 if OUTSIDE in won else len(won)


def _mean(values: list[float]) -> float | None:
    return _tidy(sum(values) / len(values)) if values else None


def _quotient(top: Decimal | None, bottom: Decimal | None) -> float | None:
    if top is None or not bottom:
        return None
    if top == bottom or not top:  # common, and far quicker than making floats
        return 1.0 if top else 0.0
    return float(top) / float(bottom)


def _tidy(value: float | None) -> float | None:
    """Round off the last bits of a sum, which differ between processors."""
    if value is None or math.isnan(value):
        return None
    return round(value, 9) + 0.0 if value else 0.0
