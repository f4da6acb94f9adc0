"""The store of a run in progress: one SQLite file, which also locks the folder.

A batch is stored in one transaction, so a crash leaves all of it or none. The operating system
drops the lock with the process, however that ends. SQLite does not notice a changed byte, so each
piece has a checksum, which also ties it to its run.
"""

import io
import os
import sqlite3
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from tierbid.errors import InputError, RunStoppedError
from tierbid.scenarios.execution.work import Fault, JournalPiece
from tierbid.scenarios.store.csv_tables import Cells, RoundId, by_round, parsed
from tierbid.scenarios.store.folder import ROUNDS, SELLERS
from tierbid.wording import argument

_SCHEMA = """
CREATE TABLE pieces (
    point, replication, first, stop, rounds, sellers, tally, checksum,
    PRIMARY KEY (point, replication, first)
);
CREATE TABLE faults (point, replication, round, error, PRIMARY KEY (point, replication, round));
"""
_LOCK = "PRAGMA locking_mode = EXCLUSIVE; PRAGMA writable_schema = ON; BEGIN EXCLUSIVE; COMMIT;"
_NOT_DAMAGE = ("SQLITE_BUSY", "SQLITE_FULL", "SQLITE_IOERR", "SQLITE_CANTOPEN", "SQLITE_PERM")
_MOST_UNREADABLE_IN_A_ROW = 10_000


class Journal:
    """Pieces of runs, as compressed CSV, in whatever order they were finished.

    A new one is empty, and lies in a temporary file until a `Lock` takes it over.
    """

    def __init__(self, stamp: str = "") -> None:
        self._stamp = stamp
        self.db = sqlite3.connect("")
        self.db.executescript(_SCHEMA)
        self.in_file = False

    def close(self) -> None:
        """A file that a `Lock` has taken over stays locked."""
        if not self.in_file:
            self.db.close()

    def store(self, pieces: Iterable[JournalPiece], faults: Iterable[Fault] = ()) -> None:
        """Keep each piece whose rounds are all new."""
        overlap = "SELECT stop > ? FROM pieces WHERE point = ? AND replication = ? AND first < ?"
        with self.db:
            for piece in pieces:
                place = (piece.first, piece.point, piece.replication, piece.stop)
                if self.db.execute(f"{overlap} ORDER BY first DESC", place).fetchone() != (1,):
                    row = (*piece, _checksum(piece, self._stamp))
                    self.db.execute("INSERT INTO pieces VALUES (?, ?, ?, ?, ?, ?, ?, ?)", row)
            self.db.executemany("INSERT INTO faults VALUES (?, ?, ?, ?)", faults)

    def gaps(self, point: int, replication: int, rounds: int) -> list[tuple[int, int]]:
        """The stretches of a run, as (first, stop), that are not stored yet."""
        stored = self.db.execute(
            "SELECT first, stop FROM pieces WHERE point = ? AND replication = ? ORDER BY first",
            (point, replication),
        )
        edges = [0, *(edge for piece in stored for edge in piece), rounds]
        return [gap for gap in zip(edges[::2], edges[1::2], strict=True) if gap[0] < gap[1]]

    def failed_before(self, point: int, replication: int, round_: int) -> bool:
        query = "SELECT 1 FROM faults WHERE point = ? AND replication = ? AND round < ?"
        return self.db.execute(query, (point, replication, round_)).fetchone() is not None

    def rounds_stored(self) -> int:
        return int(self.db.execute("SELECT total(stop - first) FROM pieces").fetchone()[0])

    def points(self) -> list[int]:
        return [
            point for (point,) in self.db.execute("SELECT DISTINCT point FROM pieces ORDER BY 1")
        ]

    def first_piece(self, point: int) -> JournalPiece:
        query = "SELECT * FROM pieces WHERE point = ? ORDER BY replication, first"
        return JournalPiece(*self.db.execute(query, (point,)).fetchone()[:-1])

    def faults(self) -> list[Fault]:
        """The first fault of each run that had one."""
        query = "SELECT point, replication, min(round), error FROM faults GROUP BY 1, 2"
        return [Fault(*row) for row in self.db.execute(f"{query} ORDER BY 1, 2")]

    def pieces(self) -> Iterator[JournalPiece]:
        """Those of every run that did not fail, in order."""
        query = """
            SELECT * FROM pieces WHERE NOT EXISTS (
                SELECT 1 FROM faults WHERE point = pieces.point AND replication = pieces.replication
            ) ORDER BY point, replication, first"""
        for row in self.db.execute(query):
            if (piece := _intact(row, self._stamp)) is None:
                raise RunStoppedError("the journal was damaged while the run went on")
            yield piece


class Lock:
    """A folder's journal file, which one process at a time can hold."""

    def __init__(self, path: Path, *, ours: bool) -> None:
        """`ours` says that the folder holds a run, so that a file beyond reading may be emptied."""
        self._path = path
        self._made = not path.exists()
        self.losses = False
        """Whether damaged work has been found, and left out."""
        try:
            self._open()
        except sqlite3.Error as error:
            if not self._is_damage(error):
                raise
            if not ours:
                raise InputError(f"{path} is damaged or not tierbid's; delete it") from None
            self._open_emptied()

    def pieces(self, stamp: str | None) -> Iterator[JournalPiece]:
        """What is intact of an earlier start. Without a stamp, the caller must check each."""
        for row in self._readable_rows():
            if piece := _intact(row, stamp):
                yield piece
            else:
                self.losses = True

    def take_over(self, journal: Journal) -> None:
        """Replace all that the file holds with `journal`, which from now on writes to it."""
        try:
            journal.db.backup(self._db)
        except sqlite3.Error as error:
            if not self._is_damage(error):
                raise
            self._open_emptied()
            journal.db.backup(self._db)
        journal.db.close()
        journal.db, journal.in_file, self._made = self._db, True, False

    def remove(self) -> None:
        """While the lock is still ours, where the system allows that."""
        try:
            self._path.unlink(missing_ok=True)
        except PermissionError:
            self._db.close()
            with suppress(OSError):
                self._path.unlink()

    def close(self) -> None:
        if self._made:
            self.remove()
        self._db.close()

    def _open(self) -> None:
        self._db = sqlite3.connect(self._path, timeout=0.2)
        self._db.text_factory = lambda text: text.decode(errors="replace")
        try:
            self._db.executescript(_LOCK)  # writable_schema lets it read a file that is cut short
        except sqlite3.Error as error:
            self._db.close()
            if error.sqlite_errorname != "SQLITE_BUSY":
                raise
            raise InputError(
                f"another run is writing to {self._path.parent}; wait for it, "
                f"or give another folder with {argument('out', 'DIR')}"
            ) from None

    def _open_emptied(self) -> None:
        self._db.close()
        os.truncate(self._path, 0)
        self.losses = True
        self._open()

    def _readable_rows(self) -> Iterator[tuple[object, ...]]:
        """Steps over what SQLite cannot read, so that one bad page does not lose the rest."""
        with suppress(sqlite3.Error, UnicodeError):
            if not self._db.execute("SELECT 1 FROM sqlite_master").fetchone():
                return  # a new file, which has no tables yet
        last, misses = 0, 0
        while misses < _MOST_UNREADABLE_IN_A_ROW:
            try:
                query = "SELECT rowid, * FROM pieces WHERE rowid > ?"
                for rowid, *row in self._db.execute(query, (last,)):
                    last, misses = max(last + 1, rowid), 0
                    yield tuple(row)
                return
            except (sqlite3.Error, UnicodeError):
                self.losses, last, misses = True, min(last + 1, 2**62), misses + 1

    def _is_damage(self, error: sqlite3.Error) -> bool:
        writable = all(os.access(path, os.W_OK) for path in (self._path, self._path.parent))
        return writable and not getattr(error, "sqlite_errorname", "").startswith(_NOT_DAMAGE)


@contextmanager
def disk_errors(folder: object) -> Iterator[None]:
    """Put a failure of the disk or of the journal into plain words."""
    try:
        yield
    except (PermissionError, NotADirectoryError, FileExistsError, FileNotFoundError) as error:
        raise InputError(f"cannot write to {folder}: {error.strerror}") from None
    except (OSError, sqlite3.DatabaseError) as error:
        cause = getattr(error, "strerror", None) or error
        raise RunStoppedError(f"cannot write to {folder}: {cause}") from error


def rounds_of(
    piece: JournalPiece, table: str, header: Sequence[str]
) -> Iterator[tuple[RoundId, list[Cells]]]:
    """The rows that `piece` holds for one table, round by round."""
    text = zlib.decompress({ROUNDS: piece.rounds, SELLERS: piece.sellers}[table]).decode()
    return by_round(parsed(io.StringIO(text, newline="")), header)


def _checksum(piece: JournalPiece, stamp: str) -> int:
    heading = repr((stamp, *piece[:4], piece.tally, len(piece.rounds))).encode()
    return zlib.crc32(piece.sellers, zlib.crc32(piece.rounds, zlib.crc32(heading)))


def _intact(row: tuple, stamp: str | None) -> JournalPiece | None:
    if [type(cell) for cell in row[:6]] != [int, int, int, int, bytes, bytes]:
        return None
    if stamp is None:
        return JournalPiece(*row) if len(row) == 6 else None
    piece = JournalPiece(*row[:7])
    return piece if row[7:] == (_checksum(piece, stamp),) else None
