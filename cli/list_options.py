"""The arguments that say how to read a price list, for `clear` and `check`."""

from pathlib import Path
from typing import Annotated

import typer

READING = "Reading the file"

Files = Annotated[
    list[Path],
    typer.Argument(
        metavar="FILE...", help="Price lists: CSV, TSV, xlsx, xls or ods.", readable=False
    ),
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
Column = Annotated[
    list[str] | None,
    typer.Option(
        metavar="ROLE=HEADER",
        help="Say what a column holds, such as unit_price=Netto. Can be repeated.",
        rich_help_panel=READING,
    ),
]
Ignore = Annotated[
    list[str] | None,
    typer.Option(
        metavar="HEADER",
        help="Pass over a column, or a note that starts so. Can be repeated.",
        rich_help_panel=READING,
    ),
]
On = Annotated[
    str | None,
    typer.Option(
        metavar="DATE",
        help="Take the prices that are valid on this day, such as 2026-05-31, not today.",
        rich_help_panel=READING,
    ),
]
Rate = Annotated[
    list[str] | None,
    typer.Option(
        metavar="CURRENCY=RATE",
        help="What a currency is worth in yours, such as USD=0.92. Can be repeated.",
        rich_help_panel=READING,
    ),
]
Times = Annotated[
    int, typer.Option(metavar="N", help="Buy the bill N times, as for N boards.", min=1)
]
