"""The files that tierbid puts into a run folder, and takes out again. It touches no others."""

import hashlib
import re
from contextlib import suppress
from itertools import count
from pathlib import Path

from tierbid.errors import InputError
from tierbid.files import PARTIAL, write_file
from tierbid.scenarios.store.folder import (
    INFO,
    INPUTS,
    JOURNAL,
    PLUGINS,
    ROUNDS,
    SAMPLE,
    SELLERS,
    RunInfo,
    within,
)
from tierbid.wording import argument

DRAWN_FROM_ROWS = ("overview.png", "report.html")
_LITTER = (".DS_Store", "Thumbs.db", "desktop.ini", ".gitkeep")
_OUR_OPENING = re.compile(rb'\{\s*"format": \d+,\s*"scenario"')


def holds_a_run(folder: Path) -> bool:
    """False if the folder is free. Refuses one that holds other files and no run."""
    if not folder.exists():
        return False
    if not folder.is_dir():
        raise InputError(f"{folder} is a file; {argument('out')} must name a folder")
    names = sorted(entry.name for entry in folder.iterdir())
    if INFO in names:
        return True
    for name in names:
        if not (name.startswith(JOURNAL) or name.endswith(PARTIAL) or name in _LITTER):
            raise InputError(
                f"{folder} holds files that are not part of a run, such as {name!r}; "
                f"give a new or empty folder with {argument('out', 'DIR')}"
            )
    return False


def was_our_info(folder: Path) -> bool:
    """Whether a run.json that cannot be read began as one of ours."""
    with (folder / INFO).open("rb") as file:
        return _OUR_OPENING.match(file.read(100)) is not None


def code_digest(content: bytes) -> str:
    """Line ends are left out, since git may change them and Python ignores them."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


def kept_plugins(folder: Path, info: RunInfo) -> dict[str, str]:
    """The digests of a run's plug-ins. Format 1 has only the copies."""
    if info.format > 1:
        return info.plugins
    return {path.name: code_digest(path.read_bytes()) for path in (folder / PLUGINS).glob("*.py")}


def keep(folder: Path, copies: dict[str, bytes]) -> None:
    """Write each copy that is missing or damaged."""
    for name, content in copies.items():
        path = within(folder, name)
        if not (path.is_file() and path.read_bytes() == content):
            path.parent.mkdir(parents=True, exist_ok=True)
            write_file(path, [content])


def set_aside(folder: Path, info: RunInfo) -> list[Path]:
    """Rename tables that are not as we wrote them: the changes may be someone's work."""
    moved = []
    for path in filter(Path.exists, (folder / name for name in info.headers)):
        names = (path.with_name(f"{path.stem}.damaged-{n}.csv") for n in count(1))
        moved.append(path.rename(next(name for name in names if not name.exists())))
    return moved


def remove_results(folder: Path, info: RunInfo | None) -> None:
    """Remove the tables, and what was drawn from them."""
    for name in (*(info.headers if info else (ROUNDS, SELLERS)), *DRAWN_FROM_ROWS):
        (folder / name).unlink(missing_ok=True)


def remove_copies(folder: Path, info: RunInfo, but: dict[str, bytes]) -> None:
    """Remove the run's copies, but those that are still needed or that someone has changed."""
    digests = {f"{INPUTS}/{kept.name}": kept.sha256 for kept in info.inputs.values()}
    digests |= {f"{PLUGINS}/{name}": each for name, each in kept_plugins(folder, info).items()}
    for name, digest in digests.items():
        path = within(folder, name)
        if name in but or not path.is_file():
            continue
        if digest in (
            code_digest(content := path.read_bytes()),
            hashlib.sha256(content).hexdigest(),
        ):
            path.unlink()
            with suppress(OSError):  # the first folder that is not empty
                for parent in path.relative_to(folder).parents[:-1]:
                    (folder / parent).rmdir()
    if info.scenario.sample and SAMPLE not in but:
        (folder / SAMPLE).unlink(missing_ok=True)
