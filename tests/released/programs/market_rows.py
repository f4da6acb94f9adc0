"""Step a market, and read its rows, offers and tables."""

import numpy as np

from tierbid.agents import BuyerSettings, Market, SellerGroup, draw_offers

sellers = SellerGroup(count=4, capacity=[100, 400], tiers=[3, 6], assumption_2="off")
buyer = BuyerSettings(demand=500, method="bbr2", compare=["exact", "greedy"])
market = Market([sellers], buyer, seed=1, record_sellers=True)
print(market.round, market.offers, market.rows())
for _ in range(2):
    market.step()
print(max(row["ratio"] for row in market.rows()))
for row in market.rows():
    print(*(repr(row[key]) for key in ("round", "method", "status", "demand", "decides", "supply")))
    print(*(repr(row[key]) for key in ("cost", "optimal_cost", "payment", "winners")))
for row in market.seller_rows()[-4:]:
    print(*(row[key] for key in ("round", "seller", "group", "quantity", "payment", "profit")))
print([(offer.seller, offer.capacity, offer.tiers[-1]) for offer in market.offers])
for table in ("rounds", "sellers"):
    print(len(market.datacollector.get_table_dataframe(table)))
print(market.datacollector.tables["rounds"]["cost"], market.notices)
market.forget()
market.step()
print([row["round"] for row in market.rows()], len(market.seller_rows()))
print([offer.cost(100) for offer in draw_offers(sellers, np.random.default_rng(1))])
