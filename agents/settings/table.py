"""What the two tables share: which keys are drawn, within what limits, and how they are checked."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

from pydantic import (
    BaseModel,
    ConfigDict,
    GetCoreSchemaHandler,
    model_validator,
)
from pydantic_core import CoreSchema, core_schema

from tierbid.agents.drawing import distributions
from tierbid.agents.drawing.distributions import Distribution
from tierbid.agents.drawing.families import Domain, Given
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


def drawn(key: str) -> Checked:
    return Checked(partial(distributions.parse, domain=DOMAINS[key]))


class SettingsTable(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _none_is_absent(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return {key: value for key, value in given.items() if value is not None}

    def distribution(self, key: str, sources: Mapping[Any, Any] | None = None) -> Distribution:
        """How `key` is drawn. `sources` has the files that were read for it."""
        return distributions.parse(getattr(self, key), DOMAINS[key], sources)


def named_distributions(table: SettingsTable) -> Iterator[Given]:
    """Each setting of `table` that names a distribution, at any depth."""
    for key in DOMAINS:
        yield from distributions.tables_in(vars(table).get(key))
