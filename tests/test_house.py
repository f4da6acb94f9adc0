"""A package uses only what another exports, and the manual's links lead somewhere."""

import ast
import re
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = ("solver", "buying", "agents", "scenarios", "analysis", "cli")


def taken_from(package):
    for other in set(PACKAGES) - {package}:
        for path in (ROOT / other).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                if isinstance(node, ast.ImportFrom):
                    names = (f"{node.module}.{alias.name}".split(".") for alias in node.names)
                    yield from (n[2] for n in names if n[:2] == ["tierbid", package] and n[2:])


@pytest.mark.parametrize("package", PACKAGES[:-1])
def test_what_one_package_uses_of_another_is_exported(package):
    module = import_module(f"tierbid.{package}")
    assert set(taken_from(package)) - set(module.__all__) == set(module._SHARED)


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def test_every_link_leads_to_a_file_and_a_heading():
    pages = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("results/published/*/*.md")]
    broken = []
    for page in pages:
        for link in re.findall(r"\]\((?!https?:)([^) ]+)\)", page.read_text("utf-8")):
            file, _, anchor = link.partition("#")
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {link}")
    assert broken == []
