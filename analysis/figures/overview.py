"""The one figure that `run` leaves in its folder."""

from functools import partial
from pathlib import Path

from tierbid.analysis.figures import charts, saving, style
from tierbid.analysis.run import sample_run
from tierbid.scenarios import Folder
from tierbid.wording import counted

OVERVIEW = "overview.png"
MOST_ROUNDS = 50_000  # of a larger run, a random sample of this size is drawn


@style.own_settings()
def write_overview(folder: Folder) -> Path:
    """Draw the gaps, their tails, λ and the solve time, in bounded memory."""
    run = sample_run(folder, MOST_ROUNDS)
    if run.rows.empty:
        shown = [charts.Chart("", "", partial(style.say, message="No round was completed."))]
    else:
        shown = [*charts.tail_charts(run), *charts.guarantee_charts(run), charts.time_chart(run)]
        if run.rows["gap"].notna().any():
            across, *others = [*charts.leading_keys(run), "label"]
            shown.insert(0, charts.curve_chart(run, across, "gap"))
            for key in others[:1]:  # pooling over it can hide a change of sign
                if key in run.grid_keys and run.rows[key].nunique() <= len(style.MARKERS):
                    label = str(run.rows["label"].iloc[0])
                    shown.insert(1, charts.curve_chart(run, across, "gap", [key], label))
        if len(shown) % 2:
            shown.append(charts.outcome_chart(run))
    rounds = counted(run.info.rounds, "round")
    if run.info.rounds > MOST_ROUNDS:
        rounds = f"a random sample of about {MOST_ROUNDS:,} of its {rounds}"
    figure = charts.compose(shown)
    width = int(12 * figure.get_figwidth())
    figure.suptitle(style.literal(f"{run.info.scenario.name}: {rounds}", width))
    return saving.save_figure(figure, run.folder / OVERVIEW, saving.SCREEN_DPI)
