"""Writing a figure, a table or a report to where the user asked for it."""

from pathlib import Path

from tierbid.errors import InputError
from tierbid.files import write_file


def write_result(path: Path, content: bytes) -> Path:
    """Write the file whole or not at all, and make its folder if need be."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_file(path, [content])
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}") from None
    return path
