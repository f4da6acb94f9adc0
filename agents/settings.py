"""The [sellers] and [buyer] tables of a scenario. Values stay plain data, as TOML has them."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    SerializerFunctionWrapHandler,
    model_serializer,
    model_validator,
)

from tierbid.agents import plugins, strategies
from tierbid.agents.drawing import distributions
from tierbid.agents.drawing.distributions import Distribution, Domain, Drawn
from tierbid.solver import METHODS, RULES, InputError
from tierbid.solver.methods.options import THETA_DIGITS
from tierbid.solver.money import (
    MAX_PRICE_DIGITS,
    MAX_QUANTITY,
    MAX_SELLERS,
    positive_decimal,
    to_scaled,
)

MARGIN_DIGITS = 4
EXACT_METHODS = ("exact", "bbr", "astar")

_QUANTITY = Domain(1, MAX_QUANTITY, whole=True)
DOMAINS = {
    "capacity": _QUANTITY,
    "tiers": Domain(1, 1000, whole=True),
    "best_price": Domain(1e-6, 10**9),
    "discount": Domain(0, 0.99),
    "curve": Domain(0.01, 100),
    "min_order": _QUANTITY,
    "order_multiple": _QUANTITY,
    "demand": _QUANTITY,
    "demand_share": Domain(1e-9, 100),
}
_FILE_KEYS = frozenset({"file", "item", "decimal", "encoding", "sheet"})
_SHARED_KEYS = frozenset({"name", "strategy"})


def _checked(check: Callable[[Any], object]) -> PlainValidator:
    """Validate with `check` alone, so that a wrong value gets one message, not one a type."""

    def validate(value: Any) -> Any:
        if value is not None:
            check(value)
        return list(value) if isinstance(value, tuple) else value

    return PlainValidator(validate)


def _drawn(key: str) -> PlainValidator:
    return _checked(partial(distributions.parse, domain=DOMAINS[key]))


def _check_method(name: object) -> None:
    plugins.check_name(name, METHODS, "method")


def _check_methods(names: object) -> None:
    if not isinstance(names, list | tuple):
        raise InputError(f'must be a list of methods, such as ["bbr", "greedy"], not {names!r}')
    for name in names:
        _check_method(name)


def _check_theta(theta: object) -> None:
    if theta == "auto":
        return
    try:
        positive_decimal(theta, "theta")
    except InputError:
        raise InputError(f'must be "auto" or a number above 0, not {theta!r}') from None
    to_scaled(theta, "the step", THETA_DIGITS)


_AS_GIVEN = PlainSerializer(lambda value: value, return_type=Any)


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _none_is_absent(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return {key: value for key, value in given.items() if value is not None}

    def distribution(self, key: str) -> Distribution:
        return distributions.parse(getattr(self, key), DOMAINS[key])


class SellerGroup(_Table):
    """Sellers drawn from the same distributions, or listed in one file."""

    name: str | None = Field(default=None, min_length=1)
    strategy: Annotated[str | dict[str, Any], _checked(strategies.parse), _AS_GIVEN] = "random"

    count: int = Field(default=50, ge=1, le=MAX_SELLERS, strict=True)
    capacity: Annotated[Drawn, _drawn("capacity"), _AS_GIVEN] = [10_000, 40_000]
    tiers: Annotated[Drawn, _drawn("tiers"), _AS_GIVEN] = [20, 40]
    best_price: Annotated[Drawn, _drawn("best_price"), _AS_GIVEN] = [7.1, 8.5]
    discount: Annotated[Drawn, _drawn("discount"), _AS_GIVEN] = [0.13, 0.33]
    curve: Annotated[Drawn, _drawn("curve"), _AS_GIVEN] = 1
    min_order: Annotated[Drawn, _drawn("min_order"), _AS_GIVEN] = 1
    order_multiple: Annotated[Drawn, _drawn("order_multiple"), _AS_GIVEN] = 1
    spacing: Literal["even", "random", "geometric"] = "random"
    last_break_at_capacity: bool = False
    correlation: float = Field(default=0, ge=-1, le=1, strict=True)
    assumption_2: Literal["strict", "breakpoints", "off"] = "strict"
    price_digits: int = Field(default=6, ge=0, le=MAX_PRICE_DIGITS - MARGIN_DIGITS, strict=True)

    file: str | None = Field(default=None, min_length=1)
    item: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None

    def _applies(self, key: str) -> bool:
        return key in _SHARED_KEYS or (key in _FILE_KEYS) == (self.file is not None)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if stray := sorted(key for key in self.model_fields_set if not self._applies(key)):
            reason = "beside 'file', which gives the offers" if self.file else "without 'file'"
            raise InputError(f"{', '.join(map(repr, stray))} cannot be used {reason}")
        return self

    @model_serializer(mode="wrap")
    def _keys_that_apply(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {key: value for key, value in dump(self).items() if self._applies(key)}


class BuyerSettings(_Table):
    """What the buyer needs, how it clears a round, and how it pays."""

    demand: Annotated[Drawn | None, _drawn("demand"), _AS_GIVEN] = None
    demand_share: Annotated[Drawn | None, _drawn("demand_share"), _AS_GIVEN] = None
    method: Annotated[str, _checked(_check_method), _AS_GIVEN] = "exact"
    compare: Annotated[list[str], _checked(_check_methods), _AS_GIVEN] = []
    theta: Annotated[float | str, _checked(_check_theta), _AS_GIVEN] = "auto"
    pick: Literal["first", "best"] = "first"
    without: list[Literal[RULES]] = []  # type: ignore[valid-type]
    overbuy: bool = False
    time_limit: float | None = Field(default=None, gt=0, strict=True)
    node_limit: int | None = Field(default=None, ge=1, le=10**18, strict=True)
    payment: Literal["pay_as_bid", "vcg"] = "pay_as_bid"
    reserve_price: Annotated[
        float | str | None, _checked(partial(to_scaled, what="a price")), _AS_GIVEN
    ] = None

    @property
    def methods(self) -> list[str]:
        """The method that decides, then the others, each once."""
        return list(dict.fromkeys([self.method, *self.compare]))

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.demand is None) == (self.demand_share is None):
            raise InputError(
                "give either 'demand' (in units) or 'demand_share' (of the sellers' capacity)"
            )
        if self.payment == "vcg" and self.method not in EXACT_METHODS:
            raise InputError(
                f"VCG needs a method that finds the optimum ({', '.join(EXACT_METHODS)}), not "
                f"{self.method}: with any other, a seller can gain by misreporting, and a winner "
                "can be paid less than it bid"
            )
        unable = [name for name in self.methods if name in METHODS and name != "exact"]
        if self.overbuy and unable:
            raise InputError(f"{', '.join(unable)} cannot honour overbuy; exact can")
        return self
