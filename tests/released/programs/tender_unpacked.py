"""Unpack the tender and the outcome that a market hands to a strategy."""

from tierbid.agents import BuyerSettings, Market, Outcome, SellerGroup, Tender


class Unpacking:
    def choose_margin(self, costs, tender, rng):
        number, demand, payment, reserve_price, item = tender
        print(tender, tender == Tender(number, demand, payment, reserve_price, item=item))
        return 0.1

    def learn(self, outcome):
        quantity, payment, profit = outcome
        print(quantity, f"{payment:.6f} {profit:.6f}", isinstance(outcome, Outcome))


group = SellerGroup(count=1, capacity=200, tiers=2, strategy=Unpacking, freight=7)
market = Market([group], BuyerSettings(demand=[50, 90], items=2, reserve_price=20), rng=1)
market.step()
market.step()
print([type(each).__name__ for each in market.sellers[0].strategies.values()])
