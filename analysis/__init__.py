"""Summaries, figures and reports of runs.

The names are listed in `__init__.pyi` and load on first use, so that drawing one auction's ladders
does not load pandas or Mesa.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)

__all__ = ["explain", "fit", "plot", "preview", "summary", "weak_spots", "worst"]
