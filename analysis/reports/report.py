"""The report of a run, or of several: an HTML page, or tables for LaTeX or Markdown."""

import base64
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
import pandas as pd
from matplotlib.figure import Figure

from tierbid.analysis.answers.crosstabs import Crosstab
from tierbid.analysis.answers.sensitivity import rankings_of
from tierbid.analysis.answers.summaries import Grouping, summarise, usual_measures
from tierbid.analysis.answers.weak_spots import WeakSpots, weak_spots_of
from tierbid.analysis.calibration.previews import drawn_cases
from tierbid.analysis.figures import drawn_offers, saving
from tierbid.analysis.figures.charts import Chart, chosen_charts, usual_charts, weak_spot_charts
from tierbid.analysis.figures.plotting import compose
from tierbid.analysis.names import renamed
from tierbid.analysis.output import write_result
from tierbid.analysis.questions.question import Question, Topic, by_group
from tierbid.analysis.reports import trouble
from tierbid.analysis.rows.run import Results, Run
from tierbid.analysis.rows.sources import flattened, open_runs, run_names, side_by_side
from tierbid.analysis.tables.cells import BLANK
from tierbid.analysis.tables.difference_tables import (
    baseline_table,
    between_methods,
    between_values,
)
from tierbid.analysis.tables.failure_tables import (
    COMMAND,
    folder_word,
    ranking_tables,
    weak_spot_table,
    worst_table,
)
from tierbid.analysis.tables.latex import latex
from tierbid.analysis.tables.measure_tables import (
    by_winners,
    crosstab_tables,
    effort,
    measure_table,
    summary_table,
    tails,
)
from tierbid.analysis.tables.text_table import Table, escape_markdown
from tierbid.errors import InputError
from tierbid.scenarios import Folder, Plan, command, inline, scenario_toml
from tierbid.wording import argument, counted

REPORT, COMPARISON = "report.html", "comparison.html"
MOST_CASES = 48
MOST_DIGITS = 12
ALL_COLUMNS = "all"


class NamedRun(NamedTuple):
    run: Run
    name: str
    """Empty where the report is of one run."""

    @property
    def prefix(self) -> str:
        return f"{self.name}: " if self.name else ""

    @property
    def size(self) -> str:
        info = self.run.info
        counts = {
            "point": info.points,
            "replication": info.scenario.replications,
            "round": info.rounds,
        }
        if "replications" in info.swept_keys:
            del counts["replication"]
        return ", ".join(counted(count, noun) for noun, count in counts.items()) + " in all"


class Contents(NamedTuple):
    """What a report holds, in whichever format it is written."""

    title: str
    runs: list[NamedRun]
    topic: Topic
    remarks: list[str]
    leading: list[Table]
    """The tables that come before the figures."""
    details: list[Table]
    trouble: list[Table]
    weak_spots: list[WeakSpots]
    rankings: dict[str, pd.DataFrame]

    @property
    def tables(self) -> list[Table]:
        return [*self.leading, *self.details, *self.trouble]


def write_report(
    folders: Folder | Sequence[Folder],
    out: str | Path | None = None,
    question: Question | None = None,
    *,
    tables: Sequence[str] = (),
    columns: Sequence[str] = (),
    digits: int | None = None,
) -> Path:
    """Write the report. In a .md or .tex file, `tables` and `columns` choose what is written."""
    ending = ".html" if out is None else Path(out).suffix.lower()
    if ending not in (".html", ".htm", ".md", ".tex"):
        raise InputError(
            f"{out}: a report's name must end in .html, or in .tex or .md for its tables"
        )
    if (tables or columns) and ending.startswith(".htm"):
        option = argument("tables" if tables else "columns")
        raise InputError(f"{option} chooses what a .tex or .md file holds; give {argument('out')}")
    if digits is not None and not 0 <= digits <= MOST_DIGITS:
        raise InputError(f"{argument('digits', digits)}: give 0 to {MOST_DIGITS} decimals")
    question = question or Question()
    runs = open_runs(folders, question.columns)
    topic = question.about(side_by_side(runs))
    with renamed(topic.names):
        contents = _gather(runs, topic, digits)
        if ending in (".tex", ".md"):
            text = _tables_file(contents, ending, tables, columns)
        else:
            text = _page(contents)
    usual = runs[0].folder / REPORT if len(runs) == 1 else Path(COMPARISON)
    return write_result(usual if out is None else Path(out), text.encode(errors="backslashreplace"))


def _tables_file(
    contents: Contents, ending: str, words: Sequence[str], columns: Sequence[str]
) -> str:
    """The tables that `words` choose. One with no lines is left out, and says why if asked for."""
    offered = [table for table in contents.tables if ending == ".md" or COMMAND not in table.frame]
    chosen = _chosen(offered, words)
    remarks = [*contents.remarks, *(table.note for table in chosen if words and table.frame.empty)]
    chosen = [table for table in chosen if not table.frame.empty]
    if ending == ".tex":
        return latex(_with_columns(chosen, columns), contents.title, remarks)
    chosen = _with_columns(chosen, columns or [ALL_COLUMNS])
    return _markdown(contents._replace(remarks=remarks), chosen)


def _gather(runs: Sequence[Run], topic: Topic, digits: int | None) -> Contents:
    titles = run_names(runs) if len(runs) > 1 else [""]
    named, results, by = list(map(NamedRun, runs, titles)), topic.results, topic.by
    remarks = [each.prefix + remark for each in named for remark in trouble.remarks(each.run)]
    if len(runs) > 1:
        by = by and [results.grid_keys[0], *by]  # runs are never pooled
    grouping = Grouping.of(results, by, max(MOST_CASES, len(runs)), topic.across)
    summary = summarise(results, grouping, topic.measures or usual_measures(results))
    if topic.across and summary.cases:
        leading = list(crosstab_tables(Crosstab.of(summary, results, topic.across), digits))
    else:
        leading = [summary_table(summary, digits)]
    leading.append(baseline_table(summary, digits))
    if len(runs) > 1:
        if (settings := _settings_that_differ(named)).frame.empty:
            remarks.append("The runs have the same settings.")
        # The table that was asked for comes first.
        leading.insert(len(leading) if topic.measures else 0, settings)

    measure, details, spots = summary.measures[0], [], []
    if not results.of_sellers:
        if grouping.keys or len(results.labels) > 2:  # else the baseline's table says it
            details.append(between_methods(results, grouping, measure, digits))
        details.append(between_values(results, grouping, measure, digits))
        if measure.column == "gap" or not topic.measures:
            spots = weak_spots_of(results, topic.far_off)
    rankings = {} if topic.measures else rankings_of(results)
    if not topic.measures:
        leading += _group_tables(results, digits)
        details += _usual_details(results, grouping, rankings, digits)
        if results.has_margins and not results.read_sellers:
            remarks.append("To see the profit of each group of sellers, set record_sellers = true.")
    troubles = [
        table._replace(title=each.prefix + table.title)
        for each in named
        for table in trouble.trouble_tables(each.run)
    ]
    leading, details = (
        [table for table in each if len(table.frame)] for each in (leading, details)
    )
    if spots:  # it stays without lines too, because its note says why there are none
        leading.append(weak_spot_table(spots, digits))
    leading, details = (_with_note(tables, topic) for tables in (leading, details))
    title = " against ".join(titles) or runs[0].info.scenario.name
    return Contents(title, named, topic, remarks, leading, details, troubles, spots, rankings)


def _with_note(tables: Sequence[Table], topic: Topic) -> list[Table]:
    """The tables, each saying to which rows it is restricted."""
    said = "".join(f" {remark}." for remark in (topic.restriction, topic.left_out) if remark)
    return [table._replace(note=(table.note + said).strip()) for table in tables]


def _group_tables(rounds: Results, digits: int | None) -> Iterator[Table]:
    if topic := by_group(rounds):
        sellers = topic.results
        keys, pooled = Grouping.of(sellers, most=MOST_CASES / sellers.rows["group"].nunique())
        summary = summarise(sellers, Grouping(["group", *keys], pooled), topic.measures)
        title = "Profit and payment by group"
        table = measure_table(title, summary, topic.measures, digits)
        yield table._replace(printed=table.printed[:1])
        yield baseline_table(summary, digits)


def _usual_details(
    rounds: Results, grouping: Grouping, rankings: dict[str, pd.DataFrame], digits: int | None
) -> Iterator[Table]:
    yield tails(rounds, grouping, digits)
    yield by_winners(rounds, digits)
    yield from ranking_tables(rankings, digits)
    if isinstance(rounds, Run):
        yield worst_table(rounds)
    yield effort(rounds, grouping, digits)


def _settings_that_differ(runs: Sequence[NamedRun]) -> Table:
    """The keys of the scenarios, and the contents of their files, that are not the same in all."""
    settings = {}
    for run, name in runs:
        given = flattened(run.info.scenario.document)
        cells = {
            key.removeprefix("sweep."): f"swept: {text}" if key.startswith("sweep.") else text
            for key, text in zip(given, map(inline, given.values()), strict=True)
            if key not in ("name", "description", "format")
        }
        cells |= {path: f"SHA-256 {kept.sha256[:12]}…" for path, kept in run.info.inputs.items()}
        settings[f"In {name}"] = cells
    keys = dict.fromkeys(key for cells in settings.values() for key in cells)
    lines = [
        {"Key": key, **{name: cells.get(key, BLANK) for name, cells in settings.items()}}
        for key in keys
        if len({cells.get(key) for cells in settings.values()}) > 1
    ]
    note = "Differences between runs are paired over the cases and rounds that they share."
    return Table.of("Settings that differ", lines, note)


def _chosen(tables: list[Table], words: Sequence[str]) -> list[Table]:
    def named(table: Table, word: str) -> bool:
        return word.casefold() in table.title.casefold()

    for word in words:
        if not any(named(table, word) for table in tables):
            titles = "; ".join(table.title for table in tables)
            raise InputError(
                f"{argument('tables', word)}: no table's title has that. They are: {titles}"
            )
    return [table for table in tables if not words or any(named(table, word) for word in words)]


def _with_columns(tables: list[Table], words: Sequence[str]) -> list[Table]:
    """Each table with the columns that `words` choose. If none, it has its usual ones."""
    words = [word.strip().replace(":", "_") for word in words]  # over:1 chooses over_1
    known = dict.fromkeys(word for table in tables for word in table.short_names)
    for word in words:
        if word not in (*known, ALL_COLUMNS):
            raise InputError(
                f"{argument('columns', word)}: the tables have no such column. "
                f"Choose among: {', '.join([*known, ALL_COLUMNS])}"
            )
    if ALL_COLUMNS in words:
        return tables
    return [
        table.with_columns(words if table.short_names.keys() & words else table.printed)
        for table in tables
    ]


def _markdown(contents: Contents, tables: list[Table]) -> str:
    lines = [*(f"{run.prefix}{run.size}." for run in contents.runs), *contents.remarks]
    return "\n".join(
        [
            f"# {escape_markdown(contents.title)}: tables\n",
            *(f"{escape_markdown(line)}\n" for line in lines),
            *(table.markdown() for table in tables),
        ]
    )


class _Picture(NamedTuple):
    caption: str
    source: str
    wide: bool = False


def _page(contents: Contents) -> str:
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
        leading=contents.leading,
        details=contents.details,
        trouble=contents.trouble,
        figures=_figures(_charts(contents)),
        command_heading=COMMAND,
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
    return _Picture(
        drawn_offers.CAPTION, _embedded(drawn_offers.draw_preview(drawn.cases, drawn.note))
    )


def _charts(contents: Contents) -> list[Chart]:
    topic = contents.topic
    if topic.measures and len(topic.results.rows):
        charts = [*chosen_charts(_for_curves(topic)), *weak_spot_charts(contents.weak_spots)]
    else:
        charts = usual_charts(topic.results, contents.weak_spots, contents.rankings)
    return [chart.noting(topic.restriction) for chart in charts]


def _for_curves(topic: Topic) -> Topic:
    """The first column by which the tables go is the figure's horizontal axis."""
    if not topic.by or topic.by[0] == "group":
        return topic
    return topic._replace(x=topic.by[0], by=[])


def _figures(charts: Sequence[Chart]) -> dict[str, list[_Picture]]:
    """The pictures, by the section that each belongs to."""
    parts: dict[str, list[_Picture]] = {"": []}
    for chart in charts:
        part = chart.section
        figure = compose([chart._replace(title="") if part else chart])
        parts.setdefault(part, []).append(_Picture(chart.caption, _embedded(figure), chart.wide))
    return {title: pictures for title, pictures in parts.items() if pictures}


def _embedded(figure: Figure) -> str:
    content = base64.b64encode(saving.render(figure, "svg", saving.SCREEN_DPI)).decode()
    return f"data:image/svg+xml;base64,{content}"
