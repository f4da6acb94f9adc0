"""A figure at print size, under settings of our own, whatever the user's matplotlibrc says."""

import math
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from tierbid.errors import InputError

Size = tuple[float, float]  # width and height, in inches
PANEL_SIZE = (3.5, 2.9)  # a column of a journal's page
SMALLEST_PANEL, LARGEST_FIGURE = 1.6, 50.0
TEXT_SIZE = 7.5  # points, of ticks and legends

_PER_INCH = {"in": 1, "cm": 2.54, "mm": 25.4, "pt": 72.27}
_SETTINGS = {
    "font.size": 8,
    "axes.titlesize": 8,
    "figure.titlesize": 9,
    "xtick.labelsize": TEXT_SIZE,
    "ytick.labelsize": TEXT_SIZE,
    "legend.fontsize": TEXT_SIZE,
    "axes.linewidth": 0.6,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "svg.hashsalt": "tierbid",
    "svg.fonttype": "none",
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
}
_one_thread = threading.RLock()  # the settings are global


@contextmanager
def own_settings() -> Iterator[None]:
    """Put our settings in place of the user's for a while. Decorates what builds a figure."""
    with _one_thread, matplotlib.style.context(["default", _SETTINGS]):
        yield


class OwnFigure(Figure):
    """Keeps its look when a user draws it later, for Matplotlib makes ticks only then."""

    def draw(self, renderer: Any) -> None:
        with own_settings():
            super().draw(renderer)

    def get_tightbbox(self, *arguments: Any, **options: Any) -> Any:
        with own_settings():
            return super().get_tightbbox(*arguments, **options)

    def _repr_png_(self) -> bytes:
        """A notebook shows the figure, also if pyplot was never imported."""
        content = BytesIO()
        with own_settings():
            self.savefig(content, format="png", dpi=150)
        return content.getvalue()


def inches(size: Size | str) -> Size:
    """A size as a user gives it: (3.5, 2.6) or "3.5x2.6" in inches, or "9x6cm"."""
    given: Any = size
    unit = "in"
    if isinstance(size, str):
        found = re.fullmatch(r"(.+?)(in|cm|mm|pt|)[x×](.+?)(in|cm|mm|pt|)", size.lower().strip())
        agree = found and found[2] in ("", found[4])
        given, unit = ((found[1], found[3]), found[4] or unit) if found and agree else ((), unit)
    try:
        width, height = (float(side) / _PER_INCH[unit] for side in given)
    except (TypeError, ValueError):
        width = height = math.nan
    if not all(0 < side <= LARGEST_FIGURE for side in (width, height)):
        raise InputError(
            f"a size is a width and a height of at most {LARGEST_FIGURE:g} inches, such as 3.5x2.6 "
            f"or 9x6cm, not {size!r}"
        )
    return width, height


def figure_size(columns: int, rows: int, size: Size | str | None) -> Size:
    """The size of a figure of so many panels."""
    if size is None:
        return PANEL_SIZE[0] * columns, PANEL_SIZE[1] * rows
    width, height = inches(size)
    if min(width / columns, height / rows) < SMALLEST_PANEL - 1e-9:
        raise InputError(
            f"{width:.3g}x{height:.3g} inches is too small: a figure of {columns} by {rows} panels "
            f"needs {SMALLEST_PANEL * columns:g}x{SMALLEST_PANEL * rows:g}"
        )
    return width, height
