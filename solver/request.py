"""What a method is asked, how long it may take, and what it answers."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from fractions import Fraction
from time import perf_counter
from typing import TYPE_CHECKING, Any

from tierbid.solver.award import Limit
from tierbid.solver.offers import Offer

if TYPE_CHECKING:
    from tierbid.solver.kernels import Integers

MEMORY_LIMIT = 2**30
"""The bytes that the states of one search may take."""

_uncounted_seconds = ContextVar("uncounted_seconds", default=0.0)


def solving_clock() -> float:
    """Seconds, like `time.perf_counter`, on a clock that stops while searches are compiled.

    It also stops while they are loaded from the disk cache. Each thread has its own.
    """
    return perf_counter() - _uncounted_seconds.get()


@contextmanager
def off_the_clock() -> Iterator[None]:
    """Stop `solving_clock` for the length of a block."""
    stopped_at = solving_clock()
    try:
        yield
    finally:
        _uncounted_seconds.set(perf_counter() - stopped_at)


class Budget:
    """Counts a search's nodes and time against its limits."""

    __slots__ = ("_deadline", "_node_limit", "_started", "nodes", "stopped_by")

    def __init__(self, seconds: float, nodes: int) -> None:
        self.nodes = 0
        self.stopped_by: Limit | None = None
        self._node_limit = nodes
        self._deadline = solving_clock() + seconds
        self._started = False

    def grant(self, nodes: int) -> int:
        """How many of `nodes` more the search may visit: 0 once it must stop."""
        left = self._node_limit - self.nodes
        if left <= 0:
            self.stopped_by = "node_limit"
        elif self._started and solving_clock() > self._deadline:
            self.stopped_by = "time_limit"
        self._started = True
        return 0 if self.stopped_by else min(nodes, left)

    def room(self, needed: int, bytes_each: int) -> int:
        """How many states to make room for, when `needed` must fit: 0 if the search must stop."""
        most = MEMORY_LIMIT // bytes_each
        if needed > most:
            self.stopped_by = "memory_limit"
            return 0
        # Pages cost nothing until they are written, so few large steps beat many small ones.
        return 8 * needed if 16 * needed < most else most


@dataclass(slots=True)
class Request:
    """All that a method is given beside the book."""

    offers: list[Offer]
    demand: int
    overbuy: bool
    options: Mapping[str, Any]
    """A checked value for each option in the method's row of `METHOD_TABLE`."""
    budget: Budget


@dataclass(slots=True)
class Finding:
    """A method's claim, before the audit. Money is in units of 10**-digits."""

    orders: "Integers | None"
    """A quantity for each offer, in 64-bit integers. None if no allocation was found."""
    cost: int
    lower_bound: int | None
    """None if it is proven that no allocation exists."""
    alpha: Fraction | int | None = None
    lambda_: Fraction | None = None
    pruned: dict[str, int] = field(default_factory=dict)
