"""The arguments of `clear` that make a purchase one problem: sellers' terms and buyer's limits."""

import re
from pathlib import Path
from typing import Annotated, Any

import typer

from tierbid.errors import InputError
from tierbid.solver.baskets import Limits


def _option(metavar: str, text: str, **more: Any) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="Terms and limits", **more)


def units(typed: str) -> int:
    """Take 6,000 as well as 6000. A point is refused, since 6.000 could be six."""
    if not re.fullmatch(r"[0-9]{1,30}|[1-9][0-9]{0,2}([,' _][0-9]{3}){1,9}", typed.strip()):
        raise typer.BadParameter(f"give a whole number of units, such as 6000, not {typed!r}")
    return int(re.sub(r"\D", "", typed))


def _gap(typed: str) -> float:
    try:
        return float(typed.removesuffix("%")) / (100 if typed.endswith("%") else 1)
    except ValueError:
        raise typer.BadParameter(f"give a share such as 0.001 or 0.1%, not {typed!r}") from None


Terms = Annotated[
    Path | None, _option("FILE", "Each seller's freight, minimum spend and order discounts.")
]
TermsSheet = Annotated[str | None, _option("NAME", "The sheet of the terms.")]
Gap = Annotated[
    float | None, _option("G", "Stop this near the optimum (0.01%); 0 for a proof.", parser=_gap)
]
Alone = Annotated[
    bool,
    typer.Option(
        "--alone",
        help="Clear each item by itself, and charge the terms afterwards.",
        rich_help_panel="Terms and limits",
    ),
]
MaxSellers = Annotated[int | None, _option("N", "Order from at most N sellers.", min=1)]
MinSellers = Annotated[int | None, _option("N", "Order from at least N sellers.", min=1)]
MaxShare = Annotated[
    str | None, _option("S", "The most of each item from one seller, such as 0.6 or 60%.")
]
Exclude = Annotated[list[str] | None, _option("NAME", "Leave out a seller. Can be repeated.")]
Require = Annotated[
    list[str] | None, _option("NAME=UNITS", "Buy at least so many from a seller. Can be repeated.")
]


def limits_of(
    most: int | None, fewest: int | None, share: str | None, exclude: Exclude, require: Require
) -> Limits:
    required: dict[str, int] = {}
    for typed in require or ():
        name, _, count = typed.rpartition("=")
        if not name or name in required:
            raise InputError(f"--require takes each seller once, as NAME=UNITS; not {typed!r}")
        required[name] = units(count)
    return Limits(most, fewest, share, exclude or (), required)
