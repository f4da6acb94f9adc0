"""A program written against a release keeps working: its names, arguments, flags and JSON keys."""

import json
import runpy
import sys
from contextlib import chdir
from decimal import Decimal
from pathlib import Path

import pytest

from tests.cli.buyer import tierbid
from tests.released import surface

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/names.json"))
VARIADIC = ("VAR_POSITIONAL", "VAR_KEYWORD")
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def each_release_with(name):
    """For a record that the first releases lack."""
    releases = [release for release in RELEASES if (release / name).exists()]
    return pytest.mark.parametrize("release", releases, ids=lambda path: path.name)


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_text())


def assert_clears_as(then, words):
    with chdir(surface.EXAMPLES):
        done = tierbid("clear", *words, "--json")
    now = json.loads(done.out)
    assert_has_the_keys(then["json"], now)
    assert (done.status, now["status"]) == (then["exit"], then["json"]["status"])
    assert Decimal(now["cost"] or 0) == Decimal(then["json"]["cost"] or 0)


def assert_takes_the_same_calls(then, now, where):
    by_name = {parameter["name"]: parameter for parameter in now}
    for position, old in enumerate(then):
        new = by_name.pop(old["name"], None)
        assert new, f"{where} lost {old['name']}"
        assert old["default"] in ("required", new["default"]), f"{where}: {old['name']}"
        if old["kind"] == "POSITIONAL_OR_KEYWORD":
            assert (now[position], new["kind"]) == (new, old["kind"]), f"{where}: {old['name']}"
    for new in by_name.values():
        assert new["default"] != "required" or new["kind"] in VARIADIC, f"{where}: {new['name']}"


def assert_has_the_keys(then, now, where="JSON"):
    if isinstance(then, dict):
        for key, value in then.items():
            assert key in now, f"{where} lost {key}"
            assert_has_the_keys(value, now[key], f"{where}.{key}")
    elif isinstance(then, list) and then:
        assert_has_the_keys(then[0], now[0], f"{where}[0]")
    elif then is not None:
        assert type(now) is type(then), where


@each_release
def test_names_and_arguments(release):
    today = surface.names()
    for name, then in recorded(release, "names").items():
        now = today[name]
        assert set(then.get("contains", [])) <= set(now.get("contains", [])), name
        assert set(then.get("bases", [])) <= set(now.get("bases", [])), name
        assert_takes_the_same_calls(then.get("parameters", []), now.get("parameters", []), name)
        for member, parameters in then.get("members", {}).items():
            assert member in now["members"], f"{name} lost {member}"
            if parameters:
                assert_takes_the_same_calls(parameters, now["members"][member], f"{name}.{member}")


@each_release
def test_commands_and_flags(release):
    today = surface.commands()
    for name, then in recorded(release, "commands").items():
        assert today[name]["arguments"] >= then["arguments"], name
        assert today[name]["required"] == then["required"], name
        assert today[name]["flags"].items() >= then["flags"].items(), name


@each_release_with("tuples.json")
def test_no_tuple_gains_or_loses_a_field(release):
    today = surface.tuples()
    for name, fields in recorded(release, "tuples").items():
        assert today.get(name) == fields, f"a program that unpacks {name} would break"


@each_release
@pytest.mark.parametrize("case", range(len(surface.PURCHASES)))
def test_json_of_a_purchase(release, case):
    then = recorded(release, "purchases")[case]
    assert_clears_as(then, ["quotes.csv", *then["flags"]])


@each_release_with("forms.json")
@pytest.mark.parametrize("case", range(len(surface.FORMS)))
def test_json_of_each_form_of_clear(release, case, tmp_path):
    then = recorded(release, "forms")[case]
    assert_clears_as(then, [word.format(scratch=tmp_path) for word in then["words"]])


def test_the_competition_module_is_a_command(tmp_path, monkeypatch):
    run, out = tmp_path / "run", tmp_path / "out"
    short = ["--set=rounds=3", "--set=replications=2", "--set=sellers.count=6", "--jobs=1"]
    scenario = Path(__file__).parent / "scenario" / "competition.toml"
    assert tierbid("run", scenario, "--out", run, *short).status == 0
    monkeypatch.setattr(sys, "argv", ["competition", str(run), str(out)])
    monkeypatch.delitem(sys.modules, "tierbid.analysis.competition", raising=False)
    runpy.run_module("tierbid.analysis.competition", run_name="__main__")
    assert "VCG" in (out / "table.md").read_text(encoding="utf-8")
    assert (out / "payments.png").read_bytes().startswith(b"\x89PNG")
