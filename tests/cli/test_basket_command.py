"""`tierbid clear` with sellers' terms and the buyer's limits."""

import csv
import json
from decimal import Decimal

import pytest

from benchmarks import baskets as known
from tests.cli.buyer import tierbid
from tests.outside import CASES, needs_cases
from tierbid.buying import clear_basket

OFFERS = "item,seller,unit_price\nnut,A,1\nnut,=B/1,1.2\nbolt,A,2.1\nbolt,=B/1,2\n"


@pytest.fixture
def clear(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bill.csv").write_text("item,demand\nnut,10\nbolt,10\n")

    def clear(terms, *flags, offers=OFFERS):
        (tmp_path / "offers.csv").write_text(offers, encoding="utf-8")
        (tmp_path / "terms.csv").write_text(terms, encoding="utf-8")
        given = ["--terms", "terms.csv"] * bool(terms)
        return tierbid("clear", "offers.csv", "--demands", "bill.csv", *given, *flags)

    return clear


@pytest.mark.parametrize(
    ("terms", "cost"),
    [
        ("seller,freight\nA,5\n=B/1,5", "36"),
        ("Supplier;Shipping;Free shipping from\na;5,50 €;31 €\n=b/1;5 €;", "31"),
        ("seller,min_spend\nA,20\n=B/1,25", "31"),
        ("seller,discount_from,discount_percent\n=B/1,5,1%\n,32,10%\n,33,50%", "28.8"),
    ],
)
def test_terms_are_applied(clear, terms, cost):
    answer = json.loads(clear(terms, "--json").out)
    assert (answer["status"], answer["cost"], answer["lower_bound"]) == ("optimal", cost, cost)


def test_terms_may_be_columns_of_the_price_list(clear):
    offers = "item,seller,unit_price,freight\nnut,A,1,5\nnut,B,1.2,5\nbolt,A,2.1,\nbolt,B,2,5\n"
    answer = json.loads(clear("", "--json", offers=offers).out)
    assert (answer["cost"], answer["cost_alone"], answer["saving"]) == ("36", "40", "4")


@pytest.mark.parametrize(
    ("terms", "flags", "message"),
    [
        ("seller,freight\nA,5\nA,6", [], "terms.csv, lines 2 and 3: 'A' has two values of freight"),
        ("seller,freight\nA,5\nA.,6", [], "line 3: 'A.' makes no offer, and may be 'A'"),
        ("seller,frieght,min_spend\nA,5,1", [], "the column 'frieght' is not applied"),
        ("seller,freight\n", [], "no terms below the header"),
        ("seller,freight\nA,-5", [], "line 2: the freight '-5'"),
        ("seller,discount_from,discount_percent\nA,5,", [], "line 2: the discount of 'A' from 5"),
        ("", ["--exclude", "C"], "has no seller 'C'"),
        ("", ["--require", "A"], "as NAME=UNITS"),
        ("", ["--max-share", "60"], "at most 1 or 100%"),
        ("seller,freight\nA,5", ["--gap", "2"], "the gap must be"),
    ],
)
def test_refusals(clear, terms, flags, message):
    result = clear(terms, *flags)
    assert result.status == 2
    assert message in result.err


def test_a_bare_freight_beside_converted_prices_is_refused(clear):
    offers, rate = "item,seller,unit_price\nnut,A,1 USD\nbolt,A,2 USD\n", ["--rate", "USD=0.5"]
    assert "may be in USD" in clear("seller,freight\nA,10", *rate, offers=offers).err
    assert "seller: 20.00" in clear("seller,freight\nA,10 USD", *rate, offers=offers).out


def test_the_gap_is_a_share_of_the_bound(clear):
    assert "Within 34% of the optimum" in clear("seller,freight\nA,5\n=B/1,5", "--alone").out


def test_limits_that_cannot_be_met_are_named(clear):
    result = clear("", "--max-sellers", 1, "--max-share", "50%")
    assert result.status == 1
    assert "--max-share 0.5 and --max-sellers 1 cannot be met together" in result.out


def test_it_says_where_more_was_bought_for_a_threshold(clear):
    result = clear("seller,freight,free_freight_from\nA,5,33\n=B/1,9,", "--overbuy")
    assert (
        "More is bought from A to reach free freight from 33: 12 for a demand of 10"
    ) in result.out


def test_order_files_add_up_to_the_total_and_keep_names_as_text(clear, tmp_path):
    terms = "seller,freight,discount_from,discount_percent\nA,0.5,,\n=B/1,0.25,5,10"
    total = Decimal(json.loads(clear(terms, "--orders", "to", "--json").out)["cost"])
    files = {
        path.name: list(csv.DictReader(path.read_text().splitlines()))
        for path in (tmp_path / "to").iterdir()
    }
    assert files.keys() == {"A.csv", "B-1.csv"}
    assert sum(Decimal(row["cost"]) for rows in files.values() for row in rows) == total
    assert total == Decimal("28.75")
    assert {row["seller"] for row in files["B-1.csv"]} == {"'=B/1"}
    assert "also in to: B-1.csv" in clear("", "--orders", "to", "--exclude", "=B/1").err


@needs_cases
def test_published_and_real_cases():
    cases = [*known.textbook(CASES)]
    for found, count in (known.baskets, 12), (known.facility, 4):
        cases += [case for _, case in zip(range(count), found(CASES), strict=False)]
    for name, basket, cost, bound in cases:
        assert known.verdict(clear_basket(basket, gap=0), cost, bound) == "matches", name
