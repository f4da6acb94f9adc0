"""The [buyer] table. The keys that steer the methods come from the solver's own list of options."""

from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field, create_model, model_validator

from tierbid.agents.drawing.distributions import Drawn
from tierbid.agents.settings import variants
from tierbid.agents.settings.table import Checked, SettingsTable, drawn
from tierbid.agents.settings.variants import Variant
from tierbid.errors import InputError
from tierbid.solver import OPTIONS, TABLE, Option, methods_accepting, to_scaled

MAX_ITEMS = 1000


class _Purchase(SettingsTable):
    items: int = Field(default=1, ge=1, le=MAX_ITEMS, strict=True)
    price_level: Annotated[Drawn, drawn("price_level")] = 1
    demand: Annotated[Drawn | None, drawn("demand")] = None
    demand_share: Annotated[Drawn | None, drawn("demand_share")] = None
    method: Annotated[str, Checked(variants.check_method)] = "exact"
    compare: Annotated[list[str | dict[str, Any]], Checked(variants.check_entries)] = []


def _field(option: Option) -> Any:
    default = list(option.default) if isinstance(option.default, tuple) else option.default
    return Annotated[Any, Checked(option.check)], default


if TYPE_CHECKING:
    _Steered = _Purchase
else:
    _Steered = create_model(
        "_Steered",
        __base__=_Purchase,
        __module__=__name__,
        **{name: _field(option) for name, option in OPTIONS.items()},
    )


class BuyerSettings(_Steered):
    """What the buyer needs, how it clears a round, and how it pays."""

    overbuy: bool = False
    alone: bool = False
    time_limit: float | None = Field(default=None, gt=0, strict=True)
    node_limit: int | None = Field(default=None, ge=1, le=10**18, strict=True)
    payment: Literal["pay_as_bid", "vcg"] = "pay_as_bid"
    reserve_price: Annotated[float | str | None, Checked(partial(to_scaled, what="a price"))] = None

    @property
    def variants(self) -> list[Variant]:
        """The method that decides, then those that are compared with it."""
        deciding = {"label": self.method, "method": self.method, "alone": self.alone}
        return variants.resolve([deciding, *self.compare], vars(self))

    @property
    def methods(self) -> list[str]:
        """The names of the variants' methods, each once."""
        return list(dict.fromkeys(variant.method for variant in self.variants))

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.demand is None) == (self.demand_share is None):
            raise InputError(
                "give either 'demand' (in units) or 'demand_share' (of the sellers' capacity)"
            )
        optimal = [name for name, method in TABLE.items() if method.optimal]
        if self.payment == "vcg" and self.method not in optimal:
            raise InputError(
                f"VCG needs a method that finds the optimum ({', '.join(optimal)}), not "
                f"{self.method}: with any other, a seller can gain by misreporting, and a winner "
                "can be paid less than it bid"
            )
        able = methods_accepting("overbuy")
        unable = [name for name in self.methods if name in TABLE and name not in able]
        if self.overbuy and unable:
            raise InputError(f"{', '.join(unable)} cannot honour overbuy; {', '.join(able)} can")
        return self
