"""Each item cleared by itself, as if there were no terms, and then charged them."""

from collections.abc import Collection
from fractions import Fraction

from tierbid.errors import UnsupportedOfferError
from tierbid.solver import Award
from tierbid.solver.baskets.basket_plan import BasketPlan, Catalogue, Fill, Found
from tierbid.solver.clearing import Auction, Procedure
from tierbid.solver.money import MAX_PRICE_DIGITS
from tierbid.solver.request import solving_clock

_LEAST_SECONDS = 0.02
"""For each item that is left at the deadline, so that there is still an allocation."""


class UnsupportedItemError(UnsupportedOfferError):
    """An offer for `item` that the method cannot take."""

    item = ""


class Filler:
    """Clears single items with one method among any set of sellers, and remembers the answers."""

    def __init__(self, catalogue: Catalogue, procedure: Procedure, deadline: float) -> None:
        self.catalogue, self._procedure, self._deadline = catalogue, procedure, deadline
        self.everyone = frozenset(range(len(catalogue.terms)))
        self.nodes = 0
        self.stopped_by: str | None = None
        self._known: dict[tuple[int, int, tuple[int, ...]], tuple[Award, Fill | None]] = {}

    def fill(self, item: int, sellers: Collection[int], demand: int | None = None) -> Fill | None:
        return self._clear(item, sellers, demand)[1]

    def award(self, item: int, sellers: Collection[int]) -> Award:
        return self._clear(item, sellers, None)[0]

    def _clear(
        self, item: int, sellers: Collection[int], demand: int | None
    ) -> tuple[Award, Fill | None]:
        catalogue = self.catalogue
        allowed = tuple(at for at, s in enumerate(catalogue.seller_of[item]) if s in sellers)
        key = item, demand or catalogue.demands[item], allowed
        if key not in self._known:
            offers = [catalogue.offers[item][at] for at in allowed]
            seconds = max(self._deadline - solving_clock(), _LEAST_SECONDS)
            procedure = self._procedure._replace(time_limit=seconds)
            try:
                award = procedure.clear(Auction(offers, key[1], catalogue.basket.overbuy))
            except UnsupportedOfferError as error:
                name = catalogue.basket.items[item].name
                where = f"{name}: " if name else ""
                named = UnsupportedItemError(f"{where}{error}", error.seller, error.min_qty)
                named.item = name
                raise named from None
            self.nodes += award.nodes
            self.stopped_by = self.stopped_by or award.stopped_by
            won = award.quantities
            units = {
                at: won[o.seller] for at, o in zip(allowed, offers, strict=True) if o.seller in won
            }
            self._known[key] = award, catalogue.fill(item, units) if units else None
        return self._known[key]


def clear_alone(filler: Filler) -> Found:
    """The plan may still fall short of a minimum spend, if no strike can mend that."""
    catalogue, bound, fills = filler.catalogue, 0, []
    for at, item in enumerate(catalogue.basket.items):
        least = filler.award(at, filler.everyone).lower_bound
        if least is None:
            subject = f" of {item.name}" if item.name else ""
            return Found(None, None, reason=f"the offers cannot make up {item.demand}{subject}")
        bound += int(Fraction(least) * 10**MAX_PRICE_DIGITS) * catalogue.least_paid(at)
        if fill := filler.fill(at, filler.everyone):
            fills.append(fill)
    if len(fills) < len(catalogue.demands):
        return Found(None, bound)
    plan = BasketPlan(catalogue, fills)
    _strike_off(plan, filler)
    shortfall, total = plan.score()
    return Found(plan, bound, cost_alone=None if shortfall else total)


def _strike_off(plan: BasketPlan, filler: Filler) -> None:
    """A seller whose order is below its minimum spend refuses it, and its items are cleared again.

    The seller that is furthest short goes first. One that an item cannot do without stays, since
    it may yet gain the items of another.
    """
    sellers = filler.everyone
    while True:
        for _, seller in sorted(plan.shortfalls(), reverse=True):
            if fills := refills(plan, filler, seller, sellers):
                plan.change(fills)
                sellers -= {seller}
                break
        else:
            return


def refills(
    plan: BasketPlan, filler: Filler, seller: int, *choices: frozenset[int]
) -> dict[int, Fill]:
    """Each item of `seller` from others, in the first of `choices` that can fill it; or nothing."""
    fills = {}
    for item in plan.items_from(seller):
        found = (filler.fill(item, sellers - {seller}) for sellers in choices)
        if not (fill := next(filter(None, found), None)):
            return {}
        fills[item] = fill
    return fills
