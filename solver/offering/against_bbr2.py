"""BBR-2 pays up to α for every unit, to whoever α cannot do without or the queue reaches first.

A set of sizes of lot is an int, with bit q for the size q.
"""

from collections.abc import Iterator
from functools import cache
from math import ceil, lcm
from typing import NamedTuple

from tierbid.solver.assumptions import assumption_1_breaches
from tierbid.solver.book import open_book
from tierbid.solver.clearing import Procedure
from tierbid.solver.methods.alpha import orders_within
from tierbid.solver.methods.bbr2 import lowest_price
from tierbid.solver.money import MAX_PRICE_DIGITS
from tierbid.solver.offering.search import marked_up, search
from tierbid.solver.offering.trials import Trials, by_default, finest, places_of

_MOST_BITS = 2**22  # for a larger demand, no set of sizes is worked out


class Plan(NamedTuple):
    """A lot that should win, perhaps with a decoy: a cheap last tier that will not be bought."""

    size: int
    price: int
    decoy_size: int = 0
    decoy_price: int = 0


class Rival(NamedTuple):
    """A rival within α. It takes every order from `least` to `most`."""

    offer: int
    best_price: int
    least: int
    most: int


def play(trials: Trials, procedure: Procedure) -> int:
    """Try the plans, search for what they miss, and return the bound."""
    ceiling = Ceiling(trials, procedure)
    ceiling.try_plans()
    ends = ceiling.likely_sizes()
    bound = max([0, *(ceiling.highest * size - trials.costs.scaled_cost(size) for size in ends)])
    search(trials, ceiling.tightened(bound), ends, may_win=ceiling.may_win)
    return ceiling.tightened(bound)


def _rank(trials: Trials, plan: Plan) -> tuple[int, int, Plan]:
    return trials.costs.scaled_cost(plan.size) - plan.price * plan.size, plan.decoy_size, plan


def _attempt(trials: Trials, plan: Plan) -> None:
    """Ask the plan's price and, since that may tie with a rival, a tick less in all."""
    size, asked = plan.size, trials.on_tick(plan.price * plan.size)
    for total in (asked, asked - trials.tick):
        if total - trials.costs.scaled_cost(size) <= trials.profit:
            return
        price = trials.on_tick(total // size)
        if not plan.decoy_size:
            trials.attempt(trials.lot(size, total))
        elif price > (cheap := _allowed_decoy_price(trials, plan, price)):
            ladder = [size, plan.decoy_size], [price, cheap], total - price * size
            trials.attempt(trials.write(*ladder, capacity=plan.decoy_size))


def _allowed_decoy_price(trials: Trials, plan: Plan, price: int) -> int:
    """The plan's price for the decoy, or the lowest that Assumption 2 allows after `price`."""
    compared = {"off": 0, "breakpoints": plan.size, "strict": plan.decoy_size - 1}[trials.requires]
    lowest = -trials.on_tick(-price * compared // plan.decoy_size)
    return max(plan.decoy_price, lowest, trials.tick)


class Ceiling:
    """Where α stands without the seller, and what the seller can do about it."""

    def __init__(self, trials: Trials, procedure: Procedure) -> None:
        self.trials, self.options, rivals = trials, procedure.options, trials.rivals
        digits = max(rivals.book.digits, places_of(trials.tick))
        self.book = open_book(rivals.offers, trials.demand, digits)
        self.unit = 10 ** (MAX_PRICE_DIGITS - digits)
        self.pieces = trials.costs.pieces(trials.demand)
        self.sizes = cache(self._sizes)
        theta = self.options["theta"]
        self.step = self.unit if theta is None else ceil(theta * 10**MAX_PRICE_DIGITS)
        self.alpha = finest(trials.alone.alpha) // self.unit * self.unit
        self.lower = (self.alpha - self.step) // self.unit * self.unit
        self.needed = finest(by_default("bbr2").clear(rivals).alpha) if theta else self.alpha
        """The lowest α at which the rivals can supply the demand."""
        self.highest = self.needed + (self.step - 1) // self.unit * self.unit
        """No offer is paid more for a unit."""

    def try_plans(self) -> list[int]:
        """Try the most profitable, and then the simplest, first. Return their sizes."""
        trials = self.trials
        plans = set(self._plans()) if trials.demand <= _MOST_BITS else ()
        ranked = sorted(plans, key=lambda plan: _rank(trials, plan))
        for plan in ranked:
            _attempt(trials, plan)
        return [plan.size for plan in ranked]

    def likely_sizes(self) -> list[int]:
        """Of the sizes that can win at all, those at which the profit can peak."""
        if self.trials.demand > _MOST_BITS:
            return [end for piece in self.pieces for end in (piece.low, piece.high)]
        return self._ends(self.sizes(self.highest))

    def may_win(self, size: int) -> bool:
        """Whether any α could admit a lot of `size` that earns more than the best offer."""
        trials = self.trials
        if self.highest * size - trials.costs.scaled_cost(size) <= trials.profit:
            return False
        return trials.demand > _MOST_BITS or self.sizes(self.highest) >> size & 1 == 1

    def tightened(self, bound: int) -> int:
        """With the best pick at the lowest α, no offer beats the costs plus a fixed charge.

        So if the costs plus a tick more than the best profit lose, that is the bound.
        """
        trials, costs = self.trials, self.trials.costs
        charge = trials.profit + trials.tick
        if (
            charge >= bound
            or (self.options["pick"], self.options["theta"]) != ("best", None)
            or max(self.book.digits, costs.scaled().digits) > trials.rivals.book.digits
            or costs.order_multiple > 1
            or assumption_1_breaches(costs)
        ):
            return bound
        offer = marked_up(trials, charge)
        return bound if trials.won(trials.auction_with(offer), offer) else charge

    def near_misses(self) -> Iterator[int]:
        """The sizes, from the largest down, that leave one unit for a tier at α."""
        if self.pieces and self.trials.demand <= _MOST_BITS:
            below = self.sizes(self.lower)
            sizes = below >> 1 & ~below & (2 << self.pieces[-1].high) - 1
            while sizes:
                yield (size := sizes.bit_length() - 1)
                sizes ^= 1 << size

    def _plans(self) -> Iterator[Plan]:
        """One step below α, the seller is needed. At α, it must be reached in the queue.

        α starts at the lowest price on offer, so a cheap lot or decoy can also shift θ's steps.
        """
        for price in (self.lower, self.alpha):
            yield from (Plan(size, price) for size in self._best(self.sizes(price), price))
        if self.options["pick"] == "first":
            for price, sizes in self._places():
                yield from (Plan(size, price) for size in self._best(sizes, price))
                yield from self._decoys(sizes, self.alpha, price)
        if self.options["theta"]:
            for price in map(self.trials.on_tick, (self.needed - 1, self.highest)):
                sizes, start = self.sizes(price), self._start(price, self._lowest_price() - 1)
                yield from (Plan(size, start) for size in self._best(sizes, start))
                yield from self._decoys(sizes, price, self._lowest_price())

    def _start(self, alpha: int, most: int) -> int:
        """The highest price up to `most` from which θ steps onto `alpha`."""
        on_tick = self.trials.on_tick
        return on_tick(most) - (on_tick(most) - on_tick(alpha)) % lcm(self.step, self.trials.tick)

    def _ends(self, sizes: int) -> list[int]:
        """The smallest and largest of `sizes` in each tier of the costs: profit peaks at one."""
        ends = []
        for low, high, step, *_ in self.pieces:
            orders = ((1 << high - low + step) - 1) // ((1 << step) - 1)  # every step-th bit
            if found := sizes >> low & orders:
                ends += [low + _smallest(found), low + found.bit_length() - 1]
        return ends

    def _best(self, sizes: int, price: int) -> list[int]:
        """The two of `sizes` that earn most at a unit price."""
        cost = self.trials.costs.scaled_cost
        return sorted(set(self._ends(sizes)), key=lambda size: cost(size) - price * size)[:2]

    def _places(self) -> Iterator[tuple[int, int]]:
        """For each place in the queue, the best price that holds it and the sizes that win there.

        The search takes each rival in turn, at the cheapest tier that leaves some allocation. A lot
        wins if it completes the tiers that are taken ahead of it, or makes room for a cheaper one.
        """
        queue, alone, demand = self._queue(self.alpha), self.trials.alone, self.trials.demand
        is_sorted = self.options["order"] == "cheapest"
        if not is_sorted:
            queue.sort()
        behind = [1 << demand]
        for rival in reversed(queue):
            behind.append(behind[-1] | _less(behind[-1], rival.least, rival.most))
        least = most = making_room = 0
        for rival in queue:
            if least <= demand <= most:
                break
            completing = _less(behind.pop(), least, most)
            if is_sorted:
                yield rival.best_price, completing | making_room
            offer, cheaper_from = self.trials.rivals.offers[rival.offer], rival.least
            low = high = 0
            if quantity := alone.quantities.get(offer.seller):
                tier = next(piece for piece in offer.pieces(demand) if piece.high >= quantity)
                low, high, cheaper_from = max(tier.low, rival.least), tier.high, tier.high + 1
            if cheaper_from <= rival.most:
                making_room |= _less(behind[-1], least + cheaper_from, most + rival.most)
            least, most = least + low, most + high
        yield self.alpha, making_room

    def _decoys(self, sizes: int, price: int, below: int) -> Iterator[Plan]:
        """Lots of `sizes` at `price`, with a decoy priced under `below` at a size that fails."""
        trials, costs = self.trials, self.trials.costs
        if costs.order_multiple > 1:  # the tier of the lot would hold orders that break the packs
            return
        cheap = trials.on_tick(below - 1) - trials.tick  # a tick to spare for the fixed charge
        if self.options["theta"] and cheap < self._lowest_price():
            cheap = self._start(price, cheap)
        largest = min(costs.capacity or trials.demand + 1, trials.demand + 1)
        gaps = ~sizes & (2 << largest) - 1
        farthest = max(gaps.bit_length() - 1, 0)
        for size in self._best(sizes & (1 << farthest) - 1, price):
            for gap in (size + _smallest(gaps >> size), farthest):
                yield Plan(size, price, gap, cheap)

    def _lowest_price(self) -> int:
        return int(lowest_price(self.book)) * self.unit

    def _queue(self, alpha: int) -> list[Rival]:
        """The rivals within `alpha`, by rising best price."""
        within = orders_within(self.book, alpha // self.unit)
        lows = within.tiers["low"]
        rows = within.sellers[["offer", "best_price", "first", "capacity"]].tolist()
        return [
            Rival(at, best * self.unit, int(lows[first]), most) for at, best, first, most in rows
        ]

    def _sizes(self, alpha: int) -> int:
        """The sizes that the rivals can make up to the demand within `alpha`."""
        sizes = 1 << self.trials.demand
        for rival in self._queue(alpha):
            sizes |= _less(sizes, rival.least, rival.most)
        return sizes


def _less(sizes: int, least: int, most: int) -> int:
    """What is left of `sizes` after an order of `least` to `most` units."""
    sizes, covered = sizes >> least, 1
    while covered <= most - least:
        shift = min(covered, most - least + 1 - covered)
        sizes, covered = sizes | sizes >> shift, covered + shift
    return sizes


def _smallest(sizes: int) -> int:
    return (sizes & -sizes).bit_length() - 1
