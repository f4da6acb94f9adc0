"""A table that was found in a file: its headings, its cells, and what became of each column."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from tierbid.errors import InputError
from tierbid.pricelists.names import flag, quoted, some
from tierbid.pricelists.reading import Reading
from tierbid.pricelists.sheets.grid import Grid, Sheet
from tierbid.pricelists.tables.headings import IGNORED, QUANTITIES, Heading
from tierbid.pricelists.values.numbers import Numbers
from tierbid.pricelists.values.units import unit_of
from tierbid.pricelists.vocabulary.cell_words import NOTHING

_MAX_NOTICES = 10


@dataclass
class InputTable:
    name: str
    sheet: Sheet
    reading: Reading
    header_line: int
    headings: list[Heading]
    grid: Grid = field(default_factory=lambda: Grid([], []))
    notes: list[tuple[int, str]] = field(default_factory=list)
    """Titles, remarks and footnotes, with their lines."""
    meanings: dict[int, str] = field(default_factory=dict)
    """How each column that is read was understood, by its position."""
    notices: list[str] = field(default_factory=list)
    matched: set[str] = field(default_factory=set)
    """The texts of --column and --ignore that apply to this table."""

    def where(self, *lines: int) -> str:
        """Name a place for a message: "quotes.csv, lines 3 and 8"."""
        numbers = [str(line) for line in sorted(set(lines))]
        listed = " and ".join(filter(None, [", ".join(numbers[:-1]), numbers[-1]]))
        place = f"sheet {self.sheet.title!r}, row" if self.sheet.title else "line"
        return f"{self.name}, {place}{'s' * (len(numbers) > 1)} {listed}"

    def error(self, message: str, *lines: int) -> InputError:
        return InputError(f"{self.where(*(lines or [self.header_line]))}: {message}")

    def header(self, at: int) -> str:
        return self.headings[at].text or f"column {at + 1}"

    def settle(self, at: int, *roles: str, when: str = "it does not") -> str:
        """Name the options that would settle a doubt about a column."""
        options = [flag("--column", f"{role}={self.header(at)}") for role in roles]
        ignore = flag("--ignore", self.header(at))
        return f"Use {', or '.join([*options, ignore])}." if roles else f"Use {ignore} if {when}."

    def skip(self, line: int, cells: Iterable[str], why: str) -> None:
        text = quoted(" ".join(filter(None, cells)))
        self.notices.append(f"{self.where(line)}: skipped {text}, which {why}.")

    def filled(self, at: int) -> list[str]:
        """The different cells of a column that say something, in the order of the file."""
        return [
            cell for cell in dict.fromkeys(self.grid.columns[at]) if cell.lower() not in NOTHING
        ]

    def line_of(self, at: int, cell: str) -> int:
        return self.grid.lines[self.grid.columns[at].index(cell)]

    def having(self, *roles: str) -> list[int]:
        """The columns that could have one of `roles`, the clearest name first."""
        found = [at for at, heading in enumerate(self.headings) if heading.role in roles]
        return sorted(found, key=lambda at: self.headings[at].rank)

    def recast(self, at: int, role: str) -> None:
        self.headings[at] = self.headings[at]._replace(role=role)

    def choose(self, role: str, among: list[int] | None = None) -> int | None:
        """Return the column that has `role`, or refuse two with an equal claim to it."""
        found = self.having(role) if among is None else among
        if len(found) > 1:
            found = [at for at in found if any(self.grid.columns[at])] or found[:1]
        if not found:
            return None
        best, columns = found[0], self.grid.columns
        for other in found[1:]:
            tied = self.headings[other].rank == self.headings[best].rank
            if tied and columns[other] != columns[best]:
                both = f"{quoted(self.header(best))} and {quoted(self.header(other))}"
                choice = flag("--column", f"{role}={self.header(best)}")
                raise self.error(
                    f"both {both} could be the column {role}. Choose one, as with {choice}."
                )
        return self.use(best, role)

    def use(self, at: int, meaning: str) -> int:
        heading = self.headings[at]
        if heading.role in QUANTITIES and heading.unit and not heading.is_stated:
            unit = unit_of(heading.unit)
            if unit.holds != 1 or not unit.is_known or re.search(r"\d\d", heading.unit):
                raise self.error(
                    f"the numbers under {quoted(heading.text)} may not be for "
                    "single units. Convert "
                    f"them, or if they are, use {flag('--column', f'{meaning}={heading.text}')}."
                )
        self.meanings[at] = meaning
        return at

    def unread(self) -> list[int]:
        return [
            at
            for at, heading in enumerate(self.headings)
            if at not in self.meanings and heading.role != IGNORED
        ]

    def numbers(self, prices: list[int], quantities: list[int]) -> Numbers:
        """A reader of numbers that learns the decimal mark from these columns."""
        columns = self.grid.columns
        return Numbers(
            self.reading.decimal,
            self.sheet.separator,
            lambda: [cell for at in prices for cell in columns[at]],
            lambda: {cell for at in quantities for cell in set(columns[at])},
        )

    def shift_error(self, line: int) -> InputError:
        return self.error(
            "the row has more cells than the header has names. Put quotation marks around a cell "
            f"that holds {self.sheet.separator!r}.",
            line,
        )

    def all_notices(self) -> list[str]:
        """What was assumed about the table as a whole."""
        notices = self.notices[:_MAX_NOTICES]
        if more := len(self.notices) - len(notices):
            notices.append(f"{self.name}: {more:,} more notices like these.")
        if unread := [self.headings[at].text for at in self.unread() if self.headings[at].text]:
            notices.append(f"{self.name}: these columns are not read: {some(unread, 12)}.")
        return notices
