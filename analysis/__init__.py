"""Summaries, figures and reports of runs.

The names load on first use, so that drawing one auction's ladders does not load pandas or Mesa.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tierbid.analysis.api import explain, fit, plot, preview, summary, worst

__all__ = ["explain", "fit", "plot", "preview", "summary", "worst"]

_SHARED = ("figures", "output", "reports", "rounds", "studies", "tables")
"""The modules that the packages above may import. Only `__all__` is promised to users."""


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.api"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
