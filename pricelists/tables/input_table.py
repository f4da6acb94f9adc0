"""A table that was found in a file: its cells, what each column means, and how to ask about one."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction

from tierbid.errors import InputError
from tierbid.pricelists.cell_text import clean_name, quoted, same_name, some
from tierbid.pricelists.reading import Reading
from tierbid.pricelists.sheets.grid import Grid, Sheet, column_letter
from tierbid.pricelists.tables.headings import GIVEN, IGNORED, Heading
from tierbid.pricelists.values.numbers import PRICE_SCALE, CellError, Memo, Numbers
from tierbid.pricelists.vocabulary.cell_words import NOTHING
from tierbid.pricelists.vocabulary.word_lists import Names
from tierbid.wording import argument

LETTER = re.compile("[A-Z]{1,2}")

Answer = tuple[int, str]
"""A column, and the role that the user can give it to settle a doubt. IGNORED is such a role."""

_MAX_NOTICES = 10
_SPECIAL_TO_SHELLS = re.compile(r'["`!\\]|\$(?![)\] ]|$)')


@dataclass(eq=False)
class InputTable:
    """A price list, a bill or a file of terms. Columns are counted from 0."""

    name: str
    """The file's path, for messages."""
    file: str
    """The file's name, as in the option "bill.csv:C"."""
    sheet: Sheet
    reading: Reading
    names: Names
    """The headers that this kind of table can have."""
    header_line: int
    headings: list[Heading]
    grid: Grid = field(default_factory=lambda: Grid([], []))
    notes: list[tuple[int, str]] = field(default_factory=list)
    """Titles, remarks and footnotes, with their lines."""
    applied: dict[int, str] = field(default_factory=dict)
    """The role of each column that is applied."""
    meanings: dict[int, str] = field(default_factory=dict)
    """In words, how each column was understood: those applied, and those known not to matter."""
    notices: list[str] = field(default_factory=list)
    matched: set[str] = field(default_factory=set)
    """The texts of the options `column` and `ignore` that apply to this table."""
    beside: list["InputTable"] = field(default_factory=list)
    """The tables that were read before it, with the same options."""

    # Cells

    def filled(self, at: int) -> list[str]:
        """The different cells of a column that say something, in the order of the file."""
        cells = dict.fromkeys(self.grid.columns[at])
        return [cell for cell in cells if cell.lower() not in NOTHING]

    def line_of(self, at: int, cell: str) -> int:
        return self.grid.lines[self.grid.columns[at].index(cell)]

    def numbers(self, prices: list[int], quantities: list[int]) -> Numbers:
        """A reader of numbers that learns the decimal mark from these columns."""
        columns = self.grid.columns
        return Numbers(
            self.reading.decimal,
            self.sheet.separator,
            lambda: [cell for at in prices for cell in columns[at]],
            lambda: {cell for at in quantities for cell in set(columns[at])},
        )

    def amounts(self, at: int, most: int | None = None) -> list[Fraction | None]:
        """The number in each row of a column, or None where there is none, for comparisons."""
        numbers = self.numbers([at], [at])

        def amount(cell: str) -> Fraction | None:
            with suppress(CellError):
                return Fraction(numbers.price(cell).scaled, PRICE_SCALE)
            return None

        return list(map(Memo(amount).__getitem__, self.grid.columns[at][:most]))

    # Roles

    def take_options(self) -> None:
        """Give the columns the roles that the user named."""
        given = [(role, typed) for role, typed in self.reading.columns if role in self.names.roles]
        for role, typed in [*given, *((IGNORED, typed) for typed in self.reading.ignored)]:
            for at in self.columns_called(typed):
                self.headings[at] = self.headings[at]._replace(role=role, rank=GIVEN)
                self.matched.add(typed)

    def columns_called(self, typed: str) -> list[int]:
        """The columns with this header, or else this letter. "bill.csv:" may come first."""
        if is_qualified := same_name(typed[: len(self.file) + 1], f"{self.file}:"):
            typed = typed[len(self.file) + 1 :].strip()
        every = range(len(self.headings))
        named = [at for at in every if same_name(self.header(at), typed)]
        if named or not (is_qualified or LETTER.fullmatch(typed)):
            return named
        return [at for at in every if self.letter(at) == typed]

    def having(self, *roles: str) -> list[int]:
        """The columns that could have one of `roles`, the clearest name first."""
        found = [at for at, heading in enumerate(self.headings) if heading.role in roles]
        return sorted(found, key=lambda at: self.headings[at].rank)

    def recast(self, at: int, role: str) -> None:
        self.headings[at] = self.headings[at]._replace(role=role)

    def choose(self, role: str) -> int | None:
        """Apply the clearest column that has `role` and any cell. The others are its rivals."""
        found = self.having(role)
        found = [at for at in found if any(self.grid.columns[at])] or found
        return self.use(found[0], role) if found else None

    def use(self, at: int, role: str, meaning: str = "") -> int:
        self.applied[at], self.meanings[at] = role, meaning or role
        return at

    def column_of(self, role: str) -> int | None:
        return next((at for at, applied in self.applied.items() if applied == role), None)

    def unread(self) -> list[int]:
        return [
            at
            for at, heading in enumerate(self.headings)
            if at not in self.meanings and heading.role != IGNORED
        ]

    # Messages

    def header(self, at: int) -> str:
        return self.headings[at].text or f"column {self.sheet.position(at) + 1}"

    def letter(self, at: int) -> str:
        return column_letter(self.sheet.position(at))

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
        return self.error(f"{doubt}.{self.advice(answers)}", *lines)

    def advice(self, answers: Iterable[Answer]) -> str:
        options = [
            f"{argument('ignore', self._typed_as(at))} to pass over that column"
            if role == IGNORED
            else argument("column", f"{role}={self._typed_as(at)}")
            for at, role in answers
        ]
        return f" Use {', or '.join(options)}." if options else ""

    def _typed_as(self, at: int) -> str:
        """What names this column and no other: its header if that does, or else its letter."""
        header = self.header(at)
        if self.columns_called(header) != [at] or _SPECIAL_TO_SHELLS.search(header):
            return f"{self.file}:{self.letter(at)}"
        is_shared = any(other.columns_called(header) for other in self.beside)
        return f"{self.file}:{header}" if is_shared else header

    def ask_about_note(self, doubt: str, note: str, line: int) -> InputError:
        """Turn a doubt about a title, a footnote or a total into a question."""
        start = argument("ignore", " ".join(_as_typed(note).split()[:4]))
        return self.error(f"{doubt}. Use {start} to pass over that line.", line)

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

    def skip(self, line: int, cells: Iterable[str], why: str) -> None:
        text = quoted(" ".join(filter(None, cells)))
        self.notices.append(f"{self.where(line)}: skipped {text}, which {why}.")

    def all_notices(self) -> list[str]:
        """What was assumed about the table as a whole."""
        notices = self.notices[:_MAX_NOTICES]
        if more := len(self.notices) - len(notices):
            notices.append(f"{self.name}: {more:,} more notices like these.")
        if unread := [self.headings[at].text for at in self.unread() if self.headings[at].text]:
            notices.append(f"{self.name}: these columns are not read: {some(unread, 12)}.")
        return notices


def _as_typed(note: str) -> str:
    return clean_name(_SPECIAL_TO_SHELLS.sub("", note)) or note
