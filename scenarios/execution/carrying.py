"""Takes the rounds that a folder holds into a new start, under today's columns and numbers."""

import csv
import io
import json
import zlib
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import Path

from tierbid.scenarios.execution.journal import Lock
from tierbid.scenarios.execution.matching import Match
from tierbid.scenarios.execution.work import Piece
from tierbid.scenarios.plan import Template
from tierbid.scenarios.store.folder import ROUNDS, SELLERS
from tierbid.scenarios.store.migration import in_columns
from tierbid.scenarios.store.tables import Cells, RoundId, by_round, parsed, stored_rounds

PIECE_ROUNDS = 1000

_Round = tuple[RoundId, list[Cells], list[Cells]]
"""A round's rows in both tables."""


def from_tables(folder: Path, match: Match, template: Template) -> Iterator[Piece]:
    """The rounds of a finished run, whose tables are known to be whole."""
    tables = [stored_rounds(folder / name, header) for name, header in match.info.headers.items()]
    tally = json.dumps(match.info.tally)
    for _, rounds in groupby(
        _paired(*tables), lambda each: (*each[0][:2], each[0][2] // PIECE_ROUNDS)
    ):
        yield _piece(list(rounds), match, template, tally)
        tally = "{}"


def from_journal(lock: Lock, match: Match, template: Template) -> Iterator[Piece]:
    """The intact rounds of an unfinished run."""
    info = match.info
    as_they_are = info.stamp and not match.renumbers and info.headers == template.headers
    for piece in lock.pieces(info.stamp):
        if as_they_are:
            yield piece
        elif rounds := _checked_rounds(piece, match):
            yield _piece(rounds, match, template, piece.tally)
        else:
            lock.losses = True


def rounds_of(
    piece: Piece, table: str, header: Sequence[str]
) -> Iterator[tuple[RoundId, list[Cells]]]:
    text = zlib.decompress({ROUNDS: piece.rounds, SELLERS: piece.sellers}[table]).decode()
    return by_round(parsed(io.StringIO(text, newline="")), header)


def _checked_rounds(piece: Piece, match: Match) -> list[_Round]:
    """Nothing, unless the rows are those that the piece claims. Format 1 has no other check."""
    try:
        rounds = list(_paired(*(rounds_of(piece, *table) for table in match.info.headers.items())))
    except (zlib.error, ValueError, csv.Error):
        return []
    claimed = ((piece.point, piece.replication, piece.first + at) for at in range(len(rounds)))
    fits = len(rounds) == piece.stop - piece.first and 0 <= piece.point < len(match.points)
    return rounds if fits and [key for key, _, _ in rounds] == list(claimed) else []


def _paired(
    rounds: Iterable[tuple[RoundId, list[Cells]]],
    sellers: Iterable[tuple[RoundId, list[Cells]]] | None = None,
) -> Iterator[_Round]:
    if sellers is None:
        return ((key, rows, []) for key, rows in rounds)
    return ((key, rows, more) for (key, rows), (_, more) in zip(rounds, sellers, strict=True))


def _piece(rounds: list[_Round], match: Match, template: Template, tally: str) -> Piece:
    (point, replication, first), _, _ = rounds[0]
    number = {"point": str(match.points[point])}

    def packed(rows: Iterable[Cells], columns: list[str]) -> bytes:
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerows(in_columns(row | number, columns) for row in rows)
        return zlib.compress(text.getvalue().encode(), 1)

    return Piece(
        match.points[point],
        replication,
        first,
        first + len(rounds),
        packed((row for _, rows, _ in rounds for row in rows), template.round_columns),
        packed((row for _, _, rows in rounds for row in rows), template.seller_columns),
        tally,
    )
