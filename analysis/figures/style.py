"""The look that all figures share. Needs neither pandas nor Mesa."""

import math
import textwrap
import zlib
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from tierbid.analysis.figures.canvas import OwnFigure, Size, figure_size
from tierbid.analysis.figures.canvas import own_settings as own_settings
from tierbid.analysis.names import METHOD_NAMES as METHOD_NAMES

AXES_SHARE = 0.8  # of a panel's width or height, that lies within its axes
INK, GREY, SHADE = "#222222", "#9a9a9a", "#f7efd4"

# Okabe and Ito's colour-blind-safe palette is kept for the methods.
METHOD_COLOURS = {
    "bbr2": "#0072B2",
    "greedy": "#E69F00",
    "bbr": "#009E73",
    "astar": "#CC79A7",
    "exact": "#000000",
    "bbr2plus": "#D55E00",
}
# Paul Tol's muted palette, also safe, is for whatever is not a built-in method.
OTHER_COLOURS = ("#332288", "#CC6677", "#44AA99", "#999933", "#882255", "#88CCEE", "#AA4499")
MARKERS = ("o", "s", "D", "v", "P", "X", "*")
DASHES = ("-", "--", ":", "-.")

Entry = tuple[Any, str]  # of a legend: an artist, and its label


class Look(NamedTuple):
    """How one series is drawn. Markers and dashes tell series apart in black and white."""

    label: str
    colour: str
    marker: str = "o"
    dashes: str = "-"
    heading: str = ""
    """The title of the legend: the key of which `label` is a value."""


def method_look(method: str) -> Look:
    """The look of a method, the same in every figure. A plug-in's follows from its name."""
    if method in METHOD_COLOURS:
        marker = MARKERS[list(METHOD_COLOURS).index(method)]
        return Look(METHOD_NAMES[method], METHOD_COLOURS[method], marker)
    return other_look(method, zlib.crc32(method.encode()))


def other_look(label: str, index: int) -> Look:
    """The look of the series number `index`, where series are not methods."""
    at = index % len(OTHER_COLOURS)
    return Look(label, OTHER_COLOURS[at], MARKERS[at], DASHES[index // len(MARKERS) % len(DASHES)])


def literal(text: str, width: int = 56, lines: int = 3) -> str:
    """Wrap a user's text into about so many `lines`, and keep it from being read as mathtext."""
    printable = "".join(char if char.isprintable() else " " for char in text)
    if len(printable) > width * lines:  # long names tend to differ at the end
        kept = width * lines // 2 - 1
        printable = f"{printable[:kept]}…{printable[-kept:]}"
    wrapped = textwrap.fill(printable, width)
    return wrapped.replace("$", r"\$")


def new_figure(
    columns: int = 1, rows: int = 1, size: Size | str | None = None
) -> tuple[Figure, list[Axes]]:
    """A figure of equal panels. It is unknown to pyplot, so it is freed like any object."""
    layout = ConstrainedLayoutEngine(w_pad=0.05, h_pad=0.05)
    figure = OwnFigure(figsize=figure_size(columns, rows, size), layout=layout)
    # Each panel lays itself out, so that one's long labels do not squeeze the others.
    parts = figure.subfigures(rows, columns, squeeze=False).flat if rows * columns > 1 else [figure]
    panels = [part.subplots() for part in parts]
    for axes in panels:
        frame(axes)
    return figure, panels


def frame(axes: Axes) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e6e6e6", linewidth=0.5)
    axes.set_axisbelow(True)


def room(axes: Axes, which: Literal["x", "y"] = "x", share: float = 1) -> int:
    """About how many characters fit across a `share` of the panel, or up it."""
    size = FontProperties(size=rcParams["legend.fontsize"]).get_size_in_points()
    return max(int(share * panel_points(axes, which) / (0.56 * size)), 4)


def panel_points(axes: Axes, which: Literal["x", "y"] = "x") -> float:
    """The width or height of the panel, labels included. A user's figure may hold several."""
    side = 0 if which == "x" else 1
    whole = axes.figure.bbox.size[side]
    if not isinstance(axes.figure.figure, OwnFigure):
        whole = min(whole, axes.bbox.size[side] / AXES_SHARE)
    return 72 * whole / axes.figure.dpi


def name_axes(axes: Axes, x: str, y: str) -> None:
    """Label both axes, in lines that fit the panel."""
    axes.set_xlabel(literal(x, room(axes, "x", 0.78)))
    axes.set_ylabel(literal(y, room(axes, "y", 0.68)))


def set_scale(
    axes: Axes, which: Literal["x", "y"], *, logarithmic: bool = False, ticks: int = 5
) -> None:
    """Give an axis that already holds its data few ticks, written as plain numbers."""
    axis = axes.xaxis if which == "x" else axes.yaxis
    if logarithmic:
        axes.set(**{f"{which}scale": "log"})
        low, high = axis.get_view_interval()
        if high > 4 * low:
            steps = (1,) if high > (100 if ticks > 3 else 20) * low else (1, 2, 5)
            axis.set_major_locator(LogLocator(subs=steps, numticks=ticks + 2))
        else:
            axis.set_major_locator(MaxNLocator(ticks))
        axis.set_minor_formatter(NullFormatter())
    else:
        axes.locator_params(axis=which, nbins=ticks, steps=[1, 2, 2.5, 5, 10])
    axis.set_major_formatter(FuncFormatter(lambda value, _: tick_text(value)))


def set_ticks(axes: Axes, values: Sequence[float]) -> None:
    """Put the ticks of the x axis at these values. A label that would touch another is left out."""
    texts = [tick_text(value) for value in values]
    low, high = axes.xaxis.get_transform().transform(np.array(axes.get_xlim()))
    places = (axes.xaxis.get_transform().transform(np.array(values)) - low) / (high - low)
    centres = places * room(axes, share=AXES_SHARE)

    def apart(left: int, right: int) -> bool:
        return centres[right] - centres[left] >= (len(texts[left]) + len(texts[right])) / 2 + 0.5

    shown, last = [0], len(values) - 1
    for at in range(1, last):
        if apart(shown[-1], at) and apart(at, last):
            shown.append(at)
    axes.set_xticks(values, [text if at in (*shown, last) else "" for at, text in enumerate(texts)])
    axes.set_xticks([], minor=True)


def tick_text(value: float) -> str:
    if abs(value) >= 1e6 and value % 1e4 == 0:
        size, suffix = (1e9, "bn") if abs(value) >= 1e9 else (1e6, "M")
        return f"{value / size:,g} {suffix}"
    return f"{value:,.12f}".rstrip("0").rstrip(".").replace("-", "−") if round(value, 12) else "0"


def add_legend(axes: Axes, entries: Sequence[Entry], share: float = 0.87, title: str = "") -> None:
    """Put a legend above the axes, where it covers no data. They take a `share` of the panel."""
    if not entries:
        return
    width = max(room(axes, share=share), 16)
    labels = [literal(label, width - 6, 2 if len(entries) < 6 else 1) for _, label in entries]
    lengths = [max(map(len, label.split("\n"))) + 6 for label in labels]
    columns = len(labels) if sum(lengths) <= width else max(1, width // max(lengths))
    legend = axes.legend(
        [handle for handle, _ in entries],
        ["label"] * len(labels),  # Matplotlib would drop one that starts with an underscore
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=math.ceil(len(labels) / math.ceil(len(labels) / columns)),  # equally full
        title=literal(title, width, 2) or None,
        title_fontsize=rcParams["legend.fontsize"],
        alignment="left",
        frameon=False,
        labelspacing=0.3,
        handlelength=2.2,
        borderaxespad=0.2,
        borderpad=0.1,
        columnspacing=1,
        handletextpad=0.5,
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)


def add_title(axes: Axes, title: str) -> None:
    """Head a panel, above its legend."""
    axes.annotate(
        literal(title, room(axes, share=0.7), 3),
        (0, 1),
        xycoords=axes.get_legend() or axes.transAxes,
        xytext=(0, 3),
        textcoords="offset points",
        va="bottom",
        fontweight="bold",
    )


def add_footnote(axes: Axes, note: str) -> None:
    """Put a remark under the label of the x axis."""
    axes.annotate(
        literal(note, room(axes, share=0.75), 4),
        (0.5, 0),
        xycoords=axes.xaxis.label,
        xytext=(0, -2),
        textcoords="offset points",
        ha="center",
        va="top",
        fontsize=6.5,
        color="#555555",
    )


def share_y(panels: Sequence[Axes]) -> None:
    """Give panels that show the same quantity the same range, so that heights compare."""
    drawn = [axes for axes in panels if axes.axison]
    if len(drawn) > 1 and len({(axes.get_ylabel(), axes.get_yscale()) for axes in drawn}) == 1:
        lows, highs = zip(*(axes.get_ylim() for axes in drawn), strict=True)
        for axes in drawn:
            axes.set_ylim(min(lows), max(highs))
            set_scale(axes, "y", logarithmic=axes.get_yscale() == "log")


def say(axes: Axes, message: str) -> None:
    """Fill a panel that has nothing to show with the reason."""
    axes.set_axis_off()
    text = literal(message, room(axes, share=0.8), 6)
    axes.text(0.5, 0.5, text, ha="center", va="center", transform=axes.transAxes)
