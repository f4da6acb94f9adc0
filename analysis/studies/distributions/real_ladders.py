"""The purchases in a folder of real price lists, cleared as the drawn markets are."""

import csv
from collections import defaultdict
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from tierbid.encodings import read_text
from tierbid.errors import InputError
from tierbid.pricelists import PriceList
from tierbid.solver import Offer, clear, find_shortfall, whole

OFFERS, DEMANDS = "offers.csv", "optima.csv"
METHODS = ("bbr2", "greedy", "bbr2plus")
_KICOST_DIGESTS = {
    OFFERS: "f2df80b6cb40b4a6f611d057f703180c7f16b96aa37b5e873765048017e8a4fd",
    DEMANDS: "d98ddac65d63cf3c80dab214952e634eddcfd3422e2765806ade2738475f2876",
}


class RealPurchase(NamedTuple):
    item: str
    offers: list[Offer]
    demand: int


class RealLadders(NamedTuple):
    """What the methods did on a folder of real ladders.

    Attributes:
        rows: One for each purchase and method. Each item is a `replication`.
        left_out: The purchases that cannot be met, or to which the law does not apply.
        from_kicost: Whether the files are those that the published page was made from.
    """

    rows: pd.DataFrame
    left_out: int
    from_kicost: bool


def read_purchases(folder: Path) -> list[RealPurchase]:
    """Pair each line of optima.csv, an item and a demand, with the item's offers in offers.csv."""
    if not all((folder / name).is_file() for name in (OFFERS, DEMANDS)):
        raise InputError(
            f"{folder} must hold {OFFERS}, a price list with an item column, and {DEMANDS}, "
            "with the columns item and demand"
        )
    price_list, purchases = PriceList(folder / OFFERS), []
    for item, demands in _read_demands(folder / DEMANDS).items():
        offers = price_list.quotes(item).offers
        purchases += [RealPurchase(item, offers, demand) for demand in demands]
    if not any(map(is_usable, purchases)):
        raise InputError(
            f"{folder} has no purchase that the study can use. The offers must meet the demand, "
            "with no rising price, pack size, fixed cost or incremental prices"
        )
    return purchases


def _read_demands(path: Path) -> dict[str, list[int]]:
    lines, demands = csv.DictReader(read_text(path).splitlines(), restval=""), defaultdict(list)
    if not {"item", "demand"} <= set(lines.fieldnames or ()):
        raise InputError(f"{path} needs the columns item and demand, separated by commas")
    for line in lines:
        cell = line["demand"].strip()
        where = f"{path}, line {lines.line_num}: the demand"
        demands[line["item"]].append(whole(int(cell) if cell.isdecimal() else cell, where, 1))
    return demands


def is_usable(purchase: RealPurchase) -> bool:
    _, offers, demand = purchase
    return find_shortfall(offers, demand) is not None and clear(offers, demand).status == "optimal"


def is_from_kicost(folder: Path) -> bool:
    """Whether the files are those that the published pages were made from."""
    digests = {name: sha256((folder / name).read_bytes()).hexdigest() for name in _KICOST_DIGESTS}
    return digests == _KICOST_DIGESTS


def clear_real_ladders(folder: Path) -> RealLadders:
    """Clear each usable purchase with each of `METHODS`."""
    purchases = read_purchases(folder)
    usable = list(filter(is_usable, purchases))
    rows = pd.DataFrame([row for purchase in usable for row in _rows(purchase)])
    rows["replication"] = pd.factorize(rows.pop("item"))[0]
    rows = rows.astype({name: float for name in rows if name != "label"})
    rows["gap"] = 100 * (rows["cost"] / rows["optimal_cost"] - 1)
    return RealLadders(rows, len(purchases) - len(usable), is_from_kicost(folder))


def _rows(purchase: RealPurchase) -> list[dict[str, object]]:
    item, offers, demand = purchase
    shortfall, optimum = find_shortfall(offers, demand), clear(offers, demand)
    return [
        {
            "item": item,
            "label": award.method,
            "cost": award.cost,
            "optimal_cost": optimum.cost,
            "optimal_winners": len(optimum.quantities),
            "lower_bound": award.lower_bound,
            "lambda": award.lambda_,
            "shortfall": shortfall and shortfall.units,
            "predicted_gap": shortfall and shortfall.predicted_gap,
        }
        for award in (clear(offers, demand, method) for method in METHODS)
    ]
