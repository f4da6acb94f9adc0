"""How much work BBR, A* and BBR-2 need. The trees of BBR as printed are sized by sampling."""

from collections.abc import Callable, Mapping
from functools import partial
from time import process_time
from typing import NamedTuple

import numpy as np
import pandas as pd

from tierbid.analysis.figures import style
from tierbid.analysis.rows.pairs import pair
from tierbid.analysis.rows.run import Run
from tierbid.analysis.statistics.estimators import quantile
from tierbid.analysis.statistics.measures import censored
from tierbid.analysis.studies.comparisons import draw_comparison
from tierbid.analysis.studies.definition import Picture
from tierbid.analysis.studies.means import share_of
from tierbid.analysis.studies.paper.published import CLOCK_HERTZ, TABLE_1
from tierbid.analysis.studies.paper.quality import DEMAND, MARKET, READINGS
from tierbid.analysis.tables.cells import brief, count, fixed, share_interval
from tierbid.analysis.tables.text_table import Table
from tierbid.scenarios import Plan
from tierbid.solver import RULES, clear, estimate_nodes

SAMPLES = 6  # for each estimate of a tree
CLEAR_LEAD = 5  # the least factor that could be called "about ten times"
SMALLEST_FITTED_MARKET = 1000  # below this, the fixed cost of a call hides the growth
TIMED_SECONDS = 0.05  # several ticks of the coarsest processor clock
SELLERS = "sellers.count"
ORDERS = {"bbr": "cheapest first", "given": "given order"}
LARGEST_IN_FULL = 1e7  # larger numbers of nodes are written as powers of ten


class Rivalry(NamedTuple):
    """The percentage of markets on which A* needs `CLEAR_LEAD` times as many nodes as BBR.

    A search that hit its limit would have needed more, so the truth lies between the two.
    """

    surely: pd.Series
    perhaps: pd.Series


def with_trees(run: Run) -> pd.DataFrame:
    """The run's rows, with the estimated nodes of BBR as printed in the column `tree`."""
    plan, place, sizes = Plan.of_run(run.folder), ["point", "replication", "round"], []
    for point, replication, round_ in run.rows[place].drop_duplicates().to_numpy().tolist():
        market = plan.market(point, replication)
        market.advance_to(round_)
        offers, demand = market.collect_offers(), market.buyer.tender.demand
        tree = estimate_nodes(offers, demand, samples=SAMPLES, order="given", step_6a=True)
        sizes.append([point, replication, round_, float(tree.nodes)])
    return run.rows.merge(pd.DataFrame(sizes, columns=[*place, "tree"]), on=place)


def _of(rows: pd.DataFrame, label: str) -> pd.DataFrame:
    return rows[rows["label"] == label]


def median_trees(search: pd.DataFrame) -> pd.DataFrame:
    """For each demand, the median `tree` and the median `optimal_winners`."""
    return _of(search, "bbr").groupby(DEMAND)[["tree", "optimal_winners"]].median()


def with_the_bound(search: pd.DataFrame) -> dict[str, float]:
    """How BBR fares with our bound on cost and the cheapest seller first, beyond ten winners."""
    rows = _of(search, "bbr").query("optimal_winners > 10")
    return {"searches": len(rows), "stopped": rows["stopped"].sum(), "nodes": rows["nodes"].max()}


def estimate_error(printed: pd.DataFrame) -> float:
    """The largest error of an estimated tree, in percent, among the searches run to their end."""
    ended = _of(printed, "bbr").query("not stopped")
    return float(100 * (ended["tree"] / ended["nodes"] - 1).abs().max())


def against_astar(search: pd.DataFrame) -> dict[tuple[str, str], Rivalry]:
    """For each kind of market and order of the sellers, at the demands of Table 1."""
    found = {}
    for market, rows in search[search[DEMAND] <= TABLE_1.index.max()].groupby(MARKET, sort=False):
        for label, order in ORDERS.items():
            pairs = pair(rows, "label", label, "astar", [DEMAND])
            leads = pairs["nodes_second"] >= CLEAR_LEAD * pairs["nodes"]
            pairs = pairs.assign(
                surely=leads & ~pairs["stopped"], perhaps=leads | pairs["stopped_second"]
            )
            found[market, order] = Rivalry(share_of(pairs, "surely"), share_of(pairs, "perhaps"))
    return found


def time_by_size(run: Run) -> pd.DataFrame:
    """Processor seconds for each kind of market and label, with a column for each size.

    The run's own times are of the clock on the wall, which other work on the machine inflates
    more for long calls than for short ones. So its markets are timed again here.
    """
    plan, times = Plan.of_run(run.folder), []
    places = run.rows[["point", "replication", MARKET, SELLERS]].drop_duplicates()
    for point, replication, name, sellers in places.to_numpy().tolist():
        market = plan.market(point, replication)
        offers, demand = market.collect_offers(), market.buyer.tender.demand
        for variant in run.info.scenario.buyer.variants:
            call = partial(clear, offers, demand, variant.method, **variant.options)
            times.append((name, variant.label, sellers, _processor_seconds(call)))
    rows = pd.DataFrame(times, columns=[MARKET, "label", SELLERS, "seconds"])
    return rows.pivot_table("seconds", [MARKET, "label"], SELLERS, "median")


def _processor_seconds(call: Callable[[], object]) -> float:
    call()  # loads the kernels
    started, calls = process_time(), 0
    while (spent := process_time() - started) < TIMED_SECONDS:
        call()
        calls += 1
    return spent / max(calls, 1)


def growth_exponents(seconds: pd.DataFrame) -> dict[tuple[str, str], float]:
    """The b of time ∝ (n log n)^b, for each row of `time_by_size`."""
    seconds = seconds.loc[:, seconds.columns >= SMALLEST_FITTED_MARKET]
    sizes = seconds.columns.to_numpy(float)
    if len(sizes) < 2:
        return {}
    return {
        case: np.polyfit(np.log(sizes * np.log(sizes)), np.log(times), 1)[0]
        for case, times in seconds.iterrows()
    }


def exact_over_bbr2(rows: pd.DataFrame) -> float:
    """The median of the time of `exact` over that of BBR-2 on the same market."""
    pairs = pair(rows, "label", "exact", "bbr2", ["point"])
    return float((pairs["seconds"] / pairs["seconds_second"]).median())


def _power(nodes: float) -> str:
    if np.isinf(nodes):
        return "> limit"
    if nodes < LARGEST_IN_FULL or np.isnan(nodes):
        return count(nodes)
    digits, exponent = f"{nodes:.1e}".split("e")
    raised = str(int(exponent)).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"{digits} × 10{raised}"


def _median_nodes(rows: pd.DataFrame) -> str:
    median, stopped = _power(quantile(censored(rows, "nodes"), 0.5)), rows["stopped"].sum()
    return f"{median} [{stopped}/{len(rows)}]" if stopped else median


def astar_table(rivals: Mapping[tuple[str, str], Rivalry]) -> Table:
    lines = [
        {
            "ladders": market,
            "BBR's order": order,
            "at least, % of markets": share_interval(rivalry.surely),
            "at most, % of markets": share_interval(rivalry.perhaps),
        }
        for (market, order), rivalry in rivals.items()
    ]
    note = "Both searches have our bound on cost. The columns differ where one hit its limit."
    return Table.of(f"How often A* needs {CLEAR_LEAD} times as many nodes as BBR", lines, note)


def node_table(search: pd.DataFrame) -> Table:
    lines = [
        {
            "ladders": market,
            "demand": count(demand),
            "winners": count(rows["optimal_winners"].median()),
            "as printed": _power(quantile(rows["tree"], 0.5)),
            "with the bound": _median_nodes(_of(rows, "bbr")),
            "with the bound, given order": _median_nodes(_of(rows, "given")),
            "A*": _median_nodes(_of(rows, "astar")),
        }
        for (market, demand), rows in search.groupby([MARKET, DEMAND], sort=False)
    ]
    note = "The printed trees are estimated. Square brackets count the runs that hit the limit."
    return Table.of("Nodes on the median market", lines, note)


def printed_table(printed: pd.DataFrame) -> Table:
    lines = [
        {
            "ladders": row[MARKET],
            "nodes": count(row["nodes"]),
            "estimated": count(row["tree"]),
            "ended": "no" if row["stopped"] else "yes",
            "seconds": brief(row["seconds"]),
            "gap, %": fixed(row["gap"]),
        }
        for row in _of(printed, "bbr").to_dict("records")
    ]
    note = "The paper's steps and no others, in the given order. This checks the estimates."
    return Table.of("BBR as printed, run to its end", lines, note)


def step_6a_table(search: pd.DataFrame) -> Table:
    lines = [
        {
            "ladders": market,
            "order": order,
            "searches": count(len(part)),
            "ended": count((~part["stopped"]).sum()),
            "lost the optimum": count((part["gap"] > 0).sum()),
        }
        for market, rows in search.groupby(MARKET, sort=False)
        for label, order in {"6a given": "given order", "6a": "cheapest first"}.items()
        for part in [_of(rows, label)]
    ]
    note = "The paper's step 6a stops adding sellers once they can meet the demand."
    return Table.of("The optima that step 6a loses", lines, note)


def rule_table(rules: pd.DataFrame) -> Table:
    lines = [
        {"without": "nothing" if label == "bbr" else label}
        | {market: _median_nodes(rows) for market, rows in _of(rules, label).groupby(MARKET)}
        for label in ("bbr", *RULES)
    ]
    note = (
        "Median nodes with the cheapest seller first. Square brackets count the runs that hit the "
        "limit."
    )
    return Table.of("What each of BBR's rules saves", lines, note)


def scaling_table(scaling: pd.DataFrame, exponents: Mapping[tuple[str, str], float]) -> Table:
    lines = [
        {"ladders": market, "method": label}
        | {f"{sellers:,}": brief(1000 * seconds) for sellers, seconds in times.items()}
        | {"exponent": fixed(exponents.get((market, label), np.nan), 2)}
        for (market, label), times in scaling.iterrows()
    ]
    note = (
        "Median processor time. The exponent is that of n log n, fitted from "
        f"{SMALLEST_FITTED_MARKET:,} sellers on. The method “given” is BBR-2 in the given order."
    )
    return Table.of("Milliseconds, by the number of sellers", lines, note)


def draw_trees(search: pd.DataFrame) -> Picture:
    rows = _of(search, "bbr")
    rows = rows[rows[MARKET].isin(READINGS) & (rows[DEMAND] <= TABLE_1.index.max())]
    ticks = (CLOCK_HERTZ * TABLE_1["bbr_s"]).rename_axis(DEMAND).reset_index(name="size")
    sizes = {
        "BBR as printed (estimated)": rows.assign(size=rows["tree"]),
        "clock ticks in the paper's time": ticks.assign(replication=0),
    }
    for reading, part in rows.groupby(MARKET, sort=False):
        sizes[f"BBR with our two changes, {reading}"] = part.assign(size=part["nodes"])
    lines = [
        (style.other_look(name, index), part.assign(power=np.log10(part["size"].astype(float))))
        for index, (name, part) in enumerate(sizes.items())
    ]
    return Picture(
        "The nodes that BBR visits, beside the clock ticks that the paper's computer had in the "
        "time that it reports.",
        draw_comparison(
            {"": lines}, DEMAND, "power", ("Demand (units)", "Nodes or ticks, as a power of ten")
        ),
    )
