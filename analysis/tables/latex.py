"""Tables for LaTeX, laid out to fit one column of a paper. Any text in them stays text."""

import logging
import operator
import re
import textwrap
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, takewhile
from typing import NamedTuple

import pandas as pd

from tierbid.analysis.tables.text_table import Table

log = logging.getLogger(__name__)

MOST_LINES = 40  # of a table on one page
# Lengths are in points, for the article class with the option twocolumn at 10 points.
COLUMN_WIDTH, PAGE_WIDTH, COLUMN_GAP, HANG = 229, 469, 8, 6
WRAPS = ((36, 30, 24), (18, 12))  # characters; the narrow ones are tried after all else
SPANNING_WRAP, NARROWEST_HEADING, UNBROKEN_UNIT = 52, 10, 11  # characters
_USUAL_WIDTH, _CAPITAL_WIDTH = 5.0, 7.4  # of a character in Computer Modern
_WIDTHS = {
    **dict.fromkeys(".,:;'il", 2.8),
    **dict.fromkeys(" fjI-", 3.3),
    **dict.fromkeys("()rst", 3.9),
    **dict.fromkeys("cez", 4.5),
    **dict.fromkeys("bdhnpu", 5.6),
    **dict.fromkeys("+−<>=mw%", 8.0),
}
HEAD = (
    "% Tables written by tierbid. \\input this file, or copy a table from it.\n"
    "% With the packages booktabs and graphicx they get proper rules, and never overrun the line.\n"
)
_WITHOUT_PACKAGES = (
    r"\providecommand{\toprule}{\hline}\providecommand{\midrule}{\hline}"
    "\n"
    r"\providecommand{\bottomrule}{\hline}\providecommand{\resizebox}[3]{#3}"
)
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi - pi rho varsigma "
    "sigma tau upsilon phi chi psi omega"
)
_MATH = {
    **{chr(ord("α") + at): f"\\{name}" for at, name in enumerate(_GREEK.split()) if name != "-"},
    **{"Γ": r"\Gamma", "Δ": r"\Delta", "Θ": r"\Theta", "Λ": r"\Lambda", "Π": r"\Pi"},
    **{"Σ": r"\Sigma", "Φ": r"\Phi", "Ψ": r"\Psi", "Ω": r"\Omega", "−": "-", "×": r"\times"},
    **{"≤": r"\leq", "≥": r"\geq", "≈": r"\approx", "≠": r"\neq", "±": r"\pm", "∞": r"\infty"},
    **{"′": "{}^\\prime", "→": r"\to", "<": "<", ">": ">", "|": "|"},
}
_ESCAPES = {
    **{char: f"\\{char}" for char in "#$%&_{}"},
    **{char: f"{{{char}}}" for char in "[]*"},  # after \\, they would be read as its options
    **{char: f"${math}$" for char, math in _MATH.items()},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{'"': r"\texttt{\char34}", "`": r"\`{}", "–": "--", "—": "---", "…": r"\dots{}"},
    "†": r"$^\dagger$",
    **{"“": "``", "”": "''", "‘": "`", "’": "'"},
}
_LIGATURE = re.compile(r"([-',])(?=\1)")


def escape(text: str) -> str:
    words = "".join(c if c.isprintable() else " " for c in unicodedata.normalize("NFC", text))
    parts = _LIGATURE.sub("\\1\n", " ".join(words.split())).split("\n")
    return "{}".join("".join(_ESCAPES.get(char, char) for char in part) for part in parts)


def latex(tables: Sequence[Table], name: str, remarks: Sequence[str] = ()) -> str:
    """A file of floating tables, labelled tab:NAME-TITLE, with the `remarks` as comments."""
    for remark in remarks:
        log.warning("%s", remark)
    floats = []
    for table in tables:
        label = re.sub(r"[^a-z0-9]+", "-", f"{name} {table.title}".lower()).strip("-")
        starts = range(0, len(table.frame), MOST_LINES)
        floats += [_float(table, start, label) for start in starts]
    text = "\n".join([HEAD + "".join(f"% {escape(remark)}\n" for remark in remarks), *floats])
    if foreign := sorted({char for char in text if char > "ſ" and char != "€"}):
        log.warning(
            "The tables hold characters such as %s, which need XeLaTeX or LuaLaTeX and a font "
            "that has them.",
            "".join(foreign[:5]),
        )
    return text


class _Layout(NamedTuple):
    """How a table is set."""

    folded: int
    """So many leading columns become headings that span the table, each above its own lines."""
    wrap: int
    """Text is broken into lines of so many characters."""
    stacked: bool = False
    """Each interval stands below its estimate."""


def _float(table: Table, start: int, label: str) -> str:
    frame, constant = _without_constant_columns(table)
    numeric = dict(zip(table.frame, table.numeric, strict=True))
    naming = [name for name in frame if name not in table.short_names.values()]
    is_grid = table.across is not None
    most_folded = len(naming) if table.short_names else 0
    if is_grid:  # it keeps a key down its side
        most_folded = max(most_folded - 1, 0)
    layouts = [
        _Layout(folded, wrap, stacked)
        for wraps in WRAPS
        for folded in range(most_folded + 1)
        for stacked in ((False, True) if is_grid else (False,))
        for wrap in wraps
    ]
    # The first layout that fits a column; or else a page, across both columns; or else the last.
    environment, layout = next(
        (
            (environment, layout)
            for environment, room in (("table", COLUMN_WIDTH), ("table*", PAGE_WIDTH))
            for layout in layouts
            if _width(frame, numeric, layout) <= room
        ),
        ("table*", layouts[-1]),
    )
    caption = table.caption or table.title
    caption += ", continued." if start else f". {constant}{table.note}"
    lines = [
        rf"\begin{{{environment}}}[tbp]",
        _WITHOUT_PACKAGES,
        rf"\caption{{{escape(caption)}}}" + ("" if start else rf"\label{{tab:{label}}}"),
        rf"\medskip\centering\setlength{{\tabcolsep}}{{{COLUMN_GAP // 2}pt}}",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        *_tabular(
            frame, numeric, layout, start, table.across or "", len(frame.columns) - len(naming)
        ),
        "}",
        rf"\end{{{environment}}}",
    ]
    return "\n".join(lines) + "\n"


def _without_constant_columns(table: Table) -> tuple[pd.DataFrame, str]:
    """A naming column with one value in several lines becomes a sentence of the caption."""
    frame = table.frame
    if not table.short_names or len(frame) < 2:
        return frame, ""
    naming = [name for name in frame if name not in table.short_names.values()]
    constant = [name for name in naming if frame[name].nunique() == 1]
    return frame.drop(columns=constant), "".join(f"{n}: {frame[n].iloc[0]}. " for n in constant)


def _tabular(
    frame: pd.DataFrame,
    numeric: Mapping[str, bool],
    layout: _Layout,
    start: int,
    across: str,
    spanned: int,
) -> Iterator[str]:
    """If there is a heading `across`, it spans the last `spanned` columns."""
    spanning, shown = list(frame)[: layout.folded], list(frame)[layout.folded :]
    sides = {name: "r" if numeric[name] else "l" for name in shown}
    header = [
        _stacked(_heading_lines(name, frame[name], numeric[name], layout), sides[name], "b")
        for name in shown
    ]
    yield rf"\begin{{tabular}}{{@{{}}{''.join(sides.values())}@{{}}}}"
    yield r"\toprule"
    if across:
        yield (
            "& " * (len(shown) - spanned)
            + rf"\multicolumn{{{spanned}}}{{c@{{}}}}{{{escape(across)}}} \\"
        )
    yield " & ".join(header) + r" \\"
    rows = frame[start : start + MOST_LINES].to_dict("records")
    above: list[str] = []
    for values, block in groupby(rows, lambda row: [row[name] for name in spanning]):
        yield r"\midrule"
        repeated = len(list(takewhile(bool, map(operator.eq, values, above))))
        above = values
        for name, value in zip(spanning[repeated:], values[repeated:], strict=True):
            for line in _lines(f"{name}: {value}", SPANNING_WRAP):
                yield rf"\multicolumn{{{len(shown)}}}{{@{{}}l@{{}}}}{{\emph{{{escape(line)}}}}} \\"
        for row in block:
            cells = [
                _stacked(_number_lines(row[name], layout), "r", "t")
                if numeric[name]
                else _stacked(_lines(row[name], layout.wrap), "l", "t", hanging=True)
                for name in shown
            ]
            yield " & ".join(cells) + r" \\"
    yield r"\bottomrule"
    yield r"\end{tabular}%"


def _width(frame: pd.DataFrame, numeric: Mapping[str, bool], layout: _Layout) -> float:
    """About how wide the table is, in points."""
    shown = list(frame)[layout.folded :]
    widths = [
        max(
            _cells_width(frame[name], numeric[name], layout),
            *map(_text_width, _heading_lines(name, frame[name], numeric[name], layout)),
        )
        for name in shown
    ]
    return sum(widths) + COLUMN_GAP * (len(shown) - 1)


def _cells_width(cells: pd.Series, numeric: bool, layout: _Layout) -> float:
    if numeric:
        return max(_text_width(line) for cell in cells for line in _number_lines(cell, layout))
    lines = (enumerate(_lines(cell, layout.wrap)) for cell in cells)
    return max(_text_width(line) + (HANG if at else 0) for each in lines for at, line in each)


def _heading_lines(name: str, cells: pd.Series, numeric: bool, layout: _Layout) -> list[str]:
    characters = int(_cells_width(cells, numeric, layout) / _USUAL_WIDTH)
    width = max(characters, NARROWEST_HEADING)
    words, bracket, unit = name.rpartition(" (")
    if not bracket or len(name) <= width:
        return _lines(name, width)
    *lines, last = _lines(words, width)
    if len(last + bracket + unit) <= width:
        return [*lines, last + bracket + unit]
    return [*lines, last, *_lines(f"({unit}", max(width, UNBROKEN_UNIT))]


def _text_width(text: str) -> float:
    return sum(
        _WIDTHS.get(char, _CAPITAL_WIDTH if char.isupper() else _USUAL_WIDTH) for char in text
    )


def _lines(text: str, width: int) -> list[str]:
    wrapper = textwrap.TextWrapper(width, break_long_words=False, break_on_hyphens=False)
    return [line for part in text.split("\n") for line in wrapper.wrap(part)] or [""]


def _number_lines(cell: str, layout: _Layout) -> list[str]:
    text = re.sub(r"(?<![\de])-(?=\d)", "−", cell)
    return re.split(r" (?=\()", text) if layout.stacked else [text]


def _stacked(lines: Sequence[str], side: str, baseline: str, hanging: bool = False) -> str:
    if len(lines) < 2:
        return escape(lines[0])
    stack = (rf"\\\hspace{{{HANG}pt}}" if hanging else r"\\").join(map(escape, lines))
    return rf"\begin{{tabular}}[{baseline}]{{@{{}}{side}@{{}}}}{stack}\end{{tabular}}"
