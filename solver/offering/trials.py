"""Write a seller's offers, have the method clear them, and keep the one that earns most.

All money in this package is in units of 10**-12.
"""

from collections.abc import Sequence
from decimal import Decimal
from functools import cache
from math import gcd
from typing import Any

from tierbid.errors import InputError, UnsupportedOfferError
from tierbid.solver.assumptions import Reading, assumption_2_breaches
from tierbid.solver.award import Award
from tierbid.solver.clearing import Auction, Procedure, configure
from tierbid.solver.money import MAX_PRICE_DIGITS
from tierbid.solver.offers import Offer
from tierbid.solver.plug_in import PlugInProcedure
from tierbid.wording import argument

by_default = cache(configure)


def finest(amount: Decimal | None) -> int:
    """An amount of an award in units of 10**-12, rounded down. None counts as 0."""
    numerator, denominator = (amount or 0).as_integer_ratio()
    return numerator * 10**MAX_PRICE_DIGITS // denominator


def places_of(amount: int) -> int:
    """How many decimal places it takes to write `amount`."""
    text = str(amount)
    return max(0, MAX_PRICE_DIGITS - len(text) + len(text.rstrip("0")))


class Trials:
    """One seller against fixed rivals. `offer` is the best so far, and wins `quantity`."""

    def __init__(
        self,
        procedure: Procedure | PlugInProcedure,
        costs: Offer,
        rivals: Auction,
        tick: int,
        requires: Reading,
    ) -> None:
        self.procedure, self.costs, self.rivals = procedure, costs, rivals
        self.demand, self.tick, self.requires = rivals.demand, tick, requires
        self.offer: Offer | None = None
        self.quantity = self.profit = 0
        self.dearest = rivals.book.dearest * 10 ** (MAX_PRICE_DIGITS - rivals.book.digits)
        """The rivals ask no more than this for the demand."""
        self.was_stopped = False
        """Whether a limit has stopped the method in any trial."""
        self.alone = self._clear(rivals)
        """What the method buys without the seller."""

    def on_tick(self, amount: int) -> int:
        """The most that can be asked without passing `amount`."""
        return amount - amount % self.tick

    def write(
        self, breaks: Sequence[int], prices: Sequence[int], fixed: int, **terms: Any
    ) -> Offer:
        """An offer in as few decimal places as `Offer` would give it, since they set α's steps."""
        digits = places_of(gcd(fixed, *prices))
        unit = 10 ** (MAX_PRICE_DIGITS - digits)
        prices = [price // unit for price in prices]
        return Offer.from_scaled(
            self.costs.seller, breaks, prices, digits, fixed_cost=fixed // unit, **terms
        )

    def lot(self, size: int, total: int) -> Offer:
        """Exactly `size` units for `total`. The fixed charge is what the unit price does not say.

        A unit price far above the rivals' would make the auction too large to price exactly.
        """
        price = self.on_tick(min(total // size, self.dearest // self.demand))
        return self.write([size], [price], total - price * size, capacity=size)

    def auction_with(self, offer: Offer, place: int | None = None) -> Auction:
        """The rivals' auction with `offer` at `place` in the list, or last."""
        offers = list(self.rivals.offers)
        offers.insert(len(offers) if place is None else place, offer)
        return Auction(offers, self.demand, self.rivals.overbuy)

    def optimum(self) -> Award:
        """The cheapest allocation if the seller offered its costs."""
        auction = self.auction_with(self.costs)
        if isinstance(self.procedure, Procedure) and self.procedure.method == "exact":
            return self._clear(auction)  # within the limits that it was given
        return by_default("exact").clear(auction)

    def attempt(self, offer: Offer) -> int:
        """Keep `offer` if it is the best so far. Return the units that it wins without a tie."""
        auction = self.auction_with(offer)
        quantity = self.won(auction, offer)
        if self._profit(offer, quantity) > self.profit and self._is_allowed(offer):
            others = (self.auction_with(offer, place) for place in self._other_places(auction))
            if any(self.won(other, offer) != quantity for other in others):
                return 0
            self.keep(offer, quantity)
        return quantity

    def keep(self, offer: Offer, quantity: int) -> None:
        self.offer, self.quantity, self.profit = offer, quantity, self._profit(offer, quantity)

    def no_best_price(self, cause: str) -> InputError:
        return InputError(
            f"{self.costs.seller!r} has no best price, because {cause}; it needs a "
            f"{argument('reserve_price')} at which the buyer would rather buy outside"
        )

    def _profit(self, offer: Offer, quantity: int) -> int:
        return offer.scaled_cost(quantity) - self.costs.scaled_cost(quantity)

    def _clear(self, auction: Auction) -> Award:
        award = self.procedure.clear(auction)
        self.was_stopped |= award.stopped_by is not None
        return award

    def won(self, auction: Auction, offer: Offer) -> int:
        """The units that `offer` wins. If the buyer fares just as without it, that is a tie."""
        try:
            award = self._clear(auction)
        except UnsupportedOfferError:
            return 0
        except InputError as error:
            raise InputError(f"{error}. That was with the trial {offer!r}") from None
        is_tie = (award.cost, award.alpha) == (self.alone.cost, self.alone.alpha)
        return 0 if is_tie else award.quantities.get(offer.seller, 0)

    def _is_allowed(self, offer: Offer) -> bool:
        _, prices, digits, fixed = offer.scaled()
        is_on_tick = gcd(fixed, *prices) * 10 ** (MAX_PRICE_DIGITS - digits) % self.tick == 0
        return is_on_tick and not assumption_2_breaches(offer, self.requires)

    def _other_places(self, auction: Auction) -> Sequence[int]:
        """The places in the list at which the method might treat the last offer otherwise.

        A built-in method sorts the sellers by best price, so only those tied with it count.
        """
        procedure, last = self.procedure, len(self.rivals.offers)
        is_sorted = isinstance(procedure, Procedure) and procedure.options.get("order") != "given"
        if not is_sorted or auction.overbuy:
            return range(last)
        prices = dict(auction.book.sellers[["offer", "best_price"]].tolist())
        own = prices.pop(last)
        return [place for place, price in prices.items() if price == own]
