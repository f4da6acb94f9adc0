"""What the buyer pays under a rule, beside what it pays under `exact` in the same markets.

Money is in percent of the least cost at which the sellers could produce the demand.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from tierbid.analysis.answers.differences import difference
from tierbid.analysis.statistics.estimates import Estimate
from tierbid.analysis.statistics.measures import Measure
from tierbid.analysis.studies.means import as_line, mean_of
from tierbid.analysis.tables.cells import BLANK, fixed, interval, percent
from tierbid.analysis.tables.text_table import Table

BASELINE = "exact"
UNIT = "Money is in percent of the least production cost."
_MARKET = ["replication", "round"]


def with_payments(rows: pd.DataFrame) -> pd.DataFrame:
    """Add what the buyer `paid`, which is 100 plus the sellers' `gain` plus the `waste`."""
    least = rows["optimal_production_cost"]
    paid, produced = 100 * rows["payment"] / least, 100 * rows["production_cost"] / least
    return rows.assign(paid=paid, gain=paid - produced, waste=produced - 100)


@dataclass(frozen=True)
class Comparison:
    """The rounds under one rule, and the same markets under `exact`. Both are `with_payments`."""

    rows: pd.DataFrame
    baseline: pd.DataFrame

    def mean(self, column: str) -> float:
        return float(self.rows[column].astype(float).mean())

    def more(self, column: str = "paid") -> pd.Series:
        """By how much the column's mean is above that under `exact`."""
        found = difference(self.rows, self.baseline, Measure(column), [])
        return as_line(found.estimate, found.pairs) if found else as_line(Estimate(math.nan), 0)

    @cached_property
    def extra(self) -> pd.Series:
        return self.more()

    @cached_property
    def extra_by_market(self) -> pd.Series:
        ours, theirs = (rows.set_index(_MARKET)["paid"] for rows in (self.rows, self.baseline))
        return ours - theirs

    @property
    def unsettled(self) -> float:
        """The percentage of the rounds that did not settle."""
        return float(100 * (self.rows["settled"] == 0).mean())

    @cached_property
    def settled(self) -> "Comparison":
        """Only the markets that settled under both rules."""
        return Comparison(*(rows[rows["settled"] != 0] for rows in (self.rows, self.baseline)))

    @cached_property
    def extra_if_unsettled_cost_nothing(self) -> pd.Series:
        """The extra, if a market that did not settle costs no more than under `exact`."""
        both = self.settled.extra_by_market.notna().reindex(self.extra_by_market.index)
        counted = self.extra_by_market.where(both.eq(True), self.extra_by_market.clip(upper=0))
        return mean_of(self.rows.join(counted.rename("extra"), on=_MARKET), "extra")

    def among(self, markets: pd.DataFrame) -> "Comparison":
        """Only the markets of these rows."""
        return Comparison(self.rows.merge(markets[_MARKET]), self.baseline.merge(markets[_MARKET]))


Comparisons = dict[tuple[str, ...], Comparison]


def compare(rows: pd.DataFrame, *within: str, baseline: pd.DataFrame | None = None) -> Comparisons:
    """Each rule against `exact`, by the values of the columns `within` and then by the rule."""
    rows = with_payments(rows)
    baseline = rows if baseline is None else with_payments(baseline)
    baseline = baseline[baseline["rule"] == BASELINE]
    found = {}
    for case, own in rows.groupby([*within, "rule"], sort=False, observed=True):
        same = (baseline[list(within)] == list(case[:-1])).all(axis=1)
        found[tuple(map(str, case))] = Comparison(own, baseline[same])
    return found


def payment_table(title: str, comparisons: Comparisons) -> Table:
    """By the way of bidding and the rule: the payment, its parts, and what is left to gain."""

    def lines() -> Iterator[dict[str, str]]:
        for (bidding, rule), each in comparisons.items():
            yield {
                "sellers bid by": bidding,
                "rule": rule,
                "paid": fixed(each.mean("paid"), 1),
                "profit": fixed(each.mean("gain"), 1),
                "waste": fixed(each.mean("waste"), 1),
                "more than exact": BLANK if rule == BASELINE else interval(each.extra, 1, "+"),
                "regret": fixed(each.mean("largest_regret"), 1),
                "not settled, %": percent(each.unsettled),
            }

    note = (
        f"{UNIT} Regret is the most that any one seller could still have gained, in percent of "
        "the payment. A round that did not settle counts with its last offers. VCG is compared "
        "with exact under best offers."
    )
    return Table.of(title, lines(), note)


def extra_table(title: str, down: str, comparisons: Mapping[tuple[str, str], Comparison]) -> Table:
    """The extra payment, with the first part of each key down and the second across."""
    lines: dict[str, dict[str, str]] = {}
    for (name, across), each in comparisons.items():
        line = lines.setdefault(name, {down: name})
        line[across] = interval(each.extra, 1, "+")
        if each.unsettled:
            line[f"{across} where settled"] = interval(each.settled.extra, 1, "+")
            line[f"{across} not settled, %"] = percent(each.unsettled)
    return Table.of(title, lines.values(), f"The payment less that under exact. {UNIT}")


def settling_table(comparisons: Mapping[str, Comparison]) -> Table:
    lines = [
        {
            "case": name,
            "in a cycle, %": fixed(100 * each.rows["cycle"].notna().mean(), 0),
            "not settled, %": percent(each.unsettled),
            "counted at their last offers": interval(each.extra, 1, "+"),
            "left out": interval(each.settled.extra, 1, "+"),
            "counted as no dearer than exact": interval(
                each.extra_if_unsettled_cost_nothing, 1, "+"
            ),
        }
        for name, each in comparisons.items()
    ]
    note = f"BBR-2's payment less that under exact. {UNIT}"
    return Table.of("Three ways to treat the rounds that did not settle", lines, note)
