"""Look at the buyer and the sellers after a round, under both payments."""

from tierbid.agents import BuyerSettings, Market, SellerGroup

near = SellerGroup(name="near", count=2, capacity=[100, 400], tiers=2, strategy="markup")
far = SellerGroup(count=2, capacity=[100, 400], tiers=3)
for payment in ("pay_as_bid", "vcg"):
    settings = BuyerSettings(demand=[300, 500], compare=["bbr2"], payment=payment, reserve_price=12)
    market = Market([near, far], settings, seed=2, replication=3)
    market.step()
    buyer = market.buyer
    print(buyer.tender.round, buyer.tender.demand, buyer.tender.payment, buyer.tender.reserve_price)
    print(buyer.award.status, buyer.award.cost, buyer.award.quantities, buyer.optimum.cost)
    print({label: award.cost for label, award in buyer.awards.items()}, buyer.payments)
    print(buyer.settings.method, buyer.model is market, [offer.seller for offer in market.offers])
    for seller in market.sellers:
        print(seller.name, seller.group, seller.margin, seller.costs.cost(9), seller.offer.cost(9))
        print(seller.outcome.quantity, seller.outcome.payment, seller.outcome.profit)
    print(len(market.agents), market.steps, market.round)
