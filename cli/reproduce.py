"""The command that reruns a published study."""

from pathlib import Path
from typing import Annotated

import typer

from tierbid import analysis
from tierbid.cli.progress import progress_bar
from tierbid.cli.runs import Jobs, Seed, stoppable


def reproduce(
    study: Annotated[
        str,
        typer.Option(
            metavar="NAME", help="The study is paper, distributions, competition or items."
        ),
    ] = "paper",
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Write to this folder. By default it is a folder under results."
        ),
    ] = None,
    quick: Annotated[
        bool, typer.Option("--quick", help="Run fewer markets, and draw no conclusions.")
    ] = False,
    seed: Seed = None,
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="KEY=VALUE",
            help="Replace a key in each preset of the study, and draw no conclusions. Repeatable.",
        ),
    ] = None,
    real: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="Also test the real ladders in this folder. "
            "The page of the study distributions gives its form.",
        ),
    ] = None,
    jobs: Jobs = None,
) -> None:
    """Rerun a published study, and write its page, tables and figures."""
    from tierbid.cli.terminal import print_note, print_table
    from tierbid.scenarios import parse_setting

    rerun = analysis.Rerun(study, quick, seed, dict(map(parse_setting, settings or [])), real)
    folder = out or _default_folder(study, quick)
    with stoppable("Finished work is kept, and the same command resumes."):
        done = analysis.reproduce(rerun, folder, jobs=jobs, progress_bar=progress_bar)

    print(done.study.question, end="\n\n")
    print_note(rerun.caveat)
    print_note(done.page.answer)
    for claim in done.page.unsupported:
        print_note(f"This run does not support the published conclusion that {claim}.")
    lead = next(iter(done.findings.tables.values()))
    print()
    print_table(lead.frame, lead.title)
    print(f"\nPage:   {done.page_file}\nTables: {done.tables_file}")


def _default_folder(study: str, quick: bool) -> Path:
    from tierbid.scenarios import RESULTS  # loads Mesa, which --help must not wait for

    name = "reproduce" if study == "paper" else f"reproduce-{study}"
    return RESULTS / (f"{name}-quick" if quick else name)
