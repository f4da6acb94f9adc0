"""A run's CSV tables: reading them round by round, and checking that they are whole."""

import codecs
import csv
import hashlib
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import groupby, zip_longest
from operator import itemgetter
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from tierbid.errors import InputError
from tierbid.scenarios.cases import Values
from tierbid.scenarios.schema import Scenario

IDENTIFIERS = ("point", "replication", "round")
MAX_CELL_CHARACTERS = 2**30  # a swept list of values is one cell

Cells = dict[str, str]
RoundId = tuple[int, ...]
"""Point, replication and round."""


class TableRecord(BaseModel):
    """What run.json says that a table holds."""

    rows: int
    sha256: str
    """With line ends as \\n and no byte-order mark, which git or an editor may change."""


def record_of(path: Path) -> TableRecord:
    digest, lines = hashlib.sha256(), 0
    with path.open("rb") as file:
        block = file.readline().removeprefix(codecs.BOM_UTF8)
        while block:
            digest.update(block.replace(b"\r\n", b"\n") if b"\r" in block else block)
            lines += block.count(b"\n")
            block = file.read(2**20) + file.readline()
    return TableRecord(rows=max(lines - 1, 0), sha256=digest.hexdigest())


def broken_record(path: Path, record: TableRecord) -> str | None:
    """How a table differs from its record, if it does."""
    try:
        found = record_of(path)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if found.rows < record.rows:
        lost = record.rows - found.rows
        return f"{path.name} is cut short: it is missing {lost:,} of its {record.rows:,} rows"
    return None if found == record else f"{path.name} has been changed since it was written"


def broken_plan(
    tables: Mapping[Path, Sequence[str]],
    scenario: Scenario,
    sample: list[Values],
    failed: Collection[tuple[int, int]],
) -> str | None:
    """The first round that the tables lack. Format 1 has no records, so its plan must tell."""
    planned: Iterator[Any] = _planned(scenario, sample, failed)
    stored: list[Iterator[Any]] = [stored_rounds(path, columns) for path, columns in tables.items()]
    try:
        for expected, *found in zip_longest(planned, *stored):
            key, count = expected or (None, 0)
            for path, round_ in zip(tables, found, strict=True):
                if round_ is None and key is None:
                    continue
                if key is None or (round_ and round_[0] == key and len(round_[1]) > count):
                    return f"{path.name} has rows too many at {place(round_[0])}"
                if round_ is None or round_[0] != key or len(round_[1]) < count:
                    return f"{path.name} is missing rows, the first at {place(key)}"
                count = int(round_[1][0].get("offer_count", 0))  # the rows of the sellers' table
    except ValueError as error:
        return str(error)
    unended = [path for path in tables if not _ends_in_a_line_end(path)]
    return f"{unended[0].name} is cut short in its last row" if unended else None


def _planned(
    scenario: Scenario, sample: list[Values], failed: Collection[tuple[int, int]]
) -> Iterator[tuple[RoundId, int]]:
    """Each round, and the rows that it has in rounds.csv."""
    for point in range(scenario.points):
        settings = scenario.at(scenario.values(sample, point))
        rows = len(settings.buyer.methods)
        for replication in range(settings.replications):
            if (point, replication) not in failed:
                yield from (((point, replication, n), rows) for n in range(settings.rounds))


def _ends_in_a_line_end(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(-1, 2)
        return file.read() == b"\n"


def stored_rounds(path: Path, columns: Sequence[str]) -> Iterator[tuple[RoundId, list[Cells]]]:
    """The rows of each round in turn."""
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            lines = parsed(file)
            header = next(lines, [])
            if absent := [name for name in columns if name not in header]:
                raise InputError(f"the column {absent[0]} is missing")
            yield from by_round(lines, header)
    except (ValueError, csv.Error) as error:
        line = max(getattr(lines, "line_num", 1), 1)
        raise InputError(f"{path} is damaged at line {line:,}: {error}") from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def parsed(text: Iterable[str]) -> Iterator[list[str]]:
    csv.field_size_limit(max(csv.field_size_limit(), MAX_CELL_CHARACTERS))
    return csv.reader(text)


def by_round(
    lines: Iterable[list[str]], header: Sequence[str]
) -> Iterator[tuple[RoundId, list[Cells]]]:
    rows = (_named(cells, header) for cells in lines if cells)
    for key, group in groupby(rows, itemgetter(*IDENTIFIERS)):
        yield tuple(map(int, key)), list(group)


def _named(cells: list[str], header: Sequence[str]) -> Cells:
    if len(cells) != len(header):
        cause = "it is cut short: " if len(cells) < len(header) else ""
        raise InputError(f"{cause}the row has {len(cells)} cells, not {len(header)}")
    return dict(zip(header, cells, strict=True))


def place(key: RoundId) -> str:
    return ", ".join(f"{name} {number}" for name, number in zip(IDENTIFIERS, key, strict=True))
