"""Scenario files: their schema, the presets, and running and storing sweeps."""

from tierbid.scenarios.api import run_scenario
from tierbid.scenarios.errors import RunStoppedError
from tierbid.scenarios.store.frames import load_run

__all__ = ["RunStoppedError", "load_run", "run_scenario"]

_SHARED = (
    "cases",
    "execution",
    "hints",
    "keys",
    "loading",
    "messages",
    "plan",
    "schema",
    "store",
    "toml",
)
"""The modules that the packages above may import. Only `__all__` is promised to users."""
