"""A swept value can have a name, and a named case can set several keys."""

import re

import pytest

from tests.scenarios.support import small, timeless
from tierbid.scenarios import cases, load_run, loading, run_scenario, verify
from tierbid.scenarios.loading import load_scenario
from tierbid.scenarios.plan import Plan
from tierbid.solver import InputError

NORMAL = {"distribution": "normal", "mean": 8, "sd": 1}


def test_the_label_is_the_cell_and_the_value_decides_the_rows(tmp_path):
    entries = [{"label": "=bell, wide", "value": NORMAL}, {"label": "007", "value": [6, 7]}, 9]
    named = run_scenario(small(sweep={"sellers.best_price": entries}), tmp_path)
    bare = run_scenario(small(sweep={"sellers.best_price": [NORMAL, [6, 7], 9]}))
    assert list(named["sellers.best_price"].unique()) == ["=bell, wide", "007", "9"]
    assert named["cost"].equals(bare["cost"])
    assert timeless(tmp_path)[0]["sellers.best_price"] == "'=bell, wide"
    assert named.attrs["grid_keys"] == ["sellers.best_price"]


@pytest.mark.parametrize(
    "thin",
    [
        {"value": {"sellers.count": 3, "buyer.demand": 20}},
        {"value": {"sellers": {"count": 3}, "buyer": {"demand": 20}}},
        {"sellers.count": 3, "buyer": {"demand": 20}},
    ],
)
def test_a_case_sets_several_keys_together(thin):
    rows = run_scenario(small(sweep={"market": [{"label": "thin", **thin}, {"label": "base"}]}))
    found = rows.groupby("market")[["offer_count", "demand"]].max()
    assert found.T.to_dict("list") == {"thin": [3, 20], "base": [5, 50]}


def test_a_case_reaches_into_a_distribution_or_replaces_it():
    entries = [
        {"label": "narrow", "sellers": {"best_price": {"sd": 0.1}}},
        {
            "label": "flat",
            "sellers": {"best_price": {"distribution": "uniform", "low": 1, "high": 2}},
        },
    ]
    plan = Plan.load(small(sellers={"best_price": NORMAL}, sweep={"prices": entries}))
    narrow, flat = (plan.scenario.at(plan.values(point)).sellers[0] for point in (0, 1))
    assert narrow.best_price == NORMAL | {"sd": 0.1} and "sd" not in flat.best_price


def test_cases_can_be_sampled_and_can_hold_whole_groups(tmp_path):
    groups = [{"label": "one", "value": [{"count": 2}]}, {"label": "two", "value": [{}, {}]}]
    choices = [{"label": "few", "value": 5}, {"label": "many", "value": 60}]
    sample = {"points": 2, "factors": {"buyer.demand": {"choices": choices}}}
    run_scenario(small(rounds=1, sweep={"sellers": groups}, sample=sample), tmp_path)
    rows = load_run(tmp_path)
    assert dict(zip(rows["buyer.demand"], rows["demand"], strict=True)) == {"few": 5, "many": 60}
    assert dict(zip(rows["sellers"], rows["offer_count"], strict=True)) == {"one": 2, "two": 100}


@pytest.mark.parametrize(
    ("sweep", "message"),
    [
        ({"seed": [{"label": "a", "value": 1}, {"label": "a", "value": 2}]}, 'lists "a" twice'),
        ({"seed": [{"label": "2", "value": 1}, 2]}, "lists 2 twice"),
        ({"seed": [{"label": "a"}]}, 'the case "a" needs a value'),
        ({"seed": [{"lable": "a", "value": 1}]}, "needs a label"),
        ({"seed": [{"label": " ", "value": 1}]}, "one line of text"),
        ({"seed": [{"label": "a", "value": 1, "sd": 2}]}, "has sd beside its value"),
        ({"seed": {"label": "a", "value": 1}}, "must be a list"),
        ({"mine": [{"label": "a", "value": 1}]}, "unknown swept key mine"),
        ({"mine": [{"label": "a", "theta": 1}]}, 'Did you mean "buyer.theta"?'),
        ({"mine": [{"label": "a", "name": "b"}]}, "name cannot be swept"),
        ({"best_price": [{"label": "a", "value": NORMAL}]}, 'Did you mean "sellers.best_price"?'),
        ({"best_prize": [{"label": "a", "value": NORMAL}]}, 'Did you mean "sellers.best_price"?'),
        ({"best_prize": [{"label": "a", "value": 8}]}, 'Did you mean "sellers.best_price"?'),
        ({"cost": [{"label": "a"}]}, "the results have such a column"),
        ({"mine": [{"label": "a", "seed": 1}], "seed": [2]}, "set the same value"),
    ],
)
def test_a_faulty_case_is_named(sweep, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load_scenario(small(sweep=sweep))


def test_loaded_numbers_are_those_written_and_the_gap_follows_from_them(tmp_path):
    rows = run_scenario(small(rounds=20), tmp_path)
    for name in ("cost", "ratio", "hhi", "efficiency"):
        assert rows[name].tolist() == [float(row[name]) for row in timeless(tmp_path)]
    expected = 100 * (rows["cost"] - rows["optimal_cost"]) / rows["optimal_cost"]
    assert rows["gap"].max() > 1 and rows["gap"].tolist() == pytest.approx(expected.tolist())


def test_swept_truth_values_load_as_booleans():
    rows = run_scenario(small(sweep={"sellers.last_break_at_capacity": [True, False]}))
    column = rows["sellers.last_break_at_capacity"]
    assert column.dtype == bool
    assert set(rows[column]["point"]) == {0}


def test_equal_numbers_are_one_value_and_the_folder_grows(tmp_path):
    first = {"buyer.demand": [1e2], "sellers.discount": [0.1 + 0.2, [0.1, 0.1 + 0.2]]}
    then = run_scenario(small(sweep=first), tmp_path)
    more = {"buyer.demand": [100, 60.0], "sellers.discount": [0.3, [0.1, 0.3]]}
    now = run_scenario(small(sweep=more), tmp_path)
    assert len(now) == 2 * len(then)
    assert list(now["buyer.demand"].unique()) == [100, 60]
    assert list(now["sellers.discount"].unique()) == ["0.3", "[0.1, 0.3]"]


@pytest.mark.parametrize(
    ("entries", "cells"),
    [
        ([0.3, 0.1 + 0.2], [0.3, 0.1 + 0.2]),
        ([[0.1, 0.1 + 0.2], [0.1, 0.3]], ["[0.1, 0.30000000000000004]", "[0.1, 0.3]"]),
    ],
)
def test_values_that_differ_by_a_rounding_error_stay_apart(entries, cells, tmp_path):
    run_scenario(small(sweep={"sellers.discount": entries}), tmp_path, jobs=1)
    more = {"sweep.sellers.discount": [*entries, 0.1 * 7 - 0.5]}
    rows = run_scenario(tmp_path, tmp_path, overrides=more, jobs=1)
    assert list(rows["sellers.discount"].unique()) in ([*cells, 0.2], [*cells, "0.2"])
    assert verify(tmp_path).differing == 0
    for one in entries:
        with pytest.raises(InputError, match=r"0\.30000000000000004\]? there and not here"):
            run_scenario(small(sweep={"sellers.discount": [one, 0.2]}), tmp_path)


def test_a_folder_whose_numbers_were_not_tidied_verifies_and_grows(tmp_path, monkeypatch):
    sweep = {"sellers.discount": [0.1 + 0.2], "sellers.best_price": [[7.0, 9.0]]}
    with monkeypatch.context() as release_0_2:
        for module in (cases, loading):
            release_0_2.setattr(module, "tidied", lambda value: value)
        run_scenario(small(sweep=sweep), tmp_path, jobs=1)
    assert timeless(tmp_path)[0]["sellers.best_price"] == "[7.0, 9.0]"
    assert verify(tmp_path).differing == 0
    rows = run_scenario(small(sweep=sweep | {"sellers.discount": [0.3, 0.2]}), tmp_path)
    assert list(rows["sellers.discount"].unique()) == [0.3, 0.2]
    assert list(rows["sellers.best_price"].unique()) == ["[7, 9]"]


def test_cases_keep_a_name_that_later_became_a_column(caplog):
    entries = [{"label": "low", "buyer.demand": 20}, {"label": "high", "buyer.demand": 60}]
    rows = run_scenario(small(sweep={"shortfall": entries}))
    assert list(rows["shortfall"].unique()) == ["low", "high"]
    assert "holds your cases" in caplog.text


def test_a_smaller_run_is_told_that_the_folder_has_its_rows(tmp_path):
    run_scenario(small(replications=3), tmp_path)
    with pytest.raises(InputError, match="already has those rows, and more: replications is 3"):
        run_scenario(small(replications=2), tmp_path)
    with pytest.raises(InputError, match="a folder can only grow"):
        run_scenario(small(replications=2, rounds=50), tmp_path)


@pytest.mark.parametrize("part", ["a.", '"a".', "'#' . "])
@pytest.mark.parametrize("form", ["{}b = 1", "[{}b]", "x = {{{}b = 1}}"])
def test_a_key_of_very_many_parts_is_refused_before_it_is_parsed(tmp_path, part, form):
    file = tmp_path / "long.toml"
    file.write_text(f'description = "{"a." * 50}" # {"b." * 50}\n' + form.format(part * 100_000))
    with pytest.raises(InputError, match=r"long\.toml: line 2: a key has more than 21 dotted"):
        load_scenario(file)


@pytest.mark.parametrize(
    ("sweep", "independent"),
    [
        ({"buyer.demand": [20, 30]}, True),
        ({"sellers.strategy": ["random", "adaptive"], "buyer.demand": [20, 30]}, False),
        ({"kind": [{"label": "plain"}, {"label": "keen", "sellers.strategy": "adaptive"}]}, False),
        ({"sellers": [[{"count": 4}], [{"count": 4, "strategy": "roth_erev"}]]}, False),
    ],
)
def test_rounds_are_independent_only_if_they_are_at_every_point(sweep, independent):
    assert load_scenario(small(sweep=sweep)).independent_rounds is independent


@pytest.mark.parametrize("typed", ["heavy", "heavy.toml", "results/haevy"])
def test_a_run_that_is_named_without_its_folder_is_suggested(tmp_path, monkeypatch, typed):
    monkeypatch.chdir(tmp_path)
    run_scenario(small(), "results/heavy")
    with pytest.raises(InputError, match=r"Did you mean results.heavy\?"):
        load_run(typed)
