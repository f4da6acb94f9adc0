"""Make, read, compare, copy and pickle the settings."""

import pickle

from tierbid.agents import BuyerSettings, SellerGroup

group = SellerGroup(count=3, tiers=4, assumption_2="off")
buyer = BuyerSettings(demand=500, method="bbr2", compare=["greedy"], theta=0.2)
print(group.count, group.tiers, group.assumption_2, group.name, group.price_digits)
print(buyer.demand, buyer.method, list(buyer.compare), list(buyer.methods), buyer.payment)
print(group == SellerGroup(count=3, tiers=4, assumption_2="off"), group == SellerGroup())
print(pickle.loads(pickle.dumps((group, buyer))) == (group, buyer))
print(group.model_copy(update={"count": 9}).count, group.model_dump()["tiers"])
print(SellerGroup(**group.model_dump(exclude_unset=True)) == group)
for wrong in ({"count": -1}, {"colour": "red"}, {"strategy": "none such"}):
    try:
        SellerGroup(**wrong)
    except ValueError:
        print("refused", wrong)
