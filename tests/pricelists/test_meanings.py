"""Every word of a list, a bill or terms is applied, is harmless, or leads to a question.

In the texts here, " / " stands for a line end.
"""

import random
import re
from decimal import Decimal
from pathlib import Path

import pytest

from tierbid.errors import InputError
from tierbid.pricelists import PriceList, Reading, read_demands
from tierbid.solver import Offer

PARTS = "item,seller,unit_price / AX,Alder,1 / BX,Alder,2 / CX,Birch,5"


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(name, text):
    Path(name).write_text(text.replace(" / ", "\n"), encoding="utf-8")
    return name


def offers(text, **options):
    listed = PriceList(saved("list.csv", text), Reading.of(**options), with_terms=True)
    listed.refuse_unused_options()
    return [offer for item in listed.items for offer in listed.quotes(item or None).offers]


def demands(*texts, times=1, **options):
    listed = PriceList(saved("parts.csv", PARTS), Reading.of(**options))
    bills = [saved(f"bill{n or ''}.csv", text) for n, text in enumerate(texts)]
    needs = read_demands(bills, listed, times=times)
    listed.refuse_unused_options()
    return {need.item: need.error or need.demand for need in needs}


def terms(*texts, **options):
    listed = PriceList(saved("parts.csv", PARTS), Reading.of(**options), with_terms=True)
    for number, text in enumerate(texts):
        listed.add_terms(saved(f"terms{number or ''}.csv", text))
    listed.refuse_unused_options()
    return listed.terms.by_seller()


@pytest.mark.parametrize(
    ("bill", "expected"),
    [
        # Free text.
        ("MPN,Qty,Description / AX,2,Motor (200 rpm; no load)", {"AX": 2}),
        (
            "MPN,Qty,Description / AX,2,DNS server / BX,1,Router with DHCP and DNS",
            {"AX": 2, "BX": 1},
        ),
        ("MPN,Qty,Protocol / AX,2,DNS / BX,1,NTP", {"AX": 2, "BX": 1}),
        ("MPN,Qty,Description / AX,2,DNP3 gateway / BX,1,Lug DNF-250", {"AX": 2, "BX": 1}),
        ("MPN,Qty,Notes / AX,2,Do not place near heat / BX,1,no load test", {"AX": 2, "BX": 1}),
        ("MPN,Qty,Value,Unit / AX,2,100,nF / BX,1,650,nm", {"AX": 2, "BX": 1}),
        ("MPN,Qty,Polarity,Contact / AX,2,NP,NO / BX,1,Polar,NC", {"AX": 2, "BX": 1}),
        ("MPN,Qty,Rating / AX,2,nF / BX,1,Nm", {"AX": 2, "BX": 1}),
        ("MPN,Qty,Value,Supplier / AX,2,DHCP/DNS,DNS", {"AX": 2}),
        ("MPN,Qty,Description,Thread / AX,1,Clock (battery not installed),NF", {"AX": 1}),
        ("MPN,Qty,Notes,Substitutes allowed / AX,1,Pin 3: leave empty,Yes", {"AX": 1}),
        # Rows that are no lines.
        ("Part,Qty,Notes / Resistors,, / AX,14, / Capacitors,, / BX,6,", {"AX": 14, "BX": 6}),
        ("MPN,Qty,Notes / AX,4, / BX,3, / ,7, / Approved,,Notes", {"AX": 4, "BX": 3}),
        ("MPN,Qty,Cost / AX,4,8 / Subtotal of the frame,,8 / BX,3,1", {"AX": 4, "BX": 3}),
        ("MPN,Qty,Notes / # Second pass, by hand / AX,4,", {"AX": 4}),
        # Marks.
        *(
            (f'MPN,Qty,{header} / AX,2, / BX,1,"{mark}"', {"AX": 2})
            for header, mark in [
                *(("Value", m) for m in ("DNP", "10k DNP", "10k/DNF", "DNP_10k", "DNS", "NF")),
                *(
                    ("Notes", m)
                    for m in ("Debug only; do not install", "not fitted", "DNP (debug)")
                ),
                *(("Description", m) for m in ("Resistor (not fitted)", "Resistor 10k DNP")),
                ("Notes", "Leave empty"),
                ("Assembly", "No load"),
                ("Notes", "DNS"),
                ("Fitted", "Not fitted"),
                ("Designator", "R1 (DNP)"),
                ("Designator", "DNP: R1"),
            ]
        ),
        ('MPN,Qty,Designator / AX,3,"R1, R2 (DNP), R3"', {"AX": 2}),
        ('MPN,Qty,Designator / AX,2,"R1, R3, R2_DNF"', {"AX": 2}),
        ('MPN,Designator / AX,"R1-R4 [DNP], R5, R6"', {"AX": 2}),
        ("MPN,Qty / AX,2 / --- DNP parts --- / BX,1 / CX,1", {"AX": 2}),
        ("Ref,Qty,MPN / Not fitted: / R1,1,AX / Connectors / J1,1,BX", {"BX": 1}),
        ("MPN,Qty / AX,2 / DNP = do not populate", {"AX": 2}),
        ('MPN,Qty,Designator / AX,1,"U1A, U1B" / BX,5,C1 / CX,0,C2', {"AX": 1, "BX": 5}),
        # Which column counts.
        ("MPN,Qty,Stock,Order Qty / AX,10,4,6 / BX,5,5,0", {"AX": 6}),
        ("MPN,Qty,Total Qty (@ Batch Size: 10) / AX,4,40", {"AX": 40}),
        ("MPN,Qty,Unit price,Amount / AX,4,2,8 / BX,3,1,3", {"AX": 4, "BX": 3}),
        ("No.,MPN,Qty,Pins,Farnell,Package / 1,AX,4,8,9900011,0603", {"AX": 4}),
        ("MPN,Qty / AX,4 / BX,3 / Total,7", {"AX": 4, "BX": 3}),
        ("MPN,Qty,Lagerort / AX,4,12 / BX,8,14", {"AX": 4, "BX": 8}),
        ("MPN,Qty,Units / AX,2,box of 10", {"AX": 20}),
        ("MPN,Qty/Board,Boards,Qty Required / AX,4,25,100", {"AX": 100}),
        ("Item no.,MPN,Qty / 1,AX,1 / 1.1,BX,4", {"AX": 1, "BX": 4}),
        ("MPN,Qty (Rev B),Drawer,Feeder / AX,20,3,1 / BX,10,5,7", {"AX": 20, "BX": 10}),
        ('MPN,Qty,Fits / AX,1,"M3, M4" / BX,1,M5', {"AX": 1, "BX": 1}),
        ('MPN,Qty,Where used / AX,3,"R1, R2 (DNP), R3"', {"AX": 2}),
        ("Row,MPN,Qty / 1,AX,2 / Component groups:,1 / Total components:,2", {"AX": 2}),
        ("MPN,Qty,Min Qty,Max Qty,RoHS / AX,2,1,500,No", {"AX": 2}),
        ("MPN,Qty,Price,Ext cost / AX,2,1,2 / BX,1,3,3 / Total,3,4,5", {"AX": 2, "BX": 1}),
        ("MPN,Main board,Aux board,Total Qty / AX,4,6,10 / BX,5,,5", {"AX": 10, "BX": 5}),
        ("MPN,Quantity,Available,Backorder / AX,10,4,6 / BX,1,1,0", {"AX": 10, "BX": 1}),
        (
            "Product,BoM Lines/Component,BoM Lines/Quantity / Chest,AX,4.0 / ,BX,2x",
            {"AX": 4, "BX": 2},
        ),
        ("ITEM NO.,PART NUMBER,Default/QTY. / 1,AX,4 / 2,BX,1", {"AX": 4, "BX": 1}),
        # Totals for a batch, and totals of rounded prices.
        ("MPN,Qty,Unit cost,Total cost / AX,2,1.00,20.00 / BX,1,2.00,20.00", {"AX": 2, "BX": 1}),
        ("MPN,Qty,Unit cost,Total cost / AX,50,0.01,0.62 / BX,1,2.00,2.00", {"AX": 50, "BX": 1}),
        # A reference names one part.
        ("Ref,MPN / U1A,AX / R1,BX / U1B,AX / U2A,AX", {"AX": 2, "BX": 1}),
        ("Ref,Qty,MPN / U1:A,1,AX / U1:B,1,AX", {"AX": 1}),
        ('Ref,Qty,MPN / "R1.1, R1.2",2,AX', {"AX": 2}),
        ("No.,Ref,Qty,MPN / 1,U1,1,AX / 2,U1,1,AX", {"AX": 1}),
        ("Ref,MPN / R1-R3,AX / R3 R4,AX / RESET,BX / RESET,BX", {"AX": 4, "BX": 1}),
        ("Ref,MPN / JP1,AX / JP1,BX", {"AX": 1, "BX": 1}),
        ("Board,Ref,Qty,MPN / Main,R1,1,AX / Aux,R1,1,AX", {"AX": 2}),
        ("Ref,Qty,MPN / ,4,AX / ,4,AX / -,1,BX / -,1,BX", {"AX": 8, "BX": 2}),
        # Which column names the item.
        ("Component,Qty / [AX] Nut,2 / [77] BX,1 / [78] Pin,3", {"AX": 2, "BX": 1, "[78] Pin": 3}),
        ("Qty,Comment,Value,MPN / 1,AX,, / 2,,BX,~ / 3,,AX,CX", {"AX": 1, "BX": 2, "CX": 3}),
        ("Qty,Value,MPN / 1,AX,ZZ / 2,,BX / 3,,CX", {"ZZ": 1, "BX": 2, "CX": 3}),
        ("Qty,Value,MPN / 1,AX, / 2,BX, / 3,AX,CX", {"AX": 1, "BX": 2, "CX": 3}),
        ("Part;Value;Package;MPN / R1;1k;0603;AX / U$1;x;;BX / RESET;;;BX", {"AX": 1, "BX": 2}),
        ("Name,Value,X,Y / R1,AX,1,2 / R2,AX,3,4 / R3,DNP,5,6", {"AX": 2}),
    ],
)
def test_bills_that_are_read(bill, expected):
    assert demands(bill) == expected


@pytest.mark.parametrize(
    ("bill", "expected"),
    [
        ("MPN,Qty,Extended Qty / AX,4,12 / BX,1,3", {"AX": 40, "BX": 10}),
        ("MPN,Quantity,Qty for 5 boards / AX,4,20", {"AX": 40}),
        ("MPN,Qty,Total Qty (@ Batch Size: 1) / AX,4,4", {"AX": 40}),
        ("MPN,Quantity,Total / AX,4,20 / BX,1,5", {"AX": 40, "BX": 10}),
        ("MPN;Menge / AX;0,5 / BX;1,200 / CX;1/5", {"AX": 5, "BX": 12, "CX": 2}),
        ("MPN,Qty / AX,0.5 / BX,2.000", {"AX": 5, "BX": 20}),
        ("MPN,Qty (1 board),Qty (5 boards) / AX,2,10", {"AX": 20}),
        ("MPN,Qty / AX,0.25 / AX,0.25", {"AX": 5}),
        ("MPN,Qty / AX,0.25", {"AX": "bill.csv, line 2: the demand 2.5 of 'AX' is not whole"}),
    ],
)
def test_bills_for_ten_boards(bill, expected):
    assert demands(bill, times=10) == expected


@pytest.mark.parametrize(
    ("bill", "fault"),
    [
        ("MPN,Qty / AX,4 / BX,3 / ,8", "line 4: the item is missing"),
        ("MPN,Value,Qty / AX,1k,4 / BX,2k,2 / ,4.7uF,6", "line 4: the item is missing"),
        ("MPN,Qty,Notes / AX,4, / Heatsink,, / BX,1,", "the demand of 'Heatsink' is missing"),
        ("MPN,Qty / AX,4 / Total,4 / Solder,as needed", "'as needed' of 'Solder' is not a number"),
        ("MPN,Qty,Unit / AX,4, / BX,5,²", "of no clear size"),
        (f"MPN,Qty / AX,4 / BX,0.5 / BX,{10**20}", "line 4: the demand '1000"),
        ("MPN,Qty / AX,4 / ,4", "line 3: the item is missing"),
        ("MPN,Qty,Notes / AX,4, / Solder,,", "line 3: the demand of 'Solder' is missing"),
        ("MPN,Qty,Notes / ZX-9,, / AX,4,", "line 2: the demand of 'ZX-9' is missing"),
    ],
)
def test_a_faulty_line_is_not_taken_for_a_heading_or_a_total(bill, fault):
    needs = demands(bill)
    assert needs["AX"] == 4
    assert any(fault in str(need) for need in needs.values())


def test_bills_add_up_and_terms_combine():
    assert demands("MPN,Qty / AX,2 / BX,1", "item,demand / AX,3") == {"AX": 5, "BX": 1}
    found = terms("seller,freight / Alder,5", "seller,min_spend / Alder,20 / Birch,9")
    assert [(own.freight, own.min_spend) for own in found.values()] == [(5, 20), (0, 9)]
    with pytest.raises(InputError, match=r"terms.csv, line 2, and terms1.csv, line 2: .* 5 and 6$"):
        terms("seller,freight / Alder,5", "seller,freight / Alder,6")


@pytest.mark.parametrize(
    ("unit", "price", "multiple"),
    [
        ("Each (In a Pack of 5)", 10, 5),
        ("Each (On a Reel of 3000)", 10, 3000),
        ("Each (Supplied on Cut Tape)", 10, 1),
        ("per piece - sold in bags of 20", 10, 20),
        ("Stück (im Beutel zu 50)", 10, 50),
        ("1 Bag of 5", 2, 5),
        ("5 pcs in box", 2, 5),
    ],
)
def test_what_a_price_is_for(unit, price, multiple):
    [offer] = offers(f"Supplier,Price,Price for / A,10,{unit}")
    assert offer == Offer("A", [(1, price)], order_multiple=multiple)


def test_a_description_can_be_named_as_the_size_of_the_pack():
    text = "Part,Description,Unit,Price / X,Screws in packs of 100,Pack,9 / Y,Bracket,Each,4"
    assert offers(text, column="pack_size=Description") == [
        Offer("list", [(100, "0.09")], order_multiple=100),
        Offer("list", [(1, 4)]),
    ]


def test_freight_for_small_orders_ends_where_its_header_says():
    [own] = terms("Supplier,Shipping (orders under $150) / Alder,30").values()
    assert (own.freight, own.free_freight_from) == (30, 150)


def test_a_header_can_say_that_single_pieces_come_in_packs():
    [offer] = offers("Supplier,Price per unit (in packs of 5) / A,10")
    assert offer == Offer("A", [(1, 10)], order_multiple=5)


A_AND_B = [Offer("A", [(1, 1)], 50), Offer("RS", [(1, 2)], 90)]


@pytest.mark.parametrize(
    "text",
    [
        "MPN,Price,,Stock,,Lead time, / ,A,RS,A,RS,A,RS / X,1,2,50,90,3,4",
        "MPN,Price,Stock,SKU,Price,Stock,SKU / MPN,A,A,A,RS,RS,RS / X,1,50,77,2,90,88",
        "MPN,Price,Price,Stock,Stock,Stock / Seller,A,RS,A,RS,Total / X,1,2,50,90,140",
        "MPN,A,,RS, / ,Price,Stock,Price,Stock / X,1,50,2,90",
        "Supplier,Price (net),Stock (UK),List price,Last price / A,1,50,3,$4 / RS,2,90,2,$5",
        "Supplier,Price,Stock,Length,Tolerance,Tariff code / A,1,50,12 ft,5%,8533.21 / RS,2,90,,,",
        "Supplier,Price (excluding VAT),Stock (Berlin),Thickness / A,1,50,1.60 / RS,2,90,1.55",
        "Supplier,Trade Price (2026),Stock,Ships in / A,1,50,1 week / RS,2,90,2 days",
        "Supplier,Price,Price with tax,Stock,Notes / A,1,1.2,50, / RS,2,2.4,90, / C,1,2,0,sold out",
        "MPN,SKU,SKU,Price,Price,Stock,Stock / ,A,RS,A,RS,A,RS / X,C-1001,D7,1,2,50,90",
        "Shop,Price,Stock,Ext,Lead time at MOQ,Standard shipping / A,1,50,204,9,UPS / RS,2,90,,,",
        "Supplier,Price,Stock,Zq / A,1,50,C25804 / RS,2,90,C1525",
        "Supplier,Price (our cost),Available (main warehouse) / A,1,50 / RS,2,90",
        "Supplier,Price,Stock,Availability,Stock value / A,1,50,In stock,$50 / RS,2,90,,$180",
    ],
)
def test_lists_that_are_read(text):
    assert offers(text) == A_AND_B


@pytest.mark.parametrize("name", ["3M", "4imprint"])
@pytest.mark.parametrize(
    "header",
    ["Part,{},A,B", "Part,{} price,A price,B price", "Part,Price,Price,Price / ,{},A,B"],
)
def test_the_name_of_a_seller_may_start_with_a_digit(header, name):
    found = offers(f"{header.format(name)} / X,1,2,3")
    assert found == [Offer(name, [(1, 1)]), Offer("A", [(1, 2)]), Offer("B", [(1, 3)])]


@pytest.mark.parametrize("header", ["12V,24V", "100g,Bulk"])
def test_measures_are_not_sellers(header):
    with pytest.raises(InputError, match="no column"):
        offers(f"Part,{header} / X,1.25,2.75")


def test_sellers_in_columns_each_have_their_own_currency():
    header = ",".join(
        f"{seller} {field} ({currency})"
        for seller, currency in (("A", "USD"), ("B", "EUR"))
        for field in ("price", "setup", "freight")
    )
    path = saved("list.csv", f"Item,{header} / X,4,10,50,1,20,100")
    listed = PriceList(path, Reading.of(rate={"USD": "0.5", "EUR": 1}), with_terms=True)
    assert [offer.fixed_cost for offer in listed.quotes().offers] == [5, 20]
    assert [own.freight for own in listed.terms.by_seller().values()] == [25, 100]


@pytest.mark.parametrize(
    "text",
    [
        "Item,Supplier 1,Supplier Unit Price 1,Supplier Stock 1,Supplier 2,Supplier Unit Price 2,"
        "Supplier Stock 2 / X,A,1,50,RS,2,90 / Y,,,,,,",
        "Manufacturer Part Number 1,Supplier 1,Supplier Unit Price 1,Supplier Stock 1,"
        "Supplier Order Qty 1,Supplier Subtotal 1 / X,A,1,50,1,1 / X,RS,2,90,1,2",
        "MPN 1,Vendor 1,Price 1,Stock 1,Vendor 2,Price 2,Stock 2 / X,A,1,50,,, / X,,,,RS,2,90",
        "Supplier,Price 1,Stock / A,1,50 / RS,2,90",
    ],
)
def test_each_number_in_a_header_may_be_another_sellers(text):
    assert offers(text) == A_AND_B


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Price before discount,Discount %,Price after discount", "2.00,10,1.80"),
        ("List price,Discount %,Price", "2.00,10,1.80"),
        ("Price,Discount,Sale price", "2.00,0.20,1.80"),
        ("Old price,Discount rate,Net price", "2.00,0.1,1.80"),
        ("Cost,Multiplier,Unit price", "2.00,0.9,1.80"),
        ("Preis,Rabatt,Preis nach Rabatt", "2.05,12%,1.80"),
    ],
)
def test_a_discount_between_two_prices_is_taken_once(header, cells):
    assert offers(f"Supplier,{header} / A,{cells}") == [Offer("A", [(1, "1.8")])]


@pytest.mark.parametrize(
    ("header", "cell", "multiple"),
    [
        *(("Packaging", cell, 4) for cell in ("4", "4 pcs", "Box of 4", "4/pk", "Tape & Reel (4)")),
        *(("Packaging", cell, 1) for cell in ("Cut Tape", "0805", "TO-220 Tube", "25 kg bag", "C")),
        ("Packaging", "4.0", 4),
        ("Packaging", "13 inch reel", 1),
        ("Verpackung", "4", 4),
        ("Warehouse", "4", 1),
        ("Pack", "Tube", 1),
        ("Pack", "Tube of 4", 4),
    ],
)
def test_cells_tell_the_size_of_a_pack_from_a_name(header, cell, multiple):
    [offer] = offers(f"Supplier,Unit price,{header} / A,2,{cell}")
    assert offer == Offer("A", [(1, 2)], order_multiple=multiple)


@pytest.mark.parametrize("other", ["Price incl. VAT", "Last price"])
def test_a_price_that_agrees_by_chance_does_not_take_the_discount(other):
    cell = "2.50" if "VAT" in other else "1.60"
    found = offers(f"Supplier,Price,Discount %,{other} / A,2.00,20,{cell} / B,4.00,20,")
    assert found == [Offer("A", [(1, "1.6")]), Offer("B", [(1, "3.2")])]


def test_the_only_price_of_a_seller_is_not_to_be_ignored():
    with pytest.raises(InputError, match=r"line 3: the only price .* Move it to 'Price'\.$"):
        offers("Supplier,Price,Sale price / A,2, / B,,1.5")


def test_the_lines_of_a_priced_bill_are_different_items():
    text = "Comment,Designator,Supplier 1,Supplier Unit Price 1 / 10k,R1,A,1 / 1u,C1,B,2"
    assert PriceList(saved("list.csv", text)).items == ["10k", "1u"]


def test_each_size_of_pack_is_an_offer():
    assert offers("Supplier,Supplier Unit Price,Packaging / A,3,Loose / A,2,10") == [
        Offer("A (Loose)", [(1, 3)]),
        Offer("A (10)", [(1, 2)], order_multiple=10),
    ]


def test_an_item_is_found_by_its_code_or_its_name():
    first = saved("odoo.csv", "Vendor,Product,Price / A,[B1] Crate,1 / A,[B2] Box,2 / A,[B3] Box,3")
    listed = PriceList([first, saved("other.csv", "Vendor,Item,Price / C,B2,4")])
    names = "b1", "Crate", "[B1] Kiste", "[B9] Crate", "Box"
    assert [listed.known_as(name) for name in names] == [*["[B1] Crate"] * 3, None, None]
    assert {offer.seller for offer in listed.quotes("[B2] Box").offers} == {"A", "C"}


def test_pairs_of_columns_with_the_same_headers_are_tiers():
    found = offers("Supplier,Qty,Price,Qty,Price / A,1,5,10,4 / B,5,3,,")
    assert found == [Offer("A", [(1, 5), (10, 4)]), Offer("B", [(5, 3)])]


@pytest.mark.parametrize(
    ("bill", "demand", "notice"),
    [
        (
            "MPN,Qty,Refs / AX,5,K1 K2 K3",
            5,
            "line 2: the quantity is 5, but 'K1 K2 K3' names 3 fitted parts. The quantity counts.",
        ),
        (
            "MPN,Refs / AX,U1A / AX,U1B",
            1,
            "lines 2 and 3: 'U1A' and 'U1B' name the same part, which is bought once.",
        ),
    ],
)
def test_a_demand_that_differs_from_the_references_gets_a_notice(bill, demand, notice):
    listed = PriceList(saved("parts.csv", PARTS))
    [need] = read_demands(saved("bill.csv", bill), listed)
    assert need.demand == demand
    assert [each for each in listed.notices if "bill.csv" in each] == [f"bill.csv, {notice}"]


def test_a_flat_price_is_no_unit_price():
    with pytest.raises(InputError, match="no column is called unit_price"):
        offers("Supplier,Qty,Flat price / A,100,50")


def test_a_list_without_stock_says_so_once():
    listed = PriceList(saved("parts.csv", PARTS))
    notices = listed.notices + [n for item in listed.items for n in listed.quotes(item).notices]
    assert notices == ["parts.csv: No capacity is given, so it is taken as no limit."]
    [notice] = PriceList(saved("list.csv", "seller,price,stock / A,1,5 / B,2,")).quotes().notices
    assert notice.endswith("taken as no limit: 'B'.")


@pytest.mark.parametrize("name", ["**Alder**", "<b>Alder</b>", "The Alder Company"])
def test_terms_for_another_spelling_of_a_seller_are_not_dropped(name):
    listed = PriceList(saved("parts.csv", PARTS), with_terms=True)
    listed.add_terms(saved("terms.csv", f"Supplier,Shipping / {name},9"))
    with pytest.raises(InputError, match="may be 'Alder'"):
        listed.terms.strangers(listed.sellers)


@pytest.mark.parametrize(
    "text",
    [
        "Supplier,Shipping (UPS Ground),Postcode / Alder,9,10115",
        "Supplier,Flat Rate Shipping ($),Customer since / Alder,9,2019",
        "Supplier,Standard shipping,Shipping type / Alder,9,UPS Ground",
        "Supplier,Shipping,Delivery,Account / Alder,9,3-5 days,20417",
        "Lieferant;Kundennummer;Versandkosten / Alder;20417;9,00",
    ],
)
def test_what_does_not_change_the_freight(text):
    assert terms(text)["Alder"].freight == 9


@pytest.mark.parametrize(
    "footer",
    [
        ",,Subtotal:,$14.00",
        ",,Merchandise total (2 items),$14.00 / ,,Shipping,$0.00 / ,,Tax,$1.40 / ,,Total,$15.40",
        ",Order total,$14.00,",
        "Total,6,,$14.00",
        ",6,Subtotal,$14.00",
        "Alder total,,,$14.00 / ,,Shipping,TBD",
    ],
)
def test_a_cart_ends_in_totals(footer):
    found = offers(
        f"MPN,Qty,Unit Price,Ext. Price / AX,4,$1.00,$4.00 / BX,2,$5.00,$10.00 / {footer}"
    )
    assert found == [Offer("list", [(4, 1)]), Offer("list", [(2, 5)])]


def for_ten_boards(bill, **options):
    return demands(bill, times=10, **options)


CART = "MPN,Qty,Unit Price,Ext. Price / AX,4,$1.00,$4.00"
QUESTIONS = [
    # Words left over.
    (terms, "Supplier,Freight (%) / Alder,8", "freight as a percentage"),
    (terms, "Supplier,Freight % / Alder,8", "freight as a percentage"),
    (terms, "Supplier,Shipping (per item) / Alder,1", "freight by the unit"),
    (terms, "Supplier,Shipping per kg,Min spend / Alder,1,9", "freight by the unit"),
    (terms, "Lieferant,Versandkosten je kg / Alder,1", "freight by the unit"),
    (terms, "Supplier,Shipping (EUR/pc) / Alder,1", "freight by the unit"),
    (terms, "Supplier,Shipping (orders over 150) / Alder,30", "depends on the size"),
    (terms, "Supplier,Shipping,Minimum order (units) / Alder,5,180", "minimum order in units"),
    (terms, "Supplier,Shipping,MOQ / Alder,5,180", "minimum order in units"),
    (terms, "Supplier,Discount % (first order) / Alder,5", "'first order' in the header"),
    (terms, "Supplier,Shipping,Free shipping from (pcs) / Alder,5,9", "'pcs' in the header"),
    (terms, "Supplier,Discount (30 days) / Alder,2%", "'30 days' in the header"),
    (offers, "Supplier,Price each (pack of 5) / A,1", "'pack of 5' in the header"),
    (offers, "Supplier,Price (members only) / A,1", "'members only' in the header"),
    (offers, "Supplier,Price,Setup (per colour) / A,1,5", "'per colour' in the header"),
    (offers, "Supplier,Price,Price for / A,1,Each (Pack of 5)", "is not understood"),
    (offers, "Supplier,Price,Price for / A,1,100 sheets", "is not understood"),
    (for_ten_boards, "MPN,Qty (5 boards) / AX,20", "'5 boards' in the header"),
    *(
        (offers, f"Supplier,Price,Stock ({remark}) / A,1,5", f"'{remark}' in the header")
        for remark in ("Reserved", "Full Reels", "In Thousands", "On Order", "Next Week")
    ),
    # Rivals, and money.
    (offers, "Supplier,Price,Stock (Berlin),Stock (Paris) / A,1,5,7", "the column capacity"),
    (offers, "Supplier,Price,Import duty % / A,1,25", "the total lacks whatever it adds"),
    (terms, "Supplier,Shipping,Shipping type / Alder,1,per unit", "freight by the unit"),
    (terms, "Supplier,Shipping,Basis / Alder,1,each / Birch,9,order", "'Basis' is not applied"),
    (terms, "Supplier,Shipping,Delivery / Alder,5,7", "could be the column freight"),
    (terms, "Supplier,Shipping,Packing / Alder,5,7", "'Packing' is not applied"),
    (offers, "Supplier,Price,Shipping,Shipping basis / A,1,2,Per item", "freight by the unit"),
    (offers, "Supplier,Price,Estimated Tariff / A,1,0.25", "'Estimated Tariff' is not"),
    (offers, "Supplier,Price,Import tax / A,1,25%", "'Import tax' is not"),
    (offers, "Supplier,Price,Country levy amount ($) / A,1,2", "is not applied"),
    (offers, "Supplier,Price,Kupferanteil / A,1,0.25 / B,1,0.10", "'Kupferanteil' is not"),
    (offers, "Supplier,Price,Cost / A,3,2", "could be the column unit_price"),
    (offers, "Supplier,Price,Price / A,3,2", "unit_price=list.csv:C"),
    (offers, "Supplier,Price,Stock,Limit / A,3,90,5", "could be the column capacity"),
    (offers, "Supplier,Price,Stock,Stock,Stock / A,3,90,5,7", "capacity=list.csv:D"),
    (demands, "MPN,Required,Shortage / AX,10,6", "'Shortage' is not applied"),
    (demands, "MPN,Qty,Qty / AX,10,6", "demand=bill.csv:C"),
    (demands, "item,demand,To buy / AX,10,6", "could be the column demand"),
    (demands, "MPN,Qty,Qty for 5 boards / AX,4,20", "is not applied"),
    (for_ten_boards, "MPN,Required,To buy / AX,10,6 / BX,5,1", "could be the column demand"),
    (demands, "MPN,Qty,Buy? / AX,2,Yes / BX,1,No", "'Buy?' is not applied"),
    (terms, "Supplier,Shipping,Applies to / Alder,30,small orders", "'Applies to' is not"),
    (terms, "Supplier,Shipping,Notes / Alder,30,orders under 150", "'Notes' is not applied"),
    (terms, "Supplier,Discount %,Discount applies to / Alder,9,first order", "is not applied"),
    (terms, "Supplier,Discount %,Discount on / Alder,9,freight", "'Discount on' is not applied"),
    (terms, "Supplier,Shipping,Per item? / Alder,5,Yes", "'Per item?' is not applied"),
    (terms, "Supplier,Min order,Shipping 3 days / Alder,5,9", "'Shipping 3 days'"),
    (terms, "Supplier,Min order,Delivery expenses / Alder,5,9", '"freight=Delivery expenses"'),
    (terms, "Supplier,Shipping,Fuel surcharge % / Alder,5,9", "takes off. Use ignore="),
    (terms, "Supplier,Shipping,Active / Alder,5,Yes / Birch,9,No", "'Active' is not applied"),
    (demands, "MPN,Qty,Setup Quantity / AX,2,4", "change the quantities"),
    (demands, "MPN,Qty,Supplied by / AX,2,Customer (free issue)", "may or may not mean"),
    (offers, "Supplier,Price,Volume price / A,1,0.8", "'Volume price' is not applied"),
    (offers, "Supplier,Price,Discount %,Discount applies / A,1,9,No", "'Discount applies' is not"),
    (demands, "MPN,Have,Short,Qty / AX,6,4,10", "'Have' is not applied"),
    (demands, "MPN,Owned,Missing,Total Qty / AX,6,4,10", "'Owned' is not applied"),
    (demands, "MPN,Qty / AX,2 / Optional (not in total): / BX,3", "some parts are not bought"),
    (terms, "Supplier,Discount rate / Alder,0.15", "may be a fraction"),
    (offers, "Supplier,Price,Lead time surcharge / A,1,5", "'Lead time surcharge' is not"),
    (offers, "Supplier,Price,Freight class EUR / A,1,5", "'Freight class EUR' is not"),
    (
        offers,
        "Shop,MPN,Part name,Price / A,X,Nuts (25 pack),8 / B,X,Nut,1",
        "may change the prices",
    ),
    (demands, "MPN,Qty,Qty x 10 kits / AX,4,40", "'Qty x 10 kits' is not applied"),
    (demands, "MPN,Required,Have,Missing / AX,10,4,6", "'Have' is not applied"),
    (demands, "MPN,Qty,Already owned / AX,1,Yes / BX,3,No", "'Already owned' is not applied"),
    # Marks.
    (demands, "MPN,Qty,Notes / AX,2,Alternate", "may or may not mean"),
    (demands, "MPN,Qty,Description / AX,2,Jumper (default not installed)", "may or may not mean"),
    (
        demands,
        "MPN,Qty,Notes / Main,, / AX,2, / Alternatives,, / BX,1,",
        "some parts are not bought",
    ),
    (demands, "MPN,Qty,Description / AX,2,DNS", "may or may not mean"),
    (demands, "MPN,Qty,Notes / AX,2,DNP if the LDO is used", "may or may not mean"),
    (demands, 'MPN,Qty,Description / AX,2,"PCB, unpopulated"', "may or may not mean"),
    (demands, "MPN,Qty,Designator,Notes / AX,2,R1 R2,R2 DNP", "may or may not mean"),
    (demands, "MPN,Qty,Designator / AX,3,R1 R2 R3 (DNP)", "for all, or for the last"),
    (demands, "MPN,Qty / AX,2 / Not fitted in rev B: / BX,1", "some parts are not bought"),
    (demands, "R1 is DNP / MPN,Qty,Designator / AX,2,R1 R2", "some parts are not bought"),
    (demands, 'MPN,Qty,Designator / AX,2,"R1, R2, DNP: R3" / BX,1,C1', "may or may not mean"),
    (demands, "Section,MPN,Qty / Main,AX,2 / DNP,BX,3 / ,CX,1", "the lines below it too"),
    (demands, "MPN,Qty,Notes / AX,3,one of them DNP", "may or may not mean"),
    (demands, "MPN,Qty,Refs / AX,2,R1 R2* / * not fitted", "some parts are not bought"),
    (demands, "MPN,Qty,Refs,Comment / AX,2,R1 R2,R2 only on rev A", "may or may not mean"),
    (demands, "MPN,Qty,BOM Structure / AX,2,Reference", "may or may not mean"),
    (demands, "Ref,Qty,MPN / R1,1,AX / Not needed yet,, / R2,1,BX", "some parts are not bought"),
    (demands, "MPN,Qty,Refs,DNP refs / AX,3,R1 R2 R3,R2", "'DNP refs' is not applied"),
    (demands, 'MPN,Qty,Refs,Value / AX,3,R1 R2 R3,"1k, DNP, 1k"', "may or may not mean"),
    # One part, or two.
    (demands, "Ref,Qty,MPN / H1,4,AX / H1,4,AX", "the same part, or two parts"),
    (demands, "Ref,MPN,Sheet / U1,AX,Left / U1,AX,Right", "the same part, or two parts"),
    (demands, "Ref,Qty,MPN / R1A,1,AX / R1B,1,AX", "the same part, or two parts"),
    (demands, "Ref,Qty,MPN / Main: / U1,1,AX / Aux: / U1,1,AX", "the same part, or two parts"),
    (demands, "Ref,Qty,MPN / U1.1,1,AX / U1.2,1,AX", "the same part, or two parts"),
    (offers, "Seller,Price,Stock,Package / X,1.50,100,4", "pack_size"),
    # Further prices.
    (offers, "Supplier,Price,A1,B1 / A,20,50,15", "'B1' could hold the prices of a tier from 'A1'"),
    (offers, "Supplier,Price,Bulk / A,20,15", "write the break as its header"),
    (offers, "Supplier,Price,Zq 1 / A,0.2,5", "write the break as its header"),
    (offers, "Supplier,Old price,Discount %,Net price / A,2,10,1.5", "may be in the net price"),
    (offers, "Supplier,Unit price,Packaging / A,2,Strip of 10", "is not understood"),
    (offers, "Supplier,Unit price,Packaging / A,2,$3", "is no number of units"),
    # What the file says twice.
    (demands, "MPN,Required,Stock,Reorder level / AX,10,4,6", "'Reorder level' is not applied"),
    (offers, "Supplier,Price,Market adjustment / A,1,$0.25", "is not applied"),
    (demands, "Item no.,MPN,Qty / 1,AX,2 / 1.1,BX,4", "several levels"),
    (offers, "Part,Description,Unit,Price / X,Screws in packs of 100,Pack,9", "per pack of 100"),
    (demands, 'MPN,Qty,References / AX,1,"LED_A, LED_B"', "names 2 fitted parts"),
    (for_ten_boards, "Bill for 5 boards / MPN,Qty / AX,20", "may be for a batch"),
    (terms, "Supplier,Shipping / Alder,12 / Freight is charged per kg", "cannot be applied"),
    (demands, "MPN,Qty,References / AX,2,R1-R4", "the quantity is 2, but 'R1-R4' names 4"),
    (demands, 'MPN,Qty,Location on PCB / AX,1,"R1, R2, R3" / BX,1,C1', "names 3 fitted parts"),
    (demands, "MPN,Qty,Unit Cost,Ext. Cost / AX,2,1,20 / BX,1,2,2", "'20' is not '2' times '1'"),
    *(
        (demands, f'MPN,Qty,Designator / AX,2,"{cell}"', "names 3 fitted parts")
        for cell in ("D1|D2|D3", "R1, R2 and R3", "R1, R2, and R3", "R1,2,3", "R1:R3")
    ),
    (demands, "MPN,Qty / AX,4 / BX,3 / Total,9", "is not the sum"),
    (for_ten_boards, "MPN,Qty,Refs / AX,6,R1 R2 / BX,3,C1", "is 3 times its references"),
    (offers, f"{CART} / ,,Subtotal,$9.00", "is not the sum"),
    (offers, f"{CART} / ,,Subtotal,$4.00 / ,,Shipping,$8.00", "is not applied"),
    (offers, "Supplier,Qty,Price,Amount / A,100,5,5.00", "is not 100 times the price"),
    (offers, "Supplier,Unit price,Case pack,Case price / A,5,10,40", "is not 10 times the price"),
]


@pytest.mark.parametrize(("read", "text", "question"), QUESTIONS)
def test_each_answer_to_a_question_gets_past_it(read, text, question):
    with pytest.raises(InputError, match=re.escape(question)) as asked:
        read(text)
    answers = re.findall(r'(column|ignore)="(.*?)"', str(asked.value))
    assert answers
    for option, value in answers:
        options = {"column": [], "ignore": []} | {option: [value]}
        try:
            read(text, **options)
        except InputError as error:  # about the third of three columns
            assert str(error) != str(asked.value)
            option, value = re.findall(r'(column|ignore)="(.*?)"', str(error))[0]
            options[option].append(value)
            read(text, **options)


@pytest.mark.parametrize("header", ["Order value from", "Up to", "Zone"])
def test_freight_in_bands_is_called_so(header):
    with pytest.raises(InputError, match="Freight in bands cannot be applied"):
        terms(f"Supplier,{header},Shipping / Alder,1,25 / Alder,100,15")


def test_a_column_can_be_named_by_its_letter():
    text = "Quotes,, / Supplier,Price,Price / A,3,2"
    assert offers(text, column="unit_price=C") == [Offer("A", [(1, 2)])]
    assert offers(text, ignore="C") == [Offer("A", [(1, 3)])]
    assert demands("MPN,Qty,Qty / AX,1,2", column="demand=C") == {"AX": 2}
    with pytest.raises(InputError, match=r"Call it parts\.csv:B or bill\.csv:B"):
        demands("MPN,Qty,Qty / AX,1,2", ignore="B")
    assert demands("MPN,Qty,Qty / AX,1,2", ignore="bill.csv:B") == {"AX": 2}


# Each of these changes what a number means, in a way that the reader could not just leave out.
QUALIFIERS = [
    "%",
    "per kg",
    "per 100",
    "orders over 500",
    "in thousands",
    "boxes",
    "every third",
    "zq",
]
HEADERS = ["Duty", "Extra", "Estimated levy", "Total zq", "Weight fee", "Zq", "Value added"]
REMARKS = ["no load", "DNS", "nF", "do not place", "NP", "not", "fit", "R7", "12 V", "see", "spare"]


def clean_file(rng):
    """A reader, and the rows of a file that it reads."""
    numbers = rng.sample(range(3, 90), 4)
    return rng.choice(
        [
            (offers, [["Supplier", "Price", "Stock"], ["A", *numbers[:2]], ["B", *numbers[2:4]]]),
            (demands, [["MPN", "Qty"], ["AX", numbers[0]], ["BX", numbers[1]]]),
            (terms, [["Supplier", "Shipping", "Min order"], ["Alder", *numbers[:2]]]),
        ]
    )


def outcome(read, rows):
    try:
        return read(" / ".join(",".join(map(str, row)) for row in rows))
    except InputError:
        return None


@pytest.mark.parametrize("seed", range(3))
def test_nothing_that_is_added_to_a_clean_file_passes_or_acts_in_silence(seed):
    """A qualifier or a charge must not be dropped, and a remark must not change anything."""
    rng, remarks_read = random.Random(seed), []
    for _ in range(60):
        read, rows = clean_file(rng)
        clean = outcome(read, rows)
        assert clean

        header, qualifier = rows[0].copy(), rng.choice(QUALIFIERS)
        at = rng.randrange(1, len(header))
        header[at] = rng.choice(["{} ({})", "{} [{}]", "{} {}"]).format(header[at], qualifier)
        found = outcome(read, [header, *rows[1:]])
        if found and (header[at][:5], qualifier) == ("Price", "per 100"):
            assert found[0].tiers[0].unit_price == Decimal(rows[1][1]) / 100
        elif found:  # then the demand counts the same kilograms or boxes as the prices
            assert (read, at) == (offers, 1) or qualifier == "per kg", header
            assert qualifier in ("per kg", "boxes"), header
            assert found == clean

        charge = rng.choice(["${}.25", "{}%", "{}.50 EUR"])
        amounts = [row[1] - 1 if read is demands else charge.format(row[1]) for row in rows[1:]]
        cells = [rng.choice(HEADERS), *amounts]
        added = [[*row, cell] for row, cell in zip(rows, cells, strict=True)]
        assert outcome(read, added) is None, added

        words = (" ".join(["part", *rng.sample(REMARKS, 3), "here"]) for _ in rows[1:])
        cells = [rng.choice(["Description", "Notes", "Zq"]), *words]
        added = [[*row, cell] for row, cell in zip(rows, cells, strict=True)]
        remarks_read.append(outcome(read, added) is not None)
        assert outcome(read, added) in (None, clean), added
    assert sum(remarks_read) > 0.8 * len(remarks_read)
