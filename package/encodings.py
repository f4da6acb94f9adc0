"""Text files as people save them: any Unicode form, Windows code pages, any line end."""

import codecs
import gc
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from tierbid.errors import InputError

log = logging.getLogger(__name__)

FilePath = str | PathLike[str]

MAX_FILE_BYTES = 256 * 2**20

_BYTE_ORDER_MARKS = (  # UTF-32 first: its little-endian mark starts with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "gbk", "cp932", "cp949", "cp950")
# What Western text does not hold, and other encodings do when they are read as Windows-1252.
_NOT_WESTERN = re.compile(
    rb"[\x81\x8d\x8f\x90\x9d]"  # unassigned bytes
    rb"|[\xc0-\xff]{4}|[\x80-\x9f\xa1-\xff]{5}"  # long runs of accents and signs
    rb"|(?<![A-Za-z\x80-\xff])[\x81-\x9f\xa1-\xff]{2,}(?![A-Za-z\x80-\xff])"  # words of them
    rb"|[\xc2\xc3][\x80-\x90\x98\x9c\x9f\xa1-\xbf]"  # UTF-8 among other bytes
    rb"|[A-Za-z\xc0-\xff][\xa3\xa5\xb3\xb9\xbc-\xbf][A-Za-z\xc0-\xff]|[\xa3\xa5][\xc0-\xff]"
)
_BINARY = re.compile(rb"[\x01-\x08\x0e-\x19]")


def read_text(path: FilePath, encoding: str | None = None) -> str:
    """Return the file's text with "\\n" line ends, or raise InputError.

    `encoding` names the code page of a file that is not Unicode.
    """
    text, _ = decode(read_bytes(path), str(path), encoding, remedy="Save the file as UTF-8")
    return text


@contextmanager
def collecting_paused() -> Iterator[None]:
    """Reading a file or compiling makes millions of objects, which the collector would walk."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def read_bytes(path: FilePath) -> bytes:
    """Return the file's content. It may be a pipe, whose size is not known beforehand."""
    try:
        too_large = Path(path).stat().st_size > MAX_FILE_BYTES
        with Path(path).open("rb") as file:
            data = b"" if too_large else file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None
    if too_large or len(data) > MAX_FILE_BYTES:
        raise InputError(f"{path} is larger than the limit of {MAX_FILE_BYTES // 2**20} MB")
    return data


def decode(data: bytes, name: str, encoding: str | None, remedy: str) -> tuple[str, str]:
    """Return the text and the encoding that it had. `remedy` says how to settle a doubt."""
    if encoding is not None:
        _check_encoding(encoding)
    chosen = _unicode_form(data) or encoding or _western_code_page(data, name, remedy)
    try:
        text = data.decode(chosen)
    except UnicodeError as error:
        before = data[: getattr(error, "start", 0)].decode(chosen, "replace")
        line = _unix_line_ends(before).count("\n") + 1
        raise InputError(f"{name}, line {line}: this is not valid {chosen}. {remedy}.") from None
    # Joined files repeat the byte-order mark, and DOS programs end a file with Ctrl-Z.
    return _unix_line_ends(text.replace("\ufeff", "").rstrip("\x1a")), chosen


def _unix_line_ends(text: str) -> str:
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _check_encoding(encoding: str) -> None:
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        usual = ", ".join(_CODE_PAGES)
        raise InputError(f"{encoding!r} is not an encoding; usual ones are {usual}") from None


def _unicode_form(data: bytes) -> str | None:
    for mark, form in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return form
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 40:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        data.isascii() or data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _western_code_page(data: bytes, name: str, remedy: str) -> str:
    """Take Windows-1252 where that reads as Western text. Nothing marks any other code page."""
    if _BINARY.search(data, 0, 4096):
        raise InputError(f"{name} is not a text file")
    doubt = _NOT_WESTERN.search(data)
    first = doubt or re.search(rb"[\x80-\xff]", data)
    assert first is not None
    line = len(data[: first.start() + 1].splitlines())
    word = _word_at(data, first.start())
    if doubt:
        raise InputError(
            f"{name}, line {line}: the file is not UTF-8, and does not say which code page it "
            f"has. {_readings(word)}{remedy}."
        )
    log.warning(
        "%s is not UTF-8 and was read as Windows-1252, so line %d has %r. Is that wrong? %s.",
        *(name, line, word.decode("cp1252"), remedy),
    )
    return "cp1252"


def _word_at(data: bytes, position: int) -> bytes:
    boundary = rb'[\r\n\t;"]|,(?!\d)|(?<!\d),'
    before = re.split(boundary, data[max(position - 30, 0) : position])[-1]
    return before + re.split(boundary, data[position : position + 40])[0]


def _readings(word: bytes) -> str:
    """Show `word` in each code page, so that its owner can see which one is right."""
    readings: dict[str, str] = {}
    for page in _CODE_PAGES:
        text = word.decode(page, "replace")
        if "\ufffd" not in text and text.isprintable():
            readings.setdefault(text, page)
    listed = ", ".join(f"{text!r} in {page}" for text, page in readings.items())
    return f"It reads {listed}. " if listed else ""
