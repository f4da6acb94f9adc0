"""The entry point: gathers the commands and turns bad input into exit status 2.

Command modules import the heavy libraries inside their functions, so `--help` is quick.
"""

import logging
import sys

import typer

from tierbid.solver import InputError

app = typer.Typer(
    help="A laboratory for reverse auctions with quantity discounts.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)


def main() -> None:
    notices = logging.getLogger("tierbid")
    notices.addHandler(logging.StreamHandler())
    notices.setLevel(logging.INFO)
    try:
        app()
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
