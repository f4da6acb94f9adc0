"""A seller's `Terms` turn the round of one item into a basket."""

from tierbid.agents import BuyerSettings, Market, Seller
from tierbid.buying import Terms
from tierbid.solver import Offer


class Shipper(Seller):
    def __init__(self, model, name, price, freight):
        super().__init__(model, name)
        self.costs = Offer(name, [(0, price)], capacity=100)
        self.terms = Terms(freight=freight, discounts=[(500, 2)])


market = Market([], BuyerSettings(demand=80), rng=1)
Shipper(market, "A", 7, freight=100)
Shipper(market, "B", 8, freight=5)
market.step()
print(market.buyer.award.quantities, market.result["cost"], market.buyer.basket.sellers)
print([(seller.terms.freight, *seller.outcome) for seller in market.sellers])
