"""The store of a run in progress: one SQLite file, which also locks the folder.

A batch is stored in one transaction, so a crash leaves all of it or none. The operating system
drops the lock with the process, however that ends.
"""

import csv
import io
import sqlite3
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from tierbid.scenarios.execution.work import BatchResult, Fault
from tierbid.scenarios.store.migration import in_columns
from tierbid.solver import InputError

Table = Literal["rounds", "sellers"]
MAX_NOTICES = 10

_SCHEMA = """
PRAGMA locking_mode = EXCLUSIVE;
BEGIN EXCLUSIVE;
CREATE TABLE IF NOT EXISTS pieces (
    point, replication, first, stop, rounds, sellers, PRIMARY KEY (point, replication, first)
);
CREATE TABLE IF NOT EXISTS faults (
    point, replication, round, error, PRIMARY KEY (point, replication, round)
);
CREATE TABLE IF NOT EXISTS notices (notice PRIMARY KEY);
DELETE FROM faults; -- a failure is never remembered: each start tries it again
COMMIT;
"""


class Journal:
    """Pieces of runs, as compressed CSV, in whatever order they were finished."""

    def __init__(self, path: Path) -> None:
        self._db = sqlite3.connect(path, timeout=0.2)
        try:
            self._db.executescript(_SCHEMA)
        except sqlite3.Error as error:
            self._db.close()
            if error.sqlite_errorname == "SQLITE_BUSY":
                raise InputError(
                    f"another run is writing to {path.parent}; wait for it, or give another --out"
                ) from None
            if error.sqlite_errorname in ("SQLITE_NOTADB", "SQLITE_CORRUPT"):
                raise InputError(f"{path} is damaged; delete it to start the run afresh") from None
            raise

    def close(self) -> None:
        self._db.close()

    def store(self, outcome: BatchResult) -> list[str]:
        """Keep what a batch produced, and return those of its notices that are new."""
        known = self.notices()
        new = [notice for notice in outcome.notices if notice not in known]
        new = new[: MAX_NOTICES - len(known)]
        with self._db:
            self._db.executemany("INSERT INTO pieces VALUES (?, ?, ?, ?, ?, ?)", outcome.pieces)
            self._db.executemany("INSERT INTO faults VALUES (?, ?, ?, ?)", outcome.faults)
            self._db.executemany("INSERT INTO notices VALUES (?)", [(text,) for text in new])
        return new

    def change_columns(self, table: Table, then: list[str], now: list[str]) -> None:
        def changed(packed: bytes, point: int) -> bytes:
            rows = list(csv.reader(io.StringIO(zlib.decompress(packed).decode(), newline="")))
            if not rows or len(rows[0]) != len(then):
                return packed
            text = io.StringIO()
            csv.writer(text, lineterminator="\n").writerows(in_columns(rows, then, now, point))
            return zlib.compress(text.getvalue().encode())

        self._db.create_function("changed", 2, changed)
        with self._db:
            self._db.execute(f"UPDATE pieces SET {table} = changed({table}, point)")

    def gaps(self, point: int, replication: int, rounds: int) -> list[tuple[int, int]]:
        """The stretches of a run, as (first, stop), that are not stored yet."""
        stored = self._db.execute(
            "SELECT first, stop FROM pieces WHERE point = ? AND replication = ? ORDER BY first",
            (point, replication),
        )
        edges = [0, *(edge for piece in stored for edge in piece), rounds]
        return [gap for gap in zip(edges[::2], edges[1::2], strict=True) if gap[0] < gap[1]]

    def failed_before(self, point: int, replication: int, round_: int) -> bool:
        query = "SELECT 1 FROM faults WHERE point = ? AND replication = ? AND round < ?"
        return self._db.execute(query, (point, replication, round_)).fetchone() is not None

    def rounds_stored(self) -> int:
        return int(self._db.execute("SELECT total(stop - first) FROM pieces").fetchone()[0])

    def faults(self) -> list[Fault]:
        """The first fault of each run that had one."""
        query = "SELECT point, replication, min(round), error FROM faults GROUP BY 1, 2"
        return [Fault(*row) for row in self._db.execute(f"{query} ORDER BY 1, 2")]

    def notices(self) -> list[str]:
        return [notice for (notice,) in self._db.execute("SELECT notice FROM notices ORDER BY 1")]

    def read(self, table: Table) -> Iterator[bytes]:
        """The CSV of every run that did not fail, in order, a megabyte at most at a time."""
        query = f"""
            SELECT {table} FROM pieces WHERE NOT EXISTS (
                SELECT 1 FROM faults WHERE point = pieces.point AND replication = pieces.replication
            ) ORDER BY point, replication, first"""
        for (packed,) in self._db.execute(query):
            unpacker = zlib.decompressobj()
            while block := unpacker.decompress(packed, 2**20):
                yield block
                packed = unpacker.unconsumed_tail
