"""Fresh markets of the eight families in tests/data/generated, and some awkward ones."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import numpy as np

from benchmarks.cases import Case
from tierbid.agents import SellerGroup, draw_offers
from tierbid.solver import Offer

DEMANDS = (15_000, 27_760, 50_000, 100_000, 250_000, 500_000)
_LOOSE = {"assumption_2": "breakpoints"}
_EQUAL_LOTS = {**_LOOSE, "last_break_at_capacity": True, "best_price": 7.1}
FAMILIES: dict[str, dict[str, Any]] = {
    "spread_strict": {},
    "close_strict": {"best_price": [7.1, 7.12]},
    "spread": _LOOSE,
    "close": {**_LOOSE, "best_price": [7.1, 7.12]},
    "spread_lots": {**_LOOSE, "last_break_at_capacity": True},
    "equal_lots": _EQUAL_LOTS,
    "big_cheap_lots": _EQUAL_LOTS,
    "small_cheap_lots": _EQUAL_LOTS,
}
# A whole lot costs 7.1 a unit plus this sum: the strongly correlated knapsack and its inverse.
_LOT_CHARGE = {"big_cheap_lots": 2000, "small_cheap_lots": -2000}
_DIGITS = 6


def draw(family: str, rng: np.random.Generator, **settings: Any) -> list[Offer]:
    offers = draw_offers(SellerGroup(**{**FAMILIES[family], **settings}), rng)
    if family not in _LOT_CHARGE:
        return offers
    return [_with_lot_charge(offer, _LOT_CHARGE[family]) for offer in offers]


def fresh_case(number: int, seed: int = 0) -> Case:
    """Every 48 consecutive numbers cover each family at each demand."""
    family = list(FAMILIES)[number % len(FAMILIES)]
    offers = draw(family, np.random.default_rng([seed, number]))
    return Case(f"{family}_{number}", offers, DEMANDS[number // len(FAMILIES) % len(DEMANDS)])


def scaled(case: Case, factor: int, rng: np.random.Generator) -> Case:
    """All quantities times `factor`, plus noise below it so that no common divisor is left."""

    def grow(quantity: int) -> int:
        return quantity * factor + int(rng.integers(factor)) if quantity else 0

    offers = []
    for offer in case.offers:
        capacity = grow(offer.capacity or 0)
        tiers = [(min(grow(min_qty), capacity), price) for min_qty, price in offer.tiers]
        offers.append(Offer(offer.seller, tiers, capacity))
    return Case(case.name, offers, case.demand * factor)


def awkward_cases(rng: np.random.Generator, draws: int) -> Iterator[Case]:
    for number in range(draws):
        family = ("spread_strict", "spread", "spread_lots")[number % 3]
        for count in (50, 1000):
            (model,) = draw(family, rng, count=1)
            offers = [Offer(f"S{index}", model.tiers, model.capacity) for index in range(count)]
            demand = int(rng.integers(1, count * (model.capacity or 0)))
            yield Case(f"{count} identical sellers_{number}", offers, demand)
        offers = draw(family, rng, count=5, capacity=[10**9, 10**10], price_digits=4)
        demand = int(rng.integers(1, sum(offer.capacity or 0 for offer in offers)))
        yield Case(f"5 sellers, billions of units_{number}", offers, demand)


def _with_lot_charge(offer: Offer, charge: int) -> Offer:
    extra = round(Decimal(charge) / (offer.capacity or 1), _DIGITS)
    tiers = [(min_qty, price + extra) for min_qty, price in offer.tiers]
    return Offer(offer.seller, tiers, offer.capacity)
