"""Clear offers by each method, and read the offers and awards."""

import copy
import pickle

from tierbid.solver import InputError, Offer, clear, price_allocation, read_offers

offers = [
    Offer("Alder", tiers=[(0, "9.50"), (1000, 9.1)], capacity=5000),
    Offer("Birch", tiers=[(0, "9.30")], capacity=2000),
]
for method in ("exact", "bbr", "bbr2", "greedy"):
    award = clear(offers, demand=6000, method=method)
    print(award.method, award.status, award.cost, award.quantities, award.stopped_by)
award = clear(offers, 6000, "bbr2", theta=0.2, pick="best")
print(repr(award.cost), repr(award.alpha), repr(award.lambda_), type(award.quantities).__name__)
print(clear(offers, 6000).lower_bound, clear(offers, 9000).status, clear(offers, 9000).cost)
alder = offers[0]
print(alder.seller, alder.tiers, alder.capacity, alder.min_order, alder.order_multiple)
print(alder.accepts(5001), alder.tier_at(1000), repr(alder.cost(999)))
print(alder == Offer.from_scaled("Alder", [0, 1000], [950, 910], 2, 5000), len({*offers, alder}))
print(pickle.loads(pickle.dumps((offers, award))) == (copy.deepcopy(offers), award))
packs = [Offer("Cedar", [(0, 2)], min_order=20, order_multiple=10)]
print(clear(packs, 25).status, clear(packs, 25, overbuy=True).quantities)
quoted = read_offers("quotes.csv", "M4 insert")
print([offer.seller for offer in quoted], price_allocation(quoted, {"Cedar": 1800}, demand=1800))
try:
    clear([Offer("Rising", [(0, 1), (10, 2)], 20)], 5, "bbr2")
except InputError as error:
    print(type(error).__name__, error.seller, error.min_qty)
