"""Try a strategy by hand, with a `Tender` and an `Outcome` of one's own."""

from decimal import Decimal

from tierbid.agents import Outcome, Tender

tender = Tender(3, 500, "vcg", None)
print(tender.round, tender.demand, tender.payment, tender.reserve_price, tender[:4])
print(tender == Tender(round=3, demand=500, payment="vcg", reserve_price=None))
print(tender._replace(demand=7).demand, {tender: "usable as a key"}[tender])
outcome = Outcome(10, Decimal(90), Decimal(5))
quantity, payment, profit = outcome
print(outcome, outcome._asdict(), quantity, payment, profit)
print(outcome == Outcome(quantity=10, payment=Decimal(90), profit=Decimal(5)) == (10, 90, 5))
