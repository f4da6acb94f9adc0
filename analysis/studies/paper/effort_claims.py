"""Claims 1, 2 and 6: how much work BBR, A* and BBR-2 need."""

import numpy as np
import pandas as pd

from tierbid.analysis import tables
from tierbid.analysis.statistics import mean_of, pair, quantile, share_of
from tierbid.analysis.studies.paper.evidence import (
    DEMAND,
    ORDERS,
    Check,
    Runs,
    Verdict,
    decide,
    markets,
    of,
)
from tierbid.analysis.studies.paper.published import TABLE_1
from tierbid.analysis.tables import Table

ABOUT_TEN_TIMES = 5
MANY_WINNERS = 10
PRACTICAL_NODES = 1e12  # hours, at this project's speed
SMALLEST_FITTED_MARKET = 1000  # below this, the fixed cost of a call hides the growth
EXPONENTS = (0.75, 1.25)
COUNT = "sellers.count"
_BOUNDED = {
    "bbr": "with our cost bound, cheapest first",
    "given": "with our cost bound, given order",
}


def speed_up_check(setting: str, pairs: pd.DataFrame, column: str) -> Check:
    """Whether second / first reaches the factor on most markets. A stopped run only bounds it."""
    ratios = pairs[f"{column}_second"] / pairs[column]
    least, most = ratios.mask(pairs["stopped"], 0), ratios.mask(pairs["stopped_second"], np.inf)
    surely, perhaps = (
        share_of(pairs.assign(fast=bound >= ABOUT_TEN_TIMES), "fast") for bound in (least, most)
    )
    medians = {f"{quantile(bound, 0.5):.2g}".replace("inf", "any"): None for bound in (least, most)}
    evidence = (
        f"A* / BBR in {column}, median: {' to '.join(medians)}. At least {ABOUT_TEN_TIMES} on "
        f"{tables.percent(surely['mean'])}% of markets, and perhaps on "
        f"{tables.percent(perhaps['mean'])}%. "
        f"Of {len(pairs):,} runs, BBR hit the limit in {pairs['stopped'].sum():,} and A* in "
        f"{pairs['stopped_second'].sum():,}."
    )
    return Check(setting, decide(surely["low"] > 50, perhaps["high"] < 50), evidence)


def faster_than_astar(runs: Runs) -> Verdict:
    checks = []
    for market, rows in markets(runs.search[runs.search[DEMAND].isin(TABLE_1.index)]):
        pairs = pair(rows, "label", "bbr", "astar", [DEMAND])
        printed = pairs.assign(nodes=pairs["tree"], stopped=False)
        checks.append(speed_up_check(f"{market}; as printed", printed, "nodes"))
        for label, setting in _BOUNDED.items():
            pairs = pair(rows, "label", label, "astar", [DEMAND])
            checks.append(speed_up_check(f"{market}; {setting}", pairs, "seconds"))
    ratios = TABLE_1["astar_s"] / TABLE_1["bbr_s"]
    rule = (
        f"Holds if A* takes at least {ABOUT_TEN_TIMES} times as long as BBR on most markets at "
        "Table 1's demands, by the 95% interval, whatever the stopped runs would have taken. "
        f"Table 1's own ratios run from {ratios.min():.1f} to {ratios.max():.1f}. The paper does "
        "not give its A* estimate; ours is the cost bound, which makes A* a strong rival."
    )
    return Verdict("1. BBR is about ten times faster than A*", rule, checks, [])


def impractical_beyond_ten_winners(runs: Runs) -> Verdict:
    checks = []
    for market, rows in markets(runs.search):
        rows = rows.assign(vast=rows["tree"] > PRACTICAL_NODES)
        many, few = (
            rows[(rows["optimal_winners"] > MANY_WINNERS) == side] for side in (True, False)
        )
        vast, early = (share_of(of(part, "bbr"), "vast") for part in (many, few))
        evidence = (
            f"The tree is impractical on {tables.share_interval(vast)}% of such markets, and on "
            f"{tables.share_interval(early)}% of those with fewer winners."
        )
        checks.append(
            Check(f"{market}; as printed", decide(vast["low"] > 50, vast["high"] < 50), evidence)
        )
        for label, setting in _BOUNDED.items():
            stopped = share_of(of(many, label), "stopped")
            evidence = f"{tables.share_interval(stopped)}% of such runs hit the node limit."
            checks.append(
                Check(f"{market}; {setting}", decide(False, stopped["high"] < 50), evidence)
            )
    rule = (
        f"Holds if most markets whose optimum has over {MANY_WINNERS} winners need more than "
        f"{PRACTICAL_NODES:.0e} nodes, by the 95% interval. A search that hits our far lower limit "
        "cannot show that, so it leaves the claim undecided."
    )
    return Verdict("2. BBR is impractical beyond about ten winners", rule, checks, [])


def growth_exponent(rows: pd.DataFrame) -> pd.Series:
    """The b of time ∝ (n log n)^b: a fit for each replication, and their mean with its interval."""
    slopes = {}
    for replication, part in rows.groupby("replication"):
        seconds = part.groupby(COUNT)["seconds"].median()
        sizes = seconds.index.to_numpy(float)
        if len(sizes) > 1:
            slopes[replication] = np.polyfit(np.log(sizes * np.log(sizes)), np.log(seconds), 1)[0]
    return mean_of(pd.DataFrame({"replication": slopes.keys(), "b": slopes.values()}), "b")


def grows_like_n_log_n(runs: Runs) -> Verdict:
    least, most = EXPONENTS
    checks, lines = [], []
    for market, rows in markets(runs.scaling):
        for label, order in ORDERS.items():
            fitted = of(rows[rows[COUNT] >= SMALLEST_FITTED_MARKET], label)
            b, stopped = growth_exponent(fitted), fitted["stopped"].sum()
            holds = decide(
                least <= b["low"] and b["high"] <= most, b["high"] < least or b["low"] > most
            )
            evidence = (
                f"b = {tables.interval(b, 2)}, for {tables.count(fitted[COUNT].min())} to "
                f"{tables.count(fitted[COUNT].max())} sellers. Runs that hit a limit: {stopped}."
            )
            checks.append(Check(f"{market}; {order}", None if stopped else holds, evidence))
        for label, part in rows.groupby("label", sort=False):
            medians = part.groupby(COUNT)["seconds"].median()
            times = {f"{n:,}": tables.brief(1000 * seconds) for n, seconds in medians.items()}
            lines.append({"market": market, "method": label, **times})
    rule = (
        f"Holds if time ∝ (n log n)^b fits with the 95% interval of b between {least} and {most}. "
        "Timing cannot tell n log n from n, and says nothing of the worst case: whether an α holds "
        "an allocation is a subset-sum problem."
    )
    details = [Table.of("Median ms, by the number of sellers", lines)]
    return Verdict("6. BBR-2's time grows like n log n", rule, checks, details)
