"""Each result column, with its type and meaning. docs/columns.md is held to these tables."""

from decimal import Decimal
from typing import NamedTuple

from tierbid.solver import METHOD_REPORTS

Row = dict[str, str | int | float | Decimal | None]
"""None where a value does not exist in that round."""


class Column(NamedTuple):
    type: type
    meaning: str


_ROUND = Column(int, "Counts from 0.")

RESULT_COLUMNS = {
    "round": _ROUND,
    "method": Column(str, "The method's name."),
    "label": Column(str, "The variant's label, or else the method's name. Tables go by it."),
    "demand": Column(int, "The units wanted."),
    "status": Column(
        str,
        "`optimal` (proven), `feasible`, `infeasible` (proven), or `unknown` (nothing found, "
        "nothing ruled out).",
    ),
    "cost": Column(Decimal, "The orders at the prices offered, fixed costs included."),
    "optimal_cost": Column(Decimal, "The optimum's cost. Empty unless it was proven."),
    "ratio": Column(float, "`cost` / `optimal_cost`."),
    "winners": Column(int, "Sellers with an order."),
    "nodes": Column(int, "The size of the search."),
    "seconds": Column(float, "The method's time, without compiling."),
    "lower_bound": Column(Decimal, "No allocation costs less, by this method's own proof."),
    "stopped_by": Column(
        str, "`time_limit`, `node_limit` or `memory_limit`, if one ended the search."
    ),
    "optimal_winners": Column(int, "The optimum's winners. Empty unless it was proven."),
    "decides": Column(int, "1 for the method whose orders were placed, 0 for a compared one."),
}
METHOD_COLUMNS = {
    name: Column(report.type, report.meaning) for name, report in METHOD_REPORTS.items()
}
ECONOMIC_COLUMNS = {
    "payment": Column(Decimal, "What the buyer pays, outside purchases included."),
    "production_cost": Column(
        Decimal,
        "The orders at the sellers' true costs, and outside purchases at the reserve price.",
    ),
    "optimal_production_cost": Column(
        Decimal, "The least `production_cost` that meets the demand. Empty unless it was proven."
    ),
    "efficiency": Column(
        float,
        "`optimal_production_cost` / `production_cost`. It is at most 1, unless a margin lifts an "
        "order over a minimum spend.",
    ),
    "profit": Column(Decimal, "`payment` − `production_cost`: all sellers' profit."),
    "mean_margin": Column(float, "The mean margin over all offers. 0.1 is 10% above cost."),
    "winning_margin": Column(float, "`profit` over the winners' true costs."),
    "hhi": Column(
        float,
        "The Herfindahl–Hirschman index: the sum of the winners' squared shares of the units that "
        "sellers supply. 1 is a single winner.",
    ),
    "outside_quantity": Column(int, "Units bought at the reserve price."),
}
OFFER_COLUMNS = {
    "supply": Column(int, "Total capacity. Empty if a seller has no limit."),
    "offer_count": Column(int, "The number of offers."),
    "offer_tiers": Column(float, "Their mean number of tiers."),
    "offer_discount": Column(float, "The mean of 1 − best price / first price."),
    "offer_price_mean": Column(float, "The mean of the best prices."),
    "offer_price_cv": Column(float, "Their standard deviation over their mean."),
    "offer_capacity_cv": Column(float, "The same for the capacities."),
    "offer_correlation": Column(
        float, "Pearson's, of best price with capacity. Empty if either does not vary."
    ),
    "shortfall": Column(
        int,
        "Fill the demand from the cheapest seller up: the units that the last seller then lacks "
        "for its best price. Without any, BBR-2 is optimal. Empty for a basket, with `overbuy`, "
        "if the supply is short, or if an offer has a rising price, packs, a fixed cost or "
        "incremental prices.",
    ),
    "predicted_gap": Column(
        float,
        "BBR-2's gap in percent, as the shortfall predicts it for the default options. Also empty "
        "if no way of topping up that last seller fits within its capacity.",
    ),
}
ROUND_COLUMNS = RESULT_COLUMNS | METHOD_COLUMNS | ECONOMIC_COLUMNS | OFFER_COLUMNS

FREE_COLUMNS = frozenset(
    {"status", "nodes", "lower_bound", "winners", "optimal_winners", "hhi", "outside_quantity"}
    | {"payment", "production_cost", "efficiency", "profit", "winning_margin"}
    | {name for name in METHOD_COLUMNS if name.startswith("pruned_")}
)
"""These follow from the work done, or the choice among equally cheap allocations, so a later
release may give other values."""

SELLER_COLUMNS = {
    "round": _ROUND,
    "seller": Column(str, "The seller's name."),
    "group": Column(str, "The group's `name`, or its position from 0."),
    "capacity": Column(int, "The largest order. Empty if there is no limit."),
    "min_order": Column(int, "The smallest order."),
    "order_multiple": Column(int, "The pack size."),
    "tiers": Column(str, "The offered ladder, as `0@9.5 1000@9.1`."),
    "margin": Column(float, "The offer's margin over cost. In a basket, the mean over the items."),
    "quantity": Column(int, "The units won."),
    "unit_price": Column(Decimal, "The price of the highest tier that the order reaches."),
    "cost": Column(Decimal, "The order at the offered prices, with the fixed cost."),
    "payment": Column(Decimal, "What the seller was paid."),
    "production_cost": Column(Decimal, "What the order cost the seller."),
    "profit": Column(Decimal, "`payment` − `production_cost`."),
    "fixed_cost": Column(Decimal, "What the offer asks once, if anything is ordered."),
    "pricing": Column(str, "`all_units` or `incremental`."),
}
