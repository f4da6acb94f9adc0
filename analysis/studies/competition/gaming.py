"""What one seller can take with its best offer while its rivals offer their costs."""

from decimal import Decimal
from typing import Any, NamedTuple

import pandas as pd

from tierbid.analysis.rows.units import INDEPENDENT
from tierbid.analysis.studies.competition.payments import BASELINE, UNIT, Comparisons
from tierbid.analysis.tables.cells import BLANK, fixed, interval
from tierbid.analysis.tables.text_table import Table
from tierbid.scenarios import Plan
from tierbid.solver import Offer, best_offer, clear, outside_offer

METHODS = {"exact": "exact", "BBR-2": "bbr2", "BBR-2+": "bbr2plus", "greedy": "greedy"}


class Taking(NamedTuple):
    """A seller's best offer, and what comes of it. Without a profit, it offers its costs."""

    offer: Offer
    units: int
    profit: Decimal
    payment: Decimal


def taking(costs: Offer, rivals: list[Offer], demand: int, method: str, **rules: Any) -> Taking:
    best = best_offer(costs, rivals, demand, method, **rules)
    offer = best.offer or costs
    payment = clear([*rivals, offer], demand, method).cost
    return Taking(offer, best.quantity, best.profit, payment or Decimal(0))


def two_sellers() -> dict[str, Taking]:
    """Alder makes up to 100 units at 8, Birch offers 90 at 7, and the outside price is 12."""
    alder, rivals = (
        Offer("Alder", [(0, 8)], 100),
        [Offer("Birch", [(0, 7)], 90), outside_offer(12, 100)],
    )
    return {rule: taking(alder, rivals, 100, method) for rule, method in METHODS.items()}


def cheapest_seller_games(plan: Plan) -> pd.DataFrame:
    """A row for each market and method, in which the seller with the lowest best cost plays."""
    rows = []
    for replication in range(plan.scenario.replications):
        market = plan.market(0, replication)
        for round_ in range(plan.scenario.rounds):
            market.advance_to(round_)
            offers, tender = market.collect_offers(), market.buyer.tender
            costs = min(offers[: len(market.sellers)], key=lambda offer: offer.tiers[-1].unit_price)
            rivals, least = [o for o in offers if o is not costs], clear(offers, tender.demand).cost
            for rule, method in METHODS.items():
                rules = {"tick": tender.tick or "0.01", "requires": tender.requires}
                offer, units, profit, payment = taking(
                    costs, rivals, tender.demand, method, **rules
                )
                rows.append(
                    {
                        "replication": replication,
                        "round": round_,
                        INDEPENDENT: True,
                        "rule": rule,
                        "payment": float(payment),
                        "production_cost": float(payment - profit),
                        "optimal_production_cost": float(least or 0),
                        "has_decoy": bool(units)
                        and offer.min_order == units < offer.tiers[-1].min_qty,
                    }
                )
    return pd.DataFrame(rows)


def gaming_table(comparisons: Comparisons) -> Table:
    lines = [
        {
            "method": rule,
            "its profit": fixed(each.mean("gain"), 1),
            "more than under exact": BLANK
            if rule == BASELINE
            else interval(each.more("gain"), 1, "+"),
            "the buyer pays more": BLANK if rule == BASELINE else interval(each.extra, 1, "+"),
        }
        for (rule,), each in comparisons.items()
    ]
    return Table.of("The cheapest seller makes its best offer", lines, UNIT)
