"""`tierbid clear`: the right cost, exit status and explanation, on the screen and in files."""

import csv
import json
import os
import subprocess
import sys
from decimal import Decimal

import pytest
from openpyxl import load_workbook

from tests.cli.buyer import BOM, LISTS, QUOTES, rows_of, tierbid
from tests.outside import DISTRIBUTORS, needs_cases

CLEAN = ("clear", LISTS / "clean.csv", "--demand", 1800)
MUST_SAY = {
    "below_minimum.csv 8": ["so few", "10 units for 31.00", "--overbuy buys 25 units for 30.00"],
    "below_minimum.csv 8 --overbuy": ["25 for a demand of 8"],
    "more_for_less.csv 6": ["10 units for 14.00", "--overbuy"],
    "sub_cent.csv 4000": ["0.00042", "0.00035"],
    "price_rises.csv 120 --method bbr": ["Alder", "line 3", "Assumption 1"],
    "zero_price.csv 1800": ["line 8"],
    "break_twice.csv 1800": ["lines 3 and 8"],
    "two_currencies.csv 1800": ["$", "€"],
    "clean.csv 3001": ["only 3,000", "3,000 units for 898.50"],
}


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def case_name(case):
    return f"{case['file']} {case['demand']} {case['flags']}".strip()


def written(path, text):
    path.write_text(text, encoding="utf-8")
    return path


@pytest.mark.parametrize("case", read_csv(LISTS / "expected.csv"), ids=case_name)
def test_examples_with_known_answers(case):
    command = ("clear", LISTS / case["file"], "--demand", case["demand"], *case["flags"].split())
    table, data = tierbid(*command), tierbid(*command, "--json")
    assert table.status == data.status == int(case["exit"])
    for words in MUST_SAY.get(case_name(case), []):
        assert words in table.out + table.err
    if table.status == 2:
        assert table.out == data.out == ""
        return
    result = json.loads(data.out)
    assert result["cost"] == result["lower_bound"] == (case["cost"] or None)
    assert case["cost"] in table.out
    paid = sum(Decimal(order["unit_price"]) * order["quantity"] for order in result["allocation"])
    assert paid == Decimal(case["cost"] or 0)


def test_the_table_shows_orders_proof_and_savings():
    rows = rows_of(tierbid("clear", QUOTES, "--item", "M4 insert", "--demand", 1800).out)
    assert rows[2:] == [
        "M4 insert 1800 Alder 1300 1000+ 0.281 365.30",
        "Birch 500 500+ 0.300 150.00",
        "",
        "Total for 1 item from 2 sellers: 515.30.",
        "Proven optimal (exact).",
        "Against the best single seller, Cedar: saves 186.70 (26.6%) on 702.00.",
        "Against greedy: saves 23.20 (4.3%) on 538.50.",
    ]


def test_search_options_reach_the_method():
    def result(*options):
        return json.loads(tierbid(*CLEAN, "--json", *options).out)

    assert result("--method", "bbr2", "--theta", "0.2")["alpha"] == "0.481"
    assert result("--method", "bbr2", "--theta", "1", "--pick", "best")["cost"] == "515.3"
    assert result("--method", "bbr")["pruned"]["cost_bound"] > 0
    assert result("--method", "bbr", "--without", "lemma_2,cost_bound")["pruned"]["cost_bound"] == 0
    assert "--theta has no effect" in tierbid(*CLEAN, "--theta", "0.2").err


def test_a_stopped_search_claims_no_proof():
    stopped = tierbid(*CLEAN, "--method", "astar", "--node-limit", 1)
    assert "raise --node-limit" in stopped.out
    assert "Proven optimal" not in stopped.out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (CLEAN[:2], "either --demand"),
        ((*CLEAN, "--demands", BOM), "either --demand"),
        ((*CLEAN[:3], 0), "demand must be"),
        ((*CLEAN, "--method", "simplex"), "exact, bbr"),
        ((*CLEAN, "--method", "greedy", "--overbuy"), "cannot honour overbuy"),
        ((*CLEAN, "--time-limit", 0), "time limit"),
        ((*CLEAN, "--decimal", ";"), "decimal mark"),
        ((*CLEAN, "--out", "order.pdf"), ".xlsx"),
        ((*CLEAN, "--plot", "order.gif"), ".png"),
        (("clear", "nothing.csv", "--demand", 1), "cannot read nothing.csv"),
        (("clear", QUOTES, "--demand", 1), "--item"),
        (("clear", QUOTES, "--item", "Enclosure", "--demand", 50, "--method", "bbr"), "line 13"),
        (("clear", QUOTES, "--demands", BOM, "--item", "Fuse"), "names its own items"),
        (("clear", QUOTES, "--demands", BOM, "--method", "simplex"), "exact, bbr"),
        ((*CLEAN[:2], "--demands", BOM), "no column of items"),
    ],
)
def test_bad_requests_say_why_and_print_no_result(arguments, message):
    status, out, err = tierbid(*arguments)
    assert (status, out) == (2, "")
    assert message in err


def test_one_bad_item_does_not_hide_the_others(tmp_path):
    quotes = written(tmp_path / "q.csv", QUOTES.read_text() + "Nut,Elm,1,0,5\nPin,Elm,1,2,5\n")
    bill = "Bill\nPart;Qty\n;-\nBolt;5\nNut;5\nPin;lots\nEnclosure;93\nM4 insert;1.000\n"
    bom = written(tmp_path / "b.csv", bill + "m4 INSERT;800\n10k resistor;0\nTotal;1903\n")
    command = ("clear", quotes, "--demands", bom)
    status, out, err = tierbid(*command, "--out", tmp_path / "order.csv")
    assert status == 2
    for words in ("no item 'Bolt'", "q.csv, line 16", "b.csv, line 6", "90 units for 584.50"):
        assert words in out
    assert "Total for 1 of 5 items from 2 sellers: 515.30" in out
    assert "added up to 1800" in err
    statuses = ["error"] * 3 + ["infeasible", "optimal"]
    assert [row["status"] for row in read_csv(tmp_path / "order.csv")] == [*statuses, "optimal"]
    result = json.loads(tierbid(*command, "--json").out)
    assert [item["status"] for item in result["items"]] == statuses
    assert (result["cost"], result["totals"][0]["cost"]) == (None, "515.3")


def test_an_unquoted_thousands_comma_spoils_only_its_own_demand(tmp_path):
    bom = written(tmp_path / "b.csv", "item,demand\nM4 insert,1,800\nEnclosure,100\n")
    out = tierbid("clear", QUOTES, "--demands", bom).out
    assert "line 2: the row has more cells" in out
    assert "Total for 1 of 2 items from 1 seller: 510.00" in out


def test_a_bill_never_adds_up_two_currencies(tmp_path):
    quotes = written(tmp_path / "q.csv", "item,seller,price\nNut,A,$2\nPin,A,€3\nCap,A,1 USD\n")
    bom = written(tmp_path / "b.csv", "item,demand\nNut,1\nPin,1\nCap,1\n")
    assert "1 seller: 3.00 $ + 3.00 EUR" in tierbid("clear", quotes, "--demands", bom).out


@needs_cases
@pytest.mark.parametrize("suffix", ["", "_packs"])
@pytest.mark.parametrize("column", ["cost", "cost_overbuy"])
def test_real_lists_as_a_bill_of_materials(tmp_path, suffix, column):
    known = {row["item"]: row for row in read_csv(DISTRIBUTORS / f"optima{suffix}.csv")[1::4]}
    lines = "".join(f'"{item}",{row["demand"]}\n' for item, row in known.items())
    bom = written(tmp_path / "bom.csv", f"item,demand\n{lines}")
    flags = ["--json", *["--overbuy"] * (column == "cost_overbuy")]
    result = tierbid("clear", DISTRIBUTORS / f"offers{suffix}.csv", "--demands", bom, *flags)
    costs = {item["item"]: item["cost"] or "" for item in json.loads(result.out)["items"]}
    assert costs == {item: row[column] for item, row in known.items()}


def test_names_stay_text_and_saved_amounts_keep_every_digit(tmp_path):
    names = ["=1+1", "[bold]Zoë[/x]", "@SUM(A1)"]
    rows = "".join(f"{name},1.000000000001,4001\n" for name in names)
    command = (
        "clear",
        written(tmp_path / "q.csv", f"seller,price,stock\n{rows}"),
        "--demand",
        12003,
    )
    for suffix in ("csv", "xlsx"):
        out = tierbid(*command, "--out", tmp_path / f"order.{suffix}").out
    assert "[bold]Zoë[/x] 4001 1+ 1.000000000001 4001.00" in rows_of(out)
    saved = read_csv(tmp_path / "order.csv")
    assert [row["seller"] for row in saved] == ["'=1+1", names[1], "'@SUM(A1)"]
    sheet = load_workbook(tmp_path / "order.xlsx").active
    assert [(cell.value, cell.data_type) for cell in sheet["B"][1:]] == [(n, "s") for n in names]
    assert [cell.value for cell in sheet[2][2:6]] == [4001, 1, 1.000000000001, "4001.000000004001"]


def test_an_input_is_never_overwritten(tmp_path):
    quotes = written(tmp_path / "q.csv", "seller,price\nA,2\n")
    assert tierbid("clear", quotes, "--demand", 1, "--out", quotes).status == 2
    assert quotes.read_text() == "seller,price\nA,2\n"


def test_plot_draws_the_winners(tmp_path):
    assert tierbid(*CLEAN, "--plot", tmp_path / "order.svg").status == 0
    assert "Alder: 1,300" in (tmp_path / "order.svg").read_text(encoding="utf-8")


def test_clear_loads_no_heavy_library_and_survives_an_ascii_terminal(tmp_path):
    quotes = written(tmp_path / "q.csv", "seller,price\n白樺,2\n")
    code = (
        "import sys; sys.modules.update(mesa=None, pandas=None, matplotlib=None, openpyxl=None)"
        "\nfrom tierbid.cli.main import main; main()"
    )
    command = [sys.executable, "-c", code, "clear", quotes, "--demand", "3"]
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
    result = subprocess.run(command, env=ascii_only, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
    assert "1 seller: 6.00." in result.stdout


def test_a_demand_may_have_thousands_marks_but_no_fraction():
    clear = CLEAN[:-1]
    assert tierbid(*clear, "1,800") == tierbid(*CLEAN)
    for typed in ("1.800", "1,8", "-5", "many"):
        status, _, err = tierbid(*clear, typed)
        assert status == 2
        assert "whole number" in err
