"""The [buyer] table. The keys that steer the methods come from the solver's own list of options."""

import json
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import create_model, model_validator

from tierbid.agents.distributions.parsing import Drawn
from tierbid.agents.settings import variants
from tierbid.agents.settings.fields import Checked, SettingsTable, document_keys, drawn, key
from tierbid.agents.settings.variants import Variant
from tierbid.errors import InputError
from tierbid.solver import (
    METHOD_OPTIONS,
    METHOD_TABLE,
    Option,
    Quoting,
    methods_accepting,
    methods_taking,
    to_scaled,
)

MAX_ITEMS = 1000
MAX_STAGES = 100_000


class _Purchase(SettingsTable):
    items: int = key(1, "The number of items bought in a round.", ge=1, le=MAX_ITEMS, strict=True)
    price_level: Annotated[Drawn, drawn("price_level")] = key(
        1, "A factor on all the prices of an item. Drawn."
    )
    demand: Annotated[Drawn | None, drawn("demand")] = key(
        None, "The units wanted of an item. Drawn."
    )
    demand_share: Annotated[Drawn | None, drawn("demand_share")] = key(
        None, "In place of `demand`: a share of the sellers' total capacity. Drawn."
    )
    method: Annotated[str, Checked(variants.check_method)] = key(
        "exact",
        'The method that decides the round: a built-in one, or your own as "module:function".',
    )
    compare: Annotated[list[str | dict[str, Any]], Checked(variants.check_entries)] = key(
        [],
        "Further methods that clear the same offers. Each is a name, or a table with a `method`, "
        "a `label` and options of its own.",
    )


def _check_option(option: Option, value: Any) -> None:
    takes_a_list = isinstance(option.default, tuple)
    if isinstance(value, list | tuple) and value and not takes_a_list:
        name, method = option.name, methods_taking(option.name)[0]
        values = json.dumps(value, default=str)
        last = json.dumps(value[-1], default=str)
        raise InputError(
            f'takes one value, not a list. To try each in turn, write "buyer.{name}" = {values} '
            "under [sweep]. To try another on the same offers, write "
            f'compare = [{{ label = "other", method = "{method}", {name} = {last} }}]'
        )
    option.check(value)


def _field(option: Option) -> Any:
    default = list(option.default) if isinstance(option.default, tuple) else option.default
    choices = f" Choose from {', '.join(option.choices)}." if option.choices else ""
    description = f"{option.help}{choices} For {', '.join(methods_taking(option.name))}."
    return Annotated[Any, Checked(partial(_check_option, option))], key(default, description)


if TYPE_CHECKING:
    _Steered = _Purchase
else:
    _Steered = create_model(
        "_Steered",
        __base__=_Purchase,
        __module__=__name__,
        **{name: _field(option) for name, option in METHOD_OPTIONS.items()},
    )


class BuyerSettings(_Steered):
    """What the buyer needs, how it clears a round, and how it pays.

    It takes the keys of a scenario's [buyer] table, and needs `demand` or `demand_share`. A key
    that is "drawn" takes a number, a [low, high] range, or a dict that names a distribution, and
    gets a new value for each item in each round.

    Examples:
        >>> BuyerSettings(demand=[400, 600], method="bbr2", compare=["greedy"]).methods
        ['bbr2', 'greedy']
    """

    overbuy: bool = key(
        False, "Whether to buy more than the demand where that is cheaper, or the only way."
    )
    alone: bool = key(False, "Whether `method` clears each of several items by itself.")
    time_limit: float | None = key(
        None, "The seconds that each built-in method may take in a round.", gt=0, strict=True
    )
    node_limit: int | None = key(
        None,
        "The nodes that each built-in method may search in a round.",
        ge=1,
        le=10**18,
        strict=True,
    )
    payment: Literal["pay_as_bid", "vcg"] = key(
        "pay_as_bid",
        "What a winner gets: its bid (pay_as_bid), or its bid and what it saves the buyer (vcg).",
    )
    reserve_price: Annotated[float | str | None, Checked(partial(to_scaled, what="a price"))] = key(
        None, "A unit price at which the buyer can buy any amount outside the market."
    )
    ties: Literal["first", "random"] = key(
        "first",
        "Who wins among equally cheap sellers: the one listed first, or one drawn in each round "
        "(random).",
    )
    tick: Annotated[float | str | None, Checked(partial(to_scaled, what="the tick"))] = key(
        None, "Every unit price and fixed charge of an offer must be a multiple of this."
    )
    requires: Literal["strict", "breakpoints", "off"] = key(
        "off", "The reading of Assumption 2 that offers must keep: strict, breakpoints or off."
    )
    reveals: Literal["own", "prices", "offers"] = key(
        "own",
        "What a seller hears after a clearing: its own result (own), also the total and the "
        "highest unit price paid (prices), or also all offers and orders (offers).",
    )
    stages: int = key(
        1,
        "The most stages in a round. After each, the sellers hear a provisional result and may "
        "revise their offers. The round ends earlier once no offer changes.",
        ge=1,
        le=MAX_STAGES,
        strict=True,
    )

    @property
    def quoting(self) -> Quoting:
        """The rules that `tick` and `requires` set."""
        return Quoting(None if self.tick is None else Decimal(str(self.tick)), self.requires)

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
        optimal = [name for name, method in METHOD_TABLE.items() if method.optimal]
        if self.payment == "vcg" and self.method not in optimal:
            raise InputError(
                f"VCG needs a method that finds the optimum ({', '.join(optimal)}), not "
                f"{self.method}: with any other, a seller can gain by misreporting, and a winner "
                "can be paid less than it bid"
            )
        able = methods_accepting("overbuy")
        unable = [name for name in self.methods if name in METHOD_TABLE and name not in able]
        if self.overbuy and unable:
            raise InputError(f"{', '.join(unable)} cannot honour overbuy; {', '.join(able)} can")
        return self


document_keys(BuyerSettings)
