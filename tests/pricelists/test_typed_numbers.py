"""A number is read as its author meant it, or refused. It is never read as another number."""

from decimal import Decimal

import pytest

from tierbid.solver import InputError, Offer

HEADER = "seller;min_qty;unit_price;capacity / "


@pytest.mark.parametrize(
    ("value", "cells"),
    [
        ("0.419", ["0,419", ".419", "$0.419", "0,419 €", "EUR 0.419", "4.19E-01", "4,190e-1"]),
        ("0.419", ["US$ 0.419/ea", "0,419 €/Stk.", "0.419 each", "０．４１９", "0,419 zł"]),
        ("1234.5", ["1,234.50", "1.234,50", "1 234,5", "1\u202f234,5", "Fr. 1’234.50"]),
        ("1234567", ["1,234,567", "1.234.567", "₹12,34,567", "1 234 567 kr."]),
        ("12", ["12,-", "CHF 12.–", "12.", "+12"]),
        ("0.281", ["0.28100000000000003", "0,28099999999999997", "0.280999999999999"]),
        ("123456.123456789012", ["123456.123456789012"]),
        ("0.333333333333", ["0.333333333333333"]),
    ],
)
def test_prices(read, value, cells):
    for cell in cells:
        assert read(f"{HEADER}A;1;{cell};9")[0].cost(1) == Decimal(value), cell


@pytest.mark.parametrize(
    "cell",
    [
        *("1500", "1,500", "1 500", "1'500", "1500.0", "1.5k", "1.500e3", "1500 pcs", "1500+"),
        *("≥ 1,500", ">=1500", ">1499", "from 1500", "1500 and up", "1499.9999999999998"),
        *("1500-9000", "1,500 – 9,000", "1500 to 9000 pcs", "1500..9000"),
    ],
)
def test_breaks(read, cell):
    assert read(f"{HEADER}A;{cell};0.5;9000") == [Offer("A", [(1500, "0.5")], 9000)]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("A;1;0;9", "price '0' .* not above 0"),
        ("A;1;-2;9", "not above 0"),
        ("A;1;−$2;9", "price '−.2'"),
        ("A;1;(2.00);9", "not a number"),
        ("A;1;;9", "price of 'A' is missing"),
        ("A;;;9", "price of 'A' is missing"),
        *((f"A;1;{cell};9", "not a number") for cell in ("NaN", "10²", "1 2", "1,23,4", "5%")),
        ("A;1;$2 EUR;9", "not a number"),
        ("A;1;0.0000000000001;9", "12 decimal places"),
        ("A;1;1e999;9", "at most"),
        ("A;;2;9", "quantity of 'A' is missing"),
        ("A;2.5;2;9", "not a whole number"),
        ("A;1;2;9,5", "capacity '9,5' .* not a whole number"),
        ("A;1;2;-9", "not between"),
        ("A;1;2;n/a", "not a number"),
        ("A;1;2;1e13", "not between"),
        ("A;09-Jan;2;9", "is a date"),
        ("A;9-1;2;9", "ends before it starts"),
        ("A;1;0.5;1.500", "not a whole number.*1500 with decimal=.,."),
        ("A;1.000;0.5;5000", "ambiguous.*1000 with decimal=.,."),
        ("A;1,000;5;100,000", "ambiguous"),
    ],
)
def test_refusals_name_the_line(read, row, message):
    with pytest.raises(InputError, match=f"quotes.csv, line 2: .*{message}"):
        read(HEADER + row)


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER}A;1;1,250;9",
        f"{HEADER}A;1;1.250;9",
        'seller,qty,price / A,1,"1,250"',
        "seller,qty,price / A,1,1.250 €",
        f"{HEADER}A;1;1,250;9 / B;1;0.5;9 / C;1;0,5;9",
    ],
)
def test_a_price_that_reads_both_ways_names_its_flag(read, text):
    with pytest.raises(InputError, match=r"line 2: the price '1.250.* is ambiguous.*decimal="):
        read(text)


@pytest.mark.parametrize(
    ("text", "decimal", "price"),
    [
        (f"{HEADER}A;1;1,250;9", ",", "1.25"),
        (f"{HEADER}A;1;1,250;9", ".", "1250"),
        (f"{HEADER}A;1;1.250;9", ",", "1250"),
        (f"{HEADER}A;1;1,250;9 / B;1;0,5;9", None, "1.25"),
        (f"{HEADER}A;1;1,250;9 / B;1;990.5;9", None, "1250"),
        (f"{HEADER}A;1;1,250;1.500", None, "1.25"),
        ("seller,qty,price / A,1,1.250", None, "1.25"),
        ('seller,qty,price / A,1,1.250 / B,1,"990,5"', None, "1250"),
    ],
)
def test_the_flag_or_the_rest_of_the_file_settles_it(read, text, decimal, price):
    assert read(text, decimal=decimal)[0].cost(1) == Decimal(price)


def test_a_flag_that_the_file_contradicts_is_refused(read):
    with pytest.raises(InputError, match=r"line 3: .* does not go with decimal="):
        read(f"{HEADER}A;1;1,250;9 / B;1;0,5;9", decimal=".")


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER}A;1;$2;9 / B;1;2 CAD;9",
        f"{HEADER}A;1;2 SEK;9 / A;5;1 NOK;9",
        "seller,price,currency / A,2,usd / B,2,GBP",
        "seller,price,currency / A,2,USD / B,2,Zorkmid",
        "seller,price (EUR) / A,£2",
        "seller,1+ (EUR),10+ (USD) / A,2,1",
    ],
)
def test_mixed_currencies_are_refused_wherever_they_are_named(read, text):
    with pytest.raises(InputError, match=r"lines? 2.*two currencies"):
        read(text)


def test_a_sign_and_its_code_are_one_currency(read):
    assert len(read(f"{HEADER}A;1;€2;9 / B;1;2 eur;9 / C;1;2;9")) == 3
    assert len(read("seller,price,currency / A,$2,CAD / B,2,CAD")) == 2
