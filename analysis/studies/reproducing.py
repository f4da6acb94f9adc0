"""Runs a study's presets, or resumes them, and writes what it finds."""

import logging
import textwrap
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from importlib import import_module
from pathlib import Path
from typing import Any

from tierbid.analysis.figures.saving import SCREEN_DPI, save_figure
from tierbid.analysis.output import write_result
from tierbid.analysis.run import Run, open_run
from tierbid.analysis.studies.study import Findings, Study
from tierbid.analysis.tables import Table
from tierbid.errors import InputError
from tierbid.scenarios import Plan, Progress, RunStoppedError, describe_failures, run_to_folder
from tierbid.solver import one_of

log = logging.getLogger(__name__)

STUDIES = {
    "paper": "paper.findings",
    "distributions": "studies.distributions",
    "competition": "studies.competition",
    "items": "studies.items",
}
TEXT, TABLES = "README.md", "tables.md"
_MARK = "<!-- Written by `tierbid reproduce`, which computes each figure from the runs. -->"


def study_called(name: str) -> Study:
    return import_module(
        f"tierbid.analysis.{STUDIES[one_of(name, tuple(STUDIES), '--study')]}"
    ).STUDY


def reproduce(
    out: Path,
    name: str = "paper",
    *,
    quick: bool = False,
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    real: Path | None = None,
    jobs: int | None = None,
    progress_bar: Callable[[], AbstractContextManager[Progress | None]] = nullcontext,
) -> Findings:
    """The runs are kept under `out`/runs."""
    study, runs = study_called(name), {}
    if (out / TEXT).exists() and _MARK.encode() not in (out / TEXT).read_bytes():
        raise InputError(f"{out / TEXT} is not from `tierbid reproduce`; give another --out")
    if real and not all((real / file).is_file() for file in ("offers.csv", "optima.csv")):
        raise InputError(
            f"--real: {real} must hold offers.csv, and optima.csv with item and demand"
        )
    plans = {
        preset: Plan.load(
            preset, seed=seed, overrides={**(less if quick else {}), **(overrides or {})}
        )
        for preset, less in study.presets.items()
    }
    for preset, plan in plans.items():
        log.info("%s: %s rounds", preset, f"{plan.rounds:,}")
        with progress_bar() as progress:
            alone = preset.endswith("scaling")  # where the time is the result
            info = run_to_folder(
                plan, out / "runs" / preset, jobs=1 if alone else jobs, progress=progress
            )
        if info.failures:
            raise RunStoppedError(f"no verdict is given. {describe_failures(info.failures)}")
        runs[preset] = open_run(out / "runs" / preset)
    found = study.conclude(runs, real)
    found.tables.insert(len(found.tables) - 1, _what_was_run(runs))
    again = f"tierbid reproduce --study {name}{' --real FOLDER' * bool(real)}{' --quick' * quick}"
    again += f" --seed {seed}" * (seed is not None)
    closing = (
        f"Brackets hold 95% intervals. [{TABLES}]({TABLES}) has all numbers, the rule behind each "
        f"verdict, and what was run. To repeat it: `{again}`."
    )
    text = "\n\n".join([f"# {found.title}", found.text.strip(), closing, _MARK])
    write_result(out / TEXT, _wrapped(text).encode())
    parts = [f"# {found.title}: tables\n", *(table.markdown() for table in found.tables)]
    write_result(out / TABLES, "\n".join(parts).encode())
    for stem, figure in found.figures.items():
        save_figure(figure, out / f"{stem}.png", SCREEN_DPI)
    return found


def _wrapped(text: str) -> str:
    def wrap(line: str) -> str:
        if line.startswith(("|", "!", "#", "<")):
            return line
        indent = "  " * line.startswith("- ")
        return textwrap.fill(
            line, 100, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False
        )

    return "\n".join(map(wrap, text.split("\n"))) + "\n"


def _what_was_run(runs: Mapping[str, Run]) -> Table:
    infos = [run.info for run in runs.values()]
    lines = [
        {
            "preset": info.scenario.name,
            "seed": str(info.document["seed"]),
            "points": f"{info.points:,}",
            "replications": f"{info.scenario.replications:,}",
            "rounds in all": f"{info.rounds:,}",
            "node limit": f"{limit:,}" if (limit := info.scenario.buyer.node_limit) else "default",
        }
        for info in infos
    ]
    facts = (infos[0].machine | infos[0].versions).items()
    return Table.of("What was run", lines, ", ".join(f"{k} {v}" for k, v in facts) + ".")
