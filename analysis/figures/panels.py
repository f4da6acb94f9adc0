"""The panels of their own kind: tails, weak spots, the guarantee, heat maps, rankings, outcomes."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from tierbid.analysis import names
from tierbid.analysis.answers.weak_spots import WeakSpots, all_hold, rule_text
from tierbid.analysis.figures import style
from tierbid.analysis.figures.curves import Series, axis_name, draw_curves, label_categories
from tierbid.analysis.names import case_name, label_name
from tierbid.analysis.rows.bins import is_quantity, named_levels
from tierbid.analysis.statistics.measures import MEAN_GAP
from tierbid.analysis.tables.cells import percent

MOST_DOTS = 5_000
NARROWEST_NAMED = 14  # percent; a narrower bar has no room for its number
TAIL_DECADES = 4  # of gaps, below the worst one
OUTCOMES = {  # each with its colour and its hatching
    "optimal": ("#44AA99", ""),
    "above the optimum": ("#DDCC77", ""),
    "optimum not proven": ("#88CCEE", "...."),
    "none found": ("#CC6677", "////"),
    "hit a limit": ("#882255", ""),
    "infeasible": ("#DDDDDD", "xxxx"),
    "cycled": ("#AA4499", "||"),
    "out of stages": ("#BBBBEE", "++"),
}


def draw_gap_tails(axes: Axes, series: Sequence[Series]) -> None:
    """The share of rounds with a gap above each value, on log scales that show the rare ones."""
    entries, typical = [], []
    for look, rows in series:
        gaps = np.sort(rows["gap"].dropna().to_numpy())
        if not len(gaps) or gaps[-1] == 0:
            continue
        typical.append(np.quantile(gaps[gaps > 0], 0.1))
        steps = np.unique(np.append(gaps, gaps[gaps > 0][0] / 10**TAIL_DECADES))
        steps = steps[steps > 0]
        if len(steps) > MOST_DOTS:  # thin out the bulk, and keep the tail
            steps = steps[
                np.unique(len(steps) - np.geomspace(1, len(steps), 2000).round()).astype(int)
            ]
        above = 100 * (1 - np.searchsorted(gaps, steps, "right") / len(gaps))
        above[-1] = above[-2]
        (line,) = axes.step(steps, above, where="post", color=look.colour, ls=look.dashes)
        (end,) = axes.plot(steps[-1], above[-1], look.marker, color=look.colour, markersize=4)
        entries.append(((line, end), look.label))
    if not entries:
        style.say(axes, "No method missed a proven optimum.")
        return
    axes.set(xscale="log", yscale="log")
    worst = axes.dataLim.x1
    axes.set_xlim(np.clip(min(typical), worst / 10**TAIL_DECADES, worst / 10), 1.5 * worst)
    axes.set_ylim(min(axes.dataLim.y0 / 1.5, 10), 120)
    style.set_scale(axes, "x", logarithmic=True, ticks=4)
    style.set_scale(axes, "y", logarithmic=True)
    style.name_axes(axes, names.axis_label("gap"), "Rounds with a larger gap (%)")
    style.add_legend(axes, entries, title=series[0][0].heading)


def draw_weak_spot(axes: Axes, spots: WeakSpots) -> None:
    """How often a method fails along one column of its first rule, where the rest holds or not."""
    rows, conditions = spots.held_out, spots.rules[0].conditions
    assert rows is not None
    along = max(conditions, key=lambda each: is_quantity(rows[each.column])).column
    others = [each for each in conditions if each.column != along]
    held = all_hold(others, rows)
    series = [
        (style.other_look(names.capitalised(rule_text(others)), 0), rows[held]),
        (style.Look("Otherwise", style.GREY, "s", "--"), rows[~held]),
    ]
    if not is_quantity(rows[along]):
        draw_curves(axes, series, along, spots.failing)
        return
    cuts = [each for each in conditions if each.column == along]
    entry = (Patch(color=style.SHADE, lw=0), names.capitalised(rule_text(cuts)))
    draw_curves(axes, series, along, spots.failing, [entry])
    _shade(axes, rows[along], all_hold(cuts, rows))


def _shade(axes: Axes, values: pd.Series, inside: np.ndarray) -> None:
    """Shade the x axis where `inside` holds, up to halfway to the nearest value outside."""
    left, right = axes.get_xlim()
    low, high = values[inside].min(), values[inside].max()
    start = np.fmax((values[values < low].max() + low) / 2, left)
    end = np.fmin((values[values > high].min() + high) / 2, right)
    axes.axvspan(start, end, color=style.SHADE, lw=0, zorder=0)
    axes.set_xlim(min(left, end), max(right, start))


def draw_guarantee(axes: Axes, rows: pd.DataFrame) -> None:
    """Each round's true ratio against its λ. Theorem 2 allows nothing above the diagonal."""
    rows = rows.dropna(subset=["lambda", "ratio"])
    labels = rows["label"].unique()
    name = label_name(labels[0]) if len(labels) == 1 else "BBR-2"
    label = f"a round of {name}"
    if len(rows) > MOST_DOTS:
        nearest = (rows["lambda"] - rows["ratio"]).nsmallest(100).index
        extremes = nearest.union(rows["ratio"].nlargest(100).index)
        rows = rows.loc[rows.sample(MOST_DOTS, random_state=0).index.union(extremes)]
        label = f"{name}: a sample, with extremes"
    dots = axes.scatter(
        rows["lambda"],
        rows["ratio"],
        s=5 if len(rows) > 100 else 14,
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
    style.name_axes(axes, names.axis_label("lambda"), names.axis_label("ratio"))
    style.add_legend(axes, [(dots, label), (bound, "ratio = λ")])


def draw_heat_map(axes: Axes, rows: pd.DataFrame, x: str, y: str, label: str) -> None:
    """One label's mean gap over two keys. A cell without a gap stays blank."""
    groups = [named_levels(rows[key], 12, 6) for key in (y, x)]
    cells = rows["gap"].groupby(groups, observed=False).mean().unstack()
    top = cells.max(axis=None)
    places = np.arange(cells.shape[1]), np.arange(len(cells))
    mesh = axes.pcolormesh(*places, cells.to_numpy(), cmap="cividis", vmin=0, vmax=top or 1)
    if len(cells) <= 8 and cells.shape[1] <= style.room(axes) / 9:
        digits = 3 if top < 0.1 else 2 if top < 10 else 1
        for (row, column), gap in np.ndenumerate(cells.to_numpy()):
            if not np.isnan(gap):
                ink = "white" if gap <= 0.55 * top else "black"
                text = f"{gap:.{digits}f}"
                axes.text(column, row, text, ha="center", va="center", color=ink, fontsize=6.5)
    across, up = (list(map(case_name, each)) for each in (cells.columns, cells.index))
    label_categories(axes, across, 0.55)
    step = -(-len(cells) // 12)
    width, lines = style.room(axes, share=0.25), 1 + (len(cells) < 7)
    axes.set_yticks(places[1][::step], [style.literal(name, width, lines) for name in up[::step]])
    axes.grid(False)
    style.name_axes(axes, axis_name(x, across), axis_name(y, up))
    name = style.literal(
        f"{label_name(label)}: {names.in_sentence(MEAN_GAP.heading)}", style.room(axes, "y", 0.6), 2
    )
    axes.figure.colorbar(mesh, ax=axes, label=name).outline.set_visible(False)


def draw_ranking(axes: Axes, ranking: pd.DataFrame, label: str) -> None:
    """Bars for a table of `sensitivity`, the strongest key on top, with total indices if known."""
    look, places = style.method_look(label), np.arange(len(ranking))
    bars = axes.barh(places, ranking["index"], color=look.colour, height=0.65)
    axes.hlines(places, ranking["low"], ranking["high"], color=style.INK, linewidth=0.9)
    entries: list[style.Entry] = [(bars, f"{label_name(label)}: alone")]
    if "total" in ranking and ranking["total"].notna().any():
        (totals,) = axes.plot(ranking["total"], places, "D", color=style.INK, mfc="white", ms=3.5)
        entries.append((totals, "with other keys"))
    width = style.room(axes, share=0.45)
    axes.set_yticks(places, [style.literal(names.name(k), width, 1) for k in ranking.index])
    axes.invert_yaxis()
    axes.grid(False, axis="y")
    style.set_scale(axes, "x")
    axes.set_xlabel("Sobol index (share of\nthe mean gap's variance)")
    style.add_legend(axes, entries, share=0.5)


def draw_outcomes(axes: Axes, series: Sequence[Series]) -> None:
    """How often each method found the optimum, whether or not it could prove so, and what else."""
    shares = pd.DataFrame(
        [100 * _outcomes(rows).value_counts(normalize=True) for _, rows in series]
    )
    shares = shares[[name for name in OUTCOMES if name in shares]].fillna(0)
    places, entries = range(len(series)), []
    for name, ends in shares.cumsum(axis=1).items():
        colour, hatch = OUTCOMES[name]
        share = shares[name].to_numpy()
        bars = axes.barh(places, share, 0.6, ends - share, color=colour, hatch=hatch, lw=0)
        texts = [percent(part) if part >= NARROWEST_NAMED and not hatch else "" for part in share]
        ink = "white" if name == "hit a limit" else "black"
        axes.bar_label(bars, texts, label_type="center", color=ink, fontsize=7)
        entries.append((bars, name))
    width, lines = style.room(axes, share=0.25), 1 + (len(series) < 7)
    axes.set_yticks(places, [style.literal(look.label, width, lines) for look, _ in series])
    axes.set(xlabel="Rounds (%)", xlim=(0, 100), ylim=(len(series) - 0.3, -0.7))
    axes.grid(False, axis="y")
    style.add_legend(axes, entries, share=0.75)


def _outcomes(rows: pd.DataFrame) -> pd.Series:
    unsettled = rows["settled"] == 0 if "settled" in rows else pd.Series(False, rows.index)
    cases = {
        "cycled": unsettled & pd.notna(rows.get("cycle")),
        "out of stages": unsettled,
        "hit a limit": rows["stopped"],
        "infeasible": rows["status"] == "infeasible",
        "none found": rows["status"] == "unknown",
        "optimal": rows["optimal"] == 1,
        "above the optimum": rows["optimal"] == 0,
    }
    return pd.Series(np.select(list(cases.values()), list(cases), "optimum not proven"))
