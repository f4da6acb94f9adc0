"""A seller keeps a number of its own in `self.step`."""

from tierbid.agents import BuyerSettings, Market, Seller, SellerGroup
from tierbid.solver import Offer


class Climber(Seller):
    def __init__(self, model, name):
        super().__init__(model, name)
        self.step = 0.1

    def make_offer(self, tender):
        self.offer = Offer(self.name, [(0, round(7 + self.step * tender.round, 2))], capacity=100)


dear = SellerGroup(count=1, capacity=100, tiers=1, best_price=20)
market = Market([dear], BuyerSettings(demand=10), rng=1, rounds=3)
Climber(market, "Climber")
market.run_model()
print([str(row["cost"]) for row in market.rows()])
