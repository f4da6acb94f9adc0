"""Each result column, with its type and meaning. docs/columns.md is written from these tables."""

from decimal import Decimal
from typing import NamedTuple

from tierbid.solver import METHOD_REPORTS

Row = dict[str, str | int | float | Decimal | None]
"""None where a value does not exist in that round."""


class ResultColumn(NamedTuple):
    type: type
    meaning: str


_ROUND = ResultColumn(int, "Counts from 0.")

RESULT_COLUMNS = {
    "round": _ROUND,
    "method": ResultColumn(str, "The method's name."),
    "label": ResultColumn(str, "The variant's label, or else the method's name. Tables go by it."),
    "demand": ResultColumn(int, "The units wanted."),
    "status": ResultColumn(
        str,
        "`optimal` (proven), `feasible`, `infeasible` (proven), or `unknown` (nothing found, "
        "nothing ruled out).",
    ),
    "cost": ResultColumn(Decimal, "The orders at the prices offered, fixed costs included."),
    "optimal_cost": ResultColumn(Decimal, "The optimum's cost. Empty unless it was proven."),
    "ratio": ResultColumn(float, "`cost` / `optimal_cost`."),
    "winners": ResultColumn(int, "Sellers with an order."),
    "nodes": ResultColumn(int, "The size of the search."),
    "seconds": ResultColumn(float, "The method's time, without compiling."),
    "lower_bound": ResultColumn(Decimal, "No allocation costs less, by this method's own proof."),
    "stopped_by": ResultColumn(
        str, "`time_limit`, `node_limit` or `memory_limit`, if one ended the search."
    ),
    "optimal_winners": ResultColumn(int, "The optimum's winners. Empty unless it was proven."),
    "decides": ResultColumn(
        int, "1 for the method whose orders were placed, 0 for a compared one."
    ),
}
METHOD_COLUMNS = {
    name: ResultColumn(report.type, report.meaning) for name, report in METHOD_REPORTS.items()
}
ECONOMIC_COLUMNS = {
    "payment": ResultColumn(Decimal, "What the buyer pays, outside purchases included."),
    "production_cost": ResultColumn(
        Decimal,
        "The orders at the sellers' true costs, and outside purchases at the reserve price.",
    ),
    "optimal_production_cost": ResultColumn(
        Decimal,
        "The least `production_cost` that meets the demand, with sellers whose strategy stayed "
        "out. Empty unless it was proven.",
    ),
    "efficiency": ResultColumn(
        float,
        "`optimal_production_cost` / `production_cost`. It is at most 1, unless a margin lifts an "
        "order over a minimum spend.",
    ),
    "profit": ResultColumn(Decimal, "`payment` − `production_cost`: all sellers' profit."),
    "mean_margin": ResultColumn(float, "The mean margin over all offers. 0.1 is 10% above cost."),
    "winning_margin": ResultColumn(float, "`profit` over the winners' true costs."),
    "hhi": ResultColumn(
        float,
        "The Herfindahl–Hirschman index: the sum of the winners' squared shares of the units that "
        "sellers supply. 1 is a single winner.",
    ),
    "outside_quantity": ResultColumn(int, "Units bought at the reserve price."),
}
OFFER_COLUMNS = {
    "supply": ResultColumn(int, "Total capacity. Empty if a seller has no limit."),
    "offer_count": ResultColumn(int, "The number of offers."),
    "offer_tiers": ResultColumn(float, "Their mean number of tiers."),
    "offer_discount": ResultColumn(float, "The mean of 1 − best price / first price."),
    "offer_price_mean": ResultColumn(float, "The mean of the best prices."),
    "offer_price_cv": ResultColumn(float, "Their standard deviation over their mean."),
    "offer_capacity_cv": ResultColumn(float, "The same for the capacities."),
    "offer_correlation": ResultColumn(
        float, "Pearson's, of best price with capacity. Empty if either does not vary."
    ),
    "shortfall": ResultColumn(
        int,
        "Fill the demand from the cheapest seller up: the units that the last seller then lacks "
        "for its best price. Without any, BBR-2 is optimal. Empty for a basket, with `overbuy`, "
        "if the supply is short, or if an offer has a rising price, packs, a fixed cost or "
        "incremental prices.",
    ),
    "predicted_gap": ResultColumn(
        float,
        "BBR-2's gap in percent, as the shortfall predicts it for the default options. Also empty "
        "if no way of topping up that last seller fits within its capacity.",
    ),
}
BIDDING_COLUMNS = {
    "stages": ResultColumn(
        int, "The stages that were held, with a last one in which nobody moved."
    ),
    "settled": ResultColumn(
        int,
        "1 if the offers stood still. 0 if they ran in a cycle, or were still changing in the last "
        "stage that is allowed. Empty if the buyer allows only one stage.",
    ),
    "cycle": ResultColumn(int, "The stages after which a cycle repeats. Empty without a cycle."),
    "largest_regret": ResultColumn(
        float,
        "With `record_regret`: the largest `regret` of a seller, in percent of `payment`. Only the "
        "deciding method has it.",
    ),
}
ROUND_COLUMNS = RESULT_COLUMNS | METHOD_COLUMNS | ECONOMIC_COLUMNS | OFFER_COLUMNS | BIDDING_COLUMNS

FREE_COLUMNS = frozenset(
    {"status", "nodes", "lower_bound", "winners", "optimal_winners", "hhi", "outside_quantity"}
    | {"payment", "production_cost", "efficiency", "profit", "winning_margin"}
    | {"regret", "largest_regret"}
    | {name for name in METHOD_COLUMNS if name.startswith("pruned_")}
)
"""These follow from the work done, or the choice among equally cheap allocations, so a later
release may give other values."""

SELLER_COLUMNS = {
    "round": _ROUND,
    "seller": ResultColumn(str, "The seller's name."),
    "group": ResultColumn(str, "The group's `name`, or its position from 0."),
    "capacity": ResultColumn(int, "The largest order. Empty if there is no limit."),
    "min_order": ResultColumn(int, "The smallest order."),
    "order_multiple": ResultColumn(int, "The pack size."),
    "tiers": ResultColumn(str, "The offered ladder, as `0@9.5 1000@9.1`."),
    "margin": ResultColumn(
        float,
        "The offer's margin over cost. For a strategy that chooses whole offers, it is that of the "
        "largest order that the offer could win. In a basket, it is the mean over the items.",
    ),
    "quantity": ResultColumn(int, "The units won."),
    "unit_price": ResultColumn(Decimal, "The price of the highest tier that the order reaches."),
    "cost": ResultColumn(Decimal, "The order at the offered prices, with the fixed cost."),
    "payment": ResultColumn(Decimal, "What the seller was paid."),
    "production_cost": ResultColumn(Decimal, "What the order cost the seller."),
    "profit": ResultColumn(Decimal, "`payment` − `production_cost`."),
    "fixed_cost": ResultColumn(Decimal, "What the offer asks once, if anything is ordered."),
    "pricing": ResultColumn(str, "`all_units` or `incremental`."),
    "offered_tier_count": ResultColumn(
        int, "The number of prices in the offer that an order can get."
    ),
    "offered_best_price": ResultColumn(float, "The lowest of them."),
    "offered_discount": ResultColumn(float, "1 − best price / first price."),
    "offered_last_break": ResultColumn(int, "The quantity from which the last price holds."),
    "true_tiers": ResultColumn(str, "The ladder of the seller's true costs."),
    "true_capacity": ResultColumn(int, "The largest order that it can supply."),
    "true_min_order": ResultColumn(int, "The smallest order that it can supply."),
    "true_fixed_cost": ResultColumn(Decimal, "What any order costs it once."),
    "true_tier_count": ResultColumn(int, "The number of prices in its costs."),
    "true_best_price": ResultColumn(float, "The lowest of them."),
    "true_discount": ResultColumn(float, "1 − lowest unit cost / first unit cost."),
    "true_last_break": ResultColumn(int, "The quantity from which its last unit cost holds."),
    "regret": ResultColumn(
        Decimal,
        "With `record_regret`: what its best offer against this round's rivals would have earned, "
        "less `profit`. It is never below 0.",
    ),
}
