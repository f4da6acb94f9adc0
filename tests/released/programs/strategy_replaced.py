"""Give one seller another strategy, before the first round and between rounds."""

from tierbid.agents import BuyerSettings, Market, SellerGroup


class Mine:
    def __init__(self, margin):
        self.margin, self.heard = margin, []

    def choose_margin(self, costs, tender, rng):
        return self.margin

    def learn(self, outcome):
        self.heard.append(outcome.quantity)


group = SellerGroup(count=3, capacity=[100, 400], tiers=2, strategy="markup")
market = Market([group], BuyerSettings(demand=200), seed=1)
for seller, strategy in zip(market.sellers, [Mine(0.05), Mine(0.01)], strict=False):
    seller.strategy = strategy
    market.step()
    print([each.margin for each in market.sellers], strategy.heard, seller.strategy is strategy)
