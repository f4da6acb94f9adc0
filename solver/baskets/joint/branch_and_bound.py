"""Finds the joint optimum by splitting the program into regions, and proves it in integers.

A guide solves a region's linear relaxation. `DualBound` turns its prices into a bound, and strikes
out each choice that cannot beat the best order so far. What remains is split: by a seller's slots
first, then by an offer's tiers, and at last by quantity. A region is given up only on a bound or a
contradiction that was worked out in integers, so a guide that errs costs time and nothing else.
"""

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import NamedTuple

import numpy as np

from tierbid.errors import InputError
from tierbid.solver.baskets.alone import Filler
from tierbid.solver.baskets.basket_plan import DEFAULT_GAP, Found
from tierbid.solver.baskets.joint.best_order import BestOrder
from tierbid.solver.baskets.joint.branching import Branch, Brancher
from tierbid.solver.baskets.joint.dual_bound import DualBound
from tierbid.solver.baskets.joint.formulation import Formulation, has_loose_program
from tierbid.solver.baskets.joint.guides import TORN, FractionGuide, Guidance, HighsGuide
from tierbid.solver.baskets.joint.integer_program import (
    NO_ITEM,
    IntegerProgram,
    Levels,
    Region,
    select,
)
from tierbid.solver.baskets.joint.narrowing import narrowed
from tierbid.solver.baskets.regrouping import clear_bbr2
from tierbid.solver.clearing import configure
from tierbid.solver.request import MEMORY_LIMIT, solving_clock

# Effort counts the choices that were looked at. Unlike time, it is the same in every run.
_EFFORT_OF_A_NODE = 200
_EFFORT_OF_AN_OFFER = 100
_EFFORT_FOR_A_PROOF = 200_000
"""So much is spent on a proof even within the default gap. It takes under a second."""

_SECONDS_FOR_BBR2 = 30
_SECONDS_BETWEEN_REPORTS = 0.25
_NODES_BETWEEN_ROUNDINGS = 8
_NODES_BETWEEN_WEIGHINGS = 500
_LONGEST_DIVE = 300
_DEEP_DIVE, _SHALLOW_DIVE = 0.5, 0.05
"""A dive ends when its bound has gone this share of the way from the lowest bound to the cutoff."""
_LOADED_GUIDES = 16
_NEARBY_NODES = 100
_NEARBY_SHARE = 0.3
"""Of the effort, and of the items, the most that goes to searches near a relaxation's solution."""

Guide = HighsGuide | FractionGuide
Report = Callable[[int | None, int], None]


class _LimitReachedError(Exception):
    """Its argument names the limit."""


class JointSearch:
    """Keeps the best order, the proven bound and the clock, while trees search the programs.

    `first` is what clearing each item alone found. `report` hears the best cost and the bound.
    """

    def __init__(
        self, filler: Filler, first: Found, gap: float, deadline: float, report: Report
    ) -> None:
        assert first.lower_bound is not None
        self._catalogue, self._deadline, self._report = filler.catalogue, deadline, report
        self._gap, self._bound = Fraction(gap), first.lower_bound
        self.best = BestOrder(filler)
        self.best.consider(first.plan)
        self.loose_total: int | None = None
        """The total of the best solution of the loose program, while that is being searched."""
        self.brancher = Brancher()
        self.nodes = 0
        self.effort = _EFFORT_OF_AN_OFFER * sum(map(len, self._catalogue.offers))
        self._tree: _Tree | None = None

        now = solving_clock()
        self._next_report = now + _SECONDS_BETWEEN_REPORTS
        self._time_for_bbr2 = max(now + (deadline - now) / 10, deadline - _SECONDS_FOR_BBR2)
        self._reserve = BestOrder(filler)
        """The order of BBR-2. Only a stopped search uses it, so no other depends on the clock."""

    def run(self) -> Found:
        try:
            if not self.is_near_enough(self._bound):
                self.best.choose_sellers(self.look_up)
            for loose in (True, False) if has_loose_program(self._catalogue) else (False,):
                if not self.is_near_enough(self._bound) and not self._search(loose):
                    return Found(None, None, self.nodes)
            return Found(self.best.plan, self._bound, self.nodes, "gap")
        except _LimitReachedError as limit:
            (stopped_by,) = limit.args
        except KeyboardInterrupt:
            stopped_by = "interrupt"
        self._reserve.consider(self.best.plan)
        return Found(self._reserve.plan, self._proven(), self.nodes, stopped_by)

    @property
    def cutoff(self) -> int | None:
        """Solutions with this total, or a higher one, are of no interest."""
        totals = self.best.cost, self.loose_total
        return min((total for total in totals if total is not None), default=None)

    def is_near_enough(self, bound: int) -> bool:
        wants_proof = self._gap <= DEFAULT_GAP and self.effort < _EFFORT_FOR_A_PROOF
        bound, gap = max(bound, self._bound), 0 if wants_proof else self._gap
        return self.best.cost is not None and self.best.cost - bound <= gap * bound

    def look_up(self) -> None:
        """Every long loop calls this often, so that limits act and progress is shown."""
        now = solving_clock()
        if now > self._deadline:
            raise _LimitReachedError("time_limit")
        if now > self._next_report:
            self._next_report = now + _SECONDS_BETWEEN_REPORTS
            self._report(self.best.cost, self._proven())
        if now > self._time_for_bbr2:
            self._time_for_bbr2 = inf
            self._keep_bbr2_in_reserve()

    def _search(self, loose: bool) -> bool:
        """Raise the bound as far as one program can. False if it has no solution."""
        program = Formulation(self._catalogue, loose, self.look_up).program()
        self.brancher = Brancher()
        self._tree = _Tree(self, program, program.everything)
        self._tree.grow()
        if self._tree.bound is None and self.cutoff is None:
            return False
        self._bound = self._proven()
        self._tree = None
        self.loose_total = None
        return True

    def _proven(self) -> int:
        """Whatever the tree has given up costs at least the cutoff."""
        if self._tree is None:
            return self._bound
        bounds = [bound for bound in (self._tree.bound, self.cutoff) if bound is not None]
        return max(self._bound, min(bounds, default=0))

    def _keep_bbr2_in_reserve(self) -> None:
        if self._catalogue.basket.limits.shape_the_split:
            return
        with suppress(InputError):  # an offer or a request that BBR-2 does not take
            filler = Filler(self._catalogue, configure("bbr2"), self._deadline)
            self._reserve.consider(clear_bbr2(filler, self._deadline).plan)


class _Node(NamedTuple):
    bound: int
    age: int
    """Among equal bounds, the newest node comes first."""
    guide: Guide
    branch: Branch
    is_new: bool
    """Whether the node is the whole of a program that has just been narrowed."""


class _Tree:
    """Takes the open region of the lowest bound, and dives from it while that is promising."""

    def __init__(
        self, search: JointSearch, program: IntegerProgram, region: Region, is_nearby: bool = False
    ) -> None:
        self._search, self._is_nearby = search, is_nearby
        self._ages = count(0, -1)
        self._loaded: deque[HighsGuide] = deque()
        self._open = self._narrowed(program, region, 0)
        self._nodes = self._deep_nodes = self._own_effort = self._nearby_effort = 0
        self.bound: int | None = 0
        """At any moment, the lowest bound of an open region. None if no region is left."""

    def grow(self) -> None:
        while self._open:
            self.bound = self._open[0].bound
            if self._is_enough(self.bound):
                return
            self._dive(heappop(self._open))
        self.bound = None

    def _is_enough(self, bound: int) -> bool:
        is_spent = self._is_nearby and self._nodes >= _NEARBY_NODES
        return is_spent or self._search.is_near_enough(bound)

    def _dive(self, node: _Node) -> None:
        """Deep dives find orders, and shallow ones raise the bound. The deep get a third."""
        is_deep = self._is_nearby or 3 * self._deep_nodes <= self._nodes
        tolerated = _DEEP_DIVE if is_deep else _SHALLOW_DIVE
        for _ in range(_LONGEST_DIVE):
            self._deep_nodes += is_deep
            if not (children := self._expand(node)):
                return
            node, *others = children
            for other in others:
                heappush(self._open, other)
            self.bound = lowest = min([node, *self._open[:1]]).bound
            cutoff = self._search.cutoff
            is_far = cutoff is not None and node.bound - lowest > tolerated * (cutoff - lowest)
            if self._is_enough(node.bound) or (is_far and not node.is_new):
                break
        heappush(self._open, node)

    def _expand(self, node: _Node) -> list[_Node]:
        """The nodes that take the place of `node`, the most promising first."""
        search, guide, region = self._search, node.guide, node.branch.region
        if search.cutoff is not None and node.bound >= search.cutoff:
            return []
        self._count(region)
        guidance = self._guidance(node)
        dual = DualBound(guide.program, region, guidance.prices)
        bound, cutoff = max(node.bound, dual.total), search.cutoff
        search.brancher.learn(node.branch, self._gain(node.bound, bound))
        if guidance.is_solution and (cutoff is None or bound < cutoff):
            self._look_for_orders(node, guidance, bound)
        if (rest := dual.region_below(search.cutoff)) is None:
            return []
        if _is_worth_narrowing(guide.program, rest):
            return self._narrowed(guide.program, rest, bound)

        def probe(part: Region) -> int:
            prices = guide.advise(part, search.cutoff).prices
            return self._gain(bound, DualBound(guide.program, part, prices).total)

        is_worth_probing = not (self._is_nearby or self._is_enough(bound))
        branches = search.brancher.split(
            guide.program, rest, guidance, probe if is_worth_probing else None
        )
        return [_Node(bound, next(self._ages), guide, branch, False) for branch in branches]

    def _gain(self, before: int, after: int) -> int:
        """By how much a bound has risen. What lies beyond the cutoff does not count."""
        return max(min(after, self._search.cutoff or 2 * before) - before, 0)

    def _count(self, region: Region) -> None:
        search, effort = self._search, _EFFORT_OF_A_NODE + len(region.live)
        search.look_up()
        search.nodes, search.effort = search.nodes + 1, search.effort + effort
        self._nodes, self._own_effort = self._nodes + 1, self._own_effort + effort
        if self._nodes % _NODES_BETWEEN_WEIGHINGS == 0 and _bytes_of(self._open) > MEMORY_LIMIT:
            raise _LimitReachedError("memory_limit")

    def _guidance(self, node: _Node) -> Guidance:
        guide = node.guide
        guidance = guide.advise(node.branch.region, self._search.cutoff)
        if isinstance(guide, FractionGuide):
            return guidance
        if guide in self._loaded:
            self._loaded.remove(guide)
        self._loaded.append(guide)
        if len(self._loaded) > _LOADED_GUIDES:
            self._loaded.popleft().unload()
        if self._search.nodes == 1 and guidance.is_solution:
            self._search.best.round_off(guide.program, guidance)  # the cuts may take long
        return guide.add_cuts(guidance) if node.is_new else guidance

    def _look_for_orders(self, node: _Node, guidance: Guidance, bound: int) -> None:
        search, program = self._search, node.guide.program
        is_whole = not guidance.is_torn.any()
        if is_whole or node.is_new or self._nodes % _NODES_BETWEEN_ROUNDINGS == 0:
            search.best.round_off(program, guidance)
        has_torn_order = guidance.has_torn_steps[program.choices.step > 0].any()
        if program.is_loose and is_whole and not has_torn_order:
            search.loose_total = bound
        is_due = not self._is_nearby and self._nearby_effort <= _NEARBY_SHARE * self._own_effort
        if is_due and not self._is_enough(bound):
            self._search_nearby(program, node.branch.region, guidance)

    def _search_nearby(self, program: IntegerProgram, region: Region, guidance: Guidance) -> None:
        if near := _near(program, region, guidance):
            before = self._search.effort
            _Tree(self._search, program, near, is_nearby=True).grow()
            self._nearby_effort += self._search.effort - before + len(program.choices.room)

    def _narrowed(self, program: IntegerProgram, region: Region, bound: int) -> list[_Node]:
        if (narrow := narrowed(program, region)) is None:
            return []
        guide = (FractionGuide if narrow.is_decided else HighsGuide)(narrow, self._search.look_up)
        return [_Node(bound, next(self._ages), guide, Branch(narrow.everything), True)]


def _is_worth_narrowing(program: IntegerProgram, region: Region) -> bool:
    """Whether `region` has become decided, or much smaller or cheaper than its program."""
    if program.is_decided:
        return bool(((region.most == region.fewest) & (program.choices.room > 0)).any())
    is_open = ~Levels.among(program.choices, region.live).certain()
    if not is_open.any() or 2 * len(region.live) < len(program.choices.room):
        return True
    dearest_now = program.dearest[region.live[is_open]].max()
    return bool(1000 * dearest_now < program.dearest[~program.levels.certain()].max())


def _near(program: IntegerProgram, region: Region, guidance: Guidance) -> Region | None:
    """What the relaxation takes, with all choices for the few items on which it is torn."""
    item, levels = program.choices.item[region.live], Levels.among(program.choices, region.live)
    guidance = guidance.among(region.live)
    torn = np.unique(item[guidance.is_torn & (item != NO_ITEM)])
    if not 0 < len(torn) <= _NEARBY_SHARE * len(program.demands):
        return None
    groups, group_of = np.flatnonzero(levels.group), levels.group.cumsum() - 1
    is_taken = guidance.taken > TORN
    is_free = np.isin(np.maximum.reduceat(item, groups), torn)
    is_free |= ~np.logical_or.reduceat(is_taken, groups)
    is_slot_taken = is_taken[levels.slot][levels.slot.cumsum() - 1]
    return select(region, is_slot_taken & (is_taken | is_free[group_of]))  # type: ignore[no-any-return]


def _bytes_of(nodes: list[_Node]) -> int:
    """About how much memory the open nodes and their programs hold."""
    programs = (guide.program for guide in {node.guide for node in nodes})
    of_programs = sum(10_000 + 500 * len(program.choices.room) for program in programs)
    return of_programs + sum(1000 + 24 * len(node.branch.region.live) for node in nodes)
