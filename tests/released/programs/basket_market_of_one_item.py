"""A `BasketMarket` clears a basket, even one of a single item without terms."""

from tierbid.agents import BasketMarket, BuyerSettings, SellerGroup

group = SellerGroup(count=3, capacity=[100, 400], tiers=2)
market = BasketMarket([group], BuyerSettings(demand=450), rng=1)
market.step()
print([(order.seller, order.quantity, order.total) for order in market.buyer.award.orders])
print(market.rows()[0]["cost"])
