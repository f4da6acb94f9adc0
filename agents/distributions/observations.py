"""A column of numbers in a file, for the `empirical` distribution."""

import csv
import io
import re
from typing import NamedTuple, Self

import numpy as np

from tierbid.agents import plugins
from tierbid.agents.distributions.families import Domain, Floats, Given
from tierbid.encodings import FilePath, decode, read_bytes
from tierbid.errors import InputError

_NUMBER = r"[-+]?(\d+{0}?\d*|{0}\d+)([eE][-+]?\d+)?"
_MAY_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")


class Observations(NamedTuple):
    name: str
    """The file's."""
    values: Floats
    """Rising."""
    lines: Floats

    def within(self, domain: Domain) -> Floats:
        """Return the values, or name the first line that `domain` does not allow."""
        wrong = (self.values < domain.low) | (self.values > domain.high)
        if domain.whole:
            wrong |= self.values != np.floor(self.values)
        if wrong.any():
            line, value = min(zip(self.lines[wrong], self.values[wrong], strict=True))
            raise InputError(f"{self.name}, line {line:.0f}: {value:g} is not {domain}")
        return self.values


class Observed(NamedTuple):
    """Where the observations are: under a header in the first row of a CSV or TSV file."""

    file: str
    column: str
    decimal: str | None = None
    encoding: str | None = None

    @classmethod
    def named_by(cls, table: Given) -> Self | None:
        given = {key: value for key, value in table.items() if key != "distribution"}
        if table["distribution"] != "empirical" or not given.keys() & {"file", "column"}:
            return None
        plugins.check_keys(given, cls._fields, "the empirical distribution of a file")
        texts = [given.get("file"), given.get("column"), *given.values()]
        if not all(isinstance(text, str) and text for text in texts):
            raise InputError('needs a file and a column, as in file = "seen.csv", column = "price"')
        if given.get("decimal") not in (None, ".", ","):
            raise InputError(f'decimal must be "." or ",", not {given["decimal"]!r}')
        return cls(**given)

    @property
    def files(self) -> tuple[str, ...]:
        return (self.file,)

    def read(self, path: FilePath) -> Observations:
        """Empty cells are passed over. Anything else that is no plain number is refused."""
        name, found = str(path), []
        text, _ = decode(read_bytes(path), name, self.encoding, 'Add encoding = "NAME"')
        try:
            separator, header, at = self._find_column(text, name)
            rows = csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True)
            for cells in rows:
                if any(map(str.strip, cells[len(header) :])):
                    raise InputError(
                        f"{name}, line {rows.line_num}: the row has more cells than the header"
                    )
                if cells != header and at < len(cells) and (cell := cells[at].strip()):
                    where = f"{name}, line {rows.line_num}"
                    found.append((self._number(cell, separator, where), rows.line_num))
        except csv.Error as error:
            raise InputError(f"{name} cannot be read as CSV: {error}") from None
        if not found:
            raise InputError(f"{name} has no numbers in its column {self.column!r}")
        return Observations(name, *np.array(sorted(found)).T)

    def _find_column(self, text: str, name: str) -> tuple[str, list[str], int]:
        headers = {
            mark: next(filter(any, csv.reader(io.StringIO(text, newline=""), delimiter=mark)), [])
            for mark in ",;\t"
        }
        if self.decimal == "," and len(headers[","]) == 1:
            del headers[","]
        for separator, header in sorted(headers.items(), key=lambda pair: -len(pair[1])):
            names = [cell.strip().casefold() for cell in header]
            if (times := names.count(self.column.strip().casefold())) > 1:
                raise InputError(f"{name} has {times} columns called {self.column!r}")
            if times:
                return separator, header, names.index(self.column.strip().casefold())
        found = ", ".join(map(repr, max(headers.values(), key=len)[:12])) or "nothing"
        raise InputError(f"{name} has no column {self.column!r}; its first row has {found}")

    def _number(self, cell: str, separator: str, where: str) -> float:
        mark = self.decimal or "."
        if self.decimal is None and separator == ";" and _MAY_BE_THOUSANDS.fullmatch(cell):
            raise InputError(f'{where}: {cell!r} may be thousands; if not, add decimal = "."')
        if not re.fullmatch(_NUMBER.format(re.escape(mark)), cell, re.ASCII):
            hint = (
                ' (for a decimal comma, add decimal = ",")' if "," in cell and mark == "." else ""
            )
            raise InputError(f"{where}: {cell[:40]!r} is not a plain number{hint}")
        return float(cell.replace(",", "."))
