"""The manual's commands run, and print what it shows."""

import re
import shlex

import pytest

from tests.cli.buyer import ROOT, tierbid


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", ["docs/buying.md", "docs/baskets.md"])
def test_the_examples_are_current(monkeypatch, page):
    monkeypatch.chdir(ROOT)
    assert blocks(page, "console")
    for command, output in (block.split("\n", 1) for block in blocks(page, "console")):
        assert tierbid(*shlex.split(command)[2:]).out == output


@pytest.mark.parametrize("page", ["docs/python.md", "docs/baskets.md"])
def test_the_python_examples_hold(monkeypatch, page):
    monkeypatch.chdir(ROOT)
    [example], names = blocks(page, "python"), {}
    exec(example, names)
    assert names["award"].status == "optimal"


def test_the_layouts_are_read(tmp_path):
    for text in blocks("docs/price-lists.md", "csv"):
        (tmp_path / "list.csv").write_text(text)
        assert "Alder" in tierbid("clear", tmp_path / "list.csv", "--demand", 100).out


def test_the_tutorial(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    [scenario] = blocks("docs/tutorial.md", "toml")
    (tmp_path / "camps.toml").write_text(scenario.replace("rounds = 50", "rounds = 4"))
    for command in "".join(blocks("docs/tutorial.md", "sh")).splitlines():
        result = tierbid(*shlex.split(command)[1:], *["--jobs=1"] * (" run " in command))
        assert result.status == 0, result.err
    assert "two camps" in (tmp_path / "camps.tex").read_text("utf-8")
    assert (tmp_path / "camps.pdf").read_bytes().startswith(b"%PDF")
