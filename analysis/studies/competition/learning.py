"""What the buyer pays once sellers have learned, and whether they learn what theory says."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from tierbid.analysis.figures import style
from tierbid.analysis.rows.pairs import pair
from tierbid.analysis.rows.run import Run
from tierbid.analysis.studies.comparisons import Lines, draw_comparison
from tierbid.analysis.studies.definition import Picture
from tierbid.analysis.studies.means import mean_of
from tierbid.analysis.tables.cells import fixed, interval
from tierbid.analysis.tables.text_table import Table
from tierbid.errors import InputError
from tierbid.scenarios import load_run

BASELINE = "exact"
MIDDLE, LAST = 1, 2  # thirds of the rounds
SETTLED_PAYMENT, SETTLED_EXTRA = 1.0, 0.5  # points, from the middle third to the last
HIGHEST_COST = 2  # in the preset competition_theory
DRAWN_BLOCKS = 6
DRAWN = {"BBR-2": "bbr2", "greedy": "greedy", "BBR-2+": "bbr2plus"}


class Extra(NamedTuple):
    """What a method adds to the payment under `exact`, in percent of the least production cost.

    Attributes:
        total: In the last third of the rounds. It is the sum of the next two.
        from_gap: The part that lies between the method's order and the optimum of the same offers.
        from_offers: The part by which the optimum itself is dearer, since the offers are.
        payment_drift: How far the method's payment moved from the middle third to the last.
        extra_drift: How far the total moved.
        pairs: Every round, paired with that under `exact`.
    """

    total: pd.Series
    from_gap: pd.Series
    from_offers: pd.Series
    payment_drift: pd.Series
    extra_drift: pd.Series
    pairs: pd.DataFrame

    @property
    def settled(self) -> bool:
        """Whether neither the payment nor the extra still moves by much."""
        payment, extra = abs(self.payment_drift["mean"]), abs(self.extra_drift["mean"])
        return bool(payment <= SETTLED_PAYMENT and extra <= SETTLED_EXTRA)


class Learner(NamedTuple):
    """How far a learner's bids are from theory's, beside the markup that theory predicts."""

    distance: pd.Series
    markup: float


def against_exact(run: Run, key: str) -> dict[str, Extra]:
    """The extra payment under each value of the swept `key` but the baseline."""
    rows = _payments(run)
    return {name: _extra(rows, key, name) for name in rows[key].unique() if name != BASELINE}


def bbr2_by_market(run: Run) -> dict[str, Extra]:
    """BBR-2's extra payment in each kind of market."""
    markets = _payments(run).groupby("market", sort=False)
    return {str(name): _extra(rows, "buyer.method", "bbr2") for name, rows in markets}


def margin_under_exact(run: Run) -> float:
    """The winners' mean margin in percent, once they have learned."""
    rows = _payments(run)
    late = rows[(rows["buyer"] == BASELINE) & (rows["third"] == LAST)]
    return float(100 * late["winning_margin"].mean())


def _payments(run: Run) -> pd.DataFrame:
    if run.info.scenario.rounds < 3:
        raise InputError("the competition study compares thirds of a run, so it needs 3 rounds")
    rows = run.rows
    return rows.assign(
        paid=100 * rows["payment"] / rows["optimal_production_cost"],
        optimum=100 * rows["optimal_cost"] / rows["optimal_production_cost"],
        third=3 * rows["round"] // run.info.scenario.rounds,
    )


def _extra(rows: pd.DataFrame, key: str, name: str) -> Extra:
    pairs = pair(rows, key, name, BASELINE, [])
    pairs = pairs.assign(
        extra=pairs["paid"] - pairs["paid_second"],
        lost=pairs["paid"] - pairs["optimum"],
        dearer=pairs["optimum"] - pairs["optimum_second"],
    )
    late = pairs[pairs["third"] == LAST]
    return Extra(
        total=mean_of(late, "extra"),
        from_gap=mean_of(late, "lost", floor=0),
        from_offers=mean_of(late, "dearer"),
        payment_drift=_drift(pairs, "paid"),
        extra_drift=_drift(pairs, "extra"),
        pairs=pairs,
    )


def _drift(pairs: pd.DataFrame, column: str) -> pd.Series:
    thirds = pairs.pivot_table(column, "replication", "third")
    return mean_of((thirds[LAST] - thirds[MIDDLE]).rename("drift").reset_index(), "drift")


def against_theory(run: Run) -> dict[str, Learner]:
    """With one unit, n sellers and costs uniform up to b, a cost c is bid at c + (b − c)/n."""
    bids = load_run(run.folder, "sellers")
    bids = bids[(bids["rule"] != "VCG") & (3 * bids["round"] >= 2 * run.info.scenario.rounds)]
    price = bids["tiers"].str.partition("@")[2].astype(float)
    cost = price / (1 + bids["margin"])
    markup = (HIGHEST_COST - cost) / bids["sellers.count"]
    bids = bids.assign(markup=markup, distance=(price - cost - markup).abs())
    return {
        str(rule): Learner(mean_of(own, "distance", floor=0), own["markup"].mean())
        for rule, own in bids.groupby("rule", sort=False)
    }


def extra_table(title: str, subject: str, extras: Mapping[str, Extra]) -> Table:
    lines = [
        {
            subject: name,
            "extra payment": interval(extra.total, 2, "+"),
            "from the gap": interval(extra.from_gap, 2, "+"),
            "from dearer offers": interval(extra.from_offers, 2, "+"),
            "settled": "yes" if extra.settled else "no",
        }
        for name, extra in extras.items()
    ]
    note = (
        "The payment less that under exact, in percent of the least production cost, over the "
        "last third of the rounds."
    )
    return Table.of(title, lines, note)


def settling_table(extras: Mapping[str, Extra]) -> Table:
    lines = [
        {
            "run": name,
            "change in the payment": interval(extra.payment_drift, 2, "+"),
            "change in the extra payment": interval(extra.extra_drift, 2, "+"),
        }
        for name, extra in extras.items()
    ]
    note = (
        "From the middle third of the rounds to the last, in percent of the least production "
        f"cost. A run has settled if the first mean is within ±{SETTLED_PAYMENT:g} and the second "
        f"within ±{SETTLED_EXTRA:g}."
    )
    return Table.of("Have the runs settled?", lines, note)


def learner_table(learners: Mapping[str, Learner]) -> Table:
    lines = [
        {
            "learner": name,
            "theory's markup": fixed(learner.markup),
            "distance from theory's bid": interval(learner.distance),
        }
        for name, learner in learners.items()
    ]
    note = (
        "Means over the last third of the rounds, in an auction for one unit with uniform costs, "
        "where theory knows each seller's best bid."
    )
    return Table.of("Do the learners find the bids of theory?", lines, note)


def draw_extra(methods: Mapping[str, Extra]) -> Picture:
    def lines(column: str) -> Lines:
        found = []
        for name, method in DRAWN.items():
            pairs = methods[name].pairs
            block = math.ceil((pairs["round"].max() + 1) / DRAWN_BLOCKS)
            until = block * (pairs["round"] // block + 1)
            found.append((style.method_look(method), pairs.assign(part=pairs[column], until=until)))
        return found

    panels = {"From the gap": lines("lost"), "From dearer offers": lines("dearer")}
    return Picture(
        "The two parts of the extra payment over exact, in percent of the least production cost. "
        "Each mark is the mean of a block of rounds, with its 95% interval.",
        draw_comparison(panels, "until", "part", ("Rounds played", "Extra payment (%)")),
    )
