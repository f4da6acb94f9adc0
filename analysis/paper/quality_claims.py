"""Claims 3, 4 and 5: how good the allocations of BBR-2 and greedy are."""

from collections.abc import Iterator

import pandas as pd

from tierbid.analysis import tables
from tierbid.analysis.paper.evidence import (
    DEMAND,
    READING,
    Check,
    Runs,
    Verdict,
    decide,
    readings,
    with_kinds,
)
from tierbid.analysis.paper.published import TABLE_1
from tierbid.analysis.run_tables import paired_cells
from tierbid.analysis.statistics import mean_of, pair, paired_gaps, quantile, share_of
from tierbid.analysis.style import METHOD_NAMES
from tierbid.analysis.tables import Table

NEAR_GAP, NEAR_LAMBDA = 2, 1.1
EXCEPTIONS = 5  # the percentage of markets that "stays" allows
TIE = 0.1  # points of gap
FLOAT_NOISE = 1e-12  # the ratio and λ are exact quotients, stored as floats


def stays_near_the_optimum(runs: Runs) -> Verdict:
    checks = []
    for reading, rows in readings(runs.tables):
        for method, part in rows.groupby("method", sort=False):
            mean, worst = mean_of(part, "gap", floor=0), part["gap"].max()
            facts = f"Mean gap {tables.interval(mean)}%, worst {tables.fixed(worst, 2)}%."
            setting = f"{reading}, {METHOD_NAMES.get(method, method)} ≤ {100 + NEAR_GAP}%"
            checks.append(_rarely_above(setting, part, "gap", NEAR_GAP, facts))
        part = rows[rows["method"] == "bbr2"]
        facts = f"Mean λ {tables.fixed(part['lambda'].mean())}, largest {tables.fixed(part['lambda'].max())}."
        checks.append(_rarely_above(f"{reading}, λ ≤ {NEAR_LAMBDA}", part, "lambda", NEAR_LAMBDA, facts))
    rule = (
        f"Holds if under {EXCEPTIONS}% of the markets at the demands of Tables 1 and 2 pass the "
        "threshold, by the 95% interval."
    )
    claim = "3. BBR-2 and greedy stay near 102% of the optimum, and λ within 1.1"
    return Verdict(claim, rule, checks, [_by_demand(runs.tables)])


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


def _by_demand(rows: pd.DataFrame) -> Table:
    lines = []
    for reading, under in readings(rows):
        for demand, at in under[under[DEMAND].isin(TABLE_1.index)].groupby(DEMAND):
            line = {"reading": reading, "demand": tables.count(demand)}
            for method, part in at.groupby("method", sort=False):
                name = METHOD_NAMES.get(method, method)
                above = share_of(_above(part, "gap", NEAR_GAP), "above")
                line[f"{name}: optimal, %"] = tables.percent(share_of(part, "optimal")["mean"])
                line[f"{name}: over 102%, %"] = tables.percent(above["mean"])
                line[f"{name}: 99th percentile"] = tables.fixed(100 + quantile(part["gap"], 0.99), 2)
            lines.append(line)
    return Table.of("The tails at Table 1's demands", lines)


def theorem_2_holds(runs: Runs) -> Verdict:
    rows = pd.concat([runs.tables, runs.variety, runs.scaling]).dropna(subset=["lambda", "ratio"])
    checks = []
    for reading, part in readings(rows):
        breaches = (part["ratio"] > part["lambda"] * (1 + FLOAT_NOISE)).sum()
        loose = part[part["lambda"] > 1]
        used = 100 * (loose["ratio"] - 1) / (loose["lambda"] - 1)
        evidence = (
            f"The ratio exceeds λ in {breaches:,} of {len(part):,} runs. The gap takes "
            f"{tables.percent(used.mean())}% of what λ allows on average, and "
            f"{tables.percent(used.max())}% at most."
        )
        checks.append(Check(reading, not breaches, evidence))
    odd = TABLE_1[TABLE_1["bbr2_ratio"] > 100 * TABLE_1["lambda"]]
    past_rounding = (odd["bbr2_ratio"] > 100 * (odd["lambda"] + 0.005)).sum()
    rule = (
        f"Holds if no run has a ratio above its λ. In the paper's Table 1, {len(odd)} rows print "
        f"λ = 1.00 beside a ratio above 100%, which the theorem forbids. Rounding λ could explain "
        f"{len(odd) - past_rounding} of them; the other {past_rounding} need it to be cut short."
    )
    return Verdict("4. Theorem 2's bound holds", rule, checks, [])


def against_greedy(variety: pd.DataFrame) -> Iterator[tuple[str, str, str, pd.DataFrame]]:
    """For each kind of offers, reading and pick: the rounds of BBR-2, paired with greedy's."""
    for settings, rows in with_kinds(variety).groupby(["offers", READING, "buyer.pick"], sort=False):
        yield *settings, pair(rows, "method", "bbr2", "greedy", ["point"])


def beats_greedy_when_offers_differ(runs: Runs) -> Verdict:
    checks, lines = [], []
    for offers, reading, pick, pairs in against_greedy(runs.variety):
        found = paired_gaps(pairs)
        low, high = found["low"], found["high"]
        if offers == "alike":
            holds = decide(low >= -TIE and high <= TIE, low > TIE or high < -TIE)
        else:
            holds = decide(high < 0, low >= 0)
        setting = f"{offers}, {reading}, pick {pick}"
        evidence = f"BBR-2 − greedy: {tables.interval(found, sign='+')} points of gap."
        checks.append(Check(setting, holds, evidence))
        cells = paired_cells(found, "BBR-2", "greedy")
        stopped = (pairs["stopped"] | pairs["stopped_second"]).sum()
        lines.append(
            {
                "setting": setting,
                "BBR-2's gap, %": tables.fixed(pairs["gap"].mean()),
                "greedy's gap, %": tables.fixed(pairs["gap_second"].mean()),
                **{name: cell for name, cell in cells.items() if "interval" not in name},
                "pairs": tables.count(found["rounds"]),
                "hit a limit": tables.count(stopped),
            }
        )
    rule = (
        "By the 95% interval of the paired difference. Where offers differ, it must lie below 0; "
        f"where they are alike, within ±{TIE} points. Pick first is the paper's step 4, and pick "
        "best takes the cheapest allocation within α."
    )
    claim = "5. BBR-2 beats greedy when offers differ, and ties when they are alike"
    return Verdict(claim, rule, checks, [Table.of("BBR-2 and greedy on the same offers", lines)])
