"""Users' own methods, distributions, strategies and sellers, named as "module:attribute".

A name travels to any worker process, and reading a scenario imports nothing.
"""

import inspect
import re
from collections.abc import Callable, Iterable
from pkgutil import resolve_name
from typing import Any

from tierbid.errors import InputError
from tierbid.wording import nearest

_DOTTED = r"[^\W\d]\w*(\.[^\W\d]\w*)*"
_REFERENCE = re.compile(f"{_DOTTED}:{_DOTTED}")

ClassSetting = str | type | dict[str, Any]
"""A class or its name, or a table that has either under `name`, beside the class's options."""


def is_reference(name: object) -> bool:
    """Whether `name` has the form "module:attribute"."""
    return isinstance(name, str) and bool(_REFERENCE.fullmatch(name))


def check_name(name: object, built_in: Iterable[str], kind: str) -> str:
    """Return `name` if it is built in or has the form of a plug-in."""
    names = list(built_in)
    if name in names or is_reference(name):
        return str(name)
    choices = f"one of {', '.join(names)}, or " if names else ""
    raise InputError(f'the {kind} must be {choices}your own as "module:attribute", not {name!r}')


def check_keys(given: Iterable[str], allowed: Iterable[str], owner: str) -> None:
    """Refuse a key that `owner` does not take, and name the nearest one that it does."""
    known = list(allowed)
    for key in given:
        if key not in known:
            meant = nearest(key, known)
            hint = f" (did you mean {meant!r}?)" if meant else ""
            takes = ", ".join(known) or "none"
            raise InputError(f"{owner} has no key {key!r}{hint}; it takes {takes}")


def parse_class(
    setting: object, built_in: Iterable[str], kind: str
) -> tuple[str | type, dict[str, Any]]:
    """Split a `ClassSetting` into the class, or its name, and the options. Imports nothing."""
    options = dict(setting) if isinstance(setting, dict) else {"name": setting}
    if "name" not in options:
        choices = ", ".join([*built_in, '"module:attribute"'])
        raise InputError(f"the table needs the key 'name': {choices}")
    name = options.pop("name")
    return name if isinstance(name, type) else check_name(name, built_in, kind), options


def load(
    reference: str | type, kind: str, /, *arguments: str, **options: Any
) -> Callable[..., Any]:
    """Import a plug-in, and check that it can be called with these arguments and options."""
    try:
        plugin = resolve_name(reference) if isinstance(reference, str) else reference
    except (ImportError, AttributeError, SyntaxError) as error:
        raise InputError(f"cannot load the {kind} {reference!r}: {error}") from None
    try:
        inspect.signature(plugin).bind(*arguments, **options)
    except (TypeError, ValueError) as error:
        call = ", ".join([*arguments, *(f"{key}={value!r}" for key, value in options.items())])
        raise InputError(f"the {kind} {reference!r} must accept ({call}): {error}") from None
    return plugin


def make(plugin: Callable[..., Any], options: dict[str, Any], /, *arguments: Any) -> Any:
    """Call a plug-in with lists and tables of its own, so that no two instances share a memory."""
    return plugin(*arguments, **_unshared(options))


def _unshared(option: Any) -> Any:
    if type(option) is dict:
        return {key: _unshared(value) for key, value in option.items()}
    if type(option) in (list, tuple, set):
        return type(option)(map(_unshared, option))
    return option
