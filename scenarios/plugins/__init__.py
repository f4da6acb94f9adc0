"""Gets the plug-ins that a scenario names to wherever its rounds are played."""

import hashlib
import inspect
import pickle
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from copy import copy
from functools import cached_property
from pathlib import Path
from pkgutil import resolve_name
from threading import RLock
from typing import Any, Self

import cloudpickle

from tierbid.errors import InputError
from tierbid.scenarios.loading import Origin
from tierbid.scenarios.plugins import importing
from tierbid.scenarios.plugins.finding import Snapshot, take_snapshot
from tierbid.scenarios.store.folder import PLUGINS

_ONE_RUN_AT_A_TIME = RLock()


class Plugins:
    """A plug-in's module is installed, or lies beside the scenario or in the current folder.

    Modules that are not installed are read once, and every round is played with that text. One
    defined in the running script or notebook has no module, so it travels as an object.
    """

    def __init__(self, names: set[str], origin: Origin) -> None:
        self._names = sorted(names)
        self._folders = [origin.home.resolve(), Path.cwd()] if names else []
        self._copies = origin.run / PLUGINS if origin.run else None
        self._carried = b""
        self._elsewhere = False

    @cached_property
    def snapshot(self) -> Snapshot:
        """Runs none of the user's code."""
        modules = {name.partition(":")[0] for name in self._names} - {"__main__"}
        return take_snapshot(sorted(modules), self._folders)

    @property
    def all_kept(self) -> bool:
        """Whether the run folder gets a copy of every plug-in, so that any change can be seen."""
        return all(name.partition(":")[0] in self.snapshot.modules for name in self._names)

    def digests(self) -> dict[str, str]:
        """By the name of each file's copy, or by the plug-in's name where there is no copy."""
        digests = {name: file.digest for name, file in self.snapshot.files.items()}
        for name in self._names:
            if name.startswith("__main__:"):
                with suppress(OSError, TypeError, AttributeError):
                    source = inspect.getsource(resolve_name(name))
                    digests[name] = hashlib.sha256(source.encode()).hexdigest()
        return digests

    def describe(self, name: str) -> str:
        file = self.snapshot.files.get(name)
        return str(file.path) if file else f"the plug-in {name}"

    def for_other_machines(self) -> Self:
        """The same plug-ins, which unpack their files wherever they are used."""
        other = copy(self)
        other._elsewhere = True
        return other

    def load(self) -> None:
        """Import the plug-ins here."""
        with self.in_use():
            for name in self._names:
                try:
                    resolve_name(name)
                except (Exception, SystemExit) as error:  # importing runs the user's code
                    raise InputError(
                        f"cannot load the plug-in {name}: {type(error).__name__}: {error}. "
                        + self._where_to_find(name)
                    ) from None

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Within this, imports find our modules, even if another run has some of the same name."""
        if not self._names:
            yield
            return
        with _ONE_RUN_AT_A_TIME:
            if self._carried:
                vars(sys.modules["__main__"]).update(pickle.loads(self._carried))
            if self._elsewhere:
                importing.serve(*importing.unpacked(self.snapshot))
            else:
                importing.serve(self.snapshot, self._folders)
            yield
            if not self._elsewhere and (path := self.snapshot.changed_data()):
                raise InputError(f"{path} was changed during the run. To go on, put it back")

    def _where_to_find(self, name: str) -> str:
        """A run's own copy is only pointed to: opening someone's folder must not run its code."""
        top = name.partition(":")[0].partition(".")[0]
        if self._copies and any((self._copies / kept).exists() for kept in (top, f"{top}.py")):
            return f"The run kept a copy; if you trust it, add {self._copies} to PYTHONPATH."
        return "Its module must be installed, beside the scenario file or in the current folder."

    def __getstate__(self) -> dict[str, Any]:
        own = [name.partition(":")[2] for name in self._names if name.startswith("__main__:")]
        script = vars(sys.modules["__main__"])
        carried = {top: script[top] for top in (name.partition(".")[0] for name in own)}
        packed = cloudpickle.dumps(carried) if carried else b""
        return vars(self) | {"snapshot": self.snapshot, "_carried": packed}
