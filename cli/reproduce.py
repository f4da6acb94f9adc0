"""The command that reruns a published study."""

from pathlib import Path
from typing import Annotated

import typer

from tierbid.cli.progress import progress_bar
from tierbid.cli.runs import Jobs, Seed, stoppable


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
