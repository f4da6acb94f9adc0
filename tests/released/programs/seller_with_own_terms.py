"""Sellers keep values of their own in `self.terms`."""

from tierbid.agents import BuyerSettings, Market, Seller, SellerGroup
from tierbid.solver import Offer


class Trader(Seller):
    def __init__(self, model, name, price, terms):
        super().__init__(model, name)
        self.price, self.terms = price, terms

    def make_offer(self, tender):
        self.offer = Offer(self.name, [(0, self.price)], capacity=60)


dear = SellerGroup(count=1, capacity=100, tiers=1, best_price=20)
market = Market([dear], BuyerSettings(demand=100), rng=1)
Trader(market, "A", 7, terms="net 30")
Trader(market, "B", 8, terms={"days": 60})
market.step()
print(market.buyer.award.quantities, [seller.terms for seller in market.sellers[1:]])
