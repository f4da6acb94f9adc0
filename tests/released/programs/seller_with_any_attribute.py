"""A seller keeps values of its own under every name that a later `Seller` takes for itself."""

import mesa

from tierbid.agents import BuyerSettings, Market, Seller, SellerGroup
from tierbid.solver import Offer

RELEASED = {"costs", "offer", "terms", "margin", "outcome", "make_offer", "settle"}
LATER = {name for name in dir(Seller) if name[0] != "_"} - RELEASED - set(dir(mesa.Agent))


class Hoarder(Seller):
    def __init__(self, model, name):
        super().__init__(model, name)
        for attribute in LATER:
            setattr(self, attribute, 0.1)

    def make_offer(self, tender):
        self.offer = Offer(self.name, [(0, 7)], capacity=100)


dear = SellerGroup(count=1, capacity=100, tiers=1, best_price=20)
market = Market([dear], BuyerSettings(demand=10), rng=1, rounds=2)
seller = Hoarder(market, "Hoarder")
market.run_model()
print(*seller.outcome, [name for name in LATER if getattr(seller, name) != 0.1])
