"""A lower bound on a program, and the least by which each of its columns would raise that bound.

The side rows are priced at any multipliers of the right sign. What remains falls apart by seller
and is solved by inspection, so the bound does not rest on the tolerances of whoever found them.
"""

import numpy as np

from tierbid.solver.baskets.joint.program import Floats, Program


class Penalties:
    def __init__(self, program: Program, duals: Floats) -> None:
        self._program = program
        duals = np.where(program.is_equation, duals, np.maximum(duals, 0))
        reduced = program.cost - program.side.T @ duals
        gains = np.minimum(reduced, 0) * program.upper
        choices = reduced[program.taken] + gains[program.steps]
        groups = np.zeros(len(program.slot_of))
        np.minimum.at(groups, program.group_of, choices)
        slots = reduced[: len(program.seller_of)].copy()
        np.add.at(slots, program.slot_of, groups)
        sellers = np.zeros(len(program.catalogue.terms))
        np.minimum.at(sellers, program.seller_of, slots)

        slack = gains[program.steps.stop :].sum()
        self.bound = float(duals @ program.least + sellers.sum() + slack)
        self.of_slots = slots - sellers[program.seller_of]
        self.of_choices = choices + (self.of_slots[program.slot_of] - groups)[program.group_of]

    def within(self, reach: float) -> Floats:
        """The columns' upper bounds in all solutions that cost at most `reach` above the bound."""
        program = self._program
        upper = program.upper.copy()
        kept = self.of_choices <= reach
        upper[: program.taken.start] *= self.of_slots <= reach
        upper[program.taken] *= kept
        upper[program.steps] *= kept
        return upper
