"""Marking an offer up, and the rules by which a buyer lets prices be quoted."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from tierbid.errors import InputError
from tierbid.solver.assumptions import Reading, assumption_2_breaches
from tierbid.solver.money import MAX_PRICE_DIGITS, from_scaled, plain, spare_places, to_scaled
from tierbid.solver.offers import Offer, repriced

FACTOR_DIGITS = 4
ONE = 10**FACTOR_DIGITS
"""A factor on prices is a whole number of ten-thousandths, and this one changes nothing."""

Amount = tuple[int, int]
"""Money as (units, digits), which stands for units / 10**digits."""


@dataclass(frozen=True)
class Quoting:
    """How prices may be quoted. By default, any offer is allowed.

    Attributes:
        tick: Every unit price and fixed charge is a multiple of this.
        requires: The reading of Assumption 2 that an offer must keep.
    """

    tick: Decimal | None = None
    requires: Reading = "off"

    @cached_property
    def allows_all(self) -> bool:
        return self.tick is None and self.requires == "off"

    def marked_up(self, offer: Offer, factor: int = ONE, lump_sum: Amount = (0, 0)) -> Offer:
        """The lowest offer within the rules that has these breaks and asks at least so much more.

        Without a rule the result is exact, so it keeps each assumption that `offer` keeps.

        Args:
            offer: What is marked up, as a rule a seller's costs.
            factor: Every price and the fixed cost are multiplied by this, over `ONE`.
            lump_sum: What is then added to the fixed cost.
        """
        added, added_digits = lump_sum
        if factor == ONE and not added and self.allows_all:
            return offer
        _, prices, digits, fixed_cost = offer.scaled()
        if not prices:
            return offer
        amounts = [fixed_cost, *prices]
        own_digits = (
            digits - spare_places(amounts, digits) + (0 if factor == ONE else FACTOR_DIGITS)
        )
        step, new_digits = self._tick or (1, max(own_digits, added_digits))
        if new_digits > MAX_PRICE_DIGITS:
            raise InputError(
                f"a cost of {offer.seller!r} has more than {MAX_PRICE_DIGITS - FACTOR_DIGITS} "
                "decimal places, so it cannot take a margin or a price level"
            )
        up, down = factor * 10**new_digits, ONE * 10**digits * step
        if up % down:
            amounts = [-(-amount * up // down) * step for amount in amounts]
        elif (times := up // down * step) != 1:  # nothing needs rounding
            amounts = [amount * times for amount in amounts]
        amounts[0] -= -added * 10**new_digits // (10**added_digits * step) * step
        marked = repriced(offer, amounts[1:], new_digits, amounts[0])
        return marked if self.requires == "off" else self._never_falling(marked, step)

    def breach(self, offer: Offer) -> str | None:
        """The first rule that `offer` breaks, in words."""
        if self.tick and self._tick:
            _, prices, digits, fixed_cost = offer.scaled()
            step, places = self._tick
            up, down = 10**places, 10**digits * step
            for amount in (*prices, fixed_cost):
                if amount * up % down:
                    price = plain(from_scaled(amount, digits))
                    return f"tick = {plain(self.tick)}: {price} is not a multiple of it"
        if self.requires != "off" and (breaks := assumption_2_breaches(offer, self.requires)):
            return (
                f'requires = "{self.requires}": an order of {breaks[0]:,} units costs less than a '
                "smaller one"
            )
        return None

    @cached_property
    def _tick(self) -> Amount | None:
        return None if self.tick is None else to_scaled(self.tick, "the tick")

    def _never_falling(self, offer: Offer, step: int) -> Offer:
        """Raise the price of each tier just so far that its smallest order keeps Assumption 2."""
        if offer.pricing == "incremental":
            return offer
        breaks, prices, digits, fixed_cost = offer.scaled()
        price_from = dict(zip(breaks, prices, strict=True))
        for before, piece in pairwise(offer.pieces()):
            smaller_order = before.high if self.requires == "strict" else before.low
            least = -(-price_from[before.min_qty] * smaller_order // (piece.low * step)) * step
            price_from[piece.min_qty] = max(price_from[piece.min_qty], least)
        return repriced(offer, list(price_from.values()), digits, fixed_cost)
