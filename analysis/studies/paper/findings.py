"""Does the paper hold? Its claims are judged on the runs, and the findings put into words."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from tierbid.analysis import tables
from tierbid.analysis.run import Run
from tierbid.analysis.statistics import mean_of, pair, paired_gaps, quantile
from tierbid.analysis.studies.paper import effort_claims, quality_claims, trees
from tierbid.analysis.studies.paper.comparison import CAVEAT, comparison_tables, overview
from tierbid.analysis.studies.paper.evidence import DEMAND, MARKET, Runs, Verdict, of
from tierbid.analysis.studies.paper.figures import figures
from tierbid.analysis.studies.paper.published import TABLE_1
from tierbid.analysis.studies.study import Findings, Study, in_percent, listed, mean, share
from tierbid.analysis.tables import Table

CLAIMS = (
    effort_claims.faster_than_astar,
    effort_claims.impractical_beyond_ten_winners,
    quality_claims.stays_near_the_optimum,
    quality_claims.theorem_2_holds,
    quality_claims.beats_greedy_when_offers_differ,
    quality_claims.ties_with_greedy_when_offers_are_alike,
    effort_claims.grows_like_n_log_n,
)


def evidence_of(runs: dict[str, Run]) -> Runs:
    rows = {preset.removeprefix("paper_"): run.rows for preset, run in runs.items()}
    one = {"tree": trees.PRINTED}
    for name, options in (
        ("search", trees.TREES),
        ("printed", one),
        ("rules", one | trees.WITHOUT_A_RULE),
    ):
        rows[name] = trees.with_trees(runs[f"paper_{name}"], options)
    return Runs(**rows)


def conclude(stored: dict[str, Run], real: Path | None) -> Findings:
    runs = evidence_of(stored)
    verdicts = [claim(runs) for claim in CLAIMS]
    outcomes = Table.of("Verdicts", map(_outcome, verdicts))
    found = [
        *comparison_tables(runs.tables),
        trees.printed_runs(runs.printed),
        trees.sizes(runs.search),
        trees.lost_optima(runs.search),
        trees.pruning(runs.rules),
        *(table for verdict in verdicts for table in (verdict.table, *verdict.details)),
        _remainders(runs),
        outcomes,
    ]
    return Findings(
        "Does the paper hold?", "\n\n".join(_text(runs, verdicts, outcomes)), found, figures(runs)
    )


def _outcome(verdict: Verdict) -> dict[str, str]:
    results = [check.holds for check in verdict.checks]
    counts = {"holds in": True, "fails in": False, "undecided in": None}
    return {
        "claim": verdict.claim,
        "verdict": verdict.outcome,
        **{name: str(results.count(result)) for name, result in counts.items()},
    }


def _remainders(runs: Runs) -> Table:
    lines = [
        {
            "left after whole capacities": tables.count(left),
            "BBR-2 − greedy, points": tables.interval(found, 2, "+"),
        }
        for left, found in quality_claims.by_remainder(runs.variety).iterrows()
    ]
    return Table.of("Alike offers with capacities near 25,000, under breakpoints", lines)


def _where_it_holds(verdict: Verdict) -> str:
    """For a claim about BBR, whose printed form and ours fare differently."""
    printed = [check for check in verdict.checks if "as printed" in check.setting]
    ours = [check for check in verdict.checks if check not in printed]
    holding = listed((f"*{check.setting}*" for check in ours if check.holds), "no setting")
    return (
        f"- **Claim {verdict.claim.partition('.')[0]}**, for BBR as printed: "
        f"{verdict._replace(checks=printed).outcome}. With our cost bound it holds in {holding}."
    )


def _text(runs: Runs, verdicts: list[Verdict], outcomes: Table) -> Iterator[str]:
    yield (
        "A rerun of Tables 1 and 2 of Dang, Frankovič, Sheahan and Budinská, *New algorithms for "
        f"solving single-item reverse auction* (IFAC 2005), and a test of its claims. {CAVEAT} We "
        "chose prices and θ = 0.2 to fit its optimal costs and its λ, so agreement there is no "
        "finding. `greedy` is a reconstruction of its “BFS”."
    )
    yield outcomes._replace(title="The verdicts").markdown().strip()
    yield (
        "The counts are of the settings in which a claim was tried: the readings of Assumption 2, "
        "the order of the sellers, the grid of prices, and BBR with or without our cost bound. "
        "[tables.md](tables.md) has each. What the verdicts turn on follows."
    )
    yield "\n".join(map(_where_it_holds, verdicts[:2]))
    yield from _gaps(runs)
    yield from _search(runs)
    yield from _against_greedy(runs)
    yield from _speed(runs)


def _gaps(runs: Runs) -> Iterator[str]:
    rows = runs.tables[runs.tables[DEMAND].isin(TABLE_1.index)]
    paper = TABLE_1["bbr2_ratio"].mean() - 100
    sorted_, given = (of(rows, label, "strict") for label in ("bbr2", "given"))
    between = sorted_["gap"].mean() < paper < given["gap"].mean()
    loose, loose_given = (of(runs.tables, label, "breakpoints") for label in ("bbr2", "given"))
    coarse = of(rows, "bbr2", "strict, coarse prices")
    yield overview(runs.tables)._replace(note="").markdown().strip()
    yield (
        f"Under the strict reading of Assumption 2, BBR-2's mean gap is "
        f"{in_percent(mean(sorted_, digits=3))} with the cheapest seller first and "
        f"{in_percent(mean(given))} in the order given. The paper's {paper:.2f}% lies "
        + (
            "between them, so its gaps do not tell which reading it used. "
            if between
            else "outside both. "
        )
        + f"Under `strict` the discount drawn is {100 * sorted_['offer_discount'].mean():.1f}%, "
        f"and with prices in steps of 0.1 a ladder keeps {coarse['offer_tiers'].mean():.1f} "
        "tiers on average, where the paper has 20 to 40."
    )
    yield (
        "Claim 3 is about the tail. Under `breakpoints`, BBR-2 is more than 2% above the optimum "
        f"on {in_percent(share(loose, loose['gap'] > 2))} of markets with the cheapest "
        "first, and on "
        f"{in_percent(share(loose_given, loose_given['gap'] > 2))} in the order given."
    )
    yield "![Mean gap against demand under both readings, with the paper's values](gaps.png)"
    yield "![The distribution of gaps](gap-distribution.png)"


def _search(runs: Runs) -> Iterator[str]:
    printed, ours = of(runs.printed, "bbr"), of(runs.search, "bbr")
    ended = printed[~printed["stopped"]]
    error = 100 * (ended["tree"] / ended["nodes"] - 1).abs().max()
    medians = ours.groupby(DEMAND)[["tree", "optimal_winners"]].median()
    vast = medians[medians["tree"] > effort_claims.PRACTICAL_NODES].head(1)
    yield "## BBR as printed"
    yield (
        f"The printed BBR has step 6a and no bound on cost. At a demand of 15,000, {len(ended)} of "
        f"{len(printed)} such searches ended ({printed['replication'].nunique()} draws, each under "
        f"both readings), after {trees.power(ended['nodes'].min())} to "
        f"{trees.power(ended['nodes'].max())} nodes; sampling estimated each within {error:.2g}%. "
        + "".join(
            "By that estimate the median tree passes "
            f"{trees.power(effort_claims.PRACTICAL_NODES)} nodes at a demand of {demand:,}, where "
            f"the optimum has {row['optimal_winners']:.0f} winners, not ten. The paper reports "
            "such runs as ending, so its markets or its code must differ from this reading."
            for demand, row in vast.iterrows()
            if demand <= TABLE_1.index.max()
        )
    )
    with_6a = runs.search[runs.search["label"].str.startswith("6a")]
    complete = with_6a[~with_6a["stopped"]]
    yield (
        "Step 6a can lose the optimum, but only where the last winner supplies less than the "
        "others have room for in their tiers. The paper's tiers are narrow, and it lost "
        f"{(complete['gap'] > 0).sum()} of the {len(complete):,} optima of the searches that "
        f"ended; {with_6a['stopped'].sum()} more searches hit the limit."
    )
    rules = runs.rules[runs.rules[MARKET] == "breakpoints"]
    without = of(rules, "consequence_2")
    yield (
        "The rules matter at the paper's size. With our cost bound and under `breakpoints`, the "
        f"median search takes {trees.median_nodes(of(rules, 'bbr'))} nodes. Without Consequence 2, "
        f"{without['stopped'].sum()} of {len(without)} searches hit the limit, and "
        "without the cost "
        f"bound {of(rules, 'cost_bound')['stopped'].sum()}. Claims 1 and 2 turn on that bound, "
        "which the paper lacks, and on our choice of it as the estimate of A\\*."
    )
    yield "![Nodes of BBR with our cost bound, and of A*, against demand](search.png)"


def _against_greedy(runs: Runs) -> Iterator[str]:
    found = {
        (offers, variant): tables.interval(paired_gaps(pairs), 2, "+")
        for offers, market, variant, pairs in quality_claims.against_greedy(runs.variety)
        if market == "breakpoints"
    }
    kinds = [
        f"{found[offers, 'cheapest first']} where offers are {offers.replace(', ', ' with ')}"
        for offers in runs.variety["sellers"].unique()
    ]
    left = quality_claims.by_remainder(runs.variety)["mean"]
    yield "## BBR-2 against greedy"
    yield (
        "Under `breakpoints` and with the cheapest first, BBR-2's gap less greedy's is, in points: "
        f"{listed(kinds)}. The last is an effect of equal capacities: it runs from "
        f"{left.max():+.1f}, where whole capacities leave {left.idxmax():,} units of the demand, "
        f"to {left.min():+.1f}, where they leave {left.idxmin():,}. The figure has the order given "
        "too."
    )
    yield "![BBR-2's gap less greedy's, on alike and on different offers](against-greedy.png)"


def _speed(runs: Runs) -> Iterator[str]:
    pairs = pair(runs.tables, "label", "exact", "bbr2", ["point"])
    logs = pairs.assign(log=np.log(pairs["seconds"] / pairs["seconds_second"]))
    ratio = np.exp(mean_of(logs, "log")[["mean", "low", "high"]].astype(float))
    yield "## What BBR-2 is still good for"
    yield (
        "Not for speed. On these markets `exact` proves the optimum in "
        f"{tables.interval(ratio, 2)} times BBR-2's time (a geometric mean), with a median of "
        f"{1000 * quantile(pairs['seconds'], 0.5):.2f} ms. What BBR-2 offers is a "
        "rule that sellers "
        "can check, a ceiling α on every price paid, and a guarantee that needs no search. For "
        "cost alone, use `exact`."
    )
    yield "![Time against the number of sellers](scaling.png)"


STUDY = Study(
    {
        "paper_tables": {"replications": 8, "rounds": 2},
        "paper_search": {"replications": 5, "buyer.node_limit": 200_000},
        "paper_printed": {"replications": 1, "sellers.count": 20},
        "paper_rules": {"replications": 4, "buyer.node_limit": 300_000},
        "paper_variety": {"replications": 8, "rounds": 2},
        "paper_scaling": {"replications": 5, "sweep.sellers.count": [100, 1000, 2000, 6000]},
    },
    conclude,
)
