"""Runs a study's presets, or resumes them, and writes its page, its tables and its figures."""

import logging
import shlex
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from tierbid.analysis.figures.saving import SCREEN_DPI, save_figure
from tierbid.analysis.output import write_result
from tierbid.analysis.rows.run import Run, open_run
from tierbid.analysis.studies import pages
from tierbid.analysis.studies.definition import Findings, Study
from tierbid.analysis.tables.cells import BLANK
from tierbid.analysis.tables.text_table import Table
from tierbid.errors import InputError
from tierbid.scenarios import (
    Plan,
    Progress,
    RunStoppedError,
    describe_failures,
    inline,
    is_case,
    run_to_folder,
)
from tierbid.solver import one_of
from tierbid.wording import argument

log = logging.getLogger(__name__)

STUDIES = ("paper", "distributions", "competition", "items")
TEXT, TABLES = "README.md", "tables.md"
_MARK = "<!-- Written by `tierbid reproduce`, which computes each figure from the runs. -->"


@dataclass(frozen=True)
class Rerun:
    """Which study to run, and how the run differs from the published one.

    Attributes:
        study: One of `STUDIES`.
        quick: Whether to run fewer markets, with lower limits.
        seed: Replaces the seed of each preset.
        overrides: Dotted keys with the values that replace them in each preset.
        real: A folder of real ladders, for a study that can use them.
    """

    study: str = "paper"
    quick: bool = False
    seed: int | None = None
    overrides: Mapping[str, Any] = field(default_factory=dict)
    real: Path | None = None

    @property
    def has_published_settings(self) -> bool:
        """Whether the study's prose was written for such a run. It must hold for any seed."""
        return not (self.quick or self.overrides)

    @property
    def command(self) -> str:
        """The command that repeats the run. It names no folder of the user's."""
        words = ["tierbid", "reproduce", "--study", self.study]
        if self.quick:
            words.append("--quick")
        if self.seed is not None:
            words += ["--seed", str(self.seed)]
        for setting in _settings(self.overrides):
            words += ["--set", setting]
        if self.real:
            words += ["--real", "FOLDER"]
        return shlex.join(words)

    @property
    def caveat(self) -> str:
        """What a reader must know about a run that is not the published one, or ""."""
        if not self.has_published_settings:
            kind = "a run with other settings" if self.overrides else "a quick run of few markets"
            return (
                f"This is {kind}, not the published study. It gives the tables and the figures, "
                "and draws no conclusion."
            )
        if self.seed is not None:
            return f"This run has the seed {self.seed}. Each conclusion was checked against it."
        return ""


class Reproduction(NamedTuple):
    """What a rerun found, and wrote to its folder."""

    study: Study
    findings: Findings
    page: pages.Page
    page_file: Path
    tables_file: Path


def study_called(name: str) -> Study:
    """The study of that name. Only its own folder is imported."""
    folder = one_of(name, STUDIES, argument("study"))
    return import_module(f"tierbid.analysis.studies.{folder}").STUDY


def reproduce(
    rerun: Rerun,
    out: Path,
    *,
    jobs: int | None = None,
    progress_bar: Callable[[], AbstractContextManager[Progress | None]] = nullcontext,
) -> Reproduction:
    """Run a study, and write its page, tables and figures.

    Args:
        rerun: The study and its settings.
        out: The folder to write to. The runs are kept under `out`/runs, so a second call resumes.
        jobs: How many processes to use. By default there is one for each core.
        progress_bar: Opens a display of progress for each preset.

    Returns:
        The findings and the page.
    """
    study = study_called(rerun.study)
    if (out / TEXT).exists() and _MARK.encode() not in (out / TEXT).read_bytes():
        raise InputError(
            f"{out / TEXT} is not from `tierbid reproduce`; give another {argument('out')}"
        )
    if rerun.real and study.check_real:
        study.check_real(rerun.real)
    elif rerun.real:
        log.warning("%s has no effect: this study uses no real ladders.", argument("real"))
        rerun = replace(rerun, real=None)
    plans = {preset: _plan(study, preset, rerun) for preset in study.presets}

    runs = {}
    for preset, plan in plans.items():
        log.info("%s: %s rounds", preset, f"{plan.rounds:,}")
        folder = out / "runs" / preset
        with progress_bar() as progress:
            info = run_to_folder(plan, folder, jobs=jobs, progress=progress)
        if info.failures:
            raise RunStoppedError(f"no page is written. {describe_failures(info.failures)}")
        runs[preset] = open_run(folder)

    findings = _measure(study, runs, rerun, out)
    if rerun.has_published_settings:
        page = pages.page_with_conclusions(rerun.study, findings)
    else:
        page = pages.page_without_conclusions(findings)
    done = Reproduction(study, findings, page, out / TEXT, out / TABLES)
    _write(done, rerun, runs, out)
    return done


def _plan(study: Study, preset: str, rerun: Rerun) -> Plan:
    """A setting may change the markets of a study, but not what the study compares."""
    settings = {**study.trimmed.get(preset, {}), **(study.presets[preset] if rerun.quick else {})}
    plan = Plan.load(preset, seed=rerun.seed, overrides=settings)
    sweep = dict(plan.scenario.sweep)
    for key, value in rerun.overrides.items():
        if swept := _set_in_sweep(sweep, key, value):
            sweep |= swept
            settings |= {f"sweep.{name}": entries for name, entries in swept.items()}
        else:
            settings[key] = value
    if not rerun.overrides:
        return plan
    refusal = f"the {rerun.study} study cannot take {pages.listed(rerun.overrides)}"
    advice = f"To explore such markets, use `tierbid run {preset}`."
    if relied_on := [key for key in rerun.overrides if key in study.fixed]:
        raise InputError(f"{refusal}: it relies on the value of {relied_on[0]}. {advice}")
    changed = Plan.load(preset, seed=rerun.seed, overrides=settings)
    before, after = _design(plan), _design(changed)
    if altered := [part for part in before if before[part] != after[part]]:
        raise InputError(f"{refusal}: that changes {altered[0]}. {advice}")
    return changed


def _set_in_sweep(sweep: Mapping[str, list[Any]], key: str, value: Any) -> dict[str, list[Any]]:
    """The changes to `sweep` that set a key which it varies, and leave the rows their columns.

    A swept number is left with one value. Where only some named cases set the key, as "12 sellers"
    does, they keep their own value and the other cases get the new one.
    """
    if key in sweep and not any(map(is_case, sweep[key])):
        return {key: [value]}
    for name, entries in sweep.items():
        tables = [entry.get("value") if is_case(entry) else None for entry in entries]
        sets_it = [key in table for table in tables if isinstance(table, dict)]
        if len(sets_it) == len(entries) and any(sets_it) and not all(sets_it):
            return {name: [case | {"value": {key: value} | case["value"]} for case in entries]}
    return {}


def _design(plan: Plan) -> dict[str, object]:
    """What a study's measurements rely on, each part under the words that name it."""
    scenario = plan.scenario
    variants = scenario.buyer.variants
    return {
        "whether the buyer wants one item or a bill of items": scenario.has_baskets,
        "the methods that it compares": [(each.label, each.method) for each in variants],
        "the keys that it varies": scenario.swept_keys,
        "the cases that it compares": [
            entry["label"]
            for entries in scenario.sweep.values()
            for entry in entries
            if is_case(entry)
        ],
    }


def _measure(study: Study, runs: dict[str, Run], rerun: Rerun, out: Path) -> Findings:
    """A user's settings can leave a study nothing to measure, as when no demand can be met."""
    try:
        return study.measure(runs, rerun.real)
    except (LookupError, ValueError, ZeroDivisionError) as error:
        if not rerun.overrides or isinstance(error, InputError):
            raise
        raise InputError(
            f"with {pages.listed(rerun.overrides)} set, the runs lack rounds that the "
            f"{rerun.study} study needs. The runs are kept in {out / 'runs'}."
        ) from error


def _write(done: Reproduction, rerun: Rerun, runs: Mapping[str, Run], out: Path) -> None:
    caveat = f"**{rerun.caveat}**" if rerun.caveat else ""
    presets = pages.listed(f"`{preset}`" for preset in runs)
    parts = [
        f"# {done.study.question}",
        caveat,
        done.page.text,
        "## How to repeat it",
        f"```sh\n{rerun.command}\n```",
        f"The study runs {presets}, which `tierbid scenarios NAME` prints. Brackets in the tables "
        f"hold 95% intervals. [{TABLES}]({TABLES}) has all tables, and says what was run.",
        _MARK,
    ]
    write_result(done.page_file, pages.reflowed("\n\n".join(parts)).encode())

    found = [*done.findings.tables.values(), _what_was_run(done.study, runs)]
    notices = [
        {"preset": preset, "notice": notice}
        for preset, run in runs.items()
        for notice in run.info.notices
    ]
    if notices:
        found.append(Table.of("Notices of the runs", notices))
    heading = pages.reflowed(
        f"# Tables: {done.study.question}\n\n{caveat}\n\nFrom `{rerun.command}`."
    )
    write_result(
        done.tables_file, "\n".join([heading, *(each.markdown() for each in found)]).encode()
    )
    for stem, picture in done.findings.figures.items():
        save_figure(picture.figure, out / f"{stem}.png", SCREEN_DPI)


def _what_was_run(study: Study, runs: Mapping[str, Run]) -> Table:
    infos = {preset: run.info for preset, run in runs.items()}
    lines = [
        {
            "preset": preset,
            "seed": str(info.document["seed"]),
            "points": f"{info.points:,}",
            "replications": f"{info.scenario.replications:,}",
            "rounds in all": f"{info.rounds:,}",
            "cut down by": ", ".join(_settings(study.trimmed.get(preset, {}))) or BLANK,
        }
        for preset, info in infos.items()
    ]
    first = next(iter(infos.values()))
    facts = (first.machine | first.versions).items()
    return Table.of("What was run", lines, ", ".join(f"{k} {v}" for k, v in facts) + ".")


def _settings(values: Mapping[str, Any]) -> list[str]:
    return [f"{key}={inline(value)}" for key, value in values.items()]
