"""The one kind of figure that the studies share: a measure against a key, with its intervals."""

from collections.abc import Mapping, Sequence

import pandas as pd
from matplotlib.figure import Figure

from tierbid.analysis.figures import style
from tierbid.analysis.figures.curves import draw_curves

Lines = Sequence[tuple[style.Look, pd.DataFrame]]
WIDTH, HEIGHT = 7.0, 3.2  # inches


@style.own_settings()
def draw_comparison(
    panels: Mapping[str, Lines],
    x: str,
    y: str,
    names: tuple[str, str],
    *,
    reference: float = 0,
) -> Figure:
    """Draw the column `y` against the column `x`, in panels that share their vertical scale.

    Args:
        panels: The lines of each panel, by its title. A single panel may have the title "".
        x: The column along the horizontal axis.
        y: The column whose mean is drawn.
        names: The labels of the horizontal and of the vertical axis.
        reference: The value of `y` that a thin line marks.

    Returns:
        The figure.
    """
    figure, all_axes = style.new_figure(len(panels), size=(WIDTH, HEIGHT))
    for axes, (title, lines) in zip(all_axes, panels.items(), strict=True):
        axes.axhline(reference, color=style.GREY, linewidth=0.8)
        draw_curves(axes, lines, x, y)
        style.name_axes(axes, *names)
        if title:
            style.add_title(axes, title)
    style.share_y(all_axes)
    return figure
