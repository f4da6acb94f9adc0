"""Cells and rows as a file holds them, and names as they are compared and shown."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

MAX_ROWS = 5_000_000

# The line of the file (the row, in a workbook) and its cells, trimmed.
Row = tuple[int, list[str]]

_INVISIBLE = re.compile(
    r"\x1b\[[0-9;]*[A-Za-z]"  # a terminal's colour codes
    r"|[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\xad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069]"
    r"|[\ufeff\ufffe\uffff]"
)
_FORMULA = re.compile(r"'*[=+\-@]")


class Number(str):
    """A workbook's numeric cell. Unlike typed text, its point is known to be a decimal point."""

    __slots__ = ()


class Sheet(NamedTuple):
    """One way to see a file as rows: a sheet of a workbook, or text cut at one separator."""

    rows: Iterator[Row]
    description: str
    separator: str = ""
    title: str = ""


def clean_name(cell: str) -> str:
    """Return a name without what cannot be seen, so that names that look alike are alike."""
    name = " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).split())
    return name[1:] if name.startswith("'") and _FORMULA.match(name) else name


def seller_key(name: str) -> str:
    """Spellings of one seller must not count its stock twice: "Alder" is "ALDER"."""
    return unicodedata.normalize("NFKC", name).casefold()


def guard_name(name: str) -> str:
    """Keep a spreadsheet from running a name in a CSV file. `clean_name` undoes this."""
    return f"'{name}" if _FORMULA.match(name.lstrip()) else name


def quoted(cell: str) -> str:
    """Show a cell in a message."""
    return repr(str(cell) if len(cell) <= 60 else f"{cell[:57]}...")


def some(names: list[str], most: int = 5) -> str:
    """List the first few of `names` in a message."""
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(quoted, names[:most])) + rest
