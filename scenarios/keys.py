"""Dotted keys, such as sellers.capacity.high, and how they change a scenario's plain data."""

from collections.abc import Iterator, Mapping
from copy import deepcopy
from typing import Any

from tierbid.agents import DRAWING_KEYS, BuyerSettings, SellerGroup
from tierbid.errors import InputError
from tierbid.scenarios.cases import unwrapped
from tierbid.scenarios.toml import Document, inline

# Setting one of these keys takes the place of what the scenario says with its rivals.
_RIVALS = {
    "file": DRAWING_KEYS,
    "agent": {"strategy"},
    "demand": {"demand_share"},
    "demand_share": {"demand"},
}
_RANGE_ENDS = {"low": 0, "high": 1, "0": 0, "1": 1}

Place = tuple[str | int, ...]
"""Where a key leads: ("rounds",), ("buyer", "demand") or ("sellers", group, "capacity", "high")."""


def with_values(document: Document, values: Mapping[str, Any]) -> Document:
    """A copy of `document` with each key set. A value of None brings back the default."""
    values = unwrapped(values)
    changed = {
        key: part if key in ("sweep", "sample") else deepcopy(part)
        for key, part in document.items()
    }
    if isinstance(values.get("sellers"), list):
        changed["sellers"] = deepcopy(values["sellers"])
    changes = [change for key in values for change in _expand(changed, key, values[key])]
    for place, value in changes:
        table, _, path = _table_of(changed, place)
        for rival in _RIVALS.get(path[0], ()) if value is not None else ():
            table.pop(rival, None)
    for place, value in sorted(changes, key=lambda change: len(change[0])):
        _assign(changed, place, deepcopy(value))
    return changed


def places(document: Document, key: str, entry: Any) -> set[Place]:
    """What `key` sets when it is given `entry`, which may be a case."""
    plain = unwrapped({key: entry})
    return {place for name in plain for place, _ in _expand(document, name, plain[name])}


def _expand(document: Document, key: str, value: Any) -> Iterator[tuple[Place, Any]]:
    """A table given for a whole section sets only its own keys."""
    section, *rest = key.split(".")
    if section not in ("sellers", "buyer") or (key == "sellers" and isinstance(value, list)):
        yield (section, *rest), value
        return
    tables: list[Place] = [(section,)]
    if section == "sellers":
        chosen, rest = _chosen_groups(groups_of(document), key, rest)
        tables = [(section, index) for index in chosen]
    if not rest and not isinstance(value, Mapping):
        raise InputError(f"{key} must be a table of its keys, not {inline(value)}")
    for table in tables:
        if rest:
            yield (*table, *rest), value
        else:
            yield from (((*table, *name.split(".")), part) for name, part in value.items())


def groups_of(document: Document) -> list[Any]:
    sellers = document.get("sellers", {})
    return sellers if isinstance(sellers, list) else [sellers]


def _chosen_groups(groups: list[Any], key: str, rest: list[str]) -> tuple[list[int], list[str]]:
    """A group's number or name may follow "sellers". Without one, every group is meant."""
    if rest and rest[0] not in SellerGroup.model_fields:
        names = [group.get("name") if isinstance(group, dict) else None for group in groups]
        for index, name in enumerate(names):
            if rest[0] in (name, str(index)):
                return [index], rest[1:]
        if rest[0].isdigit() or (rest[1:] and rest[1] in SellerGroup.model_fields):
            known = ", ".join(str(name or index) for index, name in enumerate(names))
            raise InputError(f"{key}: there is no seller group {rest[0]}; the groups are {known}")
    return list(range(len(groups))), rest


def _table_of(document: Document, place: Place) -> tuple[Document, Mapping[str, Any], list[str]]:
    """The section in which `place` lies, its fields, and the rest of the way."""
    path = [str(part) for part in place]
    if len(place) == 1 or place[0] not in ("sellers", "buyer"):
        return document, {}, path
    table = document.setdefault(path[0], {})
    if isinstance(place[1], int):
        table = groups_of(document)[place[1]]
    if not isinstance(table, dict):
        raise InputError(f"{place[0]} must be a table, not {inline(table)}")
    if place[0] == "buyer":
        return table, BuyerSettings.model_fields, path[1:]
    return table, SellerGroup.model_fields, path[2:]


def _assign(document: Document, place: Place, value: Any) -> None:
    table, fields, (*parents, last) = _table_of(document, place)
    if parents and parents[0] in fields:
        table.setdefault(parents[0], deepcopy(fields[parents[0]].default))
        if parents[0] == "strategy" and isinstance(table["strategy"], str):
            table["strategy"] = {"name": table["strategy"]}
    inner: Any = table
    for name in parents:
        inner = inner.setdefault(name, {}) if isinstance(inner, dict) else inner
    if isinstance(inner, list) and len(inner) == 2 and last in _RANGE_ENDS:
        inner[_RANGE_ENDS[last]] = value
    elif not isinstance(inner, dict):
        key = ".".join(part for part in place[:-1] if isinstance(part, str))
        now = "not set" if inner is None else inline(inner)
        raise InputError(
            f"cannot set {key}.{last}: {key} is {now}. "
            "A key can reach into a table, or to the low and high of a range."
        )
    elif value is None:
        inner.pop(last, None)
    else:
        inner[last] = value
