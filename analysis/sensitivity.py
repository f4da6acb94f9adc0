"""Rank the swept keys by their first-order Sobol index on the mean gap.

The index of a key is Var(E[Y | key]) / Var(Y), where Y is a point's mean gap. It is estimated from
the points as given (Plischke, Borgonovo and Smith 2013), so any grid or sample will do: the points
are grouped by the key's value, or by equal shares of its range where it was sampled.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import sparse, special

from tierbid.analysis.levels import levels
from tierbid.analysis.statistics import TAIL, totals

RESAMPLES = 200
MOST_BINS = 8


def sensitivity(
    rows: pd.DataFrame, grid_keys: Sequence[str], sampled_keys: Sequence[str] = ()
) -> pd.DataFrame:
    """For one method's rows: each key's `index`, with `low` and `high`, the largest first.

    The interval comes from the standard error of a bootstrap that draws the replications and the
    sampled points anew. The table is empty if the mean gap is the same everywhere.
    """
    rows = rows[rows["gap"].notna()]
    points = rows.drop_duplicates("point").sort_values("point")
    if len(points) < 2:
        return pd.DataFrame(columns=["index", "low", "high"])
    draws = pd.factorize(points["draw"])[0] if sampled_keys else np.zeros(len(points), int)
    bins = int(np.clip(np.sqrt(draws.max() + 1), 2, MOST_BINS))
    groups = [pd.factorize(points[key])[0] for key in grid_keys]
    groups += [pd.factorize(levels(points[key], bins, bins))[0] for key in sampled_keys]
    sums, counts = _by_point_and_replication(rows)

    def indices(replication_weights: np.ndarray, draw_weights: np.ndarray) -> np.ndarray:
        rounds = counts @ replication_weights
        mean_gaps = (sums @ replication_weights) / np.maximum(rounds, 1)
        weights = draw_weights[draws] * (rounds > 0)
        return np.array([first_order_index(mean_gaps, group, weights) for group in groups])

    sizes = (sums.shape[1], draws.max() + 1)
    estimate = indices(*(np.ones(size) for size in sizes))
    random = np.random.default_rng(0)
    resampled = [indices(*(_resample(random, size) for size in sizes)) for _ in range(RESAMPLES)]
    spread = pd.DataFrame(resampled).std().to_numpy() if sizes[0] > 1 else np.nan
    reach = special.stdtrit(max(sizes[0] - 1, 1), 1 - TAIL) * spread
    table = pd.DataFrame(
        {"index": estimate, "low": estimate - reach, "high": estimate + reach},
        index=[*grid_keys, *sampled_keys],
    )
    return table.clip(0, 1).dropna(subset="index").sort_values("index", ascending=False)


def first_order_index(values: np.ndarray, groups: np.ndarray, weights: np.ndarray) -> float:
    """The share of the weighted variance of `values` that lies between their `groups`."""
    present = values[weights > 0]
    if not len(present) or np.allclose(present, present[0], rtol=1e-9, atol=0):
        return np.nan
    deviations = values - np.average(values, weights=weights)
    sizes, sums = np.bincount(groups, weights), np.bincount(groups, weights * deviations)
    between = np.sum(sums[sizes > 0] ** 2 / sizes[sizes > 0])
    return float(between / np.sum(weights * deviations**2))


def _by_point_and_replication(rows: pd.DataFrame) -> list[sparse.csr_array]:
    """The sum of the gaps and their number, with a row a point and a column a replication."""
    parts = totals(rows, "gap", ["point"])
    cells = tuple(parts.index.remove_unused_levels().codes)
    return [sparse.csr_array((parts[name].to_numpy(float), cells)) for name in ("sum", "count")]


def _resample(random: np.random.Generator, size: int) -> np.ndarray:
    """How often each of `size` things is drawn in `size` draws with replacement."""
    return np.bincount(random.integers(size, size=size), minlength=size)
