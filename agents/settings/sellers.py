"""The [sellers] table."""

import os
from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Field,
    SerializerFunctionWrapHandler,
    field_validator,
    model_serializer,
    model_validator,
)

from tierbid.agents import strategies
from tierbid.agents.drawing.distributions import Drawn
from tierbid.agents.drawing.families import Domain
from tierbid.agents.settings.table import DOMAINS, Checked, SettingsTable, drawn
from tierbid.errors import InputError
from tierbid.pricelists import Reading
from tierbid.solver import MAX_PRICE_DIGITS, MAX_SELLERS, PRICINGS

MARGIN_DIGITS = 4
SPACINGS = ("even", "random", "geometric")
READING_KEYS = ("decimal", "encoding", "sheet", "column", "ignore", "on", "rate")
FILE_KEYS = ("file", "item", *READING_KEYS)
TERM_KEYS = ("freight", "free_freight_from", "min_spend", "discount_from", "discount_percent")
_SHARED_KEYS = ("name", "strategy")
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


def _read_as(key: str) -> Checked:
    return Checked(lambda value: Reading.of(**{key: value}))


class SellerGroup(SettingsTable):
    """Sellers drawn from the same distributions, or listed in a price list."""

    name: str | None = Field(default=None, min_length=1)
    strategy: Annotated[str | dict[str, Any], Checked(strategies.parse)] = "random"

    count: int = Field(default=50, ge=1, le=MAX_SELLERS, strict=True)
    carries: float = Field(default=1, gt=0, le=1, strict=True)
    capacity: Annotated[Drawn, drawn("capacity")] = [10_000, 40_000]
    tiers: Annotated[Drawn, drawn("tiers")] = [20, 40]
    best_price: Annotated[Drawn, drawn("best_price")] = [7.1, 8.5]
    discount: Annotated[Drawn, drawn("discount")] = [0.13, 0.33]
    curve: Annotated[Drawn, drawn("curve")] = 1
    min_order: Annotated[Drawn, drawn("min_order")] = 1
    order_multiple: Annotated[Drawn, drawn("order_multiple")] = 1
    fixed_cost: Annotated[Drawn, drawn("fixed_cost")] = 0
    pricing: Annotated[str | float, Checked(_check_pricing)] = "all_units"
    spacing: Annotated[str | list[int], Checked(_check_spacing)] = "random"
    last_break_at_capacity: bool = False
    last_break_share: Annotated[Drawn | None, drawn("last_break_share")] = None
    correlation: float = Field(default=0, ge=-1, le=1, strict=True)
    assumption_2: Literal["strict", "breakpoints", "off"] = "strict"
    price_digits: int = Field(default=6, ge=0, le=MAX_PRICE_DIGITS - MARGIN_DIGITS, strict=True)
    price_step: float | None = Field(default=None, gt=0, le=10**9, strict=True)
    fresh_costs: bool = False

    freight: Annotated[Drawn, drawn("freight")] = 0
    free_freight_from: Annotated[Drawn | None, drawn("free_freight_from")] = None
    min_spend: Annotated[Drawn, drawn("min_spend")] = 0
    discount_from: Annotated[Drawn, drawn("discount_from")] = 0
    discount_percent: Annotated[Drawn, drawn("discount_percent")] = 0

    file: Annotated[str | list[str] | None, Checked(_check_files)] = None
    item: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    column: Annotated[dict[str, str] | list[str] | None, _read_as("column")] = None
    ignore: Annotated[list[str] | str | None, _read_as("ignore")] = None
    on: Annotated[date | str | None, _read_as("on")] = None
    rate: Annotated[dict[str, str | float] | list[str] | None, _read_as("rate")] = None

    @field_validator("file", mode="before")
    @classmethod
    def _path_as_text(cls, file: Any) -> Any:
        return os.fspath(file) if isinstance(file, os.PathLike) else file

    @property
    def has_terms(self) -> bool:
        return bool(self.freight or self.min_spend or self.discount_percent)

    def _applies(self, key: str) -> bool:
        return key in _SHARED_KEYS or (key in FILE_KEYS) == (self.file is not None)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if stray := sorted(key for key in self.model_fields_set if not self._applies(key)):
            reason = "beside 'file', which gives the offers" if self.file else "without 'file'"
            raise InputError(f"{', '.join(map(repr, stray))} cannot be used {reason}")
        menu = isinstance(self.spacing, list)
        if menu + self.last_break_at_capacity + (self.last_break_share is not None) > 1:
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


DRAWING_KEYS = frozenset(SellerGroup.model_fields.keys() - {*_SHARED_KEYS, *FILE_KEYS})
