"""Two formulas for BBR-2's mean gap, and their test against simulated markets.

The formulas read a market's settings and no drawn offer. docs/why-bbr2-loses.md derives them.
"""

from collections.abc import Callable
from math import sqrt
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from tierbid.agents import BuyerSettings, SellerGroup
from tierbid.analysis.rows.run import Run
from tierbid.analysis.studies.means import mean_of
from tierbid.scenarios import Plan, Settings

CHANGES = {
    "last break twice as late": ("early break", "late break"),
    "prices spread wider": ("narrow prices", "wide prices"),
    "discount deeper": ("small discount", "deep discount"),
    "demand larger": ("small demand", "large demand"),
}
"""Each change, with the cases of the presets that it leads from and to."""

Floats = NDArray[np.float64]

_EVEN_LEVELS = (np.arange(1000) + 0.5) / 1000


class Shape(NamedTuple):
    """What the formulas know of a kind of market. Prices are shares of the winners' mean price.

    Attributes:
        last_break: The last break, as a share of the capacity.
        step: How much dearer the marginal seller is than the next cheaper one.
        premium: How much more than its best price the marginal seller asks for a small order.
        capacities_wanted: The demand, divided by the mean capacity.
        capacity_cv: The standard deviation of the capacities, divided by their mean.
    """

    last_break: float
    step: float
    premium: float
    capacities_wanted: float
    capacity_cv: float

    @classmethod
    def of(cls, settings: Settings) -> Self:
        """The shape of markets with one group of sellers, whose prices ignore their capacity."""
        group = settings.sellers[0]
        capacities = _quantiles(group, "capacity")
        wanted = _quantiles(settings.buyer, "demand").mean() / capacities.mean()

        def price_at(rank: ArrayLike) -> Floats:
            """The usual best price of the seller of that rank. The cheapest has rank 1."""
            return _quantiles(group, "best_price", np.atleast_1d(rank) / (group.count + 1))

        below, marginal = price_at([wanted - 0.5, wanted + 0.5])
        mean_price = price_at(0.5 + wanted * _EVEN_LEVELS).mean()
        discount = _quantiles(group, "discount").mean()
        return cls(
            last_break=_quantiles(group, "last_break_share").mean(),
            step=(marginal - below) / mean_price,
            premium=marginal * discount / (1 - discount) / mean_price,
            capacities_wanted=wanted,
            capacity_cv=capacities.std() / capacities.mean(),
        )


def _quantiles(
    table: SellerGroup | BuyerSettings, key: str, levels: Floats = _EVEN_LEVELS
) -> Floats:
    return table.distribution(key).draw(levels, np.random.default_rng(0))


def gap_with_room(shape: Shape) -> float:
    """The mean gap in percent, where the cheaper sellers can give up the shortfall."""
    sellers_drawn_on = max(1, 1 / (2 * (1 - shape.last_break)))
    step = shape.step * sellers_drawn_on
    lumpiness = shape.last_break**2 * (1 + shape.capacity_cv**2) / shape.capacities_wanted
    return 100 * lumpiness * step**2 / (2 * step + shape.premium)


def scale_without_room(shape: Shape) -> float:
    """The size, in percent, of which the mean gap is a share where the sellers have no room."""
    return 100 * sqrt(shape.step * shape.premium / shape.capacities_wanted)


def against_formula(run: Run, formula: Callable[[Shape], float]) -> pd.DataFrame:
    """One row for each `change` and `prices`: the mean gap with its interval, and the formula."""
    plan, lines = Plan.of_run(run.folder), []
    for (point, change, prices), rows in run.rows.groupby(["point", "change", "prices"]):
        shape = Shape.of(plan.scenario.at(plan.values(point)))
        lines.append(
            {
                "change": change,
                "prices": prices,
                **mean_of(rows, "gap", floor=0),
                "formula": formula(shape),
                "last_break": shape.last_break,
                "short": (rows["shortfall"] > 0).mean(),
            }
        )
    points = pd.DataFrame(lines).set_index(["change", "prices"])
    return points.assign(ratio=points["mean"] / points["formula"])


def growth(points: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """For each change that was run: what it multiplies the `mean` and `formula` by, by `prices`."""
    gaps = points[["mean", "formula"]]
    return {
        change: gaps.xs(after) / gaps.xs(before)
        for change, (before, after) in CHANGES.items()
        if before in points.index.unique("change")
    }
