"""Claims 1, 2 and 6: how much work BBR, A* and BBR-2 need."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from tierbid.analysis import tables
from tierbid.analysis.levels import winner_bins
from tierbid.analysis.paper.comparison import median_effort
from tierbid.analysis.paper.evidence import (
    ASTAR,
    DEMAND,
    READING,
    WITH_BOUND,
    WITHOUT_BOUND,
    Check,
    Runs,
    Verdict,
    decide,
    readings,
    swept_value,
    with_variants,
)
from tierbid.analysis.paper.published import TABLE_1
from tierbid.analysis.statistics import mean_of, pair, quantile, share_of
from tierbid.analysis.tables import Table
from tierbid.solver import RULES

ABOUT_TEN_TIMES = 5
MANY_WINNERS = 10
SMALLEST_FITTED_MARKET = 1000  # below this, the fixed cost of a call hides the growth
EXPONENTS = (0.75, 1.25)
COUNT = "sellers.count"
_SETTINGS = {WITHOUT_BOUND: "as printed, without a cost bound", WITH_BOUND: "with the cost bound"}


def median_speed_up(pairs: pd.DataFrame, column: str) -> tuple[float, float]:
    """The least and the most that the median of second / first can be, given the stopped runs."""
    ratios = pairs[f"{column}_second"] / pairs[column]
    least, most = ratios.mask(pairs["stopped"], 0), ratios.mask(pairs["stopped_second"], np.inf)
    return quantile(least, 0.5), quantile(most, 0.5)


def _bounds(least: float, most: float) -> str:
    if least == most or np.isnan(least):
        return tables.brief(least)
    if np.isinf(most):
        return f"at least {tables.brief(least)}" if least else "unknown"
    return (
        f"{tables.brief(least)} to {tables.brief(most)}"
        if least
        else f"at most {tables.brief(most)}"
    )


def faster_than_astar(runs: Runs) -> Verdict:
    search, checks = with_variants(runs.search), []
    for reading, rows in readings(search[search[DEMAND].isin(TABLE_1.index)]):
        for variant, setting in _SETTINGS.items():
            pairs = pair(rows, "variant", variant, ASTAR, [DEMAND])
            least, most = median_speed_up(pairs, "seconds")
            evidence = (
                f"A* / BBR: time {_bounds(least, most)}, nodes "
                f"{_bounds(*median_speed_up(pairs, 'nodes'))}. Of {len(pairs):,} runs, BBR hit the "
                f"limit in {pairs['stopped'].sum():,} and A* in {pairs['stopped_second'].sum():,}."
            )
            holds = decide(least >= ABOUT_TEN_TIMES, most < ABOUT_TEN_TIMES)
            checks.append(Check(f"{reading}, {setting}", holds, evidence))
    printed = TABLE_1["astar_s"] / TABLE_1["bbr_s"]
    rule = (
        f"Holds if A* takes at least {ABOUT_TEN_TIMES} times as long as BBR on the median market "
        "at Table 1's demands, whatever the stopped runs would have taken. Table 1's own ratios "
        f"run from {printed.min():.1f} to {printed.max():.1f}, with a median of "
        f"{printed.median():.1f}. The paper does not give its A* estimate; ours is the cost bound."
    )
    details = [_nodes(search), _pruning(search, runs.rules)]
    return Verdict("1. BBR is about ten times faster than A*", rule, checks, details)


def _median_of_each_search(rows: pd.DataFrame, column: str, scale: float = 1) -> dict[str, str]:
    return {
        variant: median_effort(rows[rows["variant"] == variant], column, scale)
        for variant in (WITH_BOUND, WITHOUT_BOUND, ASTAR)
    }


def _nodes(search: pd.DataFrame) -> Table:
    lines = [
        {
            "reading": reading,
            "demand": tables.count(demand),
            **_median_of_each_search(rows, "nodes"),
        }
        for (reading, demand), rows in search.groupby([READING, DEMAND], sort=False)
    ]
    return Table.of("Nodes on the median market", lines, "In brackets: runs that hit the limit.")


def _pruning(search: pd.DataFrame, small: pd.DataFrame) -> Table:
    sets = {text: frozenset(swept_value(text)) for text in small["buyer.without"].unique()}
    small = small.assign(off=small["buyer.without"].map(lambda text: " ".join(sorted(sets[text]))))
    removed = {rule: {rule} for rule in RULES} | {"the paper's five": set(RULES) - {"cost_bound"}}
    lines = []
    for reading, rows in readings(small):
        large = search[(search[READING] == reading) & (search["variant"] == WITH_BOUND)]
        for name, rules in removed.items():
            cuts = large[[f"pruned_{rule}" for rule in rules]].sum(axis=1) / large["nodes"]
            lines.append(
                {
                    "reading": reading,
                    "rule": name,
                    "nodes cut, %": tables.percent(100 * cuts[~large["stopped"]].mean()),
                    **dict(_cost_of_removing(rows, rules)),
                }
            )
    note = (
        "Nodes cut: the mean share of its nodes at which the rule stopped BBR, in finished runs "
        "at the paper's size. The other columns: the factor by which the median small market "
        "(preset paper_rules) gets harder when the rule is switched off, with the cost bound on "
        f"and off. Of these {len(small):,} runs, {small['stopped'].sum():,} hit the limit. "
        "Lemmas 3 and 4 only spare the fill of a configuration, so they save time but no nodes. "
        "These searches are so short that time factors between 0.5 and 2 may be noise."
    )
    return Table.of("What each rule prunes", lines, note)


def _cost_of_removing(rows: pd.DataFrame, rules: set[str]) -> Iterator[tuple[str, str]]:
    for name, already in (("bound on", set()), ("bound off", {"cost_bound"})):
        if not rules <= already:
            before, after = (" ".join(sorted(off)) for off in (already, already | rules))
            pairs = pair(rows, "off", before, after, [])
            yield f"nodes ×, {name}", _bounds(*median_speed_up(pairs, "nodes"))
            yield f"time ×, {name}", _bounds(*median_speed_up(pairs, "seconds"))


def impractical_beyond_ten_winners(runs: Runs) -> Verdict:
    search, checks = with_variants(runs.search), []
    for reading, rows in readings(search):
        for variant, setting in _SETTINGS.items():
            part = rows[rows["variant"] == variant]
            many = part[part["optimal_winners"] > MANY_WINNERS]
            few = part[part["optimal_winners"] <= MANY_WINNERS]
            stopped = share_of(many, "stopped")
            evidence = (
                f"{many['stopped'].sum():,} of {len(many):,} such runs hit the limit, in percent "
                f"{tables.share_interval(stopped)}. With fewer winners, "
                f"{few['stopped'].sum():,} of {len(few):,} did."
            )
            holds = decide(stopped["low"] > 50, stopped["high"] < 50)
            checks.append(Check(f"{reading}, {setting}", holds, evidence))
    rule = (
        f"Holds if BBR hits its node limit on most markets whose optimum has over {MANY_WINNERS} "
        "winners, by the 95% interval. The limit allows far less time than the paper's hours: "
        "where runs with fewer winners hit it too, it is not shown that the trouble begins at ten."
    )
    claim = "2. BBR is impractical beyond about ten winners"
    return Verdict(claim, rule, checks, [_by_winners(search)])


def _by_winners(search: pd.DataFrame) -> Table:
    lines = [
        {
            "reading": reading,
            "winners": winners,
            "markets": tables.count((part["variant"] == WITH_BOUND).sum()),
            **_median_of_each_search(part, "seconds", 1000),
        }
        for reading, rows in readings(search.assign(bin=winner_bins(search)))
        for winners, part in rows.groupby("bin", observed=True)
    ]
    title = "Median ms, by the number of winners in the optimum"
    return Table.of(title, lines, "In brackets: runs that hit the limit.")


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
    for reading, rows in readings(runs.scaling):
        fitted = rows[rows[COUNT] >= SMALLEST_FITTED_MARKET]
        b, stopped = growth_exponent(fitted), fitted["stopped"].sum()
        within, outside = (
            least <= b["low"] and b["high"] <= most,
            b["high"] < least or b["low"] > most,
        )
        evidence = (
            f"b = {tables.interval(b, 2)}, for {tables.count(fitted[COUNT].min())} to "
            f"{tables.count(fitted[COUNT].max())} sellers. Runs that hit a limit: {stopped}."
        )
        checks.append(Check(reading, None if stopped else decide(within, outside), evidence))
        times = {f"{n:,}": median_effort(at, "seconds", 1000) for n, at in rows.groupby(COUNT)}
        lines.append({"reading": reading, **times})
    rule = (
        f"Holds if time ∝ (n log n)^b fits with the 95% interval of b between {least} and {most}. "
        "Timing cannot tell n log n from n, and says nothing of the worst case: whether an α holds "
        "an allocation is a subset-sum problem."
    )
    details = [Table.of("Median ms of BBR-2, by the number of sellers", lines)]
    return Verdict("6. BBR-2's time grows like n log n", rule, checks, details)
