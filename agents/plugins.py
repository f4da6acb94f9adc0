"""Users' own methods, distributions and strategies, named as "module:attribute".

A name travels to any worker process, and reading a scenario imports nothing.
"""

import inspect
import re
from collections.abc import Callable, Iterable
from difflib import get_close_matches
from pkgutil import resolve_name
from typing import Any

from tierbid.errors import InputError

_DOTTED = r"[^\W\d]\w*(\.[^\W\d]\w*)*"
_REFERENCE = re.compile(f"{_DOTTED}:{_DOTTED}")


def check_name(name: object, built_in: Iterable[str], kind: str) -> str:
    """Return `name` if it is built in or has the form of a plug-in."""
    names = list(built_in)
    if isinstance(name, str) and (name in names or _REFERENCE.fullmatch(name)):
        return name
    raise InputError(
        f'the {kind} must be one of {", ".join(names)}, or your own as "module:attribute", '
        f"not {name!r}"
    )


def check_keys(given: Iterable[str], allowed: Iterable[str], owner: str) -> None:
    """Refuse a key that `owner` does not take, and name the nearest one that it does."""
    known = list(allowed)
    for key in given:
        if key not in known:
            nearest = get_close_matches(key, known, n=1)
            hint = f" (did you mean {nearest[0]!r}?)" if nearest else ""
            takes = ", ".join(known) or "none"
            raise InputError(f"{owner} has no key {key!r}{hint}; it takes {takes}")


def load(reference: str, kind: str, /, *arguments: str, **options: Any) -> Callable[..., Any]:
    """Import a plug-in, and check that it can be called with these arguments and options."""
    try:
        plugin = resolve_name(reference)
    except (ImportError, AttributeError, SyntaxError) as error:
        raise InputError(f"cannot load the {kind} {reference!r}: {error}") from None
    try:
        inspect.signature(plugin).bind(*arguments, **options)
    except (TypeError, ValueError) as error:
        call = ", ".join([*arguments, *(f"{key}={value!r}" for key, value in options.items())])
        raise InputError(f"the {kind} {reference!r} must accept ({call}): {error}") from None
    return plugin
