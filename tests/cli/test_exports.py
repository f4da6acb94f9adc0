"""Files shaped like those of real systems get their right cost, or a question with an answer."""

import csv
import json
import re
import shlex
from decimal import Decimal

import pytest

from tests.cli.buyer import ROOT, tierbid

# The cases that are refused, by the start of their command. All others must be read.
REFUSED = {
    "exports": ("uom_kg_ton", "odoo_product_template", "pack_price", "totals_as_price"),
    "systems": (
        "farnell_pack.csv --item CT-100",
        "inventree",
        "sage",
        "zoho",
        "magento_percent",
        "board_parts.csv --demands bill_easy",
    ),
    "identities": (),
    "meanings": (
        "tariff",
        "offers_a.csv --demands count_differs",
        "offers_a.csv --demands bill_a.csv --terms",
    ),
}


def cases():
    for folder in REFUSED:
        with (ROOT / "tests" / "data" / folder / "expected.csv").open(encoding="utf-8") as file:
            for case in csv.DictReader(file):
                yield pytest.param(folder, case, id=f"{case['file']} {case['flags']}")


def advice_in(message):
    return [
        shlex.split(found) for found in re.findall(r'--(?:column|ignore) (?:".*?"|\S*\w)', message)
    ]


@pytest.mark.parametrize(("folder", "case"), [*cases()])
def test_export(folder, case, monkeypatch):
    monkeypatch.chdir(ROOT / "tests" / "data" / folder)
    demand = ["--demand", case["demand"]] if case["demand"] else []
    command = ["clear", case["file"], *demand, *shlex.split(case["flags"]), "--json"]
    result = tierbid(*command)
    if not f"{case['file']} {case['flags']}".startswith(REFUSED[folder]):
        assert result.status == 0, result.err
        assert Decimal(json.loads(result.out)["cost"]) == Decimal(case["cost"])
        return
    assert (result.status, case["may_refuse"]) == (2, "yes")
    question = result.err.partition("Error: ")[2]
    assert ".csv" in question
    for answer in advice_in(question):
        assert question not in tierbid(*command, *answer).err
