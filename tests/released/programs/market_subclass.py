"""Derive a market that does something of its own in each step."""

from tierbid.agents import BuyerSettings, Market, SellerGroup


class Watched(Market):
    def __init__(self, count, seed):
        group = SellerGroup(count=count, capacity=[100, 400], tiers=2, strategy="adaptive")
        super().__init__([group], BuyerSettings(demand=200), seed=seed)
        self.spent = []

    def step(self):
        super().step()
        self.spent.append(self.buyer.award.cost)


market = Watched(3, seed=5)
for _ in range(3):
    market.step()
print(market.spent, market.round, market.steps)
