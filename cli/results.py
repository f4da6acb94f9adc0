"""The commands that show results: preview, plot, report, and the end of `run`."""

import logging
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from tierbid.cli.runs import ScenarioSource, Seed, Settings

log = logging.getLogger(__name__)


class Format(StrEnum):
    PNG = "png"
    SVG = "svg"
    PDF = "pdf"


RunFolders = Annotated[
    list[Path],
    typer.Argument(metavar="DIR...", help="A folder that `run` wrote, or several to compare."),
]
FigureSize = Annotated[
    str | None,
    typer.Option(metavar="WxH", help="Of the whole figure, in inches (3.5x2.6) or as 9x6cm."),
]


def preview(
    scenario: ScenarioSource,
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .png, .svg or .pdf file.")] = Path(
        "preview.png"
    ),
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
        str | None, typer.Option("--x", metavar="COLUMN", help="By default each swept key.")
    ] = None,
    y: Annotated[
        str | None, typer.Option("--y", metavar="COLUMN", help="By default the gap.")
    ] = None,
    by: Annotated[
        list[str] | None,
        typer.Option(
            metavar="COLUMN", help="A line for each value. By default the label. Repeatable."
        ),
    ] = None,
    size: FigureSize = None,
    file_format: Annotated[
        Format | None, typer.Option("--format", case_sensitive=False, help="By default png.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="PATH",
            help="A folder, by default DIR/figures; or one .png, .svg or .pdf file for all panels.",
        ),
    ] = None,
) -> None:
    """Draw a run's figures, or the one that --x, --y and --by choose."""
    from tierbid.analysis import write_figures

    for path in write_figures(folders, out, x=x, y=y, by=by, file_format=file_format, size=size):
        print(path)


def report(
    folders: RunFolders,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="By default DIR/report.html, or comparison.html for several runs. "
            "A .tex or .md file gets the tables.",
        ),
    ] = None,
    by: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY", help="List these swept keys, and pool the rest. Repeatable."),
    ] = None,
    tables: Annotated[
        list[str] | None,
        typer.Option(
            "--table", metavar="WORD", help="Only the tables with this in their title. Repeatable."
        ),
    ] = None,
) -> None:
    """Write a self-contained HTML page about a run or several, or their tables for LaTeX."""
    from tierbid.analysis import write_report

    print(write_report(folders, out, by=by or (), tables=tables or ()))


def show_run(folder: Path, title: str) -> None:
    """What `run` prints when it ends."""
    from tierbid.analysis import folder_word, headlines, write_overview
    from tierbid.cli.terminal import print_note, print_table
    from tierbid.errors import InputError
    from tierbid.scenarios import command

    summary, differences, worst = headlines(folder)
    print_table(summary.frame, title)
    print_note(summary.note)
    if len(differences.frame):
        print()
        print_table(differences.frame, differences.title)
        print_note(differences.note)
    for sentence, explain in worst:
        print(f"\n{sentence}\n  {explain}")
    print(f"\nRows:   {folder / 'rounds.csv'}")
    try:
        print(f"Figure: {write_overview(folder)}")
    except InputError as error:  # the rows are safe, so the run has not failed
        log.warning("%s", error)
    print(f"More:   {command('report', folder_word(folder))}")
