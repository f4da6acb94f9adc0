"""The habits of a command-line user: help, version, pipes and full disks."""

import os
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest
from typer.testing import CliRunner

from tierbid.cli.main import COMMANDS, app

NAMES = [function.__name__ for functions in COMMANDS.values() for function in functions]


def tierbid(*arguments, **streams):
    command = [sys.executable, "-m", "tierbid", *arguments]
    return subprocess.run(command, text=True, **{"stderr": subprocess.PIPE} | streams)


@pytest.mark.parametrize("command", [[], *([name] for name in NAMES)], ids=str)
def test_help_shows_no_python_types(command):
    done = CliRunner().invoke(app, [*command, "-h"])
    assert done.exit_code == 0
    assert "Usage" in done.output
    assert "<bool>" not in done.output


def test_the_module_runs_and_knows_its_version():
    assert tierbid("--version", stdout=subprocess.PIPE).stdout == f"tierbid {version('tierbid')}\n"


def test_the_shell_can_complete_a_command():
    asked = {"_TIERBID_COMPLETE": "complete_bash", "COMP_WORDS": "tierbid cl", "COMP_CWORD": "1"}
    assert CliRunner().invoke(app, env=asked, prog_name="tierbid").output.split() == ["clear"]


@pytest.mark.skipif(os.name != "posix", reason="pipes")
@pytest.mark.parametrize("argument", ["--version", "--help"])  # through print, and through rich
def test_a_closed_pipe_ends_in_silence(argument):
    reader, writer = os.pipe()
    os.close(reader)
    done = tierbid(argument, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, "")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_is_named():
    with Path("/dev/full").open("w") as full:
        done = tierbid("--version", stdout=full)
    assert done.returncode == 2
    assert done.stderr == "Error: cannot write the output: No space left on device\n"
