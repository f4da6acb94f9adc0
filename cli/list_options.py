"""The arguments that say how to read a price list, for `clear` and `check`."""

from pathlib import Path
from typing import Annotated

import typer

READING = "Reading the file"

File = Annotated[
    Path, typer.Argument(metavar="FILE", help="A price list: CSV, TSV or xlsx.", readable=False)
]
Item = Annotated[
    str | None, typer.Option(metavar="NAME", help="The item, in a file that holds several.")
]
DecimalMark = Annotated[
    str | None,
    typer.Option(
        metavar=".|,",
        help="The decimal mark, where a number such as 1,250 can be read both ways.",
        rich_help_panel=READING,
    ),
]
Encoding = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="The code page of a file that is not Unicode, such as cp1251.",
        rich_help_panel=READING,
    ),
]
Sheet = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The sheet of a workbook.", rich_help_panel=READING),
]
