"""`tierbid clear` gives one kind of answer, for one item or many and with terms or without."""

import csv
import json
from decimal import Decimal

import pytest

from tests.cli.buyer import ROOT, rows_of, tierbid
from tierbid.buying import clear_basket, read_basket
from tierbid.solver import InputError

ONE = ("quotes.csv", "--item", "M4 insert", "--demand", 990)
BILL = ("parts.csv", "--demands", "bill.csv")
TERMS = ("--terms", "terms.csv")
FORMS = {
    "one item": ONE,
    "one item by bbr2": (*ONE, "--method", "bbr2"),
    "one item with terms": (*ONE, *TERMS),
    "one item with limits": (*ONE, "--min-sellers", 2),
    "a shortage": ("quotes.csv", "--item", "Enclosure", "--demand", 93),
    "a bill": BILL,
    "a bill with unknown items": ("quotes.csv", "--demands", "bill.csv"),
    "a bill with terms": (*BILL, *TERMS),
    "a bill, each item alone": (*BILL, *TERMS, "--alone"),
    "limits that cannot be met": (*BILL, "--min-sellers", 9),
}
each_form = pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)


@pytest.fixture(autouse=True)
def among_the_examples(monkeypatch):
    monkeypatch.chdir(ROOT / "examples")


@pytest.fixture
def files(tmp_path, monkeypatch):
    """Write each text to a CSV file of its name, in the working folder."""
    monkeypatch.chdir(tmp_path)

    def write(**texts):
        for name, text in texts.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")

    write(offers="item,seller,unit_price\nnut,A,1\nnut,B,1.2\nbolt,A,2.1\nbolt,B,2\n")
    write(first="item,demand\nnut,10\nbolt,4\n", second="item,demand\nbolt,6\n")
    return write


def answer(*words):
    return json.loads(tierbid("clear", *words, "--json").out)


def costs_in(path):
    with path.open(encoding="utf-8") as file:
        return sum(Decimal(row["cost"] or 0) for row in csv.DictReader(file))


@each_form
def test_where_to_write_never_changes_the_answer(form, tmp_path):
    saving = ("--orders", tmp_path / "to", "--out", tmp_path / "all.csv")
    for shown in ([], ["--json"]):
        assert tierbid("clear", *form, *shown, *saving)[:2] == tierbid("clear", *form, *shown)[:2]
    paid = sum(Decimal(total["cost"]) for total in answer(*form)["totals"])
    assert costs_in(tmp_path / "all.csv") == paid
    assert sum(map(costs_in, tmp_path.glob("to/*.csv"))) == paid


@each_form
def test_the_json_has_the_same_keys(form):
    usual, found = answer(*ONE, "--explain"), answer(*form, "--explain")
    assert list(found) == list(usual)
    for item in found["items"]:
        assert list(item) == list(usual["items"][0])
        assert list(item["advice"]) == list(usual["advice"])


@pytest.mark.parametrize("form", ["one item with terms", "a bill", "limits that cannot be met"])
def test_it_can_be_drawn(form, tmp_path):
    plain = tierbid("clear", *FORMS[form])
    assert tierbid("clear", *FORMS[form], "--plot", tmp_path / "a.svg")[:2] == plain[:2]
    drawn = (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert ("Nothing is bought" if plain.status else "Birch") in drawn


def test_orders_in_two_currencies_are_kept_apart(files, tmp_path):
    files(offers="item,seller,unit_price\nnut,A,1 USD\nbolt,A,2 EUR\n")
    found = answer("offers.csv", "--demands", "first.csv", "--plot", "a.svg")
    assert [(o["currency"], o["total"]) for o in found["sellers"]] == [("USD", "10"), ("EUR", "8")]
    assert found["cost"] is found["lower_bound"] is found["saving"] is None
    assert "10.00 USD + 8.00 EUR" in (tmp_path / "a.svg").read_text(encoding="utf-8")


def test_terms_are_explained_as_a_whole_and_plain_bills_item_by_item():
    assert answer(*BILL, *TERMS, "--alone", "--explain")["explanation"]["loss"] == "7.8215"
    greedy = ("quotes.csv", "--demands", "bom.csv", "--method", "greedy", "--explain")
    assert answer(*greedy)["items"][0]["explanation"]["loss"] == "23.2"
    assert "M4 insert: greedy pays 538.50" in tierbid("clear", *greedy).out


def test_advice_counts_the_terms():
    assert "costs less: 1,000 units for 281.00, 16.00 less" in tierbid("clear", *ONE).out
    assert "1,000 units for 281.00, 34.00 less" in tierbid("clear", *ONE, *TERMS).out
    short = tierbid("clear", *FORMS["a shortage"], *TERMS).out
    assert "do not add up to exactly 93" in short
    assert "90 units for 624.50" in short


def test_people_see_rounded_totals_and_programs_exact_ones(files):
    files(offers="seller,unit_price\nA,0.9698341\n", terms="seller,freight\nA,5\n")
    words = "offers.csv", "--demand", 3000, "--terms", "terms.csv"
    shown = rows_of(tierbid("clear", *words).out)
    assert {"3000 A 3000 1+ 0.9698341 2909.50", "A 1 2909.50 5.00 2914.50"} <= set(shown)
    assert "Total for 1 item from 1 seller: 2914.50." in shown
    assert answer(*words)["cost"] == "2914.5023"


def test_a_tiny_total_is_not_shown_as_nothing_and_a_bound_is_rounded_down(files):
    files(offers="seller,unit_price\nA,0.00042\n")
    assert "1 seller: 0.0013." in tierbid("clear", "offers.csv", "--demand", 3).out
    files(offers="seller,unit_price\nA,1.009\n", terms="seller,freight\nA,5\n")
    alone = tierbid("clear", "offers.csv", "--demand", 1, "--terms", "terms.csv", "--alone")
    assert "No allocation costs less than 1.00." in alone.out


def test_bills_add_up_and_terms_combine(files):
    files(a="seller,freight\nA,5\n", b="seller,freight\nB,5\nA,5\n")
    bills = "--demands", "first.csv", "--demands", "second.csv"
    terms = "--terms", "a.csv", "--terms", "b.csv"
    assert answer("offers.csv", *bills)["cost"] == "30"
    assert answer("offers.csv", *bills, *terms)["cost"] == "36"
    basket = read_basket("offers.csv", ["first.csv", "second.csv"], ["a.csv", "b.csv"])
    assert clear_basket(basket).cost == 36
    assert {"A 5.00", "B 5.00"} <= set(rows_of(tierbid("check", "offers.csv", *terms).out))


def test_terms_that_conflict_name_both_files(files):
    files(a="seller,freight\nA,5\n", b="seller,freight\nA,6\n")
    both = "a.csv, line 2, and b.csv, line 2"
    for command in (["clear", "--demands", "first.csv"], ["check"]):
        status, _, err = tierbid(*command, "offers.csv", "--terms", "a.csv", "--terms", "b.csv")
        assert status == 2
        assert both in err
    with pytest.raises(InputError, match=both):
        read_basket("offers.csv", "first.csv", ["a.csv", "b.csv"])


def test_check_finds_a_misspelt_seller_in_the_terms(files):
    files(offers="seller,unit_price\nAlder,1\n", terms="seller,freight\nAldr,5\n")
    status, out, err = tierbid("check", "offers.csv", "--terms", "terms.csv")
    assert (status, "with 1 error" in out) == (2, True)
    assert "'Aldr' makes no offer, and may be 'Alder'" in err


def test_a_notice_on_many_items_is_cut_short(files):
    rows = "".join(f"part: {n},Elm Ltd,1\npart: {n},Elm Ltd.,2\n" for n in range(8))
    files(offers=f"item,seller,unit_price\n{rows}")
    files(bill="item,demand\n" + "".join(f"part: {n},1\n" for n in range(8)))
    err = tierbid("clear", "offers.csv", "--demands", "bill.csv").err
    assert err.count("different sellers") == 5
    assert "The same holds in 3 more places." in err


def test_a_later_flag_overrides_an_earlier_one_as_in_every_release():
    assert tierbid("clear", "--method", "greedy", *ONE, "--method", "bbr") == tierbid(
        "clear", *ONE, "--method", "bbr"
    )


@pytest.mark.parametrize(
    "flags",
    [
        "--demands first.csv --times 10 --demands second.csv --times=3",
        "--item nut --demand 10 --item bolt --demand 4 --item pin",
    ],
)
def test_flags_that_are_repeated_in_pairs_are_not_dropped(files, flags):
    result = tierbid("clear", "offers.csv", *flags.split())
    assert result.status == 2
    assert "of its own" in result.err


def test_the_same_times_may_follow_each_bill(files):
    bills = "--demands", "first.csv", "--times", 2, "--demands", "second.csv", "--times", 2
    assert answer("offers.csv", *bills)["cost"] == "60"


def test_items_with_a_demand_each_are_a_bill(files):
    files(bill="item,demand\nnut,10\nbolt,4\n", terms="seller,freight\nA,5\nB,5\n")
    pairs = "--item", "nut", "--demand", 6, "--item", "bolt", "--demand", 4
    pairs += "--item", "NUT", "--demand", 4
    for more in ([], ["--times", 3], ["--terms", "terms.csv"]):
        bill = answer("offers.csv", "--demands", "bill.csv", *more)
        assert answer("offers.csv", *pairs, *more) == bill
    basket = read_basket("offers.csv", {"nut": 10, "bolt": 4}, "terms.csv")
    assert clear_basket(basket).cost == Decimal(bill["cost"])


def test_the_last_item_counts_where_only_it_is_repeated(files):
    result = tierbid("clear", "offers.csv", "--item", "nut", "--item", "bolt", "--demand", 4)
    assert result.out == tierbid("clear", "offers.csv", "--item", "bolt", "--demand", 4).out
    assert "only the last of each counts" in result.err
