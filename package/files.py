"""Writing a file so that, whatever happens, it is either whole or as it was."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

PARTIAL = ".tierbid-partial"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give the path to write to; when the block ends well, that file takes `path`'s place.

    A link keeps its target and a file its permissions. A device or a pipe is written directly.
    """
    if path.exists() and not path.is_file():
        yield path
        return
    target = path.resolve()
    partial = target.with_name(target.name + PARTIAL)
    try:
        yield partial
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            shutil.copymode(target, partial)
        partial.replace(target)
    finally:
        with suppress(OSError):
            partial.unlink()
    if os.name == "posix":  # the new name must reach the disk before anything that relies on it
        directory = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(directory)
        finally:
            os.close(directory)


def write_file(path: Path, blocks: Iterable[bytes]) -> None:
    with replacing(path) as partial, partial.open("wb") as file:
        file.writelines(blocks)
