"""Close the gap between the lower bound and the best allocation.

The search starts from a narrow gap and widens it, because the work grows steeply with the gap
and a narrow one finds good allocations.
"""

from collections.abc import Callable, Iterator
from math import inf

import numpy as np

from tierbid.solver.book import Book
from tierbid.solver.exact.core import Core, CoreFinder, fill_cheapest
from tierbid.solver.exact.packs import turns
from tierbid.solver.exact.program import Program, new_room
from tierbid.solver.exact.relaxation import Relaxation, relax
from tierbid.solver.exact.tabulation import best_by_table, nodes_for_table
from tierbid.solver.exact.winners import bound_by_winners
from tierbid.solver.kernels import INFINITY, Integers, reused
from tierbid.solver.request import Budget, Finding

# These change the speed and never the cost.
_FEW_TIERS = 60  # a market that needs no narrow start
_MANY_TIES = 10  # sellers at the marginal price, among whom some subset may meet the demand
_NARROWING = 256  # the first gap is this much below the worth of an order over the sellers' number
_WIDENING = 8
_CAREFUL_WIDENING = 3  # after a pass that was more than a little work, and twice that of the last
_LITTLE_WORK = 200
_NEARLY = 2  # a gap within this factor of the widest is not worth a pass of its own
_QUICK_NODES = 30_000  # the pieces read before anything else is considered
_NODES_A_TIER = 100  # what the bound by winners costs
_TABLE_SHARE = 2  # pieces get this part of the time that the table would take

# For each of the last two tries of a search that was stopped:
_DIVE_NODES, _DIVE_NODES_A_TIER = 50_000, 4

_room = reused(new_room)


def cheapest(book: Book, budget: Budget, below: int = INFINITY, surplus: int = 0) -> Finding:
    """The cheapest way to buy the demand and up to `surplus` more, for less than `below`."""
    if book.bound is None or (not surplus and _packs_miss_the_demand(book)):
        return Finding(None, INFINITY, None)
    relaxation = relax(book)
    if relaxation.residual == 0 and (cost := relaxation.bound // relaxation.unit) < below:
        return Finding(relaxation.orders, cost, cost)
    return _Search(book, relaxation, budget, below, surplus).finding()


def cheapest_with_surplus(book: Book, budget: Budget) -> Finding:
    """Either one seller covers the demand, or every order is below it and so is the surplus."""
    cost, offer, quantity = book.cover
    split = Finding(None, INFINITY, None)
    if book.bound is not None and book.bound < cost:
        split = cheapest(book, budget, cost, surplus=book.demand)
    if split.orders is None and cost < INFINITY:
        orders = np.zeros(book.offers, np.int64)
        orders[offer] = quantity
        split = Finding(orders, cost, cost if split.lower_bound is None else split.lower_bound)
    if split.orders is not None:
        book.check_cost(split.cost)
    return split


class _Search:
    """No allocation has less excess than `proven`. The best so far, if any, has `excess`."""

    def __init__(
        self, book: Book, relaxation: Relaxation, budget: Budget, below: int, surplus: int
    ) -> None:
        self.book, self.relaxation, self.budget = book, relaxation, budget
        unit, bound = relaxation.unit, relaxation.bound
        dearest = 2 * book.dearest if surplus else book.dearest
        self.proven, self.excess = 0, min(below, dearest + 1) * unit - bound
        self.widest_gap = self.excess - unit + 1
        """Any cheaper allocation is cheaper by a whole unit."""
        self.best: Integers | None = None
        self.cores = CoreFinder(book, relaxation, surplus)
        self.program = Program(_room(len(book.sellers)), unit, budget)
        self.count_winners_at = budget.nodes + _NODES_A_TIER * len(book.tiers)

    def finding(self) -> Finding:
        """Close ever wider gaps, until the best allocation is proven or the budget ends."""
        unit, bound = self.relaxation.unit, self.relaxation.bound
        budget, gap, work = self.budget, self._first_gap(), 0
        if self.relaxation.ties >= _MANY_TIES and self.widest_gap > 0:
            self._close(self.cores.within(1))
        while self.proven < (widest := self.widest_gap) and not budget.stopped_by:
            gap, start, earlier = widest if widest < _NEARLY * gap else gap, budget.nodes, work
            self._close(self.cores.within(gap))
            work = budget.nodes - start
            is_steep = work > _LITTLE_WORK and work > 2 * earlier
            gap = max(gap * (_CAREFUL_WIDENING if is_steep else _WIDENING), self.proven + unit)
        if budget.stopped_by:
            self._dive(self.relaxation.residual)
            self._dive(0)
        lower_bound = -(-(bound + min(self.proven, self.excess)) // unit)
        if self.best is not None:
            return Finding(self.best, (bound + self.excess) // unit, lower_bound)
        return Finding(None, INFINITY, lower_bound if self.proven < self.widest_gap else None)

    def _first_gap(self) -> int:
        """Below the likely excess of the optimum, which falls as the market grows."""
        if len(self.book.tiers) <= _FEW_TIERS:
            return self.excess
        an_order = self.relaxation.price * self.relaxation.largest_order
        return an_order // len(self.book.sellers) // _NARROWING + 1

    def _close(self, core: Core) -> None:
        """Raise `proven`, as a rule to the core's gap. The program over pieces goes first."""
        program, budget = self.program, self.budget
        patience, tools = budget.nodes + _QUICK_NODES, None
        for turn in turns(core) if self.book.packed >= 0 else (core,):
            program.begin(turn, self.excess, self.proven)
            while not program.done:
                program.run(patience)
                if program.excess < self.excess:
                    self._keep(program.shift)
                if budget.stopped_by or self.proven >= self.widest_gap:
                    return
                if not program.done:
                    tools = tools or self._other_tools(core)
                    if (later := next(tools, None)) is None:
                        return
                    patience = later
        self.proven = max(self.proven, core.gap)

    def _other_tools(self, core: Core) -> Iterator[int]:
        """Use each tool once the pieces have done about as much work as it would take.

        Before each, yields the count of nodes up to which the pieces go on. Ends with the pass.
        """
        patience = self.budget.nodes + nodes_for_table(core) // _TABLE_SHARE
        if patience > self.count_winners_at:
            yield self.count_winners_at
            bound, self.count_winners_at = self.relaxation.bound, INFINITY
            better = bound_by_winners(self.book, self.relaxation, bound + self.widest_gap) - bound
            if better > self.proven:
                self.proven = better
                return
        yield patience
        core = self.cores.within(min(core.gap, self.widest_gap))
        self._keep(lambda quantities: best_by_table(core, quantities, self.budget))
        if not self.budget.stopped_by:
            self.proven = max(self.proven, core.gap)

    def _dive(self, units: int) -> None:
        """A search that is stopped should have a good order to show: make a short try at any gap.

        A short program finds only a few moves, and the residual may need many. So up to `units`
        are first added where they are cheapest. That can also rule out every allocation.
        """
        if self.proven >= self.widest_gap:
            return
        core = self.cores.within(self.widest_gap)
        filled, rest = fill_cheapest(core, units)
        tops = core.moves[filled["end"] - 1]
        excess = sum((tops["intercept"] + tops["slope"] * tops["high"]).tolist())
        if excess >= self.widest_gap:
            return
        program = Program(new_room(len(rest.members)), self.relaxation.unit, Budget(inf, INFINITY))
        program.begin(rest, self.excess - excess, 0)
        program.run(_DIVE_NODES + _DIVE_NODES_A_TIER * len(self.book.tiers))

        def shift(quantities: Integers) -> int:
            quantities[filled["offer"]] += filled["up"]
            return excess + program.shift(quantities)

        if excess + program.excess < self.excess:
            self._keep(shift)

    def _keep(self, shift: Callable[[Integers], int]) -> None:
        """Keep an allocation if it is the best. `shift` makes it, and returns its excess."""
        quantities = self.relaxation.orders.copy()
        if (excess := shift(quantities)) < self.excess:
            self.best, self.excess = quantities, excess
            self.widest_gap = excess - self.relaxation.unit + 1


def _packs_miss_the_demand(book: Book) -> bool:
    return book.packed >= 0 and book.demand % int(np.gcd.reduce(book.sellers["step"])) != 0
