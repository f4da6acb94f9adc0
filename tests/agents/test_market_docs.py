"""The manual names every key and column, and its examples run."""

import re
import sys
import types
from pathlib import Path

import pytest

from tests.agents.markets import play
from tierbid.agents import BuyerSettings, SellerGroup
from tierbid.agents.records import COLUMNS, SELLER_COLUMNS

DOCS = Path(__file__).parents[2] / "docs"


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def example(name):
    return re.search(r"```python\n(.*?)```", page(name), re.DOTALL)[1]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("columns.md", [*COLUMNS, *SELLER_COLUMNS]),
        ("market.md", [*SellerGroup.model_fields, *BuyerSettings.model_fields]),
    ],
)
def test_everything_is_documented(name, words):
    assert [word for word in words if f"`{word}`" not in page(name)] == []


def test_the_market_example(capsys):
    exec(example("market.md"), {})
    assert 1 <= float(capsys.readouterr().out) < 1.2


def test_the_strategy_example(monkeypatch):
    monkeypatch.setitem(sys.modules, "mine", types.ModuleType("mine"))
    exec(example("competition.md"), vars(sys.modules["mine"]))
    market = play({"strategy": {"name": "mine:Patient", "margin": 0.3}}, rounds=2)
    assert {seller.margin for seller in market.sellers} == {0.3, 0.15}
