"""What a run was made with."""

import hashlib
import os
import platform
from functools import cache
from importlib import metadata, resources
from typing import Any

from loky import cpu_count

LIBRARIES = ("tierbid", "mesa", "numpy", "numba", "scipy", "pandas")


def versions() -> dict[str, str]:
    found = {name: _version(name) for name in LIBRARIES}
    return {**found, "python": platform.python_version(), "source": _source_digest()}


def changes_since(recorded: dict[str, str]) -> str:
    """The versions that are not those recorded, in words. Empty if there is none."""
    return ", ".join(
        f"{name} {recorded[name]} is now {version}"
        for name, version in versions().items()
        if recorded.get(name, version) != version
    )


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


@cache
def build() -> str:
    """Names the code that computes rows. Installs from git differ under one version number."""
    return f"{_version('tierbid')} (source {_source_digest()})"


def _version(distribution: str) -> str:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return "unknown"


@cache
def _source_digest() -> str:
    digest = hashlib.sha256()
    pending = [
        resources.files(f"tierbid.{name}") for name in ("solver", "buying", "agents", "scenarios")
    ]
    while pending:
        entry = pending.pop()
        if entry.is_dir():
            pending += sorted(entry.iterdir(), key=lambda child: child.name)
        elif entry.name.endswith(".py"):
            digest.update(entry.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]
