"""The dynamic program over the core, run in slices, and the way back to an allocation."""

import numpy as np

from tierbid.solver.exact.core import MEMBER, MOVE, SURPLUS, Core
from tierbid.solver.exact.pieces import PIECE, first_reaching, least_value, merge, value
from tierbid.solver.exact.stages import STAGE, add_shift, add_sweep, complete, plan
from tierbid.solver.kernels import (
    INFINITY,
    INTEGER,
    INTEGERS,
    Integers,
    Record,
    Records,
    compiled,
    grown,
    kernel,
    record,
)
from tierbid.solver.request import MEMORY_LIMIT, Budget

# `stage`, `move` and `part` say what to add next; a `move` of -1 means that the stage is new.
# The next function is built as `runs` sorted runs that end at `top`. `credit` is the work done
# since the last look at all later members. The best allocation is the function of `best_stage`
# plus `best_shift` of `best_member`. Stages before `kept_from` have been forgotten.
_SEARCH = record(
    *("gap", "residual", "excess", "unit", "proven"),
    *("kept_from", "room_needed", "done", "stage", "move", "part", "top", "runs"),
    *("credit", "looked", "best_stage", "best_member", "best_shift"),
)
_NODES_PER_SLICE = 500_000
_MOST_RUNS = 66  # each run is more than twice as long as the next


def new_room(sellers: int) -> tuple[Records, Records, Integers, Records]:
    """The memory that a `Program` starts with."""
    stages, runs = np.empty(sellers + 1, STAGE), np.empty(_MOST_RUNS, INTEGERS)
    return stages, np.empty(2048, PIECE), runs, np.empty(1, _SEARCH)


class Program:
    """Keeps its memory from one core to the next."""

    def __init__(self, room: tuple[Records, ...], unit: int, budget: Budget) -> None:
        self._stages, self._pieces, self._runs, self._state = room
        self._unit, self._budget = unit, budget

    def begin(self, core: Core, excess: int, proven: int) -> None:
        """Set out to find less excess than `excess`. Nothing has less than `proven`."""
        self._core = core
        self.done: int = _begin(
            core.members,
            self._stages,
            self._pieces,
            self._state,
            core.residual,
            core.gap,
            core.reach,
            excess,
            self._unit,
            proven,
        )
        self.excess = self._traced = excess

    def run(self, patience: int) -> None:
        """Go on until `done`, or until the budget has counted `patience` nodes."""
        budget, members, moves = self._budget, self._core.members, self._core.moves
        while not self.done and budget.nodes < patience:
            if not (nodes := budget.grant(min(patience - budget.nodes, _NODES_PER_SLICE))):
                break
            nodes, self.done, self.excess, needed, used = _resume(
                members, moves, self._stages, self._pieces, self._runs, self._state, nodes
            )
            budget.nodes += nodes
            if needed <= len(self._pieces):
                continue
            if needed * PIECE.itemsize > MEMORY_LIMIT:
                if self.excess < self._traced:
                    return  # the way back is needed first
                needed -= _forget(self._stages, self._pieces, self._runs, self._state)
            if needed > len(self._pieces):
                if not (size := budget.room(needed, PIECE.itemsize)):
                    break
                self._pieces = grown(self._pieces, size, used)

    def shift(self, quantities: Integers) -> int:
        """Add the shifts that `run` last found to the base `quantities`, and return their excess.

        The way through forgotten stages is searched again. If the budget ends there, INFINITY.
        """
        members, moves, reach = self._core.members, self._core.moves, self._core.reach
        excess, forgotten, total = _trace(
            members, moves, self._stages, self._pieces, self._state, quantities
        )
        self._traced = self.excess
        if not total:
            return excess
        left, earlier = self.excess - excess, Program(new_room(forgotten), 1, self._budget)
        earlier.begin(Core(members[:forgotten], moves, total, left + 1, reach), left + 1, left)
        earlier.run(INFINITY)
        return (
            min(excess + earlier.shift(quantities), INFINITY)
            if earlier.excess <= left
            else INFINITY
        )


@kernel(MEMBER, STAGE, PIECE, _SEARCH, INTEGER, INTEGER, INTEGER, INTEGER, INTEGER, INTEGER)
def _begin(
    members: Records,
    stages: Records,
    pieces: Records,
    state: Records,
    residual: int,
    gap: int,
    reach: int,
    excess: int,
    unit: int,
    proven: int,
) -> bool:
    """Returns whether there is nothing to do."""
    search, origin = state[0], pieces[0]
    search.residual, search.excess, search.unit, search.proven = residual, excess, unit, proven
    search.gap = min(gap, excess - unit + 1)
    search.room_needed = search.done = search.stage = search.part = search.runs = search.credit = 0
    plan(members, stages, residual, reach, search.gap)
    origin.low = origin.high = origin.intercept = origin.slope = stages[0].start = 0
    search.top = stages[0].end = 1
    search.move, search.kept_from = -1, 0
    return len(members) == 0


@compiled
def _look_ahead(
    members: Records, moves: Records, stage: Record, pieces: Records, search: Record
) -> int:
    """Finish the stage's function with one move of the next member, or of any later member.

    All later members are tried only as often as the program itself has done as much work.
    """
    search.looked = search.stage == 0 or search.credit >= stage.moves
    nodes = 0
    for index in range(search.stage, len(members) if search.looked else search.stage + 1):
        excess, shift, read = complete(pieces, stage, members[index], moves, search.residual)
        nodes += read
        if excess < search.excess:
            search.excess, search.gap = excess, min(search.gap, excess - search.unit + 1)
            search.best_stage, search.best_member, search.best_shift = search.stage, index, shift
    if search.looked:
        search.credit = -nodes
    return nodes


@compiled
def _add_next_part(
    member: Record, moves: Records, before: Record, after: Record, pieces: Records, search: Record
) -> int:
    """Append one run of the next function, and move on to the next part. Returns the new top.

    A new piece needs at least one more move, since `_look_ahead` has tried it as it is. A piece
    that stays needs two, if every single move has been tried.
    """
    floor, wanted, shift, excess = after.least, (-INFINITY, INFINITY, 0), 0, 0
    if search.move == member.end:
        floor += after.least * search.looked
        search.move += 1
    else:
        move, part = moves[search.move], search.part
        points = (move.high - move.low) // member.step + 1
        is_range = points > 1 and member.step == 1
        parts = 3 if is_range else min(points, 2 * member.depth)
        hopeless = least_value(move) + floor >= search.gap
        search.part += 1
        if search.part == parts or hopeless:
            search.move, search.part = search.move + 1, 0
        if hopeless:
            return search.top
        if is_range and part == 2:
            return add_sweep(pieces, search.top, before, after, move, search)
        if is_range:
            wanted = (-INFINITY, move.slope, 1) if part == 0 else (move.slope + 1, INFINITY, 1)
        inwards = (part >> 1) * member.step
        shift = move.high - inwards if part & 1 else move.low + inwards
        excess = value(move, shift)
    return add_shift(pieces, search.top, before, after, shift, excess, wanted, floor, search)


@compiled
def _should_merge(runs: Integers, search: Record, all_added: bool) -> bool:
    if search.runs < 2:
        return False
    start, middle = runs[search.runs - 2], runs[search.runs - 1]
    return all_added or middle - start <= 2 * (search.top - middle)


@kernel(MEMBER, MOVE, STAGE, PIECE, INTEGERS, _SEARCH, INTEGER)
def _resume(
    members: Records,
    moves: Records,
    stages: Records,
    pieces: Records,
    runs: Integers,
    state: Records,
    allowance: int,
) -> tuple[int, int, int, int, int]:
    """Work until about `allowance` pieces are read or `pieces` is full.

    Returns how many were, whether all is done, the least excess, and the pieces needed and used.
    """
    search, nodes = state[0], 0
    while nodes < allowance and not search.done:
        member, stage = members[search.stage], stages[search.stage]
        all_added, read = search.move > member.end, 0
        if search.move < 0:
            read = _look_ahead(members, moves, stage, pieces, search)
            search.done = search.gap <= search.proven or search.stage == len(members) - 1
            search.move = member.first
        elif _should_merge(runs, search, all_added):
            read = search.top - runs[search.runs - 2]
            search.room_needed = search.top + 3 * read
            if search.room_needed > len(pieces):
                break
            search.runs -= 1
            search.top = merge(pieces, runs[search.runs - 1], runs[search.runs], search.top)
        elif all_added:
            search.stage, search.move, search.runs = search.stage + 1, -1, 0
            stages[search.stage].start, stages[search.stage].end = stage.end, search.top
            search.done = search.top == stage.end
        else:
            read = stage.end - stage.start
            search.room_needed = search.top + read
            if search.room_needed > len(pieces):
                break
            runs[search.runs] = search.top
            after = stages[search.stage + 1]
            search.top = _add_next_part(member, moves, stage, after, pieces, search)
            search.runs += search.top > runs[search.runs]
        nodes += read
        search.credit += read
    return nodes, search.done, search.excess, search.room_needed, search.top


@kernel(STAGE, PIECE, INTEGERS, _SEARCH, rare=True)
def _forget(stages: Records, pieces: Records, runs: Integers, state: Records) -> int:
    """Drop the functions before the current one. Returns how many pieces that frees."""
    search = state[0]
    stage = stages[search.stage]
    freed = stage.start
    for index in range(freed, search.top):
        pieces[index - freed] = pieces[index]
    for run in range(search.runs):
        runs[run] -= freed
    stage.start, stage.end, search.top = 0, stage.end - freed, search.top - freed
    search.kept_from, search.room_needed = search.stage, 0
    return freed


@kernel(MEMBER, MOVE, STAGE, PIECE, _SEARCH, INTEGERS)
def _trace(
    members: Records,
    moves: Records,
    stages: Records,
    pieces: Records,
    state: Records,
    quantities: Integers,
) -> tuple[int, int, int]:
    """Add the best allocation's shifts to the base `quantities`, as far as stages are kept.

    Returns their excess, the number of members before them, and the shift that those must make.
    """
    search = state[0]
    total, excess = search.residual, 0
    for index in range(search.best_stage, search.kept_from - 1, -1):
        member, shift = members[search.best_member], search.best_shift
        if index < search.best_stage:
            member, stage = members[index], stages[index]
            moved, shift, _ = complete(pieces, stage, member, moves, total)
            at = first_reaching(pieces, stage.start, stage.end, total)
            if at < stage.end and pieces[at].low <= total and value(pieces[at], total) <= moved:
                continue
        for at in range(member.first, member.end):
            if moves[at].low <= shift <= moves[at].high:
                excess += value(moves[at], shift)
        if member.offer != SURPLUS:
            quantities[member.offer] += shift
        total -= shift
    return excess, search.kept_from, total
