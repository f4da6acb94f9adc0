"""The run folder: its description in run.json, and the rules for writing into it."""

import json
import os
from functools import cached_property
from pathlib import Path, PureWindowsPath
from typing import Any

from pydantic import BaseModel, ValidationError

from tierbid.scenarios.schema import Scenario
from tierbid.scenarios.toml import inline
from tierbid.solver import InputError
from tierbid.solver.files import PARTIAL, write_file

FORMAT = 1
INFO = "run.json"
ROUNDS = "rounds.csv"
SELLERS = "sellers.csv"
SAMPLE = "sample.json"
INPUTS = "inputs"
PLUGINS = "plugins"
JOURNAL = "unfinished.sqlite"
_LITTER = (".DS_Store", "Thumbs.db", "desktop.ini", ".gitkeep")

Folder = str | os.PathLike[str]


class Failure(BaseModel):
    """A run that raised an error, and the first round in which it did."""

    point: int
    replication: int
    round: int
    parameters: dict[str, Any]
    error: str


def describe_failures(failures: list[Failure], shown: int = 3) -> str:
    lines = [f"{len(failures):,} {'run' if len(failures) == 1 else 'runs'} failed:"]
    for failure in failures[:shown]:
        parameters = f" {inline(failure.parameters)}" if failure.parameters else ""
        lines.append(
            f"  point {failure.point}{parameters}, replication {failure.replication}, "
            f"round {failure.round}: {failure.error}"
        )
    if len(failures) > shown:
        lines.append(f"  and {len(failures) - shown:,} more")
    return "\n".join(lines)


class KeptInput(BaseModel):
    """The copy of an offers file: its name within inputs/, and its digest."""

    name: str
    sha256: str


class _Record(BaseModel):
    """The fields of run.json, apart from the scenario."""

    format: int = FORMAT
    started: str
    finished: str | None = None
    points: int
    rounds: int
    """Over all points and replications."""
    versions: dict[str, str]
    machine: dict[str, Any]
    columns: list[str]
    inputs: dict[str, KeptInput] = {}
    """By the path that the scenario gives."""
    notices: list[str] = []
    failures: list[Failure] = []


class RunInfo(_Record):
    """What run.json says. `document` is its "scenario", as plain data."""

    document: dict[str, Any]

    @cached_property
    def scenario(self) -> Scenario:
        return Scenario.from_document(self.document)

    @property
    def swept_keys(self) -> list[str]:
        return self.scenario.swept_keys

    @property
    def grid_keys(self) -> list[str]:
        return list(self.scenario.sweep)

    @property
    def sampled_keys(self) -> list[str]:
        return list(self.scenario.factors)


def within(folder: Path, name: str) -> Path:
    """A path that run.json gives. Whatever it says, it stays inside `folder`."""
    path = PureWindowsPath(name)
    return folder.joinpath(*(part for part in path.parts if part not in (path.anchor, "..")))


def read_info(folder: Folder) -> RunInfo:
    """Read a run folder's run.json."""
    path = Path(folder) / INFO
    if not path.is_file():
        cause = f"it has no {INFO}" if path.parent.is_dir() else "there is no such folder"
        raise InputError(f"{folder} is not a run folder: {cause}")
    content = read_json(path)
    if not isinstance(content, dict) or type(content.get("format")) is not int:
        raise InputError(f"{path} was not written by tierbid")
    if content["format"] > FORMAT:
        raise InputError(
            f"{path} has format {content['format']}, and this tierbid reads formats up to "
            f"{FORMAT}; install a later release"
        )
    try:
        info = RunInfo.model_validate({**content, "document": content.get("scenario")})
        info.scenario  # noqa: B018 (checked here, where an error can name the file)
    except ValidationError as error:
        key = ".".join(map(str, error.errors()[0]["loc"])).replace("document", "scenario")
        raise InputError(f"{path} is damaged or not tierbid's: {key} is wrong or missing") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return info


def read_finished(folder: Folder) -> RunInfo:
    """Read run.json, and refuse a folder whose rows are not there."""
    info = read_info(folder)
    if not has_rows(Path(folder), info):
        cause = "its rows are missing" if info.finished else "it is not finished"
        raise InputError(f"cannot read {folder}: {cause}. To complete it: tierbid run {folder}")
    return info


def has_rows(folder: Path, info: RunInfo) -> bool:
    names = [ROUNDS, SELLERS] if info.scenario.record_sellers else [ROUNDS]
    return info.finished is not None and all((folder / name).is_file() for name in names)


def write_info(folder: Path, info: RunInfo) -> None:
    fields = info.model_dump(exclude={"document"})
    content = {"format": info.format, "scenario": info.document, **fields}
    write_file(folder / INFO, [json.dumps(content, indent=2, ensure_ascii=False).encode(), b"\n"])


def read_json(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is damaged or not tierbid's: {error}") from None


def existing_run(folder: Path) -> RunInfo | None:
    """The run that `folder` holds, or None if it is free. Refuses one with other files."""
    if not folder.exists():
        return None
    if not folder.is_dir():
        raise InputError(f"{folder} is a file; --out must name a folder")
    names = sorted(entry.name for entry in folder.iterdir())
    if INFO in names:
        return read_info(folder)
    for name in names:
        if not (name.startswith(JOURNAL) or name.endswith(PARTIAL) or name in _LITTER):
            raise InputError(
                f"{folder} holds files that are not part of a run, such as {name!r}; "
                "give --out a new or empty folder"
            )
    return None
