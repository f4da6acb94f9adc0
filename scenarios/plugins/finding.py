"""Finds the files that make up a plug-in, by reading its code and never running it."""

import ast
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from importlib.machinery import PathFinder
from importlib.util import resolve_name
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from tierbid.encodings import read_bytes
from tierbid.errors import InputError
from tierbid.scenarios.store.contents import code_digest

MAX_BYTES = 100 * 2**20
_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}

served: dict[str, str] = {}
"""The modules that a snapshot has put into this process, each with its `Snapshot.stamp`."""


class File(NamedTuple):
    path: Path
    content: bytes
    digest: str


class Snapshot(NamedTuple):
    """The plug-ins' own modules, the user's modules that those import, and their data."""

    files: dict[str, File]
    """By their path from where the import starts, such as mine/rules.py."""
    modules: dict[str, str]
    """The file of each module."""
    data: dict[str, list[str]]
    """The files that each module declares."""

    def stamp(self, module: str) -> str:
        """Differs whenever importing the module could give something else."""
        files = [self.files[name] for name in (self.modules[module], *self.data[module])]
        return repr([(str(file.path), file.digest) for file in files])

    def changed_data(self) -> Path | None:
        for file in (self.files[name] for names in self.data.values() for name in names):
            if not file.path.is_file() or file.path.read_bytes() != file.content:
                return file.path
        return None


def take_snapshot(modules: list[str], folders: list[Path]) -> Snapshot:
    snapshot = Snapshot({}, {}, {})
    ours = {entry for entry in sys.path if isinstance(entry, Added)}
    search = [*(entry for entry in sys.path if entry not in ours), *map(str, folders)]
    pending, seen = list(modules), set()
    while pending:
        if (module := pending.pop()) in seen:
            continue
        seen.add(module)
        pending += filter(None, [module.rpartition(".")[0]])
        if path := _own_file(module, search):
            pending += _add(snapshot, module, path)
    if (size := sum(len(file.content) for file in snapshot.files.values())) > MAX_BYTES:
        raise InputError(
            f"the plug-ins and their DATA_FILES take {size >> 20:,} MB; "
            f"the limit is {MAX_BYTES >> 20} MB"
        )
    return snapshot


class Added(str):
    """An entry that one run put on sys.path, and that must not mislead the next."""


def _own_file(module: str, search: list[str]) -> Path | None:
    """The source of a module that is the user's, and not Python's or a library's."""
    top = module.partition(".")[0]
    if top in sys.stdlib_module_names or top in ("tierbid", "__main__"):
        return None
    if module in sys.modules and module not in served:
        origin = getattr(sys.modules[module], "__file__", None)
    else:
        origin = None
        for part in module.split("."):
            if (spec := PathFinder.find_spec(part, search)) is None:
                return None
            origin, search = spec.origin, _folders_of(part, spec.origin, search)
    if not origin or not origin.endswith(".py") or not (path := Path(origin).resolve()).is_file():
        return None
    installed = _LIBRARY_FOLDERS & set(path.parts) or path.is_relative_to(
        sysconfig.get_path("stdlib")
    )
    return None if installed else path


def _folders_of(name: str, origin: str | None, search: list[str]) -> list[str]:
    """Where a package's modules are. One without __init__.py may span several folders."""
    if origin is None:
        return [str(Path(folder, name)) for folder in search]
    return [str(Path(origin).parent)] if Path(origin).name == "__init__.py" else []


def _add(snapshot: Snapshot, module: str, path: Path) -> Iterator[str]:
    """Add a module and its data, and yield the modules that it may import."""
    is_package = path.name == "__init__.py"
    name = PurePosixPath(module.replace(".", "/") + ("/__init__.py" if is_package else ".py"))
    snapshot.files[str(name)] = file = _read(path)
    snapshot.modules[module], snapshot.data[module] = str(name), []
    try:
        tree = ast.parse(file.content)
    except (SyntaxError, ValueError):
        return  # importing it will say what is wrong
    for declared in _data_files(tree, path):
        snapshot.files[str(name.parent / declared)] = _read(path.parent / declared)
        snapshot.data[module].append(str(name.parent / declared))
    package = module if is_package else module.rpartition(".")[0]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            with suppress(ImportError):
                source = resolve_name("." * node.level + (node.module or ""), package)
                yield from (source, *(f"{source}.{alias.name}" for alias in node.names))


def _data_files(tree: ast.Module, path: Path) -> list[str]:
    for node in tree.body:
        match node:
            case ast.Assign([ast.Name("DATA_FILES")], value) | ast.AnnAssign(
                ast.Name("DATA_FILES"), _, value
            ):
                parts = value.elts if isinstance(value, ast.List | ast.Tuple) else [value]
                names = [part.value if isinstance(part, ast.Constant) else None for part in parts]
                if not all(map(_lies_below, names)):
                    raise InputError(
                        f"{path}, line {node.lineno}: DATA_FILES must list files in or below the "
                        'module\'s folder as plain text, such as ["sizes.csv", "data/prices.csv"]'
                    )
                return list(map(str, names))
    return []


def _lies_below(name: object) -> bool:
    if not isinstance(name, str) or ":" in name or "\\" in name:
        return False
    return not name.startswith("/") and ".." not in name.split("/")


def _read(path: Path) -> File:
    content = read_bytes(path)
    return File(path, content, code_digest(content))
