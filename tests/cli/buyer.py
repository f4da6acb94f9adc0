"""Runs the command in this process, as a buyer would from a shell."""

import io
import logging
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import pytest

from tierbid.cli.main import main

ROOT = Path(__file__).parents[2]
LISTS = ROOT / "tests" / "data" / "price_lists"
QUOTES, BOM = ROOT / "examples" / "quotes.csv", ROOT / "examples" / "bom.csv"


class Result(NamedTuple):
    status: int
    out: str
    err: str


def tierbid(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with (
        patch("sys.argv", ["tierbid", *map(str, arguments)]),
        patch.object(logging.getLogger("tierbid"), "handlers", []),
        redirect_stdout(out),
        redirect_stderr(err),
        pytest.raises(SystemExit) as stop,
    ):
        main()
    return Result(stop.value.code, out.getvalue(), err.getvalue())


def rows_of(text):
    """The lines of a table, each with its spacing reduced to single spaces."""
    return [" ".join(line.split()) for line in text.splitlines()]
