"""The offers files of a scenario: read once, sent to workers, and kept with the run."""

import hashlib
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from tierbid.agents import SellerGroup
from tierbid.scenarios.folder import INPUTS, KeptInput, read_info
from tierbid.scenarios.loading import Origin
from tierbid.solver import InputError, Offer, read_offers


class Listing(NamedTuple):
    """The offers that a group takes from a file."""

    file: str
    item: str | None
    decimal: str | None
    encoding: str | None
    sheet: str | None


class InputFile(NamedTuple):
    kept: KeptInput
    content: bytes


def listing_of(group: SellerGroup) -> Listing | None:
    return Listing(*(getattr(group, key) for key in Listing._fields)) if group.file else None


def read_listings(
    listings: list[Listing], origin: Origin
) -> tuple[dict[Listing, list[Offer]], dict[str, InputFile]]:
    """Return the offers of each listing, and each file by the path that the scenario gives."""
    if not listings:
        return {}, {}
    copies = read_info(origin.run).inputs if origin.run else {}
    offers: dict[Listing, list[Offer]] = {}
    files: dict[str, InputFile] = {}
    for listing in listings:
        file, item, decimal, encoding, sheet = listing
        path = _locate(file, origin, copies)
        offers[listing] = read_offers(path, item, decimal=decimal, encoding=encoding, sheet=sheet)
        if file not in files:
            files[file] = _input_file(path, [each.kept.name for each in files.values()])
            if file in copies and files[file].kept.sha256 != copies[file].sha256:
                raise InputError(f"{path} is not the file that the run used: it has been changed")
    return offers, files


def _locate(file: str, origin: Origin, copies: dict[str, KeptInput]) -> Path:
    if origin.run and file in copies:
        return origin.run / INPUTS / PureWindowsPath(copies[file].name).name
    # A path counts from the scenario file. One given with --set counts from where it was typed.
    paths = [folder / Path(file).expanduser() for folder in (origin.home, Path())]
    return next((path for path in paths if path.exists()), paths[0])


def _input_file(path: Path, taken: list[str]) -> InputFile:
    content, name = path.read_bytes(), path.name
    while name.casefold() in map(str.casefold, taken):
        name = f"{len(taken)}-{name}"
    return InputFile(KeptInput(name=name, sha256=hashlib.sha256(content).hexdigest()), content)
