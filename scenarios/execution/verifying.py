"""Plays stored rounds again, and compares the rows.

`verify` does so for a whole run or a sample, and `probe` for a few rounds before more are added.
"""

import heapq
import logging
import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from itertools import groupby, zip_longest
from operator import itemgetter
from pathlib import Path

from tierbid.agents import FREE_COLUMNS
from tierbid.errors import InputError
from tierbid.scenarios.cases import respelt
from tierbid.scenarios.execution.dispatch import Progress, Workers, dispatch
from tierbid.scenarios.execution.journal import Journal, disk_errors, rounds_of
from tierbid.scenarios.execution.work import JournalPiece, Span, whole_runs
from tierbid.scenarios.execution.workers import start_workers
from tierbid.scenarios.plan import Plan
from tierbid.scenarios.store import provenance
from tierbid.scenarios.store.csv_tables import Cells, RoundId, place, stored_rounds
from tierbid.scenarios.store.folder import (
    SELLERS,
    Failure,
    Folder,
    incomplete,
    read_finished,
    read_info,
)
from tierbid.scenarios.store.migration import LATER_COLUMNS
from tierbid.solver import whole
from tierbid.wording import argument

log = logging.getLogger(__name__)

PROBED_POINTS = 256
PROBED_ROUNDS = 2
MAX_LISTED = 20
_FREE_IN_SELLERS = FREE_COLUMNS | {"quantity", "unit_price", "cost"}

Rounds = Iterable[tuple[RoundId, list[Cells]]]


@dataclass
class Verdict:
    rows: int = 0
    """How many were compared."""
    differing: int = 0
    differences: list[str] = field(default_factory=list)
    """The first few, in words."""
    timed_out: int = 0
    """Rows that differ but do not count, because a time limit was hit."""
    other_work: int = 0
    """Rows from another release that differ only in counts of work, or among equal allocations."""
    other_work_columns: set[str] = field(default_factory=set)
    failures: list[Failure] = field(default_factory=list)
    """Runs that gave rows then and fail now."""
    damage: str | None = None
    """How the tables differ from what run.json says that they hold."""


def verify(
    folder: Folder,
    sample: int | None = None,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Verdict:
    """Compare every round, or `sample` rounds drawn anew each time. `folder` is only read."""
    folder, info = Path(folder), read_info(folder)
    if not (info.finished and all((folder / name).is_file() for name in info.headers)):
        read_finished(folder)
    plan = Plan.of_run(folder)
    if changes := provenance.changes_since(info.writers):
        log.warning("Changed since the run: %s.", changes)
    failed = {(failure.point, failure.replication) for failure in info.failures}
    if failed:
        log.warning("Runs not checked, because they failed and have no rows: %d.", len(failed))

    def runs() -> Iterator[Span]:
        return (run for run in whole_runs(plan) if (run.point, run.replication) not in failed)

    def stored(table: str) -> Rounds:
        return stored_rounds(folder / table, info.headers[table])

    spans: Iterable[Span] = runs()
    if not (total := sum(run.rounds for run in runs())):
        raise InputError(f"{folder} has no rows to verify: every run failed")
    if sample is not None and whole(sample, argument("sample"), 1) < total:
        spans = list(_sampled(runs(), sorted(random.sample(range(total), sample))))
        total = sum(span.rounds for span in spans)
    with (
        disk_errors("the temporary folder"),
        closing(start_workers(plan, jobs, scheduler)) as workers,
    ):
        verdict = _play_again(plan, spans, total, stored, workers, progress, bool(changes))
    verdict.damage = incomplete(folder, info)
    return verdict


def probe(plan: Plan, journal: Journal, workers: Workers) -> Verdict:
    """Play the first stored rounds of each point again, or of points spread over a large sweep."""
    points = journal.points()
    pieces = list(map(journal.first_piece, points[:: -(-len(points) // PROBED_POINTS) or 1]))
    spans = []
    for piece in pieces:
        values, stop = plan.values(piece.point), min(piece.stop, piece.first + PROBED_ROUNDS)
        divisible = plan.scenario.at(values).divisible
        spans.append(Span(piece.point, piece.replication, piece.first, stop, values, divisible))
    total = sum(span.rounds for span in spans)
    return _play_again(plan, spans, total, lambda t: _rounds(plan, pieces, t), workers, None, True)


def failures(plan: Plan, journal: Journal) -> list[Failure]:
    return [
        Failure(**fault._asdict(), parameters=plan.values(fault.point))
        for fault in journal.faults()
    ]


def _play_again(
    plan: Plan,
    spans: Iterable[Span],
    total: int,
    stored: Callable[[str], Rounds],
    workers: Workers,
    progress: Progress | None,
    other_code: bool,
) -> Verdict:
    """A list of spans is a choice among the stored rounds. Any other iterable is all of them."""
    comparison, chosen = RowComparison(plan, other_code), None
    if isinstance(spans, list):
        chosen = {(s.point, s.replication, n) for s in spans for n in range(s.first, s.stop)}
    with closing(Journal()) as journal:
        dispatch(plan.template, iter(spans), total, journal, workers, progress)
        comparison.verdict.failures = failures(plan, journal)
        for table in plan.template.headers:
            wanted = (each for each in stored(table) if chosen is None or each[0] in chosen)
            comparison.compare(table, wanted, _rounds(plan, journal.pieces(), table))
    return comparison.verdict


def _rounds(plan: Plan, pieces: Iterable[JournalPiece], table: str) -> Rounds:
    header = plan.template.headers[table]
    return (each for piece in pieces for each in rounds_of(piece, table, header))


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


class RowComparison:
    def __init__(self, plan: Plan, other_code: bool) -> None:
        self._plan, self._other_code = plan, other_code
        self.verdict = Verdict()
        self._timed_out: defaultdict[RoundId, set[int]] = defaultdict(set)

    def compare(self, table: str, stored: Rounds, fresh: Rounds) -> None:
        """Walk both tables side by side. They are in the same order, so neither is held whole."""
        merged = heapq.merge(
            ((key, rows, []) for key, rows in stored),
            ((key, [], rows) for key, rows in fresh),
            key=itemgetter(0),
        )
        for key, parts in groupby(merged, itemgetter(0)):
            then: list[Cells] = []
            now: list[Cells] = []
            for _, stored_rows, fresh_rows in parts:
                then += stored_rows
                now += fresh_rows
            if any(row.get("stopped_by") == "time_limit" for row in then + now):
                self._timed_out[key[:2]].add(key[2])
            for old, new in zip_longest(then, now):
                self._compare_row(table, key, old, new)

    def _compare_row(self, table: str, key: RoundId, old: Cells | None, new: Cells | None) -> None:
        verdict = self.verdict
        verdict.rows += 1
        if old is None or new is None:
            change = "the row is missing" if old is None else "the rerun has no such row"
        elif not (changed := self._changed_columns(old, new)):
            return
        elif self._hangs_on_the_clock(table, key, old, new):
            verdict.timed_out += 1
            return
        elif self._other_code and _may_change(table, changed, old, new):
            verdict.other_work += 1
            verdict.other_work_columns.update(changed)
            return
        else:
            change = _in_words(changed, old, new)
        verdict.differing += 1
        if len(verdict.differences) < MAX_LISTED:
            row = old or new or {}
            name = row.get("seller") or row.get("label") or row.get("method")
            verdict.differences.append(f"{table}, {place(key)}, {name}: {change}")

    def _changed_columns(self, old: Cells, new: Cells) -> list[str]:
        """Only stored columns count, so a column that a later release adds is no difference."""
        changed = [name for name in old if new.get(name, old[name]) != old[name]]
        return [
            name
            for name in changed
            if not name.endswith("seconds")
            and not (name in self._plan.scenario.swept_keys and respelt(old[name], ()) == new[name])
            and not (name in LATER_COLUMNS and old[name] == "")
        ]

    def _hangs_on_the_clock(self, table: str, key: RoundId, old: Cells, new: Cells) -> bool:
        """A time limit touches its round and, where sellers learn, the rounds after it."""
        stopped = self._timed_out.get(key[:2])
        if not stopped:
            return False
        if not self._plan.scenario.at(self._plan.values(key[0])).divisible:
            return min(stopped) <= key[2]
        if table == SELLERS:
            return key[2] in stopped
        return "time_limit" in (old.get("stopped_by"), new.get("stopped_by"))


def _may_change(table: str, changed: list[str], old: Cells, new: Cells) -> bool:
    """What a search had found when it ran out of nodes depends on how it counts them."""
    free = _FREE_IN_SELLERS if table == SELLERS else FREE_COLUMNS
    if old.get("stopped_by") or new.get("stopped_by"):
        free = free | {"stopped_by", "cost", "ratio", "alpha", "lambda"}
    return free.issuperset(changed)


def _in_words(changed: list[str], old: Cells, new: Cells) -> str:
    changes = [
        f"{name} was {old[name] or 'empty'} and is now {new[name] or 'empty'}" for name in changed
    ]
    more = [f"{len(changes) - 3} more columns differ"] if len(changes) > 3 else []
    return "; ".join(changes[:3] + more)
