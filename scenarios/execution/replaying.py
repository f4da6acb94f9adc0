"""The offers of one round of a stored run, drawn again from its seed."""

from typing import NamedTuple

from tierbid.agents import BasketMarket, BuyerSettings
from tierbid.scenarios.plan import Plan
from tierbid.scenarios.store.folder import Folder
from tierbid.solver import Offer, whole
from tierbid.solver.baskets import Basket


class Replay(NamedTuple):
    offers: list[Offer]
    demand: int
    buyer: BuyerSettings


class BasketReplay(NamedTuple):
    basket: Basket
    buyer: BuyerSettings


def replay(folder: Folder, point: int, replication: int, round_: int) -> Replay | BasketReplay:
    """Works on a round that failed or has not been played yet, too."""
    plan = Plan.of_run(folder)
    values = plan.values(whole(point, "--point", 0, plan.points - 1))
    settings = plan.scenario.at(values)
    whole(replication, "--replication", 0, settings.replications - 1)
    whole(round_, "--round", 0, settings.rounds - 1)
    market = plan.market(point, replication)
    market.advance_to(round_)
    if isinstance(market, BasketMarket):
        return BasketReplay(market.collect_basket(), settings.buyer)
    return Replay(market.collect_offers(), market.buyer.tender.demand, settings.buyer)
