"""Step 5, the answers as figures. No figure needs a backend, so none is loaded."""

import os
import sys
from contextlib import suppress


def _import_matplotlib() -> None:
    """Matplotlib fails to import if MPLBACKEND names what is not installed.

    A process started from a notebook inherits such a name. One that is valid still takes effect.
    """
    if "matplotlib" in sys.modules or not os.environ.get("MPLBACKEND"):
        return
    backend = os.environ.pop("MPLBACKEND")
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = backend
    with suppress(ValueError, RuntimeError):
        matplotlib.rcParams["backend"] = backend


_import_matplotlib()
