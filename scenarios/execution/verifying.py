"""Plays a stored run again, or a sample of its rounds, and compares the rows."""

import csv
import heapq
import logging
import random
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from itertools import groupby, zip_longest
from operator import itemgetter
from pathlib import Path
from tempfile import TemporaryDirectory

from tierbid.scenarios.execution.dispatch import Progress, dispatch
from tierbid.scenarios.execution.journal import Journal
from tierbid.scenarios.execution.running import disk_errors, failures, start_workers, write_tables
from tierbid.scenarios.execution.work import Span, whole_runs
from tierbid.scenarios.plan import Plan
from tierbid.scenarios.store import provenance
from tierbid.scenarios.store.folder import JOURNAL, ROUNDS, SELLERS, Failure, Folder, read_finished
from tierbid.solver import InputError
from tierbid.solver.money import whole

log = logging.getLogger(__name__)

MAX_LISTED = 20
_IDENTIFIERS = ("point", "replication", "round")

Row = dict[str, str]
RoundId = tuple[int, ...]


@dataclass
class Verdict:
    rows: int = 0
    """How many were compared."""
    differing: int = 0
    differences: list[str] = field(default_factory=list)
    """The first few, in words."""
    timed_out: int = 0
    """Rows that differ but do not count, because a time limit was hit."""
    failures: list[Failure] = field(default_factory=list)
    """Runs that gave rows then and fail now."""


def verify(
    folder: Folder,
    sample: int | None = None,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Verdict:
    """Compare every round, or `sample` rounds drawn anew each time. `folder` is only read."""
    info, plan = read_finished(folder), Plan.of_run(folder)
    if changes := provenance.changes_since(info.versions):
        log.warning("Changed since the run: %s.", changes)
    failed = {(failure.point, failure.replication) for failure in info.failures}
    if failed:
        log.warning("Runs not checked, because they failed and have no rows: %d.", len(failed))

    def runs() -> Iterator[Span]:
        return (run for run in whole_runs(plan) if (run.point, run.replication) not in failed)

    spans, chosen, total = runs(), None, sum(run.rounds for run in runs())
    if not total:
        raise InputError(f"{folder} has no rows to verify: every run failed")
    if sample is not None and whole(sample, "--sample", 1) < total:
        picked = list(_sampled(runs(), sorted(random.sample(range(total), sample))))
        chosen = {(s.point, s.replication, n) for s in picked for n in range(s.first, s.stop)}
        spans, total = iter(picked), len(chosen)

    with TemporaryDirectory(prefix="tierbid-") as name, disk_errors(scratch := Path(name)):
        with (
            closing(start_workers(plan, jobs, scheduler)) as workers,
            closing(Journal(scratch / JOURNAL)) as journal,
        ):
            dispatch(plan.template, spans, total, journal, workers, progress, announce=False)
            write_tables(plan, journal, scratch)
            comparison = _Comparison(plan, Verdict(failures=failures(plan, journal)))
        for table in (ROUNDS, SELLERS) if plan.scenario.record_sellers else (ROUNDS,):
            stored = _rounds(Path(folder) / table, info.columns if table == ROUNDS else [])
            wanted = (each for each in stored if chosen is None or each[0] in chosen)
            comparison.compare(table, wanted, _rounds(scratch / table, []))
    return comparison.verdict


def _sampled(runs: Iterator[Span], positions: list[int]) -> Iterator[Span]:
    """The rounds at `positions` in the sweep. Where sellers learn, those before them too."""
    start, pending = 0, positions[::-1]
    for run in runs:
        rounds = []
        while pending and pending[-1] < start + run.rounds:
            rounds.append(pending.pop() - start)
        start += run.rounds
        if run.divisible:
            yield from (run._replace(first=number, stop=number + 1) for number in rounds)
        elif rounds:
            yield run._replace(stop=rounds[-1] + 1)


def _rounds(path: Path, columns: list[str]) -> Iterator[tuple[RoundId, list[Row]]]:
    """The rows of each round in turn."""
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            rows = csv.DictReader(file, restkey="extra cells", restval="")
            for name in (*_IDENTIFIERS, *columns):
                if name not in (rows.fieldnames or ()):
                    raise InputError(f"the column {name} is missing")
            for key, group in groupby(rows, itemgetter(*_IDENTIFIERS)):
                yield tuple(map(int, key)), list(group)
    except (ValueError, csv.Error) as error:
        raise InputError(f"{path} is damaged at line {max(rows.line_num, 1):,}: {error}") from None


class _Comparison:
    def __init__(self, plan: Plan, verdict: Verdict) -> None:
        self._plan = plan
        self.verdict = verdict
        self._timed_out: defaultdict[RoundId, set[int]] = defaultdict(set)

    def compare(
        self,
        table: str,
        stored: Iterator[tuple[RoundId, list[Row]]],
        fresh: Iterator[tuple[RoundId, list[Row]]],
    ) -> None:
        """Walk both tables side by side. They are in the same order, so neither is held whole."""
        merged = heapq.merge(
            ((key, rows, []) for key, rows in stored),
            ((key, [], rows) for key, rows in fresh),
            key=itemgetter(0),
        )
        for key, parts in groupby(merged, itemgetter(0)):
            then: list[Row] = []
            now: list[Row] = []
            for _, stored_rows, fresh_rows in parts:
                then += stored_rows
                now += fresh_rows
            if any(row.get("stopped_by") == "time_limit" for row in then + now):
                self._timed_out[key[:2]].add(key[2])
            for old, new in zip_longest(then, now):
                self._compare_row(table, key, old, new)

    def _compare_row(self, table: str, key: RoundId, old: Row | None, new: Row | None) -> None:
        verdict = self.verdict
        verdict.rows += 1
        if old is None or new is None:
            change = "the row is missing" if old is None else "the rerun has no such row"
        elif not (change := _changed_cells(old, new)):
            return
        elif self._hangs_on_the_clock(table, key, old, new):
            verdict.timed_out += 1
            return
        verdict.differing += 1
        if len(verdict.differences) < MAX_LISTED:
            row = old or new or {}
            place = ", ".join(
                f"{name} {number}" for name, number in zip(_IDENTIFIERS, key, strict=True)
            )
            verdict.differences.append(
                f"{table}, {place}, {row.get('method') or row.get('seller')}: {change}"
            )

    def _hangs_on_the_clock(self, table: str, key: RoundId, old: Row, new: Row) -> bool:
        """A time limit touches its round and, where sellers learn, the rounds after it."""
        stopped = self._timed_out.get(key[:2])
        if not stopped:
            return False
        if not self._plan.scenario.at(self._plan.values(key[0])).divisible:
            return min(stopped) <= key[2]
        if table == SELLERS:
            return key[2] in stopped
        return "time_limit" in (old.get("stopped_by"), new.get("stopped_by"))


def _changed_cells(old: Row, new: Row) -> str:
    """Only stored columns count, so a column that a later release adds is no difference."""
    changes = [
        f"{name} was {old[name] or 'empty'} and is now {new[name] or 'empty'}"
        for name in old
        if name in new and old[name] != new[name] and not name.endswith("seconds")
    ]
    more = [f"{len(changes) - 3} more columns differ"] if len(changes) > 3 else []
    return "; ".join(changes[:3] + more)
