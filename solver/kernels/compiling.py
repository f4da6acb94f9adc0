"""Compiles kernels with numba, on two cores, or loads them from a checked disk cache.

Whatever numba does not document is used here only to save time. Without it, a kernel is compiled
through the documented interface.
"""

import gc
import logging
import os
import subprocess
import sys
import zlib
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from multiprocessing import parent_process
from pathlib import Path
from threading import Thread
from types import ModuleType
from typing import Any

import numba
from numba.extending import register_jitable

from tierbid.encodings import collecting_paused
from tierbid.solver.kernels import HELPERS, KERNELS, Kernel

_OPTIONS: dict[str, Any] = {
    "_nrt": False,  # kernels own no memory, so reference counting would only cost time
    "error_model": "numpy",  # no check for division by zero
    "no_cfunc_wrapper": True,  # this and the next spare the compiler work that kernels do not need
    "no_rewrites": True,
}
_WORTH_AN_ASSISTANT = 4
"""A second process takes a second or two to start, so it helps only with this many kernels."""


def build(needed: list[Kernel]) -> None:
    """Give each of the `needed` kernels its machine code.

    If one must be compiled, so are all the usual kernels that have been imported. They are about
    to be called, and two cores can share a batch.
    """
    if not all(_build_of(kernel).is_cached() for kernel in needed):
        _announce()
        batch = [kernel for kernel in KERNELS if kernel in needed or not kernel.rare]
        _compile([kernel for kernel in batch if not kernel.native])
    for kernel in needed:
        kernel.native = kernel.native or _build_of(kernel).machine_code()


@cache
def _options() -> dict[str, Any]:
    """Those of `_OPTIONS` that this numba has. Only `error_model` is documented."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {"error_model": _OPTIONS["error_model"]}
    return {name: value for name, value in _OPTIONS.items() if hasattr(CPUTargetOptions, name)}


@cache
def _announce() -> None:
    logging.getLogger(__name__).warning(
        "Compiling the searches. This takes some seconds, and later starts reuse the result."
    )


def _compile(kernels: list[Kernel]) -> None:
    """Compile those that are not in the cache, the longest first."""
    missing = [kernel for kernel in kernels if not _build_of(kernel).is_cached()]
    queue = deque(sorted(missing, key=lambda kernel: -len(_build_of(kernel).recipe)))
    with _assisted(queue), collecting_paused():
        for kernel in _take_from(queue):
            kernel.native = _build_of(kernel).machine_code()


def _take_from(queue: deque[Kernel]) -> Iterator[Kernel]:
    """Yield kernels until the queue, which another thread may share, is empty."""
    with suppress(IndexError):
        while True:
            yield queue.popleft()


@contextmanager
def _assisted(queue: deque[Kernel]) -> Iterator[None]:
    """Let a second process compile kernels from the queue into the disk cache.

    Nothing depends on it: a kernel that it fails to deliver is compiled here when it is called.
    """
    assistant = _start_assistant() if _can_share(queue) else None
    if assistant is None:
        yield
        return
    feeder = Thread(target=_feed, args=(assistant, queue), daemon=True)
    feeder.start()
    try:
        yield
        feeder.join()
    finally:
        assistant.kill()
        feeder.join()
        assistant.communicate()


def _can_share(queue: deque[Kernel]) -> bool:
    """A worker of a sweep has no core to spare."""
    has_spare_core = (os.cpu_count() or 1) > 1 and parent_process() is None
    return has_spare_core and len(queue) >= _WORTH_AN_ASSISTANT and _build_of(queue[0]).can_cache


def _start_assistant() -> subprocess.Popen[bytes] | None:
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import assist; assist()"],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            bufsize=0,
        )
    except OSError:
        return None


def _feed(assistant: subprocess.Popen[bytes], queue: deque[Kernel]) -> None:
    """Name a kernel to the assistant whenever it says that it is free."""
    assert assistant.stdin and assistant.stdout
    kernels = _take_from(queue)
    with suppress(OSError):
        while assistant.stdout.readline() and (kernel := next(kernels, None)):
            assistant.stdin.write(f"{kernel.name}\n".encode())


def assist() -> None:
    """Be the second process: compile each kernel that is named on standard input."""
    gc.disable()
    while name := input("free\n"):
        import_module(name.rpartition(".")[0])
        _build_of(next(kernel for kernel in KERNELS if kernel.name == name)).machine_code()


class _Build:
    """One kernel's way to machine code, and its files in the disk cache.

    numba notices changes to the kernel's own file only, and would run damaged machine code. So
    the files are named after all that goes into the kernel, and are sealed with a checksum.
    """

    def __init__(self, kernel: Kernel) -> None:
        function = self._function = kernel.function
        self._signature = tuple(map(_numba_type, kernel.arguments))
        self.recipe = repr([kernel.arguments, _options(), *_ingredients(function, set())])
        function.__qualname__ = f"{function.__name__}_{zlib.crc32(self.recipe.encode()):08x}"
        try:
            self._dispatcher = numba.njit(cache=True, **_options())(function)
            self._folder = Path(self._dispatcher.stats.cache_path)
        except (RuntimeError, AttributeError):  # numba found no folder, or does not say which
            self.can_cache = False
            return
        self.can_cache = True
        name = f"{Path(function.__code__.co_filename).stem}.{function.__qualname__}"
        python = f"py{sys.version_info.major}{sys.version_info.minor}"
        self._pattern = f"{name}-*.{python}*.nb[ic]"
        self._seal = self._folder / f"{name}.{python}.crc"

    def is_cached(self) -> bool:
        try:
            return self.can_cache and self._seal.read_bytes() == self._checksum()
        except OSError:
            return False

    def machine_code(self) -> Callable[..., Any]:
        """From the cache, the bare function, which unlike numba's wrapper checks no argument."""
        if self.is_cached():
            with suppress(Exception):  # it is for another processor, or numba has changed
                return self._loaded()
        if self.can_cache:
            with suppress(Exception):  # the disk is full, or another process is writing there
                return self._through_the_cache()
        return numba.njit([self._signature], **_options())(self._function)

    def _loaded(self) -> Callable[..., Any]:
        """numba's public way to its cache first imports the whole compiler, in half a second."""
        from numba.core.compiler_lock import global_compiler_lock
        from numba.core.runtime import rtsys

        context = self._dispatcher.targetctx
        with global_compiler_lock:
            rtsys.initialize(context)
            self._kept_alive = self._dispatcher._cache._load_overload(self._signature, context)
        return self._kept_alive.entry_point

    def _through_the_cache(self) -> Callable[..., Any]:
        if not self.is_cached():
            for path in self._folder.glob(self._pattern):
                path.unlink(missing_ok=True)
        native = self._dispatcher.compile(self._signature)
        if self._dispatcher.stats.cache_misses:
            with suppress(OSError):
                self._seal.write_bytes(self._checksum())
        return native

    def _checksum(self) -> bytes:
        """Of the cached files and the kernel's own file, a change to which makes them stale."""
        paths = [Path(self._function.__code__.co_filename), *self._folder.glob(self._pattern)]
        return b"%08x" % zlib.crc32(b"".join(path.read_bytes() for path in sorted(paths)))


_build_of = cache(_Build)


def _ingredients(function: Callable[..., Any], seen: set[Any]) -> Iterator[Any]:
    """The code of a function and of the helpers that it calls, and the constants that they read."""
    code = function.__code__
    yield code.co_code, code.co_consts, code.co_names
    values = [function.__globals__.get(name) for name in code.co_names]
    for module in [value for value in values if isinstance(value, ModuleType)]:
        values += [vars(module).get(name) for name in code.co_names]
    for value in values:
        if isinstance(value, int | float | tuple):
            yield value
        elif callable(value) and value in HELPERS and value not in seen:
            seen.add(value)
            _register(value)
            yield from _ingredients(value, seen)


@cache
def _register(helper: Callable[..., Any]) -> None:
    register_jitable(**_options())(helper)


def _numba_type(kind: Any) -> Any:
    if kind is int:
        return numba.int64
    if kind is bytes:
        return numba.types.Array(numba.int64, 1, "C", readonly=True)
    return numba.from_dtype(kind)[::1]
