"""What a report holds, in whichever format it is written."""

from collections.abc import Sequence
from typing import NamedTuple

from tierbid.analysis.reports import trouble
from tierbid.analysis.reports.details import result_tables
from tierbid.analysis.run import Results, Run
from tierbid.analysis.sources import flattened, run_names, side_by_side
from tierbid.analysis.tables import BLANK, Table
from tierbid.scenarios import inline
from tierbid.wording import counted

MOST_CASES = 48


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
    title: str
    runs: list[NamedRun]
    results: Results
    remarks: list[str]
    findings: list[Table]
    trouble: list[Table]

    @property
    def tables(self) -> list[Table]:
        return [*self.findings, *self.trouble]


def gather(runs: Sequence[Run], by: Sequence[str] = ()) -> Contents:
    names = run_names(runs) if len(runs) > 1 else [""]
    named = list(map(NamedRun, runs, names))
    results = side_by_side(runs) if len(runs) > 1 else runs[0]
    if by and len(runs) > 1:
        by = [results.grid_keys[0], *by]  # runs are never pooled
    findings = result_tables(results, results.cases(max(MOST_CASES, len(runs)), by))
    remarks = [each.prefix + remark for each in named for remark in trouble.remarks(each.run)]
    if len(runs) > 1:
        findings.insert(0, _settings_that_differ(named))
        if len(findings[0].frame) == 0:
            del findings[0]
            remarks.append("The runs have the same settings.")
    return Contents(
        " against ".join(names) or runs[0].info.scenario.name,
        named,
        results,
        remarks,
        findings,
        [
            table._replace(title=each.prefix + table.title)
            for each in named
            for table in trouble.trouble_tables(each.run)
        ],
    )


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
        settings[f"in {name}"] = cells
    keys = dict.fromkeys(key for cells in settings.values() for key in cells)
    lines = [
        {"key": key, **{name: cells.get(key, BLANK) for name, cells in settings.items()}}
        for key in keys
        if len({cells.get(key) for cells in settings.values()}) > 1
    ]
    note = "Differences between runs are paired over the cases and rounds that they share."
    return Table.of("Settings that differ", lines, note)
