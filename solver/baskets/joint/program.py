"""A basket as an integer program.

A *slot* is a seller in one of its brackets, and a *choice* is a piece of an offer within a slot.
The columns are, in this order: whether each slot is used, whether each choice is taken, the steps
that each choice goes above its smallest order, and some slack. A seller has at most one slot, an
offer at most one choice, and a choice needs its slot. Those rows follow from the arrays here. The
others are `side` rows: demands, thresholds and the buyer's limits.
"""

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csc_array, vstack

from tierbid.errors import InputError
from tierbid.solver.baskets.joint.choices import split_at, useful
from tierbid.solver.baskets.plan import Catalogue, Plan
from tierbid.solver.baskets.terms import ALL
from tierbid.solver.money import MAX_QUANTITY
from tierbid.solver.offers import Piece

MAX_CHOICES = 1_000_000

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


@dataclass(frozen=True)
class Program:
    """Minimise cost · x, with 0 ≤ x ≤ upper and side · x ≥ least."""

    catalogue: Catalogue
    choices: list[tuple[int, int, Piece]]
    """The item, the offer and the piece."""
    seller_of: Integers
    """By slot."""
    slot_of: Integers
    """By group. A group holds the choices of one offer in one slot."""
    group_of: Integers
    """By choice."""
    cost: Floats
    upper: Floats
    side: csc_array
    least: Floats
    is_equation: NDArray[np.bool_]

    @property
    def taken(self) -> slice:
        return slice(len(self.seller_of), len(self.seller_of) + len(self.choices))

    @property
    def steps(self) -> slice:
        return slice(self.taken.stop, self.taken.stop + len(self.choices))

    @cached_property
    def covers(self) -> Integers:
        """By choice: its item, its offer, and the demand that it covers at least, by step, and at
        most."""
        demands, facts = self.catalogue.demands, []
        for item, offer, (low, high, step, *_) in self.choices:
            first, each = min(low, demands[item]), step * (low < min(high, demands[item]))
            facts.append((item, offer, first, each, min(high, demands[item])))
        return np.array(facts, dtype=np.int64).T

    def with_cuts(self, cuts: coo_array) -> "Program":
        return replace(
            self,
            side=vstack([self.side, cuts], format="csc"),
            least=np.append(self.least, np.ones(cuts.shape[0])),
            is_equation=np.append(self.is_equation, np.zeros(cuts.shape[0], dtype=bool)),
        )

    @cached_property
    def rows(self) -> tuple[csc_array, Floats, Floats]:
        """All rows with their lower and upper bounds, the side rows first."""
        slots, groups = np.arange(len(self.seller_of)), np.arange(len(self.slot_of))
        choices = np.arange(len(self.choices))
        room = self.upper[self.steps]
        ranged = np.flatnonzero(room)
        sellers = len(self.catalogue.terms)
        linked = sellers + len(groups) + np.arange(len(ranged))
        entries: list[tuple[Integers, Integers, Floats | int]] = [
            (self.seller_of, slots, 1),
            (sellers + self.group_of, self.taken.start + choices, 1),
            (sellers + groups, self.slot_of, -1),
            (linked, self.steps.start + ranged, 1),
            (linked, self.taken.start + ranged, -room[ranged]),
        ]
        rows, columns, values = (
            np.concatenate(part)
            for part in zip(*(np.broadcast_arrays(*e) for e in entries), strict=True)
        )
        most = np.zeros(sellers + len(groups) + len(ranged))
        most[:sellers] = 1
        own = coo_array((values, (rows, columns)), shape=(len(most), len(self.cost)))
        return (
            vstack([self.side, own], format="csc"),
            np.append(self.least, np.full(len(most), -np.inf)),
            np.append(np.where(self.is_equation, self.least, np.inf), most),
        )

    def plan(self, values: Floats) -> Plan:
        units: list[dict[int, int]] = [{} for _ in self.catalogue.demands]
        steps = np.clip(np.rint(values[self.steps]), 0, self.upper[self.steps])
        for at in np.flatnonzero(values[self.taken] > 0.5):
            item, offer, piece = self.choices[at]
            units[item][offer] = piece.low + piece.step * int(steps[at])
        return Plan(self.catalogue, map(self.catalogue.fill, range(len(units)), units))


class Builder:
    """`unit` is the money, in units of 10**-12, that the program counts as 1.

    With `loose`, a threshold is reached by paying what is missing, and nothing is bought only for
    that. This is a relaxation of overbuying, and a much smaller program.
    """

    def __init__(self, catalogue: Catalogue, unit: int, loose: bool) -> None:
        self._catalogue, self._unit, self._loose = catalogue, unit, loose
        self._basket = catalogue.basket
        self._slots = [(s, b) for s, brackets in enumerate(catalogue.brackets) for b in brackets]
        self._own_slots: list[list[int]] = [[] for _ in catalogue.terms]
        for slot, (seller, _) in enumerate(self._slots):
            self._own_slots[seller].append(slot)
        self._required = [self._basket.limits.require.get(s, 0) for s in self._basket.sellers]
        self._rows: dict[Hashable, int] = {}
        self._least: list[float] = []
        self._equations: list[int] = []
        self._entries: list[tuple[int, int, int, float]] = []
        """The row, the kind of column, its number within the kind, and the value."""
        self._costs: list[list[float]] = [[], [], [], []]
        self._uppers: list[list[float]] = [[], [], [], []]
        self._choices: list[tuple[int, int, Piece]] = []
        self._slot_of: list[int] = []
        self._group_of: list[int] = []

    def build(self) -> Program:
        self._add_slots()
        for item in range(len(self._catalogue.demands)):
            self._add_item(item)
            if len(self._choices) > MAX_CHOICES:
                raise InputError(
                    f"the basket has more than the limit of {MAX_CHOICES:,} prices, counted once "
                    "for each threshold of their seller"
                )
        starts = np.cumsum([0, *map(len, self._costs)])
        rows, kinds, numbers, values = np.array(self._entries).reshape(-1, 4).T
        places = rows.astype(int), starts[kinds.astype(int)] + numbers.astype(int)
        return Program(
            self._catalogue,
            self._choices,
            np.array([seller for seller, _ in self._slots], dtype=np.int64),
            np.array(self._slot_of, dtype=np.int64),
            np.array(self._group_of, dtype=np.int64),
            np.concatenate(self._costs),
            np.concatenate(self._uppers),
            coo_array((values, places), shape=(len(self._least), starts[-1])).tocsc(),
            np.array(self._least, dtype=float),
            np.isin(np.arange(len(self._least)), self._equations),
        )

    def _row(self, name: Hashable, least: float = 0) -> int:
        if name not in self._rows:
            self._rows[name] = len(self._least)
            self._least.append(least)
        return self._rows[name]

    def _column(self, kind: int, cost: float, upper: float, rows: dict[int, float]) -> None:
        number = len(self._costs[kind])
        self._costs[kind].append(cost)
        self._uppers[kind].append(upper)
        self._entries += [(row, kind, number, value) for row, value in rows.items() if value]

    def _add_slots(self) -> None:
        limits = self._basket.limits
        for name, units in limits.require.items():
            self._row(("require", name), units)
        for slot, (_, bracket) in enumerate(self._slots):
            rows, start = dict[int, float](), bracket.start / self._unit
            if start:
                rows[self._row(("goods", slot))] = -start
                if self._loose:
                    self._column(_SLACK, bracket.paid / ALL, start, {self._row(("goods", slot)): 1})
            if limits.max_sellers:
                rows[self._row("max_sellers", -limits.max_sellers)] = -1
            if limits.min_sellers:
                rows[self._row("min_sellers", limits.min_sellers)] = 1
                rows[self._row(("lines", slot))] = -1
            self._column(_SLOT, bracket.freight / self._unit, 1, rows)

    def _add_item(self, item: int) -> None:
        catalogue, overbuy = self._catalogue, self._basket.overbuy
        demand = catalogue.demands[item]
        share = self._basket.limits.most_from_one(demand)
        most = demand if share is None else share
        surplus = overbuy and share is None
        covered = self._row(("demand", item), demand)
        self._equations += [] if overbuy else [covered]
        counts = Counter(catalogue.seller_of[item])
        for seller, count in counts.items():
            for slot in self._own_slots[seller] if count > 1 else ():
                row = self._row(("share", item, slot))
                self._entries.append((row, _SLOT, slot, most))
                if surplus:
                    room = sum(demand + o.order_multiple for o in catalogue.offers[item])
                    self._column(_SLACK, 0, room, {row: 1, covered: -1})
        for at, offer in enumerate(catalogue.offers[item]):
            seller = catalogue.seller_of[item][at]
            pieces = offer.pieces(MAX_QUANTITY if surplus else most)
            need = max(demand, self._required[seller])
            kept = list(split_at(useful(pieces, need, 0), demand)) if surplus else pieces
            for slot in self._own_slots[seller] if pieces else ():
                if surplus and not self._loose:
                    start = self._slots[slot][1].start
                    kept = list(split_at(useful(pieces, need, start), demand))
                self._add_group(item, at, slot, kept)

    def _add_group(self, item: int, offer: int, slot: int, pieces: list[Piece]) -> None:
        seller, bracket = self._slots[slot]
        demand, paid = self._catalogue.demands[item], bracket.paid / ALL
        names = (
            ("demand", item),
            ("share", item, slot),
            ("goods", slot),
            ("require", self._basket.sellers[seller]),
            ("lines", slot),
        )
        rows = [(at, self._rows[name]) for at, name in enumerate(names) if name in self._rows]
        for piece in pieces:
            low, high, step, slope, intercept, _ = piece
            first, each = (intercept + slope * low) / self._unit, slope * step / self._unit
            cover, more = min(low, demand), step * (low < demand)
            values = cover, -cover, first, low, 1
            self._column(_TAKEN, first * paid, 1, {row: values[at] for at, row in rows})
            values = more, -more, each, step, 0
            ranged = {row: values[at] for at, row in rows} if high > low else {}
            self._column(_STEPS, each * paid, (high - low) // step, ranged)
            self._choices.append((item, offer, piece))
            self._group_of.append(len(self._slot_of))
        self._slot_of.append(slot)


_SLOT, _TAKEN, _STEPS, _SLACK = range(4)
