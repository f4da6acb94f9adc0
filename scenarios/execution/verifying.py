"""Plays stored rounds again: all of a run, a sample, or a few before more rows are added."""

import logging
import random
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from pathlib import Path

from tierbid.errors import InputError
from tierbid.scenarios.execution.carrying import rounds_of
from tierbid.scenarios.execution.comparing import Comparison, Rounds, Verdict
from tierbid.scenarios.execution.dispatch import Progress, Workers, dispatch
from tierbid.scenarios.execution.journal import Journal
from tierbid.scenarios.execution.starting import disk_errors, start_workers
from tierbid.scenarios.execution.work import Piece, Span, whole_runs
from tierbid.scenarios.plan import Plan
from tierbid.scenarios.store import provenance
from tierbid.scenarios.store.folder import Failure, Folder, incomplete, read_finished, read_info
from tierbid.scenarios.store.tables import stored_rounds
from tierbid.solver import whole

log = logging.getLogger(__name__)

PROBED_POINTS = 256
PROBED_ROUNDS = 2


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
    if sample is not None and whole(sample, "--sample", 1) < total:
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
    comparison, chosen = Comparison(plan, other_code), None
    if isinstance(spans, list):
        chosen = {(s.point, s.replication, n) for s in spans for n in range(s.first, s.stop)}
    with closing(Journal()) as journal:
        dispatch(plan.template, iter(spans), total, journal, workers, progress)
        comparison.verdict.failures = failures(plan, journal)
        for table in plan.template.headers:
            wanted = (each for each in stored(table) if chosen is None or each[0] in chosen)
            comparison.compare(table, wanted, _rounds(plan, journal.pieces(), table))
    return comparison.verdict


def _rounds(plan: Plan, pieces: Iterable[Piece], table: str) -> Rounds:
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
