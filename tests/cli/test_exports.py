"""Files shaped like those of real systems get their right cost, or a refusal where one is due."""

import csv
import json
import shlex
from decimal import Decimal

import pytest

from tests.cli.buyer import ROOT, tierbid

REFUSED = {
    "exports": ("uom_kg_ton", "odoo_product_template", "pack_price", "totals_as_price"),
    "systems": ("farnell_pack", "rs_bag", "tme_api", "netsuite", "oracle", "inventree", "sage"),
}
REFUSED["systems"] += ("magento_percent", "board_parts.csv --demands bill_easyeda")


def cases():
    for folder in REFUSED:
        with (ROOT / "tests" / "data" / folder / "expected.csv").open(encoding="utf-8") as file:
            for case in csv.DictReader(file):
                yield pytest.param(folder, case, id=f"{case['file']} {case['flags']}")


@pytest.mark.parametrize(("folder", "case"), [*cases()])
def test_export(folder, case, monkeypatch):
    monkeypatch.chdir(ROOT / "tests" / "data" / folder)
    demand = ["--demand", case["demand"]] if case["demand"] else []
    result = tierbid("clear", case["file"], *demand, *shlex.split(case["flags"]), "--json")
    if result.status == 2:
        assert f"{case['file']} {case['flags']}".startswith(REFUSED[folder]), result.err
        assert ".csv" in result.err
    else:
        assert Decimal(json.loads(result.out)["cost"]) == Decimal(case["cost"])
