"""A demand above all capacity is recorded, and the sellers hear that they lost."""

from tierbid.agents import BuyerSettings, Market, SellerGroup

group = SellerGroup(count=2, capacity=50, tiers=2, strategy="adaptive")
market = Market([group], BuyerSettings(demand=500), seed=1)
for _ in range(2):
    market.step()
    print(market.rows()[-1]["status"], market.rows()[-1]["cost"], market.buyer.award.quantities)
    print([(seller.margin, *seller.outcome) for seller in market.sellers])
