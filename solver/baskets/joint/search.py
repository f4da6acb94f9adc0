"""Finds the joint optimum by solving small programs, and proves that the rest cannot do better.

The linear relaxation gives each choice a penalty. HiGHS sees only those of a small penalty first,
and then all that could still beat the best allocation. With overbuying, the loose program comes
before the full one, which is seldom needed.
"""

from collections.abc import Callable
from math import floor, inf, isfinite

import numpy as np

from tierbid.errors import InputError
from tierbid.solver.baskets.joint.engine import Engine
from tierbid.solver.baskets.joint.padding import pad
from tierbid.solver.baskets.joint.penalties import Penalties
from tierbid.solver.baskets.joint.program import Builder, Floats, Program
from tierbid.solver.baskets.orders import price_basket
from tierbid.solver.baskets.plan import Found, Plan
from tierbid.solver.baskets.terms import ALL

TOLERANCE = 1e-9
"""A cost within this share of HiGHS's bound is taken to meet it."""
_DIGITS = 5
"""Money is scaled so that the total has about this many digits."""
_CORE = 3
"""The choices for each item that HiGHS sees first."""
_SMALL = 500
"""A program with fewer choices is proven to the end, which costs next to nothing."""


class Search:
    """Money is in the program's units, and `first` is what clearing each item alone found."""

    def __init__(
        self, first: Found, gap: float, deadline: float, report: Callable[[int | None, int], None]
    ) -> None:
        assert first.plan is not None and first.lower_bound is not None
        self._catalogue, self._gap, self._report = first.plan.catalogue, gap, report
        self._unit = 10 ** max(len(str(first.plan.score().total // ALL)) - _DIGITS, 0)
        self._engine = Engine(deadline, self._watch)
        self._best: Plan | None = None
        self._cost, self._bound = inf, first.lower_bound / (self._unit * ALL)
        self._ceiling = inf
        """The bound on all that the program under way leaves out."""
        self._consider(first.plan)

    def run(self) -> Found:
        has_thresholds = any(brackets[-1].start for brackets in self._catalogue.brackets)
        if self._catalogue.basket.overbuy and has_thresholds:
            self._solve(loose=True)
        self._solve(loose=False)
        self._solve(loose=False, mip_feasibility_tolerance=1e-9)
        engine = self._engine
        if self._best and self._is_within(0):
            return Found(self._best, self._best.score().total, engine.nodes)
        if self._bound == inf:
            return Found(None, None, engine.nodes)
        stopped_by = "gap" if self._is_within(self._gap) else engine.stopped_by or "precision"
        return Found(self._best, self._money(self._bound), engine.nodes, stopped_by)

    def _is_within(self, gap: float) -> bool:
        return self._bound == inf or self._cost <= self._bound * (1 + max(gap, TOLERANCE))

    def _is_over(self) -> bool:
        return self._is_within(self._gap) or self._engine.stopped_by is not None

    def _solve(self, loose: bool, **options: float) -> None:
        if self._is_over():
            return
        program = Builder(self._catalogue, self._unit, loose).build()
        if isinstance(relaxed := self._engine.relax(program), float):
            self._bound = max(self._bound, relaxed)
            return
        program, duals = relaxed
        penalties = Penalties(program, duals)
        self._bound = max(self._bound, penalties.bound)
        ranked = np.sort(penalties.of_choices)
        core = ranked[min(_CORE * len(self._catalogue.demands), len(ranked) - 1)]
        # Aim a little inside the gap, which leaves room for rounding and padding.
        aim = 0.9 * self._gap if len(ranked) >= _SMALL else 0
        for limit in core, inf:
            if self._is_over():
                return
            cutoff = self._cost / (1 + max(aim, TOLERANCE / 2))
            reach = min(limit + TOLERANCE * penalties.bound, cutoff - penalties.bound)
            left_out = ranked[ranked > reach]
            self._ceiling = min(cutoff, penalties.bound + left_out.min(initial=inf))
            solved = self._engine.solve(
                program,
                penalties.within(reach),
                objective_bound=cutoff,
                mip_rel_gap=aim / 2,
                mip_abs_gap=0.0,
                **options,
            )
            self._bound = max(self._bound, min(solved.bound, self._ceiling))
            if solved.values is not None:
                self._consider(_padded(program, solved.values))
            if self._ceiling == cutoff:
                return

    def _consider(self, plan: Plan) -> None:
        try:
            price_basket(self._catalogue.basket, plan.quantities())
        except InputError:
            return
        if (cost := plan.score().total / (self._unit * ALL)) < self._cost:
            self._best, self._cost = plan, cost

    def _money(self, amount: float) -> int:
        """In units of 10**-18, cut to the digits that the tolerance leaves."""
        return floor(amount * (1 - TOLERANCE) * 1000) * self._unit * ALL // 1000

    def _watch(self, cost: float, bound: float) -> None:
        cost, bound = min(cost, self._cost), max(self._bound, min(bound, self._ceiling))
        self._report(self._money(cost) if isfinite(cost) else None, self._money(min(bound, cost)))


def _padded(program: Program, values: Floats) -> Plan:
    plan, catalogue = program.plan(values), program.catalogue
    brackets = [bracket for own in catalogue.brackets for bracket in own]
    for slot in np.flatnonzero(values[: len(brackets)] > 0.5) if catalogue.basket.overbuy else ():
        if plan.goods[seller := int(program.seller_of[slot])]:
            pad(plan, seller, brackets[slot].start)
    return plan
