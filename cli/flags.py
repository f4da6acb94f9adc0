"""Groups of flags that are declared once: how files are read, limits, and a method's options.

A group is a function whose parameters are its flags. `with_options` adds them to a command.
"""

import functools
import inspect
import logging
import os
import re
import shlex
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from tierbid.errors import InputError
from tierbid.pricelists import InputFiles, Reading
from tierbid.solver import METHOD_OPTIONS, METHODS, Option, methods_taking
from tierbid.solver.baskets import Limits
from tierbid.wording import argument

log = logging.getLogger(__name__)

READING, LIMITS, SEARCH = "Reading the file", "Terms and limits", "Search"


def option(metavar: str, text: str, panel: str | None = None, **more: Any) -> Any:
    """A flag that takes a value, with its help under the heading `panel`."""
    return typer.Option(metavar=metavar, help=text, rich_help_panel=panel, **more)


def switch(flag: str, text: str, panel: str | None = None) -> Any:
    """A flag that takes no value, and has no form that starts with --no."""
    return typer.Option(flag, help=text, rich_help_panel=panel)


Files = Annotated[
    list[Path],
    typer.Argument(
        metavar="FILE...", help="Price lists: CSV, TSV, xlsx, xls or ods.", readable=False
    ),
]
ItemName = Annotated[str | None, option("NAME", "Choose the item, in a file that holds several.")]
TermsFiles = Annotated[
    list[Path] | None,
    option(
        "FILE", "Apply these freights, minimum spends and discounts. Several files combine.", LIMITS
    ),
]
TermsSheet = Annotated[
    str | None, option("NAME", "Read the terms from this sheet of their workbook.", LIMITS)
]


def with_options(**groups: Callable[..., Any]) -> Callable[[Callable[..., Any]], Any]:
    """Replace parameters of a command by groups of flags.

    Args:
        **groups: For a parameter of the command, the function that makes its value from flags.

    Returns:
        A decorator for the command.
    """
    flags = {name: inspect.signature(group).parameters for name, group in groups.items()}

    def decorate(command: Callable[..., Any]) -> Any:
        @functools.wraps(command)
        def run(**given: Any) -> Any:
            for name, group in groups.items():
                given[name] = group(**{flag: given.pop(flag) for flag in flags[name]})
            return command(**given)

        parameters = [
            flag.replace(kind=flag.KEYWORD_ONLY)
            for name, own in inspect.signature(command).parameters.items()
            for flag in (flags[name].values() if name in flags else [own])
        ]
        return _declare(run, parameters)

    return decorate


def _declare(function: Any, parameters: list[inspect.Parameter]) -> Any:
    """Make typer see `parameters` in place of the function's own."""
    function.__signature__ = inspect.Signature(parameters)
    function.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return function


def reading_options(
    decimal: Annotated[
        str | None,
        option(
            "MARK",
            "Give the decimal mark (. or ,) where a number such as 1,250 can be read both ways.",
            READING,
        ),
    ] = None,
    encoding: Annotated[
        str | None,
        option(
            "NAME", "Give the code page of a file that is not Unicode, such as cp1251.", READING
        ),
    ] = None,
    sheet: Annotated[str | None, option("NAME", "Read this sheet of a workbook.", READING)] = None,
    column: Annotated[
        list[str] | None,
        option(
            "ROLE=HEADER",
            "Say what a column holds, by its header or its letter: unit_price=Netto, "
            "unit_price=C or demand=bill.csv:C. Repeatable.",
            READING,
        ),
    ] = None,
    ignore: Annotated[
        list[str] | None,
        option(
            "HEADER",
            "Pass over a column, by header or letter, or a note that starts so. Repeatable.",
            READING,
        ),
    ] = None,
    on: Annotated[
        str | None,
        option("DATE", "Take the prices of this day, such as 2026-05-31, not of today.", READING),
    ] = None,
    rate: Annotated[
        list[str] | None,
        option(
            "CURRENCY=RATE",
            "Say what a currency is worth in yours, such as USD=0.92. Repeatable.",
            READING,
        ),
    ] = None,
) -> dict[str, Any]:
    """How files are read, as the keyword arguments of `read_offers` and `Reading.of`."""
    return {
        "decimal": decimal,
        "encoding": encoding,
        "sheet": sheet,
        "column": column,
        "ignore": ignore,
        "on": on,
        "rate": rate,
    }


def input_files(
    files: list[Path], reading: dict[str, Any], terms: TermsFiles, terms_sheet: TermsSheet
) -> InputFiles:
    """The price lists, with the terms of all files that --terms names."""
    if terms_sheet and not terms:
        log.warning("--terms-sheet has no effect without --terms.")
    return InputFiles(files, Reading.of(**reading), terms=terms or (), terms_sheet=terms_sheet)


def typed_command() -> str:
    """The command that is running, quoted so that it can be pasted into the same shell."""
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return join(["tierbid", *sys.argv[1:]])


def limit_options(
    max_sellers: Annotated[
        int | None, option("N", "Order from at most N sellers.", LIMITS, min=1)
    ] = None,
    min_sellers: Annotated[
        int | None, option("N", "Order from at least N sellers.", LIMITS, min=1)
    ] = None,
    max_share: Annotated[
        str | None,
        option(
            "S", "Buy at most this share of each item from one seller, such as 0.6 or 60%.", LIMITS
        ),
    ] = None,
    exclude: Annotated[
        list[str] | None, option("NAME", "Leave out a seller. Repeatable.", LIMITS)
    ] = None,
    require: Annotated[
        list[str] | None,
        option("NAME=UNITS", "Buy at least so many from a seller. Repeatable.", LIMITS),
    ] = None,
) -> Limits:
    """The buyer's limits on the sellers."""
    required: dict[str, int] = {}
    for typed in require or ():
        name, _, count = typed.rpartition("=")
        if not name or name in required:
            raise InputError(f"--require takes each seller once, as NAME=UNITS; not {typed!r}")
        required[name] = units(count)
    return Limits(max_sellers, min_sellers, max_share, exclude or (), required)


def search_options(
    method: Annotated[
        str, option("M", f"Clear with one of {', '.join(METHODS)}.", SEARCH)
    ] = "exact",
    time_limit: Annotated[
        float | None,
        option("SECONDS", "Stop each search after this time, 60 seconds by default.", SEARCH),
    ] = None,
    node_limit: Annotated[
        int | None, option("N", "Stop each search after this many nodes.", SEARCH)
    ] = None,
    **steering: Any,
) -> dict[str, Any]:
    """The method, its limits and those of its options that were typed, as `clear` takes them."""
    given = {name: value for name, value in steering.items() if value}
    for name, value in given.items():
        if isinstance(value, list):
            given[name] = [word.strip() for listed in value for word in listed.split(",")]
        if method not in (takers := methods_taking(name)):
            flag = argument(name)
            log.warning("%s has no effect without --method %s.", flag, " or ".join(takers))
    return {"method": method, "time_limit": time_limit, "node_limit": node_limit, **given}


def _method_flag(row: Option) -> inspect.Parameter:
    """The flag for one row of the solver's own table of options."""
    kinds: dict[type, Any] = {bool: bool, tuple: list[str] | None, str: str | None}
    text = f"For {', '.join(methods_taking(row.name))}: {row.help}"
    if row.choices:
        text += f" The choices are {', '.join(row.choices)}."
    if row.default:
        text += f" The default is {row.default}."
    name = "--" + row.name.replace("_", "-")
    flag = typer.Option(name, metavar=row.name[0].upper(), help=text, rich_help_panel=SEARCH)
    return inspect.Parameter(
        row.name,
        inspect.Parameter.KEYWORD_ONLY,
        default=False if row.default is False else None,
        annotation=Annotated[kinds[type(row.default)], flag],
    )


*_own_flags, _steering = inspect.signature(search_options).parameters.values()
_declare(search_options, [*_own_flags, *map(_method_flag, METHOD_OPTIONS.values())])


def units(typed: str) -> int:
    """Take 6,000 as well as 6000. A point is refused, since 6.000 could be six."""
    if not re.fullmatch(r"[0-9]{1,30}|[1-9][0-9]{0,2}([,' _][0-9]{3}){1,9}", typed.strip()):
        raise typer.BadParameter(f"give a whole number of units, such as 6000, not {typed!r}")
    return int(re.sub(r"\D", "", typed))


def share(typed: str) -> float:
    """Take 0.1% as well as 0.001."""
    try:
        return float(typed.removesuffix("%")) / (100 if typed.endswith("%") else 1)
    except ValueError:
        raise typer.BadParameter(f"give a share such as 0.001 or 0.1%, not {typed!r}") from None
