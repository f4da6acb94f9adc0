"""What the commands of analysis do, from Python and under the same names."""

import logging
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from tierbid.analysis.answers.crosstabs import Crosstab, crosstab_frame
from tierbid.analysis.answers.summaries import (
    Grouping,
    summarise,
    summary_frame,
    units_needed,
    usual_measures,
)
from tierbid.analysis.answers.weak_spots import find_weak_spots, rules_frame
from tierbid.analysis.calibration.fitting import Fit, fit_markets
from tierbid.analysis.calibration.previews import drawn_cases
from tierbid.analysis.figures.canvas import Size
from tierbid.analysis.figures.drawn_offers import draw_preview
from tierbid.analysis.figures.plotting import charts_for, compose, draw_chart
from tierbid.analysis.names import label_name, listed_with_and, renamed
from tierbid.analysis.questions.question import Question, Words, listed, warn_of_unsettled
from tierbid.analysis.rounds.explaining import Explanation
from tierbid.analysis.rounds.stored import explain_round
from tierbid.analysis.rounds.worst import Worst, find_worst
from tierbid.analysis.rows.sources import RunLike, results_of
from tierbid.analysis.statistics.caveats import would_do
from tierbid.analysis.statistics.measures import FAR_OFF
from tierbid.encodings import FilePath
from tierbid.errors import InputError
from tierbid.pricelists import PriceList, Reading, read_demands
from tierbid.scenarios import Folder, Plan, ScenarioSource
from tierbid.wording import argument

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

log = logging.getLogger(__name__)


def summary(
    run: RunLike,
    *,
    y: str | None = None,
    stat: Words = None,
    by: Words = None,
    where: Mapping[str, Any] | None = None,
    across: str | None = None,
) -> pd.DataFrame:
    """Estimate a statistic of a column for each case and method, with intervals and differences.

    Args:
        run: A run folder, a list of them, a table from `load_run`, or a played `Market`.
        y: A column of numbers, of the rounds or of the sellers. By default the gap, in percent.
        stat: "mean" (the default), "median", "max", a percentile such as "p99", or "over:1" for
            the percentage of values above 1. A list gives several.
        by: The columns whose values get a row each. By default, the keys of the sweep.
        where: Keeps only some rows, as in `{"label": "bbr2", "round": "100.."}`.
        across: A key, or "method", whose values get a column each in place of a row.

    Returns:
        A row for each case and label. The estimate is in a column such as `mean_profit`, and its
        95% interval in `mean_profit_low` and `mean_profit_high`. `difference` sets the first
        statistic against the first value of the first key, round by round. `attrs["pooled"]`
        lists the swept keys that a row mixes, and `attrs["note"]` says why an interval is missing.
        `attrs["needed"]` marks each interval that rests on too few gaps to cover 95%. For example,
        `{"mean_gap": {0: 1500}}` says that row 0 needs about 1,500 rounds, or replications where
        sellers learn. Times have no interval.

        Every summary has the keys, `label`, `method` and `decides`. A key that is named like
        another column gets `sweep.` before its name. `against` names the baseline of the
        `difference`, and `pairs` counts the paired rounds. Without `y` and `stat`, the other
        columns are these:

        - `rounds`, `infeasible`, `none_found` and `stopped` (by a limit) count rounds.
        - `optimal` is the percentage that was optimal, of the rounds with a proven optimum.
        - `mean_gap`, `median_gap`, `p99_gap` and `worst_gap` describe the gap.
        - `worst_point`, `worst_replication` and `worst_round` locate the worst gap above 0.
        - `mean_seconds` is the mean time of the rounds that hit no limit.

        A round in stages that did not settle is in no estimate, unless `where`, `by` or `across`
        names `settled` or `cycle`. The columns `cycled` and `out_of_stages` count such rounds. With
        stages or regret, the usual summary also has `mean_markup`, on which the `difference` is
        then taken, and `mean_settled` (in percent), `mean_stages` or `mean_largest_regret`.

        With `across`, the other keys and the label are the index, and the columns are only the
        estimates and their ends, each for every value. So `table["mean_gap"]` is the plain grid.

    Examples:
        >>> from tierbid import run_scenario
        >>> rounds = run_scenario("quickstart", overrides={"replications": 1}, jobs=1)
        >>> list(summary(rounds, stat="over:1").filter(like="gap"))
        ['over_1_gap', 'over_1_gap_low', 'over_1_gap_high']
    """
    question = Question(y, stat, by, where=where, across=across)
    topic = question.about(results_of(run, question.columns))
    grouping = Grouping.of(topic.results, topic.by, across=topic.across)
    measures = topic.measures or usual_measures(topic.results)
    found = summarise(topic.results, grouping, measures, paired=not topic.across)
    needed = units_needed(found)
    if topic.across and found.cases:
        frame = crosstab_frame(Crosstab.of(found, topic.results, topic.across))
    else:
        frame = summary_frame(found, topic.results.of_sellers)
        frame.attrs["needed"] = needed
    frame.attrs |= {"pooled": grouping.pooled, "note": found.note(measures[:1])}
    warn_of_unsettled(topic)
    if needed:
        most = max(units for rows in needed.values() for units in rows.values())
        log.warning(
            'Some intervals of %s rest on too few rounds to cover 95%%, as attrs["needed"] '
            "marks. About %s.",
            *(listed_with_and(list(needed)), would_do(most, found.independent_rounds)),
        )
    if frame.attrs["note"] and all(math.isnan(line[measures[0]].low) for line in found.estimates):
        log.warning("%s", frame.attrs["note"])
    return frame


def plot(
    run: RunLike,
    x: str | None = None,
    y: str | None = None,
    by: Words = None,
    *,
    stat: Words = None,
    where: Mapping[str, Any] | None = None,
    names: Mapping[Any, str] | None = None,
    figure: Words = None,
    size: Size | str | None = None,
    ax: "Axes | None" = None,
) -> "Figure":
    """Draw a statistic of `y` against `x`, or else the usual figures of a run.

    Args:
        run: As for `summary`.
        x: The column on the horizontal axis. By default each swept key gets a panel.
        y: As for `summary`.
        by: The columns whose values get a line each. By default, the method.
        stat: As for `summary`. For time and nodes the default is the median.
        where: As for `summary`.
        names: Your own text for a key, column, value or method, as in `{"bbr2": "Ours"}`.
        figure: Keeps the figures with this word in their names, such as "weak-spots".
        size: Of the whole figure: (3.5, 2.6) in inches, or text such as "8.5x6.5cm".
        ax: Matplotlib axes of your own to draw on. The other arguments must choose one panel.

    Returns:
        A Matplotlib figure with a panel for each file that `tierbid plot` would write.

    Examples:
        >>> from tierbid import run_scenario
        >>> rounds = run_scenario("quickstart", overrides={"replications": 1}, jobs=1)
        >>> plot(rounds, x="buyer.demand", stat="median").axes[0].get_ylabel()
        'Median gap (%)'
    """
    question = Question(y, stat, by, x, where, names)
    topic = question.about(results_of(run, question.columns), to_draw=True)
    with renamed(topic.names):
        charts = charts_for(topic, listed(figure), one_panel=size is not None or ax is not None)
        if ax is None:
            return compose(charts, size)
        if size is not None:
            raise InputError("size is for a new figure; ax has the size that you gave it")
        if len(charts) > 1:
            raise InputError(
                f"ax takes one panel, and these arguments give {len(charts)}: "
                f"{', '.join(chart.name for chart in charts)}. Choose one with x, where or figure."
            )
        return draw_chart(ax, charts[0])


def weak_spots(
    run: RunLike, *, over: float = FAR_OFF, where: Mapping[str, Any] | None = None
) -> pd.DataFrame:
    """Describe the markets in which each method is most often far from the optimum.

    A method *fails* in a round if its gap is above `over`, or if it finds no allocation although
    one exists. A rule has at most three conditions on the swept keys and on what was offered. The
    rules are found on half of the rounds, and all figures come from the other half.

    Args:
        run: As for `summary`.
        over: The gap, in percent, above which a round is a failure.
        where: As for `summary`.

    Returns:
        Up to three rows for each label, each without the markets of the rows before it. `rule` is
        in words, and `query` is the same for `DataFrame.query`. `markets` and `failures` are the
        percentages of all markets and of all failures that the rule holds. `rate` is the
        percentage of its markets that fail, from `rate_low` to `rate_high`, and `rate_elsewhere`
        that of the remaining markets. `attrs["notes"]` says, by label, why there is no rule.

        If no rule of a label passes its test, the best one may be given with `confirmed` false.
        `needed` is then about the number of rounds that would settle it, or of replications where
        sellers learn.
    """
    if not (isinstance(over, int | float | np.number) and 0 <= over < math.inf):
        raise InputError(f"{argument('over', over)}: give a gap in percent, 0 or more")
    question = Question(where=where)
    topic = question.about(results_of(run, question.columns))
    if topic.results.of_sellers:
        raise InputError("weak spots are those of a method, so they need the rows of the rounds")
    warn_of_unsettled(topic)
    found = [find_weak_spots(topic.results, label, over) for label in topic.results.labels]
    notes = {spots.label: spots.reason for spots in found if spots.reason}
    for spots in found:
        if spots.reason and spots.label in (topic.results.inexact_labels or notes):
            log.warning("%s has no weak spot to show. %s", label_name(spots.label), spots.reason)
        if spots.doubt:
            log.warning("%s: %s", label_name(spots.label), spots.doubt)
    frame = rules_frame(found)
    frame.attrs["notes"] = notes
    return frame


def explain(
    run: Folder, point: int = 0, replication: int = 0, round: int = 0, label: str | None = None
) -> Explanation:
    """Set one round's allocation beside the optimum, and say which choice lost the money.

    Args:
        run: A run folder.
        point: The number of the point, as in rounds.csv. Like the next two, it counts from 0.
        replication: The number of the replication.
        round: The number of the round.
        label: A compared method. By default, the method that decided.

    Returns:
        The facts of the round. `award` is what the method found, `optimum` is what `exact`
        found, and `loss` is the difference in cost. `help()` on it lists the other facts.
    """
    return explain_round(run, point, replication, round, label)


def worst(
    scenario: ScenarioSource,
    out: Folder | None = None,
    *,
    evaluations: int = 20_000,
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    point: int | None = None,
    label: str | None = None,
) -> Worst:
    """Search the scenario's markets for the one on which the buyer's method does worst.

    Args:
        scenario: As for `run_scenario`.
        out: A folder for the market's offers and its explanation. By default nothing is written.
        evaluations: How many markets to try.
        seed: Replaces the scenario's seed.
        overrides: Replaces keys of the scenario, as in `{"buyer.demand": 500}`.
        point: The point of the sweep to search. By default, point 0.
        label: A compared method. By default, the method that decides.

    Returns:
        The worst market found, with its `offers`, its `demand` and an `explanation`. `ratio` is the
        method's cost there over the optimum's, and `random_ratio` is the highest ratio in as many
        random markets.
    """
    plan = Plan.load(scenario, seed=seed, overrides=overrides)
    return find_worst(plan, None if out is None else Path(out), evaluations, point, label)


def fit(
    file: FilePath | Sequence[FilePath],
    demands: FilePath | Sequence[FilePath] | None = None,
    **reading: Any,
) -> Fit:
    """Make a scenario whose markets resemble a price list.

    Args:
        file: A price list, or several.
        demands: A file that gives the quantity wanted of each item.
        **reading: How to read the files, as for `read_offers`.

    Returns:
        The fit, whose `scenario` is a dict for `run_scenario` and whose `toml` is the same as text.
        `match` compares the scenario's markets with the list, and `notes` says what the fit
        assumed or could not copy.
    """
    price_list = PriceList(file, Reading.of(**reading))
    markets = {item: price_list.quotes(item or None).offers for item in price_list.items}
    needs = read_demands(demands or (), price_list)
    for notice in price_list.notices:
        log.warning("%s", notice)
    wanted = {}
    for need in needs:
        if need.demand is None:
            raise InputError(need.error)
        wanted[need.item] = [need.demand]
    return fit_markets(Path(price_list.name).name, markets, wanted)


def preview(
    scenario: ScenarioSource,
    *,
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    points: Sequence[int] = (),
    size: Size | str | None = None,
) -> "Figure":
    """Draw the offers of each case of a scenario, without clearing any.

    Each case that differs in its offers gets a row, up to 12 cases. A row has some ladders of the
    first round, and the distributions of best price, discount and capacity over about 2,000 offers.
    Sellers with a strategy are shown at their costs. A ladder with a fixed cost or incremental
    prices is drawn as payment over quantity.

    Args:
        scenario: As for `run_scenario`.
        seed: Replaces the scenario's seed.
        overrides: Replaces keys of the scenario, as in `{"sellers.count": 20}`.
        points: Draws these points of the sweep, and not each case that differs in its offers.
        size: As for `plot`.

    Returns:
        A Matplotlib figure with a row of panels for each case.
    """
    drawn = drawn_cases(Plan.load(scenario, seed=seed, overrides=overrides), points)
    for notice in drawn.notices:
        log.warning("%s", notice)
    return draw_preview(drawn.cases, drawn.note, size)
