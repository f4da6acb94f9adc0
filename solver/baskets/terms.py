"""What a seller adds to, or takes off, the goods of a whole order.

Goods are counted in units of 10**-12, as offers count them. A percentage has up to four decimal
places, so a total is exact in units of 10**-18.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from tierbid.errors import InputError
from tierbid.solver.money import MAX_PRICE_DIGITS, Money, from_scaled, to_scaled

_PERCENT_DIGITS = 4
ALL = 100 * 10**_PERCENT_DIGITS
"""The whole of the goods, in the units of `Bracket.paid`."""
TOTAL_DIGITS = MAX_PRICE_DIGITS + _PERCENT_DIGITS + 2


class Bracket(NamedTuple):
    """An order whose goods reach `start` pays `paid` millionths of them, and `freight`."""

    start: int
    paid: int
    freight: int

    def total(self, goods: int) -> int:
        return goods * self.paid + self.freight * ALL


@dataclass(frozen=True, init=False)
class Terms:
    """A seller's terms for a whole order. Every threshold counts the goods before the discount.

    Args:
        freight: What the seller charges once for an order.
        free_freight_from: The value of the goods from which there is no freight.
        min_spend: The value that the goods of an order must reach.
        discounts: Pairs of a value of the goods and a percentage. The highest percentage that an
            order reaches comes off all its goods.
    """

    freight: Decimal
    free_freight_from: Decimal | None
    min_spend: Decimal
    discounts: tuple[tuple[Decimal, Decimal], ...]

    def __init__(
        self,
        freight: Money = 0,
        free_freight_from: Money | None = None,
        min_spend: Money = 0,
        discounts: Iterable[tuple[Money, Money]] = (),
    ) -> None:
        free = (
            None if free_freight_from is None else _amount(free_freight_from, "free_freight_from")
        )
        vars(self).update(
            freight=_amount(freight, "freight"),
            free_freight_from=free,
            min_spend=_amount(min_spend, "min_spend"),
            discounts=_discounts(discounts),
        )

    @cached_property
    def brackets(self) -> tuple[Bracket, ...]:
        """By rising start, each better for the buyer than the last. The first is the minimum."""
        least, freight = _scaled(self.min_spend), _scaled(self.freight)
        free = None if self.free_freight_from is None else _scaled(self.free_freight_from)
        cuts = [(_scaled(at), _scaled(percent, _PERCENT_DIGITS)) for at, percent in self.discounts]
        brackets: list[Bracket] = []
        for start in sorted({max(at, least) for at in [0, free or 0, *(at for at, _ in cuts)]}):
            paid = ALL - max((cut for at, cut in cuts if at <= start), default=0)
            bracket = Bracket(start, paid, 0 if free is not None and start >= free else freight)
            if not brackets or bracket[1:] != brackets[-1][1:]:
                brackets.append(bracket)
        return tuple(brackets)

    def bracket_at(self, goods: int) -> Bracket:
        """The highest bracket that `goods` reach, or the first if they are below the minimum."""
        for bracket in reversed(self.brackets):
            if goods >= bracket.start:
                break
        return bracket


def _scaled(value: object, digits: int = MAX_PRICE_DIGITS, what: str = "an amount") -> int:
    """`value`, which may be 0, in units of 10**-digits."""
    units, places = to_scaled(value, what, digits, zero=True)
    return units * 10 ** (digits - places)


def _amount(value: object, what: str, digits: int = MAX_PRICE_DIGITS) -> Decimal:
    return from_scaled(_scaled(value, digits, what), digits)


def _discounts(given: Iterable[tuple[Money, Money]]) -> tuple[tuple[Decimal, Decimal], ...]:
    try:
        pairs = [(start, percent) for start, percent in given]
    except (TypeError, ValueError):
        raise InputError("discounts must be (from, percent) pairs") from None
    discounts = sorted(
        (_amount(start, "discount_from"), _amount(percent, "discount_percent", _PERCENT_DIGITS))
        for start, percent in pairs
    )
    for _, percent in discounts:
        if percent >= 100:
            raise InputError(f"discount_percent must be below 100, not {percent}")
    return tuple(discounts)
