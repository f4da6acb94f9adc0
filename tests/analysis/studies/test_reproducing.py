"""A page says what was run, and concludes no more than the run supports."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from jinja2 import DictLoader
from typer.testing import CliRunner

from tierbid.analysis.studies import pages
from tierbid.analysis.studies.definition import Findings
from tierbid.analysis.studies.reproducing import STUDIES, Rerun, _plan, reproduce, study_called
from tierbid.analysis.tables.text_table import Table
from tierbid.cli.main import app
from tierbid.errors import InputError
from tierbid.scenarios import Plan

PUBLISHED = Path(__file__).parents[3] / "results" / "published"
TEMPLATE = """{% call answer() %}It is {{ gap | fixed(1) }}.{% endcall %}

### Small

{% call conclusion("the gap is small", gap < 1) %}The gap is small.{% endcall %}"""


@pytest.mark.parametrize(("gap", "holds"), [(0.5, True), (3, False), (float("nan"), False)])
def test_prose_appears_only_where_its_check_holds(monkeypatch, gap, holds):
    loader = DictLoader({"mine/mine.md.jinja": TEMPLATE})
    monkeypatch.setattr(pages, "PackageLoader", lambda *_: loader)
    page = pages.page_with_conclusions("mine", Findings({"gap": gap}, {}, {}))
    assert ("The gap is small." in page.text) == ("It is" in page.text) == holds
    assert ("### Small (in doubt" in page.text) != holds
    assert page.answer == ("It is 0.5." if holds else "")
    assert page.unsupported == ([] if holds else ["the gap is small"])


def test_a_run_with_other_settings_says_so_and_concludes_nothing(tmp_path):
    settings = ["sellers.count=4", "replications=2", "buyer.items=2"]
    words = ["reproduce", "--study", "items", "--quick", *(f"--set={each}" for each in settings)]
    result = CliRunner().invoke(app, [*words, "--jobs=1", f"--out={tmp_path}"])
    assert result.exit_code == 0, result.exception
    page = (tmp_path / "README.md").read_text("utf-8")
    assert len(result.stdout.splitlines()) <= 24
    for text in (result.stdout, page, (tmp_path / "tables.md").read_text("utf-8")):
        assert "draws no conclusion" in " ".join(text.split())
    assert "The answer" not in page
    command = shlex.split(re.search(r"```sh\n(.*)\n```", page)[1])
    assert command[1:] == [*words[:4], *(word for each in settings for word in ("--set", each))]
    assert set(re.findall(r"\((\S+\.png)\)", page)) == {p.name for p in tmp_path.glob("*.png")}
    sellers = pd.read_csv(tmp_path / "runs" / "items_sellers" / "rounds.csv")["sellers.count"]
    assert set(sellers) == {4}


@pytest.mark.parametrize(
    ("study", "key", "value", "cause"),
    [
        ("paper", "buyer.items", 2, "one item or a bill"),
        ("paper", "buyer.theta", 1, "relies on the value"),
        ("paper", "sellers.assumption_2", "off", "the keys that it varies"),
        ("items", "buyer.compare", ["exact"], "the methods that it compares"),
        ("competition", "buyer.payment", "vcg", "relies on the value"),
    ],
)
def test_a_setting_that_a_study_cannot_take_is_refused_at_once(tmp_path, study, key, value, cause):
    with pytest.raises(InputError, match=f"{study} study cannot take {key}: .*{cause}"):
        reproduce(Rerun(study, overrides={key: value}), tmp_path)
    assert not any(tmp_path.iterdir())


def test_real_ladders_are_not_ignored_in_silence(tmp_path, caplog):
    with pytest.raises(InputError, match="cannot take"):  # which spares the test a whole study
        reproduce(Rerun("paper", overrides={"buyer.items": 2}, real=tmp_path), tmp_path)
    assert "uses no real ladders" in caplog.text


def test_a_readme_of_the_users_own_is_not_overwritten(tmp_path):
    (tmp_path / "README.md").write_text("mine")
    with pytest.raises(InputError, match="give another"):
        reproduce(Rerun("items", quick=True), tmp_path)


def test_reflowing_leaves_tables_and_code_as_they_are():
    table, code = Table.of("", [{"a": "1"}]).markdown().partition("\n\n")[2], "```sh\na\n\nb\n```"
    text = pages.reflowed(f"one\ntwo\n\n\n- three\n  four\n- five\n\n{table}\n{code}")
    assert text == f"one two\n\n- three four\n- five\n\n{table}\n{code}\n"


@pytest.mark.parametrize("name", STUDIES)
def test_the_quick_settings_fit_their_presets(name):
    """A renamed key would break `--quick` alone."""
    study = study_called(name)
    for preset, quick in study.presets.items():
        settings = {**study.trimmed.get(preset, {}), **quick}
        assert 0 < Plan.load(preset, overrides=settings).rounds < 10_000


def test_the_command_finds_its_code_in_a_fresh_process():
    """Here the modules are already imported, which would hide a broken lazy import."""
    words = [sys.executable, "-m", "tierbid", "reproduce", "--study", "none"]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    assert (done.returncode, "distributions" in done.stderr) == (2, True)


@pytest.mark.parametrize("name", STUDIES)
def test_a_published_page_has_every_conclusion_and_figure(name):
    page = (PUBLISHED / name / "README.md").read_text("utf-8")
    assert "draws no conclusion" not in " ".join(page.split())
    assert "does not support" not in " ".join(page.split())
    figures = {path.name for path in (PUBLISHED / name).glob("*.png")}
    assert set(re.findall(r"\((\S+\.png)\)", page)) == figures


def test_a_case_keeps_its_own_value_of_a_setting():
    rerun = Rerun("competition", overrides={"sellers.count": 4})
    plan = _plan(study_called("competition"), "competition_distributions", rerun)
    points = {each["market"]["label"]: each for each in map(plan.values, range(plan.points))}
    counts = {name: plan.scenario.at(each).sellers[0].count for name, each in points.items()}
    assert (counts.pop("3 sellers"), counts.pop("12 sellers")) == (3, 12)
    assert set(counts.values()) == {4}
