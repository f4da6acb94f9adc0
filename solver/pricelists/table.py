"""Finds the table in a file: the sheet or separator, the header, and the rows below it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice, zip_longest

from tierbid.solver.errors import InputError
from tierbid.solver.pricelists.cells import Row, Sheet, quoted, some
from tierbid.solver.pricelists.columns import SCALE, Columns, hint
from tierbid.solver.pricelists.delimited import text_sheets
from tierbid.solver.pricelists.numbers import break_parts
from tierbid.solver.pricelists.workbook import workbook_sheets
from tierbid.solver.text import FilePath, read_bytes

HEADER_SEARCH_ROWS = 100
MAX_COLUMNS = 16_384
TOTAL = re.compile(r"(grand |sub-?)?totals?:?|sum:?|summe:?|gesamt:?", re.IGNORECASE)

_MAX_NOTICES = 10
_NOT_PER_UNIT = re.compile(
    r"\b(?:per|pro|je) (?:\d\d|1[.,]000|hundred|thousand|dozen|pack|box|case|reel|carton)"
    r"|\bin (?:cents?|pence|hundreds|thousands|millions|dozens|'?000'?s?)\b",
    re.IGNORECASE,
)
_RULE = re.compile(r"[-=:]{3,}|```\w*")


@dataclass
class Table:
    """A header and the rows below it, which can be read once."""

    name: str
    sheet: Sheet
    header_line: int
    header: list[str]
    columns: Columns
    notices: list[str] = field(default_factory=list)
    shifted: set[int] = field(default_factory=set)
    """The lines whose cells cannot be trusted, once all rows have been read."""

    def where(self, *lines: int) -> str:
        """Name a place for a message: "quotes.csv, lines 3 and 8"."""
        numbers = [str(line) for line in sorted(set(lines))]
        listed = " and ".join(filter(None, [", ".join(numbers[:-1]), numbers[-1]]))
        place = f"sheet {self.sheet.title!r}, row" if self.sheet.title else "line"
        return f"{self.name}, {place}{'s' * (len(numbers) > 1)} {listed}"

    def error(self, message: str, *lines: int) -> InputError:
        return InputError(f"{self.where(*lines)}: {message}")

    def skip(self, line: int, cells: list[str], why: str) -> None:
        text = quoted(" ".join(filter(None, cells)))
        self.notices.append(f"{self.where(line)}: skipped {text}, which {why}.")

    def all_notices(self) -> list[str]:
        """What was assumed about the table as a whole, once its rows have been read."""
        notices = self.notices[:_MAX_NOTICES]
        if more := len(self.notices) - len(notices):
            notices.append(f"{self.name}: {more:,} more notices like these.")
        read = self.columns.meanings()
        if unread := [name for at, name in enumerate(self.header) if name and at not in read]:
            notices.append(f"{self.name}: these columns are not read: {some(unread, 12)}.")
        hints = (hint(name, self.columns) for name in unread[:100])
        notices += [f"{self.name}: {text}." for text in hints if text]
        return notices

    def rows(self) -> Iterator[Row]:
        """Yield the rows, each as long as the header or longer, without rules and repeats."""
        width = len(self.header)
        rows = self._noting_shifts() if self.sheet.separator else self.sheet.rows
        for line, cells in rows:
            if len(cells) < width:
                cells += [""] * (width - len(cells))
            if cells != self.header and not all(map(_RULE.fullmatch, filter(None, cells))):
                yield line, cells

    def _noting_shifts(self) -> Iterator[Row]:
        """A separator inside a cell, as in an unquoted 1,500, moves every later cell along."""
        width = len(self.header)
        named = max(at for at, name in enumerate(self.header) if name) + 1
        commas = self.sheet.separator == ","
        some_fit = False
        spill_nothing = []  # rows that end in an empty cell too many; harmless if all rows do
        for line, cells in self.sheet.rows:
            some_fit = some_fit or len(cells) == width
            if len(cells) > named and any(cell[:1].isdigit() for cell in cells):
                if any(cells[width:]) or (commas and cells[named].isdigit()):
                    self.shifted.add(line)
                elif commas and len(cells) > width and cells[named - 1].isdigit():
                    spill_nothing.append(line)
            yield line, cells
        self.shifted.update(spill_nothing if some_fit else ())

    def shift_error(self, line: int) -> InputError:
        return self.error(
            "the row has more cells than the header has names. Put quotation marks around a cell "
            f"that holds {self.sheet.separator!r}.",
            line,
        )


def only_words(cells: list[str]) -> bool:
    """Whether cells hold no number, nor a word such as "cents" that would rescale the others."""
    return not any(re.search(r"\d", cell) or SCALE.search(cell.lower()) for cell in cells)


def open_table(
    path: FilePath,
    interpret: Callable[[list[str]], Columns],
    encoding: str | None = None,
    sheet: str | None = None,
    sheet_flag: str = "--sheet",
) -> Table:
    """Return the table whose header `interpret` understands."""
    name = str(path)
    tables, errors = [], []
    for candidate in _sheets(read_bytes(path), name, encoding, sheet):
        try:
            tables += _best_header(name, candidate, interpret)
        except InputError as error:
            if not candidate.separator:
                raise
            errors.append(error)  # perhaps only because this is not the file's separator
    if not any(table.columns.roles for table in tables) and errors:
        raise errors[0]
    if not tables:
        raise InputError(f"{name} is empty")
    titles = [table.sheet.title for table in tables if not table.columns.fault]
    if len(titles) > 1 and all(titles):
        raise InputError(f"{name} has tables on the sheets {some(titles)}; use {sheet_flag}")
    table = max(tables, key=lambda table: _merit(table.columns))
    if table.columns.fault:
        found = some([cell for cell in table.header if cell], 12)
        raise table.error(f"{table.columns.fault}. The row has {found}.", table.header_line)
    return table


def _sheets(data: bytes, name: str, encoding: str | None, sheet: str | None) -> list[Sheet]:
    if data.startswith(b"PK\x03\x04"):
        return workbook_sheets(data, name, sheet)
    if data.startswith((b"\xd0\xcf\x11\xe0", b"%PDF")):
        kind = "a PDF" if data.startswith(b"%") else "an old xls workbook, or has a password"
        raise InputError(f"{name} is {kind}. Save it as xlsx or CSV.")
    if sheet is not None:
        raise InputError(f"{name} is not a workbook, so it has no sheet {sheet!r}")
    return text_sheets(data, name, encoding)


def _merit(columns: Columns) -> tuple[bool, int]:
    return not columns.fault, len(columns.roles)


def _best_header(name: str, sheet: Sheet, interpret: Callable[[list[str]], Columns]) -> list[Table]:
    """Return the table under the first header, or else under the row most like one, if any."""
    tables: list[Table] = []
    for line, cells in islice(sheet.rows, HEADER_SEARCH_ROWS):
        cells = _with_names_above(cells, tables[-1].header) if tables else cells
        tables.append(Table(name, sheet, line, cells, interpret(cells[:MAX_COLUMNS])))
        if not tables[-1].columns.fault:
            table = _below_group_names(tables.pop(), interpret)
            for title in tables:
                if _NOT_PER_UNIT.search(" ".join(title.header)):
                    table.skip(
                        title.header_line,
                        title.header,
                        "may mean that the numbers are not per unit",
                    )
            return [table]
    return sorted(tables, key=lambda table: -len(table.columns.roles))[:1]


def _below_group_names(table: Table, interpret: Callable[[list[str]], Columns]) -> Table:
    """A row of group names ("Supplier", "Price") can pass for the header that is below it."""
    following = list(islice(table.sheet.rows, 1))
    for line, cells in following:
        header = _with_names_above(cells, table.header)
        columns = interpret(header[:MAX_COLUMNS])
        if _merit(columns) > _merit(table.columns) or (columns.wide and header != cells):
            return Table(table.name, table.sheet, line, header, columns)
    table.sheet = table.sheet._replace(rows=chain(following, table.sheet.rows))
    return table


def _with_names_above(cells: list[str], above: list[str]) -> list[str]:
    """A row of nothing but breaks ("1+", "100+") is the lower half of a header."""
    filled = [cell for cell in cells if cell]
    if len(filled) < 2 or not all(break_parts(c) and re.search("[-+–≥>]", c) for c in filled):
        return cells
    # A name such as "Price (EUR)" stands over all the breaks, so its remarks hold for them.
    group = next((name for name, cell in zip(above, cells, strict=False) if cell), "")
    if SCALE.search(group.lower()):
        return cells
    remark = "".join(re.findall(r" ?\([^)]*\)", group))
    return [
        cell + remark if cell else name for cell, name in zip_longest(cells, above, fillvalue="")
    ]
