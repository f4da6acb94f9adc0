"""Running a scenario from Python."""

import logging
from collections.abc import Mapping
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from tierbid.scenarios.execution.running import run_to_folder
from tierbid.scenarios.loading import Source
from tierbid.scenarios.plan import Plan
from tierbid.scenarios.store.folder import Folder, describe_failures
from tierbid.scenarios.store.frames import load_run

log = logging.getLogger(__name__)


def run_scenario(
    scenario: Source,
    out: Folder | None = None,
    *,
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
) -> pd.DataFrame:
    """Run a scenario file, a preset, a run folder's scenario or a dict, and return its rows.

    With `out` the run is kept in that folder, and a second call resumes, extends or just loads it;
    with `overwrite` it starts afresh.
    `overrides` maps dotted keys to values, as `--set` does. A run that fails is logged, and
    listed in the frame's `attrs["failures"]`.
    """
    if out is None:
        with TemporaryDirectory(prefix="tierbid-") as scratch:
            return run_scenario(
                scenario, scratch, seed=seed, overrides=overrides, jobs=jobs, scheduler=scheduler
            )
    plan = Plan.load(scenario, seed=seed, overrides=overrides)
    info = run_to_folder(plan, out, jobs=jobs, scheduler=scheduler, overwrite=overwrite)
    if info.failures:
        log.warning("%s", describe_failures(info.failures))
    return load_run(out)
