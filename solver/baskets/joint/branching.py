"""Where to split a region in two. Any split is sound, so floating point may choose it."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from math import floor, prod
from typing import NamedTuple

import numpy as np

from tierbid.solver.baskets.joint.guides import TORN, Guidance
from tierbid.solver.baskets.joint.integer_program import (
    Choices,
    Flags,
    Floats,
    IntegerProgram,
    Levels,
    Region,
    select,
)

_PROBES = 4
_GAIN_OF_A_STEP = 0.05
"""The share of a fractional step's cost that a split there is guessed to gain."""
# Quantities are best split last, when the rows can be rounded. A short range is split earlier, if
# too many choices are open to try them all.
_FEW_STEPS = 500
_FEW_CHOICES = 20


class Branch(NamedTuple):
    region: Region
    name: Hashable = None
    """The same for each split of this seller or group to this side."""
    moved: float = 0
    """The share of the relaxation's solution that lies on the other side."""


class _Split(NamedTuple):
    """A cut before the place `at`, within the run of places that `starts` marks."""

    starts: Flags
    at: int
    names: Sequence[Hashable]
    moved: tuple[float, float]

    def branches(self, region: Region) -> list[Branch]:
        halves = _on_either_side(region, self.starts, self.at)
        return sorted(map(Branch, halves, self.names, self.moved), key=lambda branch: branch.moved)


Probe = Callable[[Region], int]
"""Solves a branch, and returns by how much that raises the bound."""


class Brancher:
    """Splits where the relaxation is torn, and learns which splits raise the bound most."""

    def __init__(self) -> None:
        self._gains: dict[Hashable, tuple[float, int]] = {}
        """By the name of a branch: the sum of its gains for a whole share, and their number."""

    def learn(self, branch: Branch, gain: int) -> None:
        if branch.moved:
            total, count = self._gains.get(branch.name, (0, 0))
            self._gains[branch.name] = total + gain / branch.moved, count + 1

    def split(
        self, program: IntegerProgram, region: Region, guidance: Guidance, probe: Probe | None
    ) -> list[Branch]:
        """Branches that share out `region`, the most promising first."""
        choices, guidance = select(program.choices, region.live), guidance.among(region.live)
        levels = Levels.among(program.choices, region.live)
        if splits := _torn_splits(choices, levels, guidance, by_slot=True):
            return self._best_of(splits, region, probe).branches(region)
        is_certain, at = levels.certain(), None
        if program.is_decided or np.count_nonzero(~is_certain) > _FEW_CHOICES:
            at = _torn_quantity(program, choices, region, guidance)
        if splits := _torn_splits(choices, levels, guidance, by_slot=False):
            best = self._best_of(splits, region, probe)
            if at is None or min(self._expected(best)) >= _at_stake(program, choices, guidance, at):
                return best.branches(region)
        if at is not None and is_certain[at]:
            return _by_quantity(region, at, guidance.steps[at])
        if program.is_decided:
            return [Branch(region)]  # the bound has just cut the solution off, so solve again
        focus = np.ones(len(region.live), dtype=bool)
        if at is not None:
            is_own_head = levels.slot & (choices.seller == choices.seller[at])
            focus = is_own_head | (choices.group == choices.group[at])
        return _deciding(region, levels, guidance.taken, program.dearest[region.live], focus)

    def _best_of(self, splits: list[_Split], region: Region, probe: Probe | None) -> _Split:
        """A few splits that are new are tried out first, the most evenly torn of them."""
        splits.sort(key=lambda split: -min(split.moved))
        new = [split for split in splits if not all(name in self._gains for name in split.names)]
        if probe and len(splits) > 1:
            for split in new[:_PROBES]:
                for branch in split.branches(region):
                    self.learn(branch, probe(branch.region))
        return max(splits, key=lambda split: prod(self._expected(split)))

    def _expected(self, split: _Split) -> Iterator[float]:
        """The gain on each side."""
        for name, moved in zip(split.names, split.moved, strict=True):
            total, count = self._gains.get(name, (0, 1))
            yield max(total / count, 1) * moved


def _deciding(
    region: Region, levels: Levels, taken: Floats, dearest: Floats, focus: Flags
) -> list[Branch]:
    """Split next to what is taken: at an open seller in `focus`, or else at its dearest group."""
    starts, is_open = levels.seller, levels.slot & ~levels.seller & focus
    if not is_open.any():
        starts, is_open = levels.group, ~levels.group & focus
    places, owner = np.flatnonzero(is_open), starts.cumsum()
    own = places[owner[places] == owner[places[dearest[places].argmax()]]]
    at = own[taken[own].argmax()]
    earlier, later = map(Branch, _on_either_side(region, starts, at))
    return [later, earlier] if taken[at] > TORN else [earlier, later]


def _at_stake(program: IntegerProgram, choices: Choices, guidance: Guidance, at: int) -> float:
    """A guess at what the bound gains from a split at the fractional quantity `at`."""
    part = guidance.steps[at] % 1
    return float(_GAIN_OF_A_STEP * min(part, 1 - part) * (choices.step_cost[at] * program.unit))


def _torn_splits(
    choices: Choices, levels: Levels, guidance: Guidance, by_slot: bool
) -> list[_Split]:
    """Among a seller's slots or a group's choices, the places with some share on each side."""
    shares, starts, ids = guidance.taken, levels.group, choices.group
    if by_slot:
        shares, starts, ids = np.where(levels.slot, shares, 0), levels.seller, choices.slot
    before, after = _shares_around(shares, starts)
    splits = []
    for at in np.flatnonzero((before > TORN) & (shares > TORN)).tolist():
        names = [(by_slot, int(ids[at]), side) for side in ("earlier", "later")]
        splits.append(_Split(starts, at, names, (after[at], before[at])))
    return splits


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
    program: IntegerProgram, choices: Choices, region: Region, guidance: Guidance
) -> int | None:
    """Of the choices that go a fractional number of steps, the one whose steps are dearest."""
    _, fewest, most = region
    is_torn = (fewest < guidance.steps) & (guidance.steps < most) & guidance.has_torn_steps
    if not program.is_decided:
        is_torn &= (most - fewest <= _FEW_STEPS) & (choices.step > 0) & (guidance.taken > 0.5)
    torn = np.flatnonzero(is_torn).tolist()
    return max(torn, key=lambda at: (choices.step_cost[at], choices.step[at]), default=None)


def _by_quantity(region: Region, at: int, steps: float) -> list[Branch]:
    live, fewest, most = region
    down, up = Region(live, fewest, most.copy()), Region(live, fewest.copy(), most)
    down.most[at], up.fewest[at] = floor(steps), floor(steps) + 1
    return [Branch(up), Branch(down)] if steps % 1 > 0.5 else [Branch(down), Branch(up)]
