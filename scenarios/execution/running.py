"""Runs a plan into a folder: afresh, from where it stopped, or beyond what the folder holds.

Each start gathers the rounds that can be trusted into a new journal, and plays the rest. The
order of the writes is such that a crash between any two leaves a folder that says what it is.
"""

import json
import logging
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import closing, suppress
from datetime import UTC, datetime
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from tierbid.agents import notices_of
from tierbid.errors import InputError
from tierbid.files import write_file
from tierbid.scenarios.execution.dispatch import Progress, Workers, dispatch
from tierbid.scenarios.execution.journal import Journal, Lock, disk_errors
from tierbid.scenarios.execution.resuming import Match, from_journal, from_tables, match, refuse
from tierbid.scenarios.execution.verifying import failures, probe
from tierbid.scenarios.execution.work import Span, whole_runs
from tierbid.scenarios.execution.workers import start_workers
from tierbid.scenarios.loading import ScenarioSource
from tierbid.scenarios.plan import Plan
from tierbid.scenarios.store import contents, provenance
from tierbid.scenarios.store.cells import csv_lines
from tierbid.scenarios.store.csv_tables import record_of
from tierbid.scenarios.store.folder import (
    INPUTS,
    JOURNAL,
    PLUGINS,
    ROUNDS,
    SAMPLE,
    Folder,
    RunInfo,
    data_digest,
    describe_failures,
    incomplete,
    read_info,
    sample_text,
    write_info,
)
from tierbid.scenarios.store.frames import load_run
from tierbid.wording import argument

log = logging.getLogger(__name__)


def run_scenario(
    scenario: ScenarioSource,
    out: Folder | None = None,
    *,
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
) -> pd.DataFrame:
    """Run a scenario, and return its rows.

    Args:
        scenario: A TOML file, the name of a preset, a run folder, or a dict with a file's keys.
        out: The folder in which to keep the run. A second call resumes, extends or just loads it.
            Without a folder, nothing is kept on disk.
        seed: A seed to use in place of the scenario's.
        overrides: Values to use in place of the scenario's, by dotted key, such as
            `{"buyer.theta": 0.05}`.
        jobs: The number of processes. By default a long run takes all cores.
        scheduler: The address of a Dask scheduler, whose workers then play the rounds.
        overwrite: Start `out` afresh, whatever run it holds.

    Returns:
        The table that `load_run` gives. A run that fails does not raise an error. It is logged,
            and listed in the table's `attrs["failures"]`.

    Raises:
        InputError: The scenario has a mistake, or `out` holds another run.
        RunStoppedError: The disk or the cluster gave out. Call again to resume.

    Examples:
        >>> scenario = {"rounds": 3, "buyer": {"demand": 50_000, "method": "bbr2"}}
        >>> run_scenario(scenario)["round"].tolist()
        [0, 1, 2]
    """
    if out is None:
        with TemporaryDirectory(prefix="tierbid-") as scratch:
            return run_scenario(
                scenario, scratch, seed=seed, overrides=overrides, jobs=jobs, scheduler=scheduler
            )
    plan = Plan.load(scenario, seed=seed, overrides=overrides)
    info = run_to_folder(plan, out, jobs=jobs, scheduler=scheduler, overwrite=overwrite)
    for notice in info.notices:
        log.warning("%s", notice)
    if info.failures:
        log.warning("%s", describe_failures(info.failures))
    return load_run(out)


def run_to_folder(
    plan: Plan,
    out: Folder,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    overwrite: bool = False,
) -> RunInfo:
    """Play whatever `out` still lacks of `plan`, and write its tables."""
    folder = Path(out)
    with disk_errors(folder):
        _, stored = _survey(plan, folder, overwrite)
        if stored and _is_done(folder, stored):
            info = stored.info
            log.info("%s already holds this run, finished at %s.", folder, info.finished)
        else:
            for notice in plan.idle_keys():
                log.warning("%s", notice)
            with closing(start_workers(plan, jobs, scheduler)) as workers:
                folder.mkdir(parents=True, exist_ok=True)
                with closing(Lock(folder / JOURNAL, ours=contents.holds_a_run(folder))) as lock:
                    # Again: until the lock was ours, the folder could change.
                    plan, stored = _survey(plan, folder, overwrite)
                    info = _play(plan, folder, stored, lock, workers, progress)
    return info


def _survey(plan: Plan, folder: Path, overwrite: bool) -> tuple[Plan, Match | None]:
    """Refuse a folder that the plan may not write to. Nothing in it is touched."""
    if not contents.holds_a_run(folder) or (overwrite and contents.was_our_info(folder)):
        return plan, None
    info = read_info(folder)
    return (plan, None) if overwrite else match(plan, folder, info)


def _is_done(folder: Path, stored: Match) -> bool:
    return not (stored.changes or stored.info.failures or incomplete(folder, stored.info))


def _play(
    plan: Plan,
    folder: Path,
    stored: Match | None,
    lock: Lock,
    workers: Workers,
    progress: Progress | None,
) -> RunInfo:
    info, copies = _describe(plan, stored), _copies(plan)
    with closing(Journal(info.stamp or "")) as journal:
        damage = stored and _carry_over(plan, folder, stored, lock, journal, workers)
        if stored and journal.rounds_stored():
            info.writers = list(stored.info.writers)
        lock.take_over(journal)
        if stored is None:
            _clear_out(folder, copies)
        elif damage:
            moved = "".join(f" It is kept as {p}." for p in contents.set_aside(folder, stored.info))
            log.warning("In %s, %s. Those rounds are played again.%s", folder, damage, moved)
        write_info(folder, info)
        contents.remove_results(folder, info)
        contents.keep(folder, copies)

        def note_writer(versions: dict[str, str]) -> None:
            if versions not in info.writers:
                info.writers.append(versions)
                write_info(folder, info)

        missing = _missing_spans(plan, journal)
        dispatch(plan.template, missing, plan.rounds, journal, workers, progress, note_writer)
        _finish(plan, folder, info, journal)
        lock.remove()
    return info


def _carry_over(
    plan: Plan, folder: Path, stored: Match, lock: Lock, journal: Journal, workers: Workers
) -> str | None:
    """Fill the journal with what the folder holds. Returns what is wrong with its tables."""
    damage = incomplete(folder, stored.info)
    if damage:
        journal.store(from_journal(lock, stored, plan.template))
    else:
        journal.store(from_tables(folder, stored, plan.template))
    changes = provenance.changes_since(stored.info.writers)
    if changes or not plan.template.plugins.all_kept:
        _require_same_rows(plan, folder, journal, workers, changes)
    if lock.losses:
        log.warning("Part of %s is damaged. That work is done again.", folder / JOURNAL)
    if done := journal.rounds_stored():
        verb = "Extending" if stored.grows else "Resuming"
        log.info("%s %s: %s of %s rounds are done.", verb, folder, f"{done:,}", f"{plan.rounds:,}")
    if stored.renumbers:
        log.warning("The swept values give some stored rows another `point`, as in a fresh run.")
    return damage if stored.info.finished else None


def _require_same_rows(
    plan: Plan, folder: Path, journal: Journal, workers: Workers, changes: str
) -> None:
    verdict = probe(plan, journal, workers)
    if verdict.differing:
        evidence = verdict.failures[0].error if verdict.failures else verdict.differences[0]
        since = f"Changed since: {changes}" if changes else "A plug-in seems to have changed"
        refuse(
            folder,
            f"holds rows that this tierbid would not give ({evidence}). {since}. "
            "To go on, use the code that wrote them",
        )
    if verdict.other_work:
        log.warning(
            "The stored rows have the offers and costs that this tierbid gives, but it may give "
            "other values of %s. For one version throughout, add %s.",
            ", ".join(sorted(verdict.other_work_columns)),
            argument("overwrite", True),
        )


def _clear_out(folder: Path, copies: dict[str, bytes]) -> None:
    if contents.holds_a_run(folder):
        old = None
        with suppress(InputError):
            old = read_info(folder)
        contents.remove_results(folder, old)
        if old:
            contents.remove_copies(folder, old, but=copies)


def _finish(plan: Plan, folder: Path, info: RunInfo, journal: Journal) -> None:
    for name, columns in info.headers.items():
        rows = (
            zlib.decompress(p.rounds if name == ROUNDS else p.sellers) for p in journal.pieces()
        )
        write_file(folder / name, chain([csv_lines([columns])], rows))
        info.tables[name] = record_of(folder / name)
    tally: Counter[str] = Counter()
    for piece in journal.pieces():
        tally.update(json.loads(piece.tally))
    info.tally, info.notices = dict(tally), notices_of(tally)
    info.finished, info.failures = _now(), failures(plan, journal)
    write_info(folder, info)


def _missing_spans(plan: Plan, journal: Journal) -> Iterator[Span]:
    for run in whole_runs(plan):
        for first, stop in journal.gaps(run.point, run.replication, run.rounds):
            yield run._replace(first=first, stop=stop)


def _describe(plan: Plan, stored: Match | None) -> RunInfo:
    return RunInfo(
        document=plan.scenario.document,
        started=stored.info.started if stored else _now(),
        points=plan.points,
        rounds=plan.rounds,
        versions=stored.info.versions if stored else provenance.versions(),
        machine=provenance.machine(),
        columns=plan.template.round_columns,
        seller_columns=plan.template.seller_columns,
        inputs={path: file.kept for path, file in plan.inputs.items()},
        plugins=plan.template.plugins.digests(),
        sample=data_digest(plan.sample) if plan.scenario.sample else None,
    )


def _copies(plan: Plan) -> dict[str, bytes]:
    """All that decides the rows beside the scenario, by its path in the folder."""
    copies = {f"{INPUTS}/{file.kept.name}": file.content for file in plan.inputs.values()}
    for name, file in plan.template.plugins.snapshot.files.items():
        copies[f"{PLUGINS}/{name}"] = file.content
    return copies | ({SAMPLE: sample_text(plan.sample)} if plan.scenario.sample else {})


def _now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
