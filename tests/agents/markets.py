"""Short ways to play a market in a test."""

from tierbid.agents import BuyerSettings, Market, SellerGroup

SMALL = {"count": 6, "tiers": [2, 5], "capacity": [20, 60], "assumption_2": "breakpoints"}


def play(sellers=None, *, rounds=1, seed=1, replication=0, listed=None, **buyer):
    """Play `rounds` of small lots, or of the `listed` offers, with these changes."""
    groups = sellers if isinstance(sellers, list) else [sellers or {}]
    base = {"file": "offers.csv"} if listed else SMALL
    if "demand_share" not in buyer:
        buyer.setdefault("demand", 70)
    market = Market(
        [SellerGroup(**base | group) for group in groups],
        BuyerSettings(**buyer),
        seed=seed,
        replication=replication,
        record_sellers=True,
        listed={0: listed} if listed else None,
    )
    for _ in range(rounds):
        market.step()
    return market


def untimed(rows):
    return [{key: value for key, value in row.items() if key != "seconds"} for row in rows]
