"""What is recorded of a round: one row for each method, and on request one for each seller."""

import math
from collections.abc import Mapping
from decimal import Decimal

import numpy as np

from tierbid.agents.drawing.distributions import Floats
from tierbid.agents.payments import OUTSIDE
from tierbid.agents.seller import Seller
from tierbid.solver import RULES, Award, Offer
from tierbid.solver.money import plain

Row = dict[str, str | int | float | Decimal | None]

RESULT_COLUMNS = (
    "round",
    "method",
    "demand",
    "status",
    "cost",
    "optimal_cost",
    "ratio",
    "lambda",
    "winners",
    "nodes",
    "seconds",
    "lower_bound",
    "alpha",
    "stopped_by",
    "optimal_winners",
    "decides",
)
ECONOMIC_COLUMNS = (
    "payment",
    "production_cost",
    "optimal_production_cost",
    "efficiency",
    "profit",
    "mean_margin",
    "winning_margin",
    "hhi",
    "outside_quantity",
)
OFFER_COLUMNS = (
    "supply",
    "offer_count",
    "offer_tiers",
    "offer_discount",
    "offer_price_mean",
    "offer_price_cv",
    "offer_capacity_cv",
    "offer_correlation",
)
PRUNED_COLUMNS = tuple(f"pruned_{rule}" for rule in RULES)
COLUMNS = (*RESULT_COLUMNS, *ECONOMIC_COLUMNS, *OFFER_COLUMNS, *PRUNED_COLUMNS)
SELLER_COLUMNS = (
    "round",
    "seller",
    "group",
    "capacity",
    "min_order",
    "order_multiple",
    "tiers",
    "margin",
    "quantity",
    "unit_price",
    "cost",
    "payment",
    "production_cost",
    "profit",
)


def proven_cost(optimum: Award) -> Decimal | None:
    return optimum.cost if optimum.status == "optimal" else None


def result(award: Award, optimum: Award) -> Row:
    """How one method did against the optimum."""
    optimal_cost = proven_cost(optimum)
    return {
        "method": award.method,
        "status": award.status,
        "cost": award.cost,
        "optimal_cost": optimal_cost,
        "ratio": _quotient(award.cost, optimal_cost),
        "lambda": None if award.lambda_ is None else float(award.lambda_),
        "winners": _winners(award),
        "nodes": award.nodes,
        "seconds": award.seconds,
        "lower_bound": award.lower_bound,
        "alpha": award.alpha,
        "stopped_by": award.stopped_by,
        "optimal_winners": None if optimal_cost is None else _winners(optimum),
        **dict(zip(PRUNED_COLUMNS, map(award.pruned.get, RULES), strict=True)),
    }


def economics(
    award: Award, payment: Decimal | None, costs: Mapping[str, Offer], least_cost: Decimal | None
) -> Row:
    """Who gains from an award. `least_cost` is the optimum at the sellers' true `costs`."""
    if award.cost is None:
        return {"optimal_production_cost": least_cost}
    made = {name: costs[name].cost(units) for name, units in award.quantities.items()}
    production_cost = sum(made.values(), Decimal(0))
    profit = None if payment is None else payment - production_cost
    orders = [units for name, units in award.quantities.items() if name != OUTSIDE]
    return {
        "payment": payment,
        "production_cost": production_cost,
        "optimal_production_cost": least_cost,
        "efficiency": _quotient(least_cost, production_cost),
        "profit": profit,
        "winning_margin": _quotient(profit, production_cost - made.get(OUTSIDE, 0)),
        "hhi": sum(units**2 for units in orders) / sum(orders) ** 2 if orders else None,
        "outside_quantity": award.quantities.get(OUTSIDE, 0),
    }


def offer_statistics(profile: Floats, margins: Floats) -> Row:
    """Measure the round's offers, from the profile of the costs and the margins on them."""
    priced = ~np.isnan(profile[:, 1])
    capacity, cost, tiers, discount = profile[priced].T
    row: Row = {"offer_count": len(profile), "mean_margin": _tidy(margins.sum() / len(margins))}
    if count := len(cost):
        price = cost * (1 + margins[priced])
        price_deviation, capacity_deviation = _relative(price), _relative(capacity)
        price_cv = math.sqrt((price_deviation**2).sum() / count)
        capacity_cv = math.sqrt((capacity_deviation**2).sum() / count)
        row |= {
            "offer_tiers": _tidy(tiers.sum() / count),
            "offer_discount": _tidy(discount.sum() / count),
            "offer_price_mean": _tidy(price.sum() / count),
            "offer_price_cv": _tidy(price_cv),
            "offer_capacity_cv": _tidy(capacity_cv),
        }
        if row["offer_price_cv"] and row["offer_capacity_cv"]:
            covariance = (price_deviation * capacity_deviation).sum() / count
            row["offer_correlation"] = _tidy(covariance / price_cv / capacity_cv)
    return row


def seller_row(seller: Seller) -> Row:
    offer, (quantity, payment, profit) = seller.offer, seller.outcome
    return {
        "seller": seller.name,
        "group": seller.group,
        "capacity": offer.capacity,
        "min_order": offer.min_order,
        "order_multiple": offer.order_multiple,
        "tiers": " ".join(f"{min_qty}@{plain(price)}" for min_qty, price in offer.tiers),
        "margin": seller.margin,
        "quantity": quantity,
        "unit_price": offer.tier_at(quantity).unit_price if quantity else None,
        "cost": offer.cost(quantity),
        "payment": payment,
        "production_cost": payment - profit,
        "profit": profit,
    }


def _winners(award: Award) -> int:
    return len(award.quantities) - (OUTSIDE in award.quantities)


def _quotient(top: Decimal | None, bottom: Decimal | None) -> float | None:
    return None if top is None or not bottom else float(top) / float(bottom)


def _relative(values: Floats) -> Floats:
    """Deviations from the mean, as shares of it."""
    total = values.sum()
    return values * (len(values) / total) - 1 if total else values


def _tidy(value: float) -> float | None:
    """Round off the last bits of a sum, which differ between processors."""
    return None if math.isnan(value) else round(float(value), 9) + 0.0
