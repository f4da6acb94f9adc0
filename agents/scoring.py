"""Scores a round that was played: pure functions from what happened to rows.

No method scores itself, and nothing here knows of Mesa.
"""

import math
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from tierbid.agents.auctions.bids import OUTSIDE, Bids
from tierbid.agents.columns import ROUND_COLUMNS, Row
from tierbid.agents.drawing.families import Floats
from tierbid.agents.drawing.profile import supply_of
from tierbid.agents.strategies import Outcome
from tierbid.solver import REPORTS, TABLE, Award, Offer, plain
from tierbid.solver.baskets import BasketAward

_EMPTY: Row = dict.fromkeys(ROUND_COLUMNS)


class Round(NamedTuple):
    number: int
    awards: dict[str, Award]
    """By label. The first decided the round."""
    optimum: Award
    true_costs: Bids | None
    """The sellers' costs, where they are not what was offered."""
    optimum_at_cost: Award
    payment: Decimal | None
    """What the deciding method's winners got, unless they were paid as they bid."""
    demand: int
    profile: Floats
    """Of the offers."""
    mean_margin: float | None


def score_round(played: Round) -> list[Row]:
    """One row for each award, with every key of `ROUND_COLUMNS`."""
    shared = _EMPTY | offer_statistics(played.profile)
    shared |= {"round": played.number, "demand": played.demand}
    shared["mean_margin"] = _tidy(played.mean_margin)
    rows: list[Row] = []
    for label, award in played.awards.items():
        decides = not rows
        payment = award.cost if played.payment is None else played.payment if decides else None
        rows.append(
            {
                **shared,
                "label": label,
                "decides": int(decides),
                **against_optimum(award, played.optimum),
                **who_gains(award, payment, played.true_costs, played.optimum_at_cost),
            }
        )
    return rows


def as_one_award(award: BasketAward) -> Award:
    """A basket's award with each seller's units added up, to be scored like any other."""
    shared = (
        "method",
        "status",
        "cost",
        "lower_bound",
        "lambda_",
        "nodes",
        "stopped_by",
        "seconds",
    )
    units = {order.seller: order.quantity for order in award.orders}
    return Award(quantities=units, **{name: getattr(award, name) for name in shared})


def against_optimum(award: Award, optimum: Award) -> Row:
    optimal_cost = _proven_cost(optimum)
    reports = TABLE[award.method].reports if award.method in TABLE else ()
    return {
        "method": award.method,
        "status": award.status,
        "cost": award.cost,
        "optimal_cost": optimal_cost,
        "ratio": _quotient(award.cost, optimal_cost),
        "winners": _winners(award),
        "nodes": award.nodes,
        "seconds": award.seconds,
        "lower_bound": award.lower_bound,
        "stopped_by": award.stopped_by,
        "optimal_winners": None if optimal_cost is None else _winners(optimum),
        **{name: REPORTS[name].read(award) for name in reports},
    }


def who_gains(
    award: Award, payment: Decimal | None, true_costs: Bids | None, optimum_at_cost: Award
) -> Row:
    least_cost = _proven_cost(optimum_at_cost)
    if award.cost is None:
        return {"optimal_production_cost": least_cost}
    made = true_costs.charges(award) if true_costs else {}
    production_cost = sum(made.values(), Decimal(0)) if true_costs else award.cost
    profit = None if payment is None else payment - production_cost
    orders = [units for name, units in award.quantities.items() if name != OUTSIDE]
    return {
        "payment": payment,
        "production_cost": production_cost,
        "optimal_production_cost": least_cost,
        "efficiency": _quotient(least_cost, production_cost),
        "profit": profit,
        "winning_margin": _quotient(profit, production_cost - made.get(OUTSIDE, 0)),
        "hhi": sum([units**2 for units in orders]) / sum(orders) ** 2 if orders else None,
        "outside_quantity": award.quantities.get(OUTSIDE, 0),
    }


def offer_statistics(profile: Floats) -> Row:
    row: Row = {"offer_count": profile.shape[1], "supply": supply_of(profile)}
    totals = np.add.reduce(profile, axis=1).tolist()
    if math.isnan(totals[1]):  # some offer has no price within its capacity
        profile = np.ascontiguousarray(profile[:, ~np.isnan(profile[1])])
        totals = np.add.reduce(profile, axis=1).tolist()
    if not (count := profile.shape[1]):
        return row
    capacity, price, tiers, discount = (total / count for total in totals)
    deviations = profile[:2] - [[capacity], [price]]
    (capacity_squares, products), (_, price_squares) = np.inner(deviations, deviations).tolist()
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


def score_offer(offer: Offer, outcome: Outcome) -> Row:
    """The columns of `SELLER_COLUMNS` that say what was offered, and what came of it."""
    quantity, payment, profit = outcome
    return {
        "seller": offer.seller,
        "capacity": offer.capacity,
        "min_order": offer.min_order,
        "order_multiple": offer.order_multiple,
        "fixed_cost": offer.fixed_cost,
        "pricing": offer.pricing,
        "tiers": " ".join(f"{min_qty}@{plain(price)}" for min_qty, price in offer.tiers),
        "quantity": quantity,
        "unit_price": offer.tier_at(quantity).unit_price if quantity else None,
        "cost": offer.cost(quantity),
        "payment": payment,
        "production_cost": payment - profit,
        "profit": profit,
    }


def _proven_cost(optimum: Award) -> Decimal | None:
    return optimum.cost if optimum.status == "optimal" else None


def _winners(award: Award) -> int:
    return len(award.quantities) - (OUTSIDE in award.quantities)


def _quotient(top: Decimal | None, bottom: Decimal | None) -> float | None:
    return None if top is None or not bottom else float(top) / float(bottom)


def _tidy(value: float | None) -> float | None:
    """Round off the last bits of a sum, which differ between processors."""
    return None if value is None or math.isnan(value) else round(value, 9) + 0.0
