"""The cells of an xlsx workbook. calamine gives the values, and a search of the XML the rest."""

import html
import io
import posixpath
import re
from collections.abc import Iterator
from functools import lru_cache
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from python_calamine import CalamineWorkbook

from tierbid.pricelists.sheets.cell_formats import (
    MAX_CELLS,
    Cell,
    CellFormat,
    SheetCells,
    check_extent,
    look_of,
)
from tierbid.pricelists.sheets.grid import column_letter

# The formats that a workbook need not spell out. Which currency 5 to 8 show depends on the reader.
_BUILT_IN = {"9": "0%", "10": "0.00%"} | dict.fromkeys(("5", "6", "7", "8", "42", "44"), "$0")
_PLACE = re.compile(rb"""\sr=["']([A-Z]+)(\d+)["']?""")
_FILLED_CELL = re.compile(rb"<c(\s[^>]*[^/])>(.*?)</c>", re.DOTALL)
# A sheet is sparse if it spans so many times as many cells as it fills, and that many more.
_SPARSE_RATIO, _SMALL_AREA = 15, 5000


class Xlsx:
    """Only the few cells that have something to add are looked at, by searching the XML."""

    def __init__(self, data: bytes, archive: ZipFile, name: str) -> None:
        self._data, self._archive, self._name = data, archive, name
        book = next(path for _, kind, path in self._links("") if kind == "officeDocument")
        links = list(self._links(book))
        paths = {identifier: path for identifier, kind, path in links if kind == "worksheet"}
        self._paths: dict[str, str] = {}
        self.is_visible: dict[str, bool] = {}
        for sheet in self._xml(book).iterfind("{*}sheets/{*}sheet"):
            if path := paths.get(next(v for k, v in sheet.items() if k.endswith("}id"))):
                self._paths[title := sheet.get("name", "")] = path
                self.is_visible[title] = sheet.get("state", "visible") == "visible"
        styles = [self._xml(path) for _, kind, path in links if kind == "styles"]
        self._looks = _looks(styles[0]) if styles else {}

    def sheets(self, titles: list[str]) -> Iterator[SheetCells]:
        """calamine sets aside room for every cell up to the last, so sparse sheets are packed."""
        packed: dict[str, bytes] = {}
        sheets = [self._markup(self._paths[title], packed) for title in titles]
        book = CalamineWorkbook.from_filelike(self._with_parts(packed))
        for title in titles:
            found = sheets.pop(0)
            found.values = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
            if self._paths[title] not in packed:
                height = max([len(found.values), *(row + 1 for row, _ in found.faults)])
                width = max([0, *map(len, found.values[:1]), *(at + 1 for _, at in found.faults)])
                found.rows, found.columns = range(height), range(width)
            yield found

    def _with_parts(self, replaced: dict[str, bytes]) -> io.BytesIO:
        if not replaced:
            return io.BytesIO(self._data)
        with ZipFile(file := io.BytesIO(), "w") as copy:
            for part in dict.fromkeys(self._archive.namelist()):
                copy.writestr(part, replaced.get(part) or self._archive.read(part))
        file.seek(0)
        return file

    def _markup(self, path: str, packed: dict[str, bytes]) -> SheetCells:
        """All of a sheet but its values. If it is sparse, its packed XML is added to `packed`."""
        xml = self._archive.read(path)
        if prefix := re.search(rb"<(\w+:)worksheet\b", xml[:2000]):
            xml = xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
        markup = SheetCells()
        if self._is_sparse(xml):
            packed[path] = self._packed(xml, markup)
        if self._looks:
            styled = rb"""<c(?=[^>]*?\ss=["'](%b)["'])(\s[^>]*[^/])>""" % b"|".join(self._looks)
            for style, attributes in re.findall(styled, xml):
                markup.looks[_cell(attributes)] = self._looks[style]
        faults = (
            rb"""\st=["']e["'][^>]*>(?:<f[^<]*(?:</f>)?)?<v>([^<]*)""",
            rb"<f(?:\s[^>]*)?(?:/>|>[^<]*</f>)()(?:<v ?/>|<v></v>)?</c>",
        )
        for match in (found for fault in faults for found in re.finditer(fault, xml)):
            tag = xml[xml.rfind(b"<c ", 0, match.start() + 1) : match.end()].partition(b">")[0]
            if match[1] or b'"str"' not in tag:  # empty text is a result
                markup.faults[_cell(tag)] = html.unescape(match[1].decode()) or "=..."
        for first, last in re.findall(rb"""<mergeCell\s+ref=["'](\w+):(\w+)""", xml):
            markup.merged.append((_cell(b' r="' + first), _cell(b' r="' + last)))
        for _, kind, part in self._links(path):
            for comment in self._xml(part).iterfind(".//{*}comment") if kind == "comments" else ():
                row, _ = _cell(f' r="{comment.get("ref")}'.encode())
                markup.comments.append((row + 1, "".join(comment.itertext())))
        return markup

    def _is_sparse(self, xml: bytes) -> bool:
        end = max(xml.rfind(b"</c>"), 0)
        rows = re.compile(rb"""<row\s(?:[^>]*?\s)??r=["'](\d+)""").findall(xml, 0, end)
        far = re.findall(rb""" r=["']([A-Z]{2,})\d+["'][^>/]*>""", xml)
        height = max(map(int, rows), default=0)
        area = height * (max(map(_column, set(far)), default=25) + 1)
        check_extent(self._name, height)
        return area > min(MAX_CELLS, _SMALL_AREA + _SPARSE_RATIO * xml.count(b"</c>"))

    def _packed(self, xml: bytes, sheet: SheetCells) -> bytes:
        """A sheet with the same cells, and without the empty rows and columns between them."""
        cells = {_cell(tag): (tag, content) for tag, content in _FILLED_CELL.findall(xml)}
        rows: dict[int, list[bytes]] = {}
        for cell, (row, column) in sorted(sheet.keep_only(cells, self._name).items()):
            tag, content = cells[cell]
            place = f' r="{column_letter(column)}{row + 1}"'.encode()
            rows.setdefault(row, []).append(b"<c%b>%b</c>" % (_PLACE.sub(place, tag), content))
        body = b"".join(b"<row>%b</row>" % b"".join(row) for row in rows.values())
        return b"<worksheet><sheetData>%b</sheetData></worksheet>" % body

    def _xml(self, path: str) -> Element:
        return fromstring(self._archive.read(path))

    def _links(self, path: str) -> Iterator[tuple[str, str, str]]:
        """Yield the identifier, the kind and the path of each part that `path` refers to."""
        folder, file = posixpath.split(path)
        listing = posixpath.join(folder, "_rels", f"{file}.rels")
        for link in self._xml(listing) if listing in self._archive.namelist() else ():
            target = posixpath.normpath(posixpath.join(folder, link.get("Target", "")))
            yield link.get("Id", ""), link.get("Type", "").rpartition("/")[2], target.lstrip("/")


def _looks(styles: Element) -> dict[bytes, CellFormat]:
    formats = _BUILT_IN | {
        each.get("numFmtId", ""): each.get("formatCode", "")
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    struck = {
        str(index)
        for index, font in enumerate(styles.iterfind("{*}fonts/{*}font"))
        if any(mark.get("val") not in ("0", "false") for mark in font.iterfind("{*}strike"))
    }
    return {
        str(index).encode(): look
        for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if (
            look := look_of(
                formats.get(style.get("numFmtId", ""), ""), style.get("fontId") in struck
            )
        )
    }


def _cell(attributes: bytes) -> Cell:
    place = _PLACE.search(attributes)
    if place is None:
        raise ValueError("its cells do not say where they are")
    return int(place[2]) - 1, _column(place[1])


@lru_cache(maxsize=2**10)
def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1
