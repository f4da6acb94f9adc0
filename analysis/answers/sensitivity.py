"""Rank the swept keys by their Sobol indices on the mean gap.

With Y a point's mean gap, a key's first-order index Var(E[Y | key]) / Var(Y) is the share of the
variance that it explains alone, and its total index adds all that it does together with others.
A full grid gives both by counting, and a Saltelli sample by scipy's estimators. Any other sample
gives first-order indices only, from the points as given (Plischke, Borgonovo and Smith 2013).
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd
from scipy import sparse, special

from tierbid.analysis.rows.run import PLACE, Results, Run
from tierbid.analysis.rows.units import INDEPENDENT, has_independent_rounds, units_of
from tierbid.analysis.statistics.caveats import would_do
from tierbid.analysis.statistics.estimates import TAIL
from tierbid.analysis.statistics.measures import MEAN_GAP

RESAMPLES = 200
MOST_BATCHES = 1000  # further units join these batches, which stay independent
COLUMNS = ["index", "low", "high", "total", "total_low", "total_high"]

# From the points' values and how often each draw counts: a row of first-order and one of totals.
Estimator = Callable[[np.ndarray, np.ndarray], np.ndarray]


def rankings_of(run: Results) -> dict[str, pd.DataFrame]:
    """The `ranking_of` each inexact label that has one."""
    found = {label: ranking_of(run, label) for label in run.inexact_labels}
    return {label: ranking for label, ranking in found.items() if len(ranking)}


def ranking_of(run: Results, label: str, intervals: bool = True) -> pd.DataFrame:
    """The `sensitivity` of one label. It takes a run's whole design, which only a folder knows.

    If its intervals are rough, `attrs` has the units `needed`, and that `remedy` in words.
    """
    if not isinstance(run, Run) or len(run.varied_keys) < 2:
        return pd.DataFrame()
    sampled = [key for key in run.varied_keys if key in run.sampled_keys]
    grid = [key for key in run.varied_keys if key not in sampled]
    design = run.info.scenario.sample.design if run.info.scenario.sample else "sobol"
    rows = run.of(label, [*PLACE, "gap", "draw", INDEPENDENT, *run.varied_keys])
    ranking = sensitivity(rows, grid, sampled, design, intervals=intervals)
    if needed := MEAN_GAP.of(rows).needed:  # the indices rest on the same few gaps
        ranking.attrs = {"needed": needed, "remedy": would_do(needed, has_independent_rounds(rows))}
    return ranking


def sensitivity(
    rows: pd.DataFrame,
    grid_keys: Sequence[str],
    sampled_keys: Sequence[str] = (),
    design: str = "sobol",
    column: str = "gap",
    *,
    intervals: bool = True,
) -> pd.DataFrame:
    """For one method's rows: each key's first-order `index` and its `total`, the largest first.

    The intervals come from the standard error of a bootstrap that draws the independent units
    and the sampled points anew. The table is empty if the mean is the same everywhere.
    """
    rows = rows[rows[column].notna()]
    points = rows.drop_duplicates("point").sort_values("point")
    if len(points) < 2:
        return pd.DataFrame(columns=COLUMNS)
    estimator, draws = _estimator(points, list(grid_keys), list(sampled_keys), design)
    sums, counts = _by_point_and_unit(rows, column)

    def indices(unit_weights: np.ndarray, draw_weights: np.ndarray) -> np.ndarray:
        rounds = counts @ unit_weights
        values = (sums @ unit_weights) / np.where(rounds > 0, rounds, np.nan)
        known = values[rounds > 0]
        if np.allclose(known, known[0], rtol=1e-9, atol=0):
            return np.full((2, len(grid_keys) + len(sampled_keys)), np.nan)
        return estimator(np.where(rounds > 0, values, known.mean()) - known.mean(), draw_weights)

    sizes = (sums.shape[1], draws)
    estimate = indices(*(np.ones(size, int) for size in sizes))
    random, times = np.random.default_rng(0), RESAMPLES if intervals else 0
    resampled = [indices(*(_resample(random, size) for size in sizes)) for _ in range(times)]
    spread = pd.DataFrame(np.reshape(resampled, (times, estimate.size))).std().to_numpy()
    # One unit shows no chance, unless each sampled point has its own.
    freedom = sizes[0] - 1 or (draws - 1 if "seed" in sampled_keys else np.nan)
    reach = special.stdtrit(freedom, 1 - TAIL) * spread.reshape(estimate.shape)
    ends = np.stack([estimate, estimate - reach, estimate + reach], axis=1).reshape(6, -1)
    table = pd.DataFrame(ends.T, columns=COLUMNS, index=[*grid_keys, *sampled_keys])
    return table.clip(0, 1).dropna(subset="index").sort_values("index", ascending=False)


def _estimator(
    points: pd.DataFrame, grid: list[str], sampled: list[str], design: str
) -> tuple[Estimator, int]:
    """The best that the design allows, and the number of its independent draws."""
    if not sampled:
        codes = pd.DataFrame({key: pd.factorize(points[key])[0] for key in grid})
        others = [codes.assign(**{key: 0}).groupby(grid).ngroup().to_numpy() for key in grid]
        return partial(_of_grid, list(codes.to_numpy().T), others), 1
    blocks, rest = divmod(len(points), len(sampled) + 2)
    is_whole = not rest and points["point"].iloc[-1] == len(points) - 1
    if design == "saltelli" and not grid and is_whole and blocks.bit_count() == 1:
        return _of_saltelli, blocks
    draws = pd.factorize(points["draw"])[0]
    count = draws.max() + 1
    groups = [pd.factorize(points[key])[0] for key in grid]
    groups += [_bins(points[key], max(round(count**0.5), 2)) for key in sampled]
    return partial(_of_sample, groups, len(grid), draws), count


def _of_grid(
    groups: list[np.ndarray], others: list[np.ndarray], values: np.ndarray, _: np.ndarray
) -> np.ndarray:
    """A key's total is what all the other keys together leave unexplained."""
    share = partial(_share_between, values, weights=np.ones(len(values)))
    return np.array([[share(group) for group in groups], [1 - share(rest) for rest in others]])


def _of_saltelli(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    from scipy.stats import sobol_indices  # takes a second, which other designs should not pay

    blocks = values.reshape(len(weights), -1).repeat(weights, axis=0).T
    if np.ptp(blocks[:2]) == 0:
        return np.full((2, len(blocks) - 2), np.nan)
    outputs = {"f_A": blocks[:1], "f_B": blocks[1:2], "f_AB": blocks[2:, None]}
    found = sobol_indices(func=outputs, n=len(weights))
    return np.array([found.first_order, found.total_order]).reshape(2, -1)


def _of_sample(
    groups: list[np.ndarray], gridded: int, draws: np.ndarray, values: np.ndarray, times: np.ndarray
) -> np.ndarray:
    """A sampled key's bins differ by chance alone: that part is taken off, as in Kelley's ε²."""
    weights, count = times[draws], len(times)
    between_draws = _share_between(values, draws, weights)
    first = [_share_between(values, group, weights) for group in groups]
    for key in range(gridded, len(groups)):
        bins = groups[key].max() + 1
        first[key] -= (between_draws - first[key]) * (bins - 1) / max(count - bins, 1)
    return np.array([first, np.full(len(first), np.nan)])


def _share_between(values: np.ndarray, groups: np.ndarray, weights: np.ndarray) -> float:
    """The share of the weighted variance of `values` that lies between their `groups`."""
    deviations = values - np.average(values, weights=weights)
    sizes, sums = np.bincount(groups, weights), np.bincount(groups, weights * deviations)
    between = np.sum(sums[sizes > 0] ** 2 / sizes[sizes > 0])
    return float(between / (np.sum(weights * deviations**2) or np.nan))


def _bins(values: pd.Series, most: int) -> np.ndarray:
    """Number the values, or up to `most` equally full bins of them. Equal values stay together."""
    if pd.api.types.is_numeric_dtype(values) and values.nunique() > most:
        values = (values.rank(method="min") - 1) * most // len(values)
    return pd.factorize(values)[0]


def _by_point_and_unit(rows: pd.DataFrame, column: str) -> list[sparse.csr_array]:
    """The sum of the values and their number, with a row for each point and a column a unit."""
    points = pd.factorize(rows["point"], sort=True)[0]
    units = pd.factorize(units_of(rows), sort=True)[0] % MOST_BATCHES
    values = rows[column].to_numpy(float)
    return [sparse.csr_array((each, (points, units))) for each in (values, np.ones(len(values)))]


def _resample(random: np.random.Generator, size: int) -> np.ndarray:
    """How often each of `size` things is drawn in `size` draws with replacement."""
    return np.bincount(random.integers(size, size=size), minlength=size)
