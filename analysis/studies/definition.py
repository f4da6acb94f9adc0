"""What a study is: some presets, and a function that turns their runs into findings."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.figure import Figure

from tierbid.analysis.rows.run import Run
from tierbid.analysis.tables.text_table import Table


class Picture(NamedTuple):
    """A figure with a caption, which says what is drawn and concludes nothing."""

    caption: str
    figure: Figure


class Findings(NamedTuple):
    """All that a study measured. It holds no conclusion: those are in the study's template.

    Attributes:
        numbers: The template's variables.
        tables: Each table, under the name by which the template asks for it. The first is the
            one that the terminal shows, so it must be short.
        figures: Each figure, under the name of its file without the ending.
    """

    numbers: dict[str, Any]
    tables: dict[str, Table]
    figures: dict[str, Picture]


class Study(NamedTuple):
    """A published study. The folder NAME holds it as `STUDY`, and its page as NAME.md.jinja.

    Attributes:
        question: The title of the page.
        presets: The presets to run, each with the settings that make it quick.
        measure: Makes the findings from the runs, by preset, and the folder of real ladders.
        trimmed: For a preset that is larger than the study needs, the settings that cut it down.
        fixed: The keys that a user may not set, because the study relies on their values.
        check_real: Raises `InputError` if a folder of real ladders is unfit. It is None for a
            study that uses no real ladders.
    """

    question: str
    presets: Mapping[str, Mapping[str, Any]]
    measure: Callable[[dict[str, Run], Path | None], Findings]
    trimmed: Mapping[str, Mapping[str, Any]] = {}
    fixed: tuple[str, ...] = ()
    check_real: Callable[[Path], object] | None = None
