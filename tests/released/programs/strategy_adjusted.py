"""Change the margin of a built-in strategy between rounds."""

from tierbid.agents import BuyerSettings, Market, SellerGroup

for name in ("markup", "adaptive"):
    group = SellerGroup(count=2, capacity=200, tiers=2, strategy={"name": name, "margin": 0.3})
    market = Market([group], BuyerSettings(demand=150), seed=1)
    market.step()
    market.sellers[0].strategy.margin = 0.02
    market.step()
    print([seller.margin for seller in market.sellers], market.buyer.award.quantities)
