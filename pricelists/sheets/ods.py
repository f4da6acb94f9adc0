"""The cells of an ods workbook."""

from collections.abc import Iterator
from itertools import product
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from tierbid.pricelists.sheets.cell_formats import (
    Cell,
    CellFormat,
    SheetCells,
    check_extent,
    look_of,
)


class Ods:
    """One part of the archive holds all sheets, so all are read on opening."""

    def __init__(self, archive: ZipFile, name: str) -> None:
        self._name = name
        self._formats: dict[str, str] = {}
        self._styles: dict[str, dict[str, str]] = {}
        self._sheets: dict[str, SheetCells] = {}
        self.is_visible: dict[str, bool] = {}
        self._start_sheet()
        for part in sorted({"styles.xml", "content.xml"} & set(archive.namelist()), reverse=True):
            with archive.open(part) as file:
                for _, element in iterparse(file):
                    self._read(element)

    def sheets(self, titles: list[str]) -> Iterator[SheetCells]:
        return map(self._sheets.__getitem__, titles)

    def _start_sheet(self) -> None:
        self._found, self._row = SheetCells(), 0
        self._values: dict[Cell, object] = {}
        self._column_styles: list[str] = []

    def _read(self, element: Element) -> None:
        tag = _local(element.tag)
        if tag in ("number-style", "currency-style", "percentage-style"):
            self._formats[_attributes(element)["name"]] = "".join(map(_format_part, element))
        elif tag == "style":
            style = {k: v for part in element.iter() for k, v in _attributes(part).items()}
            parent = self._styles.get(style.get("parent-style-name", ""), {})
            self._styles[style.get("name", "")] = parent | style
        elif tag == "table-column":
            column = _attributes(element)
            count = min(int(column.get("number-columns-repeated", 1)), 2**14)
            self._column_styles += [column.get("default-cell-style-name", "")] * count
        elif tag == "table-row":
            self._read_row(element)
            element.clear()
        elif tag == "table":
            table = _attributes(element)
            style = self._styles.get(table.get("style-name", ""), {})
            self._found.fill(self._values, self._name)
            self._sheets[table.get("name", "")] = self._found
            self.is_visible[table.get("name", "")] = style.get("display") != "false"
            self._start_sheet()

    def _read_row(self, element: Element) -> None:
        row, column = self._row, 0
        self._row += int(_attributes(element).get("number-rows-repeated", 1))
        for child in element:
            cell = _attributes(child)
            first, column = column, column + int(cell.get("number-columns-repeated", 1))
            if not len(child) and "value-type" not in cell and "formula" not in cell:
                continue
            check_extent(self._name, self._row)
            check_extent(self._name, 1, len(self._values) + (self._row - row) * (column - first))
            places = list(product(range(row, self._row), range(first, column)))
            self._values.update(dict.fromkeys(places, _value(cell, child)))
            default = "".join(self._column_styles[first : first + 1])
            if look := self._look(cell.get("style-name", default), cell):
                self._found.looks.update(dict.fromkeys(places, look))
            if (cell.get("value-type") == "error" or ("formula" in cell and not len(child))) and (
                "value" not in cell or len(child)
            ):
                fault = "".join(child.itertext()) or "=..."
                self._found.faults.update(dict.fromkeys(places, fault))
            down, across = (
                int(cell.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns")
            )
            if down * across > 1:
                self._found.merged.append(((row, first), (row + down - 1, first + across - 1)))
            for note in child.iterfind("{*}annotation/{*}p"):
                self._found.comments.append((row + 1, "".join(note.itertext())))

    def _look(self, name: str, cell: dict[str, str]) -> CellFormat | None:
        style = self._styles.get(name, {})
        typed = "0%" if cell.get("value-type") == "percentage" else f'0"{cell.get("currency", "")}"'
        number_format = self._formats.get(style.get("data-style-name", ""), "")
        struck = style.get("text-line-through-style", "none") != "none"
        return look_of(number_format if look_of(number_format) else typed, struck)


def _value(cell: dict[str, str], element: Element) -> object:
    if "value" in cell:
        return float(cell["value"])
    if "boolean-value" in cell:
        return cell["boolean-value"].lower() == "true"
    if "date-value" in cell:
        return cell["date-value"].removesuffix("T00:00:00")
    return cell.get("string-value") or "\n".join(map(_text, element.iterfind("{*}p")))


def _text(element: Element) -> str:
    """Spaces, tabs and line breaks can be elements of their own."""
    own = " " if _local(element.tag) in ("s", "tab", "line-break") else element.text or ""
    return own + "".join(_text(child) + (child.tail or "") for child in element)


def _format_part(part: Element) -> str:
    """Spell a part of a style as a spreadsheet's format does."""
    if _local(part.tag) == "number":
        return "0" * min(max(int(_attributes(part).get("min-integer-digits", 1)), 1), 30)
    text = part.text or ""
    return "%" if text.strip() == "%" else f'"{text}"'


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.items()}
