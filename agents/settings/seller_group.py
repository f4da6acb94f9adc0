"""The [sellers] table."""

import os
from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import (
    SerializerFunctionWrapHandler,
    field_validator,
    model_serializer,
    model_validator,
)

from tierbid.agents import plugins, strategies
from tierbid.agents.distributions.families import Domain
from tierbid.agents.distributions.parsing import Drawn
from tierbid.agents.plugins import ClassSetting
from tierbid.agents.settings.fields import (
    DOMAINS,
    Checked,
    SettingsTable,
    document_keys,
    drawn,
    key,
)
from tierbid.errors import InputError
from tierbid.pricelists import Reading
from tierbid.solver import FACTOR_DIGITS, MAX_PRICE_DIGITS, MAX_SELLERS, PRICINGS

SPACINGS = ("even", "random", "geometric")
READING_KEYS = ("decimal", "encoding", "sheet", "column", "ignore", "on", "rate")
FILE_KEYS = ("file", "item", *READING_KEYS)
TERM_KEYS = ("freight", "free_freight_from", "min_spend", "discount_from", "discount_percent")
_SHARED_KEYS = ("name", "strategy", "agent")
_LONGEST_MENU = 1000


def _check_spacing(spacing: object) -> None:
    if isinstance(spacing, list | tuple) and 0 < len(spacing) <= _LONGEST_MENU:
        for quantity in spacing:
            DOMAINS["capacity"].check(quantity, "each break")
    elif spacing not in SPACINGS:
        raise InputError(
            f"must be {', '.join(SPACINGS)} or a list of up to {_LONGEST_MENU:,} breaks, such as "
            f"[10, 100, 1000], not {spacing!r}"
        )


def _check_pricing(pricing: object) -> None:
    if pricing not in PRICINGS:
        Domain(0, 1).check(pricing, f"unless it is {' or '.join(PRICINGS)}, the incremental share")


def _check_files(files: object) -> None:
    names = files if isinstance(files, list | tuple) and files else [files]
    if not all(isinstance(name, str) and name for name in names):
        raise InputError(f"must be a file's name in quotes, or a list of them, not {files!r}")


def _read_as(option: str) -> Checked:
    return Checked(lambda value: Reading.of(**{option: value}))


def parse_agent(setting: object) -> tuple[str | type, dict[str, Any]]:
    """Check the key `agent`, and return the class, or its name, and the options."""
    return plugins.parse_class(setting, (), "agent")


class SellerGroup(SettingsTable):
    """A group of sellers, drawn from the same distributions or listed in a price list.

    It takes the keys of a scenario's [sellers] table. A key that is "drawn" takes a number, a
    [low, high] range, or a dict that names a distribution, and each seller gets its own value.

    Examples:
        >>> SellerGroup(count=8, capacity=[100, 400], strategy="adaptive").count
        8
    """

    name: str | None = key(None, "The sellers are called NAME-01, NAME-02 and so on.", min_length=1)
    strategy: Annotated[ClassSetting, Checked(strategies.parse)] = key(
        "random",
        f"How the sellers choose their offers: {', '.join(strategies.STRATEGIES)}, or a class of "
        "your own. A table gives it under `name`, beside its options.",
    )
    agent: Annotated[ClassSetting | None, Checked(parse_agent)] = key(
        None,
        "Makes the sellers from your own subclass of `Seller`, and gives them the group's ladders "
        "as their `costs`. A table gives the class under `name`, beside its options.",
    )

    count: int = key(50, "The number of sellers.", ge=1, le=MAX_SELLERS, strict=True)
    carries: float = key(
        1,
        "The chance that a seller has an item. At least one seller of the group does.",
        gt=0,
        le=1,
        strict=True,
    )
    capacity: Annotated[Drawn, drawn("capacity")] = key(
        [10_000, 40_000], "The largest order. Drawn."
    )
    tiers: Annotated[Drawn, drawn("tiers")] = key(
        [20, 40], "The number of prices in a ladder. Drawn."
    )
    best_price: Annotated[Drawn, drawn("best_price")] = key(
        [7.1, 8.5], "The last tier's unit price. Drawn."
    )
    discount: Annotated[Drawn, drawn("discount")] = key(
        [0.13, 0.33], "1 − best price / first price, as far as `assumption_2` allows. Drawn."
    )
    curve: Annotated[Drawn, drawn("curve")] = key(
        1, "Below 1 most of the discount comes in the early tiers, and above 1 in the late. Drawn."
    )
    min_order: Annotated[Drawn, drawn("min_order")] = key(1, "The smallest order. Drawn.")
    order_multiple: Annotated[Drawn, drawn("order_multiple")] = key(
        1, "The pack size. Breaks fall on whole packs. Drawn."
    )
    fixed_cost: Annotated[Drawn, drawn("fixed_cost")] = key(
        0, "An amount that is paid once if any of the item is ordered. Drawn."
    )
    pricing: Annotated[str | float, Checked(_check_pricing)] = key(
        "all_units", "all_units, incremental, or the share of the sellers who price incrementally."
    )
    spacing: Annotated[str | list[int], Checked(_check_spacing)] = key(
        "random",
        "Where the breaks lie: even, random, geometric, or a list from which each seller picks.",
    )
    last_break_at_capacity: bool = key(
        False, "Whether the best price needs the whole capacity, as in the paper."
    )
    last_break_share: Annotated[Drawn | None, drawn("last_break_share")] = key(
        None, "The last break as a share of the capacity. Drawn."
    )
    correlation: float = key(
        0,
        "The correlation of best price with capacity, by a Gaussian copula. Below 0, large sellers "
        "are cheap.",
        ge=-1,
        le=1,
        strict=True,
    )
    assumption_2: Literal["strict", "breakpoints", "off"] = key(
        "strict",
        "Where a larger order must never cost less: at every quantity (strict), from break to "
        "break (breakpoints), or nowhere (off).",
    )
    price_digits: int = key(
        6, "The decimal places of a price.", ge=0, le=MAX_PRICE_DIGITS - FACTOR_DIGITS, strict=True
    )
    price_step: float | None = key(
        None, "Every price is a multiple of this, such as 0.1.", gt=0, le=10**9, strict=True
    )
    fresh_costs: bool = key(
        False,
        "Whether the sellers draw new costs in every round. With `agent`, the default is true. "
        "Under the strategy random, they always do.",
    )

    freight: Annotated[Drawn, drawn("freight")] = key(
        0, "What a seller charges once for a whole order. Drawn."
    )
    free_freight_from: Annotated[Drawn | None, drawn("free_freight_from")] = key(
        None, "The value of goods from which the freight is free. Drawn."
    )
    min_spend: Annotated[Drawn, drawn("min_spend")] = key(
        0, "The least value of goods that a seller accepts. Drawn."
    )
    discount_from: Annotated[Drawn, drawn("discount_from")] = key(
        0, "The value of goods from which `discount_percent` applies. Drawn."
    )
    discount_percent: Annotated[Drawn, drawn("discount_percent")] = key(
        0, "The percentage that comes off all the goods of an order. Drawn."
    )

    file: Annotated[str | list[str] | None, Checked(_check_files)] = key(
        None, "A price list, or several, whose offers stand in every round in place of drawn ones."
    )
    item: str | None = key(None, "The one item to take from a price list that has several.")
    decimal: str | None = key(None, "The price list's decimal mark, a point or a comma.")
    encoding: str | None = key(None, "The price list's text encoding, such as cp1252.")
    sheet: str | None = key(None, "The sheet to read from a workbook.")
    column: Annotated[dict[str, str] | list[str] | None, _read_as("column")] = key(
        None, 'The headers of columns that are not recognised, as in { unit_price = "Netto" }.'
    )
    ignore: Annotated[list[str] | str | None, _read_as("ignore")] = key(
        None, "Columns or notes of the price list that do not matter."
    )
    on: Annotated[date | str | None, _read_as("on")] = key(
        None, "The day whose prices count, in a price list with dates of validity."
    )
    rate: Annotated[dict[str, str | float] | list[str] | None, _read_as("rate")] = key(
        None, "What one unit of each other currency is worth, as in { USD = 0.92 }."
    )

    @field_validator("file", mode="before")
    @classmethod
    def _path_as_text(cls, file: Any) -> Any:
        return os.fspath(file) if isinstance(file, os.PathLike) else file

    @model_validator(mode="before")
    @classmethod
    def _fresh_costs_for_an_agent(cls, given: Any) -> Any:
        if isinstance(given, dict) and given.get("agent") and not given.get("file"):
            return given | {"fresh_costs": True} if given.get("fresh_costs") is None else given
        return given

    @property
    def files(self) -> tuple[str, ...]:
        """The price lists from which the group takes its offers, if any."""
        return (self.file,) if isinstance(self.file, str) else tuple(self.file or ())

    @property
    def has_terms(self) -> bool:
        """Whether the sellers draw freight, a minimum spend or a discount on a whole order."""
        return bool(self.freight or self.min_spend or self.discount_percent)

    @property
    def has_strategy(self) -> bool:
        """Whether a strategy makes offers of the sellers' costs."""
        return self.strategy not in ("random", {"name": "random"})

    @property
    def is_truthful(self) -> bool:
        """Whether the sellers offer their costs, as they have no strategy or class of their own."""
        return self.agent is None and not self.has_strategy

    @property
    def built_in_strategy(self) -> object:
        """The class of the sellers' strategy, or None if it is a plug-in or they have none."""
        name = self.strategy["name"] if isinstance(self.strategy, dict) else self.strategy
        return strategies.STRATEGIES.get(name) if isinstance(name, str) else None

    @property
    def remembers(self) -> bool:
        """Whether the sellers may learn, so that a round needs the rounds before it."""
        return not self.is_truthful and self.built_in_strategy not in strategies.FORGETFUL

    def _applies(self, key: str) -> bool:
        return key in _SHARED_KEYS or (key in FILE_KEYS) == (self.file is not None)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if stray := sorted(key for key in self.model_fields_set if not self._applies(key)):
            reason = "beside 'file', which gives the offers" if self.file else "without 'file'"
            raise InputError(f"{', '.join(map(repr, stray))} cannot be used {reason}")
        if self.agent is not None and self.has_strategy:
            raise InputError("give 'agent' or 'strategy', not both: an agent makes its own offers")
        has_menu, has_share = isinstance(self.spacing, list), self.last_break_share is not None
        if [has_menu, has_share, self.last_break_at_capacity].count(True) > 1:
            raise InputError(
                "only one of 'last_break_at_capacity', 'last_break_share' and a list in 'spacing' "
                "can say where the last break lies"
            )
        if self.price_step and Decimal(str(self.price_step)).scaleb(self.price_digits) % 1:
            raise InputError(
                f"price_step = {self.price_step} has more decimal places than price_digits = "
                f"{self.price_digits}"
            )
        return self

    @model_serializer(mode="wrap")
    def _keys_that_apply(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {key: value for key, value in dump(self).items() if self._applies(key)}


document_keys(SellerGroup)
DRAWING_KEYS = frozenset(SellerGroup.model_fields.keys() - {*_SHARED_KEYS, *FILE_KEYS})
