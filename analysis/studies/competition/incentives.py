"""What a seller wins at each margin while its rivals stand still. No learner is involved."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

import numpy as np
import pandas as pd

from tierbid.analysis.figures import style
from tierbid.analysis.studies.comparisons import draw_comparison
from tierbid.analysis.studies.competition.learning import BASELINE
from tierbid.analysis.studies.definition import Picture
from tierbid.analysis.studies.means import mean_of, share_of
from tierbid.analysis.tables.cells import count, interval, share_interval
from tierbid.analysis.tables.text_table import Table
from tierbid.scenarios import Plan
from tierbid.solver import ONE, Auction, Offer, Quoting, clear, configure

METHODS = (BASELINE, "bbr2", "bbr2plus", "greedy")
MARGINS = range(21)  # percent
MARKETS_PER_REPLICATION = 5
DEMANDS = 12  # for each market, evenly spaced over the scenario's range


class Response(NamedTuple):
    """How the cheapest seller fares under one method. Differences are from `exact`.

    Attributes:
        best_margin: The margin that pays it best, in percent.
        rise: The difference in that margin.
        rise_if_monotone: The same, if a higher margin could never win more units.
        units_at_cost: The units that it wins with no margin.
        perverse: The percentage of auctions in which some higher margin wins more units.
    """

    best_margin: pd.Series
    rise: pd.Series
    rise_if_monotone: pd.Series
    units_at_cost: pd.Series
    perverse: pd.Series


class Example(NamedTuple):
    """The price that pays seller A best in the market of `two_sellers`, and what follows."""

    price: Decimal
    units: int
    payment: Decimal
    optimum: Decimal


def two_sellers() -> dict[str, Example]:
    """A makes up to 100 units at 7. B asks 12, or 10 from 40 units. The buyer needs 110."""
    rival, unit_cost, demand = Offer("B", [(1, 12), (40, 10)], 100), 7, 110

    def outcome(price: Decimal, method: str) -> Example:
        offers = [Offer("A", [(1, price)], 100), rival]
        award, best = clear(offers, demand, method), clear(offers, demand)
        assert award.cost is not None
        assert best.cost is not None
        return Example(price, award.quantities.get("A", 0), award.cost, best.cost)

    prices = [Decimal(tenths) / 10 for tenths in range(70, 100)]
    return {
        method: max(
            (outcome(price, method) for price in prices),
            key=lambda each: (each.price - unit_cost) * each.units,
        )
        for method in (BASELINE, "bbr2")
    }


def _markets(plan: Plan, markets: int) -> Iterator[tuple[list[Offer], list[Offer], list[int]]]:
    """For each of the plan's first markets: the sellers' costs, the outside source, and demands."""
    buyer = plan.scenario.buyer
    ends = np.ravel(np.asarray(buyer.demand_share, float))
    outside = [Offer("outside", [(1, str(buyer.reserve_price))])]
    for replication in range(markets):
        market = plan.market(0, replication)
        market.collect_offers()
        costs = [seller.costs for seller in market.sellers if seller.costs]
        supply = sum(offer.capacity or 0 for offer in costs)
        demands = np.ceil(supply * np.linspace(ends[0], ends[-1], DEMANDS))
        yield costs, outside, demands.astype(int).tolist()


def gap_at_cost(plan: Plan) -> float:
    """BBR-2's mean gap in percent on the plan's markets, if every seller offers its costs."""
    paid = np.array(
        [
            [clear(costs + outside, demand, method).cost for method in ("bbr2", BASELINE)]
            for costs, outside, demands in _markets(plan, plan.scenario.replications)
            for demand in demands
        ],
        float,
    )
    return float(100 * np.mean(paid[:, 0] / paid[:, 1] - 1))


def try_margins(plan: Plan, rivals_margin: float) -> pd.DataFrame:
    """Let the cheapest seller of each market try each margin, at each demand, under each method.

    The cheapest seller is the one with the lowest cost of a unit in its last tier.
    """
    markets, trials = _markets(plan, MARKETS_PER_REPLICATION * plan.scenario.replications), []
    for replication, (costs, outside, demands) in enumerate(markets):
        cheapest, *others = sorted(costs, key=lambda offer: offer.tiers[-1].unit_price)
        rivals = [_marked_up(offer, round(rivals_margin)) for offer in others] + outside
        trials += [(replication, *trial) for trial in _orders(cheapest, rivals, demands)]
    columns = ["replication", "method", "round", "margin", "units", "cost"]
    return pd.DataFrame(trials, columns=columns)


def _orders(
    costs: Offer, rivals: list[Offer], demands: list[int]
) -> Iterator[tuple[str, int, int, int, float]]:
    procedures = {method: configure(method) for method in METHODS}
    for margin in MARGINS:
        offers = [_marked_up(costs, margin), *rivals]
        for round_, demand in enumerate(demands):
            auction = Auction(offers, demand, False)
            for method, procedure in procedures.items():
                units = procedure.clear(auction).quantities.get(costs.seller, 0)
                yield method, round_, margin, units, float(costs.cost(units))


def _marked_up(costs: Offer, percent: int) -> Offer:
    return Quoting().marked_up(costs, ONE + percent * ONE // 100)


def responses(trials: pd.DataFrame) -> dict[str, Response]:
    """Find the cheapest seller's best margin in each market, under each method."""
    auction = ["method", "replication", "round"]
    fewest_so_far = trials.groupby(auction)["units"].cummin()
    perverse = trials["units"] > fewest_so_far
    monotone_cost = trials["cost"].mask(perverse).groupby([trials[key] for key in auction]).ffill()
    best = _best_margins(trials)
    best_if_monotone = _best_margins(trials.assign(cost=monotone_cost))
    auctions = trials.assign(perverse=perverse).groupby(auction, as_index=False)["perverse"].any()

    def mean(margins: pd.Series) -> pd.Series:
        return mean_of(margins.rename("margin").reset_index(), "margin")

    return {
        method: Response(
            best_margin=mean(best[method]),
            rise=mean(best[method] - best[BASELINE]),
            rise_if_monotone=mean(best_if_monotone[method] - best[BASELINE]),
            units_at_cost=mean_of(own[own["margin"] == 0], "units"),
            perverse=share_of(auctions[auctions["method"] == method], "perverse"),
        )
        for method in METHODS
        for own in [trials[trials["method"] == method]]
    }


def _best_margins(trials: pd.DataFrame) -> pd.DataFrame:
    """A row for each market and a column for each method."""
    trials = trials.assign(profit=trials["cost"] * trials["margin"])
    profits = trials.pivot_table("profit", ["replication", "method"], "margin")
    return profits.idxmax(axis=1).unstack("method")


def response_table(found: Mapping[str, Response]) -> Table:
    lines = [
        {
            "method": style.method_look(method).label,
            "units won with no margin": count(response.units_at_cost["mean"]),
            "best margin, %": interval(response.best_margin, 1),
            "rise over exact": interval(response.rise, 1, "+"),
            "rise without perverse orders": interval(response.rise_if_monotone, 1, "+"),
            "auctions with a perverse order, %": share_interval(response.perverse),
        }
        for method, response in found.items()
    ]
    note = "An order is perverse if a lower margin would have won the seller fewer units."
    return Table.of("The margin that pays the cheapest seller best", lines, note)


def draw_orders(trials: pd.DataFrame) -> Picture:
    units = trials.pivot_table("units", ["replication", "round", "margin"], "method")
    more = units.sub(units[BASELINE], axis=0).reset_index()
    lines = [
        (style.method_look(method), more.assign(more=more[method]))
        for method in METHODS
        if method != BASELINE
    ]
    names = "The cheapest seller's margin (%)", "Units won, less those won under exact"
    return Picture(
        "The cheapest seller's order under each method less its order under exact, with 95% "
        "intervals. Its rivals keep their prices.",
        draw_comparison({"": lines}, "margin", "more", names),
    )
