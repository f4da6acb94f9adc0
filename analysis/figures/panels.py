"""The figures that are no curves: distributions, the guarantee, heat maps, rankings, outcomes."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from tierbid.analysis import column_names
from tierbid.analysis.figures import style
from tierbid.analysis.figures.curves import Series, label_categories
from tierbid.analysis.levels import named_levels

MOST_DOTS = 5_000
OUTCOMES = {
    "optimal": "proven optimal",
    "feasible": "feasible",
    "infeasible": "infeasible",
    "unknown": "none found",
}


def draw_gap_tails(axes: Axes, series: Sequence[Series]) -> None:
    """The share of rounds with a gap above each value, on a scale that shows the rare ones."""
    entries = []
    for look, rows in series:
        gaps = np.sort(rows["gap"].dropna().to_numpy())
        if not len(gaps) or gaps[-1] == 0:
            continue
        steps = np.unique(np.append(gaps, 0))
        if len(steps) > MOST_DOTS:  # thin out the bulk, and keep the tail
            steps = steps[
                np.unique(len(steps) - np.geomspace(1, len(steps), 2000).round()).astype(int)
            ]
        above = 100 * (1 - np.searchsorted(gaps, steps, "right") / len(gaps))
        above[-1] = above[-2]
        (line,) = axes.step(steps, above, where="post", color=look.colour, ls=look.dashes)
        (end,) = axes.plot(steps[-1], above[-1], look.marker, color=look.colour, markersize=5)
        entries.append(((line, end), look.label))
    if not entries:
        style.say(axes, "No method missed a proven optimum.")
        return
    axes.set_yscale("log")
    axes.set_ylim(min(axes.dataLim.y0 / 1.5, 10), 120)
    style.set_scale(axes, "x")
    style.set_scale(axes, "y", logarithmic=True)
    axes.set(xlabel=column_names.axis_label("gap"), ylabel="Rounds with a larger gap (%)")
    style.add_legend(axes, entries)


def draw_guarantee(axes: Axes, rows: pd.DataFrame) -> None:
    """Each round's true ratio against its λ. Theorem 2 allows nothing above the diagonal."""
    rows = rows.dropna(subset=["lambda", "ratio"])
    label = "a round of BBR-2"
    if len(rows) > MOST_DOTS:
        nearest = (rows["lambda"] - rows["ratio"]).nsmallest(100).index
        extremes = nearest.union(rows["ratio"].nlargest(100).index)
        rows = rows.loc[rows.sample(MOST_DOTS, random_state=0).index.union(extremes)]
        label = "BBR-2: a sample, with extremes"
    dots = axes.scatter(
        rows["lambda"],
        rows["ratio"],
        s=10 if len(rows) > 100 else 24,
        color=style.METHOD_COLOURS["bbr2"],
        alpha=0.35 if len(rows) > 100 else 0.8,
        linewidths=0,
        rasterized=True,
    )
    axes.update_datalim([(1, 1), (1.001, 1.001)])
    axes.autoscale_view()
    axes.set_ylim(axes.get_ylim())  # the bound may leave the panel, and must not flatten the dots
    diagonal = np.geomspace(1, max(rows["lambda"].max(), 1.001))
    (bound,) = axes.plot(diagonal, diagonal, "--", color=style.INK, linewidth=1)
    style.set_scale(axes, "x", logarithmic=rows["lambda"].max() > 10)
    style.set_scale(axes, "y")
    axes.set(xlabel=column_names.axis_label("lambda"), ylabel=column_names.axis_label("ratio"))
    style.add_legend(axes, [(dots, label), (bound, "ratio = λ")])


def draw_heat_map(axes: Axes, rows: pd.DataFrame, x: str, y: str, method: str) -> None:
    """One method's mean gap over two keys. A cell without a gap stays blank."""
    groups = [named_levels(rows[key], 12, 6) for key in (y, x)]
    cells = rows["gap"].groupby(groups, observed=False).mean().unstack()
    mesh = axes.pcolormesh(
        np.arange(cells.shape[1]), np.arange(len(cells)), cells.to_numpy(), cmap="cividis", vmin=0
    )
    top = cells.max(axis=None)
    if max(cells.shape) <= 8:
        for (row, column), gap in np.ndenumerate(cells.to_numpy()):
            if not np.isnan(gap):
                colour = "white" if gap < 0.55 * top else "black"
                text = f"{gap:.2f}" if top >= 0.1 else f"{gap:.3f}"
                axes.text(column, row, text, ha="center", va="center", color=colour, fontsize=7.5)
    label_categories(axes, list(cells.columns), width=30)
    step = -(-len(cells) // 12)
    names = [style.literal(name, 20, 1 + (len(cells) < 7)) for name in cells.index[::step]]
    axes.set_yticks(range(0, len(cells), step), names)
    axes.grid(False)
    axes.set_xlabel(style.literal(column_names.axis_label(x), 44))
    axes.set_ylabel(style.literal(column_names.axis_label(y), 30))
    label = f"{style.method_look(method).label}: mean gap (%)"
    axes.figure.colorbar(mesh, ax=axes, label=style.literal(label, 34)).ax.tick_params(labelsize=9)


def draw_ranking(axes: Axes, ranking: pd.DataFrame, method: str) -> None:
    """Bars for a table of `sensitivity`, the strongest key on top."""
    look, places = style.method_look(method), range(len(ranking))
    bars = axes.barh(places, ranking["index"], color=look.colour, height=0.65)
    axes.hlines(places, ranking["low"], ranking["high"], color=style.INK, linewidth=1.2)
    axes.set_yticks(places, [style.literal(column_names.name(key), 32, 1) for key in ranking.index])
    axes.invert_yaxis()
    axes.grid(False, axis="y")
    style.set_scale(axes, "x")
    axes.set_xlabel("First-order Sobol index\n(share of the mean gap's variance)")
    style.add_legend(axes, [(bars, look.label)])


def draw_outcomes(axes: Axes, series: Sequence[Series]) -> None:
    """How many rounds of each method ended in each way."""
    names = [*OUTCOMES.values(), "hit a limit"]
    width = 0.8 / len(series)
    entries = []
    for index, (look, rows) in enumerate(series):
        outcome = rows["status"].astype(object).map(OUTCOMES).mask(rows["stopped"], names[-1])
        counts = outcome.value_counts().reindex(names, fill_value=0)
        places = np.arange(len(names)) - 0.4 + (index + 0.5) * width
        bars = axes.bar(places, counts, width, color=look.colour)
        axes.bar_label(bars, [f"{n:,}" * (n > 0) for n in counts], rotation=90, padding=3, size=8)
        entries.append((bars, look.label))
    axes.margins(y=0.3)
    label_categories(axes, names)
    style.set_scale(axes, "y")
    axes.locator_params(axis="y", integer=True)
    axes.set(xlabel="Outcome", ylabel="Rounds")
    style.add_legend(axes, entries)
