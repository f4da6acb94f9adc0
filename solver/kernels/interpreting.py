"""Runs a kernel as plain Python: for small jobs, and under NUMBA_DISABLE_JIT=1 for a debugger."""

from collections.abc import Callable
from functools import cache
from time import perf_counter
from typing import Any

import numpy as np


class TooSlowError(Exception):
    """The job is too large to be worth interpreting."""


def interpret(
    function: Callable[..., Any], kinds: tuple[Any, ...], values: tuple[Any, ...], deadline: float
) -> Any:
    """Call `function`. Raises TooSlowError if it is still reading records at the `deadline`."""
    pairs = zip(kinds, values, strict=True)
    return function(*(_argument(kind, value, deadline) for kind, value in pairs))


def _argument(kind: Any, value: Any, deadline: float) -> Any:
    if kind is int:
        return int(value)
    if value.dtype != (np.int64 if kind is bytes else kind) or not value.flags.c_contiguous:
        raise TypeError(f"the kernel takes a contiguous array of {kind}, not {value!r}")
    if value.dtype.names is None:
        return value.data
    return _Records(value.view(np.int64).data, _record_class(value.dtype.names), deadline)


class _Record:
    __slots__ = ("numbers",)
    names: tuple[str, ...]

    def __init__(self, numbers: memoryview) -> None:
        self.numbers = numbers

    def __repr__(self) -> str:
        return repr(dict(zip(self.names, self.numbers, strict=True)))


@cache
def _record_class(names: tuple[str, ...]) -> type[_Record]:
    def field(at: int) -> property:
        return property(
            lambda record: record.numbers[at],
            lambda record, value: record.numbers.__setitem__(at, value),
        )

    fields = {name: field(at) for at, name in enumerate(names)}
    return type("Record", (_Record,), {"__slots__": (), "names": names, **fields})


class _Records:
    """An array whose records have their fields as attributes, as they do in compiled code."""

    def __init__(self, numbers: memoryview, kind: type[_Record], deadline: float) -> None:
        self._numbers, self._kind, self._deadline = numbers, kind, deadline
        self._width = len(kind.names)

    def __len__(self) -> int:
        return len(self._numbers) // self._width

    def __getitem__(self, index: int | slice) -> Any:
        if perf_counter() > self._deadline:
            raise TooSlowError
        if isinstance(index, slice):
            start, stop, _ = index.indices(len(self))
            part = self._numbers[start * self._width : stop * self._width]
            return _Records(part, self._kind, self._deadline)
        if not 0 <= index < len(self):
            raise IndexError(f"record {index} of {len(self)}")
        return self._kind(self._numbers[index * self._width : (index + 1) * self._width])

    def __setitem__(self, index: int, record: _Record) -> None:
        self[index].numbers[:] = record.numbers

    def __repr__(self) -> str:
        return repr([self[index] for index in range(min(len(self), 20))])
