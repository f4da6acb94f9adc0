"""A `BasketMarket` of one item is read as any other market of one item."""

from tierbid.agents import BasketMarket, BuyerSettings, SellerGroup

group = SellerGroup(count=3, capacity=[100, 400], tiers=2)
market = BasketMarket([group], BuyerSettings(demand=450), rng=1)
market.step()
print(market.buyer.award.cost, market.buyer.award.status, market.rows()[0]["cost"])
print([(seller.name, seller.outcome.quantity) for seller in market.sellers])
