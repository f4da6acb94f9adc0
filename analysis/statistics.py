"""Means, shares, quantiles and paired differences, with the replication as the independent unit.

The rounds of a replication may depend on each other, since sellers learn, and all points of a
sweep draw on the same random numbers. Only different replications are independent. So every
interval is computed from one total for each replication, and one replication gives none.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import special

CONFIDENCE = 0.95
TAIL = (1 - CONFIDENCE) / 2
ALL = "all"  # the one group, where rows are not grouped
_ROUNDING = 1e-12  # relative differences below this come from adding floats


def totals(
    rows: pd.DataFrame, column: str, by: Sequence[str] = (), unit: str = "replication"
) -> pd.DataFrame:
    """The `sum` and `count` of a column for each group and unit. Blanks do not count."""
    groups = [rows[key] for key in by] or [pd.Series(ALL, index=rows.index, name=ALL)]
    values = rows[column].astype(float)
    return values.groupby([*groups, rows[unit]], observed=True).agg(["sum", "count"])


def _pool(parts: pd.DataFrame) -> pd.DataFrame:
    """Each group's mean, with its cluster-robust variance (that of a ratio estimator) and skew."""
    groups = list(range(parts.index.nlevels - 1))  # by number: a swept key may be named "rounds"
    grouped = parts.groupby(level=groups, observed=True)
    overall = grouped.transform("sum")
    residual = parts["sum"] - parts["count"] * overall["sum"] / overall["count"]
    residual = residual.mask(residual.abs() <= _ROUNDING * parts["sum"].abs(), 0)
    pooled = (
        parts.assign(squares=residual**2, cubes=residual**3, replications=parts["count"] > 0)
        .groupby(level=groups, observed=True)
        .sum()
    )
    rounds, replications = pooled["count"], pooled["replications"]
    freedom = (replications - 1).where(replications > 1)
    return pd.DataFrame(
        {
            "mean": pooled["sum"] / rounds,
            "variance": pooled["squares"] * replications / freedom / rounds**2,
            "skew": pooled["cubes"] / pooled["squares"] ** 1.5,
            "t": special.stdtrit(freedom, 1 - TAIL),
            "rounds": rounds,
            "replications": replications,
        }
    )


def means(parts: pd.DataFrame, floor: float = -np.inf) -> pd.DataFrame:
    """From `totals`: each group's `mean`, and its interval from `low` to `high`.

    The interval is Student's, stretched on the side of the long tail by Hall's (1992) correction
    for skew. Where all replications agree, as when every gap is 0, there is none: the data then
    bound how often another value occurs, but not how large it is.
    """
    pooled = _pool(parts)
    error, t, skew = np.sqrt(pooled["variance"]), pooled["t"], pooled["skew"]
    low = (pooled["mean"] - error * _reach(t, -skew)).clip(lower=floor)
    high = pooled["mean"] + error * _reach(t, skew)
    return pooled.assign(low=low, high=high)[["mean", "low", "high", "rounds", "replications"]]


def _reach(t: pd.Series, skew: pd.Series) -> pd.Series:
    """How many standard errors an interval reaches up: Hall's cubic, inverted at −t."""
    shifted = t + skew / 6
    root = np.cbrt(1 - skew * shifted)
    return np.maximum(t, 3 * shifted / (1 + root + root**2))


def shares(parts: pd.DataFrame) -> pd.DataFrame:
    """From `totals` of zeros and ones: each group's percentage, with Korn and Graubard's interval.

    That is Clopper and Pearson's interval for the number of independent rounds that would give the
    same variance. Where all rounds agree, each replication counts as one observation.
    """
    pooled = _pool(parts)
    low, high = _clopper_pearson(pooled["mean"], _effective_size(pooled))
    return pooled[["rounds", "replications"]].assign(
        mean=100 * pooled["mean"], low=100 * low, high=100 * high
    )


def _effective_size(pooled: pd.DataFrame) -> pd.Series:
    share = pooled["mean"]
    effective = share * (1 - share) / pooled["variance"] * (special.ndtri(TAIL) / pooled["t"]) ** 2
    size = effective.clip(upper=pooled["rounds"]).where(share.between(0, 1, "neither"))
    return size.fillna(pooled["replications"]).where(pooled["t"].notna())


def _clopper_pearson(share: pd.Series | float, size: pd.Series) -> tuple[pd.Series, pd.Series]:
    hits, misses = share * size, (1 - share) * size
    low = special.betaincinv(hits, misses + 1, TAIL).mask(hits == 0, 0)
    return low, special.betaincinv(hits + 1, misses, 1 - TAIL).mask(misses == 0, 1)


def widened(estimates: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    """Add the uncertainty that `other` finds in the same means, from a second source of chance."""
    mean = estimates["mean"]
    below, above = (
        np.hypot(estimates[end] - mean, (other[end] - mean).fillna(0)) for end in ("low", "high")
    )
    return estimates.assign(low=mean - below, high=mean + above)


def mean_of(rows: pd.DataFrame, column: str, floor: float = -np.inf) -> pd.Series:
    """The `means` of all rows together."""
    return means(totals(rows, column), floor).reindex([ALL]).iloc[0]


def share_of(rows: pd.DataFrame, column: str) -> pd.Series:
    """The `shares` of all rows together."""
    return shares(totals(rows, column)).reindex([ALL]).iloc[0]


def quantile(values: pd.Series, share: float) -> float:
    """The smallest value that at least `share` of the values do not exceed. Blanks are left out.

    It is always one of the values, so infinity can stand for a run that was stopped.
    """
    known = values.dropna().to_numpy(float)
    return float(np.quantile(known, share, method="inverted_cdf")) if len(known) else np.nan


def quantile_of(rows: pd.DataFrame, column: str, share: float) -> pd.Series:
    """The `quantile` of all rows, as `mean`, with Woodruff's interval from `low` to `high`.

    The ends are the quantiles at the ends of the interval for `share`. An end is infinite where
    the rounds are too few to bound it: a 99th percentile needs 368 independent ones.
    """
    rows = rows[rows[column].notna()]
    values, value = rows[column].astype(float), quantile(rows[column], share)
    beyond = values > value if (values > value).any() else values >= value
    pooled = _pool(totals(rows.assign(beyond=beyond), "beyond")).reindex([ALL])
    size = _effective_size(pooled)
    ends = pd.Series({"low": np.nan, "high": np.nan})
    if size.notna().all():
        least, most = (level.item() for level in _clopper_pearson(share, size))
        ends["low"] = quantile(values, least) if (1 - share) ** size.item() <= TAIL else -np.inf
        ends["high"] = quantile(values, most) if share ** size.item() <= TAIL else np.inf
    counts = pooled[["rounds", "replications"]].iloc[0]
    return pd.concat([pd.Series({"mean": value}), ends, counts])


def censored(rows: pd.DataFrame, column: str) -> pd.Series:
    """Time or nodes, with infinity for a run that hit a limit: it needed more than it was given."""
    return rows[column].astype(float).mask(rows["stopped"], np.inf)


def pair(
    rows: pd.DataFrame, key: str, first: object, second: object, within: Sequence[str]
) -> pd.DataFrame:
    """Match the rows where `key` is `first` with those where it is `second`, round by round.

    Rows match if they agree on the replication, the round and the columns `within`. The columns
    of the second row get the ending `_second`.
    """
    return rows[rows[key] == first].merge(
        rows[rows[key] == second], on=[*within, "replication", "round"], suffixes=("", "_second")
    )


def difference_of(pairs: pd.DataFrame, column: str) -> pd.Series:
    """From `pair`: the mean of the first row's `column` less the second's."""
    difference = pairs[column] - pairs[f"{column}_second"]
    return mean_of(pairs.assign(difference=difference), "difference")


def paired_gaps(pairs: pd.DataFrame) -> pd.Series:
    """From `pair`: the first gap less the second, and how often it is lower, equal and higher."""
    signs = np.sign((pairs["gap"] - pairs["gap_second"]).dropna())
    outcomes = {"lower": -1, "equal": 0, "higher": 1}
    counted = pd.Series({name: 100 * (signs == sign).mean() for name, sign in outcomes.items()})
    return pd.concat([difference_of(pairs, "gap"), counted])
