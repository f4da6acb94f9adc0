"""Read the attributes that the reference names, in a market of one item."""

from tierbid import Market
from tierbid.agents import BuyerSettings, SellerGroup
from tierbid.buying import clear_basket

group = SellerGroup(count=3, capacity=[100, 400], tiers=2)
market = Market([group], BuyerSettings(demand=300), rng=6, replication=2)
print(market.groups == [group], market.buyer.items, market.buyer.basket, market.replication)
print(market.rounds_are_independent)
print([seller.costs.capacity for seller in market.sellers])
bids = market.collect_bids()
print(bids.demand, [offer.seller for offer in bids.offers])
print(clear_basket(market.collect_basket()).cost)
market.step()
print(market.buyer.tenders, [item.name for item in market.buyer.basket.items])
print([seller.terms for seller in market.sellers], market.buyer.award.quantities)
