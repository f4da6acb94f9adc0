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

    def steps_by_row(self) -> list[dict[int, int]]:
        """For each row, what a step of each of its choices adds to it."""
        rows: list[dict[int, int]] = [{} for _ in self.least]
        for row, choice, _, each in zip(*(own.tolist() for own in self.entries), strict=True):
            rows[row][choice] = each
        return rows

    def with_rows(self, entries: Entries, least: Exact) -> "IntegerProgram":
        """Add inequalities, which `entries` number from 0."""
        entries = entries._replace(row=entries.row + len(self.least))
        return replace(
            self,
            entries=Entries._make(map(np.append, self.entries, entries)),
            least=np.append(self.least, least),
            is_equation=np.append(self.is_equation, np.zeros(len(least), dtype=bool)),
        )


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
