"""The report of a run, or of several side by side: an HTML page, or tables as Markdown or LaTeX."""

from collections.abc import Sequence
from pathlib import Path

from tierbid.analysis.output import write_result
from tierbid.analysis.reports.contents import Contents, gather
from tierbid.analysis.reports.latex import latex
from tierbid.analysis.reports.page import page
from tierbid.analysis.sources import open_runs
from tierbid.analysis.tables import Table, escape_markdown
from tierbid.errors import InputError
from tierbid.scenarios import Folder

REPORT, COMPARISON = "report.html", "comparison.html"


def write_report(
    folders: Folder | Sequence[Folder],
    out: str | Path | None = None,
    *,
    by: Sequence[str] = (),
    tables: Sequence[str] = (),
) -> Path:
    """Write the report. Of a .md or .tex file, `tables` keeps those whose titles hold a word."""
    ending = ".html" if out is None else Path(out).suffix.lower()
    if ending not in (".html", ".htm", ".md", ".tex"):
        raise InputError(
            f"{out}: a report's name must end in .html, or in .tex or .md for its tables"
        )
    if tables and ending.startswith(".htm"):
        raise InputError("--table chooses among the tables of --out FILE.tex or FILE.md")
    runs = open_runs(folders)
    contents = gather(runs, by)
    if ending == ".tex":
        printable = [table for table in contents.tables if "command" not in table.frame]
        text = latex(_chosen(printable, tables), contents.title, contents.remarks)
    elif ending == ".md":
        text = _markdown(contents, _chosen(contents.tables, tables))
    else:
        text = page(contents)
    usual = runs[0].folder / REPORT if len(runs) == 1 else Path(COMPARISON)
    return write_result(usual if out is None else Path(out), text.encode(errors="backslashreplace"))


def _chosen(tables: list[Table], words: Sequence[str]) -> list[Table]:
    def named(table: Table, word: str) -> bool:
        return word.casefold() in table.title.casefold()

    for word in words:
        if not any(named(table, word) for table in tables):
            titles = "; ".join(table.title for table in tables)
            raise InputError(f"--table {word}: no table's title has that. They are: {titles}")
    return [table for table in tables if not words or any(named(table, word) for word in words)]


def _markdown(contents: Contents, tables: list[Table]) -> str:
    lines = [*(f"{run.prefix}{run.size}." for run in contents.runs), *contents.remarks]
    return "\n".join(
        [
            f"# {escape_markdown(contents.title)}: tables\n",
            *(f"{escape_markdown(line)}\n" for line in lines),
            *(table.markdown() for table in tables),
        ]
    )
