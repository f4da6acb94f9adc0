"""The output that the buyer's page shows is what the commands print."""

import re
import shlex

from tests.cli.buyer import ROOT, tierbid


def test_the_examples_are_current(monkeypatch):
    monkeypatch.chdir(ROOT)
    page = (ROOT / "docs" / "buying.md").read_text(encoding="utf-8")
    examples = re.findall(r"```console\n\$ tierbid (.*?)\n(.*?)```", page, re.DOTALL)
    assert examples
    for command, output in examples:
        assert tierbid(*shlex.split(command)).out == output
