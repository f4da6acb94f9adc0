"""However a list is laid out, it gives the offers of the clean file, or names the line at fault."""

import re

import pytest

from tierbid.pricelists.ladders import price_rows
from tierbid.pricelists.sheets import delimited
from tierbid.solver import InputError, Offer

HEADER = "seller,min_qty,unit_price,capacity / "
BODY = "A,1,5,900 / A,100,4,900 / B,1,6,50"
OFFERS = [Offer("A", [(1, 5), (100, 4)], 900), Offer("B", [(1, 6)], 50)]


@pytest.mark.parametrize(
    "text",
    [
        f"Vendor Name,Minimum Quantity,Price/Unit excl. VAT (USD),Qty. available / {BODY}",
        f"Lieferant,Menge,Stückpreis in €,Bestand / {BODY}",
        f"supplier,MOQ,unitPrice,stock / {BODY}",
        f"sep=, / Supplier,12345 / Date,2026-01-05 /  / {HEADER}{BODY}",
        f"Supplier,,Price, / {HEADER}{BODY}",
        f"{HEADER},kg,EUR,kg / {BODY} / Total,,15,950 / Prices exclude VAT, and freight / Bye",
        f"{HEADER}A,1,5,900 / {HEADER}A,100,4,900 / B,1,6,50 / B,1,6.00,50",
        f"{HEADER}A,,,900 / ,1,5 / ,100,4 / B,1,6,50",
        f"{HEADER}A,1,5,900 / ａ,100,4, / B\u200b,1,6,50 / C,1,call,sold out",
        f'{HEADER}"A" , 1, "5" ,900, / A,100,4,900, / B,1,6,50,',
        f"{HEADER}A,up to 99,5,900 / A,<901,4, / B,≤50,6,",
        f"{HEADER}A,1-100,5,900 / A,100+,4, / B,1+,6,50",
        "seller,from,to,price,stock / A,1,99,5,900 / A,100,,4, / B,1,50,6,",
        "seller,qty,price,max qty / A,1,5,900 / A,100,4,900 / B,1,6,50",
        "seller,qty,unit price,price,stock / A,1,5,5,900 / A,100,4,400,900 / B,1,6,6,50",
        "seller,stock,Price 1-99,Price @ 100 pcs / A,900,5,4 / B,50,6,-",
        "seller,stock,Price (EUR), / ,,1+,100+ / A,900,5,4 / B,50,6,",
        "seller,stock,Our prices, / ,,1-99,100+ / A,900,5,4 / B,50,6,",
        f"{HEADER}A,1~99,5,900 / Ditto,100~,4, / B,1,6,50",
        f'{HEADER}A,1,5,900 / """",100,4, / B,1,6,50',
        f"seller,qty,price (1 pc),stock (1),Pack size (units per box),Volume (m) / {BODY}",
        "seller,qty,price,stock,unit / A,1,5,900,each / A,100,4,,1 pc / B,1,6,50,Stk",
        "seller,qty,price (per 100),stock / A,1,500,900 / A,100,400, / B,1,600,50",
        "seller,qty,price (cents),stock / A,1,500,900 / A,100,400, / B,1,600,50",
        "seller,qty,price,stock,UOM / A,1,5,900,each / A,100,4,, / B,1,600,50,per 100",
        "seller,qty,net price,stock,price unit / A,1,50,900,10 / A,100,40,,10 / B,1,6,50,1",
        "seller,stock,Price per 100, / ,,1+,100+ / A,900,500,400 / B,50,600,",
        "seller,qty,price,stock,Discount % / A,1,10,900,50 / A,100,10,,60 / B,1,6,50,",
        f"Prices in cents / {HEADER}A,1,500,900 / A,100,400, / B,1,600,50",
        f"Prices per 100 / {HEADER}A,1,500,900 / A,100,400, / B,1,600,50",
        f"{HEADER}A,1,500¢,900 / A,100,400/100, / B,1,600 per 100,50 / C,1,call,9",
        "seller,stock,1,100 / ,-,-,- / A,900,5,4 / B,50,6,",
        "seller,stock,price,100+ / A,900,5,4 / B,50,6,",
        "seller,stock,Qty 1,Price 1,Qty 2,Price 2 / A,900,1,5,100,4 / B,50,1,6,,",
        "seller,stock,Price,Tier Q.1,Tier P.1 / A,900,5,100,4 / B,50,6,,",
        "seller,stock,P1,Q1,P2,Q2 / A,900,5,1,4,100 / B,50,6,1,,",
        "seller,stock,Qty,Price,Qty.1,Price.1 / A,900,1,5,100,4 / B,50,1,6,,",
        "|seller|qty|price|stock| / |---|---|---|---| / |A|1|5|900| / ||100|4|| / |B|1|6|50|",
    ],
)
def test_layouts(read, text):
    assert read(text) == OFFERS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        (HEADER, "line 1: there are no offers"),
        ("Quotes / seller,qty,amount / A,1,5", "line 2: no column is called unit_price"),
        ("seller,qty,foo / A,10,5 / B,1,0.4", "line 1: no column is called unit_price"),
        ("seller,price,PX / A,6,C / B,56,M", "Use column=.per=PX"),
        ("seller,price,PX / A,6,EUR / B,56,CZK", "Use column=.currency=PX"),
        ("seller,price,PX / A,6, / B,5,X", "line 3: .* column=.inactive=PX"),
        ("seller,qty,price,Kind / A,1,40,Fixed / A,9,5,Discount", "the column 'Kind' is not"),
        ("seller,price,ourInventoryNow / A,6,5", "the column 'ourInventoryNow' is not"),
        ("seller,price,capacty / A,5,9", 'column="capacity=capacty", or ignore="capacty"'),
        (f"Quantities in thousands / {HEADER}A,1,5,9", "line 1: the note .* may change the order"),
        ("seller,price,unit / A,5,kg / B,6,each", "lines 2 and 3: the units differ"),
        ("seller,price,pack size / A,5,10", "for a pack of 10 or for one unit"),
        ("seller,qty (thousands),price / A,1,5", "in the header .* is not understood"),
        ("seller,price,stock ('000) / A,5,9", "in the header .* is not understood"),
        ("seller,price,stock (reels) / A,5,9", "in the header .* is not understood"),
        ("seller,qty,price for 100 pcs / A,1,5", "could be the price of them all"),
        ("seller,price (5 pcs) / A,5", "could be the price of them all"),
        ("seller,price,unit / A,5,1.000 Stk", "line 2: the unit '1.000 Stk' of 'A' is ambiguous"),
        ("item,seller,price / Nut,A,5 / Pin,,4", "line 3: the seller is missing"),
        ("seller,Price 1,Price 2 / A,5,4", "no column is called unit_price"),
        (f"{HEADER},pcs,cents,pcs / {BODY}", "line 2"),
        (f"{HEADER}A,1,5,900 / #N/A,1,4,9", "line 3: the seller '#N/A' is a spreadsheet's error"),
        (f"{HEADER},1,5,900", "line 2: the seller is missing"),
        (f"{HEADER}A,1,5,900 / A,100,4,800", "lines 2 and 3: 'A' has two capacities"),
        (f"{HEADER}A,1,5,900 / A,100,4,0", "two capacities"),
        (f"{HEADER}A,1,5,900 / a,1,4,900", "lines 2 and 3: 'A' has two prices"),
        (f"{HEADER}A,1-99,5,900 / A,200+,4,", "lines 2 and 3: .* no price from 100 to 199"),
        (f"{HEADER}A,1-199,5,900 / A,100+,4,", "ranges overlap"),
        ("seller,qty,price,moq / A,1,5,10 / A,9,4,20", "two values of min_order"),
        (f"{HEADER}A,1,5,1,500", "line 2: the row has more cells"),
        (f"{HEADER}A,1,2,35, / B,1,6,50", "line 2: the row has more cells"),
        ("seller,qty,price,stock, / A,1,5,1,500", "line 2: the row has more cells"),
        (f'{HEADER}A,1,5,900 / "B,1,6,50 / C,1,6,50', "line 3: a quotation mark"),
        (f'{HEADER}"A / and sons",1,5,900 / B,1,0,50', "line 4: the price '0'"),
        (f"{HEADER}{BODY} / Total,102,15,1850", "line 5: 'Total' could be a seller"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "capacity", "notice"),
    [
        (f"{HEADER}A,1,5,", None, "taken as no limit."),
        ("seller,price / A,5", None, "taken as no limit."),
        ("seller,price,in the shed / A,5,9", None, "not read: 'in the shed'"),
        (f"{HEADER}A,1-99,5,900", 99, "its end is the limit"),
        (f"{HEADER}A,1,5,9 / B,1,0,0", 9, "left out: 'B'"),
        (f"{HEADER}A,1,5,9 / B", 9, "line 3: skipped 'B'"),
    ],
)
def test_what_is_assumed_is_said(read, caplog, text, capacity, notice):
    assert read(text) == [Offer("A", [(1, 5)], capacity)]
    assert any(re.search(notice, message) for message in caplog.messages)


def test_min_beside_the_breaks_is_the_minimum_order(read):
    [offer] = read("seller,Min,Price Break Quantity,Price / A,50,1,0.5 / A,50,100,0.4")
    assert offer == Offer("A", [(1, "0.5"), (100, "0.4")], min_order=50)


def test_a_small_break_in_brackets_is_not_dropped_as_a_remark(read):
    assert read("seller,Price (5+),Price (10+) / A,5,4") == [Offer("A", [(5, 5), (10, 4)])]
    assert read("seller,Price (1-4),Price (5+) / A,5,4") == [Offer("A", [(1, 5), (5, 4)])]


@pytest.mark.parametrize(
    ("rows", "notice"),
    [
        ("A,10,5,900 / A,100,40,", "Prices rise as totals would"),
        ("A,10,5,900 / A,100,6,", ""),
        ('A,1,"1,250",9 / B,1,1.3,9', "line 2: '1,250' is read as thousands"),
        ('A,1,"1,250",9 / B,1,990.5,9', ""),
    ],
)
def test_only_implausible_prices_get_a_notice(read, caplog, rows, notice):
    read(HEADER + rows)
    assert notice in caplog.text
    assert len(caplog.messages) == bool(notice)


def test_names_that_differ_by_a_full_stop_stay_apart_with_a_notice(read, caplog):
    assert [offer.capacity for offer in read(f"{HEADER}A,1,5,9 / A.,1,5,70")] == [9, 70]
    assert "different sellers: 'A', 'A.'" in caplog.text


def test_a_clean_file_needs_no_notice(read, caplog):
    assert read(f"{HEADER}Total,1,5,unlimited / B,1,6,50")[0] == Offer("Total", [(1, 5)])
    assert not caplog.messages


def test_items_are_read_apart(read):
    text = "part,seller,price,stock / 1m,A,5,9 / ,B,6,9 / 1M,A,7,9 / Bolt,A,0,9 / Nut,A,€1,9"
    assert [offer.seller for offer in read(text, "1m")] == ["A", "B"]
    assert read(text, "1M") == [Offer("A", [(1, 7)], 9)]
    assert read(text, " NUT") == [Offer("A", [(1, 1)], 9)]
    for item, message in [
        (None, "4 items.*item="),
        ("Bolt", "line 5"),
        ("Nuts", "nearest: 'Nut'"),
    ]:
        with pytest.raises(InputError, match=message):
            read(text, item)
    with pytest.raises(InputError, match="no column of items"):
        read(HEADER + BODY, "Nut")


def test_items_can_be_listed_under_each_seller(read):
    assert read("seller,item,price,stock / A,Nut,5,9 / ,Pin,4,9", "Pin") == [
        Offer("A", [(1, 4)], 9)
    ]


def test_files_past_the_limits_are_refused(read, monkeypatch):
    with pytest.raises(InputError, match="limit of 5,000,000 rows"):
        read(HEADER + BODY + "\n" * delimited.MAX_ROWS)
    with pytest.raises(InputError, match="limit of 1,000,000 characters"):
        read(HEADER + BODY + "," * delimited.MAX_LINE_LENGTH)
    monkeypatch.setattr(price_rows, "MAX_ROWS", 3)
    with pytest.raises(InputError, match="limit of 3 prices"):
        read("seller,1+,5+ / A,5,4 / B,5,4")
