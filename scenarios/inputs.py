"""The offers files of a scenario: read once, sent to workers, and kept with the run."""

import hashlib
import logging
from functools import cache
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from tierbid.agents import SellerGroup
from tierbid.scenarios.loading import Origin
from tierbid.scenarios.store.folder import INPUTS, KeptInput, read_info
from tierbid.scenarios.toml import inline
from tierbid.solver import InputError, Offer
from tierbid.solver.pricelists.reader import PriceList
from tierbid.solver.pricelists.reading import Reading
from tierbid.solver.text import read_bytes

log = logging.getLogger(__name__)


class Listing(NamedTuple):
    """The offers that a group takes from a file."""

    file: str
    item: str | None
    decimal: str | None
    encoding: str | None
    sheet: str | None


class InputFile(NamedTuple):
    path: Path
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
    paths = {listing.file: _locate(listing.file, origin, copies) for listing in listings}
    files: dict[str, InputFile] = {}
    for file, path in paths.items():
        files[file] = _input_file(path, [each.kept.name for each in files.values()])
        if file in copies and files[file].kept.sha256 != copies[file].sha256:
            raise InputError(f"{path} is not the file that the run used: it has been changed")
    return _read_offers(listings, paths), files


def _read_offers(listings: list[Listing], paths: dict[str, Path]) -> dict[Listing, list[Offer]]:
    """A sweep over the items of one file reads it once."""
    price_list = cache(PriceList)
    offers, notices = {}, []
    for listing in listings:
        file, item, decimal, encoding, sheet = listing
        source = price_list(paths[file], Reading.of(decimal, encoding, sheet))
        if item is None and len(source.items) > 1:
            raise InputError(
                f"{paths[file]} holds {len(source.items):,} items; choose one under [sellers], "
                f"as in item = {inline(source.items[0])}"
            )
        quotes = source.quotes(item)
        offers[listing] = quotes.offers
        notices += source.notices + quotes.notices
    for notice in dict.fromkeys(notices):
        log.warning("%s", notice)
    return offers


def _locate(file: str, origin: Origin, copies: dict[str, KeptInput]) -> Path:
    if origin.run and file in copies:
        return origin.run / INPUTS / PureWindowsPath(copies[file].name).name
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
