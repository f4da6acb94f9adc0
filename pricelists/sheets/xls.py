"""The cells of an xls workbook."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from tierbid.pricelists.sheets.cell_formats import Cell, SheetCells, look_of


class Xls:
    def __init__(self, data: bytes, name: str) -> None:
        self._name = name
        self._book = book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        self.is_visible = {sheet.name: not sheet.visibility for sheet in book.sheets()}
        self._looks = [
            look_of(
                book.format_map[style.format_key].format_str or "",
                bool(book.font_list[style.font_index].struck_out),
            )
            for style in book.xf_list
        ]

    def sheets(self, titles: list[str]) -> Iterator[SheetCells]:
        return (self._cells(self._book.sheet_by_name(title)) for title in titles)

    def _cells(self, sheet: Any) -> SheetCells:
        found, values = SheetCells(), dict[Cell, object]()
        for row in filter(sheet.row_len, range(sheet.nrows)):
            for column, cell in enumerate(sheet.row(row)):
                if cell.value == "":
                    continue
                values[row, column] = self._value(cell)
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    found.faults[row, column] = xlrd.error_text_from_code[cell.value]
                elif look := self._looks[cell.xf_index]:
                    found.looks[row, column] = look
        found.fill(values, self._name)
        for top, bottom, left, right in sheet.merged_cells:
            found.merged.append(((top, left), (bottom - 1, right - 1)))
        found.comments = [(row + 1, note.text) for (row, _), note in sheet.cell_note_map.items()]
        return found

    def _value(self, cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, self._book.datemode)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
