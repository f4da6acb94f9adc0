"""What the buyer tells a seller: a tender before it bids, and an outcome afterwards.

Both are tuples that programs unpack, so whatever they tell beyond their fields is an attribute.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from numbers import Real
from types import MappingProxyType
from typing import Any, NamedTuple, Self

from tierbid.errors import InputError
from tierbid.solver import (
    ONE,
    Auction,
    Award,
    BestOffer,
    Money,
    Offer,
    PlugInProcedure,
    Procedure,
    Quoting,
    best_offer_under,
    configure,
    from_scaled,
    to_scaled,
)

MAX_MARGIN = 100


@dataclass(frozen=True)
class Rules:
    """The rules of an auction that are the same in every round."""

    procedure: Procedure | PlugInProcedure
    quoting: Quoting
    overbuy: bool = False


class _WithAttributes:
    """Lets a named tuple carry attributes that unpacking does not see."""

    def telling(self, **attributes: Any) -> Self:
        """A copy that has these attributes too."""
        copy = tuple.__new__(type(self), self)  # type: ignore[type-var, arg-type]
        copy.__dict__.update(self.__dict__, **attributes)
        return copy

    def _replace(self, **changes: Any) -> Self:
        return super()._replace(**changes).telling(**vars(self))  # type: ignore[misc]

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} cannot be changed")


class _OutcomeFields(NamedTuple):
    quantity: int
    payment: Decimal
    profit: Decimal


class Outcome(_WithAttributes, _OutcomeFields):  # type: ignore[misc]
    """What one seller hears after a clearing. The first three numbers are 0 if it lost.

    It unpacks into those three. The next four are None unless `buyer.reveals` gives them.

    Attributes:
        quantity: The units that it won.
        payment: What the buyer paid it.
        profit: The payment, less what the order costs at the seller's `costs`.
        total_paid: What the buyer paid to all sellers together.
        highest_price: The most that a winner was paid for a unit: its payment over its units.
        offers: Every offer that was cleared, with the seller's own and any outside source.
        quantities: The units that each winner got, by its name.
        by_item: With several items, an outcome for each item that the seller bid for. The order's
            payment and cost, terms included, are shared among them by the value of the goods.
    """

    total_paid: Decimal | None = None
    highest_price: Decimal | None = None
    offers: tuple[Offer, ...] | None = None
    quantities: Mapping[str, int] | None = None
    by_item: Mapping[str, "Outcome"] = MappingProxyType({})


LOST = Outcome(0, Decimal(0), Decimal(0))


class _TenderFields(NamedTuple):
    round: int
    demand: int
    payment: str
    reserve_price: Decimal | None
    item: str = "item 01"


class Tender(_WithAttributes, _TenderFields):  # type: ignore[misc]
    """What the buyer announces for one item. It unpacks into the first five of these.

    Attributes:
        round: The round's number, from 0.
        demand: The units wanted.
        payment: How the winners are paid: "pay_as_bid" or "vcg".
        reserve_price: The unit price at which the buyer can buy outside, or None.
        item: The item's name: "item 01", "item 02" and so on, or its name in a price list.
        method: The name of the method that decides who wins.
        tick: Every unit price and fixed charge must be a multiple of this. None allows any.
        requires: The reading of Assumption 2 that an offer must keep: "strict", "breakpoints" or
            "off".
        stage: The stage of the round, from 0.
        provisional: From stage 1 on, the `Outcome` that the seller would get if the round ended
            now. In stage 0 it is None.
    """

    stage = 0
    provisional: Outcome | None = None

    @cached_property
    def rules(self) -> Rules:
        """The buyer tells its own. A tender that was made by hand has the default rules."""
        return Rules(configure(), Quoting())

    @property
    def method(self) -> str:
        return self.rules.procedure.method

    @property
    def tick(self) -> Decimal | None:
        return self.rules.quoting.tick

    @property
    def requires(self) -> str:
        return self.rules.quoting.requires

    def marked_up(self, costs: Offer, margin: float = 0, lump_sum: Money = 0) -> Offer:
        """Add a profit to `costs`, and raise the prices as far as this tender's rules demand.

        Prices are rounded up to the tick. Where a larger order would then cost less than the
        rules allow, its tier's price is raised.

        Args:
            costs: The offer to mark up.
            margin: With 0.1, every price and the fixed cost rise by 10%. It is rounded to four
                decimal places, and must be above -1 and at most 100.
            lump_sum: An amount that is added to the fixed cost. A float is rounded to six decimal
                places.

        Returns:
            An offer that keeps the rules.

        Examples:
            >>> tender = Tender(round=0, demand=50, payment="pay_as_bid", reserve_price=None)
            >>> tender.marked_up(Offer("Alder", [(0, 8)], 100), margin=0.25, lump_sum=30)
            Offer('Alder', tiers=[(0, '10')], capacity=100, fixed_cost='30')
        """
        lump_sum = round(lump_sum, 6) if isinstance(lump_sum, float) else lump_sum
        added = to_scaled(lump_sum, "lump_sum", zero=True) if lump_sum else (0, 0)
        return self.rules.quoting.marked_up(costs, factor_of(margin, "margin must be"), added)

    def clear(self, offers: Iterable[Offer]) -> Award:
        """Try out what the buyer's method would make of some offers for this item.

        Args:
            offers: One offer for each seller. No outside source is added to them.

        Returns:
            The award, as `tierbid.solver.clear` gives it with the buyer's method and options.
        """
        return self.rules.procedure.clear(Auction(offers, self.demand, self.rules.overbuy))

    def best_offer(self, costs: Offer, offers: Iterable[Offer]) -> BestOffer:
        """Find the offer that earns most against `offers`, under this tender's method and rules.

        Args:
            costs: What the item truly costs the seller.
            offers: The rivals' offers, with any outside source. The seller's own is left out.

        Returns:
            What `tierbid.solver.best_offer` finds. Without a tick, it quotes in the last decimal
            place that the costs or any offer use, and in at least four places.
        """
        rules, rivals = self.rules, [offer for offer in offers if offer.seller != costs.seller]
        tick = self.tick or from_scaled(1, max(4, *(o.scaled().digits for o in (costs, *rivals))))
        requires = self.requires
        return best_offer_under(
            rules.procedure, costs, rivals, self.demand, tick, requires, rules.overbuy
        )


def factor_of(margin: Any, must: str) -> int:
    """1 + margin, in ten-thousandths. `must` starts the sentence that refuses a wrong one."""
    if isinstance(margin, float | Real | Decimal) and math.isfinite(margin):
        steps = round(float(margin) * ONE)
        if -ONE < steps <= MAX_MARGIN * ONE:
            return ONE + steps
    raise InputError(f"{must} a number above -1 and at most {MAX_MARGIN}, not {margin!r}")


def largest_order(offer: Offer, demand: int) -> int:
    """The largest order within the demand that `offer` takes, or else its smallest. 0 if none."""
    pack, capacity = offer.order_multiple, offer.capacity
    most = demand if capacity is None else min(demand, capacity)
    units = max(most - most % pack, offer.min_order + -offer.min_order % pack)
    return units if offer.accepts(units) else 0
