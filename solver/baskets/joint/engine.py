"""Runs HiGHS on a program, in a thread, so that progress is shown and Ctrl-C keeps the best."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from time import perf_counter
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy.sparse import coo_array, vstack

from tierbid.solver.baskets.joint.covers import cover_cuts
from tierbid.solver.baskets.joint.program import Floats, Program

_ROUNDS_OF_CUTS = 20
_STATUS = highspy.HighsModelStatus
_STOPS = {_STATUS.kTimeLimit: "time_limit", _STATUS.kMemoryLimit: "memory_limit"}
_NONE_EXISTS = (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible, _STATUS.kObjectiveBound)
_KINDS = (highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger)


class Solved(NamedTuple):
    values: Floats | None
    bound: float
    """Infinite if there is no solution."""


class Engine:
    """`watch` hears the best cost and bound of the search under way, a few times a second."""

    def __init__(self, deadline: float, watch: Callable[[float, float], None]) -> None:
        self._deadline, self._watch = deadline, watch
        self.nodes = 0
        self.stopped_by: str | None = None
        self._bounds = np.inf, -np.inf

    def relax(self, program: Program) -> tuple[Program, Floats] | float:
        """The program with cuts, and its rows' duals. Failing that, a bound."""
        kept = np.flatnonzero(program.upper)
        highs, cuts = _load(program, kept, program.upper, 0), list[coo_array]()
        for _ in range(_ROUNDS_OF_CUTS + 1):
            if self._run(highs) in _NONE_EXISTS:
                return np.inf
            if self.stopped_by:
                return -np.inf
            solution, values = highs.getSolution(), np.zeros(len(program.upper))
            values[kept] = solution.col_value
            if len(cuts) == _ROUNDS_OF_CUTS or not (found := cover_cuts(program, values)).nnz:
                break
            cuts.append(found)
            new = found.tocsr()[:, kept]
            bounds = np.ones(new.shape[0]), np.full(new.shape[0], np.inf)
            highs.addRows(new.shape[0], *bounds, new.nnz, new.indptr[:-1], new.indices, new.data)
        duals = np.array(solution.row_dual)
        of_side, of_cuts = duals[: len(program.least)], duals[len(program.rows[1]) :]
        program = program.with_cuts(vstack(cuts)) if cuts else program
        return program, np.append(of_side, of_cuts)

    def solve(self, program: Program, upper: Floats, **options: Any) -> Solved:
        """Columns whose bound in `upper` is 0 are left out."""
        if not len(kept := np.flatnonzero(upper)):
            return Solved(None, np.inf)
        highs = _load(program, kept, upper, program.steps.stop, **options)
        highs.cbMipInterrupt.subscribe(self._hear)
        if (status := self._run(highs)) is None:
            return Solved(None, -np.inf)
        info, values = highs.getInfo(), None
        self.nodes += max(info.mip_node_count, 0)
        if status in _NONE_EXISTS:
            return Solved(None, np.inf)
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            values = np.zeros(len(upper))
            values[kept] = highs.getSolution().col_value
        return Solved(values, info.mip_dual_bound)

    def _run(self, highs: highspy.Highs) -> highspy.HighsModelStatus | None:
        if (seconds := self._deadline - perf_counter()) <= 0:
            self.stopped_by = self.stopped_by or "time_limit"
        if self.stopped_by:
            return None
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
        self._bounds = np.inf, -np.inf
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(highs.run)
            while not running.done():
                try:
                    if wait([running], 0.25).not_done:
                        self._watch(*self._bounds)
                except KeyboardInterrupt:
                    self.stopped_by = "interrupt"
            running.result()
        if (status := highs.getModelStatus()) not in (_STATUS.kOptimal, *_NONE_EXISTS):
            self.stopped_by = self.stopped_by or _STOPS.get(status, "precision")
        return status

    def _hear(self, event: Any) -> None:
        self._bounds = event.data_out.mip_primal_bound, event.data_out.mip_dual_bound
        if self.stopped_by:
            event.interrupt()


def _load(
    program: Program, kept: Any, upper: Floats, integers: int, **options: Any
) -> highspy.Highs:
    matrix, least, most = program.rows
    matrix = matrix[:, kept]
    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = matrix.shape
    model.col_cost_, model.col_upper_ = program.cost[kept], upper[kept]
    model.col_lower_ = np.zeros(len(kept))
    model.row_lower_, model.row_upper_ = least, most
    columns = model.a_matrix_
    columns.start_, columns.index_, columns.value_ = matrix.indptr, matrix.indices, matrix.data
    if integers:
        model.integrality_ = [_KINDS[is_whole] for is_whole in (kept < integers).tolist()]
    highs = highspy.Highs()
    for name, value in {"output_flag": False, **options}.items():
        highs.setOptionValue(name, value)
    highs.passModel(model)
    return highs
