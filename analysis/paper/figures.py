"""The figures of the reproduction. Most have a panel for each reading of Assumption 2."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tierbid.analysis.figures import panels, style
from tierbid.analysis.figures.curves import draw_curves
from tierbid.analysis.figures.series import split
from tierbid.analysis.paper.effort_claims import COUNT
from tierbid.analysis.paper.evidence import (
    ASTAR,
    DEMAND,
    READING,
    WITH_BOUND,
    WITHOUT_BOUND,
    Runs,
    readings,
    with_variants,
)
from tierbid.analysis.paper.published import BOTH_TABLES
from tierbid.analysis.paper.quality_claims import against_greedy
from tierbid.analysis.statistics import paired_gaps


def figures(runs: Runs) -> Iterator[tuple[str, Figure]]:
    """Each figure, with the stem of its file."""
    yield "gaps", _by_reading(runs.tables, _draw_gaps)
    yield "gap-distribution", _by_reading(runs.tables, _draw_tails)
    yield (
        "lambda",
        _by_reading(
            pd.concat([runs.tables, runs.variety], ignore_index=True), panels.draw_guarantee
        ),
    )
    yield "search", _by_reading(with_variants(runs.search), _draw_search)
    yield "against-greedy", _by_reading(runs.variety, _draw_against_greedy)
    yield "scaling", _by_reading(runs.scaling, _draw_scaling)


@style.own_settings()
def _by_reading(rows: pd.DataFrame, draw: Callable[[Axes, pd.DataFrame], None]) -> Figure:
    figure, axes = style.new_figure(rows[READING].nunique())
    for panel, (reading, part) in zip(axes, readings(rows), strict=True):
        draw(panel, part)
        style.add_title(panel, f"Assumption 2 read as “{reading}”")
    style.share_y(axes)
    return figure


def _draw_gaps(axes: Axes, rows: pd.DataFrame) -> None:
    published = []
    for method in ("bbr2", "greedy"):
        look, gaps = style.method_look(method), BOTH_TABLES[f"{method}_ratio"] - 100
        (dots,) = axes.plot(gaps.index, gaps, look.marker, color=look.colour, mfc="none", ms=6)
        published.append((dots, f"{look.label}, the paper"))
    ours = [
        (look._replace(label=f"{look.label}, our mean"), at) for look, at in split(rows, "method")
    ]
    draw_curves(axes, ours, DEMAND, "gap", published)


def _draw_tails(axes: Axes, rows: pd.DataFrame) -> None:
    panels.draw_gap_tails(axes, list(split(rows, "method")))


def _draw_search(axes: Axes, rows: pd.DataFrame) -> None:
    bbr = style.method_look("bbr")
    looks = {
        WITH_BOUND: bbr._replace(label="BBR"),
        WITHOUT_BOUND: bbr._replace(label="BBR, no cost bound", marker="X", dashes="--"),
        ASTAR: style.method_look("astar"),
    }
    series = [(look, rows[rows["variant"] == variant]) for variant, look in looks.items()]
    draw_curves(axes, series, DEMAND, "nodes")


def _draw_against_greedy(axes: Axes, rows: pd.DataFrame) -> None:
    found = pd.DataFrame(
        {
            f"{offers},\npick {pick}": paired_gaps(pairs)
            for offers, _, pick, pairs in against_greedy(rows)
        }
    ).T
    colour = style.METHOD_COLOURS["bbr2"]
    axes.axhline(0, color=style.INK, linewidth=0.8)
    axes.vlines(found.index, found["low"], found["high"], color=colour)
    (dots,) = axes.plot(found.index, found["mean"], "o", color=colour)
    axes.margins(x=0.15)
    style.set_scale(axes, "y")
    axes.set(xlabel="Offers, and BBR-2's pick", ylabel="BBR-2's gap − greedy's (points)")
    style.add_legend(axes, [(dots, "mean and 95% interval; below 0, BBR-2 is cheaper")])


def _draw_scaling(axes: Axes, rows: pd.DataFrame) -> None:
    seconds = rows.groupby(COUNT)["seconds"].median()
    sizes = seconds.index.to_numpy(float)
    growth = sizes * np.log(sizes + 1)
    (guide,) = axes.plot(sizes, growth * seconds.iloc[-1] / growth[-1], ":", color=style.INK)
    draw_curves(axes, list(split(rows, "method")), COUNT, "seconds", [(guide, "n log n")])
