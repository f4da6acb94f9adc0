"""Scenario files are read as meant, and a mistake in one is named."""

import re
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.scenarios.support import small, write_scenario
from tierbid.scenarios.loading import load_scenario, presets
from tierbid.scenarios.plan import Plan
from tierbid.scenarios.schema import Scenario
from tierbid.scenarios.toml import parse_setting, scenario_toml
from tierbid.solver import InputError

BUYER = "[buyer]\ndemand = 5\n"
SAMPLE = BUYER + "[sample]\npoints = 4\n[sample.factors]\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("round = 3\n" + BUYER, "unknown key round. Did you mean rounds?"),
        ("[byer]\ndemand = 5", "unknown key byer. Did you mean buyer?"),
        ("[buyer]\ndemnad = 5", "unknown key buyer.demnad. Did you mean demand?"),
        (BUYER + "seed = 1", "buyer.seed. It belongs at the top"),
        (BUYER + "count = 1", "It belongs under [sellers]"),
        (BUYER + "zzz = 1", "The keys here are: items,"),
        (BUYER + "[[sellers]]\n[[sellers]]\ncuont = 1", "sellers.1.cuont. Did you mean count?"),
        (BUYER + "pick = 'worst'", "buyer.pick must be one of first, best; not 'worst'"),
        (BUYER + "method = 'bbr3'", "one of exact, bbr, bbr2, astar, greedy"),
        (BUYER + "time_limit = inf", "buyer.time_limit must be a finite number"),
        (BUYER + "[sellers]\ncount = 0", "sellers.count must be at least 1, not 0"),
        ("rounds = 2.5\n" + BUYER, "rounds must be a whole number, not 2.5"),
        ("name = 2024-01-01\n" + BUYER, "name cannot be a date"),
        ("sellers = 3\n" + BUYER, "sellers must be a table, not 3"),
        ("rounds = 2", "the [buyer] table is missing"),
        ("format = 2\nnew_key = 1", "install a later release"),
        ("# nothing", "the file is empty"),
        (BUYER + "method = bbr", "line 3, column 10)\n    method = bbr\nText needs quotes"),
        (BUYER + "method = “bbr”", "Use straight quotes"),
        (BUYER + "theta = 0,2", "a decimal point"),
        (BUYER + "[sweep]\n'buyer.thetta' = [1]", "buyer.thetta. Did you mean theta?"),
        (BUYER + "[sweep]\ntheta = [1]", 'Did you mean "buyer.theta"?'),
        (BUYER + "[sweep]\n'best_prize.sd' = [1]", 'Did you mean "sellers.best_price.sd"?'),
        (BUYER + "[sweep]\n'seller.cont' = [1]", 'Did you mean "sellers.count"?'),
        (BUYER + "[sweep]\nzzz = [1]", "unknown swept key zzz. It cannot be swept; seed,"),
        (BUYER + "[sweep]\n'buyr.theta' = [1]", 'Did you mean "buyer.theta"?'),
        (BUYER + "[sweep]\n'buyer.theta' = 1", "must be a list in square brackets"),
        (BUYER + "[sweep]\n'buyer.theta' = []", "at least one entry"),
        (BUYER + "[sweep]\n'buyer.theta' = [1, 1.0]", "lists 1 twice"),
        (BUYER + "[sweep]\n'buyer.theta' = [1, -1]", 'at point 1, {"buyer.theta" = -1}'),
        (BUYER + "[sweep]\nname = ['a']", "name cannot be swept"),
        (BUYER + "[sweep]\n'sellers.2.count' = [1]", "no seller group 2"),
        (BUYER + "[sweep]\n'sellers.capacity.sd' = [1]", "sellers.capacity is [10000, 40000]"),
        (BUYER + "[sweep]\n'sellers.count' = [1]\n'sellers.0.count' = [2]", "the same value"),
        (SAMPLE + "'buyer.theta' = {low = 0, high = 1, log = true}", "low above 0"),
        (SAMPLE + "'buyer.theta' = [2, 1]", "low must be below high"),
        (SAMPLE + "'buyer.theta' = {low = 1, hihg = 2}", "Did you mean high?"),
        (SAMPLE + "'buyer.pick' = ['first', 'best']", "{choices = […]}"),
        (BUYER + "[sellers]\nfile = 'absent.csv'", "absent.csv: No such file"),
    ],
)
def test_a_mistake_is_named_with_its_file(tmp_path, text, message):
    path = tmp_path / "mine.toml"
    path.write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=f"(?s)mine.toml: .*{re.escape(message)}"):
        Plan.load(path)


def test_a_misspelt_preset_suggests_the_nearest():
    with pytest.raises(InputError, match="Did you mean quickstart"):
        load_scenario("quickstrat")


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends_give_the_same_scenario(tmp_path, encoding, line_end):
    document = small(name="Müller’s café €")
    path = tmp_path / "saved.toml"
    path.write_bytes(scenario_toml(document).replace("\n", line_end).encode(encoding))
    assert load_scenario(path).document == load_scenario(document).document


@pytest.mark.parametrize("name", presets())
def test_each_preset_is_valid_and_its_resolved_form_is_final(name):
    scenario = load_scenario(name)
    assert scenario.name == name and scenario.description
    again = Scenario.from_document(tomllib.loads(scenario_toml(scenario.document)))
    assert again.document == scenario.document


def test_a_folder_named_like_a_preset_does_not_hide_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "paper").mkdir()
    assert load_scenario("paper").name == "paper"


def test_the_name_defaults_to_that_of_the_file(tmp_path):
    assert load_scenario(write_scenario(tmp_path, small(name=None))).name == "scenario"


VALUES = st.recursive(
    st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=3),
    max_leaves=6,
)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.dictionaries(st.text(), VALUES, max_size=3))
def test_written_toml_reads_back(table):
    document = {"name": "x", "sellers": [table, table], "buyer": table}
    assert tomllib.loads(scenario_toml(document)) == document


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("5", 5),
        ("0.1", 0.1),
        (".5", 0.5),
        ("true", True),
        ("auto", "auto"),
        ("0402", "0402"),
        ('"1234"', "1234"),
        ("10 # 2", "10 # 2"),
        ("my prices.csv", "my prices.csv"),
        ("[bbr, mine:method]", ["bbr", "mine:method"]),
        ('["a, b", 1]', ["a, b", 1]),
        ("{distribution=normal, mean=8}", {"distribution": "normal", "mean": 8}),
    ],
)
def test_set_reads_values_as_a_shell_leaves_them(text, value):
    assert parse_setting(f"key={text}") == ("key", value)


@pytest.mark.parametrize("setting", ["rounds", "=3", "rounds=", "buyer.compare=[bbr"])
def test_set_refuses_what_it_cannot_read(setting):
    with pytest.raises(InputError, match=r"KEY=VALUE|cannot read"):
        parse_setting(setting)


def test_setting_a_swept_key_fixes_it():
    plan = Plan.load(small(), overrides={"buyer.demand": 9})
    assert (plan.points, plan.scenario.buyer.demand) == (1, 9)


def test_a_setting_that_the_sweep_would_undo_is_refused():
    document = small(sweep={"sellers.capacity": [[1, 2], [3, 4]]})
    with pytest.raises(InputError, match="would be undone"):
        Plan.load(document, overrides={"sellers.capacity.high": 9})


def test_overrides_reach_the_sweep_and_the_sample():
    document = small(sample={"points": 8, "factors": {"buyer.theta": [0.1, 1]}})
    overrides = {"sweep.buyer.demand": range(1, 4), "sample.points": 2}
    assert Plan.load(document, overrides=overrides).points == 6
    assert document == small(sample={"points": 8, "factors": {"buyer.theta": [0.1, 1]}})


def test_overrides_can_add_a_sample_and_fix_its_last_factor():
    overrides = {"sample.points": 4, "sample.factors.buyer.theta": [0.1, 1]}
    assert Plan.load(small(), overrides=overrides).points == 8
    assert Plan.load(small(), overrides=overrides | {"buyer.theta": 1}).points == 2


def test_a_setting_takes_the_place_of_its_rival():
    scenario = load_scenario(
        small(sweep={}), overrides={"buyer.demand_share": 0.5, "sellers.file": "a.csv"}
    )
    assert scenario.buyer.demand is None
    assert scenario.document["sellers"] == {"strategy": "random", "file": "a.csv"}
