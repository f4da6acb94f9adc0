"""The buyer: it announces a demand, clears the offers and pays the winners."""

from decimal import Decimal

import mesa

from tierbid.agents import methods, payments
from tierbid.agents.drawing.seeds import Purpose, Seeds
from tierbid.agents.settings import BuyerSettings
from tierbid.agents.strategies import Outcome, Tender
from tierbid.solver import Award, InputError, Offer, clear


class Buyer(mesa.Agent):
    tender: Tender
    offers: dict[str, Offer]
    """This round's, by seller. With a reserve price, the outside source comes last."""
    awards: dict[str, Award]
    """By method. The first decides the round."""
    optimum: Award
    payments: dict[str, Decimal]

    def __init__(self, model: mesa.Model, settings: BuyerSettings, seeds: Seeds) -> None:
        super().__init__(model)
        self.settings = settings
        self.offers = {}
        self._seeds = seeds
        self._methods = {name: methods.bind(name, settings) for name in settings.methods}
        self._demand = settings.distribution("demand" if settings.demand else "demand_share")
        reserve = settings.reserve_price
        self._reserve_price = None if reserve is None else Decimal(str(reserve))

    @property
    def award(self) -> Award:
        return self.awards[self.settings.method]

    def announce(self, round_: int, supply: int | None) -> Tender:
        """Draw the round's demand. `supply` is None when some capacity has no limit."""
        rng = self._seeds.stream(Purpose.DEMAND, 0, round_)
        demand = self._demand.draw(rng.random(1), rng).item()
        if self.settings.demand is None:
            if supply is None:
                raise InputError("demand_share needs a capacity for every seller; give demand")
            demand = max(round(demand * supply), 1)
        self.tender = Tender(round_, demand, self.settings.payment, self._reserve_price)
        return self.tender

    def clear(self, offers: list[Offer]) -> None:
        """Run every method on the offers, and work out what the deciding one's winners get."""
        demand = self.tender.demand
        self.offers = {offer.seller: offer for offer in offers}
        self.awards = {name: method(offers, demand) for name, method in self._methods.items()}
        exact = self.awards.get("exact")
        self.optimum = exact if exact and not exact.stopped_by else self.solve_exactly(offers)
        if self.settings.payment == "vcg":
            overbuy = self.settings.overbuy
            self.payments = payments.vcg(self.offers, self.award, demand, overbuy=overbuy)
        else:
            self.payments = payments.pay_as_bid(self.offers, self.award)

    def outcomes(self, costs: dict[str, Offer]) -> dict[str, Outcome]:
        """What the round means to each winner, given everyone's true `costs`."""
        return {
            name: Outcome(units, self.payments[name], self.payments[name] - costs[name].cost(units))
            for name, units in self.award.quantities.items()
        }

    def solve_exactly(self, offers: list[Offer]) -> Award:
        """The yardstick. The limits that the buyer sets on its methods do not bind it."""
        return clear(offers, self.tender.demand, overbuy=self.settings.overbuy)

    def with_outside(self, offers: list[Offer]) -> list[Offer]:
        if self._reserve_price is None:
            return offers
        return [*offers, Offer(payments.OUTSIDE, [(0, self._reserve_price)], self.tender.demand)]
