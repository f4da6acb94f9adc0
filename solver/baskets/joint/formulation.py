"""Writes a basket as an integer program.

Each offer has a copy of its tiers for each bracket of its seller's terms, priced with that
bracket's discount. So the program needs no large constant to switch a discount on or off.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from typing import Any

import numpy as np

from tierbid.errors import InputError
from tierbid.solver.baskets.basket_plan import Catalogue, useful
from tierbid.solver.baskets.joint.integer_program import NO_ITEM, Choices, Entries, IntegerProgram
from tierbid.solver.baskets.terms import ALL, Bracket
from tierbid.solver.money import MAX_QUANTITY
from tierbid.solver.offers import Piece

MAX_TIERS = 1_000_000
_MAX_STEPS = 2**62


class Formulation:
    """Builds the program, whose totals are in units of 10**-18.

    The *loose* program reaches a threshold by paying what is missing, and buys nothing only for
    that. It is a relaxation of overbuying, and much smaller than the full program.
    """

    def __init__(self, catalogue: Catalogue, loose: bool, look_up: Callable[[], None]) -> None:
        self._catalogue, self._loose, self._look_up = catalogue, loose, look_up
        self._limits = catalogue.basket.limits
        self._has_surplus = catalogue.basket.overbuy and self._limits.max_share is None
        self._rows: dict[Hashable, int] = {}
        self._least: list[int] = []
        self._choices: list[tuple[int, ...]] = []
        self._entries: list[tuple[int, int, int, int]] = []
        self._seller = self._slot = self._group = self._tiers = 0
        self._brackets: dict[int, Bracket] = {}

    def program(self) -> IntegerProgram:
        catalogue, limits = self._catalogue, self._limits
        for item, demand in enumerate(catalogue.demands):
            self._add_row(("demand", item), demand)
        for name, units in limits.require.items():
            self._add_row(("require", name), units)
        if limits.max_sellers:
            self._add_row("max_sellers", -limits.max_sellers)
        if limits.min_sellers:
            self._add_row("min_sellers", limits.min_sellers)
        for seller in range(len(catalogue.terms)):
            self._add_seller(seller)

        is_equation = np.zeros(len(self._least), dtype=bool)
        is_equation[: len(catalogue.demands)] = not catalogue.basket.overbuy
        return IntegerProgram(
            Choices(*_columns(self._choices, len(Choices._fields))),
            Entries(*_columns(self._entries, len(Entries._fields))),
            np.array(self._least, dtype=object),
            is_equation,
            np.array(catalogue.demands),
            self._brackets,
            self._loose,
        )

    def _add_seller(self, seller: int) -> None:
        catalogue, self._seller = self._catalogue, seller
        offers = {
            (item, at): catalogue.offers[item][at].pieces(self._most_of(item))
            for item, at in catalogue.offers_of[seller]
        }
        required = self._limits.require.get(catalogue.basket.sellers[seller], 0)
        self._start_slot(0, {})
        for bracket in catalogue.brackets[seller]:
            self._look_up()
            orders = offers
            if self._has_surplus:
                threshold = 0 if self._loose else bracket.start
                orders = {
                    (item, at): _with_surplus(pieces, catalogue.demands[item], required, threshold)
                    for (item, at), pieces in offers.items()
                }
            self._add_bracket(bracket, {place: own for place, own in orders.items() if own})

    def _most_of(self, item: int) -> int:
        """The largest order of `item` that the buyer's rules allow."""
        demand = self._catalogue.demands[item]
        if (share := self._limits.most_from_one(demand)) is not None:
            return share
        return MAX_QUANTITY if self._has_surplus else demand

    def _add_bracket(self, bracket: Bracket, orders: dict[tuple[int, int], list[Piece]]) -> None:
        slot, limits = self._slot + 1, self._limits
        head: dict[Hashable, int] = {"max_sellers": -1, "min_sellers": 1}
        if limits.min_sellers:
            head[self._add_row(("lines", slot))] = -1
        # All goods are multiples of `grain`, so the threshold can be rounded up to one.
        grain = self._catalogue.grain(self._seller) if bracket.start else 1
        if start := bracket.start + -bracket.start % grain:
            head[self._add_row(("goods", slot))] = -start
        shared = [item for item, count in Counter(item for item, _ in orders).items() if count > 1]
        for item in shared:
            most = min(self._most_of(item), self._catalogue.demands[item])
            head[self._add_row(("share", item, slot))] = most
        self._start_slot(bracket.freight * ALL, head)
        self._brackets[slot] = bracket

        for (item, offer), pieces in orders.items():
            self._add_offer(item, offer, pieces, bracket)
        if start and self._loose:
            self._add_slack(start // grain, grain * bracket.paid, {("goods", slot): grain})
        for item in shared if self._has_surplus else ():
            # What a seller supplies beyond the demand does not count towards it.
            demand, offers = self._catalogue.demands[item], self._catalogue.offers[item]
            room = sum(demand + offer.order_multiple for offer in offers)
            self._add_slack(room, 0, {("share", item, slot): 1, ("demand", item): -1})

    def _add_offer(self, item: int, offer: int, pieces: list[Piece], bracket: Bracket) -> None:
        self._tiers += len(pieces)
        if self._tiers > MAX_TIERS:
            raise InputError(
                f"the basket has more than the limit of {MAX_TIERS:,} prices, counted once for "
                "each threshold of their seller"
            )
        demand, paid, entries = self._catalogue.demands[item], bracket.paid, self._entries
        names = (
            ("demand", item),
            ("share", item, self._slot),
            ("goods", self._slot),
            ("require", self._catalogue.basket.sellers[self._seller]),
            ("lines", self._slot),
        )
        rows = [(at, self._rows[name]) for at, name in enumerate(names) if name in self._rows]
        self._group += 1
        self._add_choice()
        for low, high, step, slope, intercept, _ in pieces:
            goods, step_goods = intercept + slope * low, slope * step
            cover, step_cover = min(low, demand), step if low < demand else 0
            base = cover, -cover, goods, low, 1
            each = step_cover, -step_cover, step_goods, step, 0
            choice = len(self._choices)
            entries += [(row, choice, base[at], each[at]) for at, row in rows]
            room = (high - low) // step
            self._add_choice(item, offer, low, step, room, goods * paid, step_goods * paid)

    def _start_slot(self, freight: int, head: dict[Hashable, int]) -> None:
        self._slot += 1
        self._group += 1
        choice, rows = len(self._choices), self._rows
        self._entries += [(rows[name], choice, head[name], 0) for name in head if name in rows]
        self._add_choice(cost=freight)

    def _add_slack(self, room: int, step_cost: int, each: dict[Hashable, int]) -> None:
        self._group += 1
        self._entries += [(self._rows[name], len(self._choices), 0, each[name]) for name in each]
        self._add_choice(room=room, step_cost=step_cost)

    def _add_choice(
        self,
        item: int = NO_ITEM,
        offer: int = 0,
        low: int = 0,
        step: int = 0,
        room: int = 0,
        cost: int = 0,
        step_cost: int = 0,
    ) -> None:
        place = self._seller, self._slot, self._group
        self._choices.append((*place, item, offer, low, step, room, cost, step_cost))

    def _add_row(self, name: Hashable, least: int = 0) -> Hashable:
        self._rows[name] = len(self._least)
        self._least.append(least)
        return name


def has_loose_program(catalogue: Catalogue) -> bool:
    """Whether more may be bought to reach a threshold, and 64 bits can count what is missing."""
    thresholds = [(seller, own[-1].start) for seller, own in enumerate(catalogue.brackets)]
    steps = [start // catalogue.grain(seller) for seller, start in thresholds if start]
    return catalogue.basket.overbuy and bool(steps) and max(steps) < _MAX_STEPS


def _with_surplus(pieces: list[Piece], demand: int, required: int, threshold: int) -> list[Piece]:
    """The useful orders, with those that fall short of the demand parted from those that do not."""
    return list(_split_at(useful(pieces, max(demand, required), threshold), demand))


def _split_at(pieces: list[Piece], demand: int) -> Iterator[Piece]:
    for piece in pieces:
        last = demand - demand % piece.step
        if piece.low < demand < piece.high:
            yield piece._replace(high=last)
            yield piece._replace(low=last + piece.step)
        else:
            yield piece


def _columns(rows: list[Any], width: int) -> list[Any]:
    """The columns of a table. The last two hold money, and stay Python integers."""
    table = np.array(rows, dtype=object).reshape(-1, width).T
    return [*table[:-2].astype(np.int64), *table[-2:].copy()]
