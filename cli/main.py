"""The entry point: gathers the commands and turns bad input into exit status 2.

Command modules import the heavy libraries inside their functions, so `--help` is quick.
"""

import atexit
import gc
import io
import logging
import sys
from typing import Annotated

import typer

from tierbid.cli import runs, studies
from tierbid.cli.check import check
from tierbid.cli.clear import clear
from tierbid.cli.dashboard import dashboard
from tierbid.solver import InputError

app = typer.Typer(
    help="A laboratory for reverse auctions with quantity discounts.",
    no_args_is_help=True,
    context_settings={"help_option_names": ["-h", "--help"]},
    pretty_exceptions_enable=False,
)
app.command()(runs.run)
app.command()(runs.scenarios)
app.command()(runs.replay)
app.command()(runs.verify)
app.command()(studies.plot)
app.command()(studies.report)
app.command()(studies.reproduce)
app.command()(clear)
app.command()(check)
app.command()(dashboard)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"tierbid {version('tierbid')}")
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
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name that the locale lacks must not crash
        sys.stdout.reconfigure(errors="backslashreplace")
    notices, handler = logging.getLogger("tierbid"), logging.StreamHandler()
    handler.addFilter(_SayOnce())
    notices.addHandler(handler)
    notices.setLevel(logging.INFO)
    atexit.register(gc.freeze)  # collecting all that was imported would take half a second
    try:
        app()
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
