"""The study of the paper: which of its claims hold on markets of its size, and on what terms."""

from pathlib import Path

from tierbid.analysis.rows.run import Run
from tierbid.analysis.studies.definition import Findings, Study
from tierbid.analysis.studies.paper import effort, quality
from tierbid.analysis.studies.paper.published import BOTH_TABLES, TABLE_1, TABLE_2


def measure(runs: dict[str, Run], real: Path | None) -> Findings:
    """Measure how good the heuristics' orders are, and how much work the searches need."""
    choices, varied = runs["paper_choices"].rows, runs["paper_greedy"].rows
    by_demand, scaling = runs["paper_tables"].rows, effort.time_by_size(runs["paper_scaling"])
    search, printed = (effort.with_trees(runs[name]) for name in ("paper_search", "paper_printed"))
    gaps, leads = quality.gaps_by_choice(choices), quality.against_greedy(varied)
    rivals, exponents = effort.against_astar(search), effort.growth_exponents(scaling)
    numbers = {
        "scenario": runs["paper_choices"].info.scenario,
        "table_1": TABLE_1,
        "table_2": TABLE_2,
        "both_tables": BOTH_TABLES,
        "example": quality.three_sellers(),
        "gaps": gaps,
        "other_ladders": quality.gaps_by_choice(by_demand),
        "greedy_mark": quality.GREEDY_MARK,
        "leads": leads,
        "lambda_of_large_step": varied.loc[
            (varied["label"] == "1 best") & varied["sellers"].isin(quality.DIFFERING), "lambda"
        ].mean(),
        "theorem_2": quality.theorem_2([choices, varied, by_demand]),
        "trees": effort.median_trees(search),
        "bounded": effort.with_the_bound(search),
        "estimate_error": effort.estimate_error(printed),
        "rivals": rivals,
        "exponents": exponents,
        "exact_over_bbr2": effort.exact_over_bbr2(by_demand),
    }
    tables = {
        "choices": quality.choice_table(gaps),
        "tails": quality.tail_table(gaps),
        **{kind: quality.lead_table(leads, kind) for kind in ("different", "alike")},
        "ladders": quality.ladder_table(by_demand),
        **quality.demand_tables(by_demand),
        "astar": effort.astar_table(rivals),
        "nodes": effort.node_table(search),
        "printed": effort.printed_table(printed),
        "step_6a": effort.step_6a_table(search),
        "rules": effort.rule_table(runs["paper_rules"].rows),
        "scaling": effort.scaling_table(scaling, exponents),
    }
    figures = {
        "choices": quality.draw_choices(choices),
        "greedy": quality.draw_greedy_column(choices),
        "against-greedy": quality.draw_against_greedy(varied),
        "search": effort.draw_trees(search),
    }
    return Findings(numbers, tables, figures)


STUDY = Study(
    question="Do the paper's claims hold?",
    presets={
        "paper_choices": {"replications": 10},
        "paper_greedy": {"replications": 8},
        "paper_tables": {"replications": 5},
        "paper_search": {"replications": 2, "buyer.node_limit": 100_000},
        "paper_printed": {"sellers.count": 20},
        "paper_rules": {"replications": 3, "buyer.node_limit": 300_000},
        "paper_scaling": {"replications": 1, "sweep.sellers.count": [100, 1000, 3000]},
    },
    measure=measure,
    trimmed={
        "paper_tables": {"rounds": 1, "replications": 40},
        "paper_search": {"replications": 8, "buyer.node_limit": 1_000_000},
        "paper_printed": {"replications": 1},
        "paper_scaling": {"replications": 2, "sweep.sellers.count": [100, 300, 1000, 3000, 10000]},
    },
    fixed=("buyer.theta", "buyer.pick", "buyer.order", "buyer.step_6a", "buyer.without"),
)
