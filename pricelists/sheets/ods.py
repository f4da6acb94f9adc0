"""The formats, errors, merged cells and comments of an ods workbook."""

from itertools import product
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from tierbid.pricelists.sheets.cell_formats import Look, Markup, check_extent, look_of


class Ods:
    """calamine reads every sheet on opening, so all are walked and measured before it does."""

    def __init__(self, archive: ZipFile, name: str) -> None:
        self._name = name
        self._formats: dict[str, str] = {}
        self._styles: dict[str, dict[str, str]] = {}
        self._sheets: dict[str, Markup] = {}
        self._start_sheet()
        for part in sorted({"styles.xml", "content.xml"} & set(archive.namelist()), reverse=True):
            with archive.open(part) as file:
                for _, element in iterparse(file):
                    self._read(element)

    def markup(self, title: str) -> Markup:
        return self._sheets[title]

    def _start_sheet(self) -> None:
        self._markup, self._row, self._width = Markup(), 0, 0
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
            self._sheets[_attributes(element).get("name", "")] = self._markup
            self._start_sheet()

    def _read_row(self, element: Element) -> None:
        row, column = self._row, 0
        self._row += int(_attributes(element).get("number-rows-repeated", 1))
        for child in element:
            cell = _attributes(child)
            first, column = column, column + int(cell.get("number-columns-repeated", 1))
            if not len(child) and "value-type" not in cell and "formula" not in cell:
                continue
            self._width = max(self._width, column)
            check_extent(self._name, self._row, self._width)
            places = list(product(range(row, self._row), range(first, column)))
            default = "".join(self._column_styles[first : first + 1])
            if look := self._look(cell.get("style-name", default), cell):
                self._markup.looks.update(dict.fromkeys(places, look))
            if (cell.get("value-type") == "error" or ("formula" in cell and not len(child))) and (
                "value" not in cell or len(child)
            ):
                fault = "".join(child.itertext()) or "=..."
                self._markup.faults.update(dict.fromkeys(places, fault))
            down, across = (
                int(cell.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns")
            )
            if down * across > 1:
                self._markup.merged.append(((row, first), (row + down - 1, first + across - 1)))
            for note in child.iterfind("{*}annotation/{*}p"):
                self._markup.comments.append((row + 1, "".join(note.itertext())))

    def _look(self, name: str, cell: dict[str, str]) -> Look | None:
        style = self._styles.get(name, {})
        typed = "0%" if cell.get("value-type") == "percentage" else f'0"{cell.get("currency", "")}"'
        number_format = self._formats.get(style.get("data-style-name", ""), "")
        struck = style.get("text-line-through-style", "none") != "none"
        return look_of(number_format if look_of(number_format) else typed, struck)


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
