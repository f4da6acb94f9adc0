"""The formats, errors, merged cells and comments of an xls workbook."""

import io

import xlrd

from tierbid.pricelists.sheets.cell_formats import Markup, look_of


class Xls:
    def __init__(self, data: bytes) -> None:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())
        self._book = book
        self._looks = [
            look_of(
                book.format_map[style.format_key].format_str or "",
                bool(book.font_list[style.font_index].struck_out),
            )
            for style in book.xf_list
        ]

    def markup(self, title: str) -> Markup:
        sheet, markup = self._book.sheet_by_name(title), Markup()
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    markup.faults[row, column] = xlrd.error_text_from_code[cell.value]
                elif look := self._looks[cell.xf_index]:
                    markup.looks[row, column] = look
        for top, bottom, left, right in sheet.merged_cells:
            markup.merged.append(((top, left), (bottom - 1, right - 1)))
        markup.comments = [(row + 1, note.text) for (row, _), note in sheet.cell_note_map.items()]
        return markup
