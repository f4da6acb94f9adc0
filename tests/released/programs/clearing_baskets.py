"""Clear a bill with terms and limits, and unpack its orders."""

from tierbid.buying import Basket, Item, Limits, Terms, clear_basket, read_basket
from tierbid.solver import Offer

nuts = Item("nut", 10, [Offer("A", [(1, "1.0")]), Offer("B", [(1, "1.2")])])
bolts = Item("bolt", 10, [Offer("A", [(1, "2.1")]), Offer("B", [(1, "2.0")])])
basket = Basket([nuts, bolts], {"A": Terms(freight=5), "B": Terms(freight=5)})
print(clear_basket(basket).cost, clear_basket(basket, alone=True).cost)

bill = read_basket("parts.csv", "bill.csv", "terms.csv", limits=Limits(max_sellers=2))
award = clear_basket(bill, gap=0)
print(award.status, award.cost, award.quantities)
for seller, lines, goods, discount, freight, total in award.orders:
    print(seller, goods, discount, freight, total)
    print([(line.item, line.quantity, line.unit_price, line.cost) for line in lines])
