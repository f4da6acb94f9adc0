"""The row of each method in a round. No method scores itself."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from itertools import chain

from tierbid.agents.buyer import Buyer
from tierbid.agents.playing.bidding import Bidding
from tierbid.agents.playing.bids import Allocation
from tierbid.agents.recording.columns import ROUND_COLUMNS, Row
from tierbid.agents.recording.offer_statistics import tidy
from tierbid.solver import METHOD_REPORTS, METHOD_TABLE, OUTSIDE, Award, Regret, shortfall_of

_EMPTY: Row = dict.fromkeys(ROUND_COLUMNS)


def round_rows(
    bidding: Bidding, buyer: Buyer, offered: Row, regrets: Mapping[str, Regret]
) -> list[Row]:
    """Clear the bids by each of the buyer's methods, and give a row with all of `ROUND_COLUMNS`."""
    bids = bidding.bids
    allocations = {label: bids.clear(clearer) for label, clearer in buyer.clearers.items()}
    optimum = bids.optimum()
    least_cost = bidding.true_costs.optimum().proven_cost
    shared = _of_the_round(bidding, offered)
    shared["optimal_production_cost"] = least_cost
    rows: list[Row] = []
    for label, allocation in allocations.items():
        decides, award = not rows, allocation.award
        row = shared | _against_optimum(award, optimum)
        row["label"], row["decides"] = label, int(decides)
        if award.cost is not None:
            payment: Decimal | None = award.cost
            if buyer.settings.payment != "pay_as_bid":  # it is only worked out for the real orders
                payment = buyer.pay().total if decides else None
            row |= _who_gains(bidding, allocation, payment, least_cost)
            if decides and regrets and payment:
                largest = max(regret.amount for regret in regrets.values())
                row["largest_regret"] = _quotient(100 * largest, payment)
        rows.append(row)
    return rows


def _of_the_round(bidding: Bidding, offered: Row) -> Row:
    """The columns that are the same for every method."""
    bids = bidding.bids
    row = _EMPTY | offered
    row["round"], row["demand"] = bidding.draw.round, bids.demand
    row["mean_margin"] = mean(chain.from_iterable(bidding.margins()))
    row["stages"] = len(bidding.stages) or 1
    if bidding.stages:
        row["settled"] = int(bidding.period == 1)
        row["cycle"] = bidding.period if bidding.period > 1 else None
    if not bids.is_basket and (shortfall := shortfall_of(bids.auction)):
        row["shortfall"] = shortfall.units
        row["predicted_gap"] = tidy(shortfall.predicted_gap)
    return row


def _against_optimum(award: Award, optimum: Allocation) -> Row:
    """The columns that say what a method found, and how far that is from the optimum."""
    optimal_cost = optimum.proven_cost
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
        "optimal_winners": None if optimal_cost is None else _winners(optimum.award),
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


def _winners(award: Award) -> int:
    return len(award.quantities) - (OUTSIDE in award.quantities)


def mean(margins: Iterable[float | None]) -> float | None:
    """The mean margin of the offers that were made."""
    values = [margin for margin in margins if margin is not None]
    return tidy(sum(values) / len(values)) if values else None


def _quotient(top: Decimal | None, bottom: Decimal | None) -> float | None:
    if top is None or not bottom:
        return None
    if top == bottom or not top:  # common, and far quicker than making floats
        return 1.0 if top else 0.0
    return float(top) / float(bottom)
