"""The commands that run scenarios: run, scenarios, replay and verify."""

import logging
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tierbid.cli.progress import progress_bar
from tierbid.wording import counted

if TYPE_CHECKING:
    from tierbid.scenarios import Plan

log = logging.getLogger(__name__)

RunFolder = Annotated[Path, typer.Argument(metavar="DIR", help="A folder that `run` wrote.")]
Seed = Annotated[int | None, typer.Option(metavar="N", help="Use this seed, not the scenario's.")]
ScenarioSource = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A TOML file, a preset's name, or a run folder.")
]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Replace a key, as in buyer.theta=0.1. Repeatable."
    ),
]
Point = Annotated[int, typer.Option(metavar="P", help="The point of the sweep, counted from 0.")]
Replication = Annotated[int, typer.Option(metavar="R", help="The replication, counted from 0.")]
Round = Annotated[int, typer.Option("--round", metavar="N", help="The round, counted from 0.")]
Jobs = Annotated[
    int | None,
    typer.Option(metavar="N", help="Use N processes. By default a long run takes all cores."),
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Use the Dask cluster of this scheduler.")
]


def run(
    scenario: ScenarioSource,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Keep the run in this folder, by default results/NAME."),
    ] = None,
    seed: Seed = None,
    settings: Settings = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Only check the scenario and print its size.")
    ] = False,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Start the folder afresh, whatever run it holds.")
    ] = False,
) -> None:
    """Run a scenario, resume it where it stopped, or extend it."""
    from tierbid.scenarios import RESULTS, Plan, describe_failures, parse_setting, run_to_folder

    plan = Plan.load(scenario, seed=seed, overrides=dict(map(parse_setting, settings or [])))
    if dry_run:
        plan.check()
        for notice in plan.idle_keys():
            log.warning("%s", notice)
        print(_size(plan))
        return
    folder = out or plan.origin.run or RESULTS / _folder_name(plan.scenario.name)
    again = "the same command, without --overwrite," if overwrite else "the same command"
    with stoppable(f"Finished work is kept, and {again} resumes."), progress_bar() as bar:
        info = run_to_folder(
            plan, folder, jobs=jobs, scheduler=scheduler, progress=bar, overwrite=overwrite
        )
    for notice in info.notices:
        log.warning("%s", notice)
    if len(info.failures) < plan.runs:
        from tierbid.cli.results import show_run

        show_run(folder, _size(plan))
    if info.failures:
        log.error("%s", describe_failures(info.failures))
        log.error("%s lists the failures. The same command tries them again.", folder / "run.json")
        raise typer.Exit(1)


def scenarios(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="A preset to print.")] = None,
) -> None:
    """List the presets, or print one to start from."""
    from tierbid.scenarios import parse_document, preset_text, presets

    if name is not None:
        write_file_text(preset_text(name))
        return
    bundled = presets()
    for preset, text in bundled.items():
        description = parse_document(text).get("description", "")
        print(f"{preset:{max(map(len, bundled))}}  {description}")


def replay(
    folder: RunFolder,
    point: Point = 0,
    replication: Replication = 0,
    round_: Round = 0,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Save the round's files in this folder.")
    ] = None,
) -> None:
    """Print the offers of one round as CSV, ready for `clear`."""
    from tierbid.analysis import write_result
    from tierbid.pricelists import basket_files, offers_csv
    from tierbid.scenarios import clear_command
    from tierbid.scenarios import replay as draw_again

    played, where = draw_again(folder, point, replication, round_), out or Path()
    demand: int | str
    if played.basket:
        files, demand = basket_files(played.basket), str(where / "bill.csv")
        shared = {"terms": where / "terms.csv", "gap": 0}
    else:
        files, demand, shared = {"offers.csv": offers_csv(played.offers)}, played.demand, {}
    if out:
        for name, text in files.items():
            write_result(out / name, text.encode())
    else:
        write_file_text(files["offers.csv"])
    saved = f"Saved in {out}" if out else "Saved as offers.csv"
    if len(files) > 1 and not out:
        saved += ", beside the bill and the terms that --out saves"
    log.info("Point %d, replication %d, round %d. %s:", point, replication, round_, saved)
    for label, method, options in played.buyer.variants:
        log.info(
            "  %s: %s", label, clear_command(where / "offers.csv", demand, method, shared | options)
        )


def verify(
    folder: RunFolder,
    sample: Annotated[
        int | None, typer.Option(metavar="N", help="Check N rounds at random, not all.")
    ] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Run a folder's scenario again, and report any row that differs."""
    from tierbid.scenarios import describe_failures
    from tierbid.scenarios import verify as play_again

    with stoppable("Nothing was verified."), progress_bar() as bar:
        verdict = play_again(folder, sample, jobs=jobs, scheduler=scheduler, progress=bar)
    for difference in verdict.differences:
        print(difference)
    if unlisted := verdict.differing - len(verdict.differences):
        print(f"and {unlisted:,} more")
    if verdict.failures:
        print(describe_failures(verdict.failures))
    if verdict.timed_out:
        print(f"Left out, because a time limit was hit: {counted(verdict.timed_out, 'row')}.")
    if verdict.other_work:
        rows, columns = counted(verdict.other_work, "row"), sorted(verdict.other_work_columns)
        print(
            "Same offers and costs, but other work or another equally cheap allocation: "
            f"{rows} ({', '.join(columns)})."
        )
    if verdict.damage:
        print(f"The folder is not whole: {verdict.damage}.")
    compared = counted(verdict.rows - verdict.timed_out, "row")
    print(f"Compared {compared}, time columns aside: {verdict.differing or 'none'} differed.")
    if verdict.differing or verdict.failures or verdict.damage:
        raise typer.Exit(1)


@contextmanager
def stoppable(consequence: str) -> Iterator[None]:
    from tierbid.scenarios import RunStoppedError

    try:
        yield
    except KeyboardInterrupt:
        log.error("Interrupted. %s", consequence)
        raise typer.Exit(130) from None
    except RunStoppedError as error:
        log.error("Error: %s. %s", error, consequence)
        raise typer.Exit(1) from None


def _size(plan: "Plan") -> str:
    counts = map(counted, (plan.points, plan.runs, plan.rounds), ("point", "run", "round"))
    return f"{plan.scenario.name}: {', '.join(counts)}"


def _folder_name(name: str) -> str:
    """A scenario's name is any text; its folder must be one harmless step below results/."""
    return re.sub(r"[^\w.-]+", "-", name)[:60].strip(".-") or "scenario"


def write_file_text(text: str) -> None:
    """Output that is meant for a file is UTF-8, whatever the console's code page."""
    sys.stdout.flush()
    sys.stdout.buffer.write(text.encode())
