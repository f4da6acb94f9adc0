"""All questions come in one message, whose last line answers them."""

import json
import shlex
from decimal import Decimal
from pathlib import Path

import pytest

from tests.cli.buyer import tierbid
from tierbid.errors import InputError
from tierbid.pricelists import read_offers
from tierbid.solver import Offer

BATCH = "Unit Price (@ Batch Size: 1)"
TIERS = "Seller,Item,Price,A1,B1,A2,B2 / Alder,Brick,100,50,90,200,80"


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(name, text):
    Path(name).write_text(text.replace(" / ", "\n"), encoding="utf-8")
    return name


def pasted(message):
    program, *words = shlex.split(message.splitlines()[-1])
    assert program == "tierbid"
    return tierbid(*words)


@pytest.mark.parametrize(
    ("text", "questions", "cost"),
    [
        (TIERS, 2, 60 * 90),
        ("Seller,Item,Price,Lot 50,Lot 200 / Alder,Brick,20,15,10", 2, 60 * 15),
        ("Seller,Item,Unit price,Tariff,Notes / Alder,Brick,2,$0.25,min 10 pcs", 2, 135),
        ("Seller,Item,1+ (members),50+ (members) / Alder,Brick,3,2", 2, 120),
        (f"MPN,{BATCH},{BATCH} / ,Alder,Birch / Brick,3,2", 2, 120),
        (f"MPN,Alder {BATCH},Birch {BATCH} / Brick,3,2", 2, 120),
        ("Item,Alder price,Birch price,Extra Parts price,Step Ltd price / Brick,3,4,2,5", 2, 120),
    ],
)
def test_the_proposed_command_buys_at_the_right_cost(text, questions, cost):
    asked = tierbid("clear", saved("my list.csv", text), "--demand", 60, "--json")
    assert asked.status == 2
    assert f"there are {questions} questions" in asked.err
    assert Decimal(json.loads(pasted(asked.err).out)["cost"]) == cost
    assert pasted(tierbid("check", "my list.csv").err).status == 0
    assert BATCH not in text or "--ignore" not in asked.err


def test_the_questions_of_a_list_a_bill_and_terms_come_together():
    offers = saved("list.csv", "Seller,Item,Price,Pack size / Alder,Brick,10,5")
    bill = saved("bill.csv", "MPN,Required,Shortage / Brick,20,15")
    terms = saved("terms.csv", "Supplier,Shipping,Fuel surcharge % / Alder,7,9")
    asked = tierbid("clear", offers, "--demands", bill, "--terms", terms, "--json")
    assert "there are 3 questions" in asked.err
    assert json.loads(pasted(asked.err).out)["cost"] == "37"


def test_a_fault_that_no_option_mends_is_named_with_the_questions():
    asked = tierbid("clear", saved("list.csv", TIERS), "--demand", 1, "--item", "Bricks")
    assert "3. list.csv has no item 'Bricks'" in asked.err


def test_python_gets_the_answers_as_arguments():
    with pytest.raises(InputError) as asked:
        read_offers(saved("list.csv", TIERS))
    column = json.loads(str(asked.value).splitlines()[-1].removeprefix("column="))
    tiers = [(1, 100), (50, 90), (200, 80)]
    assert read_offers("list.csv", column=column) == [Offer("Alder", tiers)]
