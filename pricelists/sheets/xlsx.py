"""The formats, errors, merged cells and comments of an xlsx workbook."""

import html
import posixpath
import re
from collections.abc import Iterator
from functools import lru_cache
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from tierbid.pricelists.sheets.cell_formats import Cell, Look, Markup, check_extent, look_of

# The formats that a workbook need not spell out. Which currency 5 to 8 show depends on the reader.
_BUILT_IN = {"9": "0%", "10": "0.00%"} | dict.fromkeys(("5", "6", "7", "8", "42", "44"), "$0")
_PLACE = re.compile(rb"""\sr=["']([A-Z]+)(\d+)""")


class Xlsx:
    """Only the few cells that have something to add are looked at, by searching the XML."""

    def __init__(self, archive: ZipFile, name: str) -> None:
        self._archive, self._name = archive, name
        book = next(path for _, kind, path in self._links("") if kind == "officeDocument")
        links = list(self._links(book))
        paths = {identifier: path for identifier, _, path in links}
        self._sheets = {
            sheet.get("name"): paths[next(v for k, v in sheet.items() if k.endswith("}id"))]
            for sheet in self._xml(book).iterfind("{*}sheets/{*}sheet")
        }
        styles = [self._xml(path) for _, kind, path in links if kind == "styles"]
        self._looks = _looks(styles[0]) if styles else {}

    def markup(self, title: str) -> Markup:
        path = self._sheets[title]
        xml = self._archive.read(path)
        if prefix := re.search(rb"<(\w+:)worksheet\b", xml[:2000]):
            xml = xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
        self._check_extent(xml)
        markup = Markup()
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

    def _check_extent(self, xml: bytes) -> None:
        end = max(xml.rfind(b"</v>"), xml.rfind(b"</is>"), 0)
        rows = re.compile(rb"""<row\s(?:[^>]*?\s)??r=["'](\d+)""").findall(xml, 0, end)
        far = re.findall(rb""" r=["']([A-Z]{2,})\d+["'][^>/]*>""", xml)
        height = max(map(int, rows), default=0)
        check_extent(self._name, height, max(map(_column, set(far)), default=25) + 1)

    def _xml(self, path: str) -> Element:
        return fromstring(self._archive.read(path))

    def _links(self, path: str) -> Iterator[tuple[str, str, str]]:
        """Yield the identifier, the kind and the path of each part that `path` refers to."""
        folder, file = posixpath.split(path)
        listing = posixpath.join(folder, "_rels", f"{file}.rels")
        for link in self._xml(listing) if listing in self._archive.namelist() else ():
            target = posixpath.normpath(posixpath.join(folder, link.get("Target", "")))
            yield link.get("Id", ""), link.get("Type", "").rpartition("/")[2], target.lstrip("/")


def _looks(styles: Element) -> dict[bytes, Look]:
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
