"""Puts what pydantic finds wrong with a scenario into words: the key, and what it allows."""

from collections.abc import Iterable, Mapping
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from tierbid.scenarios.toml import inline
from tierbid.wording import did_you_mean, nearest

MAX_SHOWN = 5

_REQUIREMENTS = {
    "int_type": "a whole number",
    "float_type": "a number",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
    "string_type": "text in quotes",
    "string_too_short": "text of at least one letter",
    "list_type": "a list in square brackets",
    "dict_type": "a table",
    "model_type": "a table",
    "too_short": "given at least one entry",
    "literal_error": "{expected}",
    "greater_than": "above {gt:,}",
    "greater_than_equal": "at least {ge:,}",
    "less_than_equal": "at most {le:,}",
}


def explain(error: ValidationError, tables: Mapping[str, Iterable[str]], groups: int = 1) -> str:
    """One line a fault. `tables` has the keys of each table, and of the top level under ""."""
    # A misspelt key comes first: it is often why another seems to be missing.
    faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    lines = [_explain(fault, tables, groups) for fault in faults[:MAX_SHOWN]]
    return "\n  ".join(lines)


def nearest_key(key: str, tables: Mapping[str, Iterable[str]]) -> str:
    """Offers the dotted key that `key` resembles, be its section mistyped or left out."""
    full = [*tables[""], *_full_names(tables)]
    spellings = {name.rpartition(".")[2]: name for name in full} | {name: name for name in full}
    parts = key.lower().split(".")
    for length in (1, 2):  # what follows the key proper, such as .sd, stays as it is
        close = nearest(".".join(parts[:length]), spellings)
        if close and (close not in ("sellers", "buyer") or len(parts) == 1):
            return f' Did you mean "{".".join([spellings[close], *parts[length:]])}"?'
    return ""


def _explain(fault: ErrorDetails, tables: Mapping[str, Iterable[str]], groups: int) -> str:
    path = [str(part) for part in fault["loc"]]
    if path[:1] == ["sellers"] and groups == 1:
        del path[1:2]
    key, kind = ".".join(path), fault["type"]
    if kind == "extra_forbidden":
        return _unknown_key(path, tables)
    if kind == "missing":
        return f"the [{key}] table is missing" if key in tables else f"{key} is missing"
    if kind == "value_error":
        cause = str(fault["ctx"]["error"])
        return _under_its_key(path, cause)
    if kind in _REQUIREMENTS:
        requirement = _REQUIREMENTS[kind].format_map(fault.get("ctx", {}))
        return f"{key} must be {requirement}, not {_brief(fault['input'])}"
    return f"{key}: {fault['msg']}, not {_brief(fault['input'])}"


def _under_its_key(path: list[str], cause: str) -> str:
    """Join a key and a cause into one sentence that names the key once."""
    if not path:
        return cause
    key, predicate = ".".join(path), cause.removeprefix(f"{path[-1]} ")
    if predicate.startswith(("must", "needs", "takes")):
        return f"{key} {predicate}"
    return f"{key}: {cause}"


def _unknown_key(path: list[str], tables: Mapping[str, Iterable[str]]) -> str:
    *parents, key = path
    table = "sample.factors.KEY" if parents[:2] == ["sample", "factors"] else "".join(parents[:1])
    homes = [name for name, keys in tables.items() if key in keys and "." not in name]
    if homes:
        where = f"under [{homes[0]}]" if homes[0] else "at the top, above the first table"
        advice = f" It belongs {where}."
    else:
        advice = did_you_mean(key, tables[table]) or did_you_mean(key, _full_names(tables))
    advice = advice or f" The keys here are: {', '.join(tables[table])}."
    return f"unknown key {'.'.join(path)}.{advice}"


def _full_names(tables: Mapping[str, Iterable[str]]) -> list[str]:
    return [f"{name}.{key}" for name in ("sellers", "buyer") for key in tables[name]]


def _brief(value: Any) -> str:
    text = inline(value)
    return text if len(text) <= 60 else f"{text[:59]}…"
