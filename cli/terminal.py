"""Print a table of ready-formatted text, so that nothing in it is read as markup or cut off."""

import shutil
import textwrap
from typing import TYPE_CHECKING

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

if TYPE_CHECKING:
    import pandas as pd

UNLIMITED_WIDTH = 10_000
NARROWEST_CELL, WIDEST_CELL = 7, 72
COLUMN_GAP = 2


def print_table(frame: "pd.DataFrame", title: str = "") -> None:
    """Print `frame` to standard output. Cells wrap between words, and never within a number."""
    from tierbid.analysis import Table as TextTable

    room = Console().width if Console().is_terminal else UNLIMITED_WIDTH
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    numeric = TextTable(title, frame).numeric
    for name, width, right in zip(frame, _widths(frame, room), numeric, strict=True):
        table.add_column(Text(name), justify="right" if right else "left", width=width)
    for row in frame.itertuples(index=False):
        table.add_row(*map(Text, row))
    console = Console(width=UNLIMITED_WIDTH)
    if title:
        console.print(Text(title, style="bold"))
    console.print(table)


def _widths(frame: "pd.DataFrame", room: int) -> list[int]:
    """Narrow the column with most to spare until all fit, but none below its longest word."""
    least = [max(map(cell_len, " ".join([name, *frame[name]]).split())) for name in frame]
    widths = [
        max(narrowest, NARROWEST_CELL, min(max(map(cell_len, frame[name])), WIDEST_CELL))
        for name, narrowest in zip(frame, least, strict=True)
    ]
    while sum(widths) + COLUMN_GAP * (len(widths) - 1) > room and widths != least:
        widths[max(range(len(widths)), key=lambda at: widths[at] - least[at])] -= 1
    return widths


def print_note(text: str) -> None:
    if text:
        print(textwrap.fill(text, min(shutil.get_terminal_size().columns, 100)))
