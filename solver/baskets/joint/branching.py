"""Where to split a region in two. Any split is sound, so floating point may choose it."""

from collections.abc import Hashable
from math import floor
from typing import NamedTuple

import numpy as np

from tierbid.solver.baskets.joint.guides import TORN, Advice
from tierbid.solver.baskets.joint.integer_program import (
    Choices,
    Flags,
    Floats,
    IntegerProgram,
    Levels,
    Region,
    select,
)

_FEW_STEPS = 500
"""A longer range is split only when every choice is certain, and so its rows can be rounded."""


class Branch(NamedTuple):
    region: Region
    name: Hashable = None
    """The same for each split of this seller or group to this side."""
    moved: float = 0
    """The share of the relaxation's solution that lies on the other side."""


class Brancher:
    """Splits where the relaxation is torn, and learns which splits raise the bound most."""

    def __init__(self) -> None:
        self._gains: dict[Hashable, tuple[float, int]] = {}
        """By name, and under None for all: the gains for a whole share, and their number."""

    def learn(self, branch: Branch, gain: int) -> None:
        for name in (branch.name, None) if branch.moved else ():
            total, count = self._gains.get(name, (0, 0))
            self._gains[name] = total + gain / branch.moved, count + 1

    def split(self, program: IntegerProgram, region: Region, advice: Advice) -> list[Branch]:
        """Branches that share out `region`, the most promising first."""
        choices, advice = select(program.choices, region.live), advice.among(region.live)
        levels = Levels.among(program.choices, region.live)
        everywhere = np.ones(len(region.live), dtype=bool)
        if branches := self._where_torn(region, advice, choices.slot, levels.seller, levels.slot):
            return branches
        if branches := self._where_torn(region, advice, choices.group, levels.group, everywhere):
            return branches
        focus = everywhere
        if (at := _torn_quantity(program, choices, region, advice)) is not None:
            if levels.certain()[at]:
                return _by_quantity(region, at, advice.steps[at])
            is_own_head = levels.slot & (choices.seller == choices.seller[at])
            focus = is_own_head | (choices.group == choices.group[at])
        # Nothing is torn that can be split yet. So decide a seller, or else the dearest group.
        starts, is_part = levels.seller, levels.slot
        if not (is_part & ~starts & focus).any():
            starts, is_part = levels.group, everywhere
        places, owner = np.flatnonzero(is_part & ~starts & focus), starts.cumsum()
        dearest = places[program.dearest[region.live[places]].argmax()]
        own = places[owner[places] == owner[dearest]]
        at = own[advice.taken[own].argmax()]
        earlier, later = map(Branch, _on_either_side(region, starts, at))
        return [later, earlier] if advice.taken[at] > TORN else [earlier, later]

    def _where_torn(
        self, region: Region, advice: Advice, ids: np.ndarray, starts: Flags, is_part: Flags
    ) -> list[Branch]:
        """Split a run that `starts` marks, at a place with some of its parts taken on each side."""
        shares = np.where(is_part, advice.taken, 0)
        before, after = _shares_around(shares, starts)
        torn = np.flatnonzero((before > TORN) & (shares > TORN)).tolist()
        if not torn:
            return []
        is_group = bool(is_part.all())

        def sides(at: int) -> list[tuple[Hashable, float]]:
            name = is_group, int(ids[at])
            return [((name, "earlier"), after[at]), ((name, "later"), before[at])]

        def promise(at: int) -> float:
            earlier, later = (self._expected_gain(*side) for side in sides(at))
            return earlier * later

        at = max(torn, key=promise)
        halves = zip(_on_either_side(region, starts, at), sides(at), strict=True)
        return sorted((Branch(half, *side) for half, side in halves), key=lambda b: b.moved)

    def _expected_gain(self, name: Hashable, moved: float) -> float:
        total, count = self._gains.get(name) or self._gains.get(None) or (0, 1)
        return max(total / count, 1) * moved


def _shares_around(shares: Floats, starts: Flags) -> tuple[Floats, Floats]:
    """Within each run that `starts` marks: the sum before each place, and from that place on."""
    run, first = starts.cumsum() - 1, np.flatnonzero(starts)
    before = shares.cumsum() - shares
    before -= before[first][run]
    return before, np.add.reduceat(shares, first)[run] - before


def _on_either_side(region: Region, starts: Flags, at: int) -> tuple[Region, Region]:
    """The region with the run that holds `at` cut down to the places before it, or to the rest."""
    run = starts.cumsum()
    is_elsewhere, is_before = run != run[at], np.arange(len(run)) < at
    return select(region, is_elsewhere | is_before), select(region, is_elsewhere | ~is_before)


def _torn_quantity(
    program: IntegerProgram, choices: Choices, region: Region, advice: Advice
) -> int | None:
    """Of the choices that go a fractional number of steps, the one whose steps are dearest."""
    _, fewest, most = region
    is_torn = (fewest < advice.steps) & (advice.steps < most) & advice.has_torn_steps
    if not program.is_decided:
        is_torn &= (most - fewest <= _FEW_STEPS) & (choices.step > 0) & (advice.taken > 0.5)
    torn = np.flatnonzero(is_torn).tolist()
    return max(torn, key=lambda at: (choices.step_cost[at], choices.step[at]), default=None)


def _by_quantity(region: Region, at: int, steps: float) -> list[Branch]:
    live, fewest, most = region
    down, up = Region(live, fewest, most.copy()), Region(live, fewest.copy(), most)
    down.most[at], up.fewest[at] = floor(steps), floor(steps) + 1
    return [Branch(up), Branch(down)] if steps % 1 > 0.5 else [Branch(down), Branch(up)]
