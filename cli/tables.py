"""Print a table of ready-formatted text, so that nothing in it is read as markup or cut off."""

import shutil
import textwrap
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

if TYPE_CHECKING:
    import pandas as pd

UNLIMITED_WIDTH = 10_000
WIDEST_CELL = 64


def print_table(frame: "pd.DataFrame", title: str = "") -> None:
    """Print `frame` to standard output. Cells wrap only in prose, or to fit a terminal."""
    from tierbid.analysis import tables

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for name, numeric in zip(frame, tables.Table(title, frame).numeric, strict=True):
        cells = frame[name].astype(str)
        prose = cells.str.contains(r"\. ").any()
        header = Text(str(name))
        longest_word = max(map(len, header.plain.split()), default=0)
        table.add_column(
            header,
            justify="right" if numeric else "left",
            overflow="fold",
            max_width=min(
                max(longest_word, *map(len, cells), 8), WIDEST_CELL if prose else UNLIMITED_WIDTH
            ),
        )
    for row in frame.itertuples(index=False):
        table.add_row(*(Text(str(cell)) for cell in row))
    console = Console()
    if not console.is_terminal:
        console = Console(width=UNLIMITED_WIDTH)
    if title:
        console.print(Text(title, style="bold"))
    console.print(table)


def print_note(text: str) -> None:
    if text:
        print(textwrap.fill(text, min(shutil.get_terminal_size().columns, 100)))
