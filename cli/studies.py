"""The commands that analyse runs: plot, report and reproduce."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from tierbid.cli.progress import progress_bar
from tierbid.cli.runs import Jobs, RunFolder, Seed, stoppable


class Format(StrEnum):
    PNG = "png"
    SVG = "svg"
    PDF = "pdf"


def plot(
    folder: RunFolder,
    x: Annotated[
        str | None, typer.Option("--x", metavar="COLUMN", help="By default each swept key.")
    ] = None,
    y: Annotated[
        str | None, typer.Option("--y", metavar="COLUMN", help="By default the gap.")
    ] = None,
    by: Annotated[
        str | None,
        typer.Option(metavar="COLUMN", help="A line for each value. By default the method."),
    ] = None,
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
    from tierbid.analysis.figures.plotting import write_figures

    for path in write_figures(folder, out, x=x, y=y, by=by, file_format=file_format):
        print(path)


def report(
    folder: RunFolder,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="By default DIR/report.html. A .md file gets the tables."
        ),
    ] = None,
) -> None:
    """Write one self-contained HTML page about a run."""
    from tierbid.analysis.reports.writing import write_report

    print(write_report(folder, out))


def reproduce(
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="By default results/reproduce, or reproduce-quick."),
    ] = None,
    quick: Annotated[
        bool, typer.Option("--quick", help="Fewer markets and lower limits: under a minute.")
    ] = False,
    seed: Seed = None,
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="KEY=VALUE", help="Replaces a key in all five scenarios. Repeatable."
        ),
    ] = None,
    jobs: Jobs = None,
) -> None:
    """Rerun the paper's Tables 1 and 2, and judge its claims on the data."""
    from tierbid.analysis.paper import study
    from tierbid.cli.terminal import print_note, print_table
    from tierbid.scenarios.toml import parse_setting

    folder = out or Path("results", "reproduce-quick" if quick else "reproduce")
    overrides = dict(map(parse_setting, settings or []))
    with stoppable("Finished work is kept, and the same command resumes."):
        tables = study.reproduce(
            folder,
            quick=quick,
            seed=seed,
            overrides=overrides,
            jobs=jobs,
            progress_bar=progress_bar,
        )
    print_note(study.CAVEAT)
    for table in tables:
        print()
        print_table(table.frame, table.title)
        print_note(table.note)
    print(f"\nTables:  {folder / study.TABLES}\nFigures: {folder / '*.png'}")
