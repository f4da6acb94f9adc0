"""A market in which a round is a whole basket: several items, or sellers with terms."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

import mesa

from tierbid.agents.columns import Row
from tierbid.agents.drawing.baskets import BasketMaker
from tierbid.agents.drawing.profile import Ladders, joined
from tierbid.agents.drawing.seeds import Seeds
from tierbid.agents.market import Market
from tierbid.agents.scoring import Round, as_one_award, score_round
from tierbid.agents.seller import LOST, Seller
from tierbid.agents.settings import BuyerSettings, SellerGroup, Variant
from tierbid.agents.settings.variants import procedure_of
from tierbid.agents.sources import Sources
from tierbid.agents.strategies import Outcome
from tierbid.errors import InputError
from tierbid.solver import Offer, whole
from tierbid.solver.baskets import Basket, BasketAward, clear_basket, clear_with


def clear_variant(basket: Basket, variant: Variant) -> BasketAward:
    return clear_with(basket, procedure_of(variant), variant.options.get("alone", False), gap=0)


class BasketBuyer(mesa.Agent):
    basket: Basket | None = None
    """The one that was last cleared."""
    awards: dict[str, BasketAward]
    """By label. The first decides the round."""
    optimum: BasketAward

    def __init__(self, model: mesa.Model, settings: BuyerSettings) -> None:
        super().__init__(model)
        self.settings, self._variants = settings, settings.variants

    @property
    def award(self) -> BasketAward:
        return self.awards[self.settings.method]

    def clear(self, basket: Basket) -> None:
        self.basket = basket
        self.awards = {each.label: clear_variant(basket, each) for each in self._variants}
        joint = (a for a in self.awards.values() if a.method == "exact" and not a.alone)
        proven = next((award for award in joint if not award.stopped_by), None)
        self.optimum = proven or clear_basket(basket, gap=0)


class BasketMarket(Market):
    """`Market(...)` gives one of these where the settings call for it."""

    buyer: BasketBuyer  # type: ignore[assignment]

    def _add_agents(
        self,
        sellers: Sequence[SellerGroup],
        buyer: BuyerSettings,
        seeds: Seeds,
        listed: Mapping[int, Sequence[Offer]],
        sources: Sources,
    ) -> None:
        self.buyer = BasketBuyer(self, buyer)
        self._maker = BasketMaker(sellers, buyer, seeds, sources)
        for index, (group, names) in enumerate(zip(sellers, self._maker.names, strict=True)):
            for name in names:
                Seller(self, name, group.name or str(index))

    def step(self) -> None:
        if {seller.name for seller in self.sellers} != set().union(*self._maker.names):
            raise InputError("sellers cannot join or leave a market of several items or with terms")
        basket, drawn = self._maker.draw(self.round)
        self.tally.update(drawn.tally)
        self.buyer.clear(basket)
        outcomes = {
            order.seller: Outcome(order.quantity, order.total, Decimal(0))
            for order in self.buyer.award.orders
        }
        for seller in self.sellers:
            seller.settle(outcomes.get(seller.name, LOST))
        awards = {label: as_one_award(award) for label, award in self.buyer.awards.items()}
        optimum, demand = as_one_award(self.buyer.optimum), sum(i.demand for i in basket.items)
        played = Round(self.round, awards, optimum, None, optimum, None, demand, drawn.profile, 0.0)
        self._finish_round(score_round(played), map(self._seller_row, self.sellers))

    @property
    def offers(self) -> list[Offer]:
        """Item after item."""
        items = self.buyer.basket.items if self.buyer.basket else ()
        return [offer for item in items for offer in item.offers]

    def collect_basket(self) -> Basket:
        """The next round's items, offers and terms, without clearing them."""
        return self._maker.draw(self.round)[0]

    def collect_offers(self) -> list[Offer]:
        return self._maker.draw(self.round)[1].offers

    def preview(self, rounds: int = 1) -> Ladders:
        return joined([self._maker.draw(at)[1] for at in range(whole(rounds, "rounds", 1))])

    def _seller_row(self, seller: Seller) -> Row:
        quantity, paid, profit = seller.outcome
        money = dict.fromkeys(("cost", "payment", "production_cost"), paid)
        who: Row = {"round": self.round, "seller": seller.name, "group": seller.group}
        return {**who, "margin": 0.0, "quantity": quantity, "profit": profit, **money}
