"""Gets the plug-ins that a scenario names to wherever its rounds are played."""

import pickle
import sys
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import cloudpickle

from tierbid.scenarios.loading import Origin
from tierbid.scenarios.store.folder import PLUGINS
from tierbid.solver import InputError


class Plugins:
    """A plug-in's module is installed, or lies beside the scenario or in the current folder.

    One defined in the running script or notebook has no module that a worker could import, so
    it travels with the work.
    """

    def __init__(self, names: set[str], origin: Origin) -> None:
        self._names = sorted(names)
        self._folders = [origin.home.resolve(), Path.cwd()] if names else []
        self._copies = origin.run / PLUGINS if origin.run else None
        self._carried = b""

    def load(self) -> None:
        """Import the plug-ins here. Local workers inherit the search path."""
        sys.path += [str(folder) for folder in self._folders if str(folder) not in sys.path]
        self.check()

    def check(self) -> None:
        self.install()
        for name in self._names:
            try:
                resolve_name(name)
            except Exception as error:  # importing runs the user's code
                raise InputError(
                    f"cannot load the plug-in {name}: {type(error).__name__}: {error}. "
                    + self._where_to_find(name)
                ) from None

    def _where_to_find(self, name: str) -> str:
        """A run's own copy is only pointed to: opening someone's folder must not run its code."""
        if self._copies and (self._copies / f"{name.partition(':')[0]}.py").is_file():
            return f"The run kept a copy; if you trust it, add {self._copies} to PYTHONPATH."
        return "Its module must be installed, beside the scenario file or in the current folder."

    def local_files(self) -> set[Path]:
        """The plug-in modules that are single files, not installed, and so need copying."""
        modules = {name.partition(":")[0] for name in self._names} - {"__main__"}
        files = {Path(getattr(sys.modules[name], "__file__", None) or "") for name in modules}
        return {file for file in files if file.is_file() and file.resolve().parent in self._folders}

    def install(self) -> None:
        """On a worker, define what came from the caller's script."""
        if self._carried:
            vars(sys.modules["__main__"]).update(pickle.loads(self._carried))

    def __getstate__(self) -> dict[str, Any]:
        own = [name.partition(":")[2] for name in self._names if name.startswith("__main__:")]
        script = vars(sys.modules["__main__"])
        carried = {top: script[top] for top in (name.partition(".")[0] for name in own)}
        return vars(self) | {"_carried": cloudpickle.dumps(carried) if carried else b""}
