"""A figure as a PNG, SVG or PDF file."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path

from matplotlib.figure import Figure

from tierbid.analysis.figures.canvas import own_settings
from tierbid.analysis.output import write_result
from tierbid.errors import InputError

log = logging.getLogger(__name__)

FORMATS = ("png", "svg", "pdf")
PRINT_DPI, SCREEN_DPI = 300, 200
MOST_PIXELS = 30e6
_UNDATED = {"svg": {"Date": None, "Creator": None}, "pdf": {"CreationDate": None}}


def render(figure: Figure, file_format: str, dpi: float = PRINT_DPI) -> bytes:
    """The figure as a file's content, with no date in it: equal figures give equal bytes."""
    dpi = min(dpi, (MOST_PIXELS / figure.get_size_inches().prod()) ** 0.5)
    content = BytesIO()
    with own_settings(), _warnings_as_notices(file_format):
        figure.savefig(content, format=file_format, dpi=dpi, metadata=_UNDATED.get(file_format))
    return content.getvalue()


@contextmanager
def _warnings_as_notices(file_format: str) -> Iterator[None]:
    """Say once and plainly what Matplotlib would warn of for each character or panel."""
    with warnings.catch_warnings(record=True) as caught:
        known = "Glyph .* missing|Matplotlib currently does not support|constrained_layout not"
        warnings.filterwarnings("always", known)
        yield
    said = " ".join(str(warning.message) for warning in caught)
    if "Glyph" in said and file_format != "svg":
        log.warning("The figure's font lacks some characters of a name. An SVG file shows them.")
    if "constrained_layout" in said:
        log.warning("The figure is too small for its labels; give it a larger size.")


def figure_format(path: str | Path) -> str:
    """The format that a figure's file name asks for."""
    file_format = Path(path).suffix.lower().removeprefix(".")
    if file_format not in FORMATS:
        raise InputError(f"{path}: a figure's name must end in .png, .svg or .pdf")
    return file_format


def save_figure(figure: Figure, path: str | Path, dpi: float = PRINT_DPI) -> Path:
    """Write the figure as PNG, SVG or PDF, by the ending of `path`."""
    return write_result(Path(path), render(figure, figure_format(path), dpi))
