"""Marking an offer up, and the rules by which a buyer lets prices be quoted."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from tierbid.errors import InputError
from tierbid.solver.assumptions import Reading, assumption_2_breaches
from tierbid.solver.money import MAX_PRICE_DIGITS, from_scaled, plain, to_scaled
from tierbid.solver.offers import Offer

FACTOR_DIGITS = 4
ONE = 10**FACTOR_DIGITS
"""A factor on prices is a whole number of ten-thousandths, and this one changes nothing."""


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

    def marked_up(self, offer: Offer, factor: int = ONE, lump_sum: int = 0) -> Offer:
        """The lowest offer within the rules that has these breaks and asks at least so much more.

        Without a rule the result is exact, so it keeps each assumption that `offer` keeps.

        Args:
            offer: What is marked up, as a rule a seller's costs.
            factor: Every price and the fixed cost are multiplied by this, over `ONE`.
            lump_sum: What is then added to the fixed cost, in units of 10**-12.
        """
        if factor == ONE and not lump_sum and self.allows_all:
            return offer
        breaks, prices, digits, fixed_cost = offer.scaled()
        if not prices:
            return offer
        amounts, digits = _shortened([fixed_cost, *prices], digits)
        if factor != ONE:
            amounts, digits = [amount * factor for amount in amounts], digits + FACTOR_DIGITS
        if lump_sum:
            (lump_sum,), places = _shortened([lump_sum], MAX_PRICE_DIGITS)
            if places > digits:
                amounts, digits = [amount * 10 ** (places - digits) for amount in amounts], places
            amounts[0] += lump_sum * 10 ** (digits - places)
        step = 1
        if self.tick is not None:
            step, places = self._tick
            up, down = 10**places, 10**digits * step
            amounts, digits = [-(-amount * up // down) * step for amount in amounts], places
        if digits > MAX_PRICE_DIGITS:
            raise InputError(
                f"a cost of {offer.seller!r} has more than {MAX_PRICE_DIGITS - FACTOR_DIGITS} "
                "decimal places, so it cannot take a margin or a price level"
            )
        marked = _repriced(offer, breaks, amounts, digits)
        return marked if self.requires == "off" else self._never_falling(marked, step)

    def breach(self, offer: Offer) -> str | None:
        """The first rule that `offer` breaks, in words."""
        if self.tick is not None:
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
    def _tick(self) -> tuple[int, int]:
        return to_scaled(self.tick, "the tick")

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
        return _repriced(offer, breaks, [fixed_cost, *price_from.values()], digits)


def _shortened(amounts: list[int], digits: int) -> tuple[list[int], int]:
    """The same amounts of money, with as few decimal places as they need."""
    while digits and not any(amount % 10 for amount in amounts):
        amounts, digits = [amount // 10 for amount in amounts], digits - 1
    return amounts, digits


def _repriced(offer: Offer, breaks: Sequence[int], amounts: list[int], digits: int) -> Offer:
    """`amounts` has the fixed cost, and then the price from each break."""
    return Offer.from_scaled(
        offer.seller,
        breaks,
        amounts[1:],
        digits,
        offer.capacity,
        min_order=offer.min_order,
        order_multiple=offer.order_multiple,
        fixed_cost=amounts[0],
        pricing=offer.pricing,
    )
