"""Write a run's figures to files: the standard ones, or the curves that a user chooses."""

import re
from collections.abc import Sequence
from pathlib import Path

from tierbid.analysis.figures import saving
from tierbid.analysis.figures.canvas import Size
from tierbid.analysis.figures.charts import Chart, compose, curve_chart, standard_charts
from tierbid.analysis.figures.series import MOST_SERIES, split
from tierbid.analysis.levels import is_quantity
from tierbid.analysis.run import Results
from tierbid.analysis.sources import results_of
from tierbid.errors import InputError
from tierbid.scenarios import Folder

FIGURES = "figures"
_OTHER_FILES = ("jpg", "jpeg", "gif", "eps", "tif", "tiff", "webp", "tex", "html")  # not folders


def write_figures(
    folders: Sequence[Folder],
    out: str | Path | None = None,
    *,
    x: str | None = None,
    y: str | None = None,
    by: str | Sequence[str] | None = None,
    file_format: str | None = None,
    size: Size | str | None = None,
) -> list[Path]:
    """Write each figure into the folder `out`, or all as panels if `out` names a figure's file."""
    usual = Path(folders[0], FIGURES) if len(folders) == 1 else Path("comparison")
    target = usual if out is None else Path(out)
    ending = target.suffix.lower().removeprefix(".")
    if ending in _OTHER_FILES:
        saving.figure_format(target)
    if ending in saving.FORMATS and file_format not in (None, ending):
        raise InputError(f"{target} does not end in .{file_format}, the format that was asked for")
    charts = charts_for(results_of(folders), x, y, by)
    if ending in saving.FORMATS:
        return [saving.save_figure(compose(charts, size), target)]
    names = [re.sub(r"[^\w.]+", "-", chart.name).strip("-.")[:80] for chart in charts]
    names = [f"{name}-{at}" if name in names[:at] else name for at, name in enumerate(names)]
    return [
        saving.save_figure(compose([chart], size), target / f"{name}.{file_format or 'png'}")
        for name, chart in zip(names, charts, strict=True)
    ]


def charts_for(
    run: Results, x: str | None, y: str | None, by: str | Sequence[str] | None
) -> list[Chart]:
    """The curves that the user chooses or, if none, the standard figures."""
    if run.rows.empty:
        raise InputError("there are no rows to draw: every run failed, or the table is empty")
    if not (x or y or by):
        return standard_charts(run)
    y = run.column(y or "gap", "--y")
    if not is_quantity(run.rows[y]):
        raise InputError(f"--y needs a column of numbers, and {y} is not one")
    given = [by] if isinstance(by, str) else by or ["label"]
    lines = list(dict.fromkeys(run.column(key, "--by") for key in given))
    if (count := sum(1 for _ in split(run.rows, *lines))) > 2 * MOST_SERIES:
        options = " ".join(f"--by {key}" for key in lines)
        raise InputError(f"{options} would draw {count} lines; at most {2 * MOST_SERIES} fit")
    xs = [run.column(x, "--x")] if x else [key for key in run.varied_keys if key not in lines]
    return [
        curve_chart(run, across, y, lines, label)
        for across in xs or ["label"]
        # Labels are never pooled: where they are not told apart, each gets a figure.
        for label in ([None] if "label" in (across, *lines) else list(run.labels))
    ]
