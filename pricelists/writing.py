"""Writes offers and orders. A name stays text, whatever a spreadsheet would make of it."""

import csv
import io
from collections.abc import Iterable, Sequence
from decimal import Decimal
from pathlib import Path

from tierbid.aligned import Value
from tierbid.errors import InputError
from tierbid.files import write_file
from tierbid.pricelists.cell_text import guard_name
from tierbid.solver import Offer, plain

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
_SPREADSHEET_DIGITS = 15
_MARGIN, _WIDEST = 5, 60  # of a column, in characters


def offers_csv(offers: Iterable[Offer]) -> str:
    """Write offers as a price list that `read_offers` reads back to the same offers.

    Args:
        offers: Those for one item. A seller with no stock, or with no break within its stock, has
            nothing to sell and is left out.

    Returns:
        The text of a CSV file.

    Examples:
        >>> print(offers_csv([Offer("Alder", [(1, "9.5"), (100, "9.1")], 500)]), end="")
        seller,min_qty,unit_price,capacity
        Alder,1,9.5,500
        Alder,100,9.1,500
    """
    selling = [offer for offer in offers if offer.capacity != 0 and offer.tiers]
    header = ["seller", "min_qty", "unit_price", "capacity"]
    if any(o.order_multiple > 1 or o.min_order > max(o.tiers[0].min_qty, 1) for o in selling):
        header += ["min_order", "order_multiple"]
    if any(offer.fixed_cost or offer.pricing != "all_units" for offer in selling):
        header += ["fixed_cost", "pricing"]
    rows: list[Sequence[Value]] = [header]
    for offer in selling:
        terms = [getattr(offer, name) for name in header[3:]]
        rows += [(offer.seller, *tier, *terms) for tier in offer.tiers]
    return delimited(rows)


def save_table(rows: Sequence[Sequence[Value]], path: Path) -> None:
    """Save a table as CSV, TSV or xlsx.

    Args:
        rows: The header, and then the rows.
        path: The file, whose suffix is one of `TABLE_SUFFIXES`. Its folder is made if need be.

    Raises:
        InputError: If the file cannot be written.
    """
    suffix = path.suffix.lower()
    if suffix == ".xlsx":
        data = _workbook(rows)
    else:
        text = delimited(rows, "\t" if suffix == ".tsv" else ",")
        # Excel takes a file without a byte-order mark for the local code page.
        data = text.encode("ascii" if text.isascii() else "utf-8-sig")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_file(path, [data])
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def delimited(rows: Iterable[Sequence[Value]], separator: str = ",") -> str:
    """Rows as the text of a CSV file, with every digit of each amount and with names guarded."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator="\n")
    writer.writerows([_text(value) for value in row] for row in rows)
    return text.getvalue()


def _text(value: Value) -> Value:
    if isinstance(value, str):
        return guard_name(value)
    return plain(value) if isinstance(value, Decimal) else value


def _workbook(rows: Sequence[Sequence[Value]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    sheet = book.active
    sheet.title = "Order"
    for row in rows:
        sheet.append([_storable(value) for value in row])
    for column in sheet.columns:
        for cell in column:
            if isinstance(cell.value, str):
                cell.data_type = "s"
                cell.quotePrefix = guard_name(cell.value) != cell.value  # text when edited, too
            elif isinstance(cell.value, Decimal):
                places = len(plain(cell.value).partition(".")[2])
                cell.number_format = "#,##0." + "0" * max(places, 2)
        column[0].font = Font(bold=True)
        width = max(len(str(cell.value or "")) for cell in column)
        sheet.column_dimensions[column[0].column_letter].width = min(width + _MARGIN, _WIDEST)
    sheet.freeze_panes = "A2"
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _storable(value: Value) -> Value:
    """An amount with more digits than a spreadsheet's numbers hold keeps them all as text."""
    if not isinstance(value, Decimal):
        return value
    digits = plain(value.copy_abs()).replace(".", "").strip("0")
    return plain(value) if len(digits) > _SPREADSHEET_DIGITS else value
