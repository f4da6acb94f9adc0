"""A market of several items with terms."""

from tierbid.agents import BasketMarket, BuyerSettings, Market, SellerGroup
from tierbid.buying import clear_basket

group = SellerGroup(count=3, capacity=[100, 400], tiers=2, carries=0.8, freight=[10, 50])
compare = ["exact", {"method": "exact", "alone": True}, "greedy"]
buyer = BuyerSettings(items=2, demand=[20, 90], method="bbr2", compare=compare)
market = Market([group], buyer, rng=3, record_sellers=True)
print(isinstance(market, BasketMarket), market.buyer.basket)
basket = market.collect_basket()
print([(item.name, item.demand, len(item.offers)) for item in basket.items])
print(clear_basket(basket, gap=0).cost, len(market.collect_offers()))
market.step()
print([(row["label"], row["demand"], row["cost"]) for row in market.rows()])
print([(order.seller, order.quantity, order.total) for order in market.buyer.award.orders])
print(market.buyer.award.quantities, market.buyer.optimum.cost, list(market.buyer.awards))
print([item.demand for item in market.buyer.basket.items], [each.seller for each in market.offers])
print([(seller.name, *map(float, seller.outcome)) for seller in market.sellers])
print([(row["seller"], row["quantity"], row["payment"]) for row in market.seller_rows()])
