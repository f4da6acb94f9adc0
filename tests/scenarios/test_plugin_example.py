"""Users' own methods and distributions work without editing the package, in workers too."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.scenarios.support import small, timeless
from tierbid.scenarios import load_run, run_scenario
from tierbid.solver import InputError

EXAMPLES = Path(__file__).parents[2] / "examples"

SCRIPT = """
from tierbid.scenarios import run_scenario

def first_seller(offers, demand):
    return {offers[0].seller: demand}

print("started")
rows = run_scenario({"buyer": {"demand": 5, "method": first_seller}}, jobs=2)
print(rows["method"][0], rows["winners"][0])
"""


def python(*arguments, **options):
    command = [sys.executable, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True, **options).stdout


def test_the_example_runs_in_workers_as_it_does_alone(tmp_path):
    assert "my_plugins:largest_first" in python(EXAMPLES / "compare.py", cwd=tmp_path)
    run_scenario(EXAMPLES / "plugins.toml", tmp_path / "alone", jobs=1)
    assert timeless(tmp_path / "results" / "plugins") == timeless(tmp_path / "alone")

    rows = load_run(tmp_path / "alone")
    ratio = rows.groupby("method")["ratio"].mean()
    assert ratio["my_plugins:largest_first"] > ratio["bbr2"] >= 1
    supply = rows.groupby("sellers.capacity.share")["supply"].mean()
    assert supply.tolist() == pytest.approx([20 * 190, 20 * 550], rel=0.1)


def test_a_function_of_the_running_script_reaches_the_workers_and_the_script_runs_once():
    assert python("-", input=SCRIPT) == "started\n__main__:first_seller 1\n"


@pytest.mark.parametrize(
    "overrides",
    [
        {"sweep.buyer.method": ["exact", "absent_module:method"]},
        {"sweep.sellers.tiers": [2, {"distribution": "absent_module:draw"}]},
        {"sweep.sellers.strategy": ["random", "absent_module:Strategy"]},
    ],
)
def test_a_missing_plugin_is_refused_before_any_work(tmp_path, overrides):
    with pytest.raises(InputError, match="cannot load the plug-in absent_module"):
        run_scenario(small(), tmp_path / "out", overrides=overrides)
    assert not (tmp_path / "out").exists()
