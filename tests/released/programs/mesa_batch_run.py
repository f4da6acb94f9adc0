"""Sweep a market with Mesa's `batch_run`."""

import mesa

from tierbid.agents import BuyerSettings, Market, SellerGroup

group = SellerGroup(count=2, capacity=[200, 400], tiers=2)
parameters = {"sellers": [[group]], "buyer": [BuyerSettings(demand=300)], "rng": [1, 2]}
for row in mesa.batch_run(Market, parameters | {"rounds": 3}, display_progress=False):
    print(row["seed"], row["round"], row["cost"])

parameters |= {"rounds": 2, "record_sellers": True}
for row in mesa.batch_run(Market, parameters, data_collection_period=1, display_progress=False):
    print(row["seed"], row["round"], row["cost"], row["seller"], row["quantity"])
