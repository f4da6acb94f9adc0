"""The files that a scenario names: read once, sent to workers, and kept with the run."""

import hashlib
from pathlib import Path
from typing import NamedTuple

from tierbid.agents import FileSource, Sources, read_sources
from tierbid.encodings import read_bytes
from tierbid.errors import InputError
from tierbid.scenarios.loading import Origin
from tierbid.scenarios.store.folder import INPUTS, KeptInput, read_info, within


class InputFile(NamedTuple):
    path: Path
    kept: KeptInput
    content: bytes


def read_inputs(sources: list[FileSource], origin: Origin) -> tuple[Sources, dict[str, InputFile]]:
    """Return what each source holds, and each file by the path that the scenario gives."""
    copies = read_info(origin.run).inputs if origin.run and sources else {}
    files: dict[str, InputFile] = {}
    for file in dict.fromkeys(file for source in sources for file in source.files):
        path = _locate(file, origin, copies)
        files[file] = _input_file(path, [each.kept.name for each in files.values()])
        if file in copies and files[file].kept.sha256 != copies[file].sha256:
            raise InputError(f"{path} is not the file that the run used: it has been changed")
    return read_sources(sources, lambda file: files[file].path), files


def _locate(file: str, origin: Origin, copies: dict[str, KeptInput]) -> Path:
    if origin.run and file in copies:
        return within(origin.run / INPUTS, copies[file].name)
    # A path counts from the scenario file. One given with --set counts from where it was typed.
    paths = [folder / Path(file).expanduser() for folder in (origin.home, Path())]
    return next((path for path in paths if path.exists()), paths[0])


def _input_file(path: Path, taken: list[str]) -> InputFile:
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is not a plain file, so it cannot be kept with the run")
    content, name = read_bytes(path), path.name
    while name.casefold() in map(str.casefold, taken):
        name = f"{len(taken)}-{name}"
    return InputFile(
        path, KeptInput(name=name, sha256=hashlib.sha256(content).hexdigest()), content
    )
