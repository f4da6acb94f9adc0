"""Pickle and copy a market between rounds. Each copy goes on as the original does."""

import copy
import pickle

from tierbid.agents import BuyerSettings, Market, Seller, SellerGroup
from tierbid.solver import Offer


class Outlet(Seller):
    def make_offer(self, tender):
        self.offer = Offer(self.name, [(0, 5 + tender.round)], capacity=20)


for items in (1, 2):
    learners = SellerGroup(count=2, capacity=[100, 400], tiers=2, strategy="roth_erev")
    groups = [learners, SellerGroup(count=1, capacity=200, tiers=2)]
    buyer = BuyerSettings(demand=[100, 300], items=items, method="bbr2")
    market = Market(groups, buyer, rng=1, record_sellers=True, agent_reporters={"m": "margin"})
    Outlet(market, "Outlet")
    market.step()
    for each in (pickle.loads(pickle.dumps(market)), copy.deepcopy(market), market):
        each.step()
        print([str(row["cost"]) for row in each.rows()], len(each.seller_rows()))
