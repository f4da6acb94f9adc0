"""How the searches are written: as kernels, which are compiled, or for small jobs interpreted.

Kernels work on arrays of named integer records and never allocate. They return after a slice
of work and resume where they stopped, which is how limits and Ctrl-C reach a compiled search.

A kernel is compiled, or loaded from the disk cache, when it is first called. That time never
counts as a method's: see `solving_clock`.
"""

import os
from collections import namedtuple
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache, wraps
from math import inf
from threading import Lock, local
from time import perf_counter
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from tierbid.solver.kernels.interpreting import TooSlowError, interpret
from tierbid.solver.request import off_the_clock

Function = TypeVar("Function", bound=Callable[..., Any])
Result = TypeVar("Result")
Records = NDArray[Any]
Record = Any
Integers = NDArray[np.int64]

INFINITY = 2**62
INTEGER = int
INTEGERS = np.dtype(np.int64)
BYTES = bytes
"""As an argument: an array of integers that the kernel may only read."""

_WITHOUT_NUMBA_SECONDS = 0.3
_REUSED_SIZE = 2048
_NO_JIT = os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")
_interpret_until: ContextVar[float] = ContextVar("interpret_until", default=inf if _NO_JIT else 0)
_building = Lock()


@dataclass(eq=False, slots=True)
class Kernel:
    """A function that was marked with `kernel`, and its machine code once there is any."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    rare: bool
    native: Any = None

    @property
    def name(self) -> str:
        return f"{self.function.__module__}.{self.function.__name__}"


KERNELS: list[Kernel] = []
HELPERS: set[Callable[..., Any]] = set()


def record(*fields: str) -> np.dtype[Any]:
    """The type of a record of named 64-bit integers."""
    return np.dtype([(field, np.int64) for field in fields], align=True)


def single(kind: np.dtype[Any], **values: int) -> Records:
    """An array of one record, for a kernel to keep its state in. Other fields are 0."""
    return np.array([tuple(_blank(kind)._replace(**values))], kind)


def fields(state: Records) -> Any:
    """The values of a `single` record, as a named tuple of Python integers."""
    return _blank(state.dtype)._make(state.item())


@cache
def _blank(kind: np.dtype[Any]) -> Any:
    return namedtuple("Fields", kind.names)(*[0] * len(kind))  # type: ignore[arg-type, misc]


def grown(records: Records, size: int, used: int) -> Records:
    """A larger array that starts with the first `used` of `records`."""
    larger = np.empty(size, records.dtype)
    larger[:used].view(np.int64)[:] = records[:used].view(np.int64)  # faster than by field
    return larger


def reused(make: Callable[[int], Result]) -> Callable[[int], Result]:
    """Mark a function that makes a search's working arrays, for a market of the given size.

    Making them takes longer than a small search, so each thread keeps one set for all small
    markets. They may thus be longer than was asked, and they are overwritten after the next call.
    """
    kept = local()

    @wraps(make)
    def room(size: int) -> Result:
        if size > _REUSED_SIZE:
            return make(size)
        try:
            return kept.arrays
        except AttributeError:
            kept.arrays = make(_REUSED_SIZE)
            return kept.arrays

    return room


def compiled(function: Function) -> Function:
    """Mark a function that only kernels and other such functions call."""
    HELPERS.add(function)
    return function


def kernel(*arguments: Any, rare: bool = False) -> Callable[[Function], Function]:
    """Mark a function that Python calls.

    Args:
        arguments: The type of each argument. A dtype stands for a contiguous array of it. The
            machine code trusts its caller, so only an interpreted call notices a wrong array.
        rare: Few markets need this kernel, so it is not compiled along with the others.
    """

    def decorate(function: Function) -> Function:
        KERNELS.append(this := Kernel(function, arguments, rare))

        @wraps(function)
        def call(*values: Any) -> Any:
            if deadline := _interpret_until.get():
                return interpret(function, arguments, values, deadline)
            if this.native is None:
                prepare([this])
            return this.native(*values)

        return cast(Function, call)

    return decorate


def prepare(kernels: list[Kernel] = KERNELS) -> None:
    """Compile or load these kernels now. By default they are all that have been imported."""
    missing = [kernel for kernel in kernels if kernel.native is None]
    if missing and not is_interpreting():
        with off_the_clock(), _building:
            from tierbid.solver.kernels.compiling import build  # numba takes a second to load

            build(missing)


def is_interpreting() -> bool:
    return bool(_interpret_until.get())


def without_compiling_if_quick(job: Callable[[], Result]) -> Result:
    """Loading numba takes a second, and most real orders need a fraction of that without it.

    `job` is started again, compiled, if it turns out slow.
    """
    if not is_interpreting():
        token = _interpret_until.set(perf_counter() + _WITHOUT_NUMBA_SECONDS)
        try:
            return job()
        except TooSlowError:
            pass
        finally:
            _interpret_until.reset(token)
    return job()
