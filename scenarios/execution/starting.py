"""What every job needs first: its workers, and plain words for a disk that fails."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from tierbid.errors import InputError
from tierbid.scenarios.errors import RunStoppedError
from tierbid.scenarios.execution.cluster import ClusterWorkers
from tierbid.scenarios.execution.dispatch import Workers
from tierbid.scenarios.execution.local import LocalWorkers
from tierbid.scenarios.plan import Plan
from tierbid.solver import whole

MAX_JOBS = 1024


def start_workers(plan: Plan, jobs: int | None, scheduler: str | None) -> Workers:
    if jobs is not None and scheduler is not None:
        raise InputError("give --jobs for this machine or --scheduler for a cluster, not both")
    plan.check()
    if scheduler is not None:
        return ClusterWorkers(scheduler, plan.template)
    return LocalWorkers(None if jobs is None else whole(jobs, "--jobs", 1, MAX_JOBS))


@contextmanager
def disk_errors(folder: object) -> Iterator[None]:
    try:
        yield
    except (PermissionError, NotADirectoryError, FileExistsError, FileNotFoundError) as error:
        raise InputError(f"cannot write to {folder}: {error.strerror}") from None
    except (OSError, sqlite3.DatabaseError) as error:
        cause = getattr(error, "strerror", None) or error
        raise RunStoppedError(f"cannot write to {folder}: {cause}") from error
