"""The figures of the reproduction. Most have a panel for each reading of Assumption 2."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tierbid.analysis.figures import panels, style
from tierbid.analysis.figures.curves import draw_curves
from tierbid.analysis.figures.series import Series
from tierbid.analysis.statistics import paired_gaps
from tierbid.analysis.studies.paper.comparison import NAMES
from tierbid.analysis.studies.paper.effort_claims import COUNT
from tierbid.analysis.studies.paper.evidence import DEMAND, MARKET, Runs, of
from tierbid.analysis.studies.paper.published import TABLE_1
from tierbid.analysis.studies.paper.quality_claims import against_greedy

READINGS = ("strict", "breakpoints")
_LOOKS = {label: style.method_look(label) for label in ("bbr2", "greedy", "bbr2plus", "exact")}
_LOOKS["given"] = style.other_look("", 1)._replace(dashes="--", marker="D")


def figures(runs: Runs) -> dict[str, Figure]:
    return {
        "gaps": _by_reading(runs.tables[runs.tables[DEMAND].isin(TABLE_1.index)], _draw_gaps),
        "gap-distribution": _by_reading(runs.tables, _draw_tails),
        "search": _by_reading(runs.search, _draw_search),
        "against-greedy": _by_reading(runs.variety, _draw_against_greedy),
        "scaling": _by_reading(runs.scaling, _draw_scaling),
    }


@style.own_settings()
def _by_reading(rows: pd.DataFrame, draw: Callable[[Axes, pd.DataFrame], None]) -> Figure:
    figure, axes = style.new_figure(len(READINGS), size=(7, 3.4))
    for panel, reading in zip(axes, READINGS, strict=True):
        draw(panel, rows[rows[MARKET] == reading])
        style.add_title(panel, f"Assumption 2 read as “{reading}”")
    if draw not in (_draw_search, _draw_against_greedy):
        style.share_y(axes)
    return figure


def _series(rows: pd.DataFrame, *labels: str) -> list[Series]:
    return [(_LOOKS[name]._replace(label=NAMES.get(name, name)), of(rows, name)) for name in labels]


def _draw_gaps(axes: Axes, rows: pd.DataFrame) -> None:
    gaps = TABLE_1["bbr2_ratio"] - 100
    (dots,) = axes.plot(gaps.index, gaps, "o", color=style.INK, mfc="none", ms=5, zorder=5)
    draw_curves(axes, _series(rows, *NAMES), DEMAND, "gap", [(dots, "the paper's BBR-2")])


def _draw_tails(axes: Axes, rows: pd.DataFrame) -> None:
    panels.draw_gap_tails(axes, _series(rows, *NAMES))


def _draw_search(axes: Axes, rows: pd.DataFrame) -> None:
    series = [
        (style.method_look("bbr")._replace(label="BBR with the cost bound"), of(rows, "bbr")),
        (style.method_look("astar"), of(rows, "astar")),
    ]
    draw_curves(axes, series, DEMAND, "nodes")


def _draw_against_greedy(axes: Axes, rows: pd.DataFrame) -> None:
    found = pd.DataFrame(
        {
            (offers, variant): paired_gaps(pairs)
            for offers, _, variant, pairs in against_greedy(rows)
        }
    ).T
    names, entries = list(rows["sellers"].unique()), []
    for index, (variant, part) in enumerate(found.groupby(level=1, sort=False)):
        look, places = (
            style.other_look(str(variant), index),
            np.arange(len(names)) + 0.2 * (index - 1),
        )
        axes.hlines(places, part["low"], part["high"], color=look.colour)
        entries.append(
            (axes.plot(part["mean"], places, look.marker, color=look.colour)[0], look.label)
        )
    axes.axvline(0, color=style.INK, linewidth=0.8)
    axes.set_yticks(range(len(names)), [style.literal(name, 16) for name in names])
    axes.invert_yaxis()
    style.set_scale(axes, "x", ticks=4)
    axes.set_xlabel("BBR-2's gap − greedy's (points)")
    style.add_legend(axes, entries, 0.6)


def _draw_scaling(axes: Axes, rows: pd.DataFrame) -> None:
    seconds = of(rows, "bbr2").groupby(COUNT)["seconds"].median()
    sizes = seconds.index.to_numpy(float)
    growth = sizes * np.log(sizes + 1)
    (guide,) = axes.plot(sizes, growth * seconds.iloc[-1] / growth[-1], ":", color=style.INK)
    draw_curves(axes, _series(rows, "bbr2", "exact"), COUNT, "seconds", [(guide, "n log n")])
