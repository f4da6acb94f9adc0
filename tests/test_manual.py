"""The manual's examples run and print what it shows, and its reference is up to date.

Links are checked when the site is built.
"""

import doctest
import json
import re
import runpy
import shlex
import shutil
import sys
from importlib import import_module
from pathlib import Path

import pytest

from tests.cli.buyer import ROOT, tierbid

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
REFERENCE = runpy.run_path(str(ROOT / "docs" / "site" / "reference.py"))
PUBLIC = {
    name: getattr(module, name)
    for module in (import_module(f"tierbid.{package}") for package in REFERENCE["PACKAGES"])
    for name in module.__all__
    if callable(getattr(module, name))
}
BLOCK = re.compile(r'^```(\w+)(?: title="([^"]+)")?\n(.*?)^```', re.DOTALL | re.MULTILINE)
NAMES_PRICES = re.compile(r".*(price|1\+)", re.IGNORECASE)  # the header of a price list
IS_RUN = re.compile(r'^```(python|console|csv|\w+ title=".*")$', re.MULTILINE)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """A reader's folder, with a copy of the examples. What is imported from it is forgotten."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("TIERBID_COMMAND", "tierbid")
    monkeypatch.setenv("COLUMNS", "100")
    yield tmp_path
    for file in tmp_path.rglob("*.py"):
        sys.modules.pop(file.stem, None)


def printed_by(command):
    program, *words = shlex.split(command)
    if program == "cat":
        return Path(*words).read_text("utf-8")
    result = tierbid(*words)
    assert result.status < 2, f"{command}\n{result.err}"
    return result.err + result.out


def comparable(output):
    """Without spaces at the ends of lines, and without a summary's times or their width."""
    lines = (line.rstrip() for line in output.splitlines())
    if "(ms)" in output:
        lines = (re.sub(r" +[\d.]+$", "", line) for line in lines)
        lines = (re.sub(r"([ ─])\1+", r"\1", line.lstrip()) for line in lines)
    return "".join(f"{line}\n" for line in lines if not line.startswith("Compiling"))


def assert_prints(command, shown):
    """Three dots stand for any text, and so does a command that is shown without output."""
    printed, expected = comparable(printed_by(command)), comparable(shown) or "..."
    assert doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS), printed


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if IS_RUN.search(page.read_text("utf-8"))],
    ids=lambda page: page.name,
)
def test_the_examples_of_a_page(page, scratch):
    """A block with a title is saved under that name. Any other is run, in the order of the page."""
    names = {"__name__": "__main__"}
    for language, title, text in BLOCK.findall(page.read_text("utf-8")):
        if title:
            (scratch / title).write_text(text, encoding="utf-8")
            if language == "toml":
                assert_prints(f"tierbid run {title} --dry-run", "")
        elif language == "python":
            exec(text, names)
        elif language == "console":
            for exchange in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
                assert_prints(*exchange.split("\n", 1))
        elif language == "csv" and NAMES_PRICES.match(text):
            (scratch / "list.csv").write_text(text, encoding="utf-8")
            assert "Alder" in tierbid("clear", "list.csv", "--demand", 100).out


def test_the_notebook(scratch):
    notebook = json.loads((ROOT / "examples" / "first_study.ipynb").read_text("utf-8"))
    names = {}
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert len(names["figure"].axes[0].lines) >= 2
    assert (scratch / "last-break.pdf").read_bytes().startswith(b"%PDF")


def test_the_examples_in_docstrings(scratch):
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for name, thing in PUBLIC.items():
        for example in doctest.DocTestFinder().find(thing, name, globs=dict(PUBLIC)):
            runner.run(example)
    assert runner.tries > 20
    assert runner.failures == 0


def test_the_reference_is_up_to_date():
    for name, text in REFERENCE["pages"]().items():
        stored = (ROOT / "docs" / name).read_text("utf-8")
        assert stored == text, "run: python docs/site/reference.py"
