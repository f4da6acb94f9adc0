"""Read the bids that the buyer cleared, and the deciding method's last row."""

from tierbid.agents import Buyer, BuyerSettings, Market, SellerGroup

group = SellerGroup(count=3, capacity=[100, 400], tiers=2)
market = Market([group], BuyerSettings(demand=300, payment="vcg", reserve_price=11), rng=6)
print(market.buyer.bids, market.seed, isinstance(market.buyer, Buyer))
print([offer.capacity for offer in market.preview(2).offers])
market.step()
print(market.buyer.bids.demand, [offer.seller for offer in market.buyer.bids.offers])
print(market.result["cost"], market.result["payment"], market.buyer.paid_beyond_bids)

cramped = Market([SellerGroup(count=2, capacity=3, tiers=9)], BuyerSettings(demand=2), rng=1)
cramped.step()
print(bool(cramped.notices), bool(cramped.tally))
