"""Commands that we print for the user to paste."""

import os
import re
import shlex

_PLAIN_ON_WINDOWS = re.compile(r"[\w.:\\/=+-]+")


def command(*words: object) -> str:
    """A tierbid command that works in the user's shell.

    A launcher that does not put `tierbid` on the PATH says in TIERBID_COMMAND how it was called.
    """
    program = os.environ.get("TIERBID_COMMAND") or "tierbid"
    return " ".join([program, *(quoted(str(word)) for word in words)])


def quoted(word: str, *, windows: bool = os.name == "nt") -> str:
    """One argument. On Windows, double quotes are the ones that cmd and PowerShell both read."""
    if not windows:
        return shlex.quote(word)
    if _PLAIN_ON_WINDOWS.fullmatch(word):
        return word
    word = re.sub(r'(\\+)("|$)', r"\1\1\2", word)  # or they would escape the quote
    return '"' + word.replace('"', '""') + '"'
