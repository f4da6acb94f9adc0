"""What a run was made with."""

import hashlib
import os
import platform
from functools import cache
from importlib import metadata, resources
from typing import Any

from loky import cpu_count

from tierbid.agents import BuyerSettings, Market, SellerGroup

LIBRARIES = ("tierbid", "mesa", "numpy", "numba", "scipy", "pandas")
_DECIDING_PACKAGES = ("solver", "pricelists", "agents", "scenarios")


def versions() -> dict[str, str]:
    """All that could make one process give other rows than another, plug-ins aside."""
    return {**_installed(), "draws": _draws_digest()}


def changes_since(writers: list[dict[str, str]]) -> str:
    """How the versions here differ from those of `writers`, in words. Empty if they do not."""
    changes = {
        f"{name} {recorded[name]} is now {version}": None
        for name, version in versions().items()
        for recorded in writers
        if recorded.get(name, version) != version
    }
    return ", ".join(changes)


def machine() -> dict[str, Any]:
    """The kind of machine. It has no host or user name, because run folders get published."""
    return {
        "system": platform.platform(),
        "processor": platform.processor() or platform.machine(),
        "cores": os.cpu_count(),
    }


def usable_cores() -> int:
    """The cores that this process may use, within a container's or a batch job's share."""
    return cpu_count()


def build() -> str:
    """Names the code that computes rows. Installs from git differ under one version number."""
    return "{tierbid} (source {source}, draws {draws})".format_map(versions())


@cache
def _installed() -> dict[str, str]:
    found = {name: _version(name) for name in LIBRARIES}
    return {**found, "python": platform.python_version(), "source": _source_digest()}


@cache
def _draws_digest() -> str:
    """Of one fixed market: it shows a NumPy or a processor that draws other numbers."""
    market = Market([SellerGroup(count=3)], BuyerSettings(demand=1), seed=0)
    ladders = [(offer.capacity, offer.tiers) for offer in market.collect_offers()]
    return hashlib.sha256(repr(ladders).encode()).hexdigest()[:12]


def _version(distribution: str) -> str:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return "unknown"


def _source_digest() -> str:
    digest = hashlib.sha256()
    pending = [resources.files(f"tierbid.{name}") for name in _DECIDING_PACKAGES]
    while pending:
        entry = pending.pop()
        if entry.is_dir():
            pending += sorted(entry.iterdir(), key=lambda child: child.name)
        elif entry.name.endswith(".py"):
            digest.update(entry.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]
