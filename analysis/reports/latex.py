"""Tables for LaTeX, in which any text stays text."""

import logging
import re
import textwrap
import unicodedata
from collections.abc import Sequence

from tierbid.analysis.tables import Table

log = logging.getLogger(__name__)

MOST_LINES = 40  # of a table on one page
WIDEST_CELL = 36  # characters; longer text is wrapped
HEAD = (
    "% Tables written by tierbid. \\input this file, or copy a table from it.\n"
    "% With the packages booktabs and graphicx they get proper rules, and shrink to fit the line.\n"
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
    **{"→": r"\to", "<": "<", ">": ">", "|": "|"},
}
_ESCAPES = {
    **{char: f"\\{char}" for char in "#$%&_{}"},
    **{char: f"{{{char}}}" for char in "[]*"},  # after \\, they would be read as its options
    **{char: f"${math}$" for char, math in _MATH.items()},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{'"': r"\texttt{\char34}", "`": r"\`{}", "–": "--", "—": "---", "…": r"\dots{}"},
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


def _float(table: Table, start: int, label: str) -> str:
    sides = ["r" if numeric else "l" for numeric in table.numeric]
    header = [
        _stacked(name, max(8, min(table.frame[name].str.len().max(), WIDEST_CELL)), side, "b")
        for name, side in zip(table.frame, sides, strict=True)
    ]
    body = [
        [
            _number(cell) if side == "r" else _stacked(cell, WIDEST_CELL, side, "t")
            for cell, side in zip(cells, sides, strict=True)
        ]
        for cells in table.frame[start : start + MOST_LINES].itertuples(index=False)
    ]
    caption = f"{table.title}, continued." if start else f"{table.title}. {table.note}"
    lines = [
        r"\begin{table}[htbp]",
        _WITHOUT_PACKAGES,
        rf"\caption{{{escape(caption)}}}" + ("" if start else rf"\label{{tab:{label}}}"),
        r"\smallskip\centering\footnotesize\setlength{\tabcolsep}{4pt}",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{''.join(sides)}}}",
        r"\toprule",
        " & ".join(header) + r" \\",
        r"\midrule",
        *(" & ".join(cells) + r" \\" for cells in body),
        r"\bottomrule",
        r"\end{tabular}}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _number(cell: str) -> str:
    return escape(re.sub(r"(?<![\de])-(?=\d)", "−", cell))


def _stacked(text: str, width: int, side: str, baseline: str) -> str:
    lines = textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)
    if len(lines) < 2:
        return escape(text)
    stack = r"\\".join(map(escape, lines))
    return rf"\begin{{tabular}}[{baseline}]{{@{{}}{side}@{{}}}}{stack}\end{{tabular}}"
