"""The commands that show results: preview, plot, report, and the end of `run`."""

import logging
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from tierbid.cli.runs import ScenarioSource, Seed, Settings
from tierbid.errors import InputError

log = logging.getLogger(__name__)


class Format(StrEnum):
    PNG = "png"
    SVG = "svg"
    PDF = "pdf"


RunFolders = Annotated[
    list[Path],
    typer.Argument(metavar="DIR...", help="The folder that `run` wrote. Several are compared."),
]
FigureSize = Annotated[
    str | None,
    typer.Option(
        metavar="WxH", help="The size of the whole figure, in inches (3.5x2.6) or as 9x6cm."
    ),
]
MeasuredColumn = Annotated[
    str | None,
    typer.Option(
        "--y",
        metavar="COLUMN",
        help="The column to measure, of the rounds or the sellers. The default is the gap.",
    ),
]
Statistics = Annotated[
    list[str] | None,
    typer.Option(
        "--stat",
        metavar="STAT",
        help="The statistic is mean, median, max, a percentile such as p99, or over:1 for the "
        "percentage of values above 1. Repeatable.",
    ),
]
Filters = Annotated[
    list[str] | None,
    typer.Option(
        "--where",
        metavar="COLUMN=VALUE",
        help="Keep only these rows, as in method=bbr2 or round=100..199. Repeatable.",
    ),
]
Names = Annotated[
    list[str] | None,
    typer.Option("--name", metavar="KEY=TEXT", help="Rename a key, value or method. Repeatable."),
]


def preview(
    scenario: ScenarioSource,
    out: Annotated[
        Path, typer.Option(metavar="FILE", help="Write this .png, .svg or .pdf file.")
    ] = Path("preview.png"),
    seed: Seed = None,
    settings: Settings = None,
    points: Annotated[
        list[int] | None,
        typer.Option("--point", metavar="P", help="Draw this point, not each case. Repeatable."),
    ] = None,
    size: FigureSize = None,
) -> None:
    """Draw the offers of each case of a scenario, without running it."""
    from tierbid import analysis
    from tierbid.analysis import figure_format, save_figure
    from tierbid.scenarios import parse_setting

    figure_format(out)
    overrides = dict(map(parse_setting, settings or []))
    figure = analysis.preview(
        scenario, seed=seed, overrides=overrides, points=points or (), size=size
    )
    print(save_figure(figure, out))


def plot(
    folders: RunFolders,
    x: Annotated[
        str | None,
        typer.Option(
            "--x",
            metavar="COLUMN",
            help="The horizontal axis. By default each swept key gets a figure.",
        ),
    ] = None,
    y: MeasuredColumn = None,
    stat: Statistics = None,
    by: Annotated[
        list[str] | None,
        typer.Option(
            metavar="COLUMN", help="Each value gets a line. The default is the method. Repeatable."
        ),
    ] = None,
    where: Filters = None,
    names: Names = None,
    figure: Annotated[
        list[str] | None,
        typer.Option(metavar="WORD", help="Keep the figures with this in their name. Repeatable."),
    ] = None,
    size: FigureSize = None,
    file_format: Annotated[
        Format | None,
        typer.Option(
            "--format", case_sensitive=False, help="The kind of file. The default is png."
        ),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="PATH",
            help="Write into this folder, by default DIR/figures. A .png, .svg or .pdf file "
            "gets all figures as its panels.",
        ),
    ] = None,
) -> None:
    """Draw a run's figures, or the one that --x, --y, --stat and --by choose."""
    from tierbid.analysis import Question, write_figures

    question = Question(y, _split(stat), by, x, _filters(where), dict(_pairs(names, "--name")))
    paths = write_figures(
        folders, out, question, figures=figure or (), file_format=file_format, size=size
    )
    print(*paths, sep="\n")


def report(
    folders: RunFolders,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Write this file, by default DIR/report.html or, for several runs, "
            "comparison.html. A .tex or .md file gets only the tables.",
        ),
    ] = None,
    y: MeasuredColumn = None,
    stat: Statistics = None,
    by: Annotated[
        list[str] | None,
        typer.Option(
            metavar="COLUMN",
            help="Each value gets a row. The default is the swept keys. Repeatable.",
        ),
    ] = None,
    across: Annotated[
        str | None,
        typer.Option(
            metavar="KEY",
            help="Each value of this key, or each method, gets a column of the summary.",
        ),
    ] = None,
    where: Filters = None,
    names: Names = None,
    tables: Annotated[
        list[str] | None,
        typer.Option(
            "--table", metavar="WORD", help="Keep the tables with this in their title. Repeatable."
        ),
    ] = None,
    columns: Annotated[
        list[str] | None,
        typer.Option(
            metavar="A,B",
            help="Choose the columns of a .tex or .md table, such as mean,p99 or all.",
        ),
    ] = None,
    digits: Annotated[
        int | None, typer.Option(metavar="N", help="Write each estimate with this many decimals.")
    ] = None,
) -> None:
    """Write a self-contained HTML page about a run or several, or their tables for LaTeX."""
    from tierbid.analysis import Question, write_report

    renames = dict(_pairs(names, "--name"))
    question = Question(y, _split(stat), by, None, _filters(where), renames, across)
    chosen = _split(columns)
    print(write_report(folders, out, question, tables=tables or (), columns=chosen, digits=digits))


def _split(lists: list[str] | None) -> list[str]:
    """An option may be repeated, or list its words with commas."""
    return [word for text in lists or () for word in text.split(",")]


def _pairs(texts: list[str] | None, flag: str) -> Iterator[tuple[str, str]]:
    for text in texts or ():
        key, _, value = (part.strip() for part in text.partition("="))
        if not (key and value):
            raise InputError(f"{flag} {text}: give a name, then = and the text or value")
        yield key, value


def _filters(texts: list[str] | None) -> dict[str, list[str]]:
    """Values that are given for one column are alternatives."""
    wanted: dict[str, list[str]] = {}
    for column, value in _pairs(texts, "--where"):
        wanted.setdefault(column, []).append(value)
    return wanted


def show_run(folder: Path, title: str) -> None:
    """What `run` prints when it ends."""
    from tierbid.analysis import headlines
    from tierbid.cli.terminal import print_note, print_table

    found = headlines(folder)
    print_table(found.summary.frame, title)
    print_note(found.summary.note)
    if len(found.differences.frame):
        print()
        print_table(found.differences.frame, found.differences.title)
        print_note(found.differences.note)
    for remark in found.remarks:
        print(f"\n{remark}")
    print(f"\nRows:   {folder / 'rounds.csv'}")
    try:
        print(f"Figure: {found.write_overview()}")
    except InputError as error:  # the rows are safe, so the run has not failed
        log.warning("%s", error)
    print(f"More:   {found.report_command}")
