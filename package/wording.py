"""The phrases that messages everywhere need: counts, suggestions and the names of arguments."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches

_PLAIN_WORD = re.compile(r"[\w=.%-]+")
_flags: ContextVar[Mapping[str, str]] = ContextVar("flags")


def counted(number: int, noun: str, plural: str = "") -> str:
    """Such as "1 round" or "2,400 rounds". Give the `plural` where it does not just add an s."""
    if number == 1:
        return f"1 {noun}"
    return f"{number:,} {plural or noun + 's'}"


def nearest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The name in `known` that `word` most resembles, whatever their case, if any is close."""
    spellings = {name.casefold(): name for name in known}
    close = get_close_matches(word.casefold(), spellings, n=1, cutoff=cutoff)
    return spellings[close[0]] if close else None


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A question to add to a message, with a space before it, or "" if no name is close."""
    name = nearest(word, known)
    return "" if name is None else f" Did you mean {name}?"


def argument(name: str, value: object = None) -> str:
    """An argument, and perhaps its value, as the reader of a message would type it.

    That is `min_sellers=3` in Python and in a scenario, and `--min-sellers 3` in a command that has
    this flag. A list or a mapping repeats the flag: `require={"B": 21}` is `--require B=21`.
    """
    flag = _flags.get({}).get(name)
    if value is None:
        return flag or name
    if flag is None:
        return f"{name}={_literal(value)}"
    if value is True:
        return flag
    if isinstance(value, Mapping):
        value = [f"{key}={part}" for key, part in value.items()]
    words = map(str, value if isinstance(value, list | tuple) else [value])
    return " ".join(
        f"{flag} {word if _PLAIN_WORD.fullmatch(word) else _literal(word)}" for word in words
    )


@contextmanager
def arguments_as_flags(flags: Mapping[str, str]) -> Iterator[None]:
    """Within this block, `argument` shows each name in `flags` as the flag that it maps to."""
    token = _flags.set(flags)
    try:
        yield
    finally:
        _flags.reset(token)


def _literal(value: object) -> str:
    """Text gets double quotes, which are the ones that Python, TOML and every shell take."""
    if isinstance(value, str | list | tuple | dict):
        return json.dumps(value, ensure_ascii=False, default=str)
    return str(value)
