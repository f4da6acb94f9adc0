"""Cases with known optima, read with the csv module alone."""

import csv
from collections import defaultdict
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from tierbid.solver import Offer

GENERATED = Path(__file__).parent.parent / "tests" / "data" / "generated"


class Case(NamedTuple):
    name: str
    offers: list[Offer]
    demand: int
    overbuy: bool = False
    cost: Decimal | None = None
    """The known optimum. None where no allocation exists, or for a fresh draw."""

    @property
    def family(self) -> str:
        return self.name.rsplit("_", 1)[0]


def known_cases(folder: Path = GENERATED, suffix: str = "") -> list[Case]:
    """One case for each cost in `optima<suffix>.csv`, with its market from `offers<suffix>.csv`."""
    ladders: dict[tuple[str, str], list[dict[str, str]]] = defaultdict(list)
    for row in _rows(folder / f"offers{suffix}.csv"):
        ladders[row["item"], row["seller"]].append(row)
    markets = defaultdict(list)
    for (item, seller), rows in ladders.items():
        tiers = [(int(row["min_qty"]), row["unit_price"]) for row in rows]
        terms = {term: int(rows[0].get(term) or 1) for term in ("min_order", "order_multiple")}
        markets[item].append(Offer(seller, tiers, int(rows[0]["capacity"]), **terms))
    return [
        Case(
            row["item"],
            markets[row["item"]],
            int(row["demand"]),
            overbuy=column == "cost_overbuy",
            cost=Decimal(row[column]) if row[column] else None,
        )
        for row in _rows(folder / f"optima{suffix}.csv")
        for column in ("cost", "cost_overbuy")
        if column in row
    ]


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
