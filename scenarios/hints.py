"""Commands that we print for the user to paste."""

import os
import re
import shlex
import shutil
import sys
from collections.abc import Mapping
from typing import Any

_PLAIN_ON_WINDOWS = re.compile(r"[\w.:\\/=+-]+")


def command(*words: object) -> str:
    """A tierbid command that works in the user's shell.

    A launcher that does not put `tierbid` on the PATH says in TIERBID_COMMAND how it was called.
    """
    installed = "tierbid" if shutil.which("tierbid") else f"{quoted(sys.executable)} -m tierbid"
    program = os.environ.get("TIERBID_COMMAND") or installed
    return " ".join([program, *(quoted(str(word)) for word in words)])


def flags(options: Mapping[str, Any]) -> list[str]:
    """Arguments of `clear`, as its command takes them."""
    words = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, bool):
            words += [flag] * value
        else:
            words += [
                w
                for each in (value if isinstance(value, list) else [value])
                for w in (flag, str(each))
            ]
    return words


def quoted(word: str, *, windows: bool = os.name == "nt") -> str:
    """One argument. On Windows, double quotes are the ones that cmd and PowerShell both read."""
    if not windows:
        return shlex.quote(word)
    if _PLAIN_ON_WINDOWS.fullmatch(word):
        return word
    word = re.sub(r'(\\+)("|$)', r"\1\1\2", word)  # or they would escape the quote
    return '"' + word.replace('"', '""') + '"'
