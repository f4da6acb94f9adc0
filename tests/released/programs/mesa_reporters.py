"""Run a market as a Mesa model, with reporters of one's own."""

from tierbid.agents import BuyerSettings, Market, Seller, SellerGroup

group = SellerGroup(count=3, capacity=[100, 400], tiers=2, strategy="adaptive")
market = Market(
    [group],
    BuyerSettings(demand=300, method="bbr2"),
    rng=4,
    rounds=3,
    record_sellers=True,
    model_reporters={
        "winners": lambda market: len(market.buyer.award.quantities),
        "clock": "round",
        "first": lambda market: market.offers[0].cost(1),
    },
    agent_reporters={"asked": "margin", "price": lambda seller: seller.offer.cost(1)},
)
market.run_model()
print(market.running, market.round)
of_model = market.datacollector.get_model_vars_dataframe()
usual = ["round", "demand", "status", "cost", "optimal_cost", "ratio"]
print(of_model[[*usual, "winners", "clock", "first"]].to_csv(), "seconds" in of_model)
of_sellers = market.datacollector.get_agent_vars_dataframe()
columns = ["seller", "quantity", "payment", "profit", "asked", "price"]
print(of_sellers[columns].to_csv(index=False), of_sellers.index.unique("AgentID").tolist())
sellers = market.agents.select(lambda agent: isinstance(agent, Seller))
print(sellers.get("name"), sellers.map(lambda seller: seller.outcome.quantity))
