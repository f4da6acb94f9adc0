"""What each way to buy a bill of items costs above the joint optimum."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

import pandas as pd

from tierbid.analysis.figures import style
from tierbid.analysis.rows.run import PLACE, Run
from tierbid.analysis.studies.comparisons import draw_comparison
from tierbid.analysis.studies.definition import Picture
from tierbid.analysis.studies.means import mean_of
from tierbid.analysis.tables.cells import count, fixed, interval
from tierbid.analysis.tables.text_table import Table
from tierbid.scenarios import Plan
from tierbid.solver import Offer, clear
from tierbid.solver.baskets import Basket, Item, Terms, clear_basket, price_basket

TERMS, PRICES, SELLERS, ITEMS = "terms", "sellers.best_price", "sellers.count", "buyer.items"
WAYS = {"separate": "separately", "in_turn": "in turn", "bbr2": "BBR-2 for many items"}


class Loss(NamedTuple):
    """The bills of one case that have a proven optimum.

    Attributes:
        separate: The mean loss in percent, where each item is bought at its own optimum.
        in_turn: The same for `cost_in_turn`. It is blank where there is no freight.
        bbr2: The same for BBR-2 for many items.
        lead: The mean of the loss in turn less that of BBR-2.
        worst_bbr2: BBR-2's largest loss on any bill.
        sellers_separate: The mean number of sellers that separate orders go to.
        sellers_optimum: The same for the optimum.
        bills: How many bills there are.
        failed_separate: On how many of them separate buying found no valid orders.
        failed_bbr2: On how many BBR-2 found none. The means leave out both kinds.
    """

    separate: pd.Series
    in_turn: pd.Series
    bbr2: pd.Series
    lead: pd.Series
    worst_bbr2: float
    sellers_separate: float
    sellers_optimum: float
    bills: int
    failed_separate: int
    failed_bbr2: int


Losses = Mapping[tuple[Any, ...], Loss]


def cost_in_turn(basket: Basket) -> Decimal | None:
    """Buy one item after another, each at its optimum with the freight of any new seller.

    The item that costs most by itself goes first. The result is None where the sellers charge no
    freight or ask for a minimum spend, because this baseline sees nothing but freight.
    """
    terms = [basket.terms_of(seller) for seller in basket.sellers]
    if not any(each.freight for each in terms) or any(each.min_spend for each in terms):
        return None
    quantities: dict[str, dict[str, int]] = {}
    used: set[str] = set()
    for item in sorted(basket.items, key=lambda item: -(clear(item.offers, item.demand).cost or 0)):
        offers = [
            offer if offer.seller in used else _with_freight(offer, basket.terms_of(offer.seller))
            for offer in item.offers
        ]
        quantities[item.name] = dict(clear(offers, item.demand, overbuy=basket.overbuy).quantities)
        used.update(quantities[item.name])
    return sum((order.total for order in price_basket(basket, quantities)), Decimal(0))


def _with_freight(offer: Offer, terms: Terms) -> Offer:
    return offer.replace(fixed_cost=offer.fixed_cost + terms.freight)


def nuts_and_bolts() -> dict[str, Decimal | None]:
    """What each way pays for the page's example, in which each seller charges 5 for freight."""
    nuts = Item("nut", 10, [Offer("A", [(1, "1.0")]), Offer("B", [(1, "1.4")])])
    bolts = Item("bolt", 10, [Offer("A", [(1, "2.1")]), Offer("B", [(1, "2.0")])])
    basket = Basket([nuts, bolts], {"A": Terms(freight=5), "B": Terms(freight=5)})
    return {
        "separate": clear_basket(basket, alone=True).cost,
        "in_turn": cost_in_turn(basket),
        "bbr2": clear_basket(basket, "bbr2").cost,
        "optimum": clear_basket(basket, gap=0).cost,
    }


def bills_of(run: Run) -> pd.DataFrame:
    """One row for each bill that has a proven optimum, with a column of losses for each way."""
    rows = run.rows[run.rows["optimal_cost"].notna()].set_index(PLACE)
    separate, bbr2 = (rows[rows["label"] == label] for label in ("exact alone", "bbr2"))
    plan = Plan.of_run(run.folder)
    in_turn = pd.Series(
        [cost_in_turn(_basket(plan, *place)) for place in separate.index], separate.index, float
    )
    return separate.assign(
        separate=separate["gap"],
        in_turn=100 * (in_turn / separate["optimal_cost"] - 1),
        bbr2=bbr2["gap"],
    ).reset_index()


def _basket(plan: Plan, point: int, replication: int, round_: int) -> Basket:
    market = plan.market(int(point), int(replication))
    market.advance_to(int(round_))
    return market.collect_basket()


def unproven(run: Run) -> int:
    """How many bills are left out because the search for their optimum hit a limit."""
    return int(run.of("exact")["stopped"].sum())


def losses_by(bills: pd.DataFrame, keys: list[str]) -> Losses:
    """The losses of each case, under the values that `keys` have in it."""
    return {case: _loss(part) for case, part in bills.groupby(keys, sort=False, observed=True)}


def _cleared(bills: pd.DataFrame) -> pd.DataFrame:
    return bills.dropna(subset=["separate", "bbr2"])


def _loss(bills: pd.DataFrame) -> Loss:
    cleared = _cleared(bills)
    return Loss(
        separate=mean_of(cleared, "separate", floor=0),
        in_turn=mean_of(cleared, "in_turn", floor=0),
        bbr2=mean_of(cleared, "bbr2", floor=0),
        lead=mean_of(cleared.assign(lead=cleared["in_turn"] - cleared["bbr2"]), "lead"),
        worst_bbr2=bills["bbr2"].max(),
        sellers_separate=cleared["winners"].mean(),
        sellers_optimum=cleared["optimal_winners"].mean(),
        bills=len(bills),
        failed_separate=int(bills["separate"].isna().sum()),
        failed_bbr2=int(bills["bbr2"].isna().sum()),
    )


def loss_table(title: str, keys: list[str], losses: Losses) -> Table:
    lines = [
        dict(zip(keys, map(str, case), strict=True))
        | {name: interval(getattr(loss, way), 2) for way, name in WAYS.items()}
        for case, loss in losses.items()
    ]
    note = "The cost above the joint optimum, on the bills for which each way finds valid orders."
    return Table.of(title, lines, note)


def bill_table(title: str, keys: list[str], losses: Losses) -> Table:
    lines = [
        dict(zip(keys, map(str, case), strict=True))
        | {
            "bills": count(loss.bills),
            "sellers used separately": fixed(loss.sellers_separate, 1),
            "sellers in the optimum": fixed(loss.sellers_optimum, 1),
            "no valid orders separately": count(loss.failed_separate),
            "none by BBR-2": count(loss.failed_bbr2),
            "BBR-2's worst loss, %": fixed(loss.worst_bbr2, 1),
            "in turn less BBR-2, points": interval(loss.lead, 2, "+"),
        }
        for case, loss in losses.items()
    ]
    return Table.of(title, lines, "Bills that have no proven optimum are left out.")


def draw_terms(bills: pd.DataFrame) -> Picture:
    cleared = _cleared(bills)
    lines = [
        (style.other_look(name, index), cleared.assign(gap=cleared[way]))
        for index, (way, name) in enumerate(WAYS.items())
    ]
    return Picture(
        "The mean loss of each way to buy, by the sellers' terms, with 95% intervals.",
        draw_comparison({"": lines}, TERMS, "gap", ("The sellers' terms", "Mean loss (%)")),
    )


def draw_sizes(bills: pd.DataFrame) -> Picture:
    lines = [
        (style.other_look(f"{sellers} sellers", index), part.assign(gap=part["separate"]))
        for index, (sellers, part) in enumerate(_cleared(bills).groupby(SELLERS))
    ]
    return Picture(
        "The mean loss of buying separately under heavy freight, with 95% intervals.",
        draw_comparison({"": lines}, ITEMS, "gap", ("Items on the bill", "Mean loss (%)")),
    )
