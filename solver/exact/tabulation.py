"""The plain dynamic program over a core, with one state for every total shift.

Its work is known beforehand, so the search hands over to it when pieces turn out to be many. It
keeps no stages: two halves of the core meet at the best total, and each is then split again.
"""

from dataclasses import replace

import numpy as np

from tierbid.solver.exact.core import MEMBER, MOVE, SURPLUS, Core
from tierbid.solver.exact.stages import STAGE, plan
from tierbid.solver.kernels import (
    INFINITY,
    INTEGER,
    INTEGERS,
    Integers,
    Record,
    Records,
    compiled,
    kernel,
)
from tierbid.solver.request import MEMORY_LIMIT, Budget

_STATES_A_NODE = 32  # about as many as take the time of one piece
_STATES_PER_SLICE = 20_000_000
_ROWS = 8  # the room that a table needs, in multiples of its widest stage


def nodes_for_table(core: Core) -> int:
    """At most how many nodes `best_by_table` takes. INFINITY if its memory would not do."""
    stages = np.empty(len(core.members), STAGE)
    states, widest = _size(core.members, core.moves, stages, core.residual, core.reach, core.gap)
    return INFINITY if 8 * _ROWS * widest > MEMORY_LIMIT else int(states) // _STATES_A_NODE


def best_by_table(core: Core, quantities: Integers, budget: Budget) -> int:
    """Add the best shifts to the base `quantities`, and return their excess.

    Returns INFINITY if there are none below the gap, or if the budget ends first.
    """
    members, half = core.members, len(core.members) // 2
    low, firsts = _table(core, half, budget)
    last_low, lasts = _table(
        replace(core, members=members[::-1].copy()), len(members) - half, budget
    )
    excess, total = _meet(firsts, low, lasts, core.residual - last_low, core.gap)
    if excess == INFINITY or budget.stopped_by:
        return INFINITY
    own = int(firsts[total - low])
    halves = (members[:half], total, own), (members[half:], core.residual - total, excess - own)
    for part, shift, its_excess in halves:
        if len(part) > 1 and shift:
            best_by_table(
                Core(part, core.moves, shift, its_excess + 1, core.reach), quantities, budget
            )
        elif shift and (offer := part[0]["offer"]) != SURPLUS:
            quantities[offer] += shift
    return INFINITY if budget.stopped_by else excess


def _table(core: Core, count: int, budget: Budget) -> tuple[int, Integers]:
    """The least excess of the first `count` members for each total, from the lowest total on."""
    members, moves, residual, gap = core.members, core.moves, core.residual, core.gap
    stages = np.empty(len(members) + 1, STAGE)
    widest = _size(members, moves, stages, residual, core.reach, gap)[1]
    room, index, low, width = np.empty(_ROWS * widest, np.int64), 0, 0, 1
    room[0] = 0
    while index < count and width and budget.grant(1):
        index, low, width, states = _extend(
            members[:count], moves, stages, room, index, low, width, residual, gap
        )
        budget.nodes += states // _STATES_A_NODE
    return low, room[index % 2 * widest :][:width].copy()


@compiled
def _within_gap(shift: int, rate: int, gap: int) -> int:
    return min(shift, (gap - 1) // rate) if rate else shift


@compiled
def _totals_after(member: Record, low: int, high: int, stage: Record) -> tuple[int, int]:
    return max(low - member.down, stage.low), min(high + member.up, stage.high)


@kernel(MEMBER, MOVE, STAGE, INTEGER, INTEGER, INTEGER, rare=True)
def _size(
    members: Records, moves: Records, stages: Records, residual: int, reach: int, gap: int
) -> tuple[float, int]:
    """Give each stage the totals that matter. Returns the states to visit, and the most at once."""
    plan(members, stages, residual, reach, gap)
    states, widest, low, high, up_rate, down_rate = 0.0, 1, 0, 0, INFINITY, INFINITY
    for index in range(len(members)):
        member = members[index]
        up_rate, down_rate = min(up_rate, member.up_rate), min(down_rate, member.down_rate)
        first = last = residual
        if index + 1 < len(members):
            after = stages[index + 1]
            first = max(after.low, residual - _within_gap(2 * reach, after.up_rate, gap))
            last = min(after.high, residual + _within_gap(2 * reach, after.down_rate, gap))
        stage = stages[index]  # from here on, the totals with this member
        stage.low = max(first, -_within_gap(reach, down_rate, gap))
        stage.high = min(last, _within_gap(reach, up_rate, gap))
        before = high - low + 1
        low, high = _totals_after(member, low, high, stage)
        widest, states = max(widest, high - low + 1), states + max(0, high - low + 1)
        for at in range(member.first, member.end):
            span = moves[at].high - moves[at].low
            passes = 1 + np.log2(1 + span // member.step)
            states += passes * max(0, min(before, high - low + 1) + min(span, 2 * widest))
    return states, widest


@compiled
def _lower(into: Integers, old: Integers, source: Integers, excess: int) -> None:
    for at in range(len(into)):
        into[at] = min(old[at], source[at] + excess)


@compiled
def _place(into: Integers, source: Integers, offset: int) -> None:
    """Copy `source` to start at into[offset], as far as it fits. The rest has no value."""
    start = min(max(offset, 0), len(into))
    end = max(min(offset + len(source), len(into)), start)
    before, middle, after = into[:start], into[start:end], into[end:]
    for at in range(len(before)):
        before[at] = INFINITY
    source = source[max(start - offset, 0) :]
    for at in range(len(middle)):
        middle[at] = source[at]
    for at in range(len(after)):
        after[at] = INFINITY


@compiled
def _add_move(
    after: Integers, before: Integers, offset: int, move: Record, step: int, room: Integers
) -> int:
    """Lower `after` by `before` with one move. before[0] unshifted is after[offset].

    Each pass doubles the shifts that are covered. Returns the states visited.
    """
    low, high = max(move.low, 1 - offset - len(before)), min(move.high, len(after) - 1 - offset)
    low, high = low + -low % step, high - high % step
    if low > high:
        return 0
    start, end = max(0, -offset - high), min(len(before) + high - low, len(after) - offset - low)
    spread, states = before[start:end], end - start
    if low < high:
        one, other, covered = room[: end - start], room[len(room) // 2 :][: end - start], step
        _place(one, spread, 0)
        while covered <= high - low:
            shift = min(covered, high - low + step - covered)
            _place(other[:shift], one, 0)
            _lower(other[shift:], one[shift:], one, move.slope * shift)
            one, other, covered, states = other, one, covered + shift, states + end - start
        spread = one
    first = start + offset + low
    into = after[max(first, 0) : end + offset + low]
    spread, excess = spread[max(-first, 0) :], move.intercept + move.slope * low
    for at in range(len(into)):
        into[at] = min(into[at], spread[at] + excess)
    return states


@kernel(MEMBER, MOVE, STAGE, INTEGERS, INTEGER, INTEGER, INTEGER, INTEGER, INTEGER, rare=True)
def _extend(
    members: Records,
    moves: Records,
    stages: Records,
    room: Integers,
    index: int,
    low: int,
    width: int,
    residual: int,
    gap: int,
) -> tuple[int, int, int, int]:
    """Add members from `index` on. Returns the next, the table's totals, and the states visited.

    The table takes turns in the first two rows of `room`.
    """
    row, states = len(room) // _ROWS, 0
    while index < len(members) and width > 0 and states < _STATES_PER_SLICE:
        member, before = members[index], room[index % 2 * row :][:width]
        first, last = 0, width - 1
        while first < last and before[first] >= gap:
            first += 1
        while last > first and before[last] >= gap:
            last -= 1
        before, low = before[first : last + 1], low + first
        new_low, new_high = _totals_after(member, low, low + len(before) - 1, stages[index])
        index, width = index + 1, max(0, new_high - new_low + 1)
        after = room[index % 2 * row :][:width]
        _place(after, before, low - new_low)
        for at in range(member.first, member.end if width else 0):
            states += _add_move(
                after, before, low - new_low, moves[at], member.step, room[2 * row :]
            )
        low, states = new_low, states + width
    return index, low, width, states


@kernel(INTEGERS, INTEGER, INTEGERS, INTEGER, INTEGER, rare=True)
def _meet(firsts: Integers, low: int, lasts: Integers, highest: int, gap: int) -> tuple[int, int]:
    """The least excess of both halves, and the first's total. lasts[0] goes with `highest`."""
    best, best_total = INFINITY, 0
    for total in range(max(low, highest - len(lasts) + 1), min(low + len(firsts), highest + 1)):
        excess = min(firsts[total - low], gap) + min(lasts[highest - total], gap)
        if excess < min(best, gap):
            best, best_total = excess, total
    return best, best_total
