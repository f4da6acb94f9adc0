"""Starts the workers of a job. On this machine, that is this process or one process a core."""

import logging
import os
import signal
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection

from loky import BrokenProcessPool, ProcessPoolExecutor

from tierbid.errors import InputError
from tierbid.scenarios.execution.cluster import ClusterWorkers
from tierbid.scenarios.execution.dispatch import Workers
from tierbid.scenarios.execution.work import BatchResult, Span, play_batch
from tierbid.scenarios.plan import Plan, Template
from tierbid.scenarios.store.provenance import usable_cores
from tierbid.solver import whole
from tierbid.wording import argument

MAX_JOBS = 1024
# A worker takes two or three seconds to start, so shorter sweeps are better off without.
WORTH_WORKERS_SECONDS = 8.0


def start_workers(plan: Plan, jobs: int | None, scheduler: str | None) -> Workers:
    if jobs is not None and scheduler is not None:
        raise InputError(
            f"give {argument('jobs')} for this machine or {argument('scheduler')} for a cluster, "
            "not both"
        )
    plan.check()
    if scheduler is not None:
        return ClusterWorkers(scheduler, plan.template)
    return LocalWorkers(None if jobs is None else whole(jobs, argument("jobs"), 1, MAX_JOBS))


class LocalWorkers:
    """With `jobs` None, starts in this process and takes every core once that will pay.

    Each worker has a pool of its own, so that one's death costs no other its batch. The pools
    are loky's, which unlike the standard library's do not run the caller's script again.
    """

    def __init__(self, jobs: int | None) -> None:
        self._jobs = jobs
        self._idle: list[ProcessPoolExecutor] = []
        self._busy: dict[Future[BatchResult], ProcessPoolExecutor] = {}
        self._lifeline, self._held_end = Pipe(duplex=False)

    def slots(self, seconds_left: float) -> int:
        if self._jobs is None and seconds_left > WORTH_WORKERS_SECONDS:
            self._jobs = usable_cores()
        return self._jobs or 1

    def submit(self, template: Template, spans: Sequence[Span]) -> Future[BatchResult]:
        future: Future[BatchResult] = Future()
        if self._jobs in (None, 1):
            future.set_result(play_batch(template, spans))
            return future
        pool = self._idle.pop() if self._idle else self._start_worker()
        try:
            future = pool.submit(play_batch, template, spans)
        except BrokenProcessPool as error:  # it died while idle
            future.set_exception(error)
        self._busy[future] = pool
        return future

    def collect(self, future: Future[BatchResult]) -> BatchResult | None:
        if future not in self._busy:
            return future.result()
        if isinstance(future.exception(), BrokenProcessPool):
            self._busy.pop(future).shutdown(kill_workers=True)
            return None
        self._idle.append(self._busy.pop(future))
        return future.result()

    def close(self) -> None:
        for pool in [*self._idle, *self._busy.values()]:
            pool.shutdown(kill_workers=True)
        self._held_end.close()
        self._lifeline.close()

    def _start_worker(self) -> ProcessPoolExecutor:
        level = logging.getLogger("tierbid").getEffectiveLevel()
        pool = ProcessPoolExecutor(1, initializer=_become_worker, initargs=(self._lifeline, level))
        with _ignoring_ctrl_c():
            pool.submit(os.getpid)  # the first task starts the process
        return pool


@contextmanager
def _ignoring_ctrl_c() -> Iterator[None]:
    """A process started in here ignores Ctrl-C from its first moment, and leaves it to us."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _become_worker(lifeline: Connection, log_level: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    logging.getLogger("tierbid").setLevel(log_level)
    logging.getLogger("tierbid").addHandler(logging.StreamHandler())
    threading.Thread(target=_end_with_parent, args=(lifeline,), daemon=True).start()


def _end_with_parent(lifeline: Connection) -> None:
    """The parent never writes to this pipe. The read ends when the parent does, even by kill -9."""
    with suppress(EOFError, OSError):
        lifeline.recv_bytes()
    os._exit(1)
