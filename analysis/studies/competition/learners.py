"""What the buyer pays once sellers have learned their margins, and how they got there.

The study uses such sellers as one check. `python -m tierbid.analysis.competition` shows a run.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from tierbid.analysis.figures import saving, style
from tierbid.analysis.figures.curves import draw_curves
from tierbid.analysis.output import write_result
from tierbid.analysis.studies.competition.payments import BASELINE, Comparison, with_payments
from tierbid.analysis.tables.cells import fixed, interval
from tierbid.analysis.tables.text_table import Table
from tierbid.errors import InputError
from tierbid.scenarios import Plan, Settings, Values, inline, is_case, load_run

CELL = ["sellers", "demand / supply"]


def after_learning(rows: pd.DataFrame) -> pd.DataFrame:
    """The last third of the rounds."""
    return rows[rows["round"] >= 2 * (rows["round"].max() + 1) // 3]


def labelled_rows(folder: Path) -> pd.DataFrame:
    """The deciding rows, with their point's labels and the measures in percent."""
    plan, rows = Plan.of_run(folder), load_run(folder)
    if rows.attrs["failures"]:
        raise InputError(f"{folder} has failed runs, which would bias the comparison")
    values = map(plan.values, range(plan.points))
    points = pd.DataFrame(_labels(plan.scenario.at(each), each) for each in values)
    if points.duplicated().any() or BASELINE not in points["clearing"].array:
        raise InputError(
            f"the points of {folder} must differ in strategy, demand_share, method or payment "
            f"alone, and include the method {BASELINE}, as those of the preset competition do"
        )
    ordered = points.apply(lambda column: pd.Categorical(column, column.unique()))
    rows = rows[rows["decides"] == 1].join(ordered, on="point")
    return with_payments(rows).assign(
        gap=100 * (rows["ratio"] - 1),
        efficiency=100 * rows["efficiency"],
        margin=100 * rows["winning_margin"],
        outside=100 * rows["outside_quantity"] / rows["demand"],
    )


def summary(rows: pd.DataFrame) -> Table:
    """Each point over the last third of the rounds, and its paired difference from the optimum."""
    late = after_learning(rows)
    note = (
        f"Means over rounds {late['round'].min()} to {rows['round'].max()} of "
        f"{rows['replication'].nunique()} replications. Paid is the buyer's payment as a "
        "percentage of the least true production cost. The difference from exact is in points of "
        "that percentage, paired by replication, with a 95% interval. Gap is the cost of the "
        "orders above the optimum of the same offers. Margin is the winners' profit over their "
        "cost. Outside is the share of the demand bought at the reserve price."
    )
    return Table.of("After learning", _records(late), note)


@style.own_settings()
def draw_payments(rows: pd.DataFrame) -> Figure:
    """A row for each strategy and a column for each level of supply."""
    strategies, levels = (rows[key].nunique() for key in CELL)
    figure, panels = style.new_figure(levels, strategies, (3.5 * levels, 2.3 * strategies))
    for axes, ((strategy, share), cell) in zip(
        panels, rows.groupby(CELL, observed=True), strict=False
    ):
        series = [
            (_look(str(clearing), str(part["method"].iloc[0])), part)
            for clearing, part in cell.groupby("clearing", observed=True)
        ]
        draw_curves(axes, series, "round", "paid")
        axes.set_ylabel("Paid (% of the least true cost)")
        style.add_title(axes, f"{strategy}; demand {share} of supply")
    return figure


def publish(folder: Path, out: Path) -> None:
    """Write table.md and payments.png for the run in `folder`."""
    rows = labelled_rows(folder)
    write_result(out / "table.md", summary(rows).markdown(level=1).encode())
    saving.save_figure(draw_payments(rows), out / "payments.png")


def _labels(settings: Settings, swept: Values) -> dict[str, str]:
    buyer = settings.buyer
    strategy = settings.sellers[0].strategy
    options = dict(strategy) if isinstance(strategy, dict) else {"name": strategy}
    name = str(options.pop("name"))
    truthful = name == "markup" and options.get("margin") == 0
    if is_case(case := swept.get("sellers.strategy")):
        name, options = case["label"], {}  # type: ignore[index]
    share = buyer.demand_share
    if share is None or isinstance(share, dict):
        raise InputError("the comparison needs buyer.demand_share, as a number or a range")
    ends = share if isinstance(share, list) else [share]
    return {
        "sellers": "truthful" if truthful else f"{name} {inline(options)}" if options else name,
        "demand / supply": "–".join(f"{100 * end:g}" for end in ends) + "%",
        "clearing": "VCG" if buyer.payment == "vcg" else style.method_look(buyer.method).label,
    }


def _look(clearing: str, method: str) -> style.Look:
    return style.other_look(clearing, 1) if clearing == "VCG" else style.method_look(method)


def _records(rows: pd.DataFrame) -> Iterator[dict[str, str]]:
    for labels, cell in rows.groupby(CELL, observed=True):
        for clearing, part in cell.groupby("clearing", observed=True):
            record = dict(zip([*CELL, "clearing"], map(str, [*labels, clearing]), strict=True))
            record["paid, %"] = fixed(part["paid"].mean(), 1)
            if clearing != BASELINE:
                extra = Comparison(part, cell[cell["clearing"] == BASELINE]).extra
                record["against exact"] = interval(extra, 2, "+")
            yield record | {
                "gap, %": fixed(part["gap"].mean(), 2),
                "efficiency, %": fixed(part["efficiency"].mean(), 1),
                "margin, %": fixed(part["margin"].mean(), 1),
                "HHI": fixed(part["hhi"].mean(), 2),
                "outside, %": fixed(part["outside"].mean(), 1),
            }


def main() -> None:
    try:
        if len(sys.argv) != 3:
            raise InputError("give the run's folder, and a folder for the findings")
        publish(Path(sys.argv[1]), Path(sys.argv[2]))
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
