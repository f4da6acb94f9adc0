"""Commands that we print for the user to paste."""

import os
import re
import shlex
import shutil
import sys
from collections.abc import Mapping
from typing import Any

from tierbid.solver import METHODS

_PLAIN_ON_WINDOWS = re.compile(r"[\w.:\\/=+-]+")


def command(*words: object) -> str:
    """A tierbid command that works in the user's shell.

    A launcher that does not put `tierbid` on the PATH says in TIERBID_COMMAND how it was called.
    """
    installed = "tierbid" if shutil.which("tierbid") else f"{quoted(sys.executable)} -m tierbid"
    program = os.environ.get("TIERBID_COMMAND") or installed
    return " ".join([program, *(quoted(str(word)) for word in words)])


def clear_command(file: object, demand: int | str, method: str, options: Mapping[str, Any]) -> str:
    """The command that repeats a method's cost. For a plug-in, the one that gives the optimum.

    `demand` is a number of units, or the file of a bill.
    """
    chosen = (
        {"method": method, **options}
        if method in METHODS
        else {"overbuy": options.get("overbuy", False)}
    )
    words: list[object] = []
    for name, value in chosen.items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            words.append(flag)
        elif value is not False:
            for each in value if isinstance(value, list) else [value]:
                words += [flag, each]
    return command(
        "clear", file, "--demand" if isinstance(demand, int) else "--demands", demand, *words
    )


def quoted(word: str, *, windows: bool = os.name == "nt") -> str:
    """One argument. On Windows, double quotes are the ones that cmd and PowerShell both read."""
    if not windows:
        return shlex.quote(word)
    if _PLAIN_ON_WINDOWS.fullmatch(word):
        return word
    word = re.sub(r'(\\+)("|$)', r"\1\1\2", word)  # or they would escape the quote
    return '"' + word.replace('"', '""') + '"'
