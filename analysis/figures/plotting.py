"""From charts to figures and files."""

import logging
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import cast

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tierbid.analysis.answers.weak_spots import weak_spots_of
from tierbid.analysis.figures import saving, style
from tierbid.analysis.figures.canvas import PANEL_SIZE, Size
from tierbid.analysis.figures.charts import (
    Chart,
    chosen_charts,
    in_one_panel,
    usual_charts,
    weak_spot_charts,
)
from tierbid.analysis.names import label_name, renamed
from tierbid.analysis.questions.question import Question, Topic, warn_of_unsettled
from tierbid.analysis.rows.sources import results_of
from tierbid.errors import InputError
from tierbid.scenarios import Folder
from tierbid.wording import argument

log = logging.getLogger(__name__)

FIGURES = "figures"
NARROWEST_PANEL = 2.3  # inches, in which a legend and ticks have room
LONGEST_NAME = 80
_OTHER_FILES = ("jpg", "jpeg", "gif", "eps", "tif", "tiff", "webp", "tex", "html")  # not folders


def charts_for(topic: Topic, words: Sequence[str] = (), one_panel: bool = False) -> list[Chart]:
    """The curves that the user chooses, or else the usual figures. `words` choose among them.

    `one_panel` says that the user has set the room for the figure, so one panel is preferred.
    """
    results = topic.results
    if results.rows.empty:
        raise InputError("there are no rows to draw: every run failed, or the table is empty")
    if words and not results.of_sellers and all(_is_of_weak_spots(word) for word in words):
        found = weak_spots_of(results, topic.far_off)
        if not (charts := list(weak_spot_charts(found))):
            reasons = [f"{label_name(spots.label)}: {spots.reason}" for spots in found]
            reason = " ".join(reasons) or "No method missed the optimum."
            raise InputError(f"there is no weak spot to draw. {reason}")
    elif topic.measures or topic.by or topic.x:
        charts = chosen_charts(in_one_panel(topic) if one_panel else topic)
    else:
        charts = usual_charts(results)
    charts = [chart for word in words for chart in _named(charts, word)] or charts
    warn_of_unsettled(topic)
    return [chart.noting(topic.restriction) for chart in charts]


def _is_of_weak_spots(word: str) -> bool:
    """These figures take their threshold from the statistic, and say why if there are none."""
    return word.casefold().startswith("weak")


def _named(charts: Sequence[Chart], word: str) -> list[Chart]:
    """The chart of that name, or else those with the word in their names."""
    stem = _stem(word).casefold()
    found = [chart for chart in charts if stem == _stem(chart.name).casefold()]
    found = found or [chart for chart in charts if stem in _stem(chart.name).casefold()]
    if not found:
        known = ", ".join(_stem(chart.name) for chart in charts)
        raise InputError(f"{argument('figure', word)}: no figure has that name. They are: {known}")
    return found


def _stem(name: str) -> str:
    return re.sub(r"[^\w.]+", "-", name).strip("-.")[:LONGEST_NAME]


@style.own_settings()
def compose(charts: Sequence[Chart], size: Size | str | None = None) -> Figure:
    """Draw charts as the panels of one figure, by default no wider than a page."""
    wide = any(chart.wide for chart in charts)
    columns = 1 if wide else min(2, len(charts))
    rows = math.ceil(len(charts) / columns)
    usual = (2 * PANEL_SIZE[0], 1.15 * PANEL_SIZE[1] * rows) if wide else None
    figure, panels = style.new_figure(columns, rows, usual if size is None else size)
    if columns > 1 and figure.get_figwidth() / columns < NARROWEST_PANEL:
        log.warning(
            "%d panels share this size, so their labels may overlap. Choose one with %s or %s: %s.",
            *(len(charts), argument("x"), argument("figure")),
            ", ".join(_stem(chart.name) for chart in charts),
        )
    for chart, axes in zip(charts, panels, strict=False):
        draw_chart(axes, chart)
    for spare in panels[len(charts) :]:
        spare.set_axis_off()
    style.share_y(panels)
    return figure


def draw_chart(axes: Axes, chart: Chart) -> Figure:
    """Draw a chart with its title and footnote. Returns the figure that holds the axes."""
    chart.draw(axes)
    if chart.title:
        style.add_title(axes, chart.title)
    if chart.footnote and axes.axison:
        style.add_footnote(axes, chart.footnote)
    return cast(Figure, axes.figure.figure)


def write_figures(
    folders: Sequence[Folder],
    out: str | Path | None = None,
    question: Question | None = None,
    *,
    figures: Sequence[str] = (),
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
    question = question or Question()
    topic = question.about(results_of(folders, question.columns), to_draw=True)
    with renamed(topic.names):
        charts = charts_for(topic, figures, one_panel=size is not None)
        if ending in saving.FORMATS:
            return [saving.save_figure(compose(charts, size), target)]
        stems = [_stem(chart.name) for chart in charts]
        stems = [f"{stem}-{at}" if stem in stems[:at] else stem for at, stem in enumerate(stems)]
        return [
            saving.save_figure(compose([chart], size), target / f"{stem}.{file_format or 'png'}")
            for stem, chart in zip(stems, charts, strict=True)
        ]
