"""The commands that analyse runs: plot, report and reproduce."""

import logging
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from tierbid.cli.progress import progress_bar
from tierbid.cli.runs import Jobs, ScenarioSource, Seed, Settings, stoppable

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


def reproduce(
    study: Annotated[
        str, typer.Option(metavar="NAME", help="paper, distributions, competition or items.")
    ] = "paper",
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="By default a folder under results."),
    ] = None,
    quick: Annotated[
        bool, typer.Option("--quick", help="Fewer markets and lower limits: under a minute.")
    ] = False,
    seed: Seed = None,
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="KEY=VALUE", help="Replaces a key in all its scenarios. Repeatable."
        ),
    ] = None,
    real: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="distributions: also use its offers.csv and optima.csv."),
    ] = None,
    jobs: Jobs = None,
) -> None:
    """Rerun the paper's Tables 1 and 2 and judge its claims, or rerun another published study."""
    from tierbid.analysis import reproducing
    from tierbid.cli.terminal import print_note, print_table
    from tierbid.scenarios import parse_setting

    words = ["reproduce", *[study] * (study != "paper"), *["quick"] * quick]
    folder = out or Path("results", "-".join(words))
    overrides = dict(map(parse_setting, settings or []))
    with stoppable("Finished work is kept, and the same command resumes."):
        found = reproducing.reproduce(
            folder,
            study,
            quick=quick,
            seed=seed,
            overrides=overrides,
            real=real,
            jobs=jobs,
            progress_bar=progress_bar,
        )
    for table in found.tables:
        print_table(table.frame, table.title)
        print_note(table.note)
        print()
    print(f"Findings: {folder / reproducing.TEXT}\nTables:   {folder / reproducing.TABLES}")
