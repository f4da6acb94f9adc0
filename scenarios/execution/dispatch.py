"""Hands the spans of a sweep to workers, and stores what comes back."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Protocol

from tierbid.scenarios.execution.journal import Journal
from tierbid.scenarios.execution.work import BatchResult, Fault, Span
from tierbid.scenarios.plan import Template
from tierbid.solver import solving_clock

Progress = Callable[[int, int], None]
"""Is told the rounds done so far and the rounds in all."""

BATCH_ROUNDS = 5_000
BATCH_SPANS = 500
QUICKEST_ROUND_SECONDS = 0.0005
WORKER_DIED = "two workers died in this round or a later one: a crash, a kill or no memory left"


class Workers(Protocol):
    """Where batches are played."""

    def slots(self, seconds_left: float) -> int:
        """How many batches to keep under way, given an estimate of the time that is left."""

    def submit(self, template: Template, spans: Sequence[Span]) -> Future[BatchResult]: ...

    def collect(self, future: Future[BatchResult]) -> BatchResult | None:
        """The outcome of a finished future, or None if its worker died."""

    def close(self) -> None: ...


class Backlog:
    """The spans still to play. It reads ahead only as far as a batch needs."""

    def __init__(self, spans: Iterator[Span], rounds: int, journal: Journal) -> None:
        self._fresh = spans
        self._returned: deque[Span] = deque()
        self._journal = journal
        self.rounds = rounds

    def take(self, slots: int) -> list[Span]:
        """The next batch. Batches shrink towards the end, so that all workers finish together."""
        room = min(BATCH_ROUNDS, -(-self.rounds // (2 * slots)))
        batch: list[Span] = []
        while room > 0 and len(batch) < BATCH_SPANS and (span := self._next()):
            if span.suspect and batch:
                self.put_back([span])
                break
            if span.divisible and span.rounds > room:
                self.put_back([span._replace(first=span.first + room)])
                span = span._replace(stop=span.first + room)
            batch.append(span)
            room -= room if span.suspect else span.rounds
        return batch

    def put_back(self, spans: Sequence[Span]) -> None:
        self._returned.extendleft(reversed(spans))
        self.rounds += sum(span.rounds for span in spans)

    def _next(self) -> Span | None:
        while span := (self._returned.popleft() if self._returned else next(self._fresh, None)):
            self.rounds -= span.rounds
            if not self._journal.failed_before(span.point, span.replication, span.first):
                return span
        return None


def dispatch(
    template: Template,
    spans: Iterator[Span],
    total: int,
    journal: Journal,
    workers: Workers,
    progress: Progress | None,
    note_writer: Callable[[dict[str, str]], None] | None = None,
) -> None:
    """Play `spans`, which are those of `total` rounds that the journal lacks."""
    backlog = Backlog(spans, total - journal.rounds_stored(), journal)
    under_way: dict[Future[BatchResult], list[Span]] = {}
    pace = _Pace()
    while True:
        left = backlog.rounds + sum(span.rounds for batch in under_way.values() for span in batch)
        if progress:
            progress(total - left, total)
        slots = workers.slots(pace.seconds_for(left))
        while len(under_way) < slots and (batch := backlog.take(slots)):
            under_way[workers.submit(template, batch)] = batch
        if not under_way:
            break
        for future in wait(under_way, timeout=1, return_when=FIRST_COMPLETED).done:
            batch = under_way.pop(future)
            outcome = workers.collect(future) or _after_death(batch)
            backlog.put_back(outcome.unplayed)
            if note_writer and outcome.pieces:
                note_writer(outcome.versions)
            journal.store(outcome.pieces, outcome.faults)
    if progress:
        progress(total, total)


def _after_death(batch: list[Span]) -> BatchResult:
    """Try a dead worker's spans again, each alone. One that kills a second worker has failed."""
    span = batch[0]
    if not span.suspect:
        return BatchResult(unplayed=[span._replace(suspect=True) for span in batch])
    return BatchResult(faults=[Fault(span.point, span.replication, span.first, WORKER_DIED)])


class _Pace:
    """Estimates the time left from the latest batch. The first is ignored: it starts workers."""

    def __init__(self) -> None:
        self._marks: deque[tuple[float, int]] = deque(maxlen=3)

    def seconds_for(self, left: int) -> float:
        self._marks.append((solving_clock(), left))
        if len(self._marks) < 3:
            return left * QUICKEST_ROUND_SECONDS
        _, (then, before), (now, _) = self._marks
        return left * (now - then) / max(before - left, 1)
