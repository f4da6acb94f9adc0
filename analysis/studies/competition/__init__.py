"""What a buyer pays for BBR-2 when the sellers bid well, and what protects it."""

from pathlib import Path
from typing import Any

import pandas as pd

from tierbid.analysis.figures import style
from tierbid.analysis.rows.run import Run
from tierbid.analysis.studies.competition import gaming
from tierbid.analysis.studies.competition.figures import draw_extras
from tierbid.analysis.studies.competition.learners import after_learning
from tierbid.analysis.studies.competition.payments import (
    BASELINE,
    Comparison,
    Comparisons,
    compare,
    extra_table,
    payment_table,
    settling_table,
)
from tierbid.analysis.studies.competition.real_costs import play_real_costs
from tierbid.analysis.studies.definition import Findings, Picture, Study
from tierbid.analysis.studies.distributions.real_ladders import is_from_kicost, read_purchases
from tierbid.scenarios import Plan

BBR2, AT_COST, LUMP_SUM, BEST_OFFERS = "BBR-2", "at cost", "lump sum", "best offers"
MAIN = "the main markets"
_CAPTION = (
    "Lines are 95% intervals. For best offers, the filled mark counts every market at its last "
    "offers, and the open mark only the markets that settled."
)


def measure(runs: dict[str, Run], real: Path | None) -> Findings:
    """Let one seller play its best, and then all of them, under each rule in the same markets."""
    rows = {name.removeprefix("competition_"): run.rows for name, run in runs.items()}
    plan = Plan.of_run(runs["competition_at_cost"].folder)
    games = compare(gaming.cheapest_seller_games(plan))
    at_cost = rows["at_cost"].assign(bidding=AT_COST)
    main: Any = compare(pd.concat([at_cost, rows["bidding"]], ignore_index=True), "bidding")
    # Nobody would offer its costs to be paid as it bids, so VCG is set against best offers.
    main[AT_COST, "VCG"] = Comparison(main[AT_COST, "VCG"].rows, main[BEST_OFFERS, BASELINE].rows)
    ways = _of_bbr2(main)
    markets = {(MAIN, way): ways[(way,)] for way in (AT_COST, LUMP_SUM, BEST_OFFERS)}
    markets |= _of_bbr2(compare(rows["distributions"], "market", "bidding"))
    large = {"the paper's size": rows["paper_size"]}
    if real:
        large["real price lists"] = play_real_costs(real, plan.scenario.seed)
    for name, own in large.items():
        markets |= {(name, way): each for (way,), each in _of_bbr2(compare(own, "bidding")).items()}
    protections = main | compare(rows["rules"], "bidding", baseline=rows["bidding"])
    rules = {
        (rule, way): each
        for (way, rule), each in protections.items()
        if rule not in (BASELINE, "greedy") and way in (LUMP_SUM, BEST_OFFERS)
    }
    habits = {way: each for (way,), each in _of_bbr2(compare(rows["habits"], "bidding")).items()}
    habits["a learned margin"] = compare(after_learning(rows["learners"]))[(BBR2,)]
    shortfalls = _by_shortfall(markets)
    unsettled = {
        f"{BEST_OFFERS}, {name}": each
        for (name, way), each in markets.items()
        if way == BEST_OFFERS
    }
    unsettled |= {name: each for name, each in habits.items() if each.unsettled}

    numbers = {
        "scenario": plan.scenario,
        "learners": runs["competition_learners"].info.scenario,
        "other_markets": runs["competition_distributions"].info.scenario.rounds,
        "example": gaming.two_sellers(),
        "games": {rule: each for (rule,), each in games.items()},
        "main": main,
        "markets": markets,
        "shortfalls": shortfalls,
        "rules": rules,
        "habits": habits,
        "real": bool(real),
        "from_kicost": real and is_from_kicost(real),
    }
    by_habit = {(name, BBR2): each for name, each in habits.items()}
    tables = {
        "main": payment_table("What the buyer pays", main),
        "gaming": gaming.gaming_table(games),
        "markets": extra_table("What BBR-2 adds in other markets", "market", markets),
        "shortfalls": extra_table("What BBR-2 adds, by the shortfall", "markets", shortfalls),
        "rules": extra_table("What each remedy leaves of the extra payment", "rule", rules),
        "habits": extra_table(
            "What BBR-2 adds if sellers bid otherwise", "sellers bid by", by_habit
        ),
        "settling": settling_table(unsettled),
    }
    methods = {rule: style.method_look(gaming.METHODS[rule]) for rule in (BBR2, "greedy", "BBR-2+")}
    looks = {
        way: style.other_look(way, at) for at, way in enumerate((AT_COST, LUMP_SUM, BEST_OFFERS))
    }
    figures = {
        "extra": Picture(
            f"What each quick method adds to the buyer's payment. {_CAPTION}",
            draw_extras(main, methods, "The sellers bid"),
        ),
        "markets": Picture(
            f"What BBR-2 adds to the payment in each kind of market. {_CAPTION}",
            draw_extras(markets, looks, ""),
        ),
    }
    return Findings(numbers, tables, figures)


def _of_bbr2(comparisons: Comparisons) -> dict[Any, Comparison]:
    return {case[:-1]: each for case, each in comparisons.items() if case[-1] == BBR2}


def _by_shortfall(markets: dict[tuple[str, str], Comparison]) -> dict[tuple[str, str], Comparison]:
    """The main markets, split by whether the sellers' costs have a shortfall."""
    costs = markets[MAIN, AT_COST].rows
    parts = {
        "no shortfall": costs[costs["shortfall"] == 0],
        "a shortfall": costs[costs["shortfall"] > 0],
    }
    return {
        (name, way): each.among(part)
        for name, part in parts.items()
        for (market, way), each in markets.items()
        if market == MAIN
    }


STUDY = Study(
    question="What does a buyer really pay for BBR-2?",
    presets={
        "competition_at_cost": {"rounds": 20},
        "competition_bidding": {"rounds": 20},
        "competition_distributions": {"rounds": 10},
        "competition_rules": {"rounds": 20},
        "competition_habits": {"rounds": 10},
        "competition_paper_size": {"rounds": 4},
        "competition_learners": {"rounds": 150, "replications": 4},
    },
    measure=measure,
    fixed=("buyer.payment", "buyer.items", "sellers.fresh_costs", "record_regret"),
    check_real=read_purchases,
)
