"""The offers of one round of a stored run, drawn again from its seed."""

from typing import NamedTuple

from tierbid.agents import Bids, BuyerSettings, Market
from tierbid.scenarios.plan import Plan
from tierbid.scenarios.store.folder import Folder
from tierbid.solver import Offer, whole
from tierbid.solver.baskets import Basket
from tierbid.wording import argument


class Replay(NamedTuple):
    """The bids of one round, and the settings of the buyer that cleared them."""

    bids: Bids
    buyer: BuyerSettings

    @property
    def offers(self) -> list[Offer]:
        return self.bids.offers

    @property
    def demand(self) -> int:
        return self.bids.demand

    @property
    def basket(self) -> Basket | None:
        """None where the offers and the demand say it all: for one item, without terms."""
        return self.bids.basket if self.bids.is_basket else None


def replay(folder: Folder, point: int, replication: int, round_: int) -> Replay:
    """Works on a round that failed or has not been played yet, too."""
    market = market_before(folder, point, replication, round_)
    return Replay(market.collect_bids(), market.buyer.settings)


def market_before(folder: Folder, point: int, replication: int, round_: int) -> Market:
    """The run's market, with this round as its next one."""
    plan = Plan.of_run(folder)
    settings = plan.scenario.at(plan.values(whole(point, argument("point"), 0, plan.points - 1)))
    whole(replication, argument("replication"), 0, settings.replications - 1)
    whole(round_, argument("round"), 0, settings.rounds - 1)
    market = plan.market(point, replication)
    market.advance_to(round_)
    return market
