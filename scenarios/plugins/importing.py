"""Makes `import` give the text in a snapshot, whatever has happened to the files since."""

import atexit
import shutil
import sys
from importlib import invalidate_caches
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import spec_from_file_location
from pathlib import Path
from tempfile import mkdtemp
from types import CodeType
from typing import Any

from tierbid.scenarios.plugins.finding import Added, File, Snapshot, served
from tierbid.scenarios.store.contents import keep

_unpacked: dict[str, Path] = {}


class _Loader(SourceFileLoader):
    def __init__(self, name: str, file: File) -> None:
        super().__init__(name, str(file.path))
        self._content = file.content

    def get_code(self, fullname: str) -> CodeType:
        """Never cached bytecode, which misses an edit within the same second."""
        return compile(self._content, self.path, "exec", dont_inherit=True)


class _Finder:
    snapshot = Snapshot({}, {}, {})

    def find_spec(self, fullname: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if fullname not in self.snapshot.modules:
            return None
        file = self.snapshot.files[self.snapshot.modules[fullname]]
        return spec_from_file_location(fullname, file.path, loader=_Loader(fullname, file))


_FINDER = _Finder()


def serve(snapshot: Snapshot, folders: list[Path]) -> None:
    """Modules that are already imported stay, unless they came from another snapshot."""
    stamps = {module: snapshot.stamp(module) for module in snapshot.modules}
    if any(served.get(module, stamp) != stamp for module, stamp in stamps.items()):
        for module in stamps:
            sys.modules.pop(module, None)
    served.update(stamps)
    _FINDER.snapshot = snapshot
    if _FINDER not in sys.meta_path:
        sys.meta_path.insert(0, _FINDER)
    kept = [entry for entry in sys.path if not isinstance(entry, Added)]
    path = kept + [Added(folder) for folder in folders if str(folder) not in kept]
    if path != sys.path:
        sys.path[:] = path
        invalidate_caches()


def unpacked(snapshot: Snapshot) -> tuple[Snapshot, list[Path]]:
    """The snapshot in a temporary folder of its own, and that folder."""
    key = repr(sorted((name, file.digest) for name, file in snapshot.files.items()))
    if key not in _unpacked:
        folder = Path(mkdtemp(prefix="tierbid-plugins-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        keep(folder, {name: file.content for name, file in snapshot.files.items()})
        _unpacked[key] = folder
    folder = _unpacked[key]
    files = {name: file._replace(path=folder / name) for name, file in snapshot.files.items()}
    return snapshot._replace(files=files), [folder]
