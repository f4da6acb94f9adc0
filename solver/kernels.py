"""How the searches are compiled, cached and given their memory.

Kernels work on arrays of named integer records and never allocate. They return after a slice
of work and resume where they stopped, which is how limits and Ctrl-C reach a compiled search.
"""

import logging
import zlib
from collections import namedtuple
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])
Records = NDArray[Any]
Record = Any
Integers = NDArray[np.int64]

INFINITY = 2**62
INTEGER = numba.int64
INTEGERS = numba.int64[::1]
BYTES = numba.types.Array(numba.int64, 1, "C", readonly=True)

# Kernels own no memory, so reference counting would only cost time, in every call.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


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


def compiled(function: Function) -> Function:
    """Compile a function that only other compiled functions call."""
    options: dict[str, Any] = {"no_cpython_wrapper": True, **_OPTIONS}
    return cast(Function, numba.njit(**options)(function))


def kernel(*arguments: Any) -> Callable[[Function], Function]:
    """Compile, or load from the disk cache, a function that Python calls.

    This happens on import, so it is never timed as solving. A record type among `arguments`
    stands for an array of such records.
    """
    signature = tuple(
        numba.from_dtype(kind)[::1] if isinstance(kind, np.dtype) else kind for kind in arguments
    )

    def build(function: Function) -> Function:
        # numba watches only the kernel's own file, and names the cache after the kernel.
        function.__qualname__ += f"_{_source_digest():08x}"
        with event.install_listener("numba:compile", _Announcer()):
            with suppress(RuntimeError, OSError, EOFError):  # no usable cache
                return cast(Function, numba.njit(signature, cache=True, **_OPTIONS)(function))
            return cast(Function, numba.njit(signature, **_OPTIONS)(function))

    return build


@cache
def _source_digest() -> int:
    """A checksum of every file that holds compiled code or the constants that it reads."""
    folder = Path(__file__).parent
    sources = (path.read_bytes() for path in sorted(folder.rglob("*.py")))
    marks = (b"solver.kernels import", b"\nNO_LIMIT =", b"\nMAX_SCALED_COST =")
    return zlib.crc32(b"".join(text for text in sources if any(mark in text for mark in marks)))


class _Announcer(event.Listener):
    def on_start(self, _: event.Event) -> None:
        _announce()

    def on_end(self, _: event.Event) -> None:
        pass


@cache
def _announce() -> None:
    logging.getLogger(__name__).warning(
        "Compiling the searches. This takes some seconds, and later starts reuse the result."
    )
