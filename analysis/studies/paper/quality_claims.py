"""Claims 3, 4 and 5: how good the allocations of BBR-2 and greedy are."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from tierbid.analysis import tables
from tierbid.analysis.statistics import mean_of, pair, paired_gaps, share_of
from tierbid.analysis.studies.paper.comparison import NAMES
from tierbid.analysis.studies.paper.evidence import (
    DEMAND,
    MARKET,
    ORDERS,
    Check,
    Runs,
    Verdict,
    decide,
    markets,
    of,
)
from tierbid.analysis.studies.paper.published import TABLE_1
from tierbid.analysis.tables import Table, outcome_cells

NEAR_GAP, NEAR_LAMBDA = 2, 1.1
EXCEPTIONS = 5  # the percentage of markets that "stays" allows
ALIKE_CAPACITY = 25_000
TIE = 0.1  # points of gap
FLOAT_NOISE = 1e-12  # the ratio and λ are exact quotients, stored as floats


def stays_near_the_optimum(runs: Runs) -> Verdict:
    checks = []
    for market, rows in markets(runs.tables):
        for label in (*ORDERS, "greedy"):
            part = of(rows, label)
            mean, worst = mean_of(part, "gap", floor=0), part["gap"].max()
            facts = f"Mean gap {tables.interval(mean)}%, worst {tables.fixed(worst, 2)}%."
            checks.append(_rarely_above(f"{market}; {NAMES[label]}", part, "gap", NEAR_GAP, facts))
        part = of(rows, "bbr2")
        facts = f"Mean λ {part['lambda'].mean():.3f}, largest {part['lambda'].max():.3f}."
        checks.append(_rarely_above(f"{market}; λ", part, "lambda", NEAR_LAMBDA, facts))
    rule = (
        f"Holds if under {EXCEPTIONS}% of the markets at the demands of Tables 1 and 2 pass the "
        "threshold, by the 95% interval, or if none of at least 100 does."
    )
    claim = "3. BBR-2 and greedy stay near 102% of the optimum, and λ within 1.1"
    return Verdict(claim, rule, checks, [])


def _above(rows: pd.DataFrame, column: str, threshold: float) -> pd.DataFrame:
    return rows.assign(above=(rows[column] > threshold).where(rows[column].notna()))


def _rarely_above(
    setting: str, rows: pd.DataFrame, column: str, threshold: float, facts: str
) -> Check:
    rows = _above(rows, column, threshold)
    share = share_of(rows, "above")
    evidence = (
        f"Above it in {tables.count(rows['above'].sum())} of {tables.count(share['rounds'])} "
        f"markets, in percent {tables.share_interval(share)}. {facts}"
    )
    # With no exception the interval counts a replication as one market, and stays wide.
    shown = share["high"] < EXCEPTIONS or (share["mean"] == 0 and share["rounds"] >= 100)
    return Check(setting, decide(shown, share["low"] > EXCEPTIONS), evidence)


def theorem_2_holds(runs: Runs) -> Verdict:
    rows = pd.concat([runs.tables, runs.variety, runs.scaling]).dropna(subset=["lambda", "ratio"])
    checks = []
    for market, part in markets(rows):
        breaches = (part["ratio"] > part["lambda"] * (1 + FLOAT_NOISE)).sum()
        loose = part[part["lambda"] > 1]
        used = 100 * (loose["ratio"] - 1) / (loose["lambda"] - 1)
        evidence = (
            f"The ratio exceeds λ in {breaches:,} of {len(part):,} runs. The gap takes "
            f"{tables.percent(used.mean())}% of what λ allows on average, and "
            f"{tables.percent(used.max())}% at most."
        )
        checks.append(Check(market, not breaches, evidence))
    odd = TABLE_1[TABLE_1["bbr2_ratio"] > 100 * TABLE_1["lambda"]]
    past_rounding = (odd["bbr2_ratio"] > 100 * (odd["lambda"] + 0.005)).sum()
    rule = (
        f"Holds if no run has a ratio above its λ. In the paper's Table 1, {len(odd)} rows print "
        f"λ = 1.00 beside a ratio above 100%, which the theorem forbids. Rounding λ could explain "
        f"{len(odd) - past_rounding} of them; the other {past_rounding} need it to be cut short."
    )
    return Verdict("4. Theorem 2's bound holds", rule, checks, [])


def against_greedy(variety: pd.DataFrame) -> Iterator[tuple[str, str, str, pd.DataFrame]]:
    """For each kind of offers, market and variant: the rounds of BBR-2, paired with greedy's."""
    for (offers, market), rows in variety.groupby(["sellers", MARKET], sort=False):
        for label, variant in (ORDERS | {"best": "best within α"}).items():
            yield offers, market, variant, pair(rows, "label", label, "greedy", ["point"])


def by_remainder(variety: pd.DataFrame) -> pd.DataFrame:
    """BBR-2 less greedy where all capacities are alike, by what whole ones leave of the demand."""
    rows = variety[variety["sellers"].str.contains("near") & (variety[MARKET] == "breakpoints")]
    pairs = pair(rows, "label", "bbr2", "greedy", ["point"])
    found = {demand % ALIKE_CAPACITY: paired_gaps(at) for demand, at in pairs.groupby(DEMAND)}
    return pd.DataFrame(found).T.sort_index()


def beats_greedy_when_offers_differ(runs: Runs) -> Verdict:
    claim, rule = "5a. BBR-2 beats greedy when offers differ", "below 0"
    return _compared(runs, "different", claim, rule, lambda low, high: decide(high < 0, low >= 0))


def ties_with_greedy_when_offers_are_alike(runs: Runs) -> Verdict:
    def is_tie(low: float, high: float) -> bool | None:
        return decide(low >= -TIE and high <= TIE, low > TIE or high < -TIE)

    claim = "5b. BBR-2 ties with greedy when offers are alike"
    return _compared(runs, "alike", claim, f"within ±{TIE} points", is_tie)


def _compared(
    runs: Runs, kind: str, claim: str, where: str, judge: Callable[[float, float], bool | None]
) -> Verdict:
    checks, lines = [], []
    for offers, market, variant, pairs in against_greedy(runs.variety):
        if not offers.startswith(kind):
            continue
        setting, found = f"{offers}; {market}; {variant}", paired_gaps(pairs)
        evidence = f"BBR-2 − greedy: {tables.interval(found, 3, '+')} points of gap."
        low, high = found[["low", "high"]].fillna(
            found["mean"] if found["rounds"] >= 100 else np.nan
        )
        if "best" not in variant:  # which is ours, and no reading of the paper
            checks.append(Check(setting, judge(low, high), evidence))
        lines.append(
            {
                "setting": setting,
                "BBR-2's gap, %": tables.fixed(pairs["gap"].mean()),
                "greedy's gap, %": tables.fixed(pairs["gap_second"].mean()),
                "difference": tables.interval(found, 3, "+"),
                **outcome_cells(found, "BBR-2", "greedy"),
                "pairs": tables.count(found["rounds"]),
                "hit a limit": tables.count((pairs["stopped"] | pairs["stopped_second"]).sum()),
            }
        )
    rule = f"Holds if the 95% interval of the paired difference lies {where}."
    return Verdict(claim, rule, checks, [Table.of(f"Both methods where offers are {kind}", lines)])
