"""The unit of work: stretches of rounds, played for about a second and returned as rows.

A run is one replication of one point. Rows depend on the scenario alone, so it does not matter
how runs are cut into spans, or where and in which order the spans are played.
"""

import json
import traceback
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from operator import itemgetter
from pathlib import PurePath
from typing import Any, NamedTuple

from tierbid.errors import InputError
from tierbid.scenarios.cases import Values, label
from tierbid.scenarios.plan import Plan, Template
from tierbid.scenarios.store import provenance
from tierbid.scenarios.store.cells import csv_lines
from tierbid.solver import solving_clock

BATCH_SECONDS = 1.0
_WAITING_SELLERS = 1000
"""Rows are packed together, which is quicker, once their rounds have had this many sellers."""


class Span(NamedTuple):
    """Rounds `first` up to but not including `stop` of one run."""

    point: int
    replication: int
    first: int
    stop: int
    values: Values
    divisible: bool
    """False when sellers learn, so that the run must be played in one go."""
    suspect: bool = False
    """A worker died while it held this span."""

    @property
    def rounds(self) -> int:
        return self.stop - self.first


class JournalPiece(NamedTuple):
    """The rows of a finished span, as compressed CSV."""

    point: int
    replication: int
    first: int
    stop: int
    rounds: bytes
    sellers: bytes
    tally: str = "{}"
    """The market's, as JSON."""


class Fault(NamedTuple):
    point: int
    replication: int
    round: int
    error: str


@dataclass
class BatchResult:
    pieces: list[JournalPiece] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    versions: dict[str, str] = field(default_factory=dict)
    unplayed: list[Span] = field(default_factory=list)


def whole_runs(plan: Plan) -> Iterator[Span]:
    for point in range(plan.points):
        values = plan.values(point)
        settings = plan.scenario.at(values)
        for replication in range(settings.replications):
            yield Span(point, replication, 0, settings.rounds, values, settings.divisible)


def play_batch(template: Template, spans: Sequence[Span]) -> BatchResult:
    """Play spans until time is up, and hand back the rest.

    Nobody knows beforehand whether a round takes a microsecond or a minute. Stopping by the
    clock keeps workers evenly loaded, the progress bar moving and the loss in a crash small.
    """
    outcome = BatchResult(versions=provenance.versions())
    with template.plugins.in_use():
        deadline = solving_clock() + BATCH_SECONDS
        for index, span in enumerate(spans):
            _play(template, span, deadline, outcome)
            if solving_clock() > deadline:
                outcome.unplayed += spans[index + 1 :]
                break
    return outcome


def _play(template: Template, span: Span, deadline: float, outcome: BatchResult) -> None:
    swept = {key: label(value, template.levels[key]) for key, value in span.values.items()}
    run = {"point": span.point, "replication": span.replication, **swept}
    rounds, sellers = _Packer(template.round_columns, run), _Packer(template.seller_columns, run)
    reached = span.first
    try:
        market = template.market(span.values, span.replication)
        market.advance_to(span.first)
        market.forget()
        market.tally.clear()
        rounds_at_once = max(_WAITING_SELLERS // max(len(market.sellers), 1), 1)
        is_over = reached >= span.stop
        while not is_over:
            market.step()
            reached += 1
            is_over = reached == span.stop or (span.divisible and solving_clock() > deadline)
            if is_over or reached % rounds_at_once == 0:
                rounds.add(market.rows())
                sellers.add(market.seller_rows())
                market.forget()
    except (Exception, SystemExit) as error:  # a plug-in can raise anything
        outcome.faults.append(Fault(span.point, span.replication, reached, _describe(error)))
        return
    tables = rounds.pack(), sellers.pack(), json.dumps(market.tally)
    outcome.pieces.append(JournalPiece(span.point, span.replication, span.first, reached, *tables))
    if reached < span.stop:
        outcome.unplayed.append(span._replace(first=reached, suspect=False))


class _Packer:
    """Compresses the rows of one run as they come."""

    def __init__(self, columns: Sequence[str], run: dict[str, Any]) -> None:
        self._cells_of, self._run = itemgetter(*columns), run
        self._compressor = zlib.compressobj(level=1)
        self._packed = bytearray()

    def add(self, rows: Iterable[dict[str, Any]]) -> None:
        if rows:
            cells = (self._cells_of(row | self._run) for row in rows)
            self._packed += self._compressor.compress(csv_lines(cells))

    def pack(self) -> bytes:
        return bytes(self._packed + self._compressor.flush())


def _describe(error: BaseException) -> str:
    if isinstance(error, InputError):
        return str(error)
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return f"{type(error).__name__}: {error} ({PurePath(frame.filename).name}, line {frame.lineno})"
