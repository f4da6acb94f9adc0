"""Run the reproduction's scenarios, judge the paper's claims, and write the results."""

import logging
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

from tierbid.analysis.figures import saving
from tierbid.analysis.output import write_result
from tierbid.analysis.paper import effort_claims, quality_claims
from tierbid.analysis.paper.comparison import CAVEAT, comparison_tables
from tierbid.analysis.paper.evidence import Runs, Verdict
from tierbid.analysis.paper.figures import figures
from tierbid.analysis.run import open_run
from tierbid.analysis.tables import Table
from tierbid.scenarios import RunStoppedError
from tierbid.scenarios.execution.dispatch import Progress
from tierbid.scenarios.execution.running import run_to_folder
from tierbid.scenarios.plan import Plan
from tierbid.scenarios.store.folder import RunInfo, describe_failures

log = logging.getLogger(__name__)

TABLES = "tables.md"
QUICK: dict[str, dict[str, Any]] = {
    "tables": {"replications": 8, "rounds": 3},
    "search": {"replications": 6, "rounds": 1, "buyer.node_limit": 300_000},
    "rules": {"replications": 6, "rounds": 1},
    "variety": {"replications": 8, "rounds": 2},
    "scaling": {"replications": 5, "sweep.sellers.count": [100, 1000, 2000, 6000]},
}
CLAIMS = (
    effort_claims.faster_than_astar,
    effort_claims.impractical_beyond_ten_winners,
    quality_claims.stays_near_the_optimum,
    quality_claims.theorem_2_holds,
    quality_claims.beats_greedy_when_offers_differ,
    quality_claims.ties_with_greedy_when_offers_are_alike,
    effort_claims.grows_like_n_log_n,
)


def reproduce(
    out: Path,
    *,
    quick: bool = False,
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    progress_bar: Callable[[], AbstractContextManager[Progress | None]] = nullcontext,
) -> list[Table]:
    """Run or resume the five presets under `out`/runs, then write tables and figures."""
    plans = {
        name: Plan.load(
            f"paper_{name}",
            seed=seed,
            overrides={**(QUICK[name] if quick else {}), **(overrides or {})},
        )
        for name in Runs._fields
    }
    rows, infos = {}, []
    for name, plan in plans.items():
        folder = out / "runs" / plan.scenario.name
        log.info("%s: %s rounds", plan.scenario.name, f"{plan.rounds:,}")
        with progress_bar() as progress:
            # One process, where the time is the result.
            info = run_to_folder(
                plan, folder, jobs=1 if name == "scaling" else jobs, progress=progress
            )
        if info.failures:
            raise RunStoppedError(f"no verdict is given. {describe_failures(info.failures)}")
        rows[name] = open_run(folder).rows
        infos.append(info)
    runs = Runs(**rows)
    found = _tables(runs, [claim(runs) for claim in CLAIMS], infos)
    parts = ["# The paper's tables and claims\n", f"{CAVEAT}\n", *(t.markdown() for t in found)]
    write_result(out / TABLES, "\n".join(parts).encode())
    for name, figure in figures(runs):
        saving.save_figure(figure, out / f"{name}.png")
    return found


def _tables(runs: Runs, verdicts: list[Verdict], infos: list[RunInfo]) -> list[Table]:
    evidence = [table for verdict in verdicts for table in (verdict.table, *verdict.details)]
    outcomes = [{"claim": verdict.claim, "verdict": verdict.outcome} for verdict in verdicts]
    return [
        *comparison_tables(runs),
        *evidence,
        _what_was_run(infos),
        Table.of("Verdicts", outcomes),
    ]


def _what_was_run(infos: list[RunInfo]) -> Table:
    lines = [
        {
            "preset": info.scenario.name,
            "seed": str(info.scenario.seed),
            "points": f"{info.points:,}",
            "replications": f"{info.scenario.replications:,}",
            "rounds in all": f"{info.rounds:,}",
            "node limit": f"{limit:,}" if (limit := info.scenario.buyer.node_limit) else "default",
        }
        for info in infos
    ]
    facts = (infos[0].machine | infos[0].versions).items()
    return Table.of("What was run", lines, ", ".join(f"{k} {v}" for k, v in facts) + ".")
