"""The picture of what was drawn: for each case some ladders, and prices, discounts, capacities."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from tierbid.analysis.calibration.previews import DrawnCase
from tierbid.analysis.figures import style
from tierbid.analysis.figures.auction import add_ladders, ladder_line, price_axis, price_ceiling
from tierbid.analysis.figures.canvas import OwnFigure, Size, inches
from tierbid.analysis.names import number
from tierbid.errors import InputError

CAPTION = (
    "For each case: some ladders of its first round, and how the best price, the discount from "
    "the first price to the best, and the capacity are distributed over the first rounds. A "
    "dashed line marks the median."
)
BINS = 36
COLUMN_SHARE = 0.17  # of the figure's width, that the axes of one column take
WIDTH, ROW_HEIGHT = 7.0, 1.2  # inches


@style.own_settings()
def draw_preview(
    cases: Sequence[DrawnCase], note: str = "", size: Size | str | None = None
) -> Figure:
    """A row for each case. The panels of a column share their axes, so that cases compare."""
    width, height = (WIDTH, 0.6 + ROW_HEIGHT * len(cases)) if size is None else inches(size)
    least = 0.5 + 0.8 * len(cases)
    if width < 4.5 or height < least:
        raise InputError(f"the size is too small: these offers need 4.5x{least:g} inches")
    layout = ConstrainedLayoutEngine(w_pad=0.04, h_pad=0.04)
    figure = OwnFigure(figsize=(width, height), layout=layout)
    grid = figure.subplots(len(cases), 4, sharex="col", squeeze=False, width_ratios=[1.3, 1, 1, 1])
    for axes in grid.flat:
        style.frame(axes)
    _draw_ladders(grid[:, 0], cases)
    measures = {
        "Best price": [case.best_price for case in cases],
        "Discount (%)": [100 * case.discount for case in cases],
        "Capacity (units)": [case.capacity for case in cases],
    }
    for column, (name, samples) in enumerate(measures.items(), 1):
        _draw_histograms(grid[:, column], samples, from_zero=name == "Discount (%)")
        grid[-1, column].set_xlabel(name)
    for row, case in zip(grid, cases, strict=True):
        row[1].set_ylabel("Offers (%)")
        count = f" ({len(case.best_price):,} offers)"
        title = style.literal(case.name, style.room(row[0], share=0.75) - len(count), 1) + count
        # The heading runs over all four panels, so only its height may count in the layout.
        row[0].set_title(" ", loc="left", pad=4)
        row[0].text(0, 1.06, title, weight="bold", transform=row[0].transAxes, in_layout=False)
    if note:
        figure.supxlabel(style.literal(note, style.room(grid[0, 0])), fontsize=6.5, color="#555555")
    return figure


def _draw_ladders(panels: np.ndarray, cases: Sequence[DrawnCase]) -> None:
    offers = [offer for case in cases for offer in case.ladders if offer.tiers]
    ends = [o.capacity or 1.5 * max(o.tiers[-1].min_qty, o.min_order, 2) for o in offers]
    right = max(ends, default=1)
    every = [line for offer in offers if (line := ladder_line(offer, right))]
    low = min((price for line in every for _, price in line), default=1)
    high = price_ceiling(every) if every else low
    breaks = [tier.min_qty for offer in offers for tier in offer.tiers if tier.min_qty > 1]
    for index, (axes, case) in enumerate(zip(panels, cases, strict=True)):
        colour = style.other_look("", index).colour
        add_ladders(axes, case.ladders, right, colour, 0.6, alpha=0.8)
        axes.autoscale_view()
        margin = (high - low) / 15 or low / 20
        axes.set_ylim((low / 1.2, high * 1.2) if high > 8 * low else (low - margin, high + margin))
        style.set_scale(axes, "y", logarithmic=high > 8 * low, ticks=3)
        axes.set_ylabel(price_axis(offers).replace(" / ", " /\n"))
    logarithmic = bool(breaks) and bool(np.median(breaks) < right / 30)
    _set_narrow_scale(panels[-1], logarithmic)
    panels[-1].set_xlabel("Quantity (units)")


def _draw_histograms(panels: np.ndarray, samples: list[np.ndarray], from_zero: bool) -> None:
    samples = [sample[np.isfinite(sample)] for sample in samples]  # a capacity may have no limit
    every = np.concatenate(samples)
    low, high = (every.min(), every.max()) if len(every) else (0, 1)
    logarithmic = not from_zero and low > 0 and high > 30 * low
    if high - low <= 1e-9 * abs(high):
        low, high = (0.9 * low, 1.1 * high) if high else (0, 1)
    edges = (np.geomspace if logarithmic else np.linspace)(
        min(low, 0) if from_zero else low, high, BINS + 1
    )
    for index, (axes, sample) in enumerate(zip(panels, samples, strict=True)):
        if not len(sample):
            axes.text(0.5, 0.5, "no limit", ha="center", va="center", transform=axes.transAxes)
            axes.set_yticks([])
            continue
        shares = 100 * np.histogram(sample, edges)[0] / len(sample)
        axes.stairs(shares, edges, fill=True, color=style.other_look("", index).colour)
        median = float(np.median(sample))
        axes.axvline(median, color=style.INK, linestyle="--", linewidth=0.7, ymax=0.82)
        axes.text(
            0.98, 1, f"median {number(median)}", ha="right", va="top", fontsize=6.5,
            transform=axes.transAxes,
        )  # fmt: skip
        axes.set_ylim(0, 1.25 * shares.max())
        style.set_scale(axes, "y", ticks=3)
    _set_narrow_scale(panels[-1], logarithmic)
    if not len(every):
        panels[-1].set_xticks([])


def _set_narrow_scale(axes: Axes, logarithmic: bool) -> None:
    """Give the x axis of one of four columns only as many ticks as have room for their labels."""
    style.set_scale(axes, "x", logarithmic=logarithmic, ticks=3)
    low, high = axes.get_xlim()
    ticks = [tick for tick in axes.get_xticks() if low <= tick <= high]
    longest = max((len(style.tick_text(tick)) for tick in ticks), default=1)
    fitting = max(style.room(axes, share=COLUMN_SHARE) // (longest + 1), 2)
    axes.set_xticks(ticks[:: math.ceil(len(ticks) / fitting) or 1])
    axes.set_xticks([], minor=True)
