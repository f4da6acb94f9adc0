"""A seller's terms for a whole order: freight, a minimum spend, and discounts by its value."""

import csv
from decimal import Decimal
from typing import NamedTuple

from tierbid.solver.pricelists.reader import PriceList
from tierbid.solver.text import FilePath, read_text


class SellerTerms(NamedTuple):
    """Thresholds count an order's goods before the discount."""

    freight: Decimal = Decimal(0)
    free_freight_from: Decimal | None = None
    min_spend: Decimal = Decimal(0)
    discounts: tuple[tuple[Decimal, Decimal], ...] = ()
    """Pairs of a threshold and the percentage off, by rising threshold."""


def read_terms(
    path: FilePath | None, price_list: PriceList, *, sheet: str | None = None
) -> dict[str, SellerTerms]:
    """Return the terms of each seller that has any."""
    terms: dict[str, SellerTerms] = {}
    for row in csv.DictReader(read_text(path).splitlines()) if path else ():
        amounts = {key: Decimal(cell) for key, cell in row.items() if cell and key != "seller"}
        discounts = terms.get(row["seller"], SellerTerms()).discounts
        if amounts.get("discount_percent"):
            discounts += ((amounts["discount_from"], amounts["discount_percent"]),)
        terms[row["seller"]] = SellerTerms(
            amounts.get("freight", Decimal(0)),
            amounts.get("free_freight_from"),
            amounts.get("min_spend", Decimal(0)),
            tuple(sorted(discounts)),
        )
    return terms
