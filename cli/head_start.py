"""Lets local workers load the libraries while the command itself is still loading them."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def head_start(jobs: int | None) -> Iterator[None]:
    """Start a fork server now, so that each worker is later forked from it, ready to play.

    This saves about two seconds. It is for Linux, where forking after these imports is safe.
    """
    if sys.platform != "linux" or jobs is None or jobs < 2:
        yield
        return
    from multiprocessing import forkserver

    from loky.backend import context

    forkserver.set_forkserver_preload(["tierbid.scenarios.execution.local", "numba"])
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)  # inherited: Ctrl-C is left to us
    try:
        forkserver.ensure_running()
    except OSError:  # such as a temporary folder whose name is too long for a socket
        method = None
    else:
        method = "forkserver"
    finally:
        signal.signal(signal.SIGINT, handler)
    context.set_start_method(method, force=True)
    try:
        yield
    finally:
        context.set_start_method(None, force=True)
