"""The proof: a lower bound on a region of a program, worked out in integers.

Put any price on each row, not below 0 if the row is an inequality. Pay each choice that price for
what it adds to the row, and charge the price for all that the row needs. No solution becomes
dearer by this. If the rows are then forgotten, each seller's cheapest slot is found by inspection,
and their sum is a lower bound. Good prices make it tight, and bad prices only make it weak.
"""

import numpy as np

from tierbid.solver.baskets.joint.integer_program import (
    Exact,
    IntegerProgram,
    Levels,
    Region,
    entries_of,
    select,
)

ONE = 2**200
"""A row's price is a whole number of parts, and this many parts make one unit of cost."""


class DualBound:
    """No solution in `region` has a total below `total`, whatever the rows' `prices` are."""

    def __init__(self, program: IntegerProgram, region: Region, prices: Exact) -> None:
        self._program, self._region = program, region
        live, fewest, most = region
        prices = np.where(program.is_equation, prices, np.maximum(prices, 0))
        priced = select(program.entries, (prices != 0)[program.entries.row])
        row, choice, base, each = entries_of(priced, live, len(program.choices.room))
        cost, step_cost = program.choices.cost[live] * ONE, program.choices.step_cost[live] * ONE
        np.subtract.at(cost, choice, prices[row] * base)
        np.subtract.at(step_cost, choice, prices[row] * each)
        self._step_cost = step_cost
        self._choices = cost + step_cost * np.where(step_cost < 0, most, fewest)

        self._levels = levels = Levels.among(program.choices, live)
        self._groups = np.minimum.reduceat(self._choices, np.flatnonzero(levels.group))
        self._slots = np.add.reduceat(self._groups, np.flatnonzero(levels.slot[levels.group]))
        self._sellers = np.minimum.reduceat(self._slots, np.flatnonzero(levels.seller[levels.slot]))
        self._parts = (prices * program.least).sum() + self._sellers.sum()
        self.total: int = program.constant + program.unit * -(-self._parts // ONE)

    def region_below(self, cutoff: int | None) -> Region | None:
        """The part of the region that may hold a solution with a total below `cutoff`, if any."""
        program, levels = self._program, self._levels
        allowed = program.most_cost
        if cutoff is not None:
            allowed = min(allowed, (cutoff - 1 - program.constant) // program.unit)
        if (spare := allowed * ONE - self._parts) < 0:
            return None
        of_slots = spare + self._sellers[levels.seller[levels.slot].cumsum() - 1] - self._slots
        of_groups = of_slots[levels.slot[levels.group].cumsum() - 1] + self._groups
        of_choices = of_groups[levels.group.cumsum() - 1] - self._choices

        kept = of_choices >= 0
        live, fewest, most = select(self._region, kept)
        step_cost = self._step_cost[kept]
        at = np.flatnonzero((most > fewest) & (step_cost != 0))
        affordable = of_choices[kept][at] // abs(step_cost[at])
        steps = np.minimum(affordable, (most - fewest)[at]).astype(np.int64)
        rises = step_cost[at] > 0
        most[at[rises]] = fewest[at[rises]] + steps[rises]
        fewest[at[~rises]] = most[at[~rises]] - steps[~rises]
        return Region(live, fewest, most)
