"""Two ways to solve the linear relaxation of a region, which guides the search.

HiGHS is fast, and is used while choices are open. A simplex method in fractions takes over when
only the steps are left, since one unit in a million may then decide. Nothing that either of them
says is taken on trust: their prices go to `DualBound`, and their orders to the audit.
"""

from collections.abc import Callable
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from tierbid.solver.baskets.joint.covers import cover_cuts
from tierbid.solver.baskets.joint.dual_bound import ONE
from tierbid.solver.baskets.joint.integer_program import (
    NO_ITEM,
    Entries,
    Exact,
    Flags,
    Floats,
    IntegerProgram,
    Integers,
    Levels,
    Region,
    select,
)

TORN = 1e-7
"""A share that is nearer than this to 0 or 1 is taken for a rounding error."""
_TORN_STEP = 1e-4
_RAY = 2**300
"""Prices that show a region to be empty are multiplied by this, so that they outweigh any cost."""
_LARGEST_COST = 1e5
_ROUNDS_OF_CUTS = 20
_STATUS = highspy.HighsModelStatus
_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "primal_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
}
_MANY_COLUMNS = 50_000
"""From here on HiGHS picks its rows by Devex, since its default can take seconds to set up."""
_DEVEX = 1
# HiGHS returns after a slice of iterations, so that the clock and Ctrl-C are looked at. An
# iteration's time grows with the longest row.
_LONGEST_SLICE = 2000
_SHORTEST_SLICE = 100
_ENTRIES_IN_A_SLICE = 1_500_000

Sparse = dict[int, Fraction | int]


class Guidance(NamedTuple):
    """Prices for the rows, and by choice a solution of the relaxation: all 0 if none was found."""

    prices: Exact
    taken: Floats
    steps: NDArray[Any]
    """Floats, or exact fractions."""

    @classmethod
    def of_prices(cls, program: IntegerProgram, prices: Exact) -> "Guidance":
        return cls(prices, *np.zeros((2, len(program.choices.room))))

    @property
    def is_solution(self) -> bool:
        return bool(self.taken.any())

    @property
    def is_torn(self) -> Flags:
        """Whether each choice is taken only in part."""
        return (self.taken > TORN) & (self.taken < 1 - TORN)

    @property
    def has_torn_steps(self) -> Flags:
        """Whether each choice goes a fractional number of steps."""
        blur = 0 if self.steps.dtype == object else _TORN_STEP
        return (self.steps + blur) % 1 > 2 * blur

    def among(self, live: Integers) -> "Guidance":
        return Guidance(self.prices, self.taken[live], self.steps[live])


class HighsGuide:
    """Keeps one program in HiGHS, so that each region starts from the solution of the last.

    A choice has a column for its smallest order and one for its largest, and any order between them
    is a mixture. The choice to order nothing is the slack of its group's row.
    """

    def __init__(self, program: IntegerProgram, look_up: Callable[[], None]) -> None:
        self.program, self._look_up = program, look_up
        choices, levels = program.choices, program.levels
        self._is_nothing = (choices.item == NO_ITEM) & (choices.room == 0) & ~levels.slot
        self._is_nothing &= program.dearest == 0
        self._is_nothing[program.entries.choice] = False
        smallest, largest = np.flatnonzero(~self._is_nothing), np.flatnonzero(choices.room)
        self._choice_of = np.append(smallest, largest)
        self._largest = slice(len(smallest), None)
        self._column = np.full((2, len(choices.room)), -1)
        self._column[0, smallest] = np.arange(len(smallest))
        self._column[1, largest] = len(smallest) + np.arange(len(largest))

        costs = np.append(choices.cost[smallest].astype(float), program.dearest[largest])
        self._money = max(costs.max(), 1) / _LARGEST_COST
        self._costs = costs / self._money
        self._scales = np.zeros(0)
        self._highs: Any = None

    def unload(self) -> None:
        """Give back the memory of HiGHS until the next region is solved."""
        self._highs = None

    def advise(self, region: Region, cutoff: int | None) -> Guidance:
        if self._highs is None:
            self._load()
        self._restrict(region)
        bound = inf
        if cutoff is not None:
            bound = (cutoff - self.program.constant) / self.program.unit / self._money
        self._highs.setOptionValue("objective_bound", bound * (1 + 1e-7) + 1e-7)
        return self._solve()

    def add_cuts(self, guidance: Guidance) -> Guidance:
        """Tighten `program` with the cuts that `guidance` breaks, and solve again, some times."""
        for _ in range(_ROUNDS_OF_CUTS):
            if not (cuts := cover_cuts(self.program, guidance.taken, guidance.steps)):
                break
            self.program = self.program.with_rows(*cuts)
            self._add_priced_rows(*cuts, np.zeros(len(cuts[1]), dtype=bool))
            guidance = self._solve()
        return guidance

    def _load(self) -> None:
        program, levels, count = self.program, self.program.levels, len(self._costs)
        self._highs = highspy.Highs()
        longest_row = int(np.bincount(program.entries.row).max(initial=1))
        iterations = min(max(_ENTRIES_IN_A_SLICE // longest_row, _SHORTEST_SLICE), _LONGEST_SLICE)
        options = _OPTIONS | {"simplex_iteration_limit": iterations}
        if count > _MANY_COLUMNS:
            options["simplex_dual_edge_weight_strategy"] = _DEVEX
        for name, value in options.items():
            self._highs.setOptionValue(name, value)
        self._bounds = np.stack([np.zeros(count), np.ones(count)])
        self._highs.addVars(count, *self._bounds)
        self._highs.changeColsCost(count, np.arange(count), self._costs)

        # A row for each seller adds up its heads. One for each other group equals its head.
        is_member = levels.group & ~levels.slot
        sellers, members = levels.seller.sum(), is_member.sum()
        self._own_row = np.where(
            levels.slot, levels.seller.cumsum() - 1, sellers + is_member.cumsum() - 1
        )
        head = self._column[0, levels.slot][levels.slot.cumsum() - 1]
        self._lower = np.append(np.ones(sellers), np.zeros(members))
        self._lower[self._own_row[self._is_nothing]] = -inf
        self._add_rows(
            np.append(self._own_row[self._choice_of], self._own_row[is_member]),
            np.append(np.arange(count), head[is_member]),
            np.append(np.ones(count), -np.ones(members)),
            self._lower,
            np.append(np.ones(sellers), np.zeros(members)),
        )
        self._scales = np.zeros(0)
        self._add_priced_rows(program.entries, program.least, program.is_equation)

    def _add_priced_rows(self, entries: Entries, least: Exact, is_equation: Flags) -> None:
        """Each row is scaled so that its largest coefficient is 1."""
        base = entries.base.astype(float)
        top = base + entries.each.astype(float) * self.program.choices.room[entries.choice]
        rows, values = np.tile(entries.row, 2), np.append(base, top)
        columns = self._column[:, entries.choice].ravel()
        kept = (columns >= 0) & (values != 0)
        rows, columns, values = rows[kept], columns[kept], values[kept]
        scales = np.ones(len(least))
        np.maximum.at(scales, rows, abs(values))
        lower = least.astype(float) / scales
        upper = np.where(is_equation, lower, inf)
        self._add_rows(rows, columns, values / scales[rows], lower, upper)
        self._scales = np.append(self._scales, scales)

    def _add_rows(
        self, rows: Integers, columns: Integers, values: Floats, lower: Floats, upper: Floats
    ) -> None:
        order = np.argsort(rows, kind="stable")
        starts = np.searchsorted(rows[order], np.arange(len(lower)))
        matrix = len(order), starts, columns[order], values[order]
        self._highs.addRows(len(lower), lower, upper, *matrix)

    def _restrict(self, region: Region) -> None:
        is_live = np.zeros(len(self._is_nothing), dtype=bool)
        is_live[region.live] = True
        bounds = np.stack([np.zeros(len(self._costs)), is_live[self._choice_of]])
        choices = self.program.choices
        is_ranged = choices.room[region.live] > 0
        live, fewest, most = select(region, is_ranged)
        is_certain = Levels.among(choices, region.live).certain()[is_ranged]
        bounds[:, self._column[1, live]] = (
            np.array([fewest * is_certain, most]) / choices.room[live]
        )
        changed = np.flatnonzero((bounds != self._bounds).any(axis=0))
        self._highs.changeColsBounds(len(changed), changed, *bounds[:, changed].copy())
        self._bounds = bounds
        # The row of a group that has lost all its choices may stay as it is.
        has_any = np.zeros(len(self._lower), dtype=bool)
        has_any[self._own_row[region.live]] = True
        rows = self._own_row[self._is_nothing]
        lower = np.where(is_live[self._is_nothing], -inf, 0)
        for at in np.flatnonzero((lower != self._lower[rows]) & has_any[rows]).tolist():
            self._highs.changeRowBounds(rows[at], lower[at], 0)
            self._lower[rows[at]] = lower[at]

    def _solve(self) -> Guidance:
        highs, first = self._highs, len(self._lower)
        status = _STATUS.kIterationLimit
        while status == _STATUS.kIterationLimit:
            self._look_up()
            highs.run()
            status = highs.getModelStatus()
        if status == _STATUS.kInfeasible:
            ray = highs.getDualRay()[-1][first:]
            return Guidance.of_prices(self.program, self._prices(ray, 1) * _RAY)
        solution = highs.getSolution()
        prices = self._prices(np.array(solution.row_dual)[first:], self._money)
        if status != _STATUS.kOptimal:
            return Guidance.of_prices(self.program, prices)
        values, room = np.array(solution.col_value), self.program.choices.room
        taken, steps = np.zeros((2, len(room)))
        np.add.at(taken, self._choice_of, values)
        steps[self._choice_of[self._largest]] = values[self._largest]
        slack = -np.array(solution.row_value)[self._own_row[self._is_nothing]]
        taken[self._is_nothing] = slack
        return self._simplified(Guidance(prices, taken, steps * room))

    def _simplified(self, guidance: Guidance) -> Guidance:
        """Half of an order of 20 is a whole order of 10, if the tier has both at one unit price."""
        choices, (_, taken, steps) = self.program.choices, guidance
        is_range = (choices.room > 0) & (choices.step > 0)
        for at in np.flatnonzero(guidance.is_torn & is_range).tolist():
            low, step = int(choices.low[at]), int(choices.step[at])
            nothing = np.searchsorted(choices.group, choices.group[at])
            is_alone = self._is_nothing[nothing] and taken[nothing] + taken[at] > 1 - TORN
            whole_steps = steps[at] - (1 - taken[at]) * low / step
            is_one_price = choices.cost[at] * step == choices.step_cost[at] * low
            if is_alone and is_one_price and whole_steps > -TORN:
                taken[nothing], taken[at], steps[at] = 0, 1, max(whole_steps, 0)
        return guidance

    def _prices(self, duals: Floats, money: float) -> Exact:
        prices = np.zeros(len(self._scales), dtype=object)
        if len(duals) == len(prices) and np.isfinite(duals).all():
            prices[:] = list(map(int, (duals / self._scales * money * float(ONE)).tolist()))
        return prices


class FractionGuide:
    """The dual simplex method in fractions, for a program in which every choice is certain."""

    def __init__(self, program: IntegerProgram, look_up: Callable[[], None]) -> None:
        self.program, self._look_up = program, look_up

    def advise(self, region: Region, cutoff: int | None) -> Guidance:
        """The variables are each choice's steps, and then each row's surplus over its least."""
        program, count = self.program, len(region.live)
        rows = range(len(program.least))
        fewest = [*region.fewest.tolist(), *(0 for _ in rows)]
        most = [*region.most.tolist(), *(0 if is_one else inf for is_one in program.is_equation)]
        values: list[Any] = [*fewest[:count], *-program.least]
        costs: Sparse = dict(enumerate(program.choices.step_cost))
        # Each basic variable, as how much it changes with each variable that is not basic.
        basis: dict[int, Sparse] = {}
        for surplus, weights in enumerate(program.steps_by_row(), count):
            basis[surplus] = {**weights}
            values[surplus] += sum(weight * fewest[at] for at, weight in weights.items())

        def as_prices(rates: Sparse, factor: int) -> Exact:
            prices = [int(rates.get(count + row, 0) * factor) for row in rows]
            return np.array(prices, dtype=object)

        # Always taking the lowest number is Bland's rule, which cannot go round in circles.
        while outside := [at for at in basis if not fewest[at] <= values[at] <= most[at]]:
            self._look_up()
            leaving = min(outside)
            rates = basis.pop(leaving)
            rises = values[leaving] < fewest[leaving]
            helpers = [
                (abs(Fraction(costs.get(at, 0), rate)), at)
                for at, rate in rates.items()
                if (values[at] < most[at] if (rate > 0) == rises else values[at] > fewest[at])
            ]
            if not helpers:
                proof = {at: -rate for at, rate in rates.items()} | {leaving: 1}
                prices = as_prices(proof, ONE * _RAY if rises else -ONE * _RAY)
                return Guidance.of_prices(program, prices)
            entering = min(helpers)[1]
            rate = rates.pop(entering)
            target = fewest[leaving] if rises else most[leaving]
            move = Fraction(target - values[leaving], rate)
            values[leaving], values[entering] = target, values[entering] + move
            solved: Sparse = {at: Fraction(-own, rate) for at, own in rates.items()}
            solved[leaving] = Fraction(1, rate)
            for at, own in basis.items():
                if entering in own:
                    values[at] += own[entering] * move
                    _substitute(own, entering, solved)
            _substitute(costs, entering, solved)
            basis[entering] = solved
        steps = np.array(values[:count], dtype=object)
        return Guidance(as_prices(costs, ONE), np.ones(count), steps)


def _substitute(rates: Sparse, variable: int, solved: Sparse) -> None:
    weight = rates.pop(variable, 0)
    for at, rate in solved.items():
        if total := rates.get(at, 0) + weight * rate:
            rates[at] = total
        else:
            rates.pop(at, None)
