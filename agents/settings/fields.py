"""What the two tables share: which keys are drawn, within what limits, and how they are checked."""

import inspect
import textwrap
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, GetCoreSchemaHandler, model_validator
from pydantic_core import CoreSchema, core_schema

from tierbid.agents.distributions import parsing
from tierbid.agents.distributions.families import Domain, Given
from tierbid.agents.distributions.parsing import Distribution
from tierbid.solver import MAX_QUANTITY

_QUANTITY = Domain(1, MAX_QUANTITY, whole=True)
_MONEY = Domain(0, 10**9)
DOMAINS = {
    "capacity": _QUANTITY,
    "tiers": Domain(1, 1000, whole=True),
    "best_price": Domain(1e-6, 10**9),
    "discount": Domain(0, 0.99),
    "curve": Domain(0.01, 100),
    "last_break_share": Domain(1e-12, 1),
    "min_order": _QUANTITY,
    "order_multiple": _QUANTITY,
    "fixed_cost": _MONEY,
    "freight": _MONEY,
    "free_freight_from": _MONEY,
    "min_spend": _MONEY,
    "discount_from": _MONEY,
    "discount_percent": Domain(0, 99),
    "price_level": Domain(1e-4, 10**4),
    "demand": _QUANTITY,
    "demand_share": Domain(1e-9, 100),
}
"""Every key that is drawn, and the values that it may take."""


class Checked:
    """Marks a field as checked by one function and kept as given.

    A wrong value then gets one message, not one for each type that the field allows.
    """

    def __init__(self, check: Callable[[Any], object]) -> None:
        self._check = check

    def __get_pydantic_core_schema__(self, _: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(self._validate)

    def _validate(self, value: Any) -> Any:
        if value is not None:
            self._check(value)
        return list(value) if isinstance(value, tuple) else value


def drawn(name: str) -> Checked:
    """Marks a field that takes a number, a [low, high] range or a distribution."""
    return Checked(partial(parsing.parse, domain=DOMAINS[name]))


def key(default: Any, description: str, **constraints: Any) -> Any:
    """Declare a key. `help` and the reference of scenario keys show its description."""
    return Field(default=default, description=description, **constraints)


class SettingsTable(BaseModel):
    """A table of a scenario, whose keys are checked when it is made and never change."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _none_is_absent(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return {key: value for key, value in given.items() if value is not None}

    def distribution(self, key: str, sources: Mapping[Any, Any] | None = None) -> Distribution:
        """How `key` is drawn. `sources` has the files that were read for it."""
        return parsing.parse(getattr(self, key), DOMAINS[key], sources)


def document_keys(table: type[SettingsTable]) -> None:
    """Give `help` and editors a table's keys, without the checks that hide in their types."""
    entries = []
    for name, field in table.model_fields.items():
        default = "" if field.default is None else f" Default: {field.default!r}."
        entry = f"{name}: {field.description}{default}"
        entries.append(textwrap.fill(entry, 88, initial_indent=" " * 4, subsequent_indent=" " * 8))
    summary, heading, examples = inspect.cleandoc(table.__doc__ or "").partition("Examples:")
    table.__doc__ = "\n".join([f"{summary}Args:", *entries, "", heading + examples])
    keyword = partial(inspect.Parameter, kind=inspect.Parameter.KEYWORD_ONLY)
    keys = [keyword(name, default=field.default) for name, field in table.model_fields.items()]
    table.__signature__ = inspect.Signature(keys)


def named_distributions(table: SettingsTable) -> Iterator[Given]:
    """Each setting of `table` that names a distribution, at any depth."""
    for name in DOMAINS:
        yield from parsing.tables_in(vars(table).get(name))
