"""What the commands of analysis do, from Python and under the same names."""

import logging
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from tierbid.analysis.figures.canvas import Size
from tierbid.analysis.figures.charts import compose
from tierbid.analysis.figures.offers import draw_offers
from tierbid.analysis.figures.plotting import charts_for
from tierbid.analysis.fitting import Fit, fit_markets
from tierbid.analysis.previews import drawn_cases
from tierbid.analysis.reports.summaries import summarise
from tierbid.analysis.rounds.explaining import Explanation
from tierbid.analysis.rounds.stored import explain_round
from tierbid.analysis.rounds.worst import Worst, find_worst
from tierbid.analysis.sources import Source, results_of
from tierbid.encodings import FilePath
from tierbid.errors import InputError
from tierbid.pricelists import PriceList, Reading, read_demands
from tierbid.scenarios import Folder, Plan, loading

if TYPE_CHECKING:
    from matplotlib.figure import Figure

log = logging.getLogger(__name__)


def summary(run: Source, *, by: str | Sequence[str] | None = None) -> pd.DataFrame:
    """The gaps, in percent: a row for each case and label, with mean, tail and paired difference.

    `run` is a run folder, a list of them, or a table from `load_run`. `by` chooses the grid keys
    that get rows, by default all; `attrs["pooled"]` names the keys that are pooled.
    """
    results = results_of(run)
    cases = results.cases(math.inf, by)
    lines = summarise([results.rows], *cases)
    lines.attrs["pooled"] = cases.pooled
    return lines


def plot(
    run: Source,
    x: str | None = None,
    y: str | None = None,
    by: str | Sequence[str] | None = None,
    *,
    size: Size | str | None = None,
) -> "Figure":
    """Draw `y` against `x` with a line for each value of `by`; without these, the usual figures.

    `run` is as for `summary`. `size` is in inches, as (3.5, 2.6), or text such as "9x6cm".
    """
    return compose(charts_for(results_of(run), x, y, by), size=size)


def explain(
    run: Folder, point: int = 0, replication: int = 0, round: int = 0, label: str | None = None
) -> Explanation:
    """One round's allocation beside the optimum, and which choice lost the money."""
    return explain_round(run, point, replication, round, label)


def worst(
    scenario: loading.Source,
    out: Folder | None = None,
    *,
    evaluations: int = 20_000,
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    point: int | None = None,
    label: str | None = None,
) -> Worst:
    """Search the scenario's markets for the one on which the buyer's method does worst."""
    plan = Plan.load(scenario, seed=seed, overrides=overrides)
    return find_worst(plan, None if out is None else Path(out), evaluations, point, label)


def fit(
    file: FilePath | Sequence[FilePath],
    demands: FilePath | Sequence[FilePath] | None = None,
    **reading: Any,
) -> Fit:
    """A scenario whose markets resemble a price list. `reading` is as for `read_offers`."""
    price_list = PriceList(file, Reading.of(**reading))
    markets = {item: price_list.quotes(item or None).offers for item in price_list.items}
    for notice in price_list.notices:
        log.warning("%s", notice)
    wanted = {}
    for need in read_demands(demands, price_list) if demands else ():
        if need.demand is None:
            raise InputError(need.error)
        wanted[need.item] = [need.demand]
    return fit_markets(Path(price_list.name).name, markets, wanted)


def preview(
    scenario: loading.Source,
    *,
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    points: Sequence[int] = (),
    size: Size | str | None = None,
) -> "Figure":
    """Draw the offers of each case of a scenario, or of its `points`, without clearing any."""
    drawn = drawn_cases(Plan.load(scenario, seed=seed, overrides=overrides), points)
    for notice in drawn.notices:
        log.warning("%s", notice)
    return draw_offers(drawn.cases, drawn.note, size)
