"""Fill a group with a seller of one's own, and watch the order of the market's calls."""

from tierbid.agents import BuyerSettings, Market, Seller, SellerGroup
from tierbid.buying import Terms


class Outlet(Seller):
    def __init__(self, model, name, share=0.5):
        super().__init__(model, name)
        self.share = share

    def step(self):
        print("step", self.name, [tender.demand for tender in self.model.buyer.tenders])
        if len(self.model.buyer.items) > 1:
            self.terms = Terms(freight=5 + self.model.round)

    def make_offer(self, tender):
        print("offer", self.name, tender.item, self.costs and self.costs.capacity)
        self.offer = None
        if self.costs is not None:
            self.offer = self.costs.replace(capacity=int(self.costs.capacity * self.share))

    def settle(self, outcome):
        super().settle(outcome)
        print("settle", self.name, outcome.quantity, f"{outcome.payment:.6f} {outcome.profit:.6f}")


for agent, items, carries in ((Outlet, 1, 1), ({"name": Outlet, "share": 0.8}, 2, 0.6)):
    group = SellerGroup(agent=agent, count=2, capacity=[200, 400], tiers=2, carries=carries)
    market = Market([group], BuyerSettings(demand=[50, 150], items=items), rng=2, rounds=2)
    market.run_model()
    print([str(row["cost"]) for row in market.rows()], len(market.agents_by_type[Outlet]))
