"""A run's report: one HTML page that needs no other file, or its tables as Markdown."""

import base64
from pathlib import Path

import jinja2

from tierbid.analysis.figures import saving
from tierbid.analysis.figures.charts import Chart, compose, standard_charts
from tierbid.analysis.output import write_result
from tierbid.analysis.reports.findings import command, result_tables, trouble_tables
from tierbid.analysis.run import Run, open_run
from tierbid.analysis.tables import escape_markdown
from tierbid.scenarios.messages import counted
from tierbid.scenarios.store.folder import Folder
from tierbid.scenarios.toml import scenario_toml
from tierbid.solver import InputError

REPORT = "report.html"


def write_report(folder: Folder, out: str | Path | None = None) -> Path:
    """Write the report of a run folder, by default into it. A .md file gets the tables only."""
    path = Path(folder, REPORT) if out is None else Path(out)
    writers = {".html": _page, ".htm": _page, ".md": _markdown}
    if path.suffix.lower() not in writers:
        raise InputError(f"{path}: a report's name must end in .html, or in .md for its tables")
    text = writers[path.suffix.lower()](open_run(folder))
    return write_result(path, text.encode(errors="backslashreplace"))


def _markdown(run: Run) -> str:
    heading = f"# {escape_markdown(run.info.scenario.name)}: tables\n"
    found = [*result_tables(run), *trouble_tables(run)]
    return "\n".join([heading, f"{_size(run)}.\n", *(table.markdown() for table in found)])


def _page(run: Run) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    summary, *details = result_tables(run)
    return environment.get_template(REPORT).render(
        info=run.info,
        size=_size(run),
        remarks=_remarks(run),
        summary=summary,
        details=details,
        trouble=trouble_tables(run),
        figures=_figures(run),
        scenario=scenario_toml(run.info.scenario.document),
        repeat=command(run, "run", "--out", "NEW_FOLDER"),
        verify=command(run, "verify"),
    )


def _size(run: Run) -> str:
    scenario = run.info.scenario
    counts = {
        "point": run.info.points,
        "replication": scenario.replications,
        "round": run.info.rounds,
    }
    if "replications" in run.info.swept_keys:
        del counts["replication"]
    return ", ".join(counted(count, noun) for noun, count in counts.items()) + " in all"


def _remarks(run: Run) -> list[str]:
    """What a reader must know before reading the numbers."""
    rows, remarks = run.rows, list(run.info.notices)
    if rows.empty:
        remarks.append("No round was completed.")
    elif (rows["status"] == "infeasible").all():
        remarks.append("In no round could the demand be met, so there are no costs to compare.")
    elif unproven := (rows["cost"].notna() & rows["optimal_cost"].isna()).sum():
        remarks.append(f"Rows without a proven optimum, and so without a gap: {unproven:,}.")
    if run.info.failures or rows["stopped"].any():
        remarks.append("Some runs failed or hit a limit: see “Failures and limits” below.")
    return remarks


def _figures(run: Run) -> dict[str, list[tuple[str, str]]]:
    """Captions and images, under the part of the run that they show."""
    parts: dict[str, list[tuple[str, str]]] = {}
    for chart in standard_charts(run):
        parts.setdefault(chart.title, []).append((chart.caption, _embedded(chart)))
    return parts


def _embedded(chart: Chart) -> str:
    content = base64.b64encode(saving.render(compose([chart._replace(title="")]), "svg")).decode()
    return f"data:image/svg+xml;base64,{content}"
