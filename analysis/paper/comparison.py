"""The paper's Tables 1 and 2, with our distributions beside its single markets."""

from collections.abc import Iterator

import pandas as pd

from tierbid.analysis import tables
from tierbid.analysis.paper.evidence import (
    ASTAR,
    DEMAND,
    WITH_BOUND,
    WITHOUT_BOUND,
    Runs,
    readings,
    with_variants,
)
from tierbid.analysis.paper.published import BOTH_TABLES, TABLE_1, TABLE_2
from tierbid.analysis.statistics import censored, quantile
from tierbid.analysis.tables import Table, mean_and_tail

CAVEAT = (
    "The paper's markets are not available, and it gives neither its prices nor θ. So each of its "
    "values, from one market, is set beside the distribution over our markets of the same size."
)


def comparison_tables(runs: Runs) -> Iterator[Table]:
    for name, published in (("Table 1", TABLE_1), ("Table 2", TABLE_2)):
        for reading, rows in readings(runs.tables):
            yield _quality(f"{name}, cost in % of the optimum, {reading} reading", published, rows)
    yield _times(runs)


def _quality(title: str, published: pd.DataFrame, rows: pd.DataFrame) -> Table:
    lines = []
    for demand, paper in published.iterrows():
        at = rows[rows[DEMAND] == demand]
        bbr2, greedy = (at[at["method"] == method] for method in ("bbr2", "greedy"))
        line = {"demand": tables.count(demand)}
        if "optimal_cost" in paper:
            line["optimum: paper"] = tables.count(paper["optimal_cost"])
            line["optimum: ours"] = tables.count(bbr2["optimal_cost"].mean())
        lines.append(
            line
            | {
                "BBR-2: paper": tables.fixed(paper["bbr2_ratio"], 2),
                "BBR-2: ours": mean_and_tail(100 + bbr2["gap"], 0.95),
                "λ: paper": tables.fixed(paper["lambda"], 2),
                "λ: ours": mean_and_tail(bbr2["lambda"], 0.95),
                "greedy: paper": tables.fixed(paper["greedy_ratio"], 2),
                "greedy: ours": mean_and_tail(100 + greedy["gap"], 0.95),
            }
        )
    markets = rows[rows["method"] == "bbr2"].groupby(DEMAND).size().min()
    note = f"Ours: the mean and, in brackets, the 95th percentile of {markets:,} markets a row."
    return Table.of(title, lines, note)


def _times(runs: Runs) -> Table:
    search = with_variants(runs.search)
    timed = pd.concat([search, runs.tables.assign(variant=runs.tables["method"])])
    names = {WITH_BOUND: "BBR", WITHOUT_BOUND: "BBR, no cost bound", ASTAR: "A*"}
    names |= {"bbr2": "BBR-2", "greedy": "greedy"}
    lines = []
    for demand, paper in BOTH_TABLES.iterrows():
        times = {WITHOUT_BOUND: 1000 * paper["bbr_s"], ASTAR: 1000 * paper["astar_s"]}
        times |= {"bbr2": paper["bbr2_ms"], "greedy": paper["greedy_ms"]}
        cells = {name: tables.brief(times.get(variant, pd.NA)) for variant, name in names.items()}
        lines.append({"demand": tables.count(demand), "source": "paper", **cells})
        for reading, rows in readings(timed[timed[DEMAND] == demand]):
            cells = {
                name: median_effort(rows[rows["variant"] == variant], "seconds", 1000)
                for variant, name in names.items()
            }
            lines.append({"demand": "", "source": reading, **cells})
    note = (
        "Ours are medians. In brackets: how many runs hit the node limit; they rank above all "
        "others. The paper ran C++ on a 766 MHz Pentium III, and its BBR has no cost bound."
    )
    return Table.of("Tables 1 and 2, time in ms", lines, note)


def median_effort(rows: pd.DataFrame, column: str, scale: float = 1) -> str:
    """The median time or nodes, and how many of the runs hit a limit."""
    median = tables.brief(scale * quantile(censored(rows, column), 0.5))
    stopped = rows["stopped"].sum()
    return f"{median} [{stopped}/{len(rows)}]" if stopped else median
