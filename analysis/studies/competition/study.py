"""What does the way of clearing cost once sellers learn, and do they learn what theory says?"""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from tierbid.analysis import tables
from tierbid.analysis.run import Run
from tierbid.analysis.statistics import difference_of, mean_of, pair
from tierbid.analysis.studies.competition.payments import (
    BASELINE,
    CELL,
    draw_payments,
    labelled_rows,
    summary,
)
from tierbid.analysis.studies.study import Findings, Study, listed
from tierbid.analysis.tables import Table, interval
from tierbid.scenarios import load_run

COSTS = (1, 2)
NEAR_THEORY = 3.0  # percent of the payment
SETTLED = 1.0  # points of the least true cost, from one third of the rounds to the next


class Effect(NamedTuple):
    """What a way of clearing adds to the payment under `exact`, in one cell."""

    sellers: str
    supply: str
    clearing: str
    extra: pd.Series
    settled: bool


def conclude(runs: dict[str, Run], real: Path | None) -> Findings:
    theory, valid = _against_theory(runs["competition_theory"])
    rows = labelled_rows(runs["competition"].folder)
    rows["third"] = 3 * rows["round"] // (rows["round"].max() + 1)
    drifts = _drifts(rows)
    effects = list(_effects(rows, drifts))
    compared = _effects_table(effects)
    text = "\n\n".join(_text(theory, valid, rows, drifts, effects, compared))
    found = [theory, _drift_table(drifts), summary(rows), compared]
    return Findings(
        "What clearing costs once sellers learn", text, found, {"payments": draw_payments(rows)}
    )


def _against_theory(run: Run) -> tuple[Table, dict[str, bool]]:
    """With n sellers, a cost c is bid at c + (b − c)/n, and the buyer pays what VCG pays."""
    rows, bids = (
        table[3 * table["round"] >= 2 * run.info.scenario.rounds]
        for table in (run.rows, load_run(run.folder, "sellers"))
    )
    price = bids["tiers"].str.partition("@")[2].astype(float)
    cost = price / (1 + bids["margin"])
    error = price - cost - (COSTS[1] - cost) / bids["sellers.count"]
    bids = bids.assign(error=error, distance=error.abs(), markup=price - cost - error)
    lines, valid = [], dict[str, bool]()
    for (count, rule), own in bids[bids["rule"] != "VCG"].groupby(
        ["sellers.count", "rule"], sort=False
    ):
        pairs = pair(rows[rows["sellers.count"] == count], "rule", rule, "VCG", [])
        more = 100 * difference_of(pairs, "payment") / pairs["payment_second"].mean()
        near = (
            max(-more["low"], more["high"]) <= NEAR_THEORY
            and own["distance"].mean() < own["markup"].mean() / 2
        )
        valid[rule] = valid.get(rule, True) and near
        lines.append(
            {
                "sellers": str(count),
                "learner": rule,
                "theory's markup": tables.fixed(own["markup"].mean()),
                "bid − theory": interval(mean_of(own, "error"), 3, "+"),
                "mean distance": tables.fixed(own["distance"].mean()),
                "payment − VCG's, %": interval(more, 1, "+"),
            }
        )
    note = (
        f"The last third of the rounds, with costs uniform on {list(COSTS)}. A learner passes if "
        "the payment is "
        f"within {NEAR_THEORY:g}% of VCG's, and its bids are on average nearer to theory's than "
        "half the markup."
    )
    return Table.of("Against theory", lines, note), valid


def _drifts(rows: pd.DataFrame) -> dict[tuple[str, ...], pd.Series]:
    """How far the payment moves from the middle third of the rounds to the last."""
    drifts = {}
    for cell, part in rows.groupby([*CELL, "clearing"], observed=True):
        thirds = part.pivot_table("paid", "replication", "third")
        drifts[cell] = mean_of((thirds[2] - thirds[1]).rename("drift").reset_index(), "drift")
    return drifts


def _is_settled(drift: pd.Series) -> bool:
    return drift[["low", "high"]].fillna(drift["mean"]).abs().max() <= SETTLED


def _drift_table(drifts: dict[tuple[str, ...], pd.Series]) -> Table:
    lines = [
        dict(zip([*CELL, "clearing"], cell, strict=True))
        | {
            "drift, points": interval(drift, 2, "+"),
            "settled": "yes" if _is_settled(drift) else "no",
        }
        for cell, drift in drifts.items()
    ]
    note = (
        "The payment in the last third less that in the middle third. Settled: the interval is "
        f"within ±{SETTLED:g}."
    )
    return Table.of("Convergence", lines, note)


def _effects(rows: pd.DataFrame, drifts: dict[tuple[str, ...], pd.Series]) -> Iterator[Effect]:
    for (sellers, supply), cell in rows[rows["third"] == 2].groupby(CELL, observed=True):
        for clearing in cell["clearing"].cat.categories.drop(BASELINE):
            extra = difference_of(pair(cell, "clearing", clearing, BASELINE, []), "paid")
            settled = all(
                _is_settled(drifts[sellers, supply, name]) for name in (clearing, BASELINE)
            )
            yield Effect(sellers, supply, clearing, extra, settled)


def _effects_table(effects: list[Effect]) -> Table:
    lines: dict[tuple[str, str], dict[str, str]] = {}
    for sellers, supply, clearing, extra, settled in effects:
        line = lines.setdefault((sellers, supply), dict(zip(CELL, (sellers, supply), strict=True)))
        line[f"{clearing} − exact"] = interval(extra, 2, "+") + ", not settled" * (not settled)
    note = (
        "The buyer's payment less that under pay-as-bid with the optimum, in points of "
        "the least true cost."
    )
    return Table.of("The way of clearing", lines.values(), note)


def _across_grids(effects: list[Effect], clearing: str) -> str:
    settled = [effect for effect in effects if effect.clearing == clearing and effect.settled]
    if not settled:
        return f"**{clearing}:** no case has settled, so nothing is concluded."
    dearer, cheaper = (
        sum(e.extra["low"] > 0 for e in settled),
        sum(e.extra["high"] < 0 for e in settled),
    )
    least, most = (pick(settled, key=lambda effect: effect.extra["mean"]) for pick in (min, max))
    if dearer and cheaper:
        verdict = "can cost more or less, by the learner and its grid"
    elif len(settled) in (dearer, cheaper):
        verdict = f"costs {'more' if dearer else 'less'} in every settled case"
    else:
        verdict = f"is never clearly {'cheaper' if dearer else 'dearer'}"
    return (
        f"**{clearing} {verdict}.** Of {len(settled)} settled cases it is dearer in "
        f"{dearer} and cheaper in "
        f"{cheaper}. The difference runs from {interval(least.extra, 2, '+')} to "
        f"{interval(most.extra, 2, '+')} points."
    )


def _text(
    theory: Table,
    valid: dict[str, bool],
    rows: pd.DataFrame,
    drifts: dict[tuple[str, ...], pd.Series],
    effects: list[Effect],
    compared: Table,
) -> Iterator[str]:
    yield (
        "Sellers with private costs learn their margins while the buyer clears with "
        "BBR-2, with the "
        "optimum, or with the optimum and VCG payments. "
        "[docs/competition.md](../../../docs/competition.md) "
        "defines the learners, and `tierbid scenarios competition` prints the market."
    )
    yield theory.markdown().strip()
    yield (
        f"Passes: {listed(name for name in valid if valid[name])}. Fails: "
        f"{listed(name for name in valid if not valid[name])}. Roth–Erev sellers cannot let a "
        "margin depend on "
        "their cost. The `adaptive` rule is left out: it raises its margin for as long as "
        "it wins, so where "
        "supply is tight it ends at the reserve price by construction. Under "
        "VCG, best-response sellers "
        "bid their costs, as theory says that they should; they do not have to learn it."
    )
    yield compared.markdown().strip()
    yield (
        f"Of {len(drifts)} points, {sum(map(_is_settled, drifts.values()))} have settled after "
        f"{rows['round'].max() + 1:,} rounds: their payment moves by less than {SETTLED:g} point "
        "between the last "
        "two thirds, by the 95% interval. Only those count below."
    )
    late = rows[(rows["third"] == 2) & (rows["clearing"] == BASELINE)]
    paid = late.groupby(CELL, observed=True)["paid"].mean()
    yield "\n".join(
        [
            *(
                f"- {_across_grids(effects, name)}"
                for name in dict.fromkeys(e.clearing for e in effects)
            ),
            "- **The level of payments is no finding.** Under `exact` it runs from "
            f"{paid.min():.0f}% to "
            f"{paid.max():.0f}% of the least true cost, with the supply, the learner and its grid "
            "of margins. "
            "A narrow grid caps what pay-as-bid can cost, and does not cap VCG.",
        ]
    )
    yield "![The buyer's payment over the rounds](payments.png)"


STUDY = Study(
    {
        "competition_theory": {"rounds": 300, "replications": 3},
        "competition": {"rounds": 90, "replications": 3},
    },
    conclude,
)
