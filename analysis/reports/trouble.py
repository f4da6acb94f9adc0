"""What went wrong in a run: the remarks that head its report, its failures and the limits hit."""

from tierbid.analysis import tables
from tierbid.analysis.run import Run
from tierbid.analysis.tables import Table
from tierbid.scenarios import inline

MOST_FAILURES = 50


def remarks(run: Run) -> list[str]:
    """What a reader must know before reading the numbers."""
    rows, found = run.rows, list(run.info.notices)
    if rows.empty:
        found.append("No round was completed.")
    elif (rows["status"] == "infeasible").all():
        found.append("In no round could the demand be met, so there are no costs to compare.")
    elif unproven := (rows["cost"].notna() & rows["optimal_cost"].isna()).sum():
        found.append(f"Rows without a proven optimum, and so without a gap: {unproven:,}.")
    if run.info.failures or rows["stopped"].any():
        found.append("Some runs failed or hit a limit: see the tables of failures and limits.")
    return found


def trouble_tables(run: Run) -> list[Table]:
    return [table for table in (failures(run), limits(run)) if len(table.frame)]


def limits(run: Run) -> Table:
    stopped = run.rows[run.rows["stopped"]]
    lines = [
        {
            "method": label,
            "limit": limit,
            "rounds": tables.count(len(rows)),
            "of": tables.count(len(run.of(label))),
            "with an allocation": tables.count(rows["cost"].count()),
            "their mean gap, %": tables.fixed(100 * (rows["ratio"].mean() - 1)),
            "their worst gap, %": tables.fixed(100 * (rows["ratio"].max() - 1)),
        }
        for (label, limit), rows in stopped.groupby(["label", "stopped_by"], sort=False)
    ]
    return Table.of("Limits hit", lines)


def failures(run: Run) -> Table:
    failed = run.info.failures
    lines = [
        {
            "point": str(failure.point),
            "replication": str(failure.replication),
            "round": str(failure.round),
            "settings": inline(failure.parameters),
            "error": failure.error,
        }
        for failure in failed[:MOST_FAILURES]
    ]
    note = f"Failed runs: {len(failed):,}. Their rows are missing from every table and figure."
    more = " The first are listed here, and all in run.json." * (len(failed) > MOST_FAILURES)
    return Table.of("Failures", lines, note + more)
