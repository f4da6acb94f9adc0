"""The run folder: its description in run.json, and the rules for writing into it."""

import hashlib
import json
import os
from contextlib import suppress
from functools import cached_property
from pathlib import Path, PureWindowsPath
from typing import Any

from pydantic import BaseModel, ValidationError

from tierbid.errors import InputError
from tierbid.files import write_file
from tierbid.scenarios.cases import Values, is_case, label
from tierbid.scenarios.hints import command
from tierbid.scenarios.schema import Scenario
from tierbid.scenarios.store.csv_tables import TableRecord, broken_plan, broken_record
from tierbid.scenarios.store.migration import FORMAT_1_SELLER_COLUMNS, as_it_was_played
from tierbid.scenarios.toml import inline
from tierbid.wording import counted, nearest

FORMAT = 2
RESULTS = Path("results")
"""Where a run goes if no folder is named."""
INFO = "run.json"
ROUNDS = "rounds.csv"
SELLERS = "sellers.csv"
SAMPLE = "sample.json"
INPUTS = "inputs"
PLUGINS = "plugins"
JOURNAL = "unfinished.sqlite"

# The fields of run.json that decide what its rows are, beside the scenario.
_DECISIVE = (
    "started",
    "points",
    "rounds",
    "columns",
    "seller_columns",
    "inputs",
    "plugins",
    "sample",
)

Folder = str | os.PathLike[str]


class Failure(BaseModel):
    """A run that raised an error, and the first round in which it did."""

    point: int
    replication: int
    round: int
    parameters: dict[str, Any]
    error: str


def describe_failures(failures: list[Failure], shown: int = 3) -> str:
    lines = [f"{counted(len(failures), 'run')} failed:"]
    for failure in failures[:shown]:
        shown_as = {k: label(v) if is_case(v) else v for k, v in failure.parameters.items()}
        parameters = f" {inline(shown_as)}" if shown_as else ""
        lines.append(
            f"  point {failure.point}{parameters}, replication {failure.replication}, "
            f"round {failure.round}: {failure.error}"
        )
    if len(failures) > shown:
        lines.append(f"  and {len(failures) - shown:,} more")
    return "\n".join(lines)


class KeptInput(BaseModel):
    """The copy of a file that the scenario names: its path within inputs/, and its digest."""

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
    """Those with which the run was started."""
    writers: list[dict[str, str]] = []
    """Each set of versions that has written rows, on this machine or on a worker."""
    machine: dict[str, Any]
    columns: list[str]
    seller_columns: list[str] = []
    inputs: dict[str, KeptInput] = {}
    """By the path that the scenario gives."""
    plugins: dict[str, str] = {}
    """The digest of each file in plugins/, and of the code of plug-ins that have no copy there."""
    sample: str | None = None
    """The digest of the sampled values."""
    tables: dict[str, TableRecord] = {}
    tally: dict[str, float] = {}
    """How often what was drawn is not what was asked for. `notices` has it in words."""
    notices: list[str] = []
    failures: list[Failure] = []


class RunInfo(_Record):
    """What run.json says. `document` is its "scenario", as plain data."""

    document: dict[str, Any]

    @cached_property
    def scenario(self) -> Scenario:
        return Scenario.from_document(as_it_was_played(self.document))

    @property
    def swept_keys(self) -> list[str]:
        return self.scenario.swept_keys

    @property
    def grid_keys(self) -> list[str]:
        return list(self.scenario.sweep)

    @property
    def sampled_keys(self) -> list[str]:
        return list(self.scenario.factors)

    @property
    def independent_rounds(self) -> bool:
        return self.scenario.independent_rounds

    @property
    def headers(self) -> dict[str, list[str]]:
        """The columns of each table that the run has, by its file's name."""
        sellers = {SELLERS: self.seller_columns} if self.scenario.record_sellers else {}
        return {ROUNDS: self.columns, **sellers}

    @property
    def stamp(self) -> str | None:
        """Marks the journal's pieces as this run's. Format 1 has none."""
        return None if self.format == 1 else _digest_of(_content(self), _DECISIVE)


def within(folder: Path, name: str) -> Path:
    """A path that run.json gives. Whatever it says, it stays inside `folder`."""
    path = PureWindowsPath(name)
    return folder.joinpath(*(part for part in path.parts if part not in (path.anchor, "..")))


def read_info(folder: Folder) -> RunInfo:
    """Read a run folder's run.json."""
    path = Path(folder) / INFO
    if not path.is_file():
        raise InputError(f"{folder} is not a run folder: {_why_no_run(Path(folder))}")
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
    if info.format == 1 and not content.keys() & {"checksum", "tables"}:
        info.writers = [info.versions]
        identifiers = ["point", "replication", "round", *info.swept_keys]
        info.seller_columns = [*identifiers, *FORMAT_1_SELLER_COLUMNS]
    elif info.format != FORMAT or content.get("checksum") != _checksum(content):
        raise InputError(
            f"{path} is damaged or has been edited: its checksum does not fit. Put the original "
            f"back, or start afresh: {command('run', 'SCENARIO', '--out', folder, '--overwrite')}"
        )
    return info


def _why_no_run(path: Path) -> str:
    """Someone who names a scenario here most likely means the run that it left in results/."""
    cause = f"it has no {INFO}" if path.is_dir() else "there is no such folder"
    if path.is_file():
        cause = "it is a file"
    runs = {info.parent.name: info.parent for info in RESULTS.glob(f"*/{INFO}")}
    meant = nearest(path.name.removesuffix(".toml"), runs, cutoff=0.8)
    return cause if meant is None else f"{cause}. Did you mean {runs[meant]}?"


def read_finished(folder: Folder) -> RunInfo:
    """Read run.json, and refuse a folder whose tables do not hold all that it says."""
    info = read_info(folder)
    if cause := incomplete(Path(folder), info):
        mend = "To play its rounds again" if info.finished else "To complete it"
        raise InputError(f"cannot read {folder}: {cause}. {mend}: {command('run', folder)}")
    return info


def incomplete(folder: Path, info: RunInfo) -> str | None:
    """What is wrong with the tables, if anything."""
    if info.finished is None:
        return "it is not finished"
    if absent := [name for name in info.headers if not (folder / name).is_file()]:
        return f"its rows are missing: there is no {absent[0]}"
    if info.format == 1:
        failed = {(failure.point, failure.replication) for failure in info.failures}
        tables = {folder / name: columns for name, columns in info.headers.items()}
        return broken_plan(tables, info.scenario, run_sample(folder, info), failed)
    faults = (broken_record(folder / name, info.tables[name]) for name in info.headers)
    return next(filter(None, faults), None)


def write_info(folder: Path, info: RunInfo) -> None:
    content = _content(info)
    content["checksum"] = _checksum(content)
    write_file(folder / INFO, [json.dumps(content, indent=2, ensure_ascii=False).encode(), b"\n"])


def _content(info: RunInfo) -> dict[str, Any]:
    return {
        "format": info.format,
        "scenario": info.document,
        **info.model_dump(exclude={"document"}),
    }


def _checksum(content: dict[str, Any]) -> str:
    return _digest_of(content, (*_DECISIVE, "tables", "failures"))


def _digest_of(content: dict[str, Any], fields: tuple[str, ...]) -> str:
    """A run's name and description decide nothing, so they may be edited."""
    scenario = {k: v for k, v in content["scenario"].items() if k not in ("name", "description")}
    return data_digest([scenario, *map(content.get, fields)])


def data_digest(data: Any) -> str:
    return hashlib.sha256(json.dumps(data).encode()).hexdigest()


def sample_text(sample: list[Values]) -> bytes:
    lines = ",\n".join(json.dumps(values, ensure_ascii=False) for values in sample)
    return f"[\n{lines}\n]\n".encode()


def run_sample(folder: Path, info: RunInfo) -> list[Values]:
    """The values that a run sampled. They are stored, because SciPy may come to draw others."""
    design, path = info.scenario.sample, folder / SAMPLE
    if design is None:
        return [{}]
    with suppress(InputError):
        if _fits(stored := read_json(path), info):
            return stored
    drawn = design.draw(info.scenario.sample_seed)
    # Format 1 has no digest. It wrote the file before any rows, so only a missing one is harmless.
    if _fits(drawn, info) and (info.sample or not (path.exists() or info.finished)):
        return drawn
    raise InputError(f"{path} is damaged or missing, and cannot be drawn again; put it back")


def _fits(sample: Any, info: RunInfo) -> bool:
    if info.sample:
        return data_digest(sample) == info.sample
    return (
        isinstance(sample, list)
        and info.scenario.sample is not None
        and len(sample) == info.scenario.sample.points
        and all(isinstance(each, dict) and list(each) == info.sampled_keys for each in sample)
    )


def read_json(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is damaged or not tierbid's: {error}") from None
