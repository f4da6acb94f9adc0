"""Names of items and sellers as they are compared, and as messages show them."""

import re
import unicodedata
from typing import Self

POINT = "\u2024"
"""The point in a workbook's number. Unlike a typed one, it is known to be a decimal point."""

_INVISIBLE = re.compile(
    r"\x1b\[[0-9;]*[A-Za-z]"  # a terminal's colour codes
    r"|[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\xad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069]"
    r"|[\ufeff\ufffe\uffff]"
    r"|_x00[01][0-9A-F]_"  # a workbook's line break, which some programs leave escaped
)
_FORMULA = re.compile(r"'*[=+\-@]")


class Notice(str):
    """A sentence about something that the reader assumed.

    Notices that say the same of different items or lines have the same `kind`.
    """

    kind: str

    def __new__(cls, text: str, kind: str = "") -> Self:
        notice = super().__new__(cls, text)
        notice.kind = kind or text
        return notice


def clean_name(cell: str) -> str:
    """Return a name without what cannot be seen, so that names that look alike are alike."""
    if not (cell.isascii() and cell.isprintable()) or "_x" in cell:
        cell = cell.replace("_x000A_", " ").replace(POINT, ".")
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
    name = " ".join(cell.split())
    return name[1:] if name[:1] == "'" and _FORMULA.match(name) else name


def same_name(name: str, typed: str) -> bool:
    """Whether the user means this header or sheet."""
    return clean_name(name).casefold() == clean_name(typed).casefold()


def seller_key(name: str) -> str:
    """Spellings of one seller must not count its stock twice: "Alder" is "ALDER"."""
    return unicodedata.normalize("NFKC", name).casefold()


def guard_name(name: str) -> str:
    """Keep a spreadsheet from running a name in a CSV file. `clean_name` undoes this."""
    return f"'{name}" if _FORMULA.match(name.lstrip()) else name


def quoted(cell: str) -> str:
    """Show a cell in a message."""
    return repr((cell if len(cell) <= 60 else f"{cell[:57]}...").replace(POINT, "."))


def some(names: list[str], most: int = 5) -> str:
    """List the first few of `names` in a message."""
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(quoted, names[:most])) + rest
