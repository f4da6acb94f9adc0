"""Compiles a kernel with numba, or loads it from a disk cache that has been checked."""

import logging
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import event
from numba.extending import register_jitable

# Kernels own no memory, so reference counting would only cost time, in every call.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def build(
    function: Callable[..., Any], arguments: tuple[Any, ...], helpers: list[Callable[..., Any]]
) -> Callable[..., Any]:
    while helpers:
        register_jitable(**_OPTIONS)(helpers.pop())
    signature = tuple(map(_numba_type, arguments))
    # numba watches only the kernel's own file, and names the cache after the kernel.
    function.__qualname__ += f"_{_source_digest():08x}"
    with event.install_listener("numba:compile", _Announcer()):
        with suppress(Exception):  # no folder to write to, or another process is writing there
            return _through_the_cache(function, signature)
        return numba.njit(signature, **_OPTIONS)(function)


def _numba_type(kind: Any) -> Any:
    if kind is int:
        return numba.int64
    if kind is bytes:
        return numba.types.Array(numba.int64, 1, "C", readonly=True)
    return numba.from_dtype(kind)[::1]


def _through_the_cache(function: Callable[..., Any], signature: tuple[Any, ...]) -> Any:
    """numba would run damaged machine code, so its files get a checksum."""
    native = numba.njit(cache=True, **_OPTIONS)(function)
    folder, python = Path(native.stats.cache_path), "py{}{}".format(*sys.version_info)
    name = f"{Path(function.__code__.co_filename).stem}.{function.__qualname__}"
    pattern, seal = f"{name}-*.{python}*.nb[ic]", folder / f"{name}.{python}.crc"

    def checksum() -> bytes:
        content = b"".join(path.read_bytes() for path in sorted(folder.glob(pattern)))
        return b"%08x" % zlib.crc32(content)

    if not seal.exists() or seal.read_bytes() != checksum():
        for path in folder.glob(pattern):
            path.unlink(missing_ok=True)
    native.compile(signature)
    native.disable_compile()
    if native.stats.cache_misses:
        with suppress(OSError):
            seal.write_bytes(checksum())
    return native


@cache
def _source_digest() -> int:
    """A checksum of every file that holds compiled code or the constants that it reads."""
    folder = Path(__file__).parents[1]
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
