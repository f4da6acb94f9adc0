"""Run a scenario, keep its rows in a folder, and load them again."""

from tierbid.errors import RunStoppedError
from tierbid.scenarios.cases import Values, is_case, label
from tierbid.scenarios.execution.dispatch import Progress
from tierbid.scenarios.execution.replaying import market_before, replay
from tierbid.scenarios.execution.running import run_scenario, run_to_folder
from tierbid.scenarios.execution.verifying import verify
from tierbid.scenarios.hints import clear_command, command
from tierbid.scenarios.keys import groups_of, with_values
from tierbid.scenarios.loading import ScenarioSource, preset_text, presets
from tierbid.scenarios.plan import Plan
from tierbid.scenarios.schema import Scenario, Settings
from tierbid.scenarios.store.folder import (
    RESULTS,
    Folder,
    RunInfo,
    describe_failures,
    read_finished,
)
from tierbid.scenarios.store.frames import load_run, read_chunks
from tierbid.scenarios.toml import Document, inline, parse_document, parse_setting, scenario_toml

__all__ = ["RunStoppedError", "load_run", "run_scenario"]
