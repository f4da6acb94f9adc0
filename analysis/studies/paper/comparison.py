"""The paper's Tables 1 and 2, with our distributions beside its single markets."""

from collections.abc import Iterator

import pandas as pd

from tierbid.analysis import tables
from tierbid.analysis.statistics import quantile
from tierbid.analysis.studies.paper.evidence import DEMAND, markets, of
from tierbid.analysis.studies.paper.published import BOTH_TABLES, TABLE_1
from tierbid.analysis.studies.study import mean, tail
from tierbid.analysis.tables import Table, mean_and_tail

CAVEAT = (
    "The paper's markets are not available, and it gives neither its prices, nor θ, nor the order "
    "in which sellers are tried. So its values are set beside distributions over markets "
    "of its size."
)
NAMES = {"bbr2": "BBR-2, cheapest first", "given": "BBR-2, given order", "greedy": "greedy"}
NAMES |= {"bbr2plus": "BBR-2+"}


def comparison_tables(rows: pd.DataFrame) -> Iterator[Table]:
    yield overview(rows)
    for market, part in markets(rows):
        yield _by_demand(f"Tables 1 and 2, cost in % of the optimum: {market}", part)
    yield _times(rows)


def overview(rows: pd.DataFrame) -> Table:
    printed = {name: f"{TABLE_1[f'{name}_ratio'].mean() - 100:.2f}" for name in ("bbr2", "greedy")}
    lines = [
        {
            "market": market,
            **{name: mean(of(part, label), digits=3) for label, name in NAMES.items()},
        }
        for market, part in markets(rows[rows[DEMAND].isin(TABLE_1.index)])
    ]
    paper = {
        NAMES[label]: printed["greedy" if label == "greedy" else "bbr2"]
        for label in list(NAMES)[:3]
    }
    return Table.of(
        "Mean gap at Table 1's demands, %", [*lines, {"market": "the paper", **paper}], CAVEAT
    )


def _by_demand(title: str, rows: pd.DataFrame) -> Table:
    lines = []
    for demand, paper in BOTH_TABLES.iterrows():
        at = rows[rows[DEMAND] == demand]
        lines.append(
            {
                "demand": tables.count(demand),
                "optimum: paper": tables.count(paper["optimal_cost"]),
                "optimum: ours": tables.count(at["optimal_cost"].mean()),
                "BBR-2: paper": tables.fixed(paper["bbr2_ratio"], 2),
                "cheapest first": mean_and_tail(100 + of(at, "bbr2")["gap"], 0.95),
                "given order": mean_and_tail(100 + of(at, "given")["gap"], 0.95),
                "λ: paper": tables.fixed(paper["lambda"], 2),
                "λ: ours": mean_and_tail(of(at, "bbr2")["lambda"], 0.95),
                "greedy: paper": tables.fixed(paper["greedy_ratio"], 2),
                "greedy: ours": mean_and_tail(100 + of(at, "greedy")["gap"], 0.95),
            }
        )
    count = of(rows, "bbr2").groupby(DEMAND).size().min()
    note = f"Ours: the mean and, in brackets, the 95th percentile of {count:,} markets a row."
    return Table.of(title, lines, note)


def _times(rows: pd.DataFrame) -> Table:
    lines = [
        {
            "market": market,
            "method": name,
            "median ms": tables.brief(1000 * quantile((own := of(part, label))["seconds"], 0.5)),
            "99th percentile, ms": tail(own.assign(ms=1000 * own["seconds"]), "ms", 2),
        }
        for market, part in markets(rows)
        for label, name in (NAMES | {"exact": "exact"}).items()
    ]
    low, high = BOTH_TABLES["bbr2_ms"].min(), BOTH_TABLES["bbr2_ms"].max()
    note = f"The paper's BBR-2 took {low} to {high} ms, in C++ on a 766 MHz Pentium III."
    return Table.of("Time at the demands of Tables 1 and 2", lines, note)
