"""Lets a program type a command, without the seconds that a new process takes."""

import io
import logging
import shlex
from contextlib import redirect_stderr, redirect_stdout
from unittest.mock import patch

from tierbid.cli.main import main


def tierbid(line):
    """Print the command with its exit status, and return its output."""
    out = io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True)
    try:
        with (
            patch("sys.argv", ["tierbid", *shlex.split(line)]),
            patch.object(logging.getLogger("tierbid"), "handlers", []),
            redirect_stdout(out),
            redirect_stderr(io.StringIO()),
        ):
            main()
    except SystemExit as stop:
        print(f"tierbid {line}: exit {stop.code}")
    return out.buffer.getvalue().decode()
