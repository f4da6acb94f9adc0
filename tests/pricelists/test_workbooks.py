"""What only a workbook can hold: sheets, formats, formulas, and far more than its size shows."""

import re
import zipfile
from datetime import date

import pytest
from openpyxl import Workbook

from tierbid.solver import InputError, Offer, read_offers

HEADER = ["Supplier", "Qty", "Price", "Stock"]
SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "quotes.xlsx"


def save(path, formats=None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell, number_format in (formats or {}).items():
            sheet[cell].number_format = number_format
    book.save(path)
    return path


def edit(path, old, new):
    """Change the sheet's XML, to get what openpyxl does not write."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[SHEET], count = re.subn(old, new, parts[SHEET])
    assert count
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)


def test_a_numeric_cell_is_never_ambiguous_and_loses_its_noise(path):
    save(path, Q=[["Title"], [], HEADER, [4711, 1, 1.255, 900.0], [None, 100, 0.1 + 0.2]])
    for decimal in (None, ","):
        assert read_offers(path, decimal=decimal) == [
            Offer("4711", [(1, "1.255"), (100, "0.3")], 900)
        ]


def test_a_numeric_cell_says_nothing_about_typed_ones(path):
    save(path, Q=[HEADER, ["A", 1, 0.5, 9], ["B", 1, "1,250", 9]])
    with pytest.raises(InputError, match=r"sheet 'Q', row 3: .*ambiguous"):
        read_offers(path)


@pytest.mark.parametrize("euro", ["#,##0.00\\ [$€-407]", '0.00 "EUR"', '_-* #,##0.00\\ "€"_-;\\-0'])
def test_currencies_in_formats_are_not_mixed(path, euro):
    formats = {"C2": '"$"#,##0.00', "C3": euro}
    save(path, formats, Q=[HEADER, ["A", 1, 2, 9], ["B", 1, 2, 9]])
    with pytest.raises(InputError, match=r"rows 2 and 3: .*\$ and EUR"):
        read_offers(path)


def test_a_formula_counts_by_its_result_and_never_as_an_empty_cell(path):
    save(path, Q=[HEADER, ["A", 1, 2, 5], ["B", 1, 2, "=4+5"]])
    with pytest.raises(InputError, match=r"row 3: .*formula with no saved result"):
        read_offers(path)
    edit(path, rb"</f><v ?/>|</f><v></v>", b"</f><v>9</v>")
    assert [offer.capacity for offer in read_offers(path)] == [5, 9]


def test_a_range_that_became_a_date_is_refused(path):
    save(path, Q=[HEADER, ["A", date(2026, 1, 9), 2, 9]])
    with pytest.raises(InputError, match="is a date"):
        read_offers(path)


def test_the_sheet_is_found_or_asked_for(path):
    first, second = [HEADER, ["A", 1, 2, 9]], [HEADER, ["B", 1, 2, 9]]
    assert read_offers(save(path, Cover=[["Our quote"]], May=first))[0].seller == "A"
    save(path, May=first, June=second)
    assert read_offers(path, sheet="june")[0].seller == "B"
    for sheet, message in [(None, "'May', 'June'.* sheet=.May"), ("July", "no sheet 'July'")]:
        with pytest.raises(InputError, match=message):
            read_offers(path, sheet=sheet)


def test_a_wrong_stated_size_loses_no_rows(path):
    save(path, Q=[HEADER, ["A", 1, 2, 9], ["B", 1, 2, 9]])
    edit(path, b'ref="A1:D3"', b'ref="A1:C2"')
    assert [offer.capacity for offer in read_offers(path)] == [9, 9]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"</sheetData>", b" " * 2**25 + b"</sheetData>", "unzips to 32 MB"),
        (b"</sheetData>", b"", "is damaged"),
        (b'<row r="2"', b'<row r="2000000000"', "past the limit"),
    ],
    ids=["small only when zipped", "cut short", "a row far down"],
)
def test_oversized_and_damaged_workbooks_are_refused(path, old, new, message):
    edit(save(path, Q=[HEADER, ["A", 1, 2, 9]]), old, new)
    with pytest.raises(InputError, match=message):
        read_offers(path)


@pytest.mark.parametrize("start", [b"\xd0\xcf\x11\xe0", b"%PDF-1.7", b"PK\x03\x04"])
def test_other_formats_say_how_to_save(path, start):
    path.write_bytes(start + bytes(100))
    with pytest.raises(InputError, match="Save it as xlsx or CSV"):
        read_offers(path)


@pytest.mark.parametrize("stray", ["A1048576", "XFD2", "XFD1048576"])
def test_a_stray_cell_far_away_costs_no_room_and_moves_nothing(path, stray):
    book = Workbook()
    for row in (["Title"], [], HEADER, ["A", 1, 200, 9], [], ["B", 1, 3, "lots"]):
        book.active.append([None, *row] if stray != "A1048576" else row)
    book.active["C4" if stray == "A1048576" else "D4"].number_format = '0.00" / 100"'
    for sheet in (book.active, *(book.create_sheet() for _ in range(19))):
        sheet[stray] = "x"
    book.save(path)
    with pytest.raises(InputError, match="row 6: the capacity 'lots'"):
        read_offers(path)
    found = read_offers(path, ignore="D" if stray == "A1048576" else "E")
    assert found == [Offer("A", [(1, 2)]), Offer("B", [(1, 3)])]


def test_a_stray_cell_in_an_ods_file(tmp_path):
    def row(*cells, gap=1):
        texts = "".join(f"<table-cell><p>{cell}</p></table-cell>" for cell in cells)
        return f'<table-row><table-cell number-columns-repeated="{gap}"/>{texts}</table-row>'

    empty = '<table-row number-rows-repeated="1048573"/>'
    rows = row(*HEADER) + row("A<s/>B", 1, 2, 9) + empty + row("x", gap=16383)
    with zipfile.ZipFile(path := tmp_path / "quotes.ods", "w") as archive:
        archive.writestr("content.xml", f'<document><table name="Q">{rows}</table></document>')
    assert read_offers(path) == [Offer("A B", [(1, 2)], 9)]
