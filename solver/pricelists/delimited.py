"""Rows of a CSV or TSV file."""

import csv
import re
from collections.abc import Iterator

from tierbid.solver.errors import InputError
from tierbid.solver.pricelists.cells import MAX_ROWS, Row, Sheet
from tierbid.solver.text import decode

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
MAX_LINE_LENGTH = 1_000_000

_LINE = re.compile(r".*\n|.+")
_ENCODING_REMEDY = "Name the code page with --encoding, or save the file as UTF-8"


def text_sheets(data: bytes, name: str, encoding: str | None) -> list[Sheet]:
    """Offer the text cut at each usual separator. The right one is that which shows a header."""
    text, encoding = decode(data, name, encoding, _ENCODING_REMEDY)
    if text.count("\n") > MAX_ROWS:
        raise InputError(f"{name} has more than the limit of {MAX_ROWS:,} rows")
    if _has_long_line(text):
        raise InputError(f"{name} has a line past the limit of {MAX_LINE_LENGTH:,} characters")
    text = text.replace("\0", "")  # the padding of fixed-width exports
    return [
        Sheet(_rows(text, separator, name), f"{encoding} text, separated by {word}", separator)
        for separator, word in SEPARATORS.items()
    ]


def _has_long_line(text: str) -> bool:
    start = 0
    while len(text) - start > MAX_LINE_LENGTH:
        start = text.rfind("\n", start, start + MAX_LINE_LENGTH + 1) + 1
        if not start:
            return True
    return False


def _rows(text: str, separator: str, name: str) -> Iterator[Row]:
    # Spaces after a closing quote are padding. Anything else there is a stray quote, which
    # a lenient reader would let swallow the rows that follow.
    padding = re.compile(rf'(?<=[^"{separator} ]") +(?=[{separator}]|$)')
    lines = (match.group() for match in _LINE.finditer(text))
    if '" ' in text:
        lines = (padding.sub("", line) for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            cells = [cell.strip() for cell in cells]
            if any(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{name}, line {line}: a quotation mark is out of place, or a cell is too long "
            f"({error})"
        ) from None
