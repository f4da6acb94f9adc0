"""The commands about single markets: explain, worst and fit."""

import logging
from pathlib import Path
from typing import Annotated, Any

import typer

from tierbid.cli.flags import Files, reading_options, with_options
from tierbid.cli.progress import progress_bar
from tierbid.cli.results import FigureSize
from tierbid.cli.runs import (
    Point,
    Replication,
    Round,
    RunFolder,
    ScenarioSource,
    Seed,
    Settings,
    stoppable,
    write_file_text,
)

log = logging.getLogger(__name__)

Label = Annotated[
    str | None,
    typer.Option(metavar="L", help="Take this compared method, not the deciding one."),
]


def explain(
    folder: RunFolder,
    point: Point = 0,
    replication: Replication = 0,
    round_: Round = 0,
    label: Label = None,
    plot: Annotated[
        Path | None,
        typer.Option(
            "--plot", "--out", metavar="FILE", help="Save the figure here, not in DIR/figures."
        ),
    ] = None,
    size: FigureSize = None,
) -> None:
    """Show one round's allocation beside the optimum, and which choice lost the money."""
    from tierbid.analysis import (
        draw_explanation,
        explain_round,
        explanation_text,
        figure_format,
        save_figure,
    )

    figure_format(path := plot or folder / "figures" / f"round-{point}-{replication}-{round_}.png")
    explained = explain_round(folder, point, replication, round_, label)
    print(explanation_text(explained))
    print(f"\nFigure: {save_figure(draw_explanation(explained, size), path)}")


def worst(
    scenario: ScenarioSource,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Save the market and the figures in this folder.")
    ] = Path("results/worst"),
    evaluations: Annotated[int, typer.Option(metavar="N", help="Try this many markets.")] = 20_000,
    seed: Seed = None,
    settings: Settings = None,
    point: Annotated[
        int | None,
        typer.Option(metavar="P", help="Search this point of a sweep. The default is 0."),
    ] = None,
    label: Label = None,
) -> None:
    """Search a scenario's markets for the one on which the buyer's method does worst."""
    from tierbid.analysis import OFFERS, explanation_text, find_worst
    from tierbid.scenarios import Plan, clear_command, parse_setting

    plan = Plan.load(scenario, seed=seed, overrides=dict(map(parse_setting, settings or [])))
    with stoppable("Nothing was written."), progress_bar("markets") as bar:
        found = find_worst(plan, out, evaluations, point, label, bar)
    print(
        f"Worst ratio in {evaluations:,} markets: {found.ratio:.4f}. "
        f"As many random markets reach {found.random_ratio:.4f}.\n"
    )
    print(explanation_text(found.explanation))
    print(f"\nFiles: {out}\nAgain: {clear_command(out / OFFERS, found.demand, *found.variant[1:])}")


@with_options(reading=reading_options)
def fit(
    file: Files,
    demands: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Make the demands resemble those of this bill."),
    ] = None,
    *,
    reading: dict[str, Any],
) -> None:
    """Print a scenario whose markets resemble a price list, and how close the match is."""
    from tierbid import analysis

    fitted = analysis.fit(file, demands, **reading)
    write_file_text(fitted.toml)
    distances = fitted.match["distance"]
    log.info(
        "The match is given at the top of the scenario. Its distances, from 0 to 1, have a median "
        "of %.2f; the largest is %.2f, for %s.",
        distances.median(),
        distances.max(),
        distances.idxmax(),
    )
