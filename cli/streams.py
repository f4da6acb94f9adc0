"""Standard output and error that end a command plainly when they cannot be written."""

import io
import os
import sys
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

CLOSED_PIPE = 141  # what a shell reports for a program that SIGPIPE ended


class _Stream(io.FileIO):
    """Raises no OSError: typer and rich would turn it into status 1, which means no allocation."""

    def write(self, data: "ReadableBuffer", /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            os.dup2(os.open(os.devnull, os.O_WRONLY), self.fileno())
            if self.fileno() == 2:  # a run is worth more than its progress
                return super().write(data)
            if isinstance(error, BrokenPipeError):
                sys.exit(CLOSED_PIPE)
            print(f"Error: cannot write the output: {error.strerror}", file=sys.stderr)
            sys.exit(2)


def guard() -> None:
    sys.stdout = _guarded(sys.stdout, sys.__stdout__)
    sys.stderr = _guarded(sys.stderr, sys.__stderr__)


def _guarded(stream: Any, original: Any) -> Any:
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    stream.reconfigure(errors="backslashreplace")  # a name that the locale lacks must not crash
    if stream is not original or stream.isatty():
        return stream
    return io.TextIOWrapper(
        io.BufferedWriter(_Stream(stream.fileno(), "w", closefd=False)),
        stream.encoding,
        stream.errors,
        line_buffering=stream.line_buffering or stream.write_through,
    )
