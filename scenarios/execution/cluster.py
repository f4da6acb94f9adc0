"""Workers of a Dask cluster. Everything they need travels with the work: no disk is shared."""

import logging
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Future
from dataclasses import replace
from typing import Any

from tierbid.errors import InputError, RunStoppedError
from tierbid.scenarios.execution.work import BatchResult, Span, play_batch
from tierbid.scenarios.plan import Template
from tierbid.scenarios.store.provenance import build
from tierbid.wording import argument

log = logging.getLogger(__name__)

CONNECT_SECONDS = 10
FIRST_WORKER_SECONDS = 30


class ClusterWorkers:
    def __init__(self, address: str, template: Template) -> None:
        self._address = address
        self._client = _connect(address)
        self._waiting = False
        self._plugins = template.plugins.for_other_machines()
        try:
            self._prepare_workers()
        except BaseException:
            self.close()
            raise
        self._executor = self._client.get_executor(pure=False)

    def slots(self, seconds_left: float) -> int:
        """Two batches a thread, so that none idles while a result travels."""
        try:
            self._require_scheduler()
            threads = sum(self._client.nthreads().values())
        except OSError:
            raise self._lost() from None
        if not threads and not self._waiting:
            log.warning("The cluster has no workers left. Waiting for one; Ctrl-C stops.")
        self._waiting = not threads
        return max(2 * threads, 1)

    def submit(self, template: Template, spans: Sequence[Span]) -> Future[BatchResult]:
        self._require_scheduler()
        template = replace(template, plugins=self._plugins)
        # Bound in a closure, because Dask would search the arguments and rebuild their tuples.
        return self._executor.submit(_checked(lambda: play_batch(template, spans)))

    def collect(self, future: Future[BatchResult]) -> BatchResult | None:
        from distributed import KilledWorker

        try:
            return future.result()
        except KilledWorker:
            return None
        except (CancelledError, OSError):
            raise self._lost() from None
        except (ImportError, InputError) as error:  # from a worker that joined later
            raise InputError(f"a worker of {self._address} cannot be used: {error}") from None

    def close(self) -> None:
        self._client.close()

    def _require_scheduler(self) -> None:
        if self._client.status != "running":
            raise self._lost()

    def _lost(self) -> RunStoppedError:
        return RunStoppedError(f"lost the Dask scheduler at {self._address}")

    def _prepare_workers(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=FIRST_WORKER_SECONDS)
        except TimeoutError:
            raise InputError(
                f"the Dask scheduler at {self._address} has no workers; start some with: "
                f"dask worker {self._address} --nworkers auto --nthreads 1"
            ) from None
        self._check_python()
        self._check_workers(self._plugins.load)

    def _check_python(self) -> None:
        """Dask sends functions as bytecode, which can crash another version of Python."""
        found = self._client.get_versions()
        ours = found["client"]["packages"]["python"].split(".")[:2]
        for name, node in {self._address: found["scheduler"], **found["workers"]}.items():
            if (theirs := node["packages"]["python"].split(".")[:2]) != ours:
                raise InputError(
                    f"{name} runs Python {'.'.join(theirs)} and this machine {'.'.join(ours)}; "
                    "a cluster needs the same version everywhere"
                )

    def _check_workers(self, check: Callable[[], None]) -> None:
        for worker, answer in self._client.run(_off_the_loop(check), on_error="return").items():
            if isinstance(answer, Exception) and not isinstance(answer, OSError):  # OSError: gone
                raise InputError(f"the worker at {worker} cannot be used: {answer}")


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            f"{argument('scheduler')} needs Dask. "
            'In the tierbid folder, run: pip install ".[cluster]"'
        ) from None
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError(f"{argument('scheduler')} needs an address, such as tcp://127.0.0.1:8786")
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None


def _off_the_loop(task: Callable[[], Any]) -> Callable[[], Any]:
    """A check may wait for another run's batch, and the worker must go on answering meanwhile."""
    checked = _checked(task)

    async def tierbid_check() -> Any:
        import asyncio

        return await asyncio.to_thread(checked)

    return tierbid_check


def _checked(task: Callable[[], Any]) -> Callable[[], Any]:
    """Wrap `task` so that it runs only on a worker whose tierbid is the same as ours.

    The wrapper travels by value and unpacks the task after the check, so that a scheduler needs
    no tierbid, and a worker with none or another can still say so.
    """
    import cloudpickle

    ours, packed = build(), cloudpickle.dumps(task)

    def tierbid_batch() -> Any:
        import pickle

        try:
            from tierbid.scenarios.store.provenance import build as theirs
        except ImportError as error:
            raise ImportError(f"it cannot import tierbid ({error}); install {ours} there") from None
        if theirs() != ours:
            raise ImportError(
                f"it has tierbid {theirs()} and this machine has {ours}; "
                "install the same version on both, and restart the worker"
            )
        return pickle.loads(packed)()

    return tierbid_batch
