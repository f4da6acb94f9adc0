"""A variant is a method with its options, under the label that its rows carry."""

from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

from tierbid.agents import plugins
from tierbid.errors import InputError
from tierbid.solver import (
    METHOD_TABLE,
    METHODS,
    PlugInProcedure,
    Procedure,
    configure,
)

LIMITS = ("time_limit", "node_limit")


class Variant(NamedTuple):
    label: str
    method: str
    options: dict[str, Any]
    """What `clear` needs besides the method to repeat a row, or what a plug-in is called with."""


class Clearer(NamedTuple):
    """A variant that has been checked and loaded, ready to clear many rounds."""

    procedure: Procedure | PlugInProcedure
    alone: bool
    """Whether it clears each item of a basket by itself."""

    @classmethod
    def of(cls, variant: Variant) -> "Clearer":
        _, name, given = variant
        options = {key: value for key, value in given.items() if key != "alone"}
        if name not in METHODS:
            function = plugins.load(name, "method", "offers", "demand", **options)
            return cls(PlugInProcedure(name, partial(function, **options)), alone=True)
        options.pop("overbuy", None)  # the bids say so
        return cls(configure(name, **options), given.get("alone", False))


def check_method(name: object) -> str:
    return plugins.check_name(name, METHODS, "method")


def check_entries(entries: object) -> None:
    """Check `compare`: each entry is a method's name, or a table with a method and its options."""
    if not isinstance(entries, list | tuple):
        raise InputError(f'must be a list of methods, such as ["bbr", "greedy"], not {entries!r}')
    for entry in entries:
        label, method, options = _as_written(entry)
        if not isinstance(label, str) or not label.strip() or not label.isprintable():
            raise InputError(f"a label must be text on one line, not {label!r}")
        if method in METHOD_TABLE:
            known = ["label", "method", *METHOD_TABLE[method].options, *LIMITS, "alone"]
            plugins.check_keys(options, known, f"a variant of {method}")
            Clearer.of(Variant(label, method, options))
        elif "overbuy" in options:
            raise InputError("overbuy is the same for every method: set it under [buyer]")


def resolve(entries: list[Any], inherited: Mapping[str, Any]) -> list[Variant]:
    """Complete each entry from the buyer's own keys. One that says nothing new is dropped."""
    variants: dict[str, Variant] = {}
    for entry in entries:
        label, method, own = _as_written(entry)
        keys = (*METHOD_TABLE[method].options, *LIMITS) if method in METHOD_TABLE else ()
        options = {key: inherited[key] for key in keys if inherited[key] is not None} | own
        if inherited["overbuy"]:
            options["overbuy"] = True
        variant = Variant(label, method, options)
        if variants.setdefault(label, variant) != variant:
            raise InputError(
                f"two different methods are labelled {label!r}; give each variant in 'compare' a "
                f'label of its own, as in {{ label = "other", method = "{method}" }}'
            )
    return list(variants.values())


def _as_written(entry: object) -> Variant:
    options: dict[str, Any] = dict(entry) if isinstance(entry, dict) else {"method": entry}
    if "method" not in options:
        raise InputError(f"each table needs the key 'method': {', '.join(METHODS)}")
    method = check_method(options.pop("method"))
    if not isinstance(alone := options.pop("alone", False), bool):
        raise InputError(f"alone must be true or false, not {alone!r}")
    label = options.pop("label", f"{method} alone" if alone else method)
    return Variant(label, method, options | ({"alone": True} if alone else {}))
