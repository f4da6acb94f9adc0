"""The report as one HTML page that needs no other file."""

import base64
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import jinja2

from tierbid.analysis.figures import offers, saving
from tierbid.analysis.figures.charts import compose, standard_charts
from tierbid.analysis.previews import drawn_cases
from tierbid.analysis.reports.contents import Contents, NamedRun
from tierbid.analysis.reports.headlines import folder_word
from tierbid.analysis.run import Results, Run
from tierbid.errors import InputError
from tierbid.scenarios import Plan, command, scenario_toml

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LEADING = ("Settings that differ", "Summary", "Paired differences from")


class _Picture(NamedTuple):
    caption: str
    source: str
    wide: bool = False


def page(contents: Contents) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html").render(
        title=contents.title,
        runs=list(map(_about, contents.runs)),
        remarks=contents.remarks,
        leading=[table for table in contents.findings if table.title.startswith(_LEADING)],
        details=[table for table in contents.findings if not table.title.startswith(_LEADING)],
        trouble=contents.trouble,
        figures=_figures(contents.results),
    )


def _about(named: NamedRun) -> dict[str, Any]:
    run = named.run
    return {
        "name": named.name,
        "prefix": named.prefix,
        "size": named.size,
        "info": run.info,
        "scenario": scenario_toml(run.info.scenario.document),
        "drawn": _drawn(run),
        "command": lambda verb, *options: command(verb, folder_word(run.folder), *options),
    }


def _drawn(run: Run) -> _Picture:
    """The offers are drawn again from the seed. Reading a stranger's run must not run its code."""
    try:
        drawn = drawn_cases(Plan.of_run(run.folder), plugins=False)
    except InputError as error:
        return _Picture(f"The offers are not shown: {error}. This command draws them:", "")
    return _Picture(offers.CAPTION, _embedded(offers.draw_offers(drawn.cases, drawn.note)))


def _figures(results: Results) -> dict[str, list[_Picture]]:
    """The pictures, under the part of the run that they show if they follow it over the rounds."""
    parts: dict[str, list[_Picture]] = {"": []}
    for chart in standard_charts(results):
        part = chart.title if "-by-round-" in chart.name else ""
        figure = compose([chart._replace(title="") if part else chart])
        parts.setdefault(part, []).append(_Picture(chart.caption, _embedded(figure), chart.wide))
    return {title: pictures for title, pictures in parts.items() if pictures}


def _embedded(figure: "Figure") -> str:
    content = base64.b64encode(saving.render(figure, "svg", saving.SCREEN_DPI)).decode()
    return f"data:image/svg+xml;base64,{content}"
