"""Write a run's figures to files: the standard ones, or the curves that a user chooses."""

import difflib
import re
from pathlib import Path

from tierbid.analysis.figures import saving, style
from tierbid.analysis.figures.charts import Chart, compose, curve_chart, standard_charts
from tierbid.analysis.figures.curves import MOST_SERIES
from tierbid.analysis.levels import is_quantity
from tierbid.analysis.run import Run, open_run
from tierbid.scenarios.store.folder import Folder
from tierbid.solver import InputError

_OTHER_PICTURES = ("jpg", "jpeg", "gif", "eps", "tif", "tiff", "webp")  # never meant as folders


def write_figures(
    folder: Folder,
    out: str | Path | None = None,
    *,
    x: str | None = None,
    y: str | None = None,
    by: str | None = None,
    file_format: str | None = None,
) -> list[Path]:
    """Write each figure into the folder `out`, or all as panels if `out` names a figure's file."""
    target = Path(folder, "figures") if out is None else Path(out)
    ending = target.suffix.lower().removeprefix(".")
    if ending in _OTHER_PICTURES:
        saving.figure_format(target)
    if ending in saving.FORMATS and file_format not in (None, ending):
        raise InputError(f"{target} does not end in .{file_format}, the format that was asked for")
    run = open_run(folder)
    if run.rows.empty:
        raise InputError(f"{folder} has no rows to draw: every run failed")
    charts = chosen_charts(run, x, y, by) if x or y or by else standard_charts(run)
    if ending in saving.FORMATS:
        return [saving.save_figure(compose(charts, 3 if len(charts) > 4 else 2), target)]
    names = [re.sub(r"[^\w.]+", "-", chart.name).strip("-.")[:80] for chart in charts]
    names = [f"{name}-{at}" if name in names[:at] else name for at, name in enumerate(names)]
    return [
        saving.save_figure(compose([chart]), target / f"{name}.{file_format or 'png'}")
        for name, chart in zip(names, charts, strict=True)
    ]


def chosen_charts(run: Run, x: str | None, y: str | None, by: str | None) -> list[Chart]:
    """The user's own curves. Methods are never pooled: `by` another column, each gets a figure."""
    y = _column(run, "--y", y or "gap")
    if len(run.rows) and not is_quantity(run.rows[y]):
        raise InputError(f"--y needs a column of numbers, and {y} is not one")
    by = _column(run, "--by", by or "method")
    if not is_quantity(run.rows[by]) and (values := run.rows[by].nunique()) > 2 * MOST_SERIES:
        raise InputError(f"--by {by} would draw {values} lines; at most {2 * MOST_SERIES} fit")
    xs = [_column(run, "--x", x)] if x else [key for key in run.varied_keys if key != by]
    charts = []
    for across in xs or ["method"]:
        if "method" in (across, by):
            charts.append(curve_chart(run.rows, across, y, by))
            continue
        for method in run.methods:
            chart = curve_chart(run.of(method), across, y, by)
            name = f"{chart.name}-and-{by}-{method}"
            charts.append(chart._replace(name=name, title=style.method_look(method).label))
    return charts


def _column(run: Run, option: str, given: str) -> str:
    """The column of that name, or the one swept key that ends in it."""
    columns = [name for name in run.rows.columns if name not in ("stopped", "draw")]
    endings = [key for key in run.info.swept_keys if key.endswith(f".{given}")]
    if given in columns or len(endings) == 1:
        return given if given in columns else endings[0]
    near = endings or difflib.get_close_matches(given, columns, 1)
    hint = f"Did you mean {' or '.join(near)}?" if near else f"It has: {', '.join(columns)}."
    raise InputError(f"{option}: {run.folder} has no column {given!r}. {hint}")
