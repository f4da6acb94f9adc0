"""The buyer: it announces a demand, clears the offers and pays the winners."""

from decimal import Decimal
from functools import partial

import mesa

from tierbid.agents.auctions import methods
from tierbid.agents.auctions.bids import OUTSIDE, Bids
from tierbid.agents.auctions.payments import PAYMENTS
from tierbid.agents.drawing.demand import DemandMaker
from tierbid.agents.drawing.seeds import Purpose, Seeds
from tierbid.agents.drawing.tally import Tally
from tierbid.agents.settings import BuyerSettings
from tierbid.agents.sources import Sources
from tierbid.agents.strategies import Outcome, Tender
from tierbid.solver import Award, Offer


class Buyer(mesa.Agent):
    """The market makes its one buyer, `market.buyer`, from the settings."""

    tender: Tender
    bids: Bids | None = None
    """Those that were last cleared. With a reserve price, the outside source comes last."""
    awards: dict[str, Award]
    """By label. The first decides the round."""
    optimum: Award
    payments: dict[str, Decimal]

    def __init__(
        self, model: mesa.Model, settings: BuyerSettings, seeds: Seeds, sources: Sources
    ) -> None:
        super().__init__(model)
        self.settings = settings
        self._demand, self._seeds = DemandMaker(settings, sources), seeds
        self._methods = {variant.label: methods.bind(variant) for variant in settings.variants}
        reserve = settings.reserve_price
        self._reserve_price = None if reserve is None else Decimal(str(reserve))

    @property
    def award(self) -> Award:
        """The deciding method's."""
        return self.awards[self.settings.method]

    @property
    def paid_beyond_bids(self) -> Decimal | None:
        """All that the winners get, or None if they are paid as they bid."""
        as_bid = self.settings.payment == "pay_as_bid"
        return None if as_bid else sum(self.payments.values(), Decimal(0))

    def announce(self, round_: int, supply: int | None) -> Tally:
        """Draw the round's demand and set `tender`. `supply` is None if a capacity has no limit."""
        [demand], tally = self._demand.draw(
            partial(self._seeds.stream, Purpose.DEMAND, 0, round_), [supply]
        )
        self.tender = Tender(round_, demand, self.settings.payment, self._reserve_price)
        return tally

    def gather(self, offers: list[Offer]) -> Bids:
        """The sellers' `offers` and the outside source, as bids for the tender."""
        demand = self.tender.demand
        if self._reserve_price is not None:
            offers = [*offers, Offer(OUTSIDE, [(0, self._reserve_price)], demand)]
        return Bids(offers, demand, self.settings.overbuy)

    def clear(self, bids: Bids) -> None:
        """Run every method on the bids, and work out what the deciding one's winners get."""
        self.bids = bids
        self.awards = {label: bids.clear(method) for label, method in self._methods.items()}
        self.optimum = bids.optimum(known=self.awards.values())
        self.payments = PAYMENTS[self.settings.payment](bids, self.award)

    def outcomes(self, true_costs: Bids) -> dict[str, Outcome]:
        """What the round means to each winner."""
        paid_cost = true_costs is self.bids and self.settings.payment == "pay_as_bid"
        paid, costs = self.payments, self.payments if paid_cost else true_costs.charges(self.award)
        return {
            name: Outcome(units, paid[name], paid[name] - costs[name])
            for name, units in self.award.quantities.items()
        }
