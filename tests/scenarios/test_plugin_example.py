"""Users' own methods and distributions work without editing the package, in workers too."""

import runpy
import subprocess
import sys
from pathlib import Path

import pytest

from tests.scenarios.support import Gated, small, timeless
from tierbid.scenarios import load_run, run_scenario
from tierbid.scenarios.execution.verifying import verify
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


def test_the_example_runs_in_workers_as_it_does_alone(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(EXAMPLES / "compare.py"))
    assert "my_plugins:largest_first" in capsys.readouterr().out
    run_scenario(EXAMPLES / "plugins.toml", tmp_path / "alone", jobs=1)
    assert timeless(tmp_path / "results" / "plugins") == timeless(tmp_path / "alone")

    rows = load_run(tmp_path / "alone")
    ratio = rows.groupby("method")["ratio"].mean()
    assert ratio["my_plugins:largest_first"] > ratio["bbr2"] >= 1
    supply = rows.groupby("sellers.capacity.share")["supply"].mean()
    assert supply.tolist() == pytest.approx([20 * 190, 20 * 550], rel=0.1)


def test_a_function_of_the_running_script_reaches_the_workers_and_the_script_runs_once():
    output = subprocess.check_output([sys.executable, "-"], input=SCRIPT, text=True)
    assert output == "started\n__main__:first_seller 1\n"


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


def test_a_plugin_that_fails_at_the_first_point_stops_no_other():
    sweep = {"sellers.tiers": [{"distribution": "operator:truediv"}, 2]}
    frame = run_scenario(small(sweep=sweep))
    assert set(frame["point"]) == {1}
    assert [failure["error"][:9] for failure in frame.attrs["failures"]] == ["TypeError"] * 2


def test_a_run_keeps_its_plugin_but_does_not_import_that_copy_unasked(tmp_path, monkeypatch):
    gated = Gated(tmp_path)
    run_scenario(gated.path, gated.out, jobs=1)
    (copy,) = (gated.out / "plugins").iterdir()
    monkeypatch.delitem(sys.modules, copy.stem)
    monkeypatch.setattr(sys, "path", [path for path in sys.path if path != str(tmp_path)])
    assert len(load_run(gated.out)) == 40
    with pytest.raises(InputError, match="if you trust it"):
        verify(gated.out)
    monkeypatch.syspath_prepend(copy.parent)
    assert verify(gated.out).rows == 40


def test_a_scenario_whose_every_run_fails_gives_an_empty_frame():
    frame = run_scenario(small(), overrides={"buyer.method": "operator:truediv"})
    assert frame.empty and "ratio" in frame and len(frame.attrs["failures"]) == 4
