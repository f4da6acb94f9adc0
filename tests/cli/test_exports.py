"""Files shaped like those of real systems get their right cost, or a refusal where one is due."""

import csv
import json
import shlex
from decimal import Decimal

import pytest

from tests.cli.buyer import ROOT, tierbid

EXPORTS = ROOT / "tests" / "data" / "exports"
with (EXPORTS / "expected.csv").open(encoding="utf-8") as file:
    CASES = list(csv.DictReader(file))
REFUSED = {"uom_kg_ton.csv", "odoo_product_template.csv", "pack_price.csv", "totals_as_price.csv"}


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['file']} {case['flags']}")
def test_export(case, monkeypatch):
    monkeypatch.chdir(EXPORTS)
    demand = ["--demand", case["demand"]] if case["demand"] else []
    result = tierbid("clear", case["file"], *demand, *shlex.split(case["flags"]), "--json")
    if case["file"] in REFUSED:
        assert case["may_refuse"] == "yes"
        assert result.status == 2
        assert case["file"] in result.err
    else:
        assert result.status == 0, result.err
        assert Decimal(json.loads(result.out)["cost"]) == Decimal(case["cost"])
