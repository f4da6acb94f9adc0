"""BBR-2 pays up to α for every unit, to whoever α cannot do without or the queue reaches first.

A set of sizes is an int, whose bit q says that the rivals can supply exactly the demand less q.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from math import ceil, lcm
from typing import Any, NamedTuple

from tierbid.solver.book import Book, open_book
from tierbid.solver.clearing import Procedure, configure
from tierbid.solver.methods.alpha import orders_within
from tierbid.solver.money import MAX_PRICE_DIGITS
from tierbid.solver.offering.search import search
from tierbid.solver.offering.trials import Trials, finest, places_of

_MOST_BITS = 2**22  # for a larger demand, every size is taken to be possible
_ONE = 10**MAX_PRICE_DIGITS


class Plan(NamedTuple):
    """A lot that should win, perhaps with a decoy: a cheap last tier that the buyer cannot use."""

    size: int
    total: int
    decoy_size: int = 0
    decoy_price: int = 0


class Rival(NamedTuple):
    """A rival within α. It takes every order from `least` to `most`."""

    offer: int
    best_price: int
    least: int
    most: int


def play(trials: Trials, procedure: Procedure) -> int:
    """Try the plans, the most profitable first, and return the bound."""
    ceiling = Ceiling(trials, procedure)
    for profit, plan in sorted(ceiling.plans(), key=lambda pair: (-pair[0], pair[1].decoy_size)):
        if profit > trials.profit:
            _attempt(trials, plan)
    highest = ceiling.highest
    ends = ceiling.ends(ceiling.sizes(highest))
    bound = max([0, *(highest * size - trials.costs.scaled_cost(size) for size in ends)])
    search(trials, bound, ends)
    return bound


def _attempt(trials: Trials, plan: Plan) -> None:
    """Ask the plan's total and, since that may tie with a rival, a tick less."""
    size, asked, decoy_size, decoy_price = plan
    for total in (asked, asked - trials.tick):
        if total - trials.costs.scaled_cost(size) <= trials.profit:
            return
        price = trials.on_tick(total // size)
        least = {"off": 1, "breakpoints": size * price, "strict": (decoy_size - 1) * price}
        if not decoy_size:
            trials.attempt(trials.lot(size, total))
        elif price > (cheap := max(decoy_price, _up(trials, least[trials.requires], decoy_size))):
            ladder = [size, decoy_size], [price, cheap], total - price * size
            trials.attempt(trials.write(*ladder, capacity=decoy_size))


def _up(trials: Trials, total: int, size: int) -> int:
    """The lowest unit price on the tick at which `size` units cost at least `total`."""
    return -trials.on_tick(-total // size)


class Ceiling:
    """Where α stands without the seller, and what the seller can do about it."""

    def __init__(self, trials: Trials, procedure: Procedure) -> None:
        self.trials, self.options, rivals = trials, procedure.options, trials.rivals
        digits = max(rivals.book.digits, places_of(trials.tick))
        self.book: Book = open_book(rivals.offers, trials.demand, digits)
        self.unit = 10 ** (MAX_PRICE_DIGITS - digits)
        self.pieces = trials.costs.pieces(trials.demand)
        self.sizes = cache(self._sizes)
        theta: Fraction | None = self.options["theta"]
        auto = trials.alone if theta is None else configure("bbr2").clear(rivals)
        self.needed = finest(auto.alpha or 0)
        """The lowest α at which the rivals can supply the demand."""
        self.alpha = int(Fraction(trials.alone.alpha or 0) * _ONE)
        self.step = self.unit if theta is None else ceil(theta * _ONE)
        self.highest = self.needed + (self.step - 1) // self.unit * self.unit
        """No offer is paid more for a unit."""

    def plans(self) -> Iterator[tuple[int, Plan]]:
        """Each plan with the profit that it hopes for."""
        for plan in {*self._lots(), *self._decoys()}:
            yield plan.total - self.trials.costs.scaled_cost(plan.size), plan

    def ends(self, sizes: int) -> list[int]:
        """The smallest and largest of `sizes` in each tier of the costs: profit peaks at one."""
        if sizes < 0:
            return [end for piece in self.pieces for end in (piece.low, piece.high)]
        ends = []
        for low, high, step, *_ in self.pieces:
            every = ((1 << high - low + step) - 1) // ((1 << step) - 1)
            if found := sizes >> low & every:
                ends += [low + _lowest(found), low + found.bit_length() - 1]
        return ends

    def _lots(self) -> Iterator[Plan]:
        """One step below α, the seller is needed. At α, it must be reached in the queue."""
        lower, on_tick = self.alpha - self.step, self.trials.on_tick
        for price in (lower, self.alpha):
            price -= price % self.unit
            yield from (Plan(q, on_tick(price * q)) for q in self._best(self.sizes(price), price))
        if self.options["pick"] == "first" and self.sizes(self.alpha) >= 0:
            for price, sizes in self._places():
                for size in self._best(sizes, price):
                    yield Plan(size, on_tick(price * size))

    def _places(self) -> Iterator[tuple[int, int]]:
        """For each place in the queue, the price that holds it and the sizes that win from it.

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
            offer, cheaper = self.trials.rivals.offers[rival.offer], rival.least
            low = high = 0
            if quantity := alone.quantities.get(offer.seller):
                tier = next(piece for piece in offer.pieces(demand) if piece.high >= quantity)
                low, high, cheaper = max(tier.low, rival.least), tier.high, tier.high + 1
            if cheaper <= rival.most:
                making_room |= _less(behind[-1], least + cheaper, most + rival.most)
            least, most = least + low, most + high
        yield self.alpha - self.alpha % self.unit, making_room

    def _decoys(self) -> Iterator[Plan]:
        """A decoy heads the queue. As the lowest price on offer, it also sets where α starts."""
        trials, largest = self.trials, min(self.trials.costs.capacity or 0, self.trials.demand + 1)
        if trials.costs.order_multiple > 1 or not self.pieces or trials.demand > _MOST_BITS:
            return
        largest = largest or trials.demand + 1
        below = min(self.book.lowest_price, int(self.book.sellers["best_price"][0])) * self.unit
        stride = lcm(self.step, trials.tick)
        for price in {trials.on_tick(self.needed - 1), self.alpha, self.highest}:
            start = trials.on_tick(price)
            cheap = start - ((start - below + trials.tick) // stride + 1) * stride
            gaps = ~self.sizes(price) & (2 << largest) - 1
            farthest = gaps.bit_length() - 1
            for size in self._best(self.sizes(price) & (1 << max(farthest, 0)) - 1, price):
                for gap in (size + _lowest(gaps >> size), farthest):
                    yield Plan(size, trials.on_tick(price * size), gap, cheap)

    def _best(self, sizes: int, price: int) -> list[int]:
        """The two of `sizes` that earn most at a unit price."""
        cost = self.trials.costs.scaled_cost
        return sorted(set(self.ends(sizes)), key=lambda size: cost(size) - price * size)[:2]

    def _queue(self, alpha: int) -> list[Rival]:
        within: Any = orders_within(self.book, alpha // self.unit)
        sellers = within.sellers
        columns = (sellers["offer"], sellers["best_price"], within.tiers["low"][sellers["first"]])
        rows = zip(*(column.tolist() for column in (*columns, sellers["capacity"])), strict=True)
        return [Rival(offer, price * self.unit, least, most) for offer, price, least, most in rows]

    def _sizes(self, alpha: int) -> int:
        """The sizes that the rivals can complete within `alpha`. All bits are set in -1."""
        if self.trials.demand > _MOST_BITS:
            return -1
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


def _lowest(sizes: int) -> int:
    return (sizes & -sizes).bit_length() - 1
