"""The study of sellers that learn: what BBR-2 then costs the buyer, and why."""

from pathlib import Path

from tierbid.analysis.rows.run import Run
from tierbid.analysis.studies.competition import incentives, learning
from tierbid.analysis.studies.definition import Findings, Study
from tierbid.scenarios import Plan


def measure(runs: dict[str, Run], real: Path | None) -> Findings:
    """Compare the payments in the runs, then try out what a seller's margin wins it."""
    run = runs["competition_methods"]
    methods = learning.against_exact(run, "buyer")
    markets = learning.bbr2_by_market(runs["competition_markets"])
    learners = learning.against_theory(runs["competition_theory"])
    rivals_margin = learning.margin_under_exact(run)
    plan = Plan.of_run(run.folder)
    trials = incentives.try_margins(plan, rivals_margin)
    responses = incentives.responses(trials)
    numbers = {
        "scenario": run.info.scenario,
        "other_scenario": runs["competition_markets"].info.scenario,
        "methods": methods,
        "markets": markets,
        "learners": learners,
        "rivals_margin": rivals_margin,
        "responses": responses,
        "gap_at_cost": incentives.gap_at_cost(plan),
        "trial_markets": trials["replication"].nunique(),
        "example": incentives.two_sellers(),
    }
    tables = {
        "methods": learning.extra_table("What each method adds to the payment", "method", methods),
        "responses": incentives.response_table(responses),
        "markets": learning.extra_table("What BBR-2 adds in other markets", "market", markets),
        "settling": learning.settling_table(methods | markets),
        "learners": learning.learner_table(learners),
    }
    figures = {"extra": learning.draw_extra(methods), "orders": incentives.draw_orders(trials)}
    return Findings(numbers, tables, figures)


STUDY = Study(
    question="What does BBR-2 cost the buyer once sellers learn?",
    presets={
        "competition_methods": {"rounds": 150, "replications": 4},
        "competition_markets": {"rounds": 90, "replications": 3},
        "competition_theory": {"rounds": 300, "replications": 3},
    },
    measure=measure,
    trimmed={"competition_theory": {"rounds": 1200, "replications": 4, "sweep.sellers.count": [3]}},
    fixed=("buyer.payment", "buyer.demand", "sellers.fresh_costs", "record_sellers"),
)
