"""Collect a round's offers before it is cleared, and jump to a later round."""

from tierbid.agents import BuyerSettings, Market, SellerGroup
from tierbid.solver import Offer, clear

for strategy in ("random", "adaptive", "roth_erev"):
    group = SellerGroup(count=3, capacity=[100, 400], tiers=2, strategy=strategy)
    market = Market([group], BuyerSettings(demand=[100, 300]), seed=3)
    market.advance_to(4)
    offers = market.collect_offers()
    print(market.round, market.collect_offers() == offers, [each.cost(10) for each in offers])
    print(clear(offers, market.buyer.tender.demand).cost)
    market.step()
    print(market.round, market.offers == offers, market.rows()[-1]["cost"], len(market.rows()))

listed = {0: [Offer("Alder", [(0, 9), (50, 8)], 80), Offer("Birch", [(0, "8.5")], 80)]}
market = Market([SellerGroup(file="offers.csv")], BuyerSettings(demand=100), seed=0, listed=listed)
market.step()
print(market.buyer.award.quantities, market.buyer.award.cost)
