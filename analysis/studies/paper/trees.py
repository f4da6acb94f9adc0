"""The trees of BBR as printed, which are too large to search: their sizes by sampling."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from tierbid.analysis import tables
from tierbid.analysis.run import Run
from tierbid.analysis.statistics import censored, quantile
from tierbid.analysis.studies.paper.evidence import DEMAND, MARKET, markets, of
from tierbid.analysis.studies.study import mean, share
from tierbid.analysis.tables import Table
from tierbid.scenarios import Plan
from tierbid.solver import RULES, estimate_nodes

SAMPLES = 6
PRINTED = {"order": "given", "step_6a": True}
TREES = {"tree": PRINTED, "sorted_tree": PRINTED | {"order": "cheapest"}}
WITHOUT_A_RULE = {f"tree_{rule}": PRINTED | {"without": [rule]} for rule in RULES[:3]}


def with_trees(run: Run, trees: Mapping[str, Mapping[str, Any]]) -> pd.DataFrame:
    """The run's rows, with a column of estimated nodes for each of `trees`, a set of options."""
    plan, place, sizes = Plan.of_run(run.folder), ["point", "replication", "round"], []
    for point, replication, round_ in run.rows[place].drop_duplicates().to_numpy().tolist():
        market = plan.market(point, replication)
        market.advance_to(round_)
        auction = market.collect_offers(), market.buyer.tender.demand
        nodes = [estimate_nodes(*auction, samples=SAMPLES, **own).nodes for own in trees.values()]
        sizes.append([point, replication, round_, *nodes])
    return run.rows.merge(pd.DataFrame(sizes, columns=[*place, *trees]), on=place)


def power(nodes: float) -> str:
    if np.isinf(nodes):
        return "> limit"
    digits, exponent = f"{nodes:.1e}".split("e")
    raised = str(int(exponent)).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"{nodes:,.0f}" if nodes < 1e7 else f"{digits} × 10{raised}"


def median_nodes(rows: pd.DataFrame) -> str:
    """And how many of the runs hit a limit."""
    median, stopped = power(quantile(censored(rows, "nodes"), 0.5)), rows["stopped"].sum()
    return f"{median} [{stopped}/{len(rows)}]" if stopped else median


def printed_runs(printed: pd.DataFrame) -> Table:
    bounded = of(printed, "with the bound")["cost"].to_numpy()
    lines = [
        {
            "market": row[MARKET],
            "nodes": tables.count(row["nodes"]) + " (stopped)" * row["stopped"],
            "estimated": tables.count(row["tree"]),
            "seconds": tables.brief(row["seconds"]),
            "gap, %": tables.fixed(row["gap"]),
            "same cost with the bound": "yes" if row["cost"] == cost else "no",
        }
        for row, cost in zip(of(printed, "bbr").to_dict("records"), bounded, strict=True)
    ]
    note = (
        "The paper's steps and no others, on sellers in the given order. This checks the estimates."
    )
    return Table.of("BBR as printed, run to its end", lines, note)


def sizes(search: pd.DataFrame) -> Table:
    lines = [
        {
            "market": market,
            "demand": tables.count(demand),
            "winners": tables.count(rows["optimal_winners"].median()),
            "as printed": power(quantile(rows["tree"], 0.5)),
            "as printed, sorted": power(quantile(rows["sorted_tree"], 0.5)),
            "with the bound": median_nodes(of(rows, "bbr")),
            "with the bound, given order": median_nodes(of(rows, "given")),
            "A*": median_nodes(of(rows, "astar")),
        }
        for (market, demand), rows in search.groupby([MARKET, DEMAND], sort=False)
    ]
    note = "The printed trees are estimated by sampling. In brackets: runs that hit the limit."
    return Table.of("Nodes on the median market", lines, note)


def lost_optima(search: pd.DataFrame) -> Table:
    lines = []
    for market, rows in markets(search):
        for label, order in ("6a given", "given"), ("6a", "cheapest first"):
            ended = (part := of(rows, label))[~part["stopped"]]
            lines.append(
                {
                    "market": market,
                    "order": order,
                    "searches ended": f"{len(ended)} of {len(part)}",
                    "optimum lost, %": share(ended, ended["gap"] > 0),
                    "mean gap, %": mean(ended, digits=3),
                    "worst gap, %": tables.fixed(ended["gap"].max()),
                }
            )
    note = "Among the searches that ended. The others are those with more winners."
    return Table.of("The optima that step 6a loses", lines, note)


def pruning(rules: pd.DataFrame) -> Table:
    lines = []
    for market, rows in markets(rules):
        ours = of(rows, "bbr")
        lines.append(
            {"market": market, "without": "nothing", "nodes, with the bound": median_nodes(ours)}
        )
        for rule in RULES:
            factor = ours.get(f"tree_{rule}", ours["tree"] * np.nan) / ours["tree"]
            lines.append(
                {
                    "market": market,
                    "without": rule,
                    "nodes, with the bound": median_nodes(of(rows, rule)),
                    "the printed tree grows ×": tables.BLANK
                    if factor.isna().all()
                    else power(quantile(factor, 0.5)),
                }
            )
    note = (
        "Medians at the paper's size; in brackets, runs that hit the limit. Lemmas 3 and 4 only "
        "spare the fill of a configuration, so they save no nodes, and step 6a jumps past them."
    )
    return Table.of("What each rule saves", lines, note)
