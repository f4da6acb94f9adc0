"""Give a group a strategy's class, and read what each seller's instance remembers."""

from tierbid.agents import BuyerSettings, Market, SellerGroup


class Patient:
    def __init__(self, margin=0.2):
        self.margin, self.losses = margin, 0

    def choose_margin(self, costs, tender, rng):
        print("asked", costs.seller, tender.round, costs.cost(1), rng.integers(100))
        return self.margin * 0.5**self.losses

    def learn(self, outcome):
        print("told", outcome.quantity, outcome.profit)
        self.losses = 0 if outcome.quantity else self.losses + 1


group = SellerGroup(count=2, capacity=[200, 400], tiers=2, strategy=Patient)
market = Market([group], BuyerSettings(demand=150), rng=1)
for _ in range(3):
    market.step()
print([(seller.margin, seller.strategy.losses) for seller in market.sellers])
