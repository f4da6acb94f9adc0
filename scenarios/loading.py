"""Reads a scenario from a file, a preset, a run folder or a dict, and applies overrides."""

import logging
import math
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from importlib import resources
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tierbid.encodings import read_text
from tierbid.errors import InputError
from tierbid.scenarios.cases import Values, tidied, tidied_sweep
from tierbid.scenarios.keys import places, with_values
from tierbid.scenarios.schema import Scenario, read_design
from tierbid.scenarios.store.folder import INFO, read_info
from tierbid.scenarios.store.migration import as_it_was_played
from tierbid.scenarios.toml import MAX_DEPTH, Document, parse_document
from tierbid.wording import did_you_mean

log = logging.getLogger(__name__)

MAX_FILE_BYTES = 10 * 2**20
ScenarioSource = str | os.PathLike[str] | Mapping[str, Any]


class Origin(NamedTuple):
    """Where a scenario came from."""

    label: str
    home: Path
    """The folder from which its paths count."""
    run: Path | None = None
    """The run folder that it was read from, which has its own copy of the inputs."""


def presets() -> dict[str, str]:
    """The text of each bundled scenario, by name."""
    files = (resources.files("tierbid.scenarios") / "presets").iterdir()
    return {
        file.name.removesuffix(".toml"): file.read_text("utf-8")
        for file in sorted(files, key=lambda file: file.name)
        if file.name.endswith(".toml")
    }


def preset_text(name: str, kind: str = "preset") -> str:
    bundled = presets()
    if name not in bundled:
        raise InputError(
            f"there is no {kind} {name!r}.{did_you_mean(name, bundled)} "
            f"The presets are: {', '.join(bundled)}."
        )
    return bundled[name]


def load_scenario(
    source: ScenarioSource, *, seed: int | None = None, overrides: Mapping[str, Any] | None = None
) -> Scenario:
    return load_with_origin(source, seed, overrides)[0]


def load_with_origin(
    source: ScenarioSource, seed: int | None, overrides: Mapping[str, Any] | None
) -> tuple[Scenario, Origin]:
    document, origin = _read(source)
    changes = {**(overrides or {}), **({} if seed is None else {"seed": seed})}
    with naming(f"{origin.label} with the overrides" if changes else origin.label):
        changes = _tidied({key: _plain(value, key) for key, value in changes.items()})
        plain = _plain(document, "")
        if origin.run is None:  # a stored run keeps the very numbers that gave its rows
            plain = _tidied(plain)
        return Scenario.from_document(_overridden(plain, changes)), origin


def _tidied(document: Mapping[str, Any]) -> dict[str, Any]:
    return {
        key: tidied_sweep(value) if key.partition(".")[0] == "sweep" else tidied(value)
        for key, value in document.items()
    }


@contextmanager
def naming(label: str) -> Iterator[None]:
    """Say where any bad input in this block came from."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{label}: {error}") from None


def _read(source: ScenarioSource) -> tuple[Mapping[str, Any], Origin]:
    if isinstance(source, Mapping):
        return source, Origin("scenario", Path())
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a scenario is a path, a preset's name or a dict, not {source!r}")
    path = Path(source)
    # os.path answers False, where Path raises, for a name that no file could have.
    is_folder, exists = os.path.isdir(path), os.path.exists(path)  # noqa: PTH110, PTH112
    if is_folder and source not in presets():  # a Path is never a preset
        if not (path / INFO).exists():
            raise InputError(f"{path} is a folder; give a scenario file, a preset or a run folder")
        return as_it_was_played(read_info(path).document), Origin(
            str(path / INFO), Path(), run=path
        )
    if exists and not is_folder:
        text, origin = _file_text(path), Origin(str(path), path.parent)
    else:
        text, origin = preset_text(str(source), "file or preset"), Origin(str(source), Path())
    with naming(origin.label):
        document = parse_document(text)
        if not document:
            raise InputError("the file is empty; `tierbid scenarios quickstart` prints an example")
    return {"name": path.stem, **document}, origin


def _file_text(path: Path) -> str:
    if path.stat().st_size > MAX_FILE_BYTES:
        raise InputError(f"{path} is too large for a scenario: over {MAX_FILE_BYTES >> 20} MB")
    return read_text(path)


def _plain(value: Any, key: str) -> Any:
    """Reduce what Python or TOML may give to the data that run.json can hold."""
    if key.count(".") >= MAX_DEPTH:
        raise InputError(f"{key[:60]}… is nested too deeply")
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {
            str(name): _plain(part, f"{key}.{name}" if key else str(name))
            for name, part in value.items()
            if part is not None
        }
    if isinstance(value, list | tuple | range):
        return [_plain(part, f"{key}.{index}") for index, part in enumerate(value)]
    if isinstance(value, Decimal):
        value = float(value) if Decimal(str(float(value))) == value else str(value)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if callable(value) and "<" not in getattr(value, "__qualname__", "<"):
        return f"{value.__module__}:{value.__qualname__}"
    if callable(value):
        raise InputError(f"{key}: a plug-in must be defined at the top level of a module or script")
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"{key} must be a finite number, not {value}")
    if value is None or isinstance(value, str | int | float):
        return value
    raise InputError(f"{key} cannot be a {type(value).__name__}; put text in quotes")


def _overridden(document: Document, changes: Values) -> Document:
    """Apply overrides. One that sets a swept key fixes it, since the sweep would undo it."""
    if not changes:
        return document
    design = read_design(document)  # for its keys in one spelling, however the file nests them
    document = document | {"sweep": dict(design.sweep)}
    if design.sample:
        document["sample"] = design.sample.model_dump(exclude_defaults=True)
    fixed = {}
    for key, value in changes.items():
        name = key.replace('"', "")
        if name.partition(".")[0] in ("sweep", "sample"):
            _change_design(document, name, value)
        else:
            fixed[name] = value
    for key, value in fixed.items():
        _stop_sweeping(document, key, value)
    return with_values(document, fixed)


def _change_design(document: Document, key: str, value: Any) -> None:
    """Set sweep, sweep.KEY, sample, sample.points, sample.factors.KEY and so on."""
    *parents, last = key.split(".", 2 if key.startswith("sample.factors.") else 1)
    table: Any = document
    for name in parents:
        table = table.setdefault(name, {})
        if not isinstance(table, dict):
            raise InputError(f"cannot set {key}: {name} is not a table")
    if value is None or value == {}:
        table.pop(last, None)
    else:
        table[last] = value
    if parents[:1] == ["sample"] and document["sample"].get("factors") == {}:
        del document["sample"]


def _stop_sweeping(document: Document, key: str, value: Any) -> None:
    design = read_design(document)
    if key == "seed" and design.sample and design.sample.design == "saltelli":
        return  # its size rests on its factors, so the seed stays one, and is drawn from this
    fixed = places(document, key, value)
    for swept in design.swept_keys:
        varied = {at for each in design.examples(swept) for at in places(document, swept, each)}
        if not any(place[: len(outer)] == outer for place in fixed for outer in varied):
            continue
        table = "sweep" if swept in design.sweep else "sample.factors"
        if not varied <= fixed:
            raise InputError(
                f"{key} would be undone by the swept key {swept}; set {table}.{swept} instead"
            )
        log.info("%s is set to one value, so it is no longer swept.", swept)
        _change_design(document, f"{table}.{swept}", None)
