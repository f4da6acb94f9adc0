"""Runs a plan into a folder, or resumes it there."""

import json
import logging
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from itertools import chain
from pathlib import Path
from typing import Any

from tierbid.scenarios.errors import RunStoppedError
from tierbid.scenarios.execution.cluster import ClusterWorkers
from tierbid.scenarios.execution.dispatch import Progress, Workers, dispatch
from tierbid.scenarios.execution.journal import Journal
from tierbid.scenarios.execution.local import LocalWorkers
from tierbid.scenarios.execution.work import Span, whole_runs
from tierbid.scenarios.plan import Plan, stored_sample
from tierbid.scenarios.store import provenance
from tierbid.scenarios.store.cells import csv_lines
from tierbid.scenarios.store.folder import (
    INPUTS,
    JOURNAL,
    PLUGINS,
    ROUNDS,
    SAMPLE,
    SELLERS,
    Failure,
    Folder,
    RunInfo,
    existing_run,
    has_rows,
    write_info,
)
from tierbid.scenarios.store.migration import FORMAT_1_SELLER_COLUMNS
from tierbid.scenarios.toml import inline
from tierbid.solver import InputError
from tierbid.solver.files import write_file
from tierbid.solver.money import whole

log = logging.getLogger(__name__)

MAX_JOBS = 1024


def run_to_folder(
    plan: Plan,
    out: Folder,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> RunInfo:
    """Play whatever `out` still lacks of `plan`, and write its tables."""
    folder = Path(out)
    with disk_errors(folder):
        info = _matching_run(plan, folder)
        if info and _is_complete(folder, info):
            log.info("%s already holds this run, finished at %s.", folder, info.finished)
        else:
            with closing(start_workers(plan, jobs, scheduler)) as workers:
                folder.mkdir(parents=True, exist_ok=True)
                with closing(Journal(folder / JOURNAL)) as journal:
                    info = _play(plan, folder, journal, workers, progress)
    if not info.failures:  # otherwise the journal stays, so that a rerun plays only what failed
        with suppress(OSError):
            (folder / JOURNAL).unlink()
    return info


def start_workers(plan: Plan, jobs: int | None, scheduler: str | None) -> Workers:
    if jobs is not None and scheduler is not None:
        raise InputError("give --jobs for this machine or --scheduler for a cluster, not both")
    plan.check()
    if scheduler is not None:
        return ClusterWorkers(scheduler, plan.template)
    return LocalWorkers(None if jobs is None else whole(jobs, "--jobs", 1, MAX_JOBS))


@contextmanager
def disk_errors(folder: Path) -> Iterator[None]:
    try:
        yield
    except (PermissionError, NotADirectoryError, FileExistsError, FileNotFoundError) as error:
        raise InputError(f"cannot write to {folder}: {error.strerror}") from None
    except (OSError, sqlite3.DatabaseError) as error:
        cause = getattr(error, "strerror", None) or error
        raise RunStoppedError(f"cannot write to {folder}: {cause}") from error


def _play(
    plan: Plan, folder: Path, journal: Journal, workers: Workers, progress: Progress | None
) -> RunInfo:
    info = _matching_run(plan, folder)  # again: until the lock was ours, it could change
    if info and _is_complete(folder, info):
        return info
    if info and (stored := journal.rounds_stored()):
        _migrate(plan, journal, info)
        log.info(
            "Resuming %s: %s of %s rounds are done.", folder, f"{stored:,}", f"{info.rounds:,}"
        )
    elif info is None and journal.rounds_stored():
        raise InputError(f"{folder} holds rounds of a run whose run.json is gone; delete it")
    else:
        info = _describe(plan)
        write_info(folder, info)
    plan = _keep_inputs(plan, folder)
    dispatch(plan.template, _missing_spans(plan, journal), plan.rounds, journal, workers, progress)
    write_tables(plan, journal, folder)
    info.finished, info.notices, info.failures = _now(), journal.notices(), failures(plan, journal)
    write_info(folder, info)
    return info


def write_tables(plan: Plan, journal: Journal, folder: Path) -> None:
    header = csv_lines([plan.template.round_columns])
    write_file(folder / ROUNDS, chain([header], journal.read("rounds")))
    if plan.scenario.record_sellers:
        header = csv_lines([plan.template.seller_columns])
        write_file(folder / SELLERS, chain([header], journal.read("sellers")))


def failures(plan: Plan, journal: Journal) -> list[Failure]:
    return [
        Failure(**fault._asdict(), parameters=plan.values(fault.point))
        for fault in journal.faults()
    ]


def _missing_spans(plan: Plan, journal: Journal) -> Iterator[Span]:
    for run in whole_runs(plan):
        for first, stop in journal.gaps(run.point, run.replication, run.rounds):
            yield run._replace(first=first, stop=stop)


def _describe(plan: Plan) -> RunInfo:
    return RunInfo(
        document=plan.scenario.document,
        started=_now(),
        points=plan.points,
        rounds=plan.rounds,
        versions=provenance.versions(),
        machine=provenance.machine(),
        columns=plan.template.round_columns,
        inputs={path: file.kept for path, file in plan.inputs.items()},
    )


def _keep_inputs(plan: Plan, folder: Path) -> Plan:
    """Store offers, plug-ins and the sample. A sample already there wins: SciPy may change."""
    for file in plan.inputs.values():
        (folder / INPUTS).mkdir(exist_ok=True)
        write_file(folder / INPUTS / file.kept.name, [file.content])
    for module in plan.template.plugins.local_files():
        (folder / PLUGINS).mkdir(exist_ok=True)
        write_file(folder / PLUGINS / module.name, [module.read_bytes()])
    if plan.scenario.sample is None:
        return plan
    if not (folder / SAMPLE).exists():
        lines = ",\n".join(json.dumps(values, ensure_ascii=False) for values in plan.sample)
        write_file(folder / SAMPLE, [f"[\n{lines}\n]\n".encode()])
    return plan.with_sample(stored_sample(folder, plan.scenario))


def _is_complete(folder: Path, info: RunInfo) -> bool:
    return has_rows(folder, info) and not info.failures


def _matching_run(plan: Plan, folder: Path) -> RunInfo | None:
    info = existing_run(folder)
    if info and (difference := next(_differences(info, plan), None)):
        raise InputError(
            f"{folder} holds a different scenario: {difference}. "
            "Give another folder with --out, or delete this one."
        )
    return info


def _differences(info: RunInfo, plan: Plan) -> Iterator[str]:
    there, here = _leaves(info.scenario.identity()), _leaves(plan.scenario.identity())
    for key in there | here:
        if there.get(key) != here.get(key):
            yield f"{key} is {there.get(key, 'not set')} there and {here.get(key, 'not set')} here"
    if info.swept_keys != plan.scenario.swept_keys:
        yield "its swept keys are in another order"
    for path, file in plan.inputs.items():
        if path not in info.inputs or info.inputs[path].sha256 != file.kept.sha256:
            yield f"{path} has changed since"


def _leaves(value: Any, key: str = "") -> dict[str, str]:
    if not isinstance(value, dict):
        return {} if value is None else {key: inline(value)}
    return {
        path: leaf
        for name, part in value.items()
        for path, leaf in _leaves(part, f"{key}.{name}" if key else name).items()
    }


def _migrate(plan: Plan, journal: Journal, info: RunInfo) -> None:
    if info.columns != plan.template.round_columns:
        then = ["point", "replication", "round", *info.swept_keys, *FORMAT_1_SELLER_COLUMNS]
        journal.change_columns("rounds", info.columns, plan.template.round_columns)
        journal.change_columns("sellers", then, plan.template.seller_columns)
        info.columns = plan.template.round_columns
    if changes := provenance.changes_since(info.versions):
        log.warning("Changed since the run began: %s. `tierbid verify` shows any effect.", changes)


def _now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
