"""What went wrong in a run: the remarks that head its report, its failures and the limits hit."""

from tierbid.analysis import names
from tierbid.analysis.rows.run import Run
from tierbid.analysis.tables.cells import count, fixed
from tierbid.analysis.tables.text_table import Table
from tierbid.scenarios import inline

MOST_FAILURES = 50
OFTEN = 0.05  # of the rounds


def remarks(run: Run) -> list[str]:
    """What a reader must know before reading the numbers."""
    rows, found = run.rows, list(run.info.notices)
    if rows.empty:
        found.append("No round was completed.")
    found += unmet_demand(run)
    if unproven := (rows["cost"].notna() & rows["optimal_cost"].isna()).sum():
        found.append(f"Rows without a proven optimum, and so without a gap: {unproven:,}.")
    if run.info.failures or rows["stopped"].any():
        found.append("Some runs failed or hit a limit: see the tables of failures and limits.")
    return found


def unmet_demand(run: Run) -> list[str]:
    """What to change, if the demand could be met in no round or was often above the supply."""
    rows = run.narrowed(["status", "demand", "supply"])[run.rows["decides"] == 1]
    infeasible = rows["status"] == "infeasible"
    short = rows[infeasible & (rows["demand"] > rows["supply"])]
    found = []
    if len(rows) and infeasible.all():
        found.append("In no round could the demand be met, so there are no costs to compare.")
    if len(short) > OFTEN * len(rows):
        typical = short.sort_values("demand").iloc[len(short) // 2]
        found.append(
            f"In {len(short) / len(rows):.0%} of the rounds the demand was above the supply, such "
            f"as {typical['demand']:,.0f} units against {typical['supply']:,.0f} on offer. Lower "
            "buyer.demand, add sellers, or use buyer.demand_share to ask for a share of the supply."
        )
    return [" ".join(found)] if found else []


def trouble_tables(run: Run) -> list[Table]:
    return [table for table in (failures(run), limits(run)) if len(table.frame)]


def limits(run: Run) -> Table:
    stopped = run.rows[run.rows["stopped"]]
    lines = [
        {
            "Method": names.label_name(str(label)),
            "Limit": str(limit),
            "Rounds": count(len(rows)),
            "Of": count((run.rows["label"] == label).sum()),
            "With an allocation": count(rows["cost"].count()),
            "Their mean gap (%)": fixed(100 * (rows["ratio"].mean() - 1)),
            "Their largest gap (%)": fixed(100 * (rows["ratio"].max() - 1)),
        }
        for (label, limit), rows in stopped.groupby(["label", "stopped_by"], sort=False)
    ]
    return Table.of("Limits hit", lines)


def failures(run: Run) -> Table:
    failed = run.info.failures
    lines = [
        {
            "Point": str(failure.point),
            "Replication": str(failure.replication),
            "Round": str(failure.round),
            "Settings": inline(failure.parameters),
            "Error": failure.error,
        }
        for failure in failed[:MOST_FAILURES]
    ]
    note = f"Failed runs: {len(failed):,}. Their rows are missing from every table and figure."
    if len(failed) > MOST_FAILURES:
        note += " The first are listed here, and all in run.json."
    return Table.of("Failures", lines, note)
