"""Each column has its declared type, and the manual's examples run."""

import re
import sys
import types
from pathlib import Path

from tests.agents.markets import play
from tierbid.agents.recording.columns import ROUND_COLUMNS, SELLER_COLUMNS

DOCS = Path(__file__).parents[2] / "docs"


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def example(name, holding=""):
    blocks = re.findall(r"```python.*?\n(.*?)```", page(name), re.DOTALL)
    return next(block for block in blocks if holding in block)


def test_each_value_has_its_declared_type():
    market = play({"strategy": "adaptive"}, rounds=2, method="bbr2", compare=["bbr"])
    for rows, columns in (market.rows(), ROUND_COLUMNS), (market.seller_rows(), SELLER_COLUMNS):
        found = {(name, type(v)) for row in rows for name, v in row.items() if v is not None}
        assert found <= {(name, column.type) for name, column in columns.items()}


def test_the_market_example(capsys):
    exec(example("market.md"), {})
    assert 1 <= float(capsys.readouterr().out) < 1.2


def test_the_strategy_example(monkeypatch):
    monkeypatch.setitem(sys.modules, "mine", types.ModuleType("mine"))
    exec(example("plugins.md", "class Patient"), vars(sys.modules["mine"]))
    market = play({"strategy": {"name": "mine:Patient", "margin": 0.3}}, rounds=2)
    assert {seller.margin for seller in market.sellers} == {0.3, 0.15}


def test_the_seller_example():
    names = {}
    exec(example("plugins.md", "class Outlet"), names)
    market = play({"agent": names["Outlet"], "capacity": 60, "carries": 0.7}, items=2, demand=20)
    assert {offer.capacity for offer in market.offers} == {30}
