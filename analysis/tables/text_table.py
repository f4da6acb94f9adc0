"""A table of ready-formatted text, which the terminal, the page and Markdown all show alike."""

import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from types import MappingProxyType
from typing import Any, NamedTuple

import pandas as pd

from tierbid.analysis import names
from tierbid.analysis.statistics.caveats import rough_note
from tierbid.analysis.tables.cells import BLANK, RoughCell


class Table(NamedTuple):
    title: str
    frame: pd.DataFrame
    note: str = ""
    caption: str = ""
    """For a paper, where the title is too short."""
    short_names: Mapping[str, str] = MappingProxyType({})
    """The heading of each column that may be left out, by the word that chooses it."""
    printed: Sequence[str] = ()
    """The words for those that a paper gets by default."""
    across: str | None = None
    """If those columns are the values of one key: its name, or "" for methods."""

    @classmethod
    def of(cls, title: str, records: Iterable[Mapping[str, str]], note: str = "") -> "Table":
        """A table with a line for each record. Its note explains the mark of a rough interval."""
        lines = list(records)
        cells = (cell for line in lines for cell in line.values())
        if needed := max((cell.needed for cell in cells if isinstance(cell, RoughCell)), default=0):
            remedy = f"About {needed:,} independent rounds or replications would do."
            note = f"{note} {rough_note()} {remedy}".strip()
        return cls(title, pd.DataFrame(lines).fillna(BLANK), note)

    def with_columns(self, words: Sequence[str]) -> "Table":
        """Keep the columns that name a line and, of the others, those that `words` choose."""
        naming = [name for name in self.frame if name not in self.short_names.values()]
        chosen = [self.short_names[word] for word in words if word in self.short_names]
        return self._replace(frame=self.frame[list(dict.fromkeys([*naming, *chosen]))])

    @property
    def headings(self) -> list[str]:
        """For a format with one line of headings, where each value must name its key."""
        values = self.short_names.values() if self.across else ()
        return [f"{self.across}: {name}" if name in values else name for name in self.frame]

    @property
    def numeric(self) -> list[bool]:
        """For each column, whether it holds numbers, and so is aligned to the right."""
        numbers = r"(?:[-+–<>\d.,/ ()\[\]e†]|to|limit|or more|or less)*"
        return [self.frame[name].str.fullmatch(numbers).all() for name in self.frame]

    def markdown(self, level: int = 2) -> str:
        rules = ["--:" if numeric else "---" for numeric in self.numeric]
        header, *body = [
            [escape_markdown(cell) for cell in cells]
            for cells in (self.headings, *self.frame.itertuples(index=False))
        ]
        grid = "\n".join(f"| {' | '.join(cells)} |" for cells in (header, rules, *body))
        parts = [f"{'#' * level} {escape_markdown(self.title)}", grid, escape_markdown(self.note)]
        return "\n\n".join(filter(None, parts)) + "\n"


def escape_markdown(text: str) -> str:
    return re.sub(r"[\\`*\[\]<|$&~]|\b_|_\b", r"\\\g<0>", " ".join(text.split()))


class Column(NamedTuple):
    """A column of a table that a paper may leave out."""

    word: str
    """What chooses it in `--columns`."""
    heading: str
    cells: Sequence[str]


def build_table(
    title: str,
    cases: Sequence[Mapping[str, str]],
    columns: Sequence[Column],
    printed: Sequence[str],
    *notes: str,
    caption: str = "",
) -> Table:
    """A table whose lines are named by `cases`. A paper gets the columns `printed` by default."""
    frame = pd.DataFrame(list(cases)).fillna(BLANK)
    short_names = {}
    for word, heading, cells in columns:
        short_names[word] = _new_heading(heading, frame.columns)
        frame[short_names[word]] = pd.Series(cells, dtype=object)
    return Table(title, frame, " ".join(filter(None, notes)), caption, short_names, printed)


def _new_heading(heading: str, taken: Any) -> str:
    """Two columns may come to share a name, and neither must replace the other."""
    return _new_heading(f"{heading}′", taken) if heading in taken else heading


def case_cells(case: Mapping[str, Any]) -> dict[str, str]:
    """The cells that name a line, by their headings."""
    cells: dict[str, str] = {}
    for key, value in case.items():
        has_unit = "." in key and isinstance(value, Real) and not isinstance(value, bool)
        heading = names.axis_label(key) if has_unit else names.name(key)
        cells[_new_heading(heading, cells)] = names.case_name(value, key)
    return cells
