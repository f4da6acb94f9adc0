"""A table that was found in a file: its columns, what each means, and how to ask about one."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import compress, islice

from tierbid.errors import InputError
from tierbid.pricelists.cell_text import clean_name, quoted, same_name, some
from tierbid.pricelists.reading import Question, Reading, option_for
from tierbid.pricelists.sheets.grid import Sheet, column_letter
from tierbid.pricelists.tables.headings import GIVEN, IGNORED, Heading
from tierbid.pricelists.values.cell_kinds import SAMPLE, is_money
from tierbid.pricelists.values.numbers import PRICE_SCALE, CellError, Memo, Numbers
from tierbid.pricelists.vocabulary.cell_words import NOTHING
from tierbid.pricelists.vocabulary.word_lists import Names

LETTER = re.compile("[A-Z]{1,2}")

_MAX_NOTICES = 10
_SPECIAL_TO_SHELLS = re.compile(r'["`!\\]|\$(?![)\] ]|$)')


@dataclass(eq=False, kw_only=True)
class Column(Heading):
    """A header with the cells below it, and what the reader has made of them."""

    table: "InputTable" = field(repr=False)
    position: int
    """Where the column is in its sheet, counted from 0."""
    cells: list[str] = field(default_factory=list, repr=False)
    applied: str = ""
    """The role in which the column is applied, if it is."""
    meaning: str = ""
    """In words, how the column was understood. One that is known not to matter has this too."""

    @property
    def name(self) -> str:
        return self.text or f"column {self.position + 1}"

    @cached_property
    def sample(self) -> list[str]:
        """The first different cells that say something."""
        said = (cell for cell in dict.fromkeys(self.cells) if cell.lower() not in NOTHING)
        return list(islice(said, SAMPLE))

    @property
    def is_in_money(self) -> bool:
        """Whether the header or a cell has a currency."""
        return bool(self.currency or self.first(is_money))

    def first(self, test: Callable[[str], object]) -> str:
        """The first cell of the sample that passes `test`, or ""."""
        return next(filter(test, self.sample), "")

    def line_of(self, cell: str) -> int:
        return self.table.lines[self.cells.index(cell)]

    def amounts(self, most: int | None = None) -> list[Fraction | None]:
        """The number in each row, or None where there is none, for comparisons."""
        numbers = self.table.numbers([self], [self])

        def amount(cell: str) -> Fraction | None:
            with suppress(CellError):
                return Fraction(numbers.price(cell.rstrip("% ")).scaled, PRICE_SCALE)
            return None

        return list(map(Memo(amount).__getitem__, self.cells[:most]))

    def ratios(self, other: "Column") -> dict[int, Fraction]:
        """This column divided by another, by row, where both hold a number above 0."""
        pairs = zip(self.amounts(SAMPLE), other.amounts(SAMPLE), strict=True)
        return {row: above / below for row, (above, below) in enumerate(pairs) if above and below}

    def use(self, role: str, meaning: str = "") -> "Column":
        self.applied, self.meaning = role, meaning or role
        return self

    def set_aside(self, meaning: str) -> None:
        """Record why the column does not matter."""
        self.applied, self.meaning = "", meaning

    def set_cells(self, cells: list[str]) -> None:
        self.cells = cells
        vars(self).pop("sample", None)


Answer = tuple[Column, str]
"""A column, and the role that the user can give it to settle a doubt. IGNORED is such a role."""


@dataclass(eq=False)
class InputTable:
    """A price list, a bill or a file of terms. Rows count from 0, and lines as the file has it."""

    name: str
    """The file's path, for messages."""
    file: str
    """The file's name, as in the option "bill.csv:C"."""
    sheet: Sheet
    reading: Reading
    names: Names
    """The headers that this kind of table can have."""
    header_line: int
    columns: list[Column] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    """The line of each row."""
    shifted: set[int] = field(default_factory=set)
    """The lines in which a stray separator has moved the cells along."""
    notes: list[tuple[int, str]] = field(default_factory=list)
    """Titles, remarks and footnotes, with their lines."""
    notices: list[str] = field(default_factory=list)
    matched: set[str] = field(default_factory=set)
    """The texts of the options `column` and `ignore` that apply to this table."""
    beside: list["InputTable"] = field(default_factory=list)
    """The tables that were read before it, with the same options."""

    # Cells

    def row(self, row: int) -> list[str]:
        return [column.cells[row] for column in self.columns]

    def filled(self, row: int) -> list[str]:
        return list(filter(None, self.row(row)))

    def text_of(self, row: int) -> str:
        return " ".join(self.filled(row))

    def drop(self, rows: Iterable[int]) -> None:
        kept = [True] * len(self.lines)
        for row in rows:
            kept[row] = False
        if not all(kept):
            self.lines = list(compress(self.lines, kept))
            for column in self.columns:
                column.set_cells(list(compress(column.cells, kept)))

    def numbers(self, prices: list[Column], quantities: list[Column]) -> Numbers:
        """A reader of numbers that learns the decimal mark from these columns."""
        return Numbers(
            self.reading.decimal,
            self.sheet.separator,
            lambda: [cell for column in prices for cell in column.cells],
            lambda: {cell for column in quantities for cell in set(column.cells)},
        )

    # Roles

    def add_columns(self, headings: Iterable[Heading]) -> None:
        """Add a column for each heading, and give the columns the roles that the user named."""
        for heading in headings:
            position = self.sheet.position(len(self.columns))
            self.columns.append(Column(**vars(heading), table=self, position=position))
        given = [(role, typed) for role, typed in self.reading.columns if role in self.names.roles]
        for role, typed in [*given, *((IGNORED, typed) for typed in self.reading.ignored)]:
            for column in self.columns_called(typed):
                column.role, column.rank = role, GIVEN
                self.matched.add(typed)

    def columns_called(self, typed: str) -> list[Column]:
        """The columns with this header, or else this letter. "bill.csv:" may come first."""
        if is_qualified := same_name(typed[: len(self.file) + 1], f"{self.file}:"):
            typed = typed[len(self.file) + 1 :].strip()
        named = [column for column in self.columns if same_name(column.name, typed)]
        if named or not (is_qualified or LETTER.fullmatch(typed)):
            return named
        return [column for column in self.columns if column_letter(column.position) == typed]

    def having(self, *roles: str) -> list[Column]:
        """The columns that could have one of `roles`, the clearest name first."""
        found = (column for column in self.columns if column.role in roles)
        return sorted(found, key=lambda column: column.rank)

    def choose(self, role: str) -> Column | None:
        """Apply the clearest column that has `role` and any cell. The others are its rivals."""
        found = self.having(role)
        found = [column for column in found if any(column.cells)] or found
        return found[0].use(role) if found else None

    def column_of(self, role: str) -> Column | None:
        return next((each for each in self.columns if role and each.applied == role), None)

    def unread(self) -> list[Column]:
        return [column for column in self.columns if not column.meaning and column.role != IGNORED]

    # Messages

    def where(self, *lines: int) -> str:
        """Name a place for a message: "quotes.csv, lines 3 and 8"."""
        *others, last = map(str, sorted(set(lines)))
        place = f"sheet {self.sheet.title!r}, row" if self.sheet.title else "line"
        listed = f"{place}s {', '.join(others)} and {last}" if others else f"{place} {last}"
        return f"{self.name}, {listed}"

    def error(self, message: str, *lines: int) -> InputError:
        return InputError(f"{self.where(*(lines or [self.header_line]))}: {message}")

    def ask(self, doubt: str, answers: Iterable[Answer], *lines: int) -> InputError:
        """Turn a doubt about columns into a question, with the options that settle it."""
        return question(str(self.error(doubt, *lines)), answers)

    def typed_as(self, column: Column) -> str:
        """What names this column and no other: its header if that does, or else its letter."""
        if self.columns_called(column.name) != [column] or _SPECIAL_TO_SHELLS.search(column.name):
            return f"{self.file}:{column_letter(column.position)}"
        is_shared = any(other.columns_called(column.name) for other in self.beside)
        return f"{self.file}:{column.name}" if is_shared else column.name

    def doubt_note(self, doubt: str, note: str, line: int) -> None:
        """Raise a question about a title, a footnote or a total, unless it is to be passed over."""
        if not self.ignores(note):
            start = " ".join(_as_typed(note).split()[:4])
            advice = f"Use {option_for(start)} to pass over that line."
            raise Question(f"{self.where(line)}: {doubt}. {advice}", start)

    def ignores(self, note: str) -> bool:
        """Whether the user has named this note, by its first words, as one to pass over."""
        found = [
            typed
            for typed in self.reading.ignored
            if not LETTER.fullmatch(typed) or same_name(note, typed)
            if _as_typed(note).casefold().startswith(_as_typed(typed).casefold())
        ]
        self.matched.update(found)
        return bool(found)

    def shift_error(self, line: int) -> InputError:
        return self.error(
            "the row has more cells than the header has names. Put quotation marks around a cell "
            f"that holds {self.sheet.separator!r}.",
            line,
        )

    def skip(self, line: int, text: str, why: str) -> None:
        self.notices.append(f"{self.where(line)}: skipped {quoted(text)}, which {why}.")

    def all_notices(self) -> list[str]:
        """What was assumed about the table as a whole."""
        notices = self.notices[:_MAX_NOTICES]
        if more := len(self.notices) - len(notices):
            notices.append(f"{self.name}: {more:,} more notices like these.")
        if unread := [column.text for column in self.unread() if column.text]:
            notices.append(f"{self.name}: these columns are not read: {some(unread, 12)}.")
        return notices


def question(doubt: str, answers: Iterable[Answer]) -> InputError:
    """End a doubt with the options that settle it, the likeliest first."""
    typed = [(each.table.typed_as(each), "" if role == IGNORED else role) for each, role in answers]
    if not typed:
        return InputError(f"{doubt}.")
    options = (
        option_for(name, role) if role else f"{option_for(name)} to pass over that column"
        for name, role in typed
    )
    return Question(f"{doubt}. Use {', or '.join(options)}.", *typed[0])


def places(*found: tuple[InputTable, int]) -> str:
    """Name lines of any tables for a message: "a.csv, lines 3 and 8, and b.csv, line 2"."""
    lines: dict[InputTable, list[int]] = {}
    for table, line in found:
        lines.setdefault(table, []).append(line)
    return ", and ".join(table.where(*own) for table, own in lines.items())


def _as_typed(note: str) -> str:
    return clean_name(_SPECIAL_TO_SHELLS.sub("", note)) or note
