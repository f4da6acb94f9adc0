"""The entry point: gathers the commands and turns bad input into exit status 2.

Command modules import the heavy libraries inside their functions, so `--help` is quick.
"""

import atexit
import gc
import logging
import sys
from itertools import pairwise
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from tierbid import __version__
from tierbid.cli import markets, results, runs, streams
from tierbid.cli.check import check
from tierbid.cli.clear import clear
from tierbid.cli.dashboard.serving import dashboard
from tierbid.cli.reproduce import reproduce
from tierbid.errors import InputError
from tierbid.wording import arguments_as_flags

_OBJECTS_BETWEEN_COLLECTIONS = 100_000

COMMANDS: dict[str, list[Any]] = {
    "Run experiments": [
        runs.scenarios,
        markets.fit,
        results.preview,
        runs.run,
        runs.verify,
        dashboard,
    ],
    "Study the results": [
        results.plot,
        results.report,
        markets.explain,
        runs.replay,
        markets.worst,
        reproduce,
    ],
    "Buy": [
        clear,
        check,
    ],
}


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> Any:
        return _flags_untyped(super().get_params(ctx))

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """The last of a repeated flag counts, so a --times for each bill is refused."""
        given = set(pairwise(word for arg in args for word in arg.split("=", 1)))
        if all(sum(name == flag for name, _ in given) > 1 for flag in ("--demands", "--times")):
            raise InputError(
                "each --demands cannot have a --times of its own. Give one --times for all bills, "
                "or multiply the quantities in each."
            )
        return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        options = (each for each in self.params if each.param_type_name == "option")
        with arguments_as_flags({option.name or "": option.opts[0] for option in options}):
            return super().invoke(ctx)


class _Group(TyperGroup):
    def get_params(self, ctx: Any) -> Any:
        return _flags_untyped(super().get_params(ctx))


def _flags_untyped(parameters: list[Any]) -> list[Any]:
    """A flag takes no value, and typer's help would show it as taking a <bool>."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


app = typer.Typer(
    cls=_Group,
    help="A laboratory for reverse auctions with quantity discounts.",
    no_args_is_help=True,
    context_settings={"help_option_names": ["-h", "--help"]},
    pretty_exceptions_enable=False,
)
for panel, functions in COMMANDS.items():
    for function in functions:
        app.command(cls=_Command, rich_help_panel=panel)(function)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"tierbid {__version__}")
        raise typer.Exit


@app.callback()
def _before_any_command(
    version: Annotated[
        bool,
        typer.Option(
            "--version", help="Print the version.", callback=_print_version, is_eager=True
        ),
    ] = False,
) -> None:
    pass


class _SayOnce(logging.Filter):
    """A command that runs several scenarios meets the same notice in each."""

    def __init__(self) -> None:
        super().__init__()
        self._said: set[str] = set()

    def filter(self, record: logging.LogRecord) -> bool:
        is_new = record.getMessage() not in self._said
        self._said.add(record.getMessage())
        return is_new


def main() -> None:
    streams.guard()
    notices, handler = logging.getLogger("tierbid"), logging.StreamHandler()
    handler.addFilter(_SayOnce())
    notices.addHandler(handler)
    notices.setLevel(logging.INFO)
    # The libraries make a million lasting objects as they load. By default the collector would
    # walk them many times over, and once more at the exit.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    try:
        app()
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    except OSError as error:  # the machine's fault, such as a full disk
        place = f"{error.filename}: " if error.filename else ""
        print(f"Error: {place}{error.strerror or error}", file=sys.stderr)
        sys.exit(2)
    finally:
        if sys.stdout:  # now, while a failure can still set the exit status
            sys.stdout.flush()
