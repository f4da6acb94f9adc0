"""An integer program in the shape of a basket, with every coefficient a Python integer.

Each seller takes exactly one of its *slots*: no order, or an order within one bracket of its terms.
Each *group* of that slot then takes exactly one of its *choices*, and each choice taken goes a
whole number of *steps* above its smallest order. Most groups are offers, and their choices are to
order nothing or to order within one tier. The first group of a slot has a single choice, the
*head*, which carries the freight. *Rows* tie the sellers together: demands, thresholds and limits.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import gcd
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tierbid.solver.baskets.terms import Bracket

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Exact = NDArray[np.object_]
"""An array of Python integers, which cannot overflow."""

NO_ITEM = -1


class Choices(NamedTuple):
    """An array for each field. The choices are sorted by seller, by slot and by group."""

    seller: Integers
    slot: Integers
    group: Integers
    item: Integers
    """`NO_ITEM` for a choice that orders nothing."""
    offer: Integers
    low: Integers
    """The smallest order."""
    step: Integers
    """The units that each step adds."""
    room: Integers
    """The most steps."""
    cost: Exact
    step_cost: Exact


class Entries(NamedTuple):
    """A choice that is taken adds `base` to a row, and `each` for each of its steps."""

    row: Integers
    choice: Integers
    base: Exact
    each: Exact


class Region(NamedTuple):
    """A part of a program: the choices that may still be taken, and the steps that each may go."""

    live: Integers
    fewest: Integers
    most: Integers


class Levels(NamedTuple):
    """Among some choices, whether each is the first of its seller, its slot and its group."""

    seller: Flags
    slot: Flags
    group: Flags

    @classmethod
    def among(cls, choices: Choices, live: Integers) -> "Levels":
        return cls(*(_starts(ids[live]) for ids in (choices.seller, choices.slot, choices.group)))

    def certain(self) -> Flags:
        """Whether each choice is the only one of its group, in the only slot of its seller."""
        seller = self.seller.cumsum() - 1
        has_one_slot = np.bincount(seller[self.slot]) == 1
        return has_one_slot[seller] & self.group & np.append(self.group[1:], True)


@dataclass(frozen=True)
class IntegerProgram:
    """Make each row reach its `least`, at the lowest total of `constant` + `unit` × the costs."""

    choices: Choices
    entries: Entries
    least: Exact
    is_equation: Flags
    demands: Integers
    """By item: what the `settled` orders leave to buy."""
    brackets: Mapping[int, Bracket]
    """By slot. A slot without an order has none."""
    is_loose: bool
    """Whether a threshold may be reached by paying what is missing."""
    settled: tuple[tuple[int, int, int], ...] = ()
    """The item, the offer and the quantity of each order that is no longer in question."""
    constant: int = 0
    unit: int = 1

    @cached_property
    def everything(self) -> Region:
        room = self.choices.room
        return Region(np.arange(len(room)), np.zeros_like(room), room)

    @cached_property
    def levels(self) -> Levels:
        return Levels.among(self.choices, self.everything.live)

    @cached_property
    def is_decided(self) -> bool:
        """Whether only the steps are left to find."""
        return bool(self.levels.certain().all())

    @cached_property
    def dearest(self) -> Floats:
        """About the most that each choice can cost."""
        choices = self.choices
        return choices.cost.astype(float) + choices.step_cost.astype(float) * choices.room

    @cached_property
    def most_cost(self) -> int:
        """No solution's costs add up to more."""
        return int((self.choices.cost + self.choices.step_cost * self.choices.room).sum())

    def with_rows(self, entries: Entries, least: Exact) -> "IntegerProgram":
        """Add inequalities, which `entries` number from 0."""
        entries = entries._replace(row=entries.row + len(self.least))
        return replace(
            self,
            entries=Entries._make(map(np.append, self.entries, entries)),
            least=np.append(self.least, least),
            is_equation=np.append(self.is_equation, np.zeros(len(least), dtype=bool)),
        )

    def narrowed(self, region: Region) -> "IntegerProgram | None":
        """A program with just the solutions in `region`, or None if it is plain that it has none.

        What is certain moves into the constants, so the numbers that remain are smaller.
        """
        program = self._within(region)._without_constants()._with_rows_rounded()
        if program is None or (implied := program._steps_that_rows_imply()) is None:
            return program
        return None if (implied.fewest > implied.most).any() else program.narrowed(implied)

    def _within(self, region: Region) -> "IntegerProgram":
        live, fewest, most = region
        choices = select(self.choices, live)
        entries = entries_of(self.entries, live, len(self.choices.room))
        choices = choices._replace(
            low=choices.low + choices.step * fewest,
            room=most - fewest,
            cost=choices.cost + choices.step_cost * fewest,
            step_cost=np.where(most > fewest, choices.step_cost, 0),
        )
        entries = entries._replace(
            base=entries.base + entries.each * fewest[entries.choice],
            each=np.where(choices.room[entries.choice] > 0, entries.each, 0),
        )
        return replace(self, choices=choices, entries=entries)

    def _without_constants(self) -> "IntegerProgram":
        choices, entries, levels = self.choices, self.entries, self.levels
        certain, least = levels.certain(), self.least.copy()
        moved = certain[entries.choice]
        np.subtract.at(least, entries.row[moved], entries.base[moved])
        entries = entries._replace(base=np.where(moved, 0, entries.base))
        constant = self.constant + self.unit * choices.cost[certain].sum()
        cost = np.where(certain, 0, choices.cost)
        divisor = gcd(*cost, *choices.step_cost) or 1
        choices = choices._replace(cost=cost // divisor, step_cost=choices.step_cost // divisor)

        is_done = certain & (choices.room == 0) & ~levels.slot
        orders = select(choices, is_done & (choices.item != NO_ITEM))
        settled = zip(orders.item.tolist(), orders.offer.tolist(), orders.low.tolist(), strict=True)
        demands = self.demands.copy()
        np.subtract.at(demands, orders.item, orders.low)
        kept = np.flatnonzero(~is_done)
        return replace(
            self,
            choices=select(choices, kept),
            entries=entries_of(entries, kept, len(is_done)),
            least=least,
            demands=demands,
            settled=(*self.settled, *settled),
            constant=constant,
            unit=self.unit * divisor,
        )

    def _with_rows_rounded(self) -> "IntegerProgram | None":
        """Divide each row by its common factor, and drop the rows that always hold.

        Goods that come in multiples of 18 and must reach 50 must reach 54. No relaxation sees that.
        """
        least, is_equation = self.least, self.is_equation
        row, choice, base, each = self.entries
        only_grows = ~is_equation
        only_grows[row[(base < 0) | (each < 0)]] = False
        enough, is_cut = np.maximum(least, 0)[row], only_grows[row]
        base, each = (np.where(is_cut, np.minimum(own, enough), own) for own in (base, each))
        entries = select(Entries(row, choice, base, each), (base != 0) | (each != 0))

        factors = [0] * len(least)
        for at, *values in zip(entries.row.tolist(), entries.base, entries.each, strict=True):
            factors[at] = gcd(factors[at], *values)
        factor = np.array(factors, dtype=object)
        is_empty = factor == 0
        factor[is_empty] = 1
        is_missed = np.where(is_equation, least != 0, least > 0)
        if (is_empty & is_missed).any() or (is_equation & (least % factor != 0)).any():
            return None
        row, choice, base, each = entries
        number = np.cumsum(~is_empty) - 1
        return replace(
            self,
            entries=Entries(number[row], choice, base // factor[row], each // factor[row]),
            least=-(-least // factor)[~is_empty],
            is_equation=is_equation[~is_empty],
        )

    def _steps_that_rows_imply(self) -> Region | None:
        """A rounded row that holds only the steps of one certain choice is a bound on them."""
        row, choice, _, each = self.entries
        is_bound = (np.bincount(row) == 1)[row] & self.levels.certain()[choice]
        live, fewest, most = (own.copy() for own in self.everything)
        for at, bounded, sign in zip(row[is_bound], choice[is_bound], each[is_bound], strict=True):
            steps = min(max(sign * self.least[at], -1), self.choices.room[bounded] + 1)
            if sign > 0 or self.is_equation[at]:
                fewest[bounded] = max(fewest[bounded], steps)
            if sign < 0 or self.is_equation[at]:
                most[bounded] = min(most[bounded], steps)
        is_news = fewest.any() or (most < self.choices.room).any()
        return Region(live, fewest, most) if is_news else None


def select(table: Any, which: Any) -> Any:
    """The same places of each array in a named tuple."""
    return table._make([column[which] for column in table])


def entries_of(entries: Entries, kept: Integers, count: int) -> Entries:
    """The entries of the `kept` among `count` choices, which are numbered anew."""
    place = np.full(count, -1)
    place[kept] = np.arange(len(kept))
    choice = place[entries.choice]
    return select(entries._replace(choice=choice), choice >= 0)  # type: ignore[no-any-return]


def _starts(ids: Integers) -> Flags:
    starts = np.ones(len(ids), dtype=bool)
    starts[1:] = ids[1:] != ids[:-1]
    return starts
