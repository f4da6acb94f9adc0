"""A market of hand-made sellers only, one of which never changes its offer."""

from tierbid.agents import BuyerSettings, Market, Seller
from tierbid.solver import InputError, Offer


class Standing(Seller):
    def __init__(self, model, name, price):
        super().__init__(model, name)
        self.offer = Offer(name, [(0, price)], capacity=60)

    def make_offer(self, tender):
        pass


class Impostor(Seller):
    def make_offer(self, tender):
        self.offer = Offer("someone else", [(0, 1)])


market = Market([], BuyerSettings(demand=100, payment="vcg"), rng=1)
for name, price in (("A", 7), ("B", 8), ("C", 10)):
    Standing(market, name, price)
for _ in range(2):
    market.step()
    print([(seller.name, *seller.outcome) for seller in market.sellers])
Impostor(market, "D")
try:
    market.step()
except InputError:
    print("refused")
