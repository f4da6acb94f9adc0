"""Add sellers by hand, let one sit out, and remove it."""

from tierbid.agents import BuyerSettings, Market, Seller, SellerGroup
from tierbid.solver import Offer


class Outlet(Seller):
    def make_offer(self, tender):
        self.offer = Offer(self.name, [(0, "6.5")], capacity=tender.demand // 10)


class Moody(Seller):
    def make_offer(self, tender):
        print("asked", tender.round, self.outcome.quantity)
        self.costs, self.margin = Offer(self.name, [(0, 4)], capacity=50), 0.25
        self.offer = None if tender.round == 1 else Offer(self.name, [(0, 5)], capacity=50)

    def settle(self, outcome):
        super().settle(outcome)
        print("told", *outcome, self.model.round, self.model.buyer.award.cost)


group = SellerGroup(count=2, capacity=[300, 400], tiers=2)
market = Market([group], BuyerSettings(demand=500, method="bbr2"), rng=4, record_sellers=True)
Outlet(market, "Outlet")
moody = Moody(market, "Moody", group="mine")
for _ in range(3):
    market.step()
    print([offer.seller for offer in market.offers], market.buyer.award.quantities)
moody.remove()
market.sellers[0].remove()
plain = Seller(market, "Plain")
plain.costs = Offer("Plain", [(0, 7)], capacity=300)
market.step()
print([seller.name for seller in market.sellers], market.buyer.award.quantities)
for row in market.seller_rows():
    if row["quantity"] and row["seller"] in ("Moody", "Plain"):
        print(*(row[key] for key in ("round", "seller", "group", "margin", "payment", "profit")))
print([(row["supply"], row["cost"], row["payment"]) for row in market.rows()])
